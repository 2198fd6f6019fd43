"""What links allow on a sheet: whether it can be rigid at all, and with how few."""

import math
from functools import lru_cache

import numpy as np

from kirigui.model.designs.design import Design
from kirigui.model.designs.patterns import with_all_moves
from kirigui.model.graphs import label_count
from kirigui.model.options.choices import Method
from kirigui.model.progress import ignore_progress
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.core.analysis import Bound
from kirigui.rigidity.links.engine import RIGID_DOF
from kirigui.rigidity.links.facts import link_dof
from kirigui.rigidity.links.search import fewest_links

MOST_TILES_FOR_BLOCKS = 5000


@lru_cache(maxsize=32)
def why_links_never_rigid(sheet: Sheet) -> str | None:
    if sheet.piece_count > 1:
        return f"its tiles form {sheet.piece_count} pieces that no link can join"
    if sheet.is_edge_to_edge:
        return None
    dof = link_dof(with_all_moves(Design(sheet, Method.CONNECTION)))
    return f"it has {dof} DOF even with every link" if dof > RIGID_DOF else None


@lru_cache(maxsize=128)
def counted_bound(sheet: Sheet) -> Bound:
    if sheet.square_side:
        return Bound(_links_for(sheet.tile_count), is_reached=True)
    return Bound(_links_by_block(sheet), is_reached=False)


def welded_bound(design: Design) -> Bound:
    """Each uncut region counts as one tile."""
    return Bound(_links_for(label_count(design.bodies)), is_reached=False)


@lru_cache(maxsize=32)
def proved_bound(sheet: Sheet) -> Bound:
    """By finding such a design, which can take seconds."""
    empty = Design(sheet, Method.CONNECTION)
    links, lower_bound = fewest_links(empty, ~empty.is_made, np.random.default_rng(0), ignore_progress)
    return Bound(lower_bound, len(links) == lower_bound)


def _links_for(tile_count: int) -> int:
    return math.ceil((3 * tile_count - RIGID_DOF) / 2)


def _links_by_block(sheet: Sheet) -> int:
    """Parts that meet in a single tile must each be rigid alone, so each rounds up alone."""
    if sheet.tile_count > MOST_TILES_FOR_BLOCKS:
        return _links_for(sheet.tile_count)
    import networkx

    blocks = networkx.biconnected_components(networkx.Graph(sheet.site_tiles.tolist()))
    return sum(_links_for(len(block)) for block in blocks)
