"""The origami method, in which a move keeps one quad of a Miura-ori flat.

The tiles of a sheet of squares stand for the quads. `miura.py` has their shape in space.
"""

import numpy as np

from kirigui.model.arrays import ABSENT, Floats, Ints
from kirigui.model.caching import cached_on_instance
from kirigui.model.methods.cells import TileMoves
from kirigui.model.methods.definition import Export, MethodDefinition, Study
from kirigui.model.options.choices import Preset
from kirigui.model.sheets.lattice import Lattice
from kirigui.model.sheets.sheet import Sheet


class QuadMoves(TileMoves):
    """The possible moves of the origami method: move i keeps quad (face) i of a Miura-ori from bending."""

    empty_keys = ()
    allow_outlines = False

    def unmet_requirement(self, sheet: Sheet) -> str | None:
        """Return None for a whole, flat rectangle of squares, or else words that say what origami needs."""
        if not sheet.has_cells:
            return "a sheet of squares, which stand for the quads of a Miura-ori"
        if sheet.is_tube or len(sheet.omitted):
            return "a whole rectangle, since its equations hold for no other outline"
        return None

    def places(self, sheet: Sheet) -> Floats:
        """Return the centre of the unit square that stands for each Miura-ori quad, as [quad, xy]."""
        return sheet.centres

    def tile_places(self, sheet: Lattice) -> Ints:
        """Return the row and column of each Miura-ori quad, as [quad, 1, (row, column)]."""
        return sheet.places[:, None]

    def touched(self, sheet: Sheet) -> Ints:
        """Return the quads above, below, left and right of each quad, as [quad, 4]; ABSENT (−1) for none."""
        return quad_neighbours(sheet)


@cached_on_instance
def quad_neighbours(sheet: Sheet) -> Ints:
    """Return the quads above, below, left and right of each Miura-ori quad: [quad, 4], −1 for none."""
    numbers = np.arange(sheet.tile_count, dtype=np.int32).reshape(sheet.size)
    padded = np.pad(numbers, 1, constant_values=ABSENT)
    sides = [padded[:-2, 1:-1], padded[2:, 1:-1], padded[1:-1, :-2], padded[1:-1, 2:]]
    return np.stack(sides, axis=-1).reshape(-1, 4)


def inner_quads(sheet: Sheet) -> Ints:
    """Return the indices of the Miura-ori quads that have four neighbours.

    Each gives one linear equation on its neighbours' bending.
    """
    return np.flatnonzero((quad_neighbours(sheet) != ABSENT).all(axis=1))


# Li and Choi, Proc. R. Soc. A 481, 20240826 (2025).
LI_AND_CHOI_STUDY = Study(
    preset=Preset.ORIGAMI, sizes=(5, 10, 15, 20, 25, 30), ks=(1, 2, 4, 8, 16, 32), runs=500
)

ORIGAMI = MethodDefinition(
    moves=QuadMoves(),
    counts_cells=False,
    has_p_prime=True,
    exports=(Export.CREASES,),
    studies=(LI_AND_CHOI_STUDY,),
    format_version=3,
    move_noun="fixed quad",
    mode="Origami",
    tip="Keep the quads of a folded Miura-ori flat (after Li and Choi)",
    prompt="Click a quad to keep it flat.",
    cell_noun="quad",
    rigid_word="flat",
    no_cut_reason="origami is folded and not cut, so it has a crease pattern instead",
)
