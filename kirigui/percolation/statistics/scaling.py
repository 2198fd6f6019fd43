"""Finite-size scaling: power laws in the size L, and data collapse.

docs/reference/transition.md has the method.
A *family* is a list of series that differ only in the size of the sheet, from the smallest to the largest.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from functools import partial

import numpy as np

from kirigui.model.arrays import Floats, Ints
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.percolation.results import Series
from kirigui.percolation.settings import Setting
from kirigui.percolation.statistics import thresholds
from kirigui.percolation.statistics.intervals import (
    Interval,
    Statistic,
    bootstrap_distribution,
    percentile_interval,
)

MIN_SIZES = 3
MIN_SIZE_RATIO = 2  # the least ratio of the largest L to the smallest
MIN_RUNS = 20
SIGNIFICANCE = 0.01  # of the goodness-of-fit test
LEVELS = np.arange(1, 10) / 10  # the shares of the runs at which a collapse compares the curves
INVERSE_NU_GRID = np.geomspace(0.05, 5, 1200)  # the values of 1/ν that are tried
STEP_NOISE = 0.3  # the least standard error of a crossing, in steps: that of rounding to a whole step


class UnsupportedFitError(Exception):
    """An `UnsupportedFitError` says why the runs cannot support a finite-size scaling fit."""


class Quantity(StrEnum):
    """A `Quantity` is a measure of runs that is fitted as a power of the sheet's side L.

    JUMP is the largest cluster's greatest growth in one step, and PEAK the highest susceptibility, both
    averaged over the runs. WIDTH is the share of the possible moves over which the chance of being rigid
    makes 10% to 90% of its rise. A member's value is its key in the JSON.
    """

    JUMP = "mean_jump"  # the largest cluster's greatest growth in one step, averaged over the runs
    WIDTH = "width"  # the width in r of the rise of P(r)
    PEAK = "mean_peak"  # the highest susceptibility, averaged over the runs


class Event(StrEnum):
    """An `Event` happens once in each run: the sheet turns rigid, or its largest cluster grows the most.

    A data collapse is fitted to the share of runs that are past the event, against the share of moves made.
    """

    RIGID = "rigid"
    JUMP = "jump"


@dataclass(frozen=True)
class PowerLaw:
    """A `PowerLaw` is a fit of prefactor × L^exponent against the sheet's side L, with 95% intervals.

    `last_exponent` is from the two largest sizes alone, and `agrees` tells whether the points lie on the law
    to within their sampling error.
    """

    exponent: float
    interval: Interval
    prefactor: float
    last_exponent: float  # between the two largest sizes alone
    last_interval: Interval
    agrees: bool  # whether the points lie on the law to within their sampling error


@dataclass(frozen=True)
class Collapse:
    """A `Collapse` holds the r_c and ν that make all sizes' curves one function of (r − r_c) L^(1/ν).

    L is the sheet's side, and r is the share of the possible moves that are made. Both values have 95%
    intervals, and `agrees` tells whether the curves coincide to within their sampling error.
    """

    r_c: float
    r_c_interval: Interval
    nu: float
    nu_interval: Interval
    agrees: bool  # whether the curves coincide to within their sampling error


def linear_size(setting: Setting) -> float:
    """Return the side L of the runs' sheet in tiles, which is √(rows × columns) if it is not square."""
    rows, cols = setting.sheet.size
    return float((rows * max(cols, 1)) ** 0.5)


def _family_key(setting: Setting) -> tuple[object, ...]:
    """Return a key that is equal for parameter combinations that differ only in the size of the sheet."""
    sheet = setting.sheet.description()
    variant = setting.propagation, setting.replacement, setting.start
    return setting.method, sheet["grid"], sheet["shape"], *variant, setting.rule, setting.k


def size_families(all_series: Iterable[Series]) -> list[list[Series]]:
    """Group the sets of runs whose parameters differ only in sheet size, each group smallest first.

    A set that has no finished runs, or no partner of another size, is left out.
    """
    groups = defaultdict(list)
    for series in sorted(filter(len, all_series), key=lambda series: linear_size(series.setting)):
        groups[_family_key(series.setting)].append(series)
    return [group for group in groups.values() if len(group) > 1]


def is_measured(series: Series, measured: Quantity | Event) -> bool:
    """Return whether the runs recorded what `measured` needs.

    The step of rigidity and the width of the transition are always known; the rest need cluster statistics.
    """
    return series.plan.clusters or measured in (Quantity.WIDTH, Event.RIGID)


