"""Damped least squares on a design's constraints, quick enough to follow a mouse.

In reverse Cuthill–McKee order the normal equations form a narrow band, and where each link's terms
go in it is worked out once.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from kirigui.model.arrays import ABSENT, Flags, Floats, Ints
from kirigui.rigidity.constraints import Constraints

LEAST_DAMPING = 1e-12
MOST_STEPS = 40
PATIENCE = 8  # steps without the error halving


class Stiffener(NamedTuple):
    """Two further equations on one tile's (x, y, angle), which resist its motion as a link would."""

    tile: int
    slopes: Floats  # [equation, 3]


class Projector:
    """Finds the least changes of pose that respect the links, moving only the free tiles."""

    def __init__(self, constraints: Constraints, is_free: Flags) -> None:
        self._constraints = constraints
        order = _banded_order(constraints.tiles, len(is_free))
        free_tiles = order[is_free[order]]
        self._unknowns = (3 * free_tiles[:, None] + np.arange(3)).ravel()
        self._place = np.full(3 * len(is_free), ABSENT)
        self._place[self._unknowns] = np.arange(len(self._unknowns))
        places = self._place[constraints.columns]
        rows, columns = np.broadcast_arrays(places[:, :, None], places[:, None, :])
        self._in_band = np.flatnonzero((rows >= columns) & (columns != ABSENT))
        rows = rows.ravel()[self._in_band]
        columns = columns.ravel()[self._in_band]
        offsets = rows - columns
        self._width = int(offsets.max(initial=2)) + 1
        self._slots = columns * self._width + offsets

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
            link_loads = errors.reshape(-1, 1, 2) @ slopes
            load = _totals(self._constraints.columns, link_loads, pose.size)
            damping = max(worst**2 / 100, LEAST_DAMPING)
            pose = np.subtract(pose, self._solve(slopes, damping, load, stiffener))
        return best

    def _solve(self, slopes: Floats, damping: float, load: Floats, stiffener: Stiffener | None) -> Floats:
        change = np.zeros(len(load))
        if len(self._unknowns):
            band = self._band(slopes)
            band[0] += damping
            if stiffener:
                self._stiffen(band, stiffener)
            change[self._unknowns] = linalg.solveh_banded(
                band, load[self._unknowns], overwrite_ab=True, lower=True, check_finite=False
            )
        return change.reshape(-1, 3)

    def _band(self, slopes: Floats) -> Floats:
        """AᵀA on the free unknowns, as [distance below the diagonal, column]."""
        count = len(self._unknowns)
        blocks = slopes.transpose(0, 2, 1) @ slopes
        terms = blocks.ravel()[self._in_band]
        entries = _totals(self._slots, terms, count * self._width)
        return entries.reshape(count, self._width).T

    def _stiffen(self, band: Floats, stiffener: Stiffener) -> None:
        first = self._place[3 * stiffener.tile]
        if first != ABSENT:
            block = stiffener.slopes.T @ stiffener.slopes
            rows, columns = np.tril_indices(3)
            band[rows - columns, first + columns] += block[rows, columns]


def _banded_order(linked_tiles: Ints, tile_count: int) -> Ints:
    weights = np.ones(len(linked_tiles))
    graph = sparse.csr_array((weights, linked_tiles.T), shape=(tile_count, tile_count))
    order: Ints = reverse_cuthill_mckee(graph + graph.T, symmetric_mode=True)
    return order


def _totals(places: Ints, terms: Floats, length: int) -> Floats:
    """The sum of the terms at each place."""
    totals = np.bincount(places.ravel(), terms.ravel(), length)
    return totals.astype(float, copy=False)  # with no terms at all, they come as integers
