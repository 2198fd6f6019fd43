"""Builds the engine for a sheet and a method, and drives it from Python."""

from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar

import numpy as np

from kirigui.model.arrays import ABSENT, Ints
from kirigui.model.choices import Method, Propagation
from kirigui.model.design import cells_of
from kirigui.model.sheet import Sheet
from kirigui.rigidity.kernels import cascade, engine, links, ribbons
from kirigui.rigidity.kernels.engine import CellEngine, Engine
from kirigui.rigidity.kernels.field import PRIME
from kirigui.rigidity.kernels.rows import OutOfRoomError

Result = TypeVar("Result")

TERMS_PER_TILE = 96  # room that a sweep rarely outgrows; untouched memory costs nothing
MOTION_SEED = 2023  # fixed, so that an analysis can be repeated exactly


@lru_cache(maxsize=8)
def _wrenches(sheet: Sheet) -> Ints:
    """A pin at (x, y) equates u − ωy and v + ωx; a bar equates the velocity along itself."""
    ends = sheet.site_ends(sheet.whole_corners).astype(np.int64)
    wrenches = np.zeros((len(ends), 2, 3), np.int64)
    wrenches[:, 0, 0] = wrenches[:, 1, 1] = 1
    wrenches[:, 0, 2], wrenches[:, 1, 2] = -ends[:, 0, 1] % PRIME, ends[:, 0, 0]
    for site in np.flatnonzero(sheet.is_bar):
        (x, y), (far_x, far_y) = ends[site].tolist()  # Python's integers, as the moment can overflow
        wrenches[site] = [[value % PRIME for value in (far_x - x, far_y - y, x * far_y - y * far_x)], [0] * 3]
    return wrenches


def link_engine(sheet: Sheet, roominess: int = 1, taped: bool = False) -> links.LinkEngine:
    room = roominess * TERMS_PER_TILE * sheet.tile_count
    fresh = links.new_engine(sheet.tile_count, sheet.site_tiles, _wrenches(sheet), room, taped)
    engine.restart(fresh, MOTION_SEED)
    return fresh


@lru_cache(maxsize=8)
def _angle_quartets(sheet: Sheet) -> tuple[Ints, Ints]:
    """Each cell's vertices, and each vertex's cells. Vertices on the rim give nothing."""
    cells = cells_of(sheet)
    is_inner = (cells.vertex_cells != ABSENT).all(axis=1)
    return np.where(is_inner[cells.vertices], cells.vertices, ABSENT).astype(np.int32), cells.vertex_cells


def cascade_engine(sheet: Sheet, method: Method, one_wave: bool = False) -> cascade.CascadeEngine:
    cells = cells_of(sheet)
    if method is Method.ANGLE:
        each_cell = np.arange(len(cells), dtype=np.int32).reshape(-1, 1)
        return cascade.new_engine(each_cell, *_angle_quartets(sheet), False, one_wave)
    return cascade.new_engine(cells.vertices[: cells.tile_count], cells.vertex_cells, cells.vertices, True, False)


def cell_nodes(sheet: Sheet, method: Method) -> Ints:
    """What fixing each cell joins: its two ribbons, or its four grid lines."""
    return cells_of(sheet).ribbons if method is Method.ANGLE else cells_of(sheet).lines


def ribbon_engine(sheet: Sheet, method: Method) -> ribbons.RibbonEngine:
    return ribbons.new_engine(np.ascontiguousarray(cell_nodes(sheet, method)))


def cell_engine(sheet: Sheet, method: Method, propagation: Propagation) -> CellEngine:
    if propagation is Propagation.EXACT:
        return ribbon_engine(sheet, method)
    return cascade_engine(sheet, method, propagation is Propagation.ONE_WAVE)


def new_engine(sheet: Sheet, method: Method, propagation: Propagation, roominess: int = 1) -> Engine:
    if method is Method.CONNECTION:
        return link_engine(sheet, roominess)
    return cell_engine(sheet, method, propagation)


def full_progress(sheet: Sheet, method: Method) -> int:
    """An engine's progress when the sheet is rigid."""
    return 3 * sheet.tile_count - 3 if method is Method.CONNECTION else len(cells_of(sheet))


def with_enough_room(work: Callable[[int], Result]) -> Result:
    """Call work(roominess) until the link engine that it builds is large enough."""
    roominess = 1
    while True:
        try:
            return work(roominess)
        except OutOfRoomError:
            roominess *= 4


def play(state: Engine, moves: Ints) -> Ints:
    """Make the moves, and return the progress after each."""
    progress_after = np.empty(len(moves), np.int64)
    engine.play(state, np.array(moves, np.int32), progress_after)
    return progress_after


def gains_of(state: Engine, moves: Ints) -> Ints:
    gains = np.empty(len(moves), np.int64)
    engine.score(state, np.array(moves, np.int32), gains)
    return gains
