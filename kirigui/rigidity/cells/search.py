"""Finds the fewest cells to fix: by exhaustive search where that is quick, and by heuristics elsewhere."""

import math
from dataclasses import dataclass

import numpy as np

from kirigui.model.arrays import ABSENT, Bools, Ints, mask_of
from kirigui.model.designs.design import Design
from kirigui.model.options.choices import Propagation
from kirigui.model.progress import ProgressCallback, progress_between
from kirigui.rigidity.cells.engines import engine_with_moves, exact_engine, rigid_cells, spare_among
from kirigui.rigidity.cells.kernels import search
from kirigui.rigidity.cells.kernels.search import CellEngine
from kirigui.rigidity.core import driver

MOST_SUBSETS = 1_000_000  # that the exhaustive search tries at one size; enough for coordinates on 6×6
MOST_MOVES_TO_TEST = 5000  # for being forced; with more, only the rim is tested, to save time
MOST_GREEDY_ATTEMPTS = 200
GREEDY_WORK = 3e8  # a budget of cell visits, which limits the attempts on large sheets
MOST_ANNEALING_ATTEMPTS = 30
ANNEALING_ROUNDS = 3000
ANNEALING_WORK = 2e7  # a budget of rounds times cells, which limits the attempts likewise
TEMPERATURE = 0.7  # of the annealing, in units of one rigid cell
ROUNDS_BETWEEN_REPORTS = 300
MOVES_BETWEEN_REPORTS = 16


@dataclass(frozen=True)
class ExhaustiveResult:
    """An `ExhaustiveResult` is what trying every small set of moves has proved about completing a design.

    It holds the moves that every completion needs, a lower bound on the moves to add, and a completion of
    that size if one was found.
    """

    forced: Ints  # the moves that every completion contains
    lower_bound: int  # on the number of moves to add
    moves: Ints | None  # a completion with exactly that many moves, if one was found


def search_exhaustively(design: Design, allowed: Bools, rng: np.random.Generator) -> ExhaustiveResult:
    """Try all sets of allowed moves, smallest first, until one completes the design or they are too many.

    To complete it is to make rigid all that the `allowed` moves together would. The first size is a counting
    bound from the braced grid's graph, and each size that fails raises the lower bound by one.
    """
    forced = _forced_moves(design, allowed)
    started = design.adding(forced)
    engine = engine_with_moves(started)
    graph = exact_engine(started)
    moves = rng.permutation(_open_moves(design, allowed, engine))
    goal = _reachable_count(design, allowed)
    joins = int(exact_engine(design.adding(np.flatnonzero(allowed))).count.joins)
    joins_per_move = graph.cell_nodes.shape[1] - 1
    size = math.ceil((joins - graph.count.joins) / joins_per_move)
    while math.comb(len(moves), size) <= MOST_SUBSETS:
        path = np.zeros((size + 1, 3), np.int64)
        if search.try_all_subsets(engine, graph, moves, goal, joins, path):
            chosen = moves[path[:-1, search.CHOICE]]
            return ExhaustiveResult(forced, len(forced) + size, np.concatenate([forced, chosen]))
        size += 1
    return ExhaustiveResult(forced, len(forced) + size, None)


def fewest_cells(
    design: Design, allowed: Bools, rng: np.random.Generator, report: ProgressCallback
) -> tuple[Ints, int]:
    """Find few moves that make rigid all that the allowed moves would; return them and a lower bound.

    An exhaustive search comes first. If the sheet is too large for it, the best of many greedy completions is
    improved by simulated annealing, and the result may exceed the bound.
    """
    proof = search_exhaustively(design, allowed, rng)
    if proof.moves is not None:
        return proof.moves, proof.lower_bound
    started = design.adding(proof.forced)
    least = proof.lower_bound - len(proof.forced)
    best = _best_greedy_completion(started, allowed, least, rng, progress_between(report, 0, 0.3))
    best = _shorten_by_annealing(started, allowed, best, least, rng, progress_between(report, 0.3, 1))
    return np.concatenate([best, proof.forced]), proof.lower_bound


def _reachable_count(design: Design, allowed: Bools) -> int:
    """Return the number of tiles and holes that are rigid once every allowed move is added to the design."""
    return len(rigid_cells(engine_with_moves(design.adding(np.flatnonzero(allowed)))))


def _open_moves(design: Design, allowed: Bools, engine: CellEngine) -> Ints:
    """Return the allowed moves whose tile or hole is not yet rigid in the engine."""
    is_rigid = mask_of(rigid_cells(engine), len(design.sheet.cells))
    return np.flatnonzero(allowed & ~is_rigid[: design.move_count]).astype(np.int32)


