"""Edits that move things about on a lattice: resize, outline, mirror, rotate, copy and paste.

Each move has an anchor, a whole-numbered point that no other move of its method shares. An edit
maps the anchors, and keeps the moves that land on an anchor of the new sheet.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from kirigui.model.arrays import ABSENT, Bools, Ints, positions_in
from kirigui.model.designs.design import Design, usable_propagation
from kirigui.model.designs.uncut import sorted_regions
from kirigui.model.errors import InputError
from kirigui.model.methods.registry import DEFINITIONS, usable_method, why_method_unavailable
from kirigui.model.options.choices import Shape
from kirigui.model.sheets.lattice import NO_ROWS_REASON, AnchorMap, Lattice, point_keys
from kirigui.model.sheets.outlines import Outline


@dataclass(frozen=True)
class Block:
    """A rectangle of a lattice's rows and columns, such as the selection."""

    top: int
    left: int
    rows: int
    cols: int

    @classmethod
    def around(cls, sheet: Lattice, tiles: Ints) -> "Block":
        """The smallest block holding these tiles that can stand as a sheet of its own."""
        places = sheet.places[tiles]
        top, left = sheet.align_block(*places.min(axis=0).tolist())
        bottom, right = places.max(axis=0).tolist()
        return cls(top, left, bottom - top + 1, right - left + 1)

    @classmethod
    def all_of(cls, sheet: Lattice) -> "Block":
        return cls(0, 0, sheet.rows, sheet.cols)

    def turned(self, sheet: Lattice) -> "Block":
        """What it covers once it is rotated in place."""
        rows, cols, _ = sheet.flat.with_size(self.rows, self.cols).turn()
        return replace(self, rows=rows, cols=cols).within(sheet)

    def within(self, sheet: Lattice) -> "Block":
        """Without what sticks out at the right and the bottom."""
        rows = min(self.rows, sheet.rows - self.top)
        cols = min(self.cols, sheet.cols - self.left)
        return replace(self, rows=rows, cols=cols)

    def contains_tiles(self, sheet: Lattice) -> Bools:
        """Which of the sheet's tiles lie in the block."""
        return self._holds(sheet.places)

    def contains_moves(self, design: Design) -> Bools:
        """Which moves, made or not, lie wholly inside."""
        return np.asarray(self._holds_tiles_of_moves(design).all(axis=1))

    def touches_moves(self, design: Design) -> Bools:
        """Those, and the ones on its seams."""
        return np.asarray(self._holds_tiles_of_moves(design).any(axis=1))

    def _holds_tiles_of_moves(self, design: Design) -> Bools:
        return self._holds(design.definition.moves.tile_places(Lattice.of(design.sheet)))

    def _holds(self, places: Ints) -> Bools:
        offsets = places - (self.top, self.left)
        is_within = (offsets >= 0) & (offsets < (self.rows, self.cols))
        return np.asarray(is_within.all(axis=-1))


def why_no_rows(design: Design) -> str | None:
    """Why these edits cannot be made to the design, if they cannot."""
    return None if design.sheet.has_rows else NO_ROWS_REASON


def why_no_outline(design: Design) -> str | None:
    """Why no tiles can be left out of the design, if none can."""
    if design.definition.moves.allow_outlines:
        return why_no_rows(design)
    return f"the {design.definition.mode} mode needs the whole rectangle, so it takes no other outline"


def _unmoved(anchors: Ints) -> Ints:
    return anchors


def on_sheet(design: Design, sheet: Lattice, mapping: AnchorMap = _unmoved) -> Design:
    """The design on another sheet, with the moves of every method that still fit."""
    old = Lattice.of(design.sheet)
    kept = {}
    for method, made in design.moves_by_method.items():
        if len(made) and sheet.grid is old.grid and not why_method_unavailable(sheet, method):
            moves = DEFINITIONS[method].moves
            kept[method] = find_anchors(moves.anchors(sheet), mapping(moves.anchors(old)[made]))
    method = usable_method(sheet, design.method)
    propagation = usable_propagation(sheet, design.propagation)
    regions = () if sheet.is_tube else design.uncut
    uncut = sorted_regions(_landed_tiles(region, old, sheet, mapping) for region in regions)
    return Design(sheet, method, propagation, kept, design.title, uncut, design.cut)


