"""Kernels that search among the moves of a cell engine: for few that make it rigid, and for spare ones.

Each starts from an engine in which the design's own moves are made. `graph` is a ribbon engine with the same
moves. No design is rigid before its ribbons are all connected, which both guides and bounds the search.
"""

import math
from typing import Any, TypeAlias

from kirigui.model.arrays import ABSENT, Bools, Ints
from kirigui.rigidity.cells.kernels import ribbons
from kirigui.rigidity.cells.kernels.ribbons import RibbonEngine
from kirigui.rigidity.core.kernels.cascade import CascadeEngine
from kirigui.rigidity.core.kernels.engine import checkpoint, gain, is_implied, make, progress, rollback
from kirigui.rigidity.core.kernels.finite_field import BITS, random_below, random_bits
from kirigui.rigidity.jit.entry_points import kernel, light_kernel, light_kernel_if
from kirigui.rigidity.jit.subroutines import subroutine

CellEngine: TypeAlias = CascadeEngine | RibbonEngine

# The columns of the search stack: the index of the move that is tried, and both checkpoints before it.
CHOICE, ENGINE_MARK, GRAPH_MARK = range(3)
MOST_PLAIN_SETS = 50_000  # that plain Python tries; more are worth compiling for


@subroutine
def _count_joins(graph: RibbonEngine, cell: int) -> int:
    """Return how many connected components the braced grid's graph would lose by fixing this tile or hole."""
    nodes = graph.cell_nodes
    joins = 0
    for side in range(1, nodes.shape[1]):
        is_new = True
        for earlier in range(side):
            if graph.group[nodes[cell, earlier]] == graph.group[nodes[cell, side]]:
                is_new = False
        if is_new:
            joins += 1
    return joins


@subroutine
def _best_greedy_move(engine: CellEngine, graph: RibbonEngine, order: Ints, local: bool) -> int:
    """Return the first move in `order` that joins the most components of `graph`, the braced grid's graph.

    Return ABSENT if `engine` has every move's tile or hole rigid already. If `local` is set, a move that also
    makes a neighbour rigid is preferred.
    """
    most_joins = graph.cell_nodes.shape[1] - 1
    chosen = ABSENT
    best = -1
    for move in order:
        if is_implied(engine, move):
            continue
        score = 2 * _count_joins(graph, move)
        could_lead = score > max(best, 0)
        if could_lead and local and gain(engine, move, -1, 2) < 2:
            score = 1  # with no cascade, it beats only a move that joins nothing
        if score > best:
            chosen = move
            best = score
            if score == 2 * most_joins:
                break
    return chosen


@kernel
def make_greedy_moves(engine: CellEngine, graph: RibbonEngine, order: Ints, local: bool, chosen: Ints) -> int:
    """Make greedy moves until all in `order` are implied or `chosen` is full, and return their number.

    Each joins the most components of `graph`, the braced grid's graph. If `local` is set, a move that also
    makes a neighbour rigid is preferred. The moves are written into `chosen`, and stay made in both engines.
    """
    for count in range(len(chosen)):
        move = _best_greedy_move(engine, graph, order, local)
        if move == ABSENT:
            return count
        make(engine, move)
        ribbons.make(graph, move)
        chosen[count] = move
    return len(chosen)


def _are_few_sets(*arguments: Any) -> bool:
    """Return whether `try_all_subsets` would try few enough sets with these arguments to run uncompiled."""
    _, _, moves, _, _, path = arguments
    return math.comb(len(moves), len(path) - 1) <= MOST_PLAIN_SETS


