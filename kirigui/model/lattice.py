"""Sheets of squares or triangles in rows and columns, with any tiles left out."""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from kirigui.model.arrays import Flags, Floats, Ints, mask_of
from kirigui.model.cells import Cells, build_cells
from kirigui.model.choices import Grid, Method, Shape
from kirigui.model.errors import InputError
from kirigui.model.limits import MAX_SIDE, check_range
from kirigui.model.sheet import Sheet

ANNULUS_INNER_RADIUS = 0.4  # of the outer one


@dataclass(frozen=True)
class Lattice(Sheet):
    rows: int
    cols: int
    omit: frozenset[int] = frozenset()

    grid: ClassVar[Grid]
    unit: ClassVar[tuple[float, float]]  # the length of one step of `whole_corners` in x and y

    def __post_init__(self) -> None:
        object.__setattr__(self, "rows", check_range("rows", self.rows, 1, MAX_SIDE))
        object.__setattr__(self, "cols", check_range("cols", self.cols, 1, MAX_SIDE))
        for tile in (min(self.omit), max(self.omit)) if self.omit else ():
            check_range("an omitted tile", tile, 0, self.rows * self.cols - 1)
        if len(self.omit) == self.rows * self.cols:
            raise InputError("a sheet needs at least one tile")

    @abstractmethod
    def _corners_at(self, row: Ints, col: Ints) -> Ints:
        """Whole-numbered corners, clockwise, of the tiles at these places."""

    @cached_property
    def is_present(self) -> Flags:
        return ~mask_of(np.fromiter(self.omit, int), self.rows * self.cols).reshape(self.rows, self.cols)

    @cached_property
    def tile_numbers(self) -> Ints:
        return np.flatnonzero(self.is_present)

    @cached_property
    def places(self) -> Ints:
        """Each tile's (row, column)."""
        return np.argwhere(self.is_present).astype(np.int32)

    @cached_property
    def whole_corners(self) -> Ints:
        return self._corners_at(self.places[:, 0], self.places[:, 1])

    @cached_property
    def corners(self) -> Floats:
        return np.asarray(self.whole_corners * np.array(self.unit))

    @cached_property
    def shared_edges(self) -> Ints:
        """Rows of (tile, edge, tile, edge), in reading order. Edge e runs from corner e to the next."""
        sides = self.whole_corners.shape[1]
        middles = point_keys(self.whole_corners + np.roll(self.whole_corners, -1, axis=1)).ravel()
        order = np.argsort(middles, kind="stable")
        twins = np.flatnonzero(np.diff(middles[order]) == 0)
        twins = twins[np.argsort(order[twins])]
        first = order[twins]
        second = order[twins + 1]
        return np.column_stack([*np.divmod(first, sides), *np.divmod(second, sides)]).astype(np.int32)

    @cached_property
    def sites(self) -> Ints:
        """Shared edge n has site 2n at its start and 2n + 1 at its end, as its first tile sees it."""
        sites = np.repeat(self.shared_edges, 2, axis=0)
        sites[0::2, 3] += 1
        sites[1::2, 1] += 1
        sites[:, 1::2] %= self.whole_corners.shape[1]
        return sites

    @cached_property
    def piece_count(self) -> int:
        if self.omit or (self.grid is Grid.TRIANGLE and self.cols == 1):
            return super().piece_count
        return 1

    @cached_property
    def shape(self) -> Shape | None:
        """The named outline that this sheet has, if any."""
        return next((shape for shape in Shape if self._outside(shape) == self.omit), None)

    @property
    def label(self) -> str:
        outline = {Shape.RECTANGLE: "", None: f" less {len(self.omit)}"}.get(self.shape, f" {self.shape}")
        return f"{self.rows}×{self.cols}{outline}{' triangles' if self.grid is Grid.TRIANGLE else ''}"

    @cached_property
    def whole(self) -> Self:
        """This sheet with no tile left out."""
        return replace(self, omit=frozenset()) if self.omit else self

    def with_shape(self, shape: Shape) -> Self:
        omit = self._outside(shape)
        if len(omit) == self.rows * self.cols:
            raise InputError(f"{self.rows}×{self.cols} is too small for that outline ({shape})")
        return replace(self, omit=omit)

    def _outside(self, shape: Shape) -> frozenset[int]:
        """Tiles whose centres lie outside the inscribed ellipse, or inside the annulus's void."""
        if shape is Shape.RECTANGLE:
            return frozenset()
        half = self.whole.corners.max(axis=(0, 1)) / 2
        radius = np.hypot(*(self.whole.centres / half - 1).T).round(9)
        inner = ANNULUS_INNER_RADIUS if shape is Shape.ANNULUS else 0
        return frozenset(np.flatnonzero((radius > 1) | (radius < inner)).tolist())


@dataclass(frozen=True)
class SquareSheet(Lattice):
    grid = Grid.SQUARE
    unit = (1.0, 1.0)
    methods = tuple(Method)

    def _corners_at(self, row: Ints, col: Ints) -> Ints:
        offsets = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], np.int32)
        corners: Ints = np.column_stack([col, row])[:, None] + offsets
        return corners

    @cached_property
    def cells(self) -> Cells:
        return build_cells(self.is_present)


@dataclass(frozen=True)
class TriangleSheet(Lattice):
    """Rows of alternating triangles. One points up where row + column is even."""

    grid = Grid.TRIANGLE
    unit = (0.5, 3**0.5 / 2)

    def _corners_at(self, row: Ints, col: Ints) -> Ints:
        offsets = np.array([[(1, 0), (2, 1), (0, 1)], [(0, 0), (2, 0), (1, 1)]], np.int32)
        corners: Ints = np.column_stack([col, row])[:, None] + offsets[(row + col) % 2]
        return corners


LATTICES: dict[Grid, type[Lattice]] = {Grid.SQUARE: SquareSheet, Grid.TRIANGLE: TriangleSheet}


def make_lattice(rows: int, cols: int, grid: Grid = Grid.SQUARE, shape: Shape = Shape.RECTANGLE) -> Lattice:
    return LATTICES[grid](rows, cols).with_shape(shape)


def square_side(sheet: Sheet) -> int | None:
    """L, if this is a whole L × L sheet of squares, the only kind that the paper's formulas are for."""
    is_square = isinstance(sheet, SquareSheet) and sheet.rows == sheet.cols and not sheet.omit
    return math.isqrt(sheet.tile_count) if is_square else None


def point_keys(points: Ints) -> Ints:
    """One integer for each whole-numbered (x, y), in reading order."""
    return np.asarray((points[..., 1].astype(np.int64) << 32) + points[..., 0])
