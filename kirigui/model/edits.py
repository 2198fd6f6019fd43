"""Edits that move things about on a lattice: resize, outline, mirror, rotate, copy and paste.

Each move has an anchor, a whole-numbered point that no other move of its method shares. An edit
maps the anchors, and keeps the moves that land on an anchor of the new sheet.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from kirigui.model.arrays import ABSENT, Flags, Ints, positions_in
from kirigui.model.choices import Grid, Method, Shape
from kirigui.model.design import Design, cells_of, usable_propagation
from kirigui.model.errors import InputError
from kirigui.model.lattice import Lattice, point_keys

FINE = 12  # anchor steps per lattice step: thirds for centroids, quarters for link sites
Mapping = Callable[[Ints], Ints]


@dataclass(frozen=True)
class Block:
    top: int
    left: int
    rows: int
    cols: int

    @classmethod
    def around(cls, sheet: Lattice, tiles: Ints) -> "Block":
        """The smallest block holding these tiles that can stand as a sheet of its own."""
        (top, left) = sheet.places[tiles].min(axis=0)
        (bottom, right) = sheet.places[tiles].max(axis=0)
        top, left = _aligned(sheet, int(top), int(left))
        return cls(top, left, int(bottom) - top + 1, int(right) - left + 1)

    def holds(self, sheet: Lattice) -> Flags:
        """Which of the sheet's tiles lie in the block."""
        offsets = sheet.places - (self.top, self.left)
        return np.asarray(((offsets >= 0) & (offsets < (self.rows, self.cols))).all(axis=1))


def lattice_of(design: Design) -> Lattice:
    if not isinstance(design.sheet, Lattice):
        raise InputError("an imported tiling has no rows and columns to do that with")
    return design.sheet


def on_sheet(design: Design, sheet: Lattice, mapping: Mapping = lambda anchors: anchors) -> Design:
    """The design on another sheet, with the moves of every method that still fit."""
    old = lattice_of(design)
    moves = {}
    for method, made in design.moves_by_method.items():
        if len(made) and sheet.grid is old.grid:
            moves[method] = _landing(sheet, method, mapping(_anchors(old, method)[made]))
    method = design.method if design.method in sheet.methods else Method.CONNECTION
    return Design(sheet, method, usable_propagation(sheet, design.propagation), moves, design.title)


def resized(design: Design, rows: int, cols: int) -> Design:
    """A named outline is drawn afresh; tiles removed by hand stay removed."""
    old = lattice_of(design)
    if old.shape not in (None, Shape.RECTANGLE):
        return on_sheet(design, type(old)(rows, cols).with_shape(old.shape))
    return on_sheet(design, _sheet_like(old, rows, cols, lambda anchors: anchors))


def reshaped(design: Design, shape: Shape) -> Design:
    return on_sheet(design, lattice_of(design).with_shape(shape))


def with_tiles(design: Design, numbers: Ints, present: bool) -> Design:
    sheet = lattice_of(design)
    brushed = frozenset(numbers.tolist())
    return on_sheet(design, replace(sheet, omit=sheet.omit - brushed if present else sheet.omit | brushed))


def mirrored(design: Design, axis: int) -> Design:
    """Flip left to right (axis 0) or top to bottom (axis 1)."""
    sheet = lattice_of(design)
    if sheet.grid is Grid.TRIANGLE and (sheet.cols % 2 == 0, sheet.rows % 2 == 1)[axis]:
        needs = ("an odd number of columns", "an even number of rows")[axis]
        raise InputError(f"triangles map onto triangles under that mirror only with {needs}")
    flip = np.arange(2) == axis
    far = FINE * sheet.whole.whole_corners.max(axis=(0, 1))
    return _mapped(design, sheet.rows, sheet.cols, lambda anchors: np.where(flip, far - anchors, anchors))


def rotated(design: Design) -> Design:
    """A quarter turn clockwise; half a turn for triangles, which have no quarter turn."""
    sheet = lattice_of(design)
    if sheet.grid is Grid.TRIANGLE:
        if (sheet.rows + sheet.cols) % 2 == 0:
            raise InputError("triangles map onto triangles under a half turn only if rows + columns is odd")
        far = FINE * sheet.whole.whole_corners.max(axis=(0, 1))
        return _mapped(design, sheet.rows, sheet.cols, lambda anchors: far - anchors)
    height = FINE * sheet.rows
    return _mapped(design, sheet.cols, sheet.rows, lambda at: np.column_stack([height - at[:, 1], at[:, 0]]))


def cropped(design: Design, block: Block) -> Design:
    return _mapped(design, block.rows, block.cols, lambda at: at - (FINE * block.left, FINE * block.top))


def pasted(design: Design, piece: Design, top: int, left: int) -> Design:
    """Replace the moves under `piece`, laid with its first tile at (top, left), by its own."""
    sheet = lattice_of(design)
    source = lattice_of(piece)
    if source.grid is not sheet.grid or piece.method is not design.method:
        raise InputError(f"the copied block is a {piece.method} design on {source.grid}s, and this is not")
    top, left = _aligned(sheet, top, left)
    anchors = _anchors(source, design.method) + np.array([FINE * left, FINE * top])
    covered = _landing(sheet, design.method, anchors)
    return design.removing(covered).adding(_landing(sheet, design.method, anchors[piece.moves]))


def within(design: Design, block: Block | None, edit: Callable[[Design], Design]) -> Design:
    """Apply a whole-sheet edit to one block, or to everything if there is none."""
    if block is None:
        return edit(design)
    piece = cropped(design, block)
    emptied = pasted(design, cleared(piece), block.top, block.left)
    return pasted(emptied, edit(piece), block.top, block.left)


def cleared(design: Design) -> Design:
    return design.with_moves(design.moves[:0])


def inverted(design: Design) -> Design:
    return design.with_moves(np.flatnonzero(~design.is_made))


def _aligned(sheet: Lattice, top: int, left: int) -> tuple[int, int]:
    """A block of triangles must start with one that points up."""
    if sheet.grid is Grid.SQUARE or (top + left) % 2 == 0:
        return top, left
    return (top, left - 1) if left else (top - 1, left)


def _tile_anchors(sheet: Lattice) -> Ints:
    anchors: Ints = sheet.whole_corners.sum(axis=1) * (FINE // sheet.whole_corners.shape[1])
    return anchors


def _anchors(sheet: Lattice, method: Method) -> Ints:
    if method is Method.CONNECTION:
        own_end = sheet.site_ends(sheet.whole_corners)[:, 0]
        other_end = own_end.reshape(-1, 2, 2)[:, ::-1].reshape(-1, 2)
        return np.asarray((3 * own_end + other_end) * (FINE // 4))
    if method is Method.COORDINATE:
        return _tile_anchors(sheet)
    return (FINE * (cells_of(sheet).grid_centres + 0.5)).astype(int)


def _landing(sheet: Lattice, method: Method, anchors: Ints) -> Ints:
    found = positions_in(point_keys(_anchors(sheet, method)), point_keys(anchors))
    return np.asarray(found[found != ABSENT].astype(np.int32))


def _sheet_like(old: Lattice, rows: int, cols: int, mapping: Mapping) -> Lattice:
    whole = type(old)(rows, cols)
    if not old.omit:
        return whole
    gaps = mapping(_tile_anchors(old.whole)[sorted(old.omit)])
    return replace(whole, omit=frozenset(_landing(whole, Method.COORDINATE, gaps).tolist()))


def _mapped(design: Design, rows: int, cols: int, mapping: Mapping) -> Design:
    return on_sheet(design, _sheet_like(lattice_of(design), rows, cols, mapping), mapping)
