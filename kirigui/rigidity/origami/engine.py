"""Builds the origami engine for a sheet, and reads its results."""

from functools import lru_cache

import numpy as np

from kirigui.model.arrays import Bools, Ints
from kirigui.model.designs.design import NO_MOVES, Design
from kirigui.model.methods.origami import inner_quads, neighbours
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.core.driver import FLEX_SEED
from kirigui.rigidity.core.kernels.engine import restart
from kirigui.rigidity.core.kernels.finite_field import PRIME
from kirigui.rigidity.origami.kernels import elimination
from kirigui.rigidity.origami.kernels.elimination import QuadEngine

WORK_BETWEEN_REPORTS = 20_000_000  # multiplications, roughly


def bending_count(sheet: Sheet) -> int:
    """The motions of a sheet with no quad fixed, but for its folding: one for each quad on the rim."""
    rows, cols = sheet.size
    return rows * cols - max(rows - 2, 0) * max(cols - 2, 0)


def folding_count(sheet: Sheet) -> int:
    """In a single row or column, each crease folds alone."""
    return max(sheet.size) - 1 if min(sheet.size) == 1 else 1


def dof_at(sheet: Sheet, rank: int) -> int:
    return folding_count(sheet) + bending_count(sheet) - rank


@lru_cache(maxsize=8)
def _tables(rows: int, cols: int) -> tuple[Ints, list[tuple[Ints, Ints]]]:
    """Each quad's colour, and each colour's sources and derived quads."""
    colour_of = (np.indices((rows, cols)).sum(axis=0).ravel() % 2).astype(np.uint8)
    inner = inner_quads(rows, cols)
    above, below, left, right = neighbours(rows, cols)[inner].T
    is_even = inner % cols % 2 == 0
    derived = np.column_stack([below, above, np.where(is_even, left, right), np.where(is_even, right, left)])
    sources = np.setdiff1d(np.arange(rows * cols), below)
    by_colour = [(sources[colour_of[sources] == each], derived[colour_of[below] == each]) for each in (0, 1)]
    return colour_of, by_colour


def quad_engine(sheet: Sheet) -> QuadEngine:
    colour_of, (even, odd) = _tables(*sheet.size)
    return elimination.new_engine((elimination.new_colour(*even), elimination.new_colour(*odd)), colour_of)


def flattened_engine(design: Design, report: ProgressCallback = ignore_progress) -> tuple[QuadEngine, Ints]:
    """With the design's moves made; and how many quads were flat after each."""
    engine = quad_engine(design.sheet)
    restart(engine, FLEX_SEED)
    return engine, flatten(engine, design.moves, report)


def flatten(engine: QuadEngine, moves: Ints, report: ProgressCallback = ignore_progress) -> Ints:
    """Make the moves, and return how many quads are flat after each."""
    flat_after = np.empty(len(moves), np.int64)
    start = 0
    while start < len(moves):
        report(engine.count.determined / len(engine.trail))
        # Only a move on a quad that can still bend costs anything.
        costly = np.flatnonzero(~engine.is_flat[moves[start:]])
        most = WORK_BETWEEN_REPORTS // len(engine.bends) ** 2 + 1
        stop = start + costly[most] if len(costly) > most else len(moves)
        elimination.play_flattening(engine, np.array(moves[start:stop], np.int32), flat_after[start:stop])
        start = stop
    return flat_after


def gaining(design: Design, moves: Ints, report: ProgressCallback = ignore_progress) -> Bools:
    """Which of these moves gain, when they are made in turn after the design's."""
    engine, _ = flattened_engine(design, report)
    before = engine.count.determined
    return np.diff(flatten(engine, moves, report), prepend=before) > 0


@lru_cache(maxsize=4)
def flat_quads(design: Design) -> Bools:
    """Kept, since a cascade asks for those before the last move too. Read only."""
    engine, _ = flattened_engine(design)
    return engine.is_flat


def holding(engine: QuadEngine, implied: Ints) -> Ints:
    """Of the moves that gained, just those without which one of these flat quads could bend."""
    if not len(implied):
        return NO_MOVES
    weights = np.zeros(len(engine.trail), np.int64)
    weights[implied] = np.random.default_rng(FLEX_SEED).integers(1, PRIME, len(implied))
    elimination.balance(engine, weights)
    weights[implied] = 0
    return np.flatnonzero(weights)
