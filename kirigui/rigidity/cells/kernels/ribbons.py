"""The engine of the exact rule, under which a cell's rigidity is connectivity in a graph.

This is the braced grid theorem of Bolker and Crapo. The nodes are ribbons (for angles) or grid lines (for
coordinates). Fixing a cell connects its nodes, and a cell is *determined* when all its nodes are in one
*group*, or connected component. The groups are a union-find in which the smaller group is always the one
relabelled, so a lookup takes one read and a union can be undone.

Invariant: `group` labels each node's group, `ring` links each group's nodes in a circular list, and `trail`
lists the determined cells.
"""

from typing import Any, NamedTuple

import numpy as np

from kirigui.model.arrays import Ints
from kirigui.rigidity.core.kernels import engine as operations
from kirigui.rigidity.core.kernels.engine import UNLIMITED
from kirigui.rigidity.jit.machine_words import signed
from kirigui.rigidity.jit.memory import new_counters
from kirigui.rigidity.jit.subroutines import subroutine

ABSORBED, SURVIVOR, DETERMINED_BEFORE = range(3)


class RibbonEngine(NamedTuple):
    """A `RibbonEngine` tracks the cells (tiles and holes) that geometry determines, as in a braced grid.

    Its *nodes* are ribbons (strips of cells that share edges) or grid lines, in a union-find with undo.
    Fixing a cell unites its nodes, and a cell is *determined*, or rigid, once all its nodes are in one group.
    """

    cell_nodes: Ints  # [cell, 2 or 4]
    first_cell: Ints  # node n touches node_cells[first_cell[n]:first_cell[n + 1]]
    node_cells: Ints
    group: Ints  # by node: the node that labels its group
    ring: Ints  # by node: the next node of its group
    size: Ints  # by label: the number of nodes in the group
    is_determined: Ints  # by cell
    trail: Ints  # the determined cells, in the order found
    joins: Ints  # the undo log: [join, (ABSORBED, SURVIVOR, DETERMINED_BEFORE)]
    count: Any  # the lengths of `trail` and of `joins`


def new_engine(cell_nodes: Ints, first_cell: Ints, node_cells: Ints) -> RibbonEngine:
    """Return a braced-grid engine with no move made, in which each node (strip or grid line) is alone.

    `cell_nodes` has the 2 or 4 nodes of each tile or hole. The tiles and holes of node n are
    node_cells[first_cell[n]:first_cell[n + 1]].
    """
    node_count = len(first_cell) - 1
    return RibbonEngine(
        cell_nodes,
        first_cell,
        node_cells,
        group=np.arange(node_count),
        ring=np.arange(node_count),
        size=np.ones(node_count, np.int64),
        is_determined=np.zeros(len(cell_nodes), np.uint8),
        trail=np.empty(len(cell_nodes), np.int32),
        joins=np.empty((node_count, 3), np.int64),
        count=new_counters("determined", "joins"),
    )


@subroutine
def reset(engine: RibbonEngine, seed: int) -> None:
    """Take back every move, so that nothing is rigid. The seed is unused, since nothing here is random."""
    rollback(engine, 0)


@subroutine
def progress(engine: RibbonEngine) -> int:
    """Return the number of tiles and holes that the moves so far make rigid."""
    return signed(engine.count.determined)


@subroutine
def largest_gain(engine: RibbonEngine) -> int:
    """Return UNLIMITED, since one move can make any number of tiles and holes rigid."""
    return UNLIMITED


@subroutine
def _relabel(engine: RibbonEngine, member: int, name: int) -> None:
    """Set the union-find label to `name` on every node of the set formed under the label `member`."""
    node = member
    for _ in range(engine.size[member]):
        following = engine.ring[node]  # reading before the write is a little quicker
        engine.group[node] = name
        node = following


@subroutine
def _collect_determined(engine: RibbonEngine, node: int) -> None:
    """Record as rigid those tiles and holes on a node (strip or grid line) whose nodes are now all united."""
    group = engine.group[node]
    nodes = engine.cell_nodes
    last = nodes.shape[1] - 1
    for entry in range(engine.first_cell[node], engine.first_cell[node + 1]):
        cell = engine.node_cells[entry]
        # The first and the last node cross each other, so this rules out nearly every cell.
        if engine.group[nodes[cell, 0]] != engine.group[nodes[cell, last]]:
            continue
        is_ruled_out = bool(engine.is_determined[cell])
        for side in range(last):
            is_ruled_out |= engine.group[nodes[cell, side]] != group
        if not is_ruled_out:
            engine.is_determined[cell] = 1
            engine.trail[engine.count.determined] = cell
            engine.count.determined += 1


