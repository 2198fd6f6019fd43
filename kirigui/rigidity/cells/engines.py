"""Builds the engines of the local rule and of the exact rule for a sheet, and reads their results."""

import numpy as np

from kirigui.model.arrays import Bools, Ints, mask_of
from kirigui.model.caching import cached_on_instance
from kirigui.model.designs.design import Design
from kirigui.model.options.choices import Method, Propagation
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.cells.kernels import ribbons
from kirigui.rigidity.cells.kernels.ribbons import RibbonEngine
from kirigui.rigidity.cells.kernels.search import CellEngine, find_spare
from kirigui.rigidity.cells.rules import CELL_RULES
from kirigui.rigidity.core.driver import make_moves


@cached_on_instance
def _ribbon_tables(sheet: Sheet, method: Method) -> tuple[Ints, Ints, Ints]:
    """Return each cell's nodes, and each node's cells in compressed sparse row form (offsets, cells)."""
    nodes = np.ascontiguousarray(CELL_RULES[method].nodes(sheet))
    cell_counts = np.bincount(nodes.ravel())
    first_cell = np.concatenate([[0], np.cumsum(cell_counts)])
    cells_by_node = np.argsort(nodes, axis=None, kind="stable") // nodes.shape[1]
    return nodes.astype(np.uint32), first_cell.astype(np.uint32), cells_by_node.astype(np.uint32)


def cell_engine(sheet: Sheet, method: Method, propagation: Propagation) -> CellEngine:
    """Return an engine with no move made: a ribbon engine for exact propagation, or else a cascade engine."""
    if propagation is Propagation.EXACT:
        return ribbons.new_engine(*_ribbon_tables(sheet, method))
    return CELL_RULES[method].local_engine(sheet, one_wave=propagation is Propagation.ONE_WAVE)


def empty_engine(design: Design) -> CellEngine:
    """Return an engine for the design's sheet, method and propagation, with no move made."""
    return cell_engine(design.sheet, design.method, design.propagation)


def engine_with_moves(design: Design) -> CellEngine:
    """Return an engine for the design's propagation, with the design's moves made."""
    engine = empty_engine(design)
    make_moves(engine, design.moves)
    return engine


def ribbon_graph(design: Design) -> RibbonEngine:
    """Return the engine of the exact rule with the design's moves made, whatever the design's propagation."""
    graph = ribbons.new_engine(*_ribbon_tables(design.sheet, design.method))
    make_moves(graph, design.moves)
    return graph


def spare_among(engine: CellEngine, moves: Ints, in_turn: bool = False) -> Bools:
    """Return a mask of the moves that the other moves imply, together with those that the engine has made.

    With `in_turn`, a move that is found spare no longer helps to imply later ones, so all the marked moves
    can be removed together. The engine is left with some of the moves made, and should not be reused.
    """
    is_spare = np.zeros(len(moves), bool)
    tree_height = max(len(moves).bit_length(), 1)
    find_spare(engine, np.array(moves, np.int32), in_turn, is_spare, np.zeros(tree_height, np.int64))
    return is_spare


def rigid_cells(engine: CellEngine) -> Ints:
    """Return an engine's rigid cells, in the order in which they became rigid."""
    if isinstance(engine, RibbonEngine):
        return engine.trail[: engine.count.determined].copy()
    processed = engine.trail[: engine.count.head]
    if not engine.cells_are_hyperedges:
        return processed.copy()
    found_at = np.full(len(engine.status), len(processed))
    found_at[processed] = np.arange(len(processed))
    cells = np.flatnonzero(engine.processed_count >= 3)
    vertices_found_at = np.sort(found_at[engine.hyperedge_items[cells]], axis=1)
    return cells[np.argsort(vertices_found_at[:, 2], kind="stable")]


def rigid_mask(design: Design) -> Bools:
    """Return a mask of the cells that are rigid under the design's own propagation."""
    return mask_of(rigid_cells(engine_with_moves(design)), len(design.sheet.cells))
