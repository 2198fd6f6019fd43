"""Whether links can make a sheet rigid at all, and lower bounds on how many it takes."""

import math
from functools import lru_cache

import numpy as np

from kirigui.model.caching import cached_on_instance
from kirigui.model.designs.design import Design
from kirigui.model.designs.patterns import with_all_moves
from kirigui.model.graphs import label_count
from kirigui.model.options.choices import Method
from kirigui.model.progress import ignore_progress
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.core.analysis import LowerBound
from kirigui.rigidity.links.engine import RIGID_DOF
from kirigui.rigidity.links.rigidity import link_dof
from kirigui.rigidity.links.search import fewest_links

MOST_TILES_FOR_BLOCKS = 5000  # a larger sheet is not split into biconnected components


@cached_on_instance
def why_links_never_rigid(sheet: Sheet) -> str | None:
    """Return the reason why even every link would not make the sheet rigid, or None if it would."""
    if sheet.piece_count > 1:
        return f"its tiles form {sheet.piece_count} pieces that no link can join"
    if sheet.is_edge_to_edge:
        return None
    dof = link_dof(with_all_moves(Design(sheet, Method.CONNECTION)))
    return f"it has {dof} DOF even with every link" if dof > RIGID_DOF else None


@cached_on_instance
def counting_bound(sheet: Sheet) -> LowerBound:
    """Return the Maxwell counting bound on the links of a rigid design. Every L × L sheet reaches it."""
    if sheet.square_side:
        return LowerBound(_fewest_links_by_count(sheet.tile_count), is_reached=True)
    return LowerBound(_fewest_links_by_block(sheet), is_reached=False)


def welded_bound(design: Design) -> LowerBound:
    """Return the Maxwell bound on the links of a rigid design, counting tiles left in one piece as one."""
    return LowerBound(_fewest_links_by_count(label_count(design.bodies)), is_reached=False)


@lru_cache(maxsize=32)
def searched_bound(sheet: Sheet) -> LowerBound:
    """Return a lower bound on the links of a rigid design, by a search for the fewest.

    It can take seconds.
    """
    empty = Design(sheet, Method.CONNECTION)
    links, lower_bound = fewest_links(empty, ~empty.is_made, np.random.default_rng(0), ignore_progress)
    return LowerBound(lower_bound, len(links) == lower_bound)


def _fewest_links_by_count(tile_count: int) -> int:
    """Return ⌈(3·tiles − 3)/2⌉, since a link removes at most two DOF and a rigid sheet keeps three."""
    return math.ceil((3 * tile_count - RIGID_DOF) / 2)


def _fewest_links_by_block(sheet: Sheet) -> int:
    """Return a lower bound on a rigid sheet's links: the sum of the Maxwell bounds of its biconnected parts.

    Parts that meet in a single tile must each be rigid alone, so each rounds up alone. A very large sheet is
    counted as one part.
    """
    if sheet.tile_count > MOST_TILES_FOR_BLOCKS:
        return _fewest_links_by_count(sheet.tile_count)
    import networkx

    blocks = networkx.biconnected_components(networkx.Graph(sheet.site_tiles.tolist()))
    return sum(_fewest_links_by_count(len(block)) for block in blocks)
