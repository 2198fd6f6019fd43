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
        """Return the smallest rectangle of rows and columns around the tiles of these indices.

        It is extended up or left if need be, to start where the grid's pattern of tiles starts.
        """
        places = sheet.places[tiles]
        top, left = sheet.align_block(*places.min(axis=0).tolist())
        bottom, right = places.max(axis=0).tolist()
        return cls(top, left, bottom - top + 1, right - left + 1)

    @classmethod
    def all_of(cls, sheet: Lattice) -> "Block":
        """Return the rectangle of all the sheet's rows and columns."""
        return cls(0, 0, sheet.rows, sheet.cols)

    def turned(self, sheet: Lattice) -> "Block":
        """Return the rows and columns that this rectangle's tiles cover after a rotation.

        Its top left stays put, and it is clipped to the sheet. The turn is a quarter for squares, and
        otherwise a half.
        """
        rows, cols, _ = sheet.flat.with_size(self.rows, self.cols).turn()
        return replace(self, rows=rows, cols=cols).clipped_to(sheet)

    def clipped_to(self, sheet: Lattice) -> "Block":
        """Return this rectangle of tiles without the rows and columns past the sheet's bottom and right."""
        rows = min(self.rows, sheet.rows - self.top)
        cols = min(self.cols, sheet.cols - self.left)
        return replace(self, rows=rows, cols=cols)

    def contains_tiles(self, sheet: Lattice) -> Bools:
        """Return a mask over the sheet's tiles of those in this rectangle of rows and columns."""
        return self._contains_places(sheet.places)

    def contains_moves(self, design: Design) -> Bools:
        """Return a mask over all possible moves of those whose tiles all lie in this rectangle.

        A move's tiles are the two that it links, the one that it fixes, or the four around the hole it fixes.
        """
        return np.asarray(self._contains_tiles_of_moves(design).all(axis=1))

    def touches_moves(self, design: Design) -> Bools:
        """Return a mask over all possible moves of those with at least one tile in this rectangle.

        A move's tiles are the two that it links, the one that it fixes, or the four around the hole it fixes.
        """
        return np.asarray(self._contains_tiles_of_moves(design).any(axis=1))

    def _contains_tiles_of_moves(self, design: Design) -> Bools:
        """Return whether this rectangle contains each tile that each possible move lies on or between.

        The shape is [move, tile of that move]. A move adds a link, or fixes a tile or a hole.
        """
        return self._contains_places(design.definition.moves.tile_places(design.lattice))

    def _contains_places(self, places: Ints) -> Bools:
        """Return whether this rectangle of tiles contains each entry of a [..., (row, column)] array."""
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
    """Return the points unchanged. This is the mapping for an edit that leaves every tile in its place."""
    return anchors


def on_sheet(design: Design, sheet: Lattice, mapping: AnchorMap = _identity_map) -> Design:
    """Return the design carried over to another sheet, with its moves and uncut regions.

    Each tile and each move (a link, or a fixed tile or hole) is identified by an integer point, and `mapping`
    takes the old points to the new ones. Whatever has no counterpart on `sheet` is dropped. The method
    changes if the new sheet does not allow it.
    """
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
    """Return the design with this many rows and columns, keeping what still fits from the top left.

    The outline `shape`, or else the design's own disk or annulus, is fitted to the new size. Tiles that were
    removed by hand stay removed, unless `shape` is given.
    """
    old = design.lattice
    if shape is None and old.shape is not Shape.RECTANGLE:
        shape = old.shape
    if shape is None:
        return _on_full_sheet(design, old.with_size(rows, cols), _identity_map)
    return on_sheet(design, old.flat.with_size(rows, cols).with_outline(shape))


def outlined(design: Design, outline: Outline) -> Design:
    """Return the design with just the tiles whose centres lie inside an outline.

    The outline replaces any earlier one. It raises InputError if no tile is left.
    """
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
    """Return the part of the design in a rectangle of its rows and columns, as a design of its own."""
    sheet = design.lattice
    corner = sheet.anchor_shift(block.top, block.left)
    return _on_full_sheet(
        design, sheet.flat.with_size(block.rows, block.cols), lambda anchors: anchors - corner
    )


def check_fits(design: Design, piece: Design) -> None:
    """Raise InputError unless `piece`, a design to be pasted, has the tile shape and method of `design`."""
    grid = piece.lattice.grid
    if grid is not design.lattice.grid or piece.method is not design.method:
        raise InputError(f"the copied block is for the {piece.definition.mode} mode, on {grid}s")


def pasted(design: Design, piece: Design, top: int, left: int) -> Design:
    """Return the design with another design, `piece`, laid on it from row `top` and column `left`.

    The piece's moves (links, or fixed tiles and holes) and uncut regions replace those under it. The position
    steps back if need be to fit the grid's pattern, and whatever overhangs is dropped.
    """
    sheet = design.lattice
    source = piece.lattice
    check_fits(design, piece)
    shift = sheet.anchor_shift(*sheet.align_block(top, left))

    def pasted_tiles(numbers: frozenset[int]) -> frozenset[int]:
        """Return the numbers of the sheet's tiles on which these tiles of the pasted piece land."""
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
    """Return the design with `edit` applied to the rectangle of tiles `block`, or to all if that is None.

    The rectangle is cropped out as a design of its own, edited, and pasted back.
    """
    if block is None:
        return edit(design)
    piece = cropped(design, block)
    emptied = pasted(design, cleared(piece), block.top, block.left)
    return pasted(emptied, edit(piece), block.top, block.left)


def cleared(design: Design) -> Design:
    """Return the design without the links, or fixed tiles and holes, of its current method.

    Uncut regions stay.
    """
    return design.with_moves(design.moves[:0])


def inverted(design: Design) -> Design:
    """Return the design with each made move (link, or fixed tile or hole) undone, and all others made."""
    return design.with_moves(np.flatnonzero(~design.is_made))


def _map_tiles(numbers: frozenset[int], old: Lattice, sheet: Lattice, mapping: AnchorMap) -> frozenset[int]:
    """Return the numbers on `sheet` of the tiles that `mapping` takes these tile `numbers` of `old` to.

    `mapping` acts on the tiles' integer centroids. Tiles that land on no tile are dropped.
    """
    anchors = old.full_sheet.tile_anchors[list(numbers)]
    tiles = find_anchors(sheet.tile_anchors, mapping(anchors))
    return frozenset(sheet.tile_numbers[tiles].tolist())


def find_anchors(targets: Ints, anchors: Ints) -> Ints:
    """Return the index in `targets` of each point of `anchors`, dropping those that are not there.

    Both are integer points as [point, xy].
    """
    found = positions_in(point_keys(targets), point_keys(anchors))
    return np.asarray(found[found != ABSENT].astype(np.int32))


def _on_full_sheet(design: Design, sheet: Lattice, mapping: AnchorMap) -> Design:
    """Return the design carried over to a complete `sheet`, with its left-out tiles left out there too.

    `mapping` takes the integer points that identify the old tiles and moves to the new ones.
    """
    old = design.lattice
    if old.omit:
        sheet = replace(sheet, omit=_map_tiles(old.omit, old, sheet, mapping))
    return on_sheet(design, sheet, mapping)
