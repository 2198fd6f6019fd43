"""Edits that move things about on a lattice: resize, outline, mirror, rotate, copy and paste.

Each move has an anchor, an integer point that no other move of its method shares. An edit maps the anchors,
and keeps the moves that land on an anchor of the new sheet.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from kirigui.model.arrays import ABSENT, Bools, Ints, point_keys, positions_in
from kirigui.model.designs.design import Design, usable_propagation
from kirigui.model.designs.uncut import sorted_regions
from kirigui.model.errors import InputError
from kirigui.model.methods.registry import DEFINITIONS, usable_method, why_method_unavailable
from kirigui.model.options.choices import Shape
from kirigui.model.sheets.lattice import AnchorMap, Lattice
from kirigui.model.sheets.outlines import Outline
from kirigui.model.sheets.sheet import NO_ROWS_REASON


@dataclass(frozen=True)
class Block:
    """A block is a rectangle of a lattice's rows and columns, such as the selection."""

    top: int
    left: int
    rows: int
    cols: int

    @classmethod
    def around(cls, sheet: Lattice, tiles: Ints) -> "Block":
        """Return the smallest block that contains these tiles and can stand as a sheet of its own."""
        places = sheet.places[tiles]
        top, left = sheet.align_block(*places.min(axis=0).tolist())
        bottom, right = places.max(axis=0).tolist()
        return cls(top, left, bottom - top + 1, right - left + 1)

    @classmethod
    def all_of(cls, sheet: Lattice) -> "Block":
        """Return the block that covers the whole sheet."""
        return cls(0, 0, sheet.rows, sheet.cols)

    def turned(self, sheet: Lattice) -> "Block":
        """Return the block that this one covers once it is rotated about its top left tile."""
        rows, cols, _ = sheet.flat.with_size(self.rows, self.cols).turn()
        return replace(self, rows=rows, cols=cols).clipped_to(sheet)

    def clipped_to(self, sheet: Lattice) -> "Block":
        """Return this block without what sticks out of the sheet at the right and the bottom."""
        rows = min(self.rows, sheet.rows - self.top)
        cols = min(self.cols, sheet.cols - self.left)
        return replace(self, rows=rows, cols=cols)

    def contains_tiles(self, sheet: Lattice) -> Bools:
        """Return which of the sheet's tiles lie in the block."""
        return self._contains_places(sheet.places)

    def contains_moves(self, design: Design) -> Bools:
        """Return which moves, made or not, lie wholly inside the block."""
        return np.asarray(self._contains_tiles_of_moves(design).all(axis=1))

    def touches_moves(self, design: Design) -> Bools:
        """Return which moves, made or not, lie inside the block or on its boundary."""
        return np.asarray(self._contains_tiles_of_moves(design).any(axis=1))

    def _contains_tiles_of_moves(self, design: Design) -> Bools:
        """Return, as [move, tile], whether the block contains each tile of each move."""
        return self._contains_places(design.definition.moves.tile_places(design.lattice))

    def _contains_places(self, places: Ints) -> Bools:
        """Return whether the block contains each (row, column)."""
        offsets = places - (self.top, self.left)
        is_within = (offsets >= 0) & (offsets < (self.rows, self.cols))
        return np.asarray(is_within.all(axis=-1))


def why_no_rows(design: Design) -> str | None:
    """Return why the design cannot be edited by rows and columns, or None if it can."""
    return None if design.sheet.has_rows else NO_ROWS_REASON


def why_no_outline(design: Design) -> str | None:
    """Return why no tiles can be left out of the design, or None if they can."""
    if design.definition.moves.allow_outlines:
        return why_no_rows(design)
    return f"the {design.definition.mode} mode needs the whole rectangle, so it takes no other outline"


def _identity_map(anchors: Ints) -> Ints:
    return anchors


def on_sheet(design: Design, sheet: Lattice, mapping: AnchorMap = _identity_map) -> Design:
    """Return the design on another sheet, with each method's moves that `mapping` takes to a move there."""
    old = design.lattice
    kept = {}
    for method, made in design.moves_by_method.items():
        if len(made) and sheet.grid is old.grid and not why_method_unavailable(sheet, method):
            moves = DEFINITIONS[method].moves
            kept[method] = find_anchors(moves.anchors(sheet), mapping(moves.anchors(old)[made]))
    method = usable_method(sheet, design.method)
    propagation = usable_propagation(sheet, design.propagation)
    regions = () if sheet.is_tube else design.uncut
    uncut = sorted_regions(_map_tiles(region, old, sheet, mapping) for region in regions)
    return Design(sheet, method, propagation, kept, design.title, uncut, design.cut)


def resized(design: Design, rows: int, cols: int, shape: Shape | None = None) -> Design:
    """Return the design at another size, and with another named outline if `shape` is given.

    A named outline is drawn afresh. Tiles that were removed by hand stay removed, unless `shape` is given.
    """
    old = design.lattice
    if shape is None and old.shape is not Shape.RECTANGLE:
        shape = old.shape
    if shape is None:
        return _on_full_sheet(design, old.with_size(rows, cols), _identity_map)
    return on_sheet(design, old.flat.with_size(rows, cols).with_outline(shape))