def _values_and_statistic(series: Series, quantity: Quantity) -> tuple[Floats | Ints, Statistic]:
    """Return a value for each run, and the function that reduces those values to `quantity`.

    For the width of the transition, the values are the steps at which the runs turned rigid. For the largest
    cluster's jump or the peak susceptibility, they are each run's own, and the function is the mean.
    """
    if quantity is Quantity.WIDTH:
        return series.rigid_at, partial(thresholds.rise_width, series.setting)
    assert series.clusters
    values = series.clusters.jumps if quantity is Quantity.JUMP else series.clusters.peaks
    return values, lambda samples: samples.mean(axis=-1)


def quantity_interval(
    series: Series, quantity: Quantity, report: ProgressCallback = ignore_progress
) -> Interval | None:
    """Return the 95% bootstrap interval of a measure of the runs, or None with fewer than two runs.

    `quantity` names the measure, such as the width of the transition.
    """
    return percentile_interval(bootstrap_quantity(series, quantity, report)) if len(series) > 1 else None


def quantity_value(series: Series, quantity: Quantity) -> float:
    """Return a measure of all the runs together.

    `quantity` names it: the width of the transition, the largest cluster's mean jump, or the mean peak
    susceptibility.
    """
    values, statistic = _values_and_statistic(series, quantity)
    return float(statistic(values))


def bootstrap_quantity(
    series: Series, quantity: Quantity, report: ProgressCallback = ignore_progress
) -> Floats:
    """Return the value of a measure for each bootstrap resample of the runs.

    `quantity` names the measure, such as the width of the transition.
    """
    return bootstrap_distribution(series, quantity, *_values_and_statistic(series, quantity), report)


def event_steps(series: Series, event: Event) -> Ints:
    """Return the step at which each run turned rigid, or its largest cluster grew most, as `event` says."""
    if event is Event.RIGID:
        return series.rigid_at
    assert series.clusters
    return series.clusters.jump_at


def _checked_sizes(family: Sequence[Series]) -> Floats:
    """Return the side L of the sheet of each set of runs in `family`, which differ only in that size.

    Raises UnsupportedFitError if there are too few sizes or runs for a scaling fit, or if the sizes are too
    close or differ in proportions.
    """
    sides = np.array([linear_size(series.setting) for series in family])
    sizes = [series.setting.sheet.size for series in family]
    if len(set(sides)) < MIN_SIZES:
        raise UnsupportedFitError(f"it takes {MIN_SIZES} sizes or more")
    if len({Fraction(cols, rows) for rows, cols in sizes}) > 1:
        raise UnsupportedFitError("the sheets differ in their proportions")
    if sides.max() < MIN_SIZE_RATIO * sides.min():
        raise UnsupportedFitError(f"the largest L must be at least {MIN_SIZE_RATIO} times the smallest")
    if min(map(len, family)) < MIN_RUNS:
        raise UnsupportedFitError(f"it takes {MIN_RUNS} runs or more of each size")
    return sides


def _residuals(model: Floats, observed: Floats) -> Floats:
    """Return the residual sum of squares of each column of `observed`, for the design matrix `model`."""
    basis, _ = np.linalg.qr(model)
    left: Floats = observed - basis @ (basis.T @ observed)
    return np.asarray((left**2).sum(axis=0))


def _best_models(models: Floats, observed: Floats) -> Ints:
    """Return, for each column of `observed`, the index of the design matrix in `models` that fits it best.

    `models` has the shape [model, observation, unknown]. The least residual belongs to the model that
    explains the largest sum of squares.
    """
    bases, _ = np.linalg.qr(models)
    explained = [np.square(basis.T @ observed).sum(axis=0) for basis in bases]
    return np.asarray(np.argmax(explained, axis=0))


def _fits_within_error(model: Floats, observed: Floats, samples: Floats) -> bool:
    """Return whether a least-squares fit with the design matrix `model` passes a bootstrap test of fit.

    It passes if sampling error alone leaves as large a residual as the vector `observed` has in at least 1%
    of its resamples, which are the columns of `samples`.
    """
    by_chance = _residuals(model, samples - observed[:, None])
    return bool((by_chance >= _residuals(model, observed) - 1e-12).mean() >= SIGNIFICANCE)


