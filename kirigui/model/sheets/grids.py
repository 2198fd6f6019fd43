"""The kinds of lattice: squares, flat or as a tube, triangles, rectangles and hexagons."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from kirigui.model.arrays import Ints
from kirigui.model.errors import InputError
from kirigui.model.options.choices import DEFAULT_ASPECT, Grid, Shape
from kirigui.model.sheets.cells import Cells, build_cells
from kirigui.model.sheets.lattice import ANCHOR_STEPS, AnchorMap, Lattice

MAX_ASPECT = 5


def _box_corners(row: Ints, col: Ints) -> Ints:
    """Return the integer corners, clockwise, of the unit squares at these rows and columns."""
    offsets = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], np.int32)
    corners: Ints = np.column_stack([col, row])[:, None] + offsets
    return corners


@dataclass(frozen=True)
class SquareSheet(Lattice):
    """The paper's sheet of squares. When it is opened, a hole lies between any four tiles."""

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

    def rolled(self) -> Lattice:
        return Tube(self.rows, self.cols, self.omit)


@dataclass(frozen=True)
class Tube(SquareSheet):
    """A sheet of squares whose left and right edges are joined by a column of holes, so it has no corners."""

    is_tube = True
    format_version = 3

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.cols % 2:
            raise InputError(
                f"a tube needs an even number of columns, as its tiles turn alternately, not {self.cols}"
            )

    @property
    def flat(self) -> Lattice:
        return SquareSheet(self.rows, self.cols, self.omit)

    @cached_property
    def shape(self) -> Shape | None:
        return None if self.omit else Shape.TUBE

    @property
    def label(self) -> str:
        less = f" less {len(self.omit)}" if self.omit else ""
        return f"{self.rows}×{self.cols} tube{less}"

    def file_record(self) -> dict[str, Any]:
        return super().file_record() | {"tube": True}

    @cached_property
    def cells(self) -> Cells:
        return build_cells(self.is_present, is_tube=True)

    @property
    def has_void(self) -> bool:
        return True

    @property
    def square_side(self) -> int | None:
        return None

    def turn(self) -> tuple[int, int, AnchorMap]:
        return self.rows, self.cols, self.half_turn()

    def quarter_turn(self) -> AnchorMap:
        raise InputError("a tube has no four-fold rotation")

    def half_turn(self) -> AnchorMap:
        return self._wrapped_at_seam(super().half_turn())

    def mirror(self, axis: int) -> AnchorMap:
        return self._wrapped_at_seam(super().mirror(axis))

    def _wrapped_at_seam(self, mapping: AnchorMap) -> AnchorMap:
        """Return a map that moves anchors from the left edge to the right, where the seam's are."""

        def wrapped(anchors: Ints) -> Ints:
            x, y = mapping(anchors).T
            return np.column_stack([np.where(x == 0, ANCHOR_STEPS * self.cols, x), y])

        return wrapped


@dataclass(frozen=True)
class TriangleSheet(Lattice):
    """A sheet of equilateral triangles. A triangle points up where row + column is even."""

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

    def align_block(self, top: int, left: int) -> tuple[int, int]:
        """Step back to a triangle that points up, since a sheet starts with one."""
        if (top + left) % 2 == 0:
            return top, left
        return (top, left - 1) if left else (top - 1, left)

    @property
    def _is_surely_connected(self) -> bool:
        return not self.omit and self.cols > 1


@dataclass(frozen=True)
class RectangleSheet(Lattice):
    """A sheet of rectangles, `aspect` times as wide as high. The shorter side counts as the edge."""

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

    def file_record(self) -> dict[str, Any]:
        return super().file_record() | {"aspect": self.aspect}


@dataclass(frozen=True)
class HexagonSheet(Lattice):
    """A honeycomb of hexagons with their points up. The odd rows lie half a tile to the right."""

    grid = Grid.HEXAGON
    label_ending = " hexagons"
    pitch = (2, 3)
    alternating_name = "Alternating"
    why_no_alternation = "these tiles meet in threes, and cannot alternate"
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

    def align_block(self, top: int, left: int) -> tuple[int, int]:
        """Step back to an even row, since a sheet starts with a row that is not shifted."""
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
    """Return the sheet of that size, kind of tile and outline. Only rectangles take an `aspect`."""
    if aspect is None:
        return LATTICES[grid](rows, cols).with_outline(shape)
    if grid is not Grid.RECTANGLE:
        raise InputError(f"only rectangles have an aspect, and these tiles are {grid}s")
    return RectangleSheet(rows, cols, aspect=aspect).with_outline(shape)
