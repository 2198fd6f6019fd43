"""95% confidence intervals: Wilson's for P(r), and percentile bootstraps over the runs for the rest."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias
from weakref import WeakKeyDictionary

import numpy as np

from kirigui.model.arrays import Floats, Ints
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.percolation.results import Series
from kirigui.percolation.statistics.thresholds import SlopeFit, critical_r

Interval: TypeAlias = tuple[float, float]  # (low, high)
Statistic: TypeAlias = Callable[[Any], Floats]  # reduces an array whose last axis holds a value for each run

CONFIDENCE = 0.95
NORMAL_QUANTILE = 1.959964  # the two-sided z for CONFIDENCE
RESAMPLES = 999
VALUES_PER_BATCH = 200_000  # resampled at a time, which bounds the memory
MIN_RUNS = 2
R_C = "r_c"

_distributions: WeakKeyDictionary[Series, dict[str, Floats]] = WeakKeyDictionary()


def wilson_interval(shares: Floats, run_count: int) -> tuple[Floats, Floats]:
    """Return the lower and upper ends of Wilson's score interval for each share of `run_count` runs.

    The values are those of scipy.stats.binomtest, computed for a whole curve at once.
    """
    weight = NORMAL_QUANTILE**2 / run_count
    centre = shares + weight / 2
    spread = np.sqrt(weight * (shares * (1 - shares) + weight / 4))
    return (centre - spread) / (1 + weight), (centre + spread) / (1 + weight)


def bootstrap_distribution(
    series: Series,
    name: str,
    values: Ints | Floats,
    statistic: Statistic,
    report: ProgressCallback = ignore_progress,
) -> Floats:
    """Return the bootstrap distribution of a statistic of `values`, which has one value for each run.

    `statistic` reduces the last axis. The result has the shape […, resample], and is the same every time. It
    is cached under `name` with `series`, the runs that the values come from. `report` is called now and then,
    so that it can cancel by raising.
    """
    known = _distributions.setdefault(series, {})
    if name not in known:
        from scipy import stats  # imported late, since it takes half a second

        def along(samples: Ints | Floats, axis: int) -> Floats:
            """Return the statistic of the resamples, whose runs lie along `axis`, as scipy asks for it."""
            report(0)
            return statistic(np.moveaxis(samples, axis, -1))

        # The settings of one fit, against k or against L, must be resampled independently.
        setting = series.setting
        seed = setting.k if name == R_C else [setting.k, setting.move_count]
        known[name] = stats.bootstrap(
            (values,),
            along,
            n_resamples=RESAMPLES,
            batch=max(VALUES_PER_BATCH // len(series), 1),
            method="percentile",
            rng=np.random.default_rng(seed),
        ).bootstrap_distribution
    return known[name]


def bootstrap_r_c(series: Series, report: ProgressCallback = ignore_progress) -> Floats:
    """Return the threshold r_c of each bootstrap resample of the runs.

    r_c is the share of the possible moves at which the chance of being rigid is halfway through its rise.
    """
    return bootstrap_distribution(series, R_C, series.rigid_at, partial(critical_r, series.setting), report)


def r_c_interval(series: Series, report: ProgressCallback = ignore_progress) -> Interval | None:
    """Return the 95% bootstrap interval of the threshold r_c, or None with fewer than two runs.

    r_c is the share of the possible moves at which the chance of being rigid is halfway through its rise.
    """
    return percentile_interval(bootstrap_r_c(series, report)) if len(series) >= MIN_RUNS else None


def r_jam_interval(series: Series, report: ProgressCallback = ignore_progress) -> Interval | None:
    """Return the 95% bootstrap interval of the share of the possible moves at which half of the runs jam.

    A rigid run counts as jammed. The result is None if jamming was not measured, or with fewer than two runs.
    """
    if series.jammed_at is None or len(series) < MIN_RUNS:
        return None
    return percentile_interval(
        bootstrap_distribution(series, "r_jam", series.jammed_at, partial(critical_r, series.setting), report)
    )


def slope_interval(fit: SlopeFit, report: ProgressCallback = ignore_progress) -> Interval | None:
    """Return the 95% bootstrap interval of the slope of log(r_c − r_min) against log k.

    r_c is the share of the possible moves at which half of the runs are rigid, r_min the least share that can
    be rigid, and k the number of candidate moves per step. The result is None if there is no slope, if some k
    has fewer than two runs, or if resampling too often takes some r_c to r_min or below, where there is no
    logarithm.
    """
    if fit.slope is None or min(map(len, fit.series)) < MIN_RUNS:
        return None
    excess = np.array([bootstrap_r_c(series, report) for series in fit.series]) - fit.r_min
    is_usable = (excess > 0).all(axis=0)
    if is_usable.mean() < (1 + CONFIDENCE) / 2:
        return None
    slopes, _ = np.polyfit(np.log(fit.ks), np.log(excess[:, is_usable]), 1)
    return percentile_interval(slopes)


def percentile_interval(values: Floats | Ints) -> Interval:
    """Return the interval that holds the central 95% of the values."""
    low, high = np.quantile(values, [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2]).tolist()
    return low, high
