"""Damped least squares on links and contacts, quick enough to follow a mouse."""

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from kirigui.mechanics.bodies.equations import Equations
from kirigui.model.arrays import Bools, Complexes, Floats, Ints
from kirigui.rigidity.links.constraints import unknowns_of

LOWER_ROWS, LOWER_COLUMNS = np.tril_indices(6)
RIDGE = 1e-13  # of the diagonal, so that rounding cannot make the matrix indefinite
LINE_STEPS = 12
LONGEST_STRIDE = 2


class BandSolver:
    """Solves the normal equations as a band, in whichever of a few orders of the bodies is narrowest."""

    def __init__(self, centres: Complexes, neighbours: Ints, is_free: Bools) -> None:
        self._is_free = is_free
        self._free_count = int(is_free.sum())
        orders = [
            np.argsort(centres.imag, kind="stable"),
            np.argsort(centres.real, kind="stable"),
            _banded_order(neighbours[is_free[neighbours].all(axis=1)], len(centres)),
        ]
        self._places = np.zeros((len(orders), len(centres)), int)
        for places, order in zip(self._places, orders, strict=True):
            places[order[is_free[order]]] = np.arange(self._free_count)

    def least_change(self, equations: Equations, damping: Floats) -> Floats:
        """The change x of the free bodies with the least Σ (values after x)² + Σ damping · x²."""
        change = np.zeros(damping.shape)
        if not self._free_count:
            return change
        is_free = self._is_free[equations.bodies]
        # A held body's slopes are dropped, and it takes its partner's place so as not to widen the band.
        slopes = equations.slopes * np.repeat(is_free, 3, axis=1)
        bodies = np.where(is_free, equations.bodies, equations.bodies[:, ::-1])
        spans = np.abs(self._places[:, bodies[:, 0]] - self._places[:, bodies[:, 1]]).max(axis=1, initial=0)
        places = self._places[np.argmin(spans)]
        unknowns = unknowns_of(places[bodies])
        band = _band(slopes, unknowns, 3 * self._free_count, width=3 * spans.min() + 3)
        free_unknowns = 3 * places[self._is_free, None] + np.arange(3)
        band[0] *= 1 + RIDGE
        band[0, free_unknowns] += damping[self._is_free]
        load = _totals(unknowns, -slopes * equations.values[:, None], band.shape[1])
        solution = linalg.solveh_banded(band, load, overwrite_ab=True, lower=True, check_finite=False)
        change[self._is_free] = solution[free_unknowns]
        return change

    def least_violation(
        self, equations: Equations, gaps: Equations, damping: Floats, rounds: int, enough: float = 0
    ) -> Floats:
        """The same, where gaps count only while they are negative. Stops once the violation is `enough`.

        Each round solves for the gaps that are negative so far, and goes that way as far as pays.
        """
        change = np.zeros(damping.shape)
        errors = equations.values
        widths = gaps.values
        for _ in range(rounds):
            is_pressed = widths < 0
            aim = self.least_change(Equations.joined([equations, gaps[is_pressed]]), damping)
            way = aim - change
            error_rates = equations.after(aim) - errors
            width_rates = gaps.after(aim) - widths
            slope = errors @ error_rates + np.vdot(damping * change, way)
            curvature = error_rates @ error_rates + np.vdot(damping * way, way)
            stride = _best_stride(float(slope), float(curvature), widths, width_rates)
            change = change + stride * way
            errors = errors + stride * error_rates
            widths = widths + stride * width_rates
            if np.array_equal(widths < 0, is_pressed) or violation(errors, widths) < enough:
                break
        return change


def violation(errors: Floats, widths: Floats) -> float:
    depths = widths.clip(max=0)
    return float(errors @ errors + depths @ depths)


def _best_stride(slope: float, curvature: float, widths: Floats, rates: Floats) -> float:
    """The t with the least 2·slope·t + curvature·t² + Σ min(width + rate·t, 0)², by Newton's method."""
    if curvature <= 0:
        return 1
    stride = 1.0
    for _ in range(LINE_STEPS):
        pressed_rates = rates * (widths + stride * rates < 0)
        better = -(slope + widths @ pressed_rates) / (curvature + rates @ pressed_rates)
        if better == stride:
            break
        stride = float(better)
    return min(max(stride, 0), LONGEST_STRIDE)


def _band(slopes: Floats, unknowns: Ints, count: int, width: int) -> Floats:
    """AᵀA as [distance below the diagonal, column]."""
    rows = unknowns.T[LOWER_ROWS]
    columns = unknowns.T[LOWER_COLUMNS]
    slots = np.minimum(rows, columns) * width + np.abs(rows - columns)
    terms = slopes.T[LOWER_ROWS] * slopes.T[LOWER_COLUMNS]
    return _totals(slots, terms, count * width).reshape(count, width).T


def _banded_order(pairs: Ints, count: int) -> Ints:
    graph = sparse.csr_array((np.ones(len(pairs)), pairs.T), shape=(count, count))
    order: Ints = reverse_cuthill_mckee(graph + graph.T, symmetric_mode=True)
    return order


def _totals(places: Ints, terms: Floats, length: int) -> Floats:
    """The sum of the terms at each place."""
    totals = np.bincount(places.ravel(), terms.ravel(), length)
    return totals.astype(float, copy=False)  # with no terms at all, they come as integers
