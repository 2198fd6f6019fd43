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
    """Return the corners of the unit squares at these rows and columns: [tile, 4, xy], clockwise."""
    offsets = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], np.int32)
    corners: Ints = np.column_stack([col, row])[:, None] + offsets
    return corners


@dataclass(frozen=True)
class SquareSheet(Lattice):
    """A sheet of square tiles in rows and columns. When it is opened, a hole lies between any four tiles."""

    grid = Grid.SQUARE
    label_ending = ""
    has_cells = True

    @property
    def unit(self) -> tuple[float, float]:
        """The length, in tile edges, of a step in x and in y of the corners' integer grid: 1 for both."""
        return 1.0, 1.0

    def _corners_at(self, row: Ints, col: Ints) -> Ints:
        """Return the integer corners of the squares at these rows and columns: [tile, 4, xy], clockwise."""
        return _box_corners(row, col)

    def turn(self) -> tuple[int, int, AnchorMap]:
        """Return (rows, columns, map) for the sheet after a clockwise quarter turn.

        The map takes the integer points [point, xy] that identify tiles and moves to their turned places.
        """
        height = ANCHOR_STEPS * self.rows

        def quarter_turn(anchors: Ints) -> Ints:
            """Return integer points [point, xy] of the sheet after it is turned clockwise by 90°."""
            x, y = anchors.T
            return np.column_stack([height - y, x])

        return self.cols, self.rows, quarter_turn

    def quarter_turn(self) -> AnchorMap:
        """Return a function that turns integer points [point, xy] 90° clockwise about the middle.

        It raises InputError unless there are as many rows as columns.
        """
        *_, mapping = self.turn()
        return mapping if self.rows == self.cols else super().quarter_turn()

    @cached_property
    def cells(self) -> Cells:
        """The index tables of the tiles, and of the holes that open between them."""
        return build_cells(self.is_present)

    @property
    def has_void(self) -> bool:
        """Whether left-out tiles make an empty space that the sheet surrounds, as in an annulus."""
        return bool(self.omit) and self.cells.has_void

    @property
    def square_side(self) -> int | None:
        """The number of tiles along a side if the sheet is square with no tile left out, or else None."""
        return self.rows if self.rows == self.cols and not self.omit else None

    def rolled(self) -> Lattice:
        """Return this sheet with its left and right edges joined.

        An odd number of columns raises InputError.
        """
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
        """The tube unrolled: a plain sheet of the same squares."""
        return SquareSheet(self.rows, self.cols, self.omit)

    @cached_property
    def shape(self) -> Shape | None:
        """The name of the sheet's outline: `Shape.TUBE`, or None if any tile is left out."""
        return None if self.omit else Shape.TUBE

    @property
    def label(self) -> str:
        """A short name for legends, such as "4×6 tube", or "4×6 tube less 2" if two tiles are left out."""
        less = f" less {len(self.omit)}" if self.omit else ""
        return f"{self.rows}×{self.cols} tube{less}"

    def file_record(self) -> dict[str, Any]:
        """Return the sheet as a design file stores it: like a flat one, but with "tube" set to true."""
        return super().file_record() | {"tube": True}

    @cached_property
    def cells(self) -> Cells:
        """The index tables of the tiles and holes, with the column of holes that closes the tube."""
        return build_cells(self.is_present, is_tube=True)

    @property
    def has_void(self) -> bool:
        """Always True, since a tube surrounds an empty space."""
        return True

    @property
    def square_side(self) -> int | None:
        """Always None, since formulas for a flat L × L sheet do not apply to a tube."""
        return None

    def turn(self) -> tuple[int, int, AnchorMap]:
        """Return (rows, columns, map) for a half turn, which is the smallest that a tube allows.

        The map takes the integer points [point, xy] that identify tiles and moves to their turned places.
        """
        return self.rows, self.cols, self.half_turn()

    def quarter_turn(self) -> AnchorMap:
        """Raise InputError, since a quarter turn does not take a tube to itself."""
        raise InputError("a tube has no four-fold rotation")

    def half_turn(self) -> AnchorMap:
        """Return a function that turns integer points [point, xy] by 180° about the unrolled tube's middle.

        Points on the line where the tube closes stay on the right edge.
        """
        return self._wrapped_at_seam(super().half_turn())

    def mirror(self, axis: int) -> AnchorMap:
        """Return a function that flips integer points [point, xy] of the unrolled tube.

        Axis 0 flips left to right, and axis 1 top to bottom. Points on the line where the tube closes stay on
        the right edge.
        """
        return self._wrapped_at_seam(super().mirror(axis))

    def _wrapped_at_seam(self, mapping: AnchorMap) -> AnchorMap:
        """Return `mapping`, but with points that land on the unrolled tube's left edge sent to its right.

        The two edges are the same line, and the holes along it are listed on the right.
        """

        def wrapped(anchors: Ints) -> Ints:
            """Map integer points [point, xy], and move any that land on the left edge to the right edge."""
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
        """The length, in tile edges, of a step in x and in y of the corners' integer grid: ½ and √3/2."""
        return 0.5, 3**0.5 / 2

    def _corners_at(self, row: Ints, col: Ints) -> Ints:
        """Return the integer corners of the triangles at these rows and columns: [tile, 3, xy], clockwise."""
        offsets = np.array([[(1, 0), (2, 1), (0, 1)], [(0, 0), (2, 0), (1, 1)]], np.int32)
        corners: Ints = np.column_stack([col, row])[:, None] + offsets[(row + col) % 2]
        return corners

    def half_turn(self) -> AnchorMap:
        """Return a function that turns integer points [point, xy] by 180° about the sheet's middle.

        It raises InputError unless rows + columns is odd.
        """
        if (self.rows + self.cols) % 2 == 0:
            raise InputError("triangles map onto triangles under a half turn only if rows + columns is odd")
        return super().half_turn()

    def mirror(self, axis: int) -> AnchorMap:
        """Return a function that flips integer points [point, xy] about the sheet's middle.

        Axis 0 (left to right) needs an odd number of columns, and axis 1 an even number of rows, or it raises
        InputError.
        """
        only_with = "triangles map onto triangles under that mirror only with"
        if axis == 0 and self.cols % 2 == 0:
            raise InputError(f"{only_with} an odd number of columns")
        if axis == 1 and self.rows % 2 == 1:
            raise InputError(f"{only_with} an even number of rows")
        return super().mirror(axis)

    def align_block(self, top: int, left: int) -> tuple[int, int]:
        """Return this (row, column) if its triangle points up, as a sheet's first one does.

        Otherwise return the one to its left, or the one above it in column 0.
        """
        if (top + left) % 2 == 0:
            return top, left
        return (top, left - 1) if left else (top - 1, left)

    @property
    def _is_surely_connected(self) -> bool:
        """Whether the tiles are known to be connected: none is left out, and there are several columns."""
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
        """A tile's (width, height) in units of its shorter side: one step of the corners' integer grid."""
        return max(self.aspect, 1.0), max(1 / self.aspect, 1.0)

    def _corners_at(self, row: Ints, col: Ints) -> Ints:
        """Return the integer corners of the tiles at these rows and columns: [tile, 4, xy], clockwise."""
        return _box_corners(row, col)

    def file_record(self) -> dict[str, Any]:
        """Return the sheet as a design file stores it, including the tiles' width over height as "aspect"."""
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
        """The length, in tile edges, of a step in x and in y of the corners' integer grid: √3/2 and ½."""
        return 3**0.5 / 2, 0.5

    def _corners_at(self, row: Ints, col: Ints) -> Ints:
        """Return the integer corners of the hexagons at these rows and columns: [tile, 6, xy], clockwise."""
        offsets = np.array([(1, 0), (2, 1), (2, 3), (1, 4), (0, 3), (0, 1)], np.int32)
        corners: Ints = np.column_stack([2 * col + row % 2, 3 * row])[:, None] + offsets
        return corners

    def half_turn(self) -> AnchorMap:
        """Return a function that turns integer points [point, xy] by 180° about the sheet's middle.

        It raises InputError unless the number of rows is even or 1.
        """
        if self.rows % 2 == 1 and self.rows > 1:
            raise InputError("hexagons map onto hexagons under a half turn only with an even number of rows")
        return super().half_turn()

    def mirror(self, axis: int) -> AnchorMap:
        """Return a function that flips integer points [point, xy] about the sheet's middle.

        Axis 0 (left to right) needs a single row, and axis 1 an odd number of rows, or it raises InputError.
        """
        only_with = "hexagons map onto hexagons under that mirror only with"
        if axis == 0 and self.rows > 1:
            raise InputError(f"{only_with} a single row, since every other row is shifted")
        if axis == 1 and self.rows % 2 == 0:
            raise InputError(f"{only_with} an odd number of rows")
        return super().mirror(axis)

    def align_block(self, top: int, left: int) -> tuple[int, int]:
        """Return this (row, column) with an odd row stepped back by one, as a sheet starts on an even row."""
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
    """Return a sheet of `rows` × `cols` tiles of the kind `grid`, cut to the outline `shape`.

    `aspect` is a tile's width over its height, and raises InputError unless the tiles are rectangles.
    """
    if aspect is None:
        return LATTICES[grid](rows, cols).with_outline(shape)
    if grid is not Grid.RECTANGLE:
        raise InputError(f"only rectangles have an aspect, and these tiles are {grid}s")
    return RectangleSheet(rows, cols, aspect=aspect).with_outline(shape)
