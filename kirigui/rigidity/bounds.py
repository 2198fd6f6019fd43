"""What a sheet allows: whether it can be rigid at all, and with how few moves."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from kirigui.model.choices import Method, Propagation
from kirigui.model.design import Design
from kirigui.model.lattice import Lattice, square_side
from kirigui.model.patterns import filled
from kirigui.model.progress import unwatched
from kirigui.model.sheet import Sheet
from kirigui.rigidity.cell_search import exhaust
from kirigui.rigidity.link_facts import link_dof
from kirigui.rigidity.link_search import fewest_links

MOST_TILES_FOR_BLOCKS = 5000


@dataclass(frozen=True)
class Bound:
    """No rigid design has fewer moves than `value`."""

    value: int
    is_reached: bool  # whether some design is known to have just that many

    def __str__(self) -> str:
        return f"{'minimum' if self.is_reached else 'needs at least'} {self.value:,}"


@lru_cache(maxsize=32)
def obstacle(sheet: Sheet, method: Method) -> str | None:
    """Why no design on this sheet can be rigid, if none can."""
    if method is not Method.CONNECTION:
        return None
    if sheet.piece_count > 1:
        return f"its tiles form {sheet.piece_count} pieces that no link can join"
    if isinstance(sheet, Lattice):
        return None  # two links on a shared edge weld it
    dof = link_dof(filled(Design(sheet)))
    return f"it has {dof} DOF even with every link" if dof > 3 else None


@lru_cache(maxsize=128)
def fewest_moves(sheet: Sheet, method: Method, propagation: Propagation) -> Bound:
    side = square_side(sheet)
    if method is Method.CONNECTION:
        return Bound(_links_for(side**2), True) if side else Bound(_links_by_block(sheet), False)
    if method is Method.ANGLE and side:
        return Bound(4 * side - 3, True)
    proof = exhaust(Design(sheet, method, propagation), np.random.default_rng(0))
    is_spanning_tree = method is Method.ANGLE and propagation is Propagation.EXACT
    return Bound(proof.lower_bound, is_spanning_tree or proof.moves is not None)


@lru_cache(maxsize=32)
def fewest_links_proved(sheet: Sheet) -> Bound:
    """By finding such a design, which can take seconds."""
    links, lower_bound = fewest_links(Design(sheet), np.random.default_rng(0), unwatched)
    return Bound(lower_bound, len(links) == lower_bound)


def _links_for(tile_count: int) -> int:
    return math.ceil((3 * tile_count - 3) / 2)


def _links_by_block(sheet: Sheet) -> int:
    """Parts that meet in a single tile must each be rigid alone, so each rounds up alone."""
    if sheet.tile_count > MOST_TILES_FOR_BLOCKS:
        return _links_for(sheet.tile_count)
    import networkx

    blocks = networkx.biconnected_components(networkx.Graph(sheet.site_tiles.tolist()))
    return sum(_links_for(len(block)) for block in blocks)
