"""The quads of a Miura-ori as moves, and which lie beside which. They are a square sheet's tiles."""

from functools import lru_cache

import numpy as np

from kirigui.model.arrays import ABSENT, Floats, Ints
from kirigui.model.methods.moves import TileMoves
from kirigui.model.sheets.lattice import Lattice
from kirigui.model.sheets.sheet import Sheet


class QuadMoves(TileMoves):
    """Each keeps one quad flat."""

    allow_outlines = False
    file_keys = ("fixed_tiles",)

    def unmet_requirement(self, sheet: Sheet) -> str | None:
        if not sheet.has_cells:
            return "a sheet of squares, which stand for the quads of a Miura-ori"
        if sheet.is_tube or Lattice.of(sheet).omit:
            return "a whole rectangle, since its equations hold for no other outline"
        return None

    def places(self, sheet: Sheet) -> Floats:
        return sheet.centres

    def tile_places(self, sheet: Lattice) -> Ints:
        return sheet.places[:, None]

    def touched(self, sheet: Sheet) -> Ints:
        return neighbours(*sheet.size)


@lru_cache(maxsize=8)
def neighbours(rows: int, cols: int) -> Ints:
    """[quad, 4]: those above, below, left and right of it, or ABSENT."""
    numbers = np.arange(rows * cols, dtype=np.int32).reshape(rows, cols)
    padded = np.pad(numbers, 1, constant_values=ABSENT)
    sides = [padded[:-2, 1:-1], padded[2:, 1:-1], padded[1:-1, :-2], padded[1:-1, 2:]]
    return np.stack(sides, axis=-1).reshape(-1, 4)


def inner_quads(rows: int, cols: int) -> Ints:
    """Those with four neighbours. Each gives one equation on them."""
    return np.flatnonzero((neighbours(rows, cols) != ABSENT).all(axis=1))
