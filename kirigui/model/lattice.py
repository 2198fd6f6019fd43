"""Sheets of like tiles in rows and columns, with any tiles left out."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, Self, TypeAlias

import numpy as np

from kirigui.model.arrays import Flags, Floats, Ints, mask_of
from kirigui.model.cells import Cells, build_cells
from kirigui.model.choices import DEFAULT_ASPECT, Grid, Shape
from kirigui.model.errors import InputError
from kirigui.model.limits import MAX_SIDE, check_range
from kirigui.model.outlines import OUTLINES, Outline
from kirigui.model.sheet import Metric, Sheet

ANCHOR_STEPS = 12  # for each step of `whole_corners`: thirds for centroids, quarters for link sites
MAX_ASPECT = 5
NO_ROWS_REASON = "an imported tiling has no rows and columns to do that with"

AnchorMap: TypeAlias = Callable[[Ints], Ints]


@dataclass(frozen=True)
class Lattice(Sheet):
    """Tiles in rows and columns. A grid is a subclass, which gives its tiles' corners and its symmetries."""

    rows: int
    cols: int
    omit: frozenset[int] = frozenset()

    grid: ClassVar[Grid]
    label_ending: ClassVar[str]
    pitch: ClassVar[tuple[int, int]] = (1, 1)  # the steps of `whole_corners` to the next column and row
    can_alternate: ClassVar[bool] = True  # whether its tiles take two colours like a chessboard

    has_rows = True
    is_edge_to_edge = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "rows", check_range("rows", self.rows, 1, MAX_SIDE))
        object.__setattr__(self, "cols", check_range("cols", self.cols, 1, MAX_SIDE))
        if self.omit:
            for tile in (min(self.omit), max(self.omit)):
                check_range("an omitted tile", tile, 0, self.rows * self.cols - 1)
        if len(self.omit) == self.rows * self.cols:
            raise InputError("a sheet needs at least one tile")

    @staticmethod
    def of(sheet: Sheet) -> "Lattice":
        if not isinstance(sheet, Lattice):
            raise InputError(NO_ROWS_REASON)
        return sheet

    @property
    @abstractmethod
    def unit(self) -> tuple[float, float]:
        """The length of one step of `whole_corners` in x and y."""

    @abstractmethod
    def _corners_at(self, row: Ints, col: Ints) -> Ints:
        """Whole-numbered corners, clockwise, of the tiles at these places."""

    def turn(self) -> tuple[int, int, AnchorMap]:
        """The grid's smallest turn, clockwise: the rows and columns after it, and where anchors go."""
        return self.rows, self.cols, self.half_turn()

    def half_turn(self) -> AnchorMap:
        return lambda anchors: self._far_anchor - anchors

    def quarter_turn(self) -> AnchorMap:
        """Onto itself."""
        raise InputError("a four-fold rotation needs squares, and as many rows as columns")

    def mirror(self, axis: int) -> AnchorMap:
        """Where anchors go in a flip left to right (axis 0) or top to bottom (axis 1)."""
        is_flipped = np.arange(2) == axis
        return lambda anchors: np.where(is_flipped, self._far_anchor - anchors, anchors)

    def block_start(self, top: int, left: int) -> tuple[int, int]:
        """The place, at or just before this one, from which a block can stand as a sheet of its own."""
        return top, left

    def shift_to(self, top: int, left: int) -> Ints:
        """What takes the anchors of a block of its own to that place."""
        shift: Ints = ANCHOR_STEPS * np.array([left, top]) * self.pitch
        return shift

    def blank(self, rows: int, cols: int) -> Self:
        """A whole sheet of the same tiles."""
        return replace(self, rows=rows, cols=cols, omit=frozenset())

    @property
    def size(self) -> tuple[int, int]:
        return self.rows, self.cols

    @property
    def label(self) -> str:
        if self.shape is None:
            outline = f" less {len(self.omit)}"
        elif self.shape is Shape.RECTANGLE:
            outline = ""
        else:
            outline = f" {self.shape}"
        return f"{self.rows}×{self.cols}{outline}{self.label_ending}"

    def record(self) -> dict[str, Any]:
        omit = {"omit": sorted(self.omit)} if self.omit else {}
        return {"kind": str(self.grid), "rows": self.rows, "cols": self.cols, **omit}

    def description(self) -> dict[str, Any]:
        shape = str(self.shape or "custom")
        return {"rows": self.rows, "cols": self.cols, "grid": str(self.grid), "shape": shape}

    @cached_property
    def is_present(self) -> Flags:
        is_omitted = mask_of(np.fromiter(self.omit, int), self.rows * self.cols)
        return ~is_omitted.reshape(self.rows, self.cols)

    @cached_property
    def tile_numbers(self) -> Ints:
        return np.flatnonzero(self.is_present)

    @property
    def omitted(self) -> Ints:
        return np.flatnonzero(~self.is_present)

    @cached_property
    def places(self) -> Ints:
        """Each tile's (row, column)."""
        return np.argwhere(self.is_present).astype(np.int32)

    @cached_property
    def whole_corners(self) -> Ints:
        row, col = self.places.T
        return self._corners_at(row, col)

    @cached_property
    def corners(self) -> Floats:
        return np.asarray(self.whole_corners * np.array(self.unit))

    @property
    def metric(self) -> Metric:
        across, down = self.unit
        squared_aspect = Fraction((down / across) ** 2).limit_denominator()
        return squared_aspect.denominator, 0, squared_aspect.numerator

    @property
    def tile_anchors(self) -> Ints:
        """Each tile's centroid, in whole numbers."""
        anchors: Ints = self.whole_corners.sum(axis=1) * (ANCHOR_STEPS // self._sides)
        return anchors

    @cached_property
    def shared_edges(self) -> Ints:
        next_corners = np.roll(self.whole_corners, -1, axis=1)
        middles = point_keys(self.whole_corners + next_corners).ravel()
        by_middle = np.argsort(middles, kind="stable")
        twins = np.flatnonzero(np.diff(middles[by_middle]) == 0)
        twins = twins[np.argsort(by_middle[twins])]  # in reading order
        first = np.divmod(by_middle[twins], self._sides)
        second = np.divmod(by_middle[twins + 1], self._sides)
        return np.column_stack([*first, *second]).astype(np.int32)

    @cached_property
    def sites(self) -> Ints:
        """Shared edge n has site 2n at its start and 2n + 1 at its end, as its first tile sees it."""
        sites = np.repeat(self.shared_edges, 2, axis=0)
        sites[0::2, 3] += 1
        sites[1::2, 1] += 1
        sites[:, 1::2] %= self._sides
        return sites

    @property
    def vertices(self) -> Ints:
        _, labels = np.unique(point_keys(self.whole_corners), return_inverse=True)
        return labels.reshape(self.tile_count, -1)

    @cached_property
    def piece_count(self) -> int:
        return 1 if self._is_plainly_connected else super().piece_count

    @cached_property
    def shape(self) -> Shape | None:
        """The named outline that this sheet has, if any."""
        return next((shape for shape in Shape if self.outside(OUTLINES[shape]) == self.omit), None)

    @cached_property
    def whole(self) -> Self:
        return replace(self, omit=frozenset()) if self.omit else self

    def with_shape(self, shape: Shape) -> Self:
        omit = self.outside(OUTLINES[shape])
        if len(omit) == self.rows * self.cols:
            raise InputError(f"{self.rows}×{self.cols} is too small for that outline ({shape})")
        return replace(self, omit=omit)

    def outside(self, outline: Outline) -> frozenset[int]:
        if outline.is_whole:
            return frozenset()
        middle = self.whole.corners.max(axis=(0, 1)) / 2
        is_inside = outline.holds(self.whole.centres / middle - 1, aspect=middle[0] / middle[1])
        return frozenset(np.flatnonzero(~is_inside).tolist())

    @property
    def _sides(self) -> int:
        return int(self.whole_corners.shape[1])

    @property
    def _far_anchor(self) -> Ints:
        far: Ints = ANCHOR_STEPS * self.whole.whole_corners.max(axis=(0, 1))
        return far

    @property
    def _is_plainly_connected(self) -> bool:
        return not self.omit


def _box_corners(row: Ints, col: Ints) -> Ints:
    offsets = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], np.int32)
    corners: Ints = np.column_stack([col, row])[:, None] + offsets
    return corners