def fit_power_law(
    family: Sequence[Series], quantity: Quantity, report: ProgressCallback = ignore_progress
) -> PowerLaw:
    """Fit prefactor × L^exponent to the measure that `quantity` names, by least squares on the logarithms.

    `family` holds sets of runs that differ only in the side L of the sheet, smallest first. The intervals are
    percentile bootstraps over the runs. Raises UnsupportedFitError if there are too few sizes or runs, if the
    sizes are too close or differ in proportions, or if the measure cannot be told from 0.
    """
    log_sides = np.log(_checked_sizes(family))
    values = np.array([quantity_value(series, quantity) for series in family])
    samples = np.array([bootstrap_quantity(series, quantity, report) for series in family])
    if values.min() <= 0 or samples.min() <= 0:
        raise UnsupportedFitError("at some size it cannot be told from 0")
    logs = np.log(values)
    log_samples = np.log(samples)
    exponent, intercept = np.polyfit(log_sides, logs, 1).tolist()
    exponents, _ = np.polyfit(log_sides, log_samples, 1)
    last_step = log_sides[-1] - log_sides[-2]
    return PowerLaw(
        exponent=exponent,
        interval=percentile_interval(exponents),
        prefactor=float(np.exp(intercept)),
        last_exponent=float((logs[-1] - logs[-2]) / last_step),
        last_interval=percentile_interval((log_samples[-1] - log_samples[-2]) / last_step),
        agrees=_fits_within_error(np.vander(log_sides, 2), logs, log_samples),
    )


def _crossings(series: Series, event: Event, steps: Ints) -> Floats:
    """Return the share of the possible moves at which 10%, 20%, … 90% of the runs are past the event.

    `steps` has the event's step in each run, with the shape […, run], and the result has [level, …]. For
    turning rigid, the levels are shares of the rise above any plateau.
    """
    setting = series.setting
    step_at = partial(thresholds.step_at_rise, setting) if event is Event.RIGID else thresholds.crossing_step
    return np.array([step_at(steps, level) for level in LEVELS]) / setting.move_count


def _collapse_models(sides: Floats) -> Floats:
    """Return the design matrix of the data collapse r = r_c + x L^(−1/ν) for each 1/ν on a fixed grid.

    `sides` holds the sheet sizes L, and r is where one size's curve crosses one of nine levels. The shape is
    [value of 1/ν, size and level, unknown]. The unknowns are the threshold r_c, and then the x of each level.
    """
    shrinking = np.repeat(sides ** -INVERSE_NU_GRID[:, None], len(LEVELS), axis=1)[..., None]
    by_level = shrinking * np.tile(np.eye(len(LEVELS)), (len(sides), 1))
    return np.concatenate([np.ones_like(shrinking), by_level], axis=2)


def fit_collapse(
    family: Sequence[Series], event: Event, report: ProgressCallback = ignore_progress
) -> Collapse:
    """Fit the data collapse of the share of runs that are past the event, and return r_c and ν.

    `family` holds sets of runs that differ only in the side L of the sheet, and r is the share of the
    possible moves that are made. Curves that collapse cross each level at r = r_c + x·L^(−1/ν), with one x
    for that level at all sizes. This is linear for a fixed ν, so it is fitted by weighted least squares on a
    grid of 1/ν, and again for each bootstrap resample. Raises UnsupportedFitError if the sizes or runs cannot
    support a fit, if 1/ν reaches an end of the grid, or if r_c is not from 0 to 1.
    """
    sides = _checked_sizes(family)
    found = []
    for series in family:
        steps = event_steps(series, event)
        statistic = partial(_crossings, series, event)
        found.append(
            np.column_stack(
                [statistic(steps), bootstrap_distribution(series, event, steps, statistic, report)]
            )
        )
    crossings = np.vstack(found)  # [size and level, the runs as they are and then each resample]
    least_errors = np.repeat([STEP_NOISE / series.setting.move_count for series in family], len(LEVELS))
    weights = 1 / np.maximum(crossings[:, 1:].std(axis=1), least_errors)[:, None]
    weighted = weights * crossings

    models = weights * _collapse_models(sides)
    centred = weights * (crossings - crossings.mean())  # r_c takes up the shift, and no digits are lost
    best = _best_models(models, centred)
    report(0)
    lowest, highest = percentile_interval(best[1:])
    if min(lowest, best[0]) == 0:
        raise UnsupportedFitError("the curves do not clearly narrow as L grows")
    if max(highest, best[0]) == len(INVERSE_NU_GRID) - 1:
        raise UnsupportedFitError("the curves narrow too fast for these sizes to tell how")
    r_cs = np.empty(len(best))
    for index in np.unique(best).tolist():
        solutions, *_ = np.linalg.lstsq(models[index], weighted[:, best == index])
        r_cs[best == index] = solutions[0]
    if not 0 <= r_cs[0] <= 1:
        raise UnsupportedFitError("the curves do not close in on an r from 0 to 1")
    nus = 1 / INVERSE_NU_GRID[best]
    agrees = _fits_within_error(models[best[0]], weighted[:, 0], weighted[:, 1:])
    return Collapse(
        float(r_cs[0]), percentile_interval(r_cs[1:]), float(nus[0]), percentile_interval(nus[1:]), agrees
    )