@light_kernel_if(_are_few_sets)
def try_all_subsets(
    engine: CellEngine, graph: RibbonEngine, moves: Ints, goal: int, joins: int, path: Ints
) -> bool:
    """Return whether some len(path) − 1 of the moves bring the rigid tiles and holes to `goal` in number.

    The search is depth-first. Reaching the goal takes `joins` unions in all in `graph`, the braced grid's
    union-find, which prunes it. `path` is its stack, [depth, 3], and on success path[:-1, CHOICE] are the
    chosen indices into `moves`. The caller must know that no smaller set reaches the goal. Both engines are
    left as they were.
    """
    size = len(path) - 1
    most_joins = graph.cell_nodes.shape[1] - 1
    depth = 0
    found = False
    path[0, CHOICE] = -1
    path[0, ENGINE_MARK] = checkpoint(engine)
    path[0, GRAPH_MARK] = graph.count.joins
    while depth >= 0:
        rollback(engine, path[depth, ENGINE_MARK])
        ribbons.rollback(graph, path[depth, GRAPH_MARK])
        found = found or progress(engine) == goal
        to_choose = size - depth
        untried = len(moves) - 1 - path[depth, CHOICE]
        if found or to_choose == 0 or untried < to_choose:
            depth -= 1
            continue
        path[depth, CHOICE] += 1
        move = moves[path[depth, CHOICE]]
        joins_left = joins - graph.count.joins - _count_joins(graph, move)
        if joins_left <= most_joins * (to_choose - 1) and not is_implied(engine, move):
            make(engine, move)
            ribbons.make(graph, move)
            depth += 1
            path[depth, CHOICE] = path[depth - 1, CHOICE]
            path[depth, ENGINE_MARK] = checkpoint(engine)
            path[depth, GRAPH_MARK] = graph.count.joins
    return found


@kernel
def anneal(
    engine: CellEngine, moves: Ints, chosen: Ints, goal: int, temperature: float, rounds: int, seed: int
) -> bool:
    """Return whether simulated annealing turns `chosen` into moves that leave `goal` tiles and holes rigid.

    Each round replaces one entry of `chosen` in place by one of `moves`, and accepts a loss by the Metropolis
    rule, with `temperature` in units of one rigid tile or hole. The engine is left as it was.
    """
    start = checkpoint(engine)
    for round_number in range(rounds):
        stream = random_bits(seed, round_number)
        leaving = random_below(stream, 0, len(chosen))
        for index in range(len(chosen)):
            if index != leaving:
                make(engine, chosen[index])
        without = progress(engine)
        current = without + gain(engine, chosen[leaving], -1, goal)
        # Making the others is the costly part, so many replacements are tried on top of them.
        for trial in range(1, len(moves)):
            if current == goal:
                break
            move = moves[random_below(stream, 2 * trial, len(moves))]
            reached = without + gain(engine, move, -1, goal)
            chance = random_bits(stream, 2 * trial + 1) / 2.0**BITS
            if reached >= current or chance < math.exp((reached - current) / temperature):
                chosen[leaving] = move
                current = reached
        rollback(engine, start)
        if current == goal:
            return True
    return False


@light_kernel
def find_spare(engine: CellEngine, moves: Ints, in_turn: bool, is_spare: Bools, checkpoints: Ints) -> None:
    """Mark in `is_spare` each move that the others imply. With `in_turn`, a marked move stops counting.

    This is leave-one-out on a binary tree: on the way down to a move, every sibling subtree is made, so all
    moves together cost log n passes rather than n. `checkpoints` is working memory with one entry for each
    level. The engine is left with some of the moves made.
    """
    height = len(checkpoints)
    for leaf in range(len(moves)):
        # Only the levels at which this leaf's path parts from the last one's are done again.
        level = 0
        while level < height - 1 and (leaf >> level) % 2 == 0:
            level += 1
        if leaf:
            rollback(engine, checkpoints[level])
        for lower in range(level, -1, -1):
            checkpoints[lower] = checkpoint(engine)
            sibling = (leaf >> lower) ^ 1
            start = sibling << lower
            stop = min(start + (1 << lower), len(moves))
            for other in range(start, stop):
                if not (in_turn and is_spare[other]):
                    make(engine, moves[other])
        is_spare[leaf] = is_implied(engine, moves[leaf])
