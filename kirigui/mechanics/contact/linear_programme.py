"""The linear programme that tells which contacts cannot open.

A gap cannot open exactly if some self-stress presses on it: forces in the links, and pushes at the
gaps, that are in balance on every body. So we maximise Σ min(push, 1) over those.
"""

import contextlib
from collections.abc import Iterator
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from kirigui.mechanics.bodies.equations import Equations
from kirigui.model.arrays import Bools
from kirigui.model.errors import InputError
from kirigui.model.progress import ProgressCallback

MOST_UNWATCHED_BODIES = 500  # a smaller programme ends before anyone could cancel it
# Rounding leaves a real balance off by a few tolerances, and lets huge forces fake one.
IMBALANCE_COST = 0.05  # over the tolerance
LARGEST_FORCE = 0.1  # over the tolerance
# The first is the quickest here. The others are for when it runs into numerical trouble.
ATTEMPTS: tuple[dict[str, Any], ...] = (
    {"simplex_dual_edge_weight_strategy": 1, "simplex_scale_strategy": 0},
    {},
    {"solver": "ipm"},
)


def pressed_gaps(
    links: Equations, gaps: Equations, body_count: int, tolerance: float, report: ProgressCallback
) -> Bools:
    """By gap: whether it stays shut in every first-order motion."""
    if not len(gaps):
        return np.zeros(0, bool)
    programme = _programme(links, gaps, body_count, tolerance)
    for options in ATTEMPTS:
        report(0)
        solver = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in {"output_flag": False, **options}.items():
            solver.setOptionValue(name, value)
        solver.passModel(programme)
        with _watched(solver, report) if body_count > MOST_UNWATCHED_BODIES else contextlib.nullcontext():
            solver.run()
        if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            counted_pushes = np.array(solver.getSolution().col_value[: len(gaps)])
            return counted_pushes > 0.5
    raise InputError("the contacts of this sheet are too delicate to decide in floating point")


def _programme(links: Equations, gaps: Equations, body_count: int, tolerance: float) -> highspy.HighsLp:
    """A row for each body's (x, y, angle), and a column for each force."""
    pushes = gaps.matrix(body_count)
    largest = max(LARGEST_FORCE / tolerance, 10) if tolerance else np.inf
    # Each kind of force: its effect on the bodies, its range, and its cost.
    kinds = [
        (pushes, 0, 1, -1.0),  # the part of a push that counts
        (pushes, 0, largest, 0),
        (links.matrix(body_count), -largest, largest, 0),
    ]
    if tolerance:
        imbalances = sparse.eye_array(3 * body_count, format="csr")
        kinds += [(sign * imbalances, 0, np.inf, IMBALANCE_COST / tolerance) for sign in (1, -1)]
    effects, lowest, highest, costs = zip(*kinds, strict=True)
    counts = [effect.shape[0] for effect in effects]
    by_force = sparse.vstack(effects, format="csr")
    by_force.eliminate_zeros()
    programme = highspy.HighsLp()
    programme.num_col_, programme.num_row_ = by_force.shape
    programme.col_lower_ = np.repeat(lowest, counts).tolist()
    programme.col_upper_ = np.repeat(highest, counts).tolist()
    programme.col_cost_ = np.repeat(costs, counts)
    programme.row_lower_ = [0] * programme.num_row_
    programme.row_upper_ = [0] * programme.num_row_
    programme.a_matrix_.start_ = by_force.indptr.tolist()
    programme.a_matrix_.index_ = by_force.indices.tolist()
    programme.a_matrix_.value_ = by_force.data.tolist()
    return programme


@contextlib.contextmanager
def _watched(solver: highspy.Highs, report: ProgressCallback) -> Iterator[None]:
    """An exception must not pass through the solver, so a cancellation is held until that has stopped."""
    stops: list[BaseException] = []

    def look(event: Any) -> None:
        try:
            report(0)
        except BaseException as stop:
            stops.append(stop)
            event.data_in.user_interrupt = True  # the oldest highspy has no `interrupt()`

    solver.cbSimplexInterrupt.subscribe(look)
    solver.cbIpmInterrupt.subscribe(look)
    yield
    if stops:
        raise stops[0]
