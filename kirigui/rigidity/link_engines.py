"""Builds the link engine for a sheet."""

from functools import lru_cache

import numpy as np

from kirigui.model.arrays import Flags, Ints
from kirigui.model.design import Design
from kirigui.model.progress import Report, unwatched
from kirigui.model.sheet import Sheet
from kirigui.rigidity.engines import play
from kirigui.rigidity.kernels import links
from kirigui.rigidity.kernels.engine import restart
from kirigui.rigidity.kernels.field import PRIME
from kirigui.rigidity.kernels.links import LinkEngine

RIGID_DOF = 3  # a rigid sheet can still slide and turn
TERMS_PER_TILE = 96  # room that a sweep rarely outgrows; untouched memory costs nothing
MOTION_SEED = 2023  # fixed, so that an analysis can be repeated exactly


def full_rank(sheet: Sheet) -> int:
    return 3 * sheet.tile_count - RIGID_DOF


@lru_cache(maxsize=8)
def _wrenches(sheet: Sheet) -> Ints:
    """A pin at (x, y) equates u − ωy and v + ωx; a bar equates the velocity along itself."""
    ends = sheet.site_ends(sheet.whole_corners).astype(np.int64)
    wrenches = np.zeros((len(ends), 2, 3), np.int64)
    wrenches[:, 0, 0] = 1
    wrenches[:, 0, 2] = -ends[:, 0, 1] % PRIME
    wrenches[:, 1, 1] = 1
    wrenches[:, 1, 2] = ends[:, 0, 0]
    for site in np.flatnonzero(sheet.is_bar):
        (x, y), (far_x, far_y) = ends[site].tolist()  # Python's integers, as the moment can overflow
        along_bar = (far_x - x, far_y - y, x * far_y - y * far_x)
        wrenches[site, 0] = [value % PRIME for value in along_bar]
        wrenches[site, 1] = 0
    return wrenches


def link_engine(sheet: Sheet, roominess: int, taped: bool = False) -> LinkEngine:
    room = roominess * TERMS_PER_TILE * sheet.tile_count
    return links.new_engine(sheet.tile_count, sheet.site_tiles, _wrenches(sheet), room, taped)


def linked_engine(
    design: Design, roominess: int, taped: bool = False, report: Report = unwatched
) -> LinkEngine:
    """An engine with the design's links made, in reading order: then few rows change with each."""
    engine = link_engine(design.sheet, roominess, taped)
    restart(engine, MOTION_SEED)
    play(engine, np.flatnonzero(design.is_made), report)
    return engine


def link_in_turn(engine: LinkEngine, sites: Ints) -> Flags:
    """Make the links, and tell which of them raised the rank."""
    rank = engine.count.rank
    return np.diff(play(engine, sites), prepend=rank) > 0