def resized(design: Design, rows: int, cols: int, shape: Shape | None = None) -> Design:
    """A named outline is drawn afresh. Tiles removed by hand stay removed, unless a new one is given."""
    old = Lattice.of(design.sheet)
    if shape is None and old.shape is not Shape.RECTANGLE:
        shape = old.shape
    if shape is None:
        return _mapped(design, old.with_size(rows, cols), _unmoved)
    return on_sheet(design, old.flat.with_size(rows, cols).with_outline(shape))


def outlined(design: Design, outline: Outline) -> Design:
    sheet = Lattice.of(design.sheet)
    omit = sheet.outside(outline)
    if len(omit) == sheet.rows * sheet.cols:
        raise InputError(
            f"no tile of {sheet.full_sheet.label} lies inside that outline; use more rows and columns"
        )
    return on_sheet(design, replace(sheet, omit=omit))


def with_tiles(design: Design, numbers: Ints, present: bool) -> Design:
    sheet = Lattice.of(design.sheet)
    tiles = frozenset(numbers.tolist())
    omit = sheet.omit - tiles if present else sheet.omit | tiles
    return on_sheet(design, replace(sheet, omit=omit))


def mirrored(design: Design, axis: int) -> Design:
    """Flip left to right (axis 0) or top to bottom (axis 1)."""
    sheet = Lattice.of(design.sheet)
    return _mapped(design, sheet.full_sheet, sheet.mirror(axis))


def rotated(design: Design) -> Design:
    """By the grid's smallest turn: a quarter for flat squares, and a half for other sheets."""
    sheet = Lattice.of(design.sheet)
    rows, cols, mapping = sheet.turn()
    return _mapped(design, sheet.with_size(rows, cols), mapping)


def cropped(design: Design, block: Block) -> Design:
    sheet = Lattice.of(design.sheet)
    corner = sheet.anchor_shift(block.top, block.left)
    return _mapped(design, sheet.flat.with_size(block.rows, block.cols), lambda anchors: anchors - corner)


def check_fits(design: Design, piece: Design) -> None:
    grid = Lattice.of(piece.sheet).grid
    if grid is not Lattice.of(design.sheet).grid or piece.method is not design.method:
        raise InputError(f"the copied block is for the {piece.definition.mode} mode, on {grid}s")


def pasted(design: Design, piece: Design, top: int, left: int) -> Design:
    """Replace the moves under `piece`, laid with its first tile at (top, left), by its own."""
    sheet = Lattice.of(design.sheet)
    source = Lattice.of(piece.sheet)
    check_fits(design, piece)
    shift = sheet.anchor_shift(*sheet.align_block(top, left))

    def landed(numbers: frozenset[int]) -> frozenset[int]:
        return _landed_tiles(numbers, source, sheet, lambda anchors: anchors + shift)

    if design.uncut or piece.uncut:
        design = design.with_uncut(landed(frozenset(source.tile_numbers.tolist())), is_uncut=False)
        design = design.with_uncut(landed(frozenset[int]().union(*piece.uncut)))
    moves = design.definition.moves
    laid = moves.anchors(source) + shift
    targets = moves.anchors(sheet)
    emptied = design.removing(find_anchors(targets, laid))
    return emptied.adding(find_anchors(targets, laid[piece.moves]))


def apply_to_block(design: Design, block: Block | None, edit: Callable[[Design], Design]) -> Design:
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


def _landed_tiles(
    numbers: frozenset[int], old: Lattice, sheet: Lattice, mapping: AnchorMap
) -> frozenset[int]:
    anchors = old.full_sheet.tile_anchors[list(numbers)]
    tiles = find_anchors(sheet.tile_anchors, mapping(anchors))
    return frozenset(sheet.tile_numbers[tiles].tolist())


def find_anchors(targets: Ints, anchors: Ints) -> Ints:
    """The places among the targets of those anchors that hit one."""
    found = positions_in(point_keys(targets), point_keys(anchors))
    return np.asarray(found[found != ABSENT].astype(np.int32))


def _mapped(design: Design, sheet: Lattice, mapping: AnchorMap) -> Design:
    """On a whole sheet, to which the omitted tiles are mapped too."""
    old = Lattice.of(design.sheet)
    if old.omit:
        sheet = replace(sheet, omit=_landed_tiles(old.omit, old, sheet, mapping))
    return on_sheet(design, sheet, mapping)
