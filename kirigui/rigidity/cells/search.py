"""The fewest cells to fix: proved by exhaustion where that is quick, searched for elsewhere."""

import math
from dataclasses import dataclass

import numpy as np

from kirigui.model.arrays import ABSENT, Bools, Ints, mask_of
from kirigui.model.designs.design import Design
from kirigui.model.options.choices import Propagation
from kirigui.model.progress import ProgressCallback, progress_between
from kirigui.rigidity.cells.engines import fixed_engine, ribbon_graph, rigid_cells, spare_among
from kirigui.rigidity.cells.kernels import search
from kirigui.rigidity.cells.kernels.search import CellEngine
from kirigui.rigidity.core import driver

MOST_SUBSETS = 1_000_000  # enough for coordinates on 6×6
MOST_MOVES_TO_TEST = 5000  # larger sheets have as few forced moves, and the test takes longer
GROWTHS = 200
GROWTH_WORK = 3e8  # cell visits, which cut the counts on large sheets
ANNEALINGS = 30
ANNEALING_ROUNDS = 3000
ANNEALING_WORK = 2e7
TEMPERATURE = 0.7  # in rigid cells
ROUNDS_BETWEEN_REPORTS = 300
MOVES_BETWEEN_REPORTS = 16


@dataclass(frozen=True)
class Exhaustion:
    """What trying every small set of moves has shown."""

    forced: Ints
    lower_bound: int  # on the moves to add
    moves: Ints | None  # that many which do it, if they were found


def exhaust(design: Design, allowed: Bools, rng: np.random.Generator) -> Exhaustion:
    """Raise the ribbons' lower bound for as long as all sets of moves can be tried."""
    forced = _forced_moves(design, allowed)
    started = design.adding(forced)
    engine = fixed_engine(started)
    graph = ribbon_graph(started)
    moves = rng.permutation(_open_moves(design, allowed, engine))
    goal = _goal(design, allowed)
    joins = int(ribbon_graph(design.adding(np.flatnonzero(allowed))).count.joins)
    joins_per_move = graph.cell_nodes.shape[1] - 1
    size = math.ceil((joins - graph.count.joins) / joins_per_move)
    while math.comb(len(moves), size) <= MOST_SUBSETS:
        path = np.zeros((size + 1, 3), np.int64)
        if search.try_all(engine, graph, moves, goal, joins, path):
            chosen = moves[path[:-1, search.CHOICE]]
            return Exhaustion(forced, len(forced) + size, np.concatenate([forced, chosen]))
        size += 1
    return Exhaustion(forced, len(forced) + size, None)


def fewest_cells(
    design: Design, allowed: Bools, rng: np.random.Generator, report: ProgressCallback
) -> tuple[Ints, int]:
    """Allowed moves that make all the allowed cells rigid, and a lower bound on their number."""
    proof = exhaust(design, allowed, rng)
    if proof.moves is not None:
        return proof.moves, proof.lower_bound
    started = design.adding(proof.forced)
    least = proof.lower_bound - len(proof.forced)
    best = _best_growth(started, allowed, least, rng, progress_between(report, 0, 0.3))
    best = _annealed(started, allowed, best, least, rng, progress_between(report, 0.3, 1))
    return np.concatenate([best, proof.forced]), proof.lower_bound


def _goal(design: Design, allowed: Bools) -> int:
    """The cells that are rigid once every allowed move is made."""
    return len(rigid_cells(fixed_engine(design.adding(np.flatnonzero(allowed)))))


def _open_moves(design: Design, allowed: Bools, engine: CellEngine) -> Ints:
    is_rigid = mask_of(rigid_cells(engine), len(design.sheet.cells))
    return np.flatnonzero(allowed & ~is_rigid[: design.move_count]).astype(np.int32)


def _forced_moves(design: Design, allowed: Bools) -> Ints:
    """Moves that all the others together do not imply, such as the corners."""
    engine = fixed_engine(design)
    moves = _open_moves(design, allowed, engine)
    if len(moves) > MOST_MOVES_TO_TEST:
        cells = design.sheet.cells
        neighbours = cells.vertex_cells[cells.vertices[moves]]
        is_on_rim = (neighbours == ABSENT).any(axis=(1, 2))
        moves = moves[is_on_rim]
        untested = np.setdiff1d(np.flatnonzero(allowed), moves)
        driver.play(engine, untested)
    return moves[~spare_among(engine, moves)]


def _without_spare(design: Design, added: Ints) -> Ints:
    is_spare = spare_among(fixed_engine(design), added, in_turn=True)
    return added[~is_spare]


def _growth_order(design: Design, attempt: int, rng: np.random.Generator) -> Ints:
    """Outwards from the middle or from any cell, or else across the sheet from one of its corners.

    The last suits coordinates: a region that starts in a corner can gain three lines with each
    tile for longest.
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


def _grown(design: Design, order: Ints, report: ProgressCallback) -> Ints:
    engine = fixed_engine(design)
    graph = ribbon_graph(design)
    is_local = design.propagation is Propagation.FULL
    parts: list[Ints] = []
    while not parts or len(parts[-1]) == MOVES_BETWEEN_REPORTS:
        report(graph.count.joins / len(graph.group))
        chosen = np.empty(MOVES_BETWEEN_REPORTS, np.int32)
        count = search.grow(engine, graph, order, is_local, chosen)
        parts.append(chosen[:count])
    return _without_spare(design, np.concatenate(parts))


def _best_growth(
    design: Design, allowed: Bools, lower_bound: int, rng: np.random.Generator, report: ProgressCallback
) -> Ints:
    work_each = design.move_count * max(lower_bound, 1)
    attempts = int(np.clip(GROWTH_WORK / work_each, 4, GROWTHS))
    found = []
    for attempt in range(attempts):
        share = progress_between(report, attempt / attempts, (attempt + 1) / attempts)
        order = _growth_order(design, attempt, rng)
        moves = _grown(design, order[allowed[order]], share)
        found.append(moves)
        if len(moves) == lower_bound:
            break
    return min(found, key=len)


def _annealed(
    design: Design,
    allowed: Bools,
    best: Ints,
    lower_bound: int,
    rng: np.random.Generator,
    report: ProgressCallback,
) -> Ints:
    """Try for one move fewer, by turns from the best so far and from scratch."""
    engine = fixed_engine(design)
    goal = _goal(design, allowed)
    moves = _open_moves(design, allowed, engine)
    attempts = min(ANNEALINGS, int(ANNEALING_WORK / (ANNEALING_ROUNDS * goal)))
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
