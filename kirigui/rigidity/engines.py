"""Builds the engine for a sheet and a method, and drives it from Python."""

from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar

import numpy as np

from kirigui.model.arrays import ABSENT, Flags, Ints
from kirigui.model.choices import Method, Propagation
from kirigui.model.design import Design, cells_of
from kirigui.model.progress import Report, unwatched
from kirigui.model.sheet import Sheet
from kirigui.rigidity.kernels import cascade, engine, links, ribbons
from kirigui.rigidity.kernels.engine import CellEngine, Engine
from kirigui.rigidity.kernels.field import PRIME
from kirigui.rigidity.kernels.rows import OutOfRoomError

Result = TypeVar("Result")

TERMS_PER_TILE = 96  # room that a sweep rarely outgrows; untouched memory costs nothing
MOVES_BETWEEN_REPORTS = 4096
MOTION_SEED = 2023  # fixed, so that an analysis can be repeated exactly


@lru_cache(maxsize=8)
def _wrenches(sheet: Sheet) -> Ints:
    """A pin at (x, y) equates u − ωy and v + ωx; a bar equates the velocity along itself."""
    ends = sheet.site_ends(sheet.whole_corners).astype(np.int64)
    wrenches = np.zeros((len(ends), 2, 3), np.int64)
    wrenches[:, 0, 0] = wrenches[:, 1, 1] = 1
    wrenches[:, 0, 2] = -ends[:, 0, 1] % PRIME
    wrenches[:, 1, 2] = ends[:, 0, 0]
    for site in np.flatnonzero(sheet.is_bar):
        (x, y), (far_x, far_y) = ends[site].tolist()  # Python's integers, as the moment can overflow
        wrenches[site] = [[value % PRIME for value in (far_x - x, far_y - y, x * far_y - y * far_x)], [0] * 3]
    return wrenches


def _link_engine(sheet: Sheet, roominess: int, taped: bool = False) -> links.LinkEngine:
    room = roominess * TERMS_PER_TILE * sheet.tile_count
    return links.new_engine(sheet.tile_count, sheet.site_tiles, _wrenches(sheet), room, taped)


def linked_engine(
    design: Design, roominess: int, taped: bool = False, report: Report = unwatched
) -> links.LinkEngine:
    """An engine with the design's links made, in reading order: then few rows change with each."""
    state = _link_engine(design.sheet, roominess, taped)
    engine.restart(state, MOTION_SEED)
    play(state, np.flatnonzero(design.is_made), report)
    return state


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
    return cascade.new_engine(
        cells.vertices[: cells.tile_count], cells.vertex_cells, cells.vertices, True, False
    )


def cell_nodes(sheet: Sheet, method: Method) -> Ints:
    """What fixing each cell joins: its two ribbons, or its four grid lines."""
    return cells_of(sheet).ribbons if method is Method.ANGLE else cells_of(sheet).lines


@lru_cache(maxsize=8)
def _ribbon_tables(sheet: Sheet, method: Method) -> tuple[Ints, Ints, Ints]:
    nodes = np.ascontiguousarray(cell_nodes(sheet, method))
    first_cell = np.concatenate([[0], np.cumsum(np.bincount(nodes.ravel()))])
    cells = np.argsort(nodes, axis=None, kind="stable") // nodes.shape[1]
    return nodes.astype(np.uint32), first_cell.astype(np.uint32), cells.astype(np.uint32)


def ribbon_engine(sheet: Sheet, method: Method) -> ribbons.RibbonEngine:
    return ribbons.new_engine(*_ribbon_tables(sheet, method))


def cell_engine(sheet: Sheet, method: Method, propagation: Propagation) -> CellEngine:
    if propagation is Propagation.EXACT:
        return ribbon_engine(sheet, method)
    return cascade_engine(sheet, method, propagation is Propagation.ONE_WAVE)


def fixed_engine(design: Design) -> CellEngine:
    """An engine with the design's cells fixed."""
    state = cell_engine(design.sheet, design.method, design.propagation)
    play(state, design.moves)
    return state


def new_engine(sheet: Sheet, method: Method, propagation: Propagation, roominess: int) -> Engine:
    """An engine for runs, each of which resets it."""
    if method is Method.CONNECTION:
        return _link_engine(sheet, roominess)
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


def play(state: Engine, moves: Ints, report: Report = unwatched) -> Ints:
    """Make the moves, and return the progress after each."""
    progress_after = np.empty(len(moves), np.int64)
    for start in range(0, len(moves), MOVES_BETWEEN_REPORTS):
        report(start / len(moves))
        chunk = slice(start, start + MOVES_BETWEEN_REPORTS)
        engine.play(state, np.array(moves[chunk], np.int32), progress_after[chunk])
    return progress_after


def gains_of(state: Engine, moves: Ints, cap: int = cascade.UNLIMITED, report: Report = unwatched) -> Ints:
    """The progress that each move alone would add, counted no further than `cap`."""
    gains = np.empty(len(moves), np.int64)
    for start in range(0, len(moves), MOVES_BETWEEN_REPORTS):
        report(start / len(moves))
        chunk = slice(start, start + MOVES_BETWEEN_REPORTS)
        engine.score(state, np.array(moves[chunk], np.int32), cap, gains[chunk])
    return gains.clip(max=cap)


def spare_among(state: CellEngine, moves: Ints, in_turn: bool = False) -> Flags:
    """Which moves the others imply, on top of those that the engine has made. Spoils the engine."""
    is_spare = np.zeros(len(moves), bool)
    checkpoints = np.zeros(max(len(moves).bit_length(), 1), np.int64)
    engine.find_spare(state, np.array(moves, np.int32), in_turn, is_spare, checkpoints)
    return is_spare


def rigid_cells(state: CellEngine) -> Ints:
    """The rigid cells, in the order in which they became so."""
    if isinstance(state, ribbons.RibbonEngine):
        return state.trail[: state.count.determined].copy()
    settled = state.trail[: state.count.head]
    if not state.counts_quartets:
        return settled.copy()
    found_at = np.full(len(state.status), len(settled))
    found_at[settled] = np.arange(len(settled))
    cells = np.flatnonzero(state.settled_in >= 3)
    third_vertex = np.sort(found_at[state.quartet_items[cells]], axis=1)[:, 2]
    return cells[np.argsort(third_vertex, kind="stable")]