def outlined(design: Design, outline: Outline) -> Design:
    """Return the design with just the tiles that lie inside an outline."""
    sheet = design.lattice
    omit = sheet.outside(outline)
    if len(omit) == sheet.rows * sheet.cols:
        raise InputError(
            f"no tile of {sheet.full_sheet.label} lies inside that outline; use more rows and columns"
        )
    return on_sheet(design, replace(sheet, omit=omit))


def with_tiles(design: Design, numbers: Ints, present: bool) -> Design:
    """Return the design with the tiles of these numbers restored, if `present`, or else left out."""
    sheet = design.lattice
    tiles = frozenset(numbers.tolist())
    omit = sheet.omit - tiles if present else sheet.omit | tiles
    return on_sheet(design, replace(sheet, omit=omit))


def mirrored(design: Design, axis: int) -> Design:
    """Return the design flipped left to right (axis 0) or top to bottom (axis 1)."""
    sheet = design.lattice
    return _on_full_sheet(design, sheet.full_sheet, sheet.mirror(axis))


def rotated(design: Design) -> Design:
    """Return the design after the grid's smallest turn: a quarter for flat squares, and otherwise a half."""
    sheet = design.lattice
    rows, cols, mapping = sheet.turn()
    return _on_full_sheet(design, sheet.with_size(rows, cols), mapping)


def cropped(design: Design, block: Block) -> Design:
    """Return one block of the design as a design of its own."""
    sheet = design.lattice
    corner = sheet.anchor_shift(block.top, block.left)
    return _on_full_sheet(
        design, sheet.flat.with_size(block.rows, block.cols), lambda anchors: anchors - corner
    )


def check_fits(design: Design, piece: Design) -> None:
    """Raise InputError unless a copied piece has the grid and the method of the design."""
    grid = piece.lattice.grid
    if grid is not design.lattice.grid or piece.method is not design.method:
        raise InputError(f"the copied block is for the {piece.definition.mode} mode, on {grid}s")


def pasted(design: Design, piece: Design, top: int, left: int) -> Design:
    """Return the design with `piece` laid at (top, left). The piece's moves replace those under it."""
    sheet = design.lattice
    source = piece.lattice
    check_fits(design, piece)
    shift = sheet.anchor_shift(*sheet.align_block(top, left))

    def pasted_tiles(numbers: frozenset[int]) -> frozenset[int]:
        return _map_tiles(numbers, source, sheet, lambda anchors: anchors + shift)

    if design.uncut or piece.uncut:
        design = design.with_uncut(pasted_tiles(frozenset(source.tile_numbers.tolist())), is_uncut=False)
        design = design.with_uncut(pasted_tiles(frozenset[int]().union(*piece.uncut)))
    moves = design.definition.moves
    laid = moves.anchors(source) + shift
    targets = moves.anchors(sheet)
    emptied = design.removing(find_anchors(targets, laid))
    return emptied.adding(find_anchors(targets, laid[piece.moves]))


def apply_to_block(design: Design, block: Block | None, edit: Callable[[Design], Design]) -> Design:
    """Apply an edit of whole designs to one block, or to the whole design if `block` is None."""
    if block is None:
        return edit(design)
    piece = cropped(design, block)
    emptied = pasted(design, cleared(piece), block.top, block.left)
    return pasted(emptied, edit(piece), block.top, block.left)


def cleared(design: Design) -> Design:
    """Return the design with none of the user's moves."""
    return design.with_moves(design.moves[:0])


def inverted(design: Design) -> Design:
    """Return the design with just the moves that it lacks."""
    return design.with_moves(np.flatnonzero(~design.is_made))


def _map_tiles(numbers: frozenset[int], old: Lattice, sheet: Lattice, mapping: AnchorMap) -> frozenset[int]:
    """Return the numbers on `sheet` of the tiles that `mapping` takes these tiles of `old` to."""
    anchors = old.full_sheet.tile_anchors[list(numbers)]
    tiles = find_anchors(sheet.tile_anchors, mapping(anchors))
    return frozenset(sheet.tile_numbers[tiles].tolist())


def find_anchors(targets: Ints, anchors: Ints) -> Ints:
    """Return the index among `targets` of each anchor that is there. The others are dropped."""
    found = positions_in(point_keys(targets), point_keys(anchors))
    return np.asarray(found[found != ABSENT].astype(np.int32))


def _on_full_sheet(design: Design, sheet: Lattice, mapping: AnchorMap) -> Design:
    """Return the design mapped onto a full sheet, less the tiles that its omitted ones map to."""
    old = design.lattice
    if old.omit:
        sheet = replace(sheet, omit=_map_tiles(old.omit, old, sheet, mapping))
    return on_sheet(design, sheet, mapping)
