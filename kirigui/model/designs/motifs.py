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
    """A copied block as a design of its own, and its seams: the anchors of the moves on its boundary."""

    piece: Design
    seams: Ints

    @classmethod
    def of(cls, design: Design, block: Block) -> "Motif":
        """Return the motif that a block of the design holds."""
        sheet = design.lattice
        is_seam = design.is_user_move & block.touches_moves(design) & ~block.contains_moves(design)
        anchors = design.definition.moves.anchors(sheet)[is_seam]
        return cls(edits.cropped(design, block), anchors - sheet.anchor_shift(block.top, block.left))

    def block_at(self, sheet: Lattice, top: int, left: int) -> Block:
        """Return the block of the sheet that the motif covers when it is pasted at (top, left)."""
        return Block(*sheet.align_block(top, left), *self.piece.sheet.size).clipped_to(sheet)


def cut_out(design: Design, block: Block) -> Design:
    """Return the design without the moves inside the block or on its boundary."""
    return design.removing(np.flatnonzero(block.touches_moves(design)))


def pasted(design: Design, motif: Motif, top: int, left: int) -> Design:
    """Return the design with a motif pasted at (top, left).

    The motif's seams are added to those that are there, so that a neighbour stays attached.
    """
    sheet = design.lattice
    laid = edits.pasted(design, motif.piece, top, left)
    seams = motif.seams + sheet.anchor_shift(*sheet.align_block(top, left))
    return laid.adding(edits.find_anchors(design.definition.moves.anchors(sheet), seams))


def repeated(design: Design, motif: Motif, top: int, left: int, target: Block) -> Design:
    """Return the design with the target filled by copies of a motif, one of which lies at (top, left).

    Opposite sides of the motif meet in one seam, which gets the moves of both.
    """
    piece = motif.piece
    edits.check_fits(design, piece)
    sheet = design.lattice
    source = piece.lattice
    _check_period(source)
    period = sheet.anchor_shift(source.rows, source.cols)
    origin = sheet.anchor_shift(*sheet.align_block(top, left))

    def matching(anchors: Ints, pattern: Ints) -> Bools:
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
    """Raise InputError unless copies of the motif, side by side, continue the grid's pattern."""
    for noun, step in (("rows", (motif.rows, 0)), ("columns", (0, motif.cols))):
        if motif.align_block(*step) != step:
            raise InputError(
                f"a motif of {motif.grid}s repeats only with an even number of {noun}, "
                f"and this one is {motif.rows}×{motif.cols}"
            )
