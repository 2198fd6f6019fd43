"""Exact rigidity of the fixing methods, which is connectivity.

The nodes are ribbons (angles) or grid lines (coordinates). Fixing a cell joins its nodes, and a
cell is determined when its nodes are in one group.

Invariant: `group` names each node's group, `ring` links each group's nodes in a circle, and
`trail` lists the determined cells. The smaller group is always the one renamed.
"""

from typing import Any, NamedTuple

import numpy as np

from kirigui.model.arrays import Ints
from kirigui.rigidity.core.kernels import engine as operations
from kirigui.rigidity.core.kernels.engine import UNLIMITED
from kirigui.rigidity.jit.machine_words import signed
from kirigui.rigidity.jit.memory import counters
from kirigui.rigidity.jit.subroutines import subroutine

ABSORBED, SURVIVOR, DETERMINED_BEFORE = range(3)


class RibbonEngine(NamedTuple):
    """Which cells geometry has determined so far: a union-find whose joins can be taken back."""

    cell_nodes: Ints  # [cell, 2 or 4]
    first_cell: Ints  # node n touches node_cells[first_cell[n]:first_cell[n + 1]]
    node_cells: Ints
    group: Ints
    ring: Ints
    size: Ints
    is_determined: Ints
    trail: Ints
    joins: Ints  # [(ABSORBED, SURVIVOR, DETERMINED_BEFORE)]
    count: Any


def new_engine(cell_nodes: Ints, first_cell: Ints, node_cells: Ints) -> RibbonEngine:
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
        count=counters("determined", "joins"),
    )


@subroutine
def reset(engine: RibbonEngine, seed: int) -> None:
    rollback(engine, 0)


@subroutine
def progress(engine: RibbonEngine) -> int:
    return signed(engine.count.determined)


@subroutine
def largest_gain(engine: RibbonEngine) -> int:
    return UNLIMITED


@subroutine
def _rename(engine: RibbonEngine, member: int, name: int) -> None:
    node = member
    for _ in range(engine.size[member]):
        following = engine.ring[node]  # reading before the write is a little quicker
        engine.group[node] = name
        node = following


@subroutine
def _collect(engine: RibbonEngine, node: int) -> None:
    """Add to the trail the node's cells that have just become determined."""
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
def _join(engine: RibbonEngine, small: int, large: int, enough: int) -> None:
    if engine.size[small] > engine.size[large]:
        small, large = large, small
    join = engine.count.joins
    engine.joins[join, ABSORBED] = small
    engine.joins[join, SURVIVOR] = large
    engine.joins[join, DETERMINED_BEFORE] = engine.count.determined
    engine.count.joins += 1
    _rename(engine, small, large)
    node = small
    for _ in range(engine.size[small]):
        if engine.count.determined < enough:
            _collect(engine, node)
        node = engine.ring[node]
    engine.size[large] += engine.size[small]
    engine.ring[small], engine.ring[large] = engine.ring[large], engine.ring[small]


@subroutine
def _fix(engine: RibbonEngine, cell: int, enough: int) -> None:
    for side in range(1, engine.cell_nodes.shape[1]):
        one = engine.group[engine.cell_nodes[cell, 0]]
        other = engine.group[engine.cell_nodes[cell, side]]
        if one != other:
            _join(engine, one, other, enough)


@subroutine
def make(engine: RibbonEngine, move: int) -> None:
    if not engine.is_determined[move]:
        _fix(engine, move, UNLIMITED)


@subroutine
def checkpoint(engine: RibbonEngine) -> int:
    return signed(engine.count.joins)


@subroutine
def rollback(engine: RibbonEngine, joins: int) -> None:
    for join in range(engine.count.joins - 1, joins - 1, -1):
        small = engine.joins[join, ABSORBED]
        large = engine.joins[join, SURVIVOR]
        engine.ring[small], engine.ring[large] = engine.ring[large], engine.ring[small]
        engine.size[large] -= engine.size[small]
        _rename(engine, small, small)
        determined_before = engine.joins[join, DETERMINED_BEFORE]
        for position in range(determined_before, engine.count.determined):
            engine.is_determined[engine.trail[position]] = 0
        engine.count.determined = determined_before
    engine.count.joins = joins


@subroutine
def is_implied(engine: RibbonEngine, move: int) -> bool:
    return bool(engine.is_determined[move])


@subroutine
def gain(engine: RibbonEngine, move: int, floor: int, cap: int) -> int:
    if engine.is_determined[move]:
        return 0
    if cap == 1:
        return 1
    before = progress(engine)
    joins = checkpoint(engine)
    _fix(engine, move, before + cap)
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
