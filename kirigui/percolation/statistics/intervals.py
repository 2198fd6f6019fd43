"""95% intervals: Wilson's on P, and percentile bootstraps over the runs on all else."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias
from weakref import WeakKeyDictionary

import numpy as np

from kirigui.model.arrays import Floats, Ints
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.percolation.results import Series
from kirigui.percolation.statistics.thresholds import Fit, critical_r

Interval: TypeAlias = tuple[float, float]
Statistic: TypeAlias = Callable[[Any], Floats]  # of values along the last axis

CONFIDENCE = 0.95
NORMAL_QUANTILE = 1.959964  # of CONFIDENCE
RESAMPLES = 999
VALUES_PER_BATCH = 200_000
FEWEST_RUNS = 2
R_C = "r_c"

_resampled: WeakKeyDictionary[Series, dict[str, Floats]] = WeakKeyDictionary()


def band(shares: Floats, run_count: int) -> tuple[Floats, Floats]:
    """Wilson's score interval, as scipy.stats.binomtest gives it, but for a whole curve at once."""
    weight = NORMAL_QUANTILE**2 / run_count
    middle = shares + weight / 2
    spread = np.sqrt(weight * (shares * (1 - shares) + weight / 4))
    return (middle - spread) / (1 + weight), (middle + spread) / (1 + weight)


def resampled(
    series: Series,
    name: str,
    values: Ints | Floats,
    statistic: Statistic,
    report: ProgressCallback = ignore_progress,
) -> Floats:
    """[…, resample]: the statistic of the runs' values. It is kept with the series, under that name."""
    known = _resampled.setdefault(series, {})
    if name not in known:
        from scipy import stats  # half a second, which a sweep need not spend

        def along(samples: Ints | Floats, axis: int) -> Floats:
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


def resampled_r_c(series: Series, report: ProgressCallback = ignore_progress) -> Floats:
    return resampled(series, R_C, series.rigid_at, partial(critical_r, series.setting), report)


def r_c_interval(series: Series, report: ProgressCallback = ignore_progress) -> Interval | None:
    return middle(resampled_r_c(series, report)) if len(series) >= FEWEST_RUNS else None


def r_jam_interval(series: Series, report: ProgressCallback = ignore_progress) -> Interval | None:
    if series.jammed_at is None or len(series) < FEWEST_RUNS:
        return None
    return middle(resampled(series, "r_jam", series.jammed_at, partial(critical_r, series.setting), report))


def slope_interval(fit: Fit, report: ProgressCallback = ignore_progress) -> Interval | None:
    """None also where resampling too often takes a point to r_min or below, which has no logarithm."""
    if fit.slope is None or min(map(len, fit.series)) < FEWEST_RUNS:
        return None
    excess = np.array([resampled_r_c(series, report) for series in fit.series]) - fit.r_min
    is_usable = (excess > 0).all(axis=0)
    if is_usable.mean() < (1 + CONFIDENCE) / 2:
        return None
    slopes, _ = np.polyfit(np.log(fit.ks), np.log(excess[:, is_usable]), 1)
    return middle(slopes)


def middle(values: Floats | Ints) -> Interval:
    low, high = np.quantile(values, [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2]).tolist()
    return low, high
