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
    """Return the strips through each cell (tile or hole), and each strip's cells in CSR form.

    The strips are the two ribbons of edge-sharing cells for angles, or the four grid lines for coordinates.
    The result is (strips as [cell, 2 or 4], offsets by strip, cells).
    """
    nodes = np.ascontiguousarray(CELL_RULES[method].nodes(sheet))
    cell_counts = np.bincount(nodes.ravel())
    first_cell = np.concatenate([[0], np.cumsum(cell_counts)])
    cells_by_node = np.argsort(nodes, axis=None, kind="stable") // nodes.shape[1]
    return nodes.astype(np.uint32), first_cell.astype(np.uint32), cells_by_node.astype(np.uint32)


def cell_engine(sheet: Sheet, method: Method, propagation: Propagation) -> CellEngine:
    """Return an engine that tracks which tiles and holes are rigid, with no move made.

    It finds all that geometry determines if `propagation` is exact, or else spreads rigidity between
    neighbours.
    """
    if propagation is Propagation.EXACT:
        return ribbons.new_engine(*_ribbon_tables(sheet, method))
    return CELL_RULES[method].local_engine(sheet, one_wave=propagation is Propagation.ONE_WAVE)


def empty_engine(design: Design) -> CellEngine:
    """Return an engine that tracks rigid tiles and holes as the design does, but with no move made."""
    return cell_engine(design.sheet, design.method, design.propagation)


def engine_with_moves(design: Design) -> CellEngine:
    """Return an engine that tracks the design's rigid tiles and holes, with the design's moves made."""
    engine = empty_engine(design)
    make_moves(engine, design.moves)
    return engine


def exact_engine(design: Design) -> RibbonEngine:
    """Return an engine with the design's moves made that finds every tile and hole geometry determines.

    It does so by graph connectivity, whatever rule the design uses to spread rigidity.
    """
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
    """Return an engine's rigid cells (tiles and holes), in the order in which they became rigid."""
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
    """Return a mask of the tiles and holes that are rigid by the design's rule for spreading rigidity."""
    return mask_of(rigid_cells(engine_with_moves(design)), len(design.sheet.cells))
