"""Results as plain values, for JSON, tables and exports."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from kirigui.model.arrays import Floats
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.percolation.results import CLUSTER_INTERVALS, SAMPLE_INTERVALS, Results, Series
from kirigui.percolation.settings import Setting
from kirigui.percolation.statistics import intervals, scaling, thresholds
from kirigui.percolation.statistics.scaling import Event, Quantity, UnsupportedFitError
from kirigui.percolation.statistics.thresholds import IGNORED_CELLS, Fit

MEAN_INTERVALS = 20


def describe(setting: Setting) -> dict[str, Any]:
    """All but the rule and k."""
    return {
        "method": str(setting.method),
        "sheet": setting.sheet.label,
        **setting.sheet.description(),
        "propagation": str(setting.propagation) if setting.definition.propagations else None,
        "replacement": setting.replacement,
        "start_moves": len(setting.start),
    }


def identify(setting: Setting) -> dict[str, Any]:
    return {**describe(setting), "rule": str(setting.rule), "k": setting.k}


def measure(
    series: Series, with_intervals: bool, report: ProgressCallback = ignore_progress
) -> dict[str, Any]:
    """A series' measures. They are None until it has a run."""
    setting = series.setting
    has_runs = len(series) > 0
    has_gap = has_runs and setting.definition.has_p_prime
    measures = {
        **identify(setting),
        "runs": len(series),
        "moves": setting.move_count,
        "r_c": thresholds.r_c(series) if has_runs else None,
        "width": thresholds.width(series) if has_runs else None,
        "plateau": thresholds.plateau(series) if has_runs else None,
        "plateau_prime": thresholds.plateau(series, IGNORED_CELLS) if has_runs else None,
        "corner_gap": thresholds.corner_gap(series) if has_gap else None,
    }
    if with_intervals:
        measures |= _interval("r_c", intervals.r_c_interval(series, report))
    if series.plan.clusters:
        for quantity in (Quantity.JUMP, Quantity.PEAK):
            measures[quantity.value] = scaling.value_of(series, quantity) if has_runs else None
            if with_intervals:
                measures |= _interval(quantity, scaling.interval_of(series, quantity, report))
    if series.plan.jamming:
        measures["r_jam"] = thresholds.r_jam(series)
        if with_intervals:
            measures |= _interval("r_jam", intervals.r_jam_interval(series, report))
    return measures


def by_run(series: Series) -> dict[str, Any]:
    """Arrays with a value for each run."""
    arrays: dict[str, Any] = {"rigid_at": series.rigid_at}
    if clusters := series.clusters:
        arrays |= {"largest_jump": clusters.jumps, "jump_at": clusters.jump_at}
        arrays |= {"peak_susceptibility": clusters.peaks, "peak_at": clusters.peak_at}
    if series.jammed_at is not None:
        arrays["jammed_at"] = series.jammed_at
    return arrays


def means(series: Series, intervals: int) -> dict[str, Floats]:
    """Over the runs, at steps ⌊i·M/intervals⌋. They are empty until it has a run."""
    clusters = series.clusters
    if not len(series):
        names = ("mean", "mean_largest", "mean_susceptibility") if clusters else ("mean",)
        return dict.fromkeys(names, np.zeros(0))
    found = {"mean": series.mean[:: SAMPLE_INTERVALS // intervals]}
    if clusters:
        stride = CLUSTER_INTERVALS // intervals
        found["mean_largest"] = clusters.largest[::stride]
        found["mean_susceptibility"] = clusters.susceptibility[::stride]
    return found


def size_counts(series: Series) -> dict[str, Floats]:
    return {"cluster_sizes": series.clusters.size_counts} if series.clusters else {}


def measure_fit(fit: Fit, with_intervals: bool, report: ProgressCallback = ignore_progress) -> dict[str, Any]:
    published = fit.setting.definition.published
    measures = {
        **describe(fit.setting),
        "slope": fit.slope,
        "r_min": fit.r_min,
        "left_out_k": [series.setting.k for series in fit.left_out],
        "paper_slope": published.slope if published else None,
    }
    if with_intervals:
        measures |= _interval("slope", intervals.slope_interval(fit, report))
    return measures


def measure_scaling(
    all_series: Sequence[Series], report: ProgressCallback = ignore_progress
) -> list[dict[str, Any]]:
    """One record for each fit against L, and one for each that is refused."""
    records = []
    for whole_family in scaling.size_families(all_series):
        name = identify(whole_family[0].setting)
        for key in ("sheet", "rows", "cols"):
            del name[key]
        for measured in (*Quantity, *Event):
            if family := [series for series in whole_family if scaling.has(series, measured)]:
                sizes = [scaling.side_of(series.setting) for series in family]
                records.append(name | {"sizes": sizes} | _scaling_fit(family, measured, report))
    return records


def _scaling_fit(
    family: list[Series], measured: Quantity | Event, report: ProgressCallback
) -> dict[str, Any]:
    record: dict[str, Any] = {
        "fit": measured.value if isinstance(measured, Quantity) else f"{measured}_collapse"
    }
    for name in ("exponent", "last_exponent", "r_c", "nu"):
        record |= _estimate(name, None, None)
    record |= {"agrees": None, "refused": None}
    try:
        if isinstance(measured, Quantity):
            law = scaling.power_law(family, measured, report)
            record |= _estimate("exponent", law.exponent, law.interval)
            record |= _estimate("last_exponent", law.last_exponent, law.last_interval)
            return record | {"agrees": law.agrees}
        found = scaling.collapse(family, measured, report)
        record |= _estimate("r_c", found.r_c, found.r_c_interval)
        record |= _estimate("nu", found.nu, found.nu_interval)
        return record | {"agrees": found.agrees}
    except UnsupportedFitError as error:
        return record | {"refused": str(error)}


def summarize(results: Results, intervals: bool = False) -> dict[str, Any]:
    """What `kirigui sweep --json` prints."""
    summary = {
        "program_version": results.version,
        "seed": results.seed,
        "complete": results.is_complete,
        "series": [_series_summary(series, results.seed, intervals) for series in results.series],
        "fits": [measure_fit(fit, intervals) for fit in thresholds.fits(results.series)],
    }
    if wants_scaling(results, intervals):
        summary["scaling"] = measure_scaling(results.series)
    return summary


def wants_scaling(results: Results, with_intervals: bool) -> bool:
    """Its resampling would slow down a plain sweep."""
    return with_intervals or any(series.plan.clusters for series in results.series)


def _series_summary(series: Series, usual_seed: int, with_intervals: bool) -> dict[str, Any]:
    arrays = by_run(series) | means(series, MEAN_INTERVALS) | size_counts(series)
    summary = measure(series, with_intervals) | {name: array.tolist() for name, array in arrays.items()}
    if series.plan.seeds != [usual_seed]:
        summary["seeds"] = [list(block) for block in series.plan.blocks]
    return summary


def _estimate(name: str, value: float | None, interval: tuple[float, float] | None) -> dict[str, Any]:
    return {name: value, **_interval(name, interval)}


def _interval(name: str, interval: tuple[float, float] | None) -> dict[str, float | None]:
    low, high = interval or (None, None)
    return {f"{name}_low": low, f"{name}_high": high}
