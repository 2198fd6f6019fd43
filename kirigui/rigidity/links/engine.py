"""Builds the link engine for a sheet."""

from functools import lru_cache

import numpy as np

from kirigui.model.arrays import Bools, Ints
from kirigui.model.designs.design import Design
from kirigui.model.graphs import label_count
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.core.driver import FLEX_SEED, play
from kirigui.rigidity.core.kernels.engine import restart
from kirigui.rigidity.core.kernels.finite_field import PRIME
from kirigui.rigidity.links.kernels import elimination
from kirigui.rigidity.links.kernels.elimination import LinkEngine
from kirigui.rigidity.links.kernels.sites import Sites, new_sites, with_bars

RIGID_DOF = 3  # a rigid sheet can still slide and turn
TERMS_PER_TILE = 96  # room that a sweep rarely outgrows; untouched memory costs nothing


def full_rank(sheet: Sheet) -> int:
    return 3 * sheet.tile_count - RIGID_DOF


@lru_cache(maxsize=8)
def sites_of(sheet: Sheet) -> Sites:
    """A bar equates the velocity along itself."""
    corners = sheet.integer_corners
    near = corners[sheet.sites[:, 0], sheet.sites[:, 1]]
    bars = np.flatnonzero(sheet.is_bar)
    far = corners[sheet.sites[bars, 2], sheet.sites[bars, 3]]
    return new_sites(sheet.sites[:, ::2], near, bars, _wrenches_along(near[bars], far - near[bars]))


def _wrenches_along(points: Ints, directions: Ints) -> Ints:
    """One equation each, on the velocity of a point in a direction."""
    x, y = points.astype(object).T  # Python's integers, as the moment can overflow
    along_x, along_y = directions.astype(object).T
    wrenches: Ints = np.column_stack([along_x, along_y, x * along_y - y * along_x]) % PRIME
    return wrenches.astype(np.int64)


def link_engine(sheet: Sheet, capacity_factor: int, taped: bool = False) -> LinkEngine:
    return _engine(sheet.tile_count, sites_of(sheet), capacity_factor, taped)


def _engine(body_count: int, sites: Sites, capacity_factor: int, taped: bool) -> LinkEngine:
    return elimination.new_engine(body_count, sites, capacity_factor * TERMS_PER_TILE * body_count, taped)


def linked_engine(
    design: Design, capacity_factor: int, taped: bool = False, report: ProgressCallback = ignore_progress
) -> LinkEngine:
    """An engine with the design's links made, in reading order: then few rows change with each."""
    engine = link_engine(design.sheet, capacity_factor, taped)
    restart(engine, FLEX_SEED)
    play(engine, np.flatnonzero(design.is_made), report)
    return engine


def dof_with_contacts(
    design: Design, bodies: Ints, tiles: Ints, points: Ints, edges: Ints, capacity_factor: int
) -> int:
    """The DOF if pairs of tiles may also only slide along edges, at points. All in whole numbers.

    `bodies` numbers the design's clusters from 0, by tile.
    """
    sheet = design.sheet
    xx, xy, yy = sheet.metric
    normals = edges.astype(object) @ np.array([[-xy, xx], [-yy, xy]], object)
    one, other = bodies[sheet.site_tiles[design.moves]].T
    between = design.moves[one != other]
    pairs = bodies[np.vstack([sheet.site_tiles[between], tiles])]
    sites = with_bars(sites_of(sheet), between, pairs, _wrenches_along(points, normals))
    engine = _engine(label_count(bodies), sites, capacity_factor, taped=False)
    restart(engine, FLEX_SEED)
    play(engine, np.argsort(pairs.max(axis=1), kind="stable"))
    return 3 * label_count(bodies) - int(engine.count.rank)


def link_in_turn(engine: LinkEngine, sites: Ints) -> Bools:
    """Make the links, and tell which of them raised the rank."""
    rank = engine.count.rank
    return np.diff(play(engine, sites), prepend=rank) > 0
