"""Motifs: blocks that are copied with the moves on their boundary, to be pasted or repeated."""

from dataclasses import dataclass

import numpy as np

from kirigui.model.arrays import Bools, Ints, point_keys
from kirigui.model.designs import edits
from kirigui.model.designs.design import Design
from kirigui.model.designs.edits import Block
from kirigui.model.errors import InputError
from kirigui.model.sheets.lattice import Lattice

NO_SEAMS: Ints = np.zeros((0, 2), int)


@dataclass(frozen=True, eq=False)
class Motif:
    """A rectangle of tiles copied from a design, to be pasted or repeated.

    `piece` is the rectangle as a design of its own. `seams` has the links or fixed holes that crossed its
    boundary, as integer points [move, xy] measured from its top left.
    """

    piece: Design
    seams: Ints

    @classmethod
    def of(cls, design: Design, block: Block) -> "Motif":
        """Copy the rectangle of tiles `block` from the design, with the links or fixed holes on its edge."""
        sheet = design.lattice
        is_seam = design.is_user_move & block.touches_moves(design) & ~block.contains_moves(design)
        anchors = design.definition.moves.anchors(sheet)[is_seam]
        return cls(edits.cropped(design, block), anchors - sheet.anchor_shift(block.top, block.left))

    def block_at(self, sheet: Lattice, top: int, left: int) -> Block:
        """Return the rectangle of tiles that this copy covers if pasted at row `top`, column `left`."""
        return Block(*sheet.align_block(top, left), *self.piece.sheet.size).clipped_to(sheet)


def cut_out(design: Design, block: Block) -> Design:
    """Return the design without the links or fixed tiles and holes in `block` or on its edge."""
    return design.removing(np.flatnonzero(block.touches_moves(design)))


def pasted(design: Design, motif: Motif, top: int, left: int) -> Design:
    """Return the design with a copied rectangle of tiles, `motif`, pasted at row `top` and column `left`.

    Links and fixed tiles and holes inside the rectangle are replaced. Those on its boundary are added to what
    is there, so that a neighbour stays attached.
    """
    sheet = design.lattice
    laid = edits.pasted(design, motif.piece, top, left)
    seams = motif.seams + sheet.anchor_shift(*sheet.align_block(top, left))
    return laid.adding(edits.find_anchors(design.definition.moves.anchors(sheet), seams))


def repeated(design: Design, motif: Motif, top: int, left: int, target: Block) -> Design:
    """Return the design with the rectangle `target` filled by repeating a copied rectangle of tiles, `motif`.

    One copy starts at row `top` and column `left`. Where two copies meet, the boundary gets the links or
    fixed holes of both. It raises InputError if the copy does not fit the design's grid or method.
    """
    piece = motif.piece
    edits.check_fits(design, piece)
    sheet = design.lattice
    source = piece.lattice
    _check_period(source)
    period = sheet.anchor_shift(source.rows, source.cols)
    origin = sheet.anchor_shift(*sheet.align_block(top, left))

    def matching(anchors: Ints, pattern: Ints) -> Bools:
        """Return which of the integer points `anchors` lie on a periodic copy of a `pattern` point."""
        return np.isin(point_keys((anchors - origin) % period), point_keys(pattern % period))

    if design.uncut or piece.uncut:
        solid = source.full_sheet.tile_anchors[sorted(frozenset[int]().union(*piece.uncut))]
        is_target = target.contains_tiles(sheet)
        design = design.with_uncut(sheet.tile_numbers[is_target].tolist(), is_uncut=False)
        design = design.with_uncut(
            sheet.tile_numbers[is_target & matching(sheet.tile_anchors, solid)].tolist()
        )
    moves = design.definition.moves
    pattern = np.vstack([moves.anchors(source)[piece.user_moves], motif.seams])
    is_wanted = target.touches_moves(design) & matching(moves.anchors(sheet), pattern)
    emptied = design.removing(np.flatnonzero(target.contains_moves(design)))
    return emptied.adding(np.flatnonzero(is_wanted))


def _check_period(motif: Lattice) -> None:
    """Raise InputError unless copies of this small sheet, side by side, continue its grid's pattern."""
    for noun, step in (("rows", (motif.rows, 0)), ("columns", (0, motif.cols))):
        if motif.align_block(*step) != step:
            raise InputError(
                f"a motif of {motif.grid}s repeats only with an even number of {noun}, "
                f"and this one is {motif.rows}×{motif.cols}"
            )
