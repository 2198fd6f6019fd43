"""Damped least squares on a design's constraints, quick enough to follow a mouse.

In reverse Cuthill–McKee order the normal equations form a narrow band, and where each link's terms
go in it is worked out once.
"""

from typing import TypeAlias

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from kirigui.model.arrays import ABSENT, Flags, Floats
from kirigui.rigidity.constraints import Constraints

# A tile, and two further equations on its (x, y, angle).
Stiffener: TypeAlias = tuple[int, Floats]

LEAST_DAMPING = 1e-12
MOST_STEPS = 40
PATIENCE = 8  # steps without the error halving


class Projector:
    def __init__(self, constraints: Constraints, is_free: Flags) -> None:
        self._constraints = constraints
        ends = constraints.tiles.T
        graph = sparse.csr_array((np.ones(ends.shape[1]), ends), shape=(len(is_free),) * 2)
        order = reverse_cuthill_mckee(graph + graph.T, symmetric_mode=True)
        self._unknowns = (3 * order[is_free[order], None] + np.arange(3)).ravel()
        self._place = np.full(3 * len(is_free), ABSENT)
        self._place[self._unknowns] = np.arange(len(self._unknowns))
        places = self._place[constraints.columns]
        rows, columns = np.broadcast_arrays(places[:, :, None], places[:, None, :])
        self._in_band = np.flatnonzero((rows >= columns) & (columns != ABSENT))
        offsets = (rows - columns).ravel()[self._in_band]
        self._width = int(offsets.max(initial=2)) + 1
        self._slots = columns.ravel()[self._in_band] * self._width + offsets

    def solve(self, pose: Floats, damping: float, load: Floats, stiffener: Stiffener | None) -> Floats:
        """The change of pose x with (AᵀA + damping)·x = load, where A is the rigidity matrix."""
        return self._solve(self._constraints.slopes(pose), damping, load.ravel(), stiffener)

    def project(self, pose: Floats, tolerance: float, stiffener: Stiffener | None = None) -> Floats:
        """The best nearby pose that Gauss–Newton finds, changing nothing that the stiffener measures."""
        best = pose
        least = np.inf
        stalled = 0
        for _ in range(MOST_STEPS):
            errors = self._constraints.errors(pose)
            worst = np.abs(errors).max(initial=0)
            stalled = 0 if worst < least / 2 else stalled + 1
            if worst < least:
                best = pose
                least = worst
            if worst < tolerance or stalled == PATIENCE:
                break
            slopes = self._constraints.slopes(pose)
            loads = (errors.reshape(-1, 1, 2) @ slopes).ravel()
            load = np.bincount(self._constraints.columns.ravel(), loads, pose.size)
            pose = pose - self._solve(slopes, max(worst**2 / 100, LEAST_DAMPING), load, stiffener)
        return best

    def _solve(self, slopes: Floats, damping: float, load: Floats, stiffener: Stiffener | None) -> Floats:
        change = np.zeros(len(load))
        count = len(self._unknowns)
        if count:
            terms = (slopes.transpose(0, 2, 1) @ slopes).ravel()[self._in_band]
            band = np.bincount(self._slots, terms, count * self._width).astype(float, copy=False)
            band = band.reshape(count, self._width).T
            band[0] += damping
            if stiffener and (first := self._place[3 * stiffener[0]]) != ABSENT:
                rows, columns = np.tril_indices(3)
                band[rows - columns, first + columns] += (stiffener[1].T @ stiffener[1])[rows, columns]
            change[self._unknowns] = linalg.solveh_banded(
                band, load[self._unknowns], overwrite_ab=True, lower=True, check_finite=False
            )
        return change.reshape(-1, 3)
