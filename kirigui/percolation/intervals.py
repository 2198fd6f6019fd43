"""95% intervals: Wilson's on P, and percentile bootstraps over the runs on r_c and on slopes."""

from typing import TypeAlias
from weakref import WeakKeyDictionary

import numpy as np

from kirigui.model.arrays import Floats, Ints
from kirigui.model.progress import Report, unwatched
from kirigui.percolation.results import Series
from kirigui.percolation.statistics import Fit, critical_r

Interval: TypeAlias = tuple[float, float]

CONFIDENCE = 0.95
NORMAL_QUANTILE = 1.959964  # of CONFIDENCE
RESAMPLES = 999
VALUES_PER_BATCH = 200_000
FEWEST_RUNS = 2

_resampled: WeakKeyDictionary[Series, Floats] = WeakKeyDictionary()


def band(shares: Floats, run_count: int) -> tuple[Floats, Floats]:
    """Wilson's score interval, as scipy.stats.binomtest gives it, but for a whole curve at once."""
    weight = NORMAL_QUANTILE**2 / run_count
    middle = shares + weight / 2
    spread = np.sqrt(weight * (shares * (1 - shares) + weight / 4))
    return (middle - spread) / (1 + weight), (middle + spread) / (1 + weight)


def resampled_r_c(series: Series, report: Report = unwatched) -> Floats:
    if series not in _resampled:
        from scipy import stats  # half a second, which a sweep need not spend

        def statistic(steps: Ints, axis: int) -> Floats:
            report(0)
            return critical_r(series.setting, np.moveaxis(steps, axis, -1))

        _resampled[series] = stats.bootstrap(
            (series.rigid_at,),
            statistic,
            n_resamples=RESAMPLES,
            batch=max(VALUES_PER_BATCH // len(series), 1),
            method="percentile",
            # Seeded by k, so that the settings of one fit are resampled independently.
            rng=np.random.default_rng(series.setting.k),
        ).bootstrap_distribution
    return _resampled[series]


def r_c_interval(series: Series, report: Report = unwatched) -> Interval | None:
    return _middle(resampled_r_c(series, report)) if len(series) >= FEWEST_RUNS else None


def slope_interval(fit: Fit, report: Report = unwatched) -> Interval | None:
    """None also where resampling too often takes a point to r_min or below, which has no logarithm."""
    if fit.slope is None or min(map(len, fit.series)) < FEWEST_RUNS:
        return None
    excess = np.array([resampled_r_c(series, report) for series in fit.series]) - fit.r_min
    is_usable = (excess > 0).all(axis=0)
    if is_usable.mean() < (1 + CONFIDENCE) / 2:
        return None
    slopes, _ = np.polyfit(np.log(fit.ks), np.log(excess[:, is_usable]), 1)
    return _middle(slopes)


def _middle(values: Floats) -> Interval:
    low, high = np.quantile(values, [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2]).tolist()
    return low, high