@subroutine
def _join(engine: RibbonEngine, small: int, large: int, stop_at: int) -> None:
    """Unite two union-find sets of strips or grid lines, given by their labels in either order, and log it.

    The tiles and holes that this makes rigid are recorded, but that may stop once `stop_at` are rigid in all.
    """
    if engine.size[small] > engine.size[large]:
        small, large = large, small
    join = engine.count.joins
    engine.joins[join, ABSORBED] = small
    engine.joins[join, SURVIVOR] = large
    engine.joins[join, DETERMINED_BEFORE] = engine.count.determined
    engine.count.joins += 1
    _relabel(engine, small, large)
    node = small
    for _ in range(engine.size[small]):
        if engine.count.determined < stop_at:
            _collect_determined(engine, node)
        node = engine.ring[node]
    engine.size[large] += engine.size[small]
    engine.ring[small], engine.ring[large] = engine.ring[large], engine.ring[small]


@subroutine
def _fix_cell(engine: RibbonEngine, cell: int, stop_at: int) -> None:
    """Fix a cell (tile or hole), by uniting the strips or grid lines that meet it.

    The cells that this makes rigid are recorded, but that may stop once `stop_at` are rigid in all.
    """
    for side in range(1, engine.cell_nodes.shape[1]):
        one = engine.group[engine.cell_nodes[cell, 0]]
        other = engine.group[engine.cell_nodes[cell, side]]
        if one != other:
            _join(engine, one, other, stop_at)


@subroutine
def make(engine: RibbonEngine, move: int) -> None:
    """Fix the tile or hole numbered `move`, and find all the others that this makes rigid."""
    if not engine.is_determined[move]:
        _fix_cell(engine, move, UNLIMITED)


@subroutine
def checkpoint(engine: RibbonEngine) -> int:
    """Return the number of unions in the union-find so far, as a mark for `rollback`."""
    return signed(engine.count.joins)


@subroutine
def rollback(engine: RibbonEngine, joins: int) -> None:
    """Undo the latest unions, and the rigidity that they gave, until only `joins` unions are left."""
    for join in range(engine.count.joins - 1, joins - 1, -1):
        small = engine.joins[join, ABSORBED]
        large = engine.joins[join, SURVIVOR]
        engine.ring[small], engine.ring[large] = engine.ring[large], engine.ring[small]
        engine.size[large] -= engine.size[small]
        _relabel(engine, small, small)
        determined_before = engine.joins[join, DETERMINED_BEFORE]
        for position in range(determined_before, engine.count.determined):
            engine.is_determined[engine.trail[position]] = 0
        engine.count.determined = determined_before
    engine.count.joins = joins


@subroutine
def is_implied(engine: RibbonEngine, move: int) -> bool:
    """Return whether the tile or hole that a move would fix is rigid already."""
    return bool(engine.is_determined[move])


@subroutine
def gain(engine: RibbonEngine, move: int, floor: int, cap: int) -> int:
    """Return how many tiles and holes a move would make rigid, by making it and undoing it.

    Counting may stop once it reaches `cap`. `floor` is ignored.
    """
    if engine.is_determined[move]:
        return 0
    if cap == 1:
        return 1
    before = progress(engine)
    joins = checkpoint(engine)
    _fix_cell(engine, move, before + cap)
    gained = progress(engine) - before
    rollback(engine, joins)
    return gained


operations.reset.register(RibbonEngine, reset)
operations.make.register(RibbonEngine, make)
operations.progress.register(RibbonEngine, progress)
operations.gain.register(RibbonEngine, gain)
operations.largest_gain.register(RibbonEngine, largest_gain)
operations.is_implied.register(RibbonEngine, is_implied)
operations.checkpoint.register(RibbonEngine, checkpoint)
operations.rollback.register(RibbonEngine, rollback)
