"""Builds the two cell engines for a sheet, and reads their results."""

from functools import lru_cache

import numpy as np

from kirigui.model.arrays import Bools, Ints, mask_of
from kirigui.model.designs.design import Design
from kirigui.model.options.choices import Method, Propagation
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.cells.kernels import ribbons
from kirigui.rigidity.cells.kernels.ribbons import RibbonEngine
from kirigui.rigidity.cells.kernels.search import CellEngine, find_spare
from kirigui.rigidity.cells.rules import CELL_RULES
from kirigui.rigidity.core.driver import play


@lru_cache(maxsize=8)
def _ribbon_tables(sheet: Sheet, method: Method) -> tuple[Ints, Ints, Ints]:
    nodes = np.ascontiguousarray(CELL_RULES[method].nodes(sheet))
    cell_counts = np.bincount(nodes.ravel())
    first_cell = np.concatenate([[0], np.cumsum(cell_counts)])
    cells_by_node = np.argsort(nodes, axis=None, kind="stable") // nodes.shape[1]
    return nodes.astype(np.uint32), first_cell.astype(np.uint32), cells_by_node.astype(np.uint32)


def cell_engine(sheet: Sheet, method: Method, propagation: Propagation) -> CellEngine:
    if propagation is Propagation.EXACT:
        return ribbons.new_engine(*_ribbon_tables(sheet, method))
    return CELL_RULES[method].local_engine(sheet, one_wave=propagation is Propagation.ONE_WAVE)


def empty_engine(design: Design) -> CellEngine:
    """An engine for the design's propagation, with no move made."""
    return cell_engine(design.sheet, design.method, design.propagation)


def fixed_engine(design: Design) -> CellEngine:
    """The same, with the design's cells fixed."""
    engine = empty_engine(design)
    play(engine, design.moves)
    return engine


def ribbon_graph(design: Design) -> RibbonEngine:
    """The exact engine with the design's cells fixed, whatever its propagation."""
    graph = ribbons.new_engine(*_ribbon_tables(design.sheet, design.method))
    play(graph, design.moves)
    return graph


def spare_among(engine: CellEngine, moves: Ints, in_turn: bool = False) -> Bools:
    """Which moves the others imply, on top of those that the engine has made. Spoils the engine."""
    is_spare = np.zeros(len(moves), bool)
    tree_height = max(len(moves).bit_length(), 1)
    find_spare(engine, np.array(moves, np.int32), in_turn, is_spare, np.zeros(tree_height, np.int64))
    return is_spare


def rigid_cells(engine: CellEngine) -> Ints:
    """The rigid cells, in the order in which they became so."""
    if isinstance(engine, RibbonEngine):
        return engine.trail[: engine.count.determined].copy()
    settled = engine.trail[: engine.count.head]
    if not engine.counts_quartets:
        return settled.copy()
    found_at = np.full(len(engine.status), len(settled))
    found_at[settled] = np.arange(len(settled))
    cells = np.flatnonzero(engine.settled_in >= 3)
    vertices_found_at = np.sort(found_at[engine.quartet_items[cells]], axis=1)
    return cells[np.argsort(vertices_found_at[:, 2], kind="stable")]


def rigid_mask(design: Design) -> Bools:
    return mask_of(rigid_cells(fixed_engine(design)), len(design.sheet.cells))