@dataclass(frozen=True)
class SquareSheet(Lattice):
    """The paper's sheet. Opened, it has a hole between any four tiles."""

    grid = Grid.SQUARE
    label_ending = ""
    has_cells = True

    @property
    def unit(self) -> tuple[float, float]:
        return 1.0, 1.0

    def _corners_at(self, row: Ints, col: Ints) -> Ints:
        return _box_corners(row, col)

    def turn(self) -> tuple[int, int, AnchorMap]:
        height = ANCHOR_STEPS * self.rows

        def quarter_turn(anchors: Ints) -> Ints:
            x, y = anchors.T
            return np.column_stack([height - y, x])

        return self.cols, self.rows, quarter_turn

    def quarter_turn(self) -> AnchorMap:
        *_, mapping = self.turn()
        return mapping if self.rows == self.cols else super().quarter_turn()

    @cached_property
    def cells(self) -> Cells:
        return build_cells(self.is_present)

    @property
    def has_void(self) -> bool:
        return bool(self.omit) and self.cells.has_void

    @property
    def square_side(self) -> int | None:
        return self.rows if self.rows == self.cols and not self.omit else None


@dataclass(frozen=True)
class TriangleSheet(Lattice):
    """Rows of alternating triangles. One points up where row + column is even."""

    grid = Grid.TRIANGLE
    label_ending = " triangles"
    alternating_name = "Kagome"

    @property
    def unit(self) -> tuple[float, float]:
        return 0.5, 3**0.5 / 2

    def _corners_at(self, row: Ints, col: Ints) -> Ints:
        offsets = np.array([[(1, 0), (2, 1), (0, 1)], [(0, 0), (2, 0), (1, 1)]], np.int32)
        corners: Ints = np.column_stack([col, row])[:, None] + offsets[(row + col) % 2]
        return corners

    def half_turn(self) -> AnchorMap:
        if (self.rows + self.cols) % 2 == 0:
            raise InputError("triangles map onto triangles under a half turn only if rows + columns is odd")
        return super().half_turn()

    def mirror(self, axis: int) -> AnchorMap:
        only_with = "triangles map onto triangles under that mirror only with"
        if axis == 0 and self.cols % 2 == 0:
            raise InputError(f"{only_with} an odd number of columns")
        if axis == 1 and self.rows % 2 == 1:
            raise InputError(f"{only_with} an even number of rows")
        return super().mirror(axis)

    def block_start(self, top: int, left: int) -> tuple[int, int]:
        """A sheet starts with a triangle that points up."""
        if (top + left) % 2 == 0:
            return top, left
        return (top, left - 1) if left else (top - 1, left)

    @property
    def _is_plainly_connected(self) -> bool:
        return not self.omit and self.cols > 1


