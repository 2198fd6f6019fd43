"""Results as plain values, for JSON, tables and exports."""

from typing import Any

from kirigui.model.progress import Report, unwatched
from kirigui.percolation import intervals, statistics
from kirigui.percolation.results import SAMPLE_INTERVALS, Results, Series
from kirigui.percolation.settings import Setting
from kirigui.percolation.statistics import IGNORED_CELLS, Fit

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


def measure(series: Series, with_intervals: bool, report: Report = unwatched) -> dict[str, Any]:
    """A series' measures. They are None until it has a run."""
    setting = series.setting
    has_runs = len(series) > 0
    has_cells = has_runs and setting.definition.counts_cells
    measures = {
        **identify(setting),
        "runs": len(series),
        "moves": setting.move_count,
        "r_c": statistics.r_c(series) if has_runs else None,
        "width": statistics.width(series) if has_runs else None,
        "plateau": statistics.plateau(series) if has_runs else None,
        "plateau_prime": statistics.plateau(series, IGNORED_CELLS) if has_runs else None,
        "corner_gap": statistics.corner_gap(series) if has_cells else None,
    }
    if with_intervals:
        measures |= _interval("r_c", intervals.r_c_interval(series, report))
    return measures


def measure_fit(fit: Fit, with_intervals: bool, report: Report = unwatched) -> dict[str, Any]:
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


def summarize(results: Results, intervals: bool = False) -> dict[str, Any]:
    """What `kirigui sweep --json` prints."""
    stride = SAMPLE_INTERVALS // MEAN_INTERVALS
    return {
        "program_version": results.version,
        "seed": results.seed,
        "complete": results.is_complete,
        "series": [
            {
                **measure(series, intervals),
                "rigid_at": series.rigid_at.tolist(),
                "mean": series.mean[::stride].tolist() if len(series) else [],
            }
            for series in results.series
        ],
        "fits": [measure_fit(fit, intervals) for fit in statistics.fits(results.series)],
    }


def _interval(name: str, interval: tuple[float, float] | None) -> dict[str, float | None]:
    low, high = interval or (None, None)
    return {f"{name}_low": low, f"{name}_high": high}
