"""Builds the origami engine for a sheet, and reads its results."""

from functools import lru_cache

import numpy as np

from kirigui.model.arrays import Bools, Ints
from kirigui.model.caching import cached_on_instance
from kirigui.model.designs.design import NO_MOVES, Design
from kirigui.model.methods.origami import inner_quads, quad_neighbours
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.core.driver import FLEX_SEED
from kirigui.rigidity.core.kernels.engine import reset_engine
from kirigui.rigidity.core.kernels.finite_field import PRIME
from kirigui.rigidity.origami.kernels import elimination
from kirigui.rigidity.origami.kernels.elimination import OrigamiEngine

WORK_BETWEEN_REPORTS = 20_000_000  # multiplications, roughly


def full_rank(sheet: Sheet) -> int:
    """Return the rank of a rigid Miura-ori, which is its bending DOF with no quad fixed: one per rim quad."""
    rows, cols = sheet.size
    return rows * cols - max(rows - 2, 0) * max(cols - 2, 0)


def folding_dof(sheet: Sheet) -> int:
    """Return a Miura-ori's DOF that bend no quad: 1, or one per crease if the quads form a single line."""
    return max(sheet.size) - 1 if min(sheet.size) == 1 else 1


def dof_at(sheet: Sheet, rank: int) -> int:
    """Return a Miura-ori's DOF, less rigid-body motions, if keeping some quads flat has this rank."""
    return folding_dof(sheet) + full_rank(sheet) - rank


@cached_on_instance
def _sublattice_tables(sheet: Sheet) -> tuple[Ints, list[tuple[Ints, Ints]]]:
    """Return each Miura-ori quad's chessboard colour, 0 or 1, and a pair of tables for each colour.

    The first lists the quads whose rates of bending β are free unknowns. The second has a row (quad, above,
    plus, minus) for each other quad, where β(quad) = β(above) + c·(β(plus) − β(minus)).
    """
    rows, cols = sheet.size
    sublattice_of = (np.indices((rows, cols)).sum(axis=0).ravel() % 2).astype(np.uint8)
    inner = inner_quads(sheet)
    above, below, left, right = quad_neighbours(sheet)[inner].T
    is_even = inner % cols % 2 == 0
    derived = np.column_stack([below, above, np.where(is_even, left, right), np.where(is_even, right, left)])
    sources = np.setdiff1d(np.arange(rows * cols), below)
    by_sublattice = [
        (sources[sublattice_of[sources] == each], derived[sublattice_of[below] == each]) for each in (0, 1)
    ]
    return sublattice_of, by_sublattice


def origami_engine(sheet: Sheet) -> OrigamiEngine:
    """Return an engine that tracks which quads of the Miura-ori can bend. It must be reset before use."""
    sublattice_of, (even, odd) = _sublattice_tables(sheet)
    return elimination.new_engine(
        (elimination.new_sublattice(*even), elimination.new_sublattice(*odd)), sublattice_of
    )


def engine_after_moves(
    design: Design, report: ProgressCallback = ignore_progress
) -> tuple[OrigamiEngine, Ints]:
    """Return an engine with the design's moves made, and how many quads cannot bend after each move."""
    engine = origami_engine(design.sheet)
    reset_engine(engine, FLEX_SEED)
    return engine, fix_flat(engine, design.moves, report)


def fix_flat(engine: OrigamiEngine, moves: Ints, report: ProgressCallback = ignore_progress) -> Ints:
    """Fix the quads numbered in `moves` flat in turn, and return how many quads cannot bend after each."""
    flat_after = np.empty(len(moves), np.int64)
    start = 0
    while start < len(moves):
        report(engine.count.determined / len(engine.trail))
        # Only a move on a quad that can still bend costs anything.
        costly = np.flatnonzero(~engine.is_flat[moves[start:]])
        most = WORK_BETWEEN_REPORTS // len(engine.constraint_row) ** 2 + 1
        stop = start + costly[most] if len(costly) > most else len(moves)
        elimination.make_moves_counting_flat(
            engine, np.array(moves[start:stop], np.int32), flat_after[start:stop]
        )
        start = stop
    return flat_after


def raises_rank(design: Design, moves: Ints, report: ProgressCallback = ignore_progress) -> Bools:
    """Return a mask of the moves that raise the rank, when they are made in turn after the design's own."""
    engine, _ = engine_after_moves(design, report)
    before = engine.count.determined
    return np.diff(fix_flat(engine, moves, report), prepend=before) > 0


@lru_cache(maxsize=4)
def flat_quads(design: Design) -> Bools:
    """Return a mask of the Miura-ori's quads (faces) that cannot bend, which the caller must not change.

    The result is cached, since tracing a cascade also asks for the design before the last move.
    """
    engine, _ = engine_after_moves(design)
    return engine.is_flat


def supporting_moves(engine: OrigamiEngine, implied: Ints) -> Ints:
    """Return the moves that raised the rank and without which one of the `implied` quads could bend.

    Those quads must be flat as a result of other moves. The result is the support of a self-stress that has
    random weights on them.
    """
    if not len(implied):
        return NO_MOVES
    weights = np.zeros(len(engine.trail), np.int64)
    weights[implied] = np.random.default_rng(FLEX_SEED).integers(1, PRIME, len(implied))
    elimination.complete_self_stress(engine, weights)
    weights[implied] = 0
    return np.flatnonzero(weights)
