"""A sweep's measures as dictionaries with the keys of `kirigui sweep --json`.

The text tables, the CSV records and the MATLAB export are built from the same dictionaries.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from kirigui.model.arrays import Floats
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.percolation.results import CLUSTER_INTERVALS, SAMPLE_INTERVALS, Results, Series
from kirigui.percolation.settings import Setting
from kirigui.percolation.statistics import intervals, scaling, thresholds
from kirigui.percolation.statistics.scaling import Event, Quantity, UnsupportedFitError
from kirigui.percolation.statistics.thresholds import IGNORED_CELLS, SlopeFit

MEAN_INTERVALS = 20  # the JSON samples its mean curves at the ends of this many intervals of r


def _variant_fields(setting: Setting) -> dict[str, Any]:
    """Return the JSON fields for the runs' method, sheet and options, but not for how moves are picked."""
    return {
        "method": str(setting.method),
        "sheet": setting.sheet.label,
        **setting.sheet.description(),
        "propagation": str(setting.propagation) if setting.definition.propagations else None,
        "replacement": setting.replacement,
        "start_moves": len(setting.start),
    }


def setting_fields(setting: Setting) -> dict[str, Any]:
    """Return the JSON fields for the runs' method, sheet, options, rule and k (candidates per step)."""
    return {**_variant_fields(setting), "rule": str(setting.rule), "k": setting.k}


def series_measures(
    series: Series, with_intervals: bool, report: ProgressCallback = ignore_progress
) -> dict[str, Any]:
    """Return the parameters and the scalar measures of one set of runs, by their JSON keys.

    The measures include the threshold "r_c" and the "width" of the transition, as shares of the possible
    moves. One is None if it does not apply, or if there are no runs. `with_intervals` adds the ends of the
    95% intervals.
    """
    setting = series.setting
    has_runs = len(series) > 0
    has_gap = has_runs and setting.definition.has_p_prime
    measures = {
        **setting_fields(setting),
        "runs": len(series),
        "moves": setting.move_count,
        "r_c": thresholds.r_c(series) if has_runs else None,
        "width": thresholds.width(series) if has_runs else None,
        "plateau": thresholds.plateau(series) if has_runs else None,
        "plateau_prime": thresholds.plateau(series, IGNORED_CELLS) if has_runs else None,
        "corner_gap": thresholds.corner_gap(series) if has_gap else None,
    }
    if with_intervals:
        measures |= _interval_fields("r_c", intervals.r_c_interval(series, report))
    if series.plan.clusters:
        for quantity in (Quantity.JUMP, Quantity.PEAK):
            measures[quantity.value] = scaling.quantity_value(series, quantity) if has_runs else None
            if with_intervals:
                measures |= _interval_fields(quantity, scaling.quantity_interval(series, quantity, report))
    if series.plan.jamming:
        measures["r_jam"] = thresholds.r_jam(series)
        if with_intervals:
            measures |= _interval_fields("r_jam", intervals.r_jam_interval(series, report))
    return measures


def per_run_arrays(series: Series) -> dict[str, Any]:
    """Return the arrays that have one value for each run, by their JSON keys.

    They are the step "rigid_at", and any cluster statistics or steps of jamming that were measured.
    """
    arrays: dict[str, Any] = {"rigid_at": series.rigid_at}
    if clusters := series.clusters:
        arrays |= {"largest_jump": clusters.jumps, "jump_at": clusters.jump_at}
        arrays |= {"peak_susceptibility": clusters.peaks, "peak_at": clusters.peak_at}
    if series.jammed_at is not None:
        arrays["jammed_at"] = series.jammed_at
    return arrays


def mean_curves(series: Series, intervals: int) -> dict[str, Floats]:
    """Return the curves averaged over the runs, each at `intervals` + 1 evenly spaced steps.

    "mean" is the rigid share of the tiles and holes, or the share of the removable DOF left. If clusters were
    measured, there are also "mean_largest" and "mean_susceptibility". `intervals` must divide 200. With no
    runs, the arrays are empty.
    """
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


def cluster_size_counts(series: Series) -> dict[str, Floats]:
    """Return {"cluster_sizes": histogram}, or an empty dictionary if clusters were not measured.

    The bins are the sizes 1, 2 to 3, 4 to 7, …, counted at each run's peak susceptibility and averaged.
    """
    return {"cluster_sizes": series.clusters.size_counts} if series.clusters else {}


def slope_fit_measures(
    fit: SlopeFit, with_intervals: bool, report: ProgressCallback = ignore_progress
) -> dict[str, Any]:
    """Return the parameters and results of a log-log fit of the rigidity threshold against k, by JSON key.

    k is the number of candidate moves per step. `with_intervals` adds the ends of the slope's 95% interval.
    """
    published = fit.setting.definition.published
    measures = {
        **_variant_fields(fit.setting),
        "slope": fit.slope,
        "r_min": fit.r_min,
        "left_out_k": [series.setting.k for series in fit.left_out],
        "paper_slope": published.slope if published else None,
    }
    if with_intervals:
        measures |= _interval_fields("slope", intervals.slope_interval(fit, report))
    return measures