@dataclass(frozen=True)
class RectangleSheet(Lattice):
    """Stretched squares, whose shorter side counts as the edge."""

    aspect: float = DEFAULT_ASPECT

    grid = Grid.RECTANGLE
    label_ending = " rectangles"
    alternating_name = "Rotating rectangles"
    format_version = 2

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 1 / MAX_ASPECT <= self.aspect <= MAX_ASPECT:
            limits = f"from {1 / MAX_ASPECT:g} to {MAX_ASPECT}"
            raise InputError(f"a tile's width over its height must be {limits}, not {self.aspect:g}")

    @property
    def unit(self) -> tuple[float, float]:
        return max(self.aspect, 1.0), max(1 / self.aspect, 1.0)

    def _corners_at(self, row: Ints, col: Ints) -> Ints:
        return _box_corners(row, col)

    def record(self) -> dict[str, Any]:
        return super().record() | {"aspect": self.aspect}


@dataclass(frozen=True)
class HexagonSheet(Lattice):
    """A honeycomb with its points up. The odd rows lie half a tile to the right."""

    grid = Grid.HEXAGON
    label_ending = " hexagons"
    pitch = (2, 3)
    alternating_name = "Alternating"
    can_alternate = False
    format_version = 2

    @property
    def unit(self) -> tuple[float, float]:
        return 3**0.5 / 2, 0.5

    def _corners_at(self, row: Ints, col: Ints) -> Ints:
        offsets = np.array([(1, 0), (2, 1), (2, 3), (1, 4), (0, 3), (0, 1)], np.int32)
        corners: Ints = np.column_stack([2 * col + row % 2, 3 * row])[:, None] + offsets
        return corners

    def half_turn(self) -> AnchorMap:
        if self.rows % 2 == 1 and self.rows > 1:
            raise InputError("hexagons map onto hexagons under a half turn only with an even number of rows")
        return super().half_turn()

    def mirror(self, axis: int) -> AnchorMap:
        only_with = "hexagons map onto hexagons under that mirror only with"
        if axis == 0 and self.rows > 1:
            raise InputError(f"{only_with} a single row, since every other row is shifted")
        if axis == 1 and self.rows % 2 == 0:
            raise InputError(f"{only_with} an odd number of rows")
        return super().mirror(axis)

    def block_start(self, top: int, left: int) -> tuple[int, int]:
        """A sheet starts with a row that is not shifted."""
        return top - top % 2, left


LATTICES = Grid.table(
    "lattice", {kind.grid: kind for kind in (SquareSheet, TriangleSheet, RectangleSheet, HexagonSheet)}
)


def make_lattice(
    rows: int,
    cols: int,
    grid: Grid = Grid.SQUARE,
    shape: Shape = Shape.RECTANGLE,
    aspect: float | None = None,
) -> Lattice:
    if aspect is None:
        return LATTICES[grid](rows, cols).with_shape(shape)
    if grid is not Grid.RECTANGLE:
        raise InputError(f"only rectangles have an aspect, and these tiles are {grid}s")
    return RectangleSheet(rows, cols, aspect=aspect).with_shape(shape)


def point_keys(points: Ints) -> Ints:
    """One integer for each whole-numbered (x, y), in reading order."""
    x = points[..., 0]
    y = points[..., 1].astype(np.int64)
    return np.asarray((y << 32) + x)
