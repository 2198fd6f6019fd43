"""Drives any engine from Python, in chunks between which the work can be stopped."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from kirigui.model.arrays import Ints
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.rigidity.core.kernels import engine as kernels
from kirigui.rigidity.core.kernels.engine import UNLIMITED, CapacityError, Engine

Result = TypeVar("Result")

MOVES_BETWEEN_REPORTS = 4096
FLEX_SEED = 2023  # fixed, so that an analysis can be repeated exactly


def with_enough_capacity(work: Callable[[int], Result], capacity_factor: int = 1) -> Result:
    """Call work(roominess) until the engine that it builds is large enough."""
    while True:
        try:
            return work(capacity_factor)
        except CapacityError:
            capacity_factor *= 4


def play(engine: Engine, moves: Ints, report: ProgressCallback = ignore_progress) -> Ints:
    """Make the moves, and return the progress after each."""
    progress_after = np.empty(len(moves), np.int64)
    for start in range(0, len(moves), MOVES_BETWEEN_REPORTS):
        report(start / len(moves))
        chunk = slice(start, start + MOVES_BETWEEN_REPORTS)
        kernels.play(engine, np.array(moves[chunk], np.int32), progress_after[chunk])
    return progress_after


def gains_of(
    engine: Engine, moves: Ints, cap: int = UNLIMITED, report: ProgressCallback = ignore_progress
) -> Ints:
    """The progress that each move alone would add, counted no further than `cap`."""
    gains = np.empty(len(moves), np.int64)
    for start in range(0, len(moves), MOVES_BETWEEN_REPORTS):
        report(start / len(moves))
        chunk = slice(start, start + MOVES_BETWEEN_REPORTS)
        kernels.score(engine, np.array(moves[chunk], np.int32), cap, gains[chunk])
    return gains.clip(max=cap)
