"""Sheets of equal tiles in rows and columns, of which any may be left out.

An *anchor* is an integer point that identifies a tile or a move. Mirrors, rotations and shifts are maps of
anchors, so one edit serves every method.
"""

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
from kirigui.model.sheets.sheet import NO_ROWS_REASON, Metric, Sheet
from kirigui.model.sheets.topology import GridTopology

# Anchors divide each step of `integer_corners` finely enough for centroids (thirds) and sites (quarters).
ANCHOR_STEPS = 12
AnchorMap: TypeAlias = Callable[[Ints], Ints]  # moves anchors, given as [anchor, xy]


@dataclass(frozen=True)
class Lattice(Sheet):
    """A sheet of equal tiles in rows and columns. Each subclass in `grids.py` gives one shape of tile."""

    rows: int
    cols: int
    omit: frozenset[int] = frozenset()  # the numbers of the tiles that are left out

    grid: ClassVar[Grid]
    label_ending: ClassVar[str]
    pitch: ClassVar[tuple[int, int]] = (1, 1)  # the steps of `integer_corners` to the next column and row

    has_rows = True
    is_edge_to_edge = True
    why_no_alternation: ClassVar[str | None] = None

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
        """Return the sheet as a lattice, or raise InputError if it has no rows and columns."""
        if not isinstance(sheet, Lattice):
            raise InputError(NO_ROWS_REASON)
        return sheet

    @property
    @abstractmethod
    def unit(self) -> tuple[float, float]:
        """The length, in tile edges, of a step in x and in y of the corners' integer grid."""

    @abstractmethod
    def _corners_at(self, row: Ints, col: Ints) -> Ints:
        """Return the integer corners [tile, corner, xy], clockwise, for these rows and columns."""

    def turn(self) -> tuple[int, int, AnchorMap]:
        """Return (rows, columns, map) for the grid's smallest clockwise turn, which here is a half turn.

        The map takes the integer points [point, xy] that identify tiles and moves to their turned places.
        """
        return self.rows, self.cols, self.half_turn()

    def half_turn(self) -> AnchorMap:
        """Return a function that turns integer points [point, xy] by 180° about the sheet's middle.

        Subclasses raise InputError if that does not take tiles to tiles.
        """
        return lambda anchors: self._far_anchor - anchors

    def quarter_turn(self) -> AnchorMap:
        """Return a function that turns integer points [point, xy] by 90° about the sheet's middle.

        Only a square sheet of squares has one, so this default raises InputError.
        """
        raise InputError("a four-fold rotation needs squares, and as many rows as columns")

    def mirror(self, axis: int) -> AnchorMap:
        """Return a function that flips integer points [point, xy] about the sheet's middle.

        Axis 0 flips left to right, and axis 1 top to bottom.
        """
        is_flipped = np.arange(2) == axis
        return lambda anchors: np.where(is_flipped, self._far_anchor - anchors, anchors)

    def align_block(self, top: int, left: int) -> tuple[int, int]:
        """Return the (row, column), at or just before these, where the grid's pattern starts anew.

        Only a rectangle of tiles that starts there can be copied out as a sheet of its own. By default any
        will do.
        """
        return top, left

    def anchor_shift(self, top: int, left: int) -> Ints:
        """Return the (x, y) to add to anchors to move them down `top` rows and right `left` columns.

        An anchor is the position of a tile or a move, in integers: each step of `integer_corners` counts
        `ANCHOR_STEPS`.
        """
        shift: Ints = ANCHOR_STEPS * np.array([left, top]) * self.pitch
        return shift

    def with_size(self, rows: int, cols: int) -> Self:
        """Return a sheet of the same kind of tiles at another size, with none left out."""
        return replace(self, rows=rows, cols=cols, omit=frozenset())

    @property
    def size(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self.rows, self.cols

    @property
    def label(self) -> str:
        """A short name for legends, such as "10×10 disk", or "4×6 less 2" if two tiles are left out."""
        if self.shape is None:
            outline = f" less {len(self.omit)}"
        elif self.shape is Shape.RECTANGLE:
            outline = ""
        else:
            outline = f" {self.shape}"
        return f"{self.rows}×{self.cols}{outline}{self.label_ending}"

    def file_record(self) -> dict[str, Any]:
        """Return the sheet as a design file stores it: its kind of tile, size and any left-out tiles."""
        omit = {"omit": sorted(self.omit)} if self.omit else {}
        return {"kind": str(self.grid), "rows": self.rows, "cols": self.cols, **omit}

    def description(self) -> dict[str, Any]:
        """Return the "rows", "cols", "grid" (kind of tile) and "shape" (outline) for a sweep's JSON."""
        shape = str(self.shape or "custom")
        return {"rows": self.rows, "cols": self.cols, "grid": str(self.grid), "shape": shape}

    @cached_property
    def is_present(self) -> Bools:
        """Whether the sheet has each tile, as [row, column]."""
        is_omitted = mask_of(np.fromiter(self.omit, int), self.rows * self.cols)
        return ~is_omitted.reshape(self.rows, self.cols)

    @cached_property
    def topology(self) -> GridTopology:  # type: ignore[override]  # It is built on first use.
        """The numbering of the tiles, their corners and the places where links can go."""
        return GridTopology(self.tile_numbers, self.integer_corners)

    @cached_property
    def tile_numbers(self) -> Ints:
        """For each tile that is present, its number in files: row × cols + column."""
        return np.flatnonzero(self.is_present)

    @property
    def omitted(self) -> Ints:
        """The numbers (row × cols + column) of the tiles that are left out, in ascending order."""
        return np.flatnonzero(~self.is_present)

    @cached_property
    def places(self) -> Ints:
        """The row and column of each tile that is present, as [tile, 2]."""
        return np.argwhere(self.is_present).astype(np.int32)

    @cached_property
    def integer_corners(self) -> Ints:
        """The tiles' corners as points of an integer grid: [tile, corner, xy], clockwise."""
        row, col = self.places.T
        return self._corners_at(row, col)

    @cached_property
    def corners(self) -> Floats:
        """The tiles' corners as [tile, corner, xy], in edge lengths and with y downwards."""
        return np.asarray(self.integer_corners * np.array(self.unit))

    @property
    def metric(self) -> Metric:
        """The Gram matrix (x·x, x·y, y·y), scaled to integers, of the integer grid that has the corners."""
        across, down = self.unit
        squared_aspect = Fraction((down / across) ** 2).limit_denominator()
        return squared_aspect.denominator, 0, squared_aspect.numerator

    @property
    def tile_anchors(self) -> Ints:
        """The integer point that identifies each tile, as [tile, xy].

        It is the centroid, in twelfths of a step of the integer grid that has the corners.
        """
        anchors: Ints = self.integer_corners.sum(axis=1) * (ANCHOR_STEPS // self.integer_corners.shape[1])
        return anchors

    @property
    def piece_count(self) -> int:
        """The number of connected components that the tiles form when every possible link is made."""
        return 1 if self._is_surely_connected else super().piece_count

    @cached_property
    def shape(self) -> Shape | None:
        """The standard outline (rectangle, disk or annulus) that leaves just these tiles, or else None."""
        return next((shape for shape in Shape if self.outside(OUTLINES[shape]) == self.omit), None)

    @cached_property
    def full_sheet(self) -> Self:
        """This sheet with no tile left out."""
        return replace(self, omit=frozenset()) if self.omit else self

    @property
    def flat(self) -> "Lattice":
        """This sheet unrolled if it is a tube, and otherwise the sheet itself."""
        return self

    def rolled(self) -> "Lattice":
        """Return this sheet with its left and right edges joined as a tube.

        Only squares can form one, so this default raises InputError.
        """
        raise InputError(f"a tube is made of squares, and these tiles are {self.grid}s")

    def with_outline(self, shape: Shape) -> "Lattice":
        """Return this sheet cut to a named outline, in place of any that it has."""
        if shape is Shape.TUBE:
            return self.full_sheet.rolled()
        omit = self.outside(OUTLINES[shape])
        if len(omit) == self.rows * self.cols:
            raise InputError(f"{self.rows}×{self.cols} is too small for that outline ({shape})")
        return replace(self.flat, omit=omit)

    def outside(self, outline: Outline) -> frozenset[int]:
        """Return the numbers of the tiles whose centres lie outside an outline."""
        if outline.is_whole:
            return frozenset()
        middle = self.full_sheet.corners.max(axis=(0, 1)) / 2
        is_inside = outline.contains(self.full_sheet.centres / middle - 1, aspect=middle[0] / middle[1])
        return frozenset(np.flatnonzero(~is_inside).tolist())

    @property
    def _far_anchor(self) -> Ints:
        """The bottom right corner (x, y) of the full sheet's bounding box.

        It is in the units of anchors: the integer positions by which edits locate tiles and moves.
        """
        far: Ints = ANCHOR_STEPS * self.full_sheet.integer_corners.max(axis=(0, 1))
        return far

    @property
    def _is_surely_connected(self) -> bool:
        """Whether the tiles are known to be connected without a search, because none is left out."""
        return not self.omit
