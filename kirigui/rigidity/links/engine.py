"""Builds link engines for a sheet or a design, with the sheet's integer coordinates as residues."""

import numpy as np

from kirigui.model.arrays import Bools, Ints
from kirigui.model.caching import cached_on_instance
from kirigui.model.designs.design import Design
from kirigui.model.graphs import label_count
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.core.driver import FLEX_SEED, make_moves
from kirigui.rigidity.core.kernels.engine import reset_engine
from kirigui.rigidity.core.kernels.finite_field import PRIME
from kirigui.rigidity.links.kernels import elimination
from kirigui.rigidity.links.kernels.elimination import LinkEngine
from kirigui.rigidity.links.kernels.sites import Sites, new_sites, with_bars

RIGID_DOF = 3  # a rigid sheet can still slide and turn
TERMS_PER_TILE = 96  # a capacity that a sweep rarely outgrows; untouched memory costs nothing


def full_rank(sheet: Sheet) -> int:
    """Return the rank of the link equations of a rigid design on this sheet."""
    return 3 * sheet.tile_count - RIGID_DOF


@cached_on_instance
def sites_of(sheet: Sheet) -> Sites:
    """Return the linear equations, modulo a prime, of a link at each of the sheet's sites (possible links).

    A pin equates the velocities of two corners, and a bar equates only their components along itself.
    """
    corners = sheet.integer_corners
    near = corners[sheet.sites[:, 0], sheet.sites[:, 1]]
    bars = np.flatnonzero(sheet.is_bar)
    far = corners[sheet.sites[bars, 2], sheet.sites[bars, 3]]
    return new_sites(sheet.sites[:, ::2], near, bars, _wrenches_along(near[bars], far - near[bars]))


def _wrenches_along(points: Ints, directions: Ints) -> Ints:
    """Return, modulo the prime, the wrench that measures the velocity of each point along its direction.

    Points and directions are integer [n, 2], and the result is [n, (fx, fy, moment)].
    """
    x, y = points.astype(object).T  # Python's integers, as the moment can overflow
    along_x, along_y = directions.astype(object).T
    wrenches: Ints = np.column_stack([along_x, along_y, x * along_y - y * along_x]) % PRIME
    return wrenches.astype(np.int64)


def link_engine(sheet: Sheet, capacity_factor: int, keeps_log: bool = False) -> LinkEngine:
    """Return an engine that updates the rank as links are added to the sheet. It must be reset before use.

    `capacity_factor` scales its storage. With `keeps_log` it logs its pivots and cluster merges, which a
    basis and a cluster tracker need.
    """
    return _allocate_engine(sheet.tile_count, sites_of(sheet), capacity_factor, keeps_log)


def _allocate_engine(body_count: int, sites: Sites, capacity_factor: int, keeps_log: bool) -> LinkEngine:
    """Return an engine for the rank of links at `sites` among `body_count` rigid bodies, not yet reset.

    `capacity_factor` scales its storage. With `keeps_log` it logs its pivots and cluster merges.
    """
    return elimination.new_engine(body_count, sites, capacity_factor * TERMS_PER_TILE * body_count, keeps_log)


def engine_with_links(
    design: Design, capacity_factor: int, keeps_log: bool = False, report: ProgressCallback = ignore_progress
) -> LinkEngine:
    """Return an engine that has eliminated the equations of all the design's links.

    They go in reading order, so each changes few rows. `capacity_factor` scales the storage, and
    `CapacityError` is raised if that is too small. With `keeps_log` the pivots and cluster merges are logged.
    """
    engine = link_engine(design.sheet, capacity_factor, keeps_log)
    reset_engine(engine, FLEX_SEED)
    make_moves(engine, np.flatnonzero(design.is_made), report)
    return engine


def dof_with_contacts(
    design: Design, bodies: Ints, tiles: Ints, points: Ints, edges: Ints, capacity_factor: int
) -> int:
    """Return the exact DOF of the design if some pairs of tiles may also only slide along each other.

    Contact i lets the two tiles `tiles[i]` move at `points[i]` only along the direction `edges[i]`, all in
    the sheet's integer coordinates. `bodies` gives each tile's rigid cluster, numbered from 0.
    `capacity_factor` scales the storage, and `CapacityError` is raised if that is too small.
    """
    sheet = design.sheet
    xx, xy, yy = sheet.metric
    normals = edges.astype(object) @ np.array([[-xy, xx], [-yy, xy]], object)
    one, other = bodies[sheet.site_tiles[design.moves]].T
    between = design.moves[one != other]
    pairs = bodies[np.vstack([sheet.site_tiles[between], tiles])]
    sites = with_bars(sites_of(sheet), between, pairs, _wrenches_along(points, normals))
    engine = _allocate_engine(label_count(bodies), sites, capacity_factor, keeps_log=False)
    reset_engine(engine, FLEX_SEED)
    make_moves(engine, np.argsort(pairs.max(axis=1), kind="stable"))
    return 3 * label_count(bodies) - int(engine.count.rank)


def link_in_turn(engine: LinkEngine, sites: Ints) -> Bools:
    """Make links at the sites in order, and return a mask of those that raised the rank."""
    rank = engine.count.rank
    return np.diff(make_moves(engine, sites), prepend=rank) > 0