def _forced_moves(design: Design, allowed: Bools) -> Ints:
    """Return allowed moves that all the others together do not imply, such as the sheet's corners."""
    engine = engine_with_moves(design)
    moves = _open_moves(design, allowed, engine)
    if len(moves) > MOST_MOVES_TO_TEST:
        cells = design.sheet.cells
        neighbours = cells.vertex_cells[cells.vertices[moves]]
        is_on_rim = (neighbours == ABSENT).any(axis=(1, 2))
        moves = moves[is_on_rim]
        untested = np.setdiff1d(np.flatnonzero(allowed), moves)
        driver.make_moves(engine, untested)
    return moves[~spare_among(engine, moves)]


def _without_spare(design: Design, added: Ints) -> Ints:
    """Return the added moves, less each in turn that the design and the remaining ones imply."""
    is_spare = spare_among(engine_with_moves(design), added, in_turn=True)
    return added[~is_spare]


def _greedy_order(design: Design, attempt: int, rng: np.random.Generator) -> Ints:
    """Return all moves in the random order in which greedy attempt number `attempt` should prefer them.

    Even attempts go outwards from the middle or from a random place, and odd ones across the sheet from one
    of its corners. The latter suits pinning coordinates: a region that starts in a corner can gain three grid
    lines with each tile for longest.
    """
    uv = design.sheet.cells.uv[: design.move_count].astype(float)
    if attempt % 2:
        axis = rng.integers(2)
        direction = rng.choice([-1, 1])
        bend = rng.uniform(-0.3, 0.3)
        along = uv[:, axis]
        across = uv[:, 1 - axis]
        distance = direction * along + bend * np.abs(across - across.mean())
    else:
        origin = uv[rng.integers(len(uv))] if attempt % 4 else uv.mean(axis=0)
        offsets = uv - origin
        distance = np.hypot(offsets[:, 0], offsets[:, 1])
    jitter = rng.uniform(0, 3) * rng.random(len(uv))
    return np.argsort(distance + jitter).astype(np.int32)


def _complete_greedily(design: Design, order: Ints, report: ProgressCallback) -> Ints:
    """Return greedily chosen moves that make rigid all that those in `order` would, none redundant.

    Ties go to the move that comes first in `order`.
    """
    engine = engine_with_moves(design)
    graph = exact_engine(design)
    is_local = design.propagation is Propagation.FULL
    parts: list[Ints] = []
    while not parts or len(parts[-1]) == MOVES_BETWEEN_REPORTS:
        report(graph.count.joins / len(graph.group))
        chosen = np.empty(MOVES_BETWEEN_REPORTS, np.int32)
        count = search.make_greedy_moves(engine, graph, order, is_local, chosen)
        parts.append(chosen[:count])
    return _without_spare(design, np.concatenate(parts))


def _best_greedy_completion(
    design: Design, allowed: Bools, lower_bound: int, rng: np.random.Generator, report: ProgressCallback
) -> Ints:
    """Return the shortest of several greedy sets of moves that make rigid all that `allowed` would.

    It stops early at a set of `lower_bound` moves.
    """
    work_each = design.move_count * max(lower_bound, 1)
    attempts = int(np.clip(GREEDY_WORK / work_each, 4, MOST_GREEDY_ATTEMPTS))
    found = []
    for attempt in range(attempts):
        share = progress_between(report, attempt / attempts, (attempt + 1) / attempts)
        order = _greedy_order(design, attempt, rng)
        moves = _complete_greedily(design, order[allowed[order]], share)
        found.append(moves)
        if len(moves) == lower_bound:
            break
    return min(found, key=len)


def _shorten_by_annealing(
    design: Design,
    allowed: Bools,
    best: Ints,
    lower_bound: int,
    rng: np.random.Generator,
    report: ProgressCallback,
) -> Ints:
    """Return the moves `best`, or fewer that make as much rigid, if simulated annealing finds them.

    Each attempt aims at one move fewer, down to `lower_bound`, and starts by turns from the best so far and
    from random `allowed` moves.
    """
    engine = engine_with_moves(design)
    goal = _reachable_count(design, allowed)
    moves = _open_moves(design, allowed, engine)
    attempts = min(MOST_ANNEALING_ATTEMPTS, int(ANNEALING_WORK / (ANNEALING_ROUNDS * goal)))
    for attempt in range(attempts):
        if len(best) <= max(lower_bound, 1):
            break
        pool = moves if attempt % 2 else best
        chosen = rng.choice(pool, len(best) - 1, replace=False).astype(np.int32)
        seeds = rng.integers(2**61, size=ANNEALING_ROUNDS // ROUNDS_BETWEEN_REPORTS)
        for seed in seeds.tolist():
            report(attempt / attempts)
            if search.anneal(engine, moves, chosen, goal, TEMPERATURE, ROUNDS_BETWEEN_REPORTS, seed):
                best = _without_spare(design, np.unique(chosen))
                break
    return best