def scaling_measures(
    all_series: Sequence[Series], report: ProgressCallback = ignore_progress
) -> list[dict[str, Any]]:
    """Return a JSON record for each power law and data collapse that is fitted against the sheet's side L.

    A fit that the runs cannot support has None for its values, and the reason under "refused".
    """
    records = []
    for whole_family in scaling.size_families(all_series):
        name = setting_fields(whole_family[0].setting)
        for key in ("sheet", "rows", "cols"):
            del name[key]
        for measured in (*Quantity, *Event):
            if family := [series for series in whole_family if scaling.is_measured(series, measured)]:
                sizes = [scaling.linear_size(series.setting) for series in family]
                records.append(name | {"sizes": sizes} | _scaling_fit(family, measured, report))
    return records


def _scaling_fit(
    family: list[Series], measured: Quantity | Event, report: ProgressCallback
) -> dict[str, Any]:
    """Fit a power law to a `Quantity`, or a data collapse to an `Event`, and return the fit's JSON fields.

    `family` holds sets of runs that differ only in the side L of the sheet. If they cannot support the fit,
    its values are None and "refused" holds the reason.
    """
    record: dict[str, Any] = {
        "fit": measured.value if isinstance(measured, Quantity) else f"{measured}_collapse"
    }
    for name in ("exponent", "last_exponent", "r_c", "nu"):
        record |= _estimate_fields(name, None, None)
    record |= {"agrees": None, "refused": None}
    try:
        if isinstance(measured, Quantity):
            law = scaling.fit_power_law(family, measured, report)
            record |= _estimate_fields("exponent", law.exponent, law.interval)
            record |= _estimate_fields("last_exponent", law.last_exponent, law.last_interval)
            return record | {"agrees": law.agrees}
        found = scaling.fit_collapse(family, measured, report)
        record |= _estimate_fields("r_c", found.r_c, found.r_c_interval)
        record |= _estimate_fields("nu", found.nu, found.nu_interval)
        return record | {"agrees": found.agrees}
    except UnsupportedFitError as error:
        return record | {"refused": str(error)}


def summarize(results: Results, intervals: bool = False) -> dict[str, Any]:
    """Return the measures of a sweep as a dictionary of plain values, as `kirigui sweep --json` prints it.

    Args:
        results: The results of a sweep, finished or not.
        intervals: Whether to add 95% bootstrap intervals, and finite-size scaling fits.

    Returns:
        A dictionary with the keys "program_version", "seed", "complete", "series" and "fits". Each of the
        "series" has the measures of one parameter combination, such as the step at which each run was
        "rigid_at", and the threshold "r_c": the share of the possible moves at which half of the runs are
        rigid. Each of the "fits" has the "slope" of log(r_c − r_min) against log k, where r_min is the least
        share that can be rigid, and k the number of candidates per step. "scaling" holds the fits against the
        sheet's side, if intervals are wanted or clusters were measured. A value that does not apply is None.

    >>> from kirigui import Sweep, run_sweep
    >>> (series,) = summarize(run_sweep(Sweep(sizes=3, ks=2, runs=5)))["series"]
    >>> series["k"], series["moves"], len(series["rigid_at"])
    (2, 24, 5)
    """
    summary = {
        "program_version": results.version,
        "seed": results.seed,
        "complete": results.is_complete,
        "series": [_series_summary(series, results.seed, intervals) for series in results.series],
        "fits": [slope_fit_measures(fit, intervals) for fit in thresholds.slope_fits(results.series)],
    }
    if wants_scaling(results, intervals):
        summary["scaling"] = scaling_measures(results.series)
    return summary


def wants_scaling(results: Results, with_intervals: bool) -> bool:
    """Return whether a report should include the finite-size scaling fits.

    It does so only if confidence intervals are wanted or clusters were measured, since the resampling would
    slow down a plain sweep.
    """
    return with_intervals or any(series.plan.clusters for series in results.series)


def _series_summary(series: Series, usual_seed: int, with_intervals: bool) -> dict[str, Any]:
    """Return the JSON object of one parameter combination: its measures, per-run values and curves.

    It lists its seeds unless they are just `usual_seed`, that of the whole sweep. `with_intervals` adds 95%
    intervals.
    """
    arrays = per_run_arrays(series) | mean_curves(series, MEAN_INTERVALS) | cluster_size_counts(series)
    summary = series_measures(series, with_intervals) | {
        name: array.tolist() for name, array in arrays.items()
    }
    if series.plan.seeds != [usual_seed]:
        summary["seeds"] = [list(block) for block in series.plan.blocks]
    return summary


def _estimate_fields(name: str, value: float | None, interval: tuple[float, float] | None) -> dict[str, Any]:
    """Return the JSON fields `name`, `name_low` and `name_high` for a value and its interval."""
    return {name: value, **_interval_fields(name, interval)}


def _interval_fields(name: str, interval: tuple[float, float] | None) -> dict[str, float | None]:
    """Return the JSON fields `name_low` and `name_high`, which are None if there is no interval."""
    low, high = interval or (None, None)
    return {f"{name}_low": low, f"{name}_high": high}
