"""Finite-size scaling: power laws in L, and the collapse of curves. docs/transition.md has the method."""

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
from kirigui.percolation.statistics.intervals import Interval, Statistic, middle, resampled

FEWEST_SIZES = 3
LEAST_SPAN = 2
FEWEST_RUNS = 20
SIGNIFICANCE = 0.01
LEVELS = np.arange(1, 10) / 10
NARROWINGS = np.geomspace(0.05, 5, 1200)  # the values of 1/ν that are tried
STEP_NOISE = 0.3  # the least doubt in a crossing, in steps: that of rounding to a whole one


class UnsupportedFitError(Exception):
    """The message says why the sizes cannot support the fit."""


class Quantity(StrEnum):
    """What is fitted against L, by its name in the JSON."""

    JUMP = "mean_jump"
    WIDTH = "width"
    PEAK = "mean_peak"


class Event(StrEnum):
    """What has happened by r in the share of runs that is collapsed."""

    RIGID = "rigid"
    JUMP = "jump"


@dataclass(frozen=True)
class PowerLaw:
    """prefactor × L^exponent."""

    exponent: float
    interval: Interval
    prefactor: float
    last_exponent: float  # between the two largest sizes alone
    last_interval: Interval
    agrees: bool  # whether the points lie on it to within their sampling error


@dataclass(frozen=True)
class Collapse:
    """The curves are one function of (r − r_c) L^(1/ν)."""

    r_c: float
    r_c_interval: Interval
    nu: float
    nu_interval: Interval
    agrees: bool


def side_of(setting: Setting) -> float:
    """L, or its like for a sheet that is not square."""
    rows, cols = setting.sheet.size
    return float((rows * max(cols, 1)) ** 0.5)


def kind_of(setting: Setting) -> tuple[object, ...]:
    """All but the size."""
    sheet = setting.sheet.description()
    variant = setting.propagation, setting.replacement, setting.start
    return setting.method, sheet["grid"], sheet["shape"], *variant, setting.rule, setting.k


def size_families(all_series: Iterable[Series]) -> list[list[Series]]:
    """Series that have runs and differ in size alone, in the order of size. None stands alone."""
    groups = defaultdict(list)
    for series in sorted(filter(len, all_series), key=lambda series: side_of(series.setting)):
        groups[kind_of(series.setting)].append(series)
    return [group for group in groups.values() if len(group) > 1]


def has(series: Series, measured: Quantity | Event) -> bool:
    return series.plan.clusters or measured in (Quantity.WIDTH, Event.RIGID)


def _statistic(series: Series, quantity: Quantity) -> tuple[Floats | Ints, Statistic]:
    """A value for each run, and what makes the quantity of those along the last axis."""
    if quantity is Quantity.WIDTH:
        return series.rigid_at, partial(thresholds.width_of, series.setting)
    assert series.clusters
    values = series.clusters.jumps if quantity is Quantity.JUMP else series.clusters.peaks
    return values, lambda samples: samples.mean(axis=-1)


def interval_of(
    series: Series, quantity: Quantity, report: ProgressCallback = ignore_progress
) -> Interval | None:
    return middle(resampled_values(series, quantity, report)) if len(series) > 1 else None


def value_of(series: Series, quantity: Quantity) -> float:
    values, statistic = _statistic(series, quantity)
    return float(statistic(values))


def resampled_values(
    series: Series, quantity: Quantity, report: ProgressCallback = ignore_progress
) -> Floats:
    return resampled(series, quantity, *_statistic(series, quantity), report)


def steps_of(series: Series, event: Event) -> Ints:
    if event is Event.RIGID:
        return series.rigid_at
    assert series.clusters
    return series.clusters.jump_at


def _sides(family: Sequence[Series]) -> Floats:
    """Of a family that can support a fit."""
    sides = np.array([side_of(series.setting) for series in family])
    sizes = [series.setting.sheet.size for series in family]
    if len(set(sides)) < FEWEST_SIZES:
        raise UnsupportedFitError(f"it takes {FEWEST_SIZES} sizes or more")
    if len({Fraction(cols, rows) for rows, cols in sizes}) > 1:
        raise UnsupportedFitError("the sheets differ in their proportions")
    if sides.max() < LEAST_SPAN * sides.min():
        raise UnsupportedFitError(f"the largest L must be at least {LEAST_SPAN} times the smallest")
    if min(map(len, family)) < FEWEST_RUNS:
        raise UnsupportedFitError(f"it takes {FEWEST_RUNS} runs or more of each size")
    return sides


