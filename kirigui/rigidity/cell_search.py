"""The fewest cells to fix: proved by exhaustion where that is quick, searched for elsewhere."""

import math
from dataclasses import dataclass

import numpy as np

from kirigui.model.arrays import Ints, mask_of
from kirigui.model.choices import Propagation
from kirigui.model.design import Design, cells_of
from kirigui.model.graphs import component_labels, label_count
from kirigui.model.progress import Report, part_of
from kirigui.rigidity import engines
from kirigui.rigidity.kernels import search
from kirigui.rigidity.kernels.engine import CellEngine
from kirigui.rigidity.kernels.ribbons import RibbonEngine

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
    forced: Ints
    lower_bound: int  # on the moves to add
    moves: Ints | None  # that many which do it, if they were found


def exhaust(design: Design, rng: np.random.Generator) -> Exhaustion:
    """Raise the ribbons' lower bound for as long as all sets of moves can be tried."""
    forced = _forced_moves(design)
    state, graph = _engines_after(design.adding(forced))
    moves = rng.permutation(_open_moves(design, state))
    goal = len(cells_of(design.sheet))
    joins = _joins(design)
    size = math.ceil((joins - graph.count.joins) / (graph.cell_nodes.shape[1] - 1))
    while math.comb(len(moves), size) <= MOST_SUBSETS:
        path = np.zeros((size + 1, 3), np.int64)
        if search.try_all(state, graph, moves, goal, joins, path):
            return Exhaustion(
                forced, len(forced) + size, np.concatenate([forced, moves[path[:-1, search.CHOICE]]])
            )
        size += 1
    return Exhaustion(forced, len(forced) + size, None)


def fewest_cells(design: Design, rng: np.random.Generator, report: Report) -> tuple[Ints, int]:
    """Moves that make the design rigid, and a lower bound on their number."""
    proof = exhaust(design, rng)
    if proof.moves is not None:
        return proof.moves, proof.lower_bound
    started = design.adding(proof.forced)
    least = proof.lower_bound - len(proof.forced)
    best = _best_growth(started, least, rng, part_of(report, 0, 0.3))
    best = _annealed(started, best, least, rng, part_of(report, 0.3, 1))
    return np.concatenate([best, proof.forced]), proof.lower_bound


def _engines_after(design: Design) -> tuple[CellEngine, RibbonEngine]:
    graph = engines.ribbon_engine(design.sheet, design.method)
    engines.play(graph, design.moves)
    return engines.fixed_engine(design), graph


def _open_moves(design: Design, state: CellEngine) -> Ints:
    is_rigid = mask_of(engines.rigid_cells(state), len(cells_of(design.sheet)))
    return np.flatnonzero(~is_rigid[: design.move_count]).astype(np.int32)


def _forced_moves(design: Design) -> Ints:
    """Moves that all the others together do not imply, such as the corners."""
    state = engines.fixed_engine(design)
    moves = _open_moves(design, state)
    if len(moves) > MOST_MOVES_TO_TEST:
        cells = cells_of(design.sheet)
        moves = moves[(cells.vertex_cells[cells.vertices[moves]] < 0).any(axis=(1, 2))]  # on the rim
        engines.play(state, np.setdiff1d(np.arange(design.move_count), moves))
    return moves[~engines.spare_among(state, moves)]


def _joins(design: Design) -> int:
    """How many joins of ribbons a rigid design has made."""
    nodes = engines.cell_nodes(design.sheet, design.method)
    edges = np.column_stack([np.repeat(nodes[:, 0], nodes.shape[1] - 1), nodes[:, 1:].ravel()])
    return label_count(nodes) - label_count(component_labels(label_count(nodes), edges))


def _without_spare(design: Design, added: Ints) -> Ints:
    return added[~engines.spare_among(engines.fixed_engine(design), added, in_turn=True)]


def _growth_order(design: Design, attempt: int, rng: np.random.Generator) -> Ints:
    """Outwards from the middle or from any cell, or else across the sheet from one of its corners.

    The last suits coordinates: a region that starts in a corner can gain three lines with each
    tile for longest.
    """
    uv = cells_of(design.sheet).uv[: design.move_count].astype(float)
    if attempt % 2:
        axis = rng.integers(2)
        across = np.abs(uv[:, 1 - axis] - uv[:, 1 - axis].mean())
        distance = rng.choice([-1, 1]) * uv[:, axis] + rng.uniform(-0.3, 0.3) * across
    else:
        origin = uv[rng.integers(len(uv))] if attempt % 4 else uv.mean(axis=0)
        distance = np.hypot(*(uv - origin).T)
    return np.argsort(distance + rng.uniform(0, 3) * rng.random(len(uv))).astype(np.int32)


def _grown(design: Design, order: Ints, report: Report) -> Ints:
    state, graph = _engines_after(design)
    parts: list[Ints] = []
    while not parts or len(parts[-1]) == MOVES_BETWEEN_REPORTS:
        report(graph.count.joins / len(graph.group))
        chosen = np.empty(MOVES_BETWEEN_REPORTS, np.int32)
        parts.append(
            chosen[: search.grow(state, graph, order, design.propagation is Propagation.FULL, chosen)]
        )
    return _without_spare(design, np.concatenate(parts))


def _best_growth(design: Design, lower_bound: int, rng: np.random.Generator, report: Report) -> Ints:
    attempts = int(np.clip(GROWTH_WORK / (design.move_count * max(lower_bound, 1)), 4, GROWTHS))
    found: list[Ints] = []
    while len(found) < attempts and not (found and len(found[-1]) == lower_bound):
        share = part_of(report, len(found) / attempts, (len(found) + 1) / attempts)
        found.append(_grown(design, _growth_order(design, len(found), rng), share))
    return min(found, key=len)


def _annealed(design: Design, best: Ints, lower_bound: int, rng: np.random.Generator, report: Report) -> Ints:
    """Try for one move fewer, by turns from the best so far and from scratch."""
    state = engines.fixed_engine(design)
    goal = len(cells_of(design.sheet))
    moves = _open_moves(design, state)
    attempts = min(ANNEALINGS, int(ANNEALING_WORK / (ANNEALING_ROUNDS * goal)))
    for attempt in range(attempts):
        if len(best) <= max(lower_bound, 1):
            break
        chosen = rng.choice(moves if attempt % 2 else best, len(best) - 1, replace=False).astype(np.int32)
        for seed in rng.integers(2**61, size=ANNEALING_ROUNDS // ROUNDS_BETWEEN_REPORTS).tolist():
            report(attempt / attempts)
            if search.anneal(state, moves, chosen, goal, TEMPERATURE, ROUNDS_BETWEEN_REPORTS, seed):
                best = _without_spare(design, np.unique(chosen))
                break
    return best
