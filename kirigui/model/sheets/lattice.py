"""Sheets of like tiles in rows and columns, with any tiles left out."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, Self, TypeAlias

import numpy as np

from kirigui.model.arrays import Bools, Floats, Ints, mask_of
from kirigui.model.errors import InputError
from kirigui.model.limits import MAX_SIDE, check_range
from kirigui.model.options.choices import Grid, Shape
from kirigui.model.sheets.outlines import OUTLINES, Outline
from kirigui.model.sheets.sheet import Metric, Sheet

ANCHOR_STEPS = 12  # for each step of `integer_corners`: thirds for centroids, quarters for link sites
NO_ROWS_REASON = "an imported tiling has no rows and columns to do that with"

AnchorMap: TypeAlias = Callable[[Ints], Ints]


@dataclass(frozen=True)
class Lattice(Sheet):
    """Tiles in rows and columns. A grid is a subclass in `grids.py`, with its corners and its symmetries."""

    rows: int
    cols: int
    omit: frozenset[int] = frozenset()

    grid: ClassVar[Grid]
    label_ending: ClassVar[str]
    pitch: ClassVar[tuple[int, int]] = (1, 1)  # the steps of `integer_corners` to the next column and row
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
        """The length of one step of `integer_corners` in x and y."""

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

    def align_block(self, top: int, left: int) -> tuple[int, int]:
        """The place, at or just before this one, from which a block can stand as a sheet of its own."""
        return top, left

    def anchor_shift(self, top: int, left: int) -> Ints:
        """What takes the anchors of a block of its own to that place."""
        shift: Ints = ANCHOR_STEPS * np.array([left, top]) * self.pitch
        return shift

    def with_size(self, rows: int, cols: int) -> Self:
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
    def is_present(self) -> Bools:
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
    def integer_corners(self) -> Ints:
        row, col = self.places.T
        return self._corners_at(row, col)

    @cached_property
    def corners(self) -> Floats:
        return np.asarray(self.integer_corners * np.array(self.unit))

    @property
    def metric(self) -> Metric:
        across, down = self.unit
        squared_aspect = Fraction((down / across) ** 2).limit_denominator()
        return squared_aspect.denominator, 0, squared_aspect.numerator

    @property
    def tile_anchors(self) -> Ints:
        """Each tile's centroid, in whole numbers."""
        anchors: Ints = self.integer_corners.sum(axis=1) * (ANCHOR_STEPS // self._sides)
        return anchors

    @cached_property
    def shared_edges(self) -> Ints:
        edges = self.sites[::2].copy()
        edges[:, 3] = self.sites[1::2, 3]
        return edges

    def _find_shared_edges(self) -> Ints:
        next_corners = np.roll(self.integer_corners, -1, axis=1)
        middles = point_keys(self.integer_corners + next_corners).ravel()
        by_middle = np.argsort(middles, kind="stable")
        twins = np.flatnonzero(np.diff(middles[by_middle]) == 0)
        twins = twins[np.argsort(by_middle[twins])]  # in reading order
        first = np.divmod(by_middle[twins], self._sides)
        second = np.divmod(by_middle[twins + 1], self._sides)
        return np.column_stack([*first, *second]).astype(np.int32)

    @cached_property
    def sites(self) -> Ints:
        """Shared edge n has site 2n at its start and 2n + 1 at its end, as its first tile sees it."""
        sites = np.repeat(self._find_shared_edges(), 2, axis=0)
        sites[0::2, 3] += 1
        sites[1::2, 1] += 1
        sites[:, 1::2] %= self._sides
        return sites

    @property
    def vertices(self) -> Ints:
        _, labels = np.unique(point_keys(self.integer_corners), return_inverse=True)
        return labels.reshape(self.tile_count, -1)

    @cached_property
    def piece_count(self) -> int:
        return 1 if self._is_plainly_connected else super().piece_count

    @cached_property
    def shape(self) -> Shape | None:
        """The named outline that this sheet has, if any."""
        return next((shape for shape in Shape if self.outside(OUTLINES[shape]) == self.omit), None)

    @cached_property
    def full_sheet(self) -> Self:
        return replace(self, omit=frozenset()) if self.omit else self

    @property
    def flat(self) -> "Lattice":
        """With no edges joined."""
        return self

    def rolled(self) -> "Lattice":
        """As a tube."""
        raise InputError(f"a tube is made of squares, and these tiles are {self.grid}s")

    def with_outline(self, shape: Shape) -> "Lattice":
        if shape is Shape.TUBE:
            return self.full_sheet.rolled()
        omit = self.outside(OUTLINES[shape])
        if len(omit) == self.rows * self.cols:
            raise InputError(f"{self.rows}×{self.cols} is too small for that outline ({shape})")
        return replace(self.flat, omit=omit)

    def outside(self, outline: Outline) -> frozenset[int]:
        if outline.is_whole:
            return frozenset()
        middle = self.full_sheet.corners.max(axis=(0, 1)) / 2
        is_inside = outline.contains(self.full_sheet.centres / middle - 1, aspect=middle[0] / middle[1])
        return frozenset(np.flatnonzero(~is_inside).tolist())

    @property
    def _sides(self) -> int:
        return int(self.integer_corners.shape[1])

    @property
    def _far_anchor(self) -> Ints:
        far: Ints = ANCHOR_STEPS * self.full_sheet.integer_corners.max(axis=(0, 1))
        return far

    @property
    def _is_plainly_connected(self) -> bool:
        return not self.omit


def point_keys(points: Ints) -> Ints:
    """One integer for each whole-numbered (x, y), in reading order."""
    x = points[..., 0]
    y = points[..., 1].astype(np.int64)
    return np.asarray((y << 32) + x)
