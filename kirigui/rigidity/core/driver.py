"""Calls the kernels of any engine from Python, in chunks between which the work can be cancelled."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from kirigui.model.arrays import Ints
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.rigidity.core.kernels import engine as kernels
from kirigui.rigidity.core.kernels.engine import UNLIMITED, CapacityError, Engine

Result = TypeVar("Result")

MOVES_BETWEEN_REPORTS = 4096
FLEX_SEED = 2023  # of the random flexes; fixed, so that an analysis can be repeated exactly


def with_enough_capacity(work: Callable[[int], Result], capacity_factor: int = 1) -> Result:
    """Return `work(capacity_factor)`, retrying with a fourfold factor whenever it raises `CapacityError`.

    `work` must build its engine afresh, with storage in proportion to the factor.
    """
    while True:
        try:
            return work(capacity_factor)
        except CapacityError:
            capacity_factor *= 4


def make_moves(engine: Engine, moves: Ints, report: ProgressCallback = ignore_progress) -> Ints:
    """Make the moves in order, and return the rank, or the count of rigid tiles and holes, after each."""
    progress_after = np.empty(len(moves), np.int64)
    for start in range(0, len(moves), MOVES_BETWEEN_REPORTS):
        report(start / len(moves))
        chunk = slice(start, start + MOVES_BETWEEN_REPORTS)
        kernels.make_moves(engine, np.array(moves[chunk], np.int32), progress_after[chunk])
    return progress_after


def gains_of(
    engine: Engine, moves: Ints, cap: int = UNLIMITED, report: ProgressCallback = ignore_progress
) -> Ints:
    """Return how much each move alone would raise the engine's rank, or its count of rigid tiles and holes.

    No move is made, and gains above `cap` are returned as `cap`.
    """
    gains = np.empty(len(moves), np.int64)
    for start in range(0, len(moves), MOVES_BETWEEN_REPORTS):
        report(start / len(moves))
        chunk = slice(start, start + MOVES_BETWEEN_REPORTS)
        kernels.score_moves(engine, np.array(moves[chunk], np.int32), cap, gains[chunk])
    return gains.clip(max=cap)