def _residuals(model: Floats, observed: Floats) -> Floats:
    """The sum of squares that least squares leaves, for each column of observations."""
    basis, _ = np.linalg.qr(model)
    left: Floats = observed - basis @ (basis.T @ observed)
    return np.asarray((left**2).sum(axis=0))


def _best_models(models: Floats, observed: Floats) -> Ints:
    """For each column of observations, the model that leaves the least residual, as it explains the most."""
    bases, _ = np.linalg.qr(models)
    explained = [np.square(basis.T @ observed).sum(axis=0) for basis in bases]
    return np.asarray(np.argmax(explained, axis=0))


def _agrees(model: Floats, observed: Floats, samples: Floats) -> bool:
    """Whether sampling error alone leaves as large a residual often enough."""
    by_chance = _residuals(model, samples - observed[:, None])
    return bool((by_chance >= _residuals(model, observed) - 1e-12).mean() >= SIGNIFICANCE)


def power_law(
    family: Sequence[Series], quantity: Quantity, report: ProgressCallback = ignore_progress
) -> PowerLaw:
    log_sides = np.log(_sides(family))
    values = np.array([value_of(series, quantity) for series in family])
    samples = np.array([resampled_values(series, quantity, report) for series in family])
    if values.min() <= 0 or samples.min() <= 0:
        raise UnsupportedFitError("at some size it cannot be told from 0")
    logs = np.log(values)
    log_samples = np.log(samples)
    exponent, intercept = np.polyfit(log_sides, logs, 1).tolist()
    exponents, _ = np.polyfit(log_sides, log_samples, 1)
    last_step = log_sides[-1] - log_sides[-2]
    return PowerLaw(
        exponent=exponent,
        interval=middle(exponents),
        prefactor=float(np.exp(intercept)),
        last_exponent=float((logs[-1] - logs[-2]) / last_step),
        last_interval=middle((log_samples[-1] - log_samples[-2]) / last_step),
        agrees=_agrees(np.vander(log_sides, 2), logs, log_samples),
    )


def _crossings(series: Series, event: Event, steps: Ints) -> Floats:
    """[level, …]: the r at which the share of the runs along the last axis reaches each level."""
    setting = series.setting
    step_at = partial(thresholds.step_at, setting) if event is Event.RIGID else thresholds.crossing
    return np.array([step_at(steps, level) for level in LEVELS]) / setting.move_count


def _collapse_models(sides: Floats) -> Floats:
    """[value of 1/ν, size and level, unknown]: r_c, and then each level's x."""
    shrinking = np.repeat(sides ** -NARROWINGS[:, None], len(LEVELS), axis=1)[..., None]
    by_level = shrinking * np.tile(np.eye(len(LEVELS)), (len(sides), 1))
    return np.concatenate([np.ones_like(shrinking), by_level], axis=2)


def collapse(family: Sequence[Series], event: Event, report: ProgressCallback = ignore_progress) -> Collapse:
    """Curves that collapse cross each level at r_c + x L^(−1/ν), with one x for that level at all sizes."""
    sides = _sides(family)
    found = []
    for series in family:
        steps = steps_of(series, event)
        statistic = partial(_crossings, series, event)
        found.append(np.column_stack([statistic(steps), resampled(series, event, steps, statistic, report)]))
    crossings = np.vstack(found)  # [size and level, the runs as they are and then each resample]
    least_errors = np.repeat([STEP_NOISE / series.setting.move_count for series in family], len(LEVELS))
    weights = 1 / np.maximum(crossings[:, 1:].std(axis=1), least_errors)[:, None]
    weighted = weights * crossings

    models = weights * _collapse_models(sides)
    centred = weights * (crossings - crossings.mean())  # r_c takes up the shift, and no digits are lost
    best = _best_models(models, centred)
    report(0)
    lowest, highest = middle(best[1:])
    if min(lowest, best[0]) == 0:
        raise UnsupportedFitError("the curves do not clearly narrow as L grows")
    if max(highest, best[0]) == len(NARROWINGS) - 1:
        raise UnsupportedFitError("the curves narrow too fast for these sizes to tell how")
    r_cs = np.empty(len(best))
    for place in np.unique(best).tolist():
        solutions, *_ = np.linalg.lstsq(models[place], weighted[:, best == place])
        r_cs[best == place] = solutions[0]
    if not 0 <= r_cs[0] <= 1:
        raise UnsupportedFitError("the curves do not close in on an r from 0 to 1")
    nus = 1 / NARROWINGS[best]
    agrees = _agrees(models[best[0]], weighted[:, 0], weighted[:, 1:])
    return Collapse(float(r_cs[0]), middle(r_cs[1:]), float(nus[0]), middle(nus[1:]), agrees)
