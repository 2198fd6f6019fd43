"""Damped least squares on links and contacts, fast enough to follow the mouse."""

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from kirigui.mechanics.bodies.equations import Equations
from kirigui.model.arrays import Bools, Complexes, Flex, Floats, Ints
from kirigui.rigidity.links.constraints import pose_indices

LOWER_ROWS, LOWER_COLUMNS = np.tril_indices(6)
RIDGE = 1e-13  # the share added to the diagonal, so that rounding cannot make the matrix indefinite
LINE_SEARCH_ITERATIONS = 12
MAX_STEP_LENGTH = 2  # of a line search, where 1 is the full Newton step


class BandedLeastSquares:
    """A solver of damped (Tikhonov-regularised) linear least squares for a change of the bodies' pose.

    It solves the normal equations by a banded Cholesky factorisation. Each solve orders the bodies by y, by x
    or by reverse Cuthill–McKee, whichever gives the narrowest band.

    Here body 0 is held, and one equation asks for body 1 to move 2 further in x than body 0:

    >>> pair = np.array([[0, 1]])
    >>> equations = Equations(pair, np.array([[-1.0, 0, 0, 1, 0, 0]]), np.array([-2.0]))
    >>> solver = BandedLeastSquares(np.array([0j, 1]), pair, is_free=np.array([False, True]))
    >>> solver.solve(equations, damping=np.full((2, 3), 1e-9))[:, 0].round(6).tolist()
    [0.0, 2.0]
    """

    def __init__(self, centres: Complexes, neighbours: Ints, is_free: Bools) -> None:
        """Prepare the orderings of the bodies that are free to move.

        `centres` and `is_free` are by body. `neighbours` lists the pairs of bodies likely to share an
        equation.
        """
        self._is_free = is_free
        self._free_count = int(is_free.sum())
        orders = [
            np.argsort(centres.imag, kind="stable"),
            np.argsort(centres.real, kind="stable"),
            _banded_order(neighbours[is_free[neighbours].all(axis=1)], len(centres)),
        ]
        self._ranks = np.zeros((len(orders), len(centres)), int)
        for ranks, order in zip(self._ranks, orders, strict=True):
            ranks[order[is_free[order]]] = np.arange(self._free_count)

    def solve(self, equations: Equations, damping: Floats) -> Flex:
        """Return the change of pose x that minimises Σ (the equations' linearised values)² + Σ damping · x².

        `damping` and x are [body, (x, y, angle)]. The change is zero for bodies that are held still.
        """
        change = np.zeros(damping.shape)
        if not self._free_count:
            return change
        is_free = self._is_free[equations.bodies]
        # A held body's gradients are dropped, and it takes its partner's place so as not to widen the band.
        gradients = equations.gradients * np.repeat(is_free, 3, axis=1)
        bodies = np.where(is_free, equations.bodies, equations.bodies[:, ::-1])
        spans = np.abs(self._ranks[:, bodies[:, 0]] - self._ranks[:, bodies[:, 1]]).max(axis=1, initial=0)
        ranks = self._ranks[np.argmin(spans)]
        unknowns = pose_indices(ranks[bodies])
        band = _banded_normal_matrix(gradients, unknowns, 3 * self._free_count, width=3 * spans.min() + 3)
        free_unknowns = 3 * ranks[self._is_free, None] + np.arange(3)
        band[0] *= 1 + RIDGE
        band[0, free_unknowns] += damping[self._is_free]
        right_side = _scatter_add(unknowns, -gradients * equations.values[:, None], band.shape[1])
        solution = linalg.solveh_banded(band, right_side, overwrite_ab=True, lower=True, check_finite=False)
        change[self._is_free] = solution[free_unknowns]
        return change

    def solve_with_gaps(
        self,
        equations: Equations,
        gaps: Equations,
        damping: Floats,
        max_iterations: int,
        target_violation: float = 0,
    ) -> Flex:
        """Return the change of pose x that best satisfies the equations while keeping the gaps nonnegative.

        It minimises Σ (values after x)² + Σ min(gaps after x, 0)² + Σ damping · x² by an active-set Newton
        method. Each iteration solves with the gaps that are negative so far, and does a line search towards
        that solution. It stops when that set no longer changes, when `squared_violation` is below
        `target_violation`, or after `max_iterations`.
        """
        change = np.zeros(damping.shape)
        errors = equations.values
        widths = gaps.values
        for _ in range(max_iterations):
            is_active = widths < 0
            solution = self.solve(Equations.concatenate([equations, gaps[is_active]]), damping)
            direction = solution - change
            error_rates = equations.values_after(solution) - errors
            width_rates = gaps.values_after(solution) - widths
            slope = errors @ error_rates + np.vdot(damping * change, direction)
            curvature = error_rates @ error_rates + np.vdot(damping * direction, direction)
            step_length = _line_search(float(slope), float(curvature), widths, width_rates)
            change = change + step_length * direction
            errors = errors + step_length * error_rates
            widths = widths + step_length * width_rates
            if np.array_equal(widths < 0, is_active) or squared_violation(errors, widths) < target_violation:
                break
        return change


def squared_violation(errors: Floats, widths: Floats) -> float:
    """Return Σ errors² + Σ min(widths, 0)², for equations' residuals and contact gaps' signed widths."""
    depths = widths.clip(max=0)
    return float(errors @ errors + depths @ depths)


def _line_search(slope: float, curvature: float, widths: Floats, rates: Floats) -> float:
    """Return the t that minimises 2·slope·t + curvature·t² + Σ min(width + rate·t, 0)².

    It uses Newton's method, and clips t to between 0 and `MAX_STEP_LENGTH`.
    """
    if curvature <= 0:
        return 1
    step_length = 1.0
    for _ in range(LINE_SEARCH_ITERATIONS):
        active_rates = rates * (widths + step_length * rates < 0)
        better = -(slope + widths @ active_rates) / (curvature + rates @ active_rates)
        if better == step_length:
            break
        step_length = float(better)
    return min(max(step_length, 0), MAX_STEP_LENGTH)


def _banded_normal_matrix(gradients: Floats, unknowns: Ints, count: int, width: int) -> Floats:
    """Return JᵀJ in LAPACK's lower band storage, as [distance below the diagonal, column], with `width` rows.

    J has `count` columns. `gradients` holds the six nonzeros of each of its rows, and `unknowns` their
    columns; both are [row, 6].
    """
    rows = unknowns.T[LOWER_ROWS]
    columns = unknowns.T[LOWER_COLUMNS]
    slots = np.minimum(rows, columns) * width + np.abs(rows - columns)
    terms = gradients.T[LOWER_ROWS] * gradients.T[LOWER_COLUMNS]
    return _scatter_add(slots, terms, count * width).reshape(count, width).T


def _banded_order(pairs: Ints, count: int) -> Ints:
    """Return the reverse Cuthill–McKee order of `count` nodes that are joined by these pairs."""
    graph = sparse.csr_array((np.ones(len(pairs)), pairs.T), shape=(count, count))
    order: Ints = reverse_cuthill_mckee(graph + graph.T, symmetric_mode=True)
    return order


def _scatter_add(indices: Ints, terms: Floats, length: int) -> Floats:
    """Return an array of this length that holds, at each index, the sum of the terms placed there."""
    totals = np.bincount(indices.ravel(), terms.ravel(), length)
    return totals.astype(float, copy=False)  # with no terms at all, bincount returns integers
