"""The tables of a sweep as text, the same in the window and on the command line."""

from collections.abc import Iterable, Sequence
from itertools import compress
from typing import Any

from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.percolation.results import Series
from kirigui.percolation.statistics import thresholds
from kirigui.percolation.statistics.summary import measure, measure_fit, measure_scaling

Table = tuple[list[str], list[list[str]]]

FITTED = {
    "mean_jump": "mean jump",
    "width": "width",
    "mean_peak": "peak χ",
    "rigid_collapse": "collapse of P",
    "jump_collapse": "collapse of jumps",
}
ESTIMATES = {"exponent": "exponent", "last_exponent": "last two sizes", "r_c": "r_c", "nu": "ν"}


def _cells(measures: dict[str, Any], keys: Iterable[str], digits: int) -> list[str]:
    return ["" if measures.get(key) is None else f"{measures[key]:.{digits}f}" for key in keys]


def _column(key: str, heading: str) -> dict[str, str]:
    """With those of its interval."""
    return {key: heading, f"{key}_low": "95% from", f"{key}_high": "95% to"}


def settings_table(
    all_series: Sequence[Series], with_intervals: bool, report: ProgressCallback = ignore_progress
) -> Table:
    columns = _column("r_c", "r_c") | {"width": "width"}
    columns |= {"plateau": "plateau of P", "plateau_prime": "plateau of P′", "corner_gap": "largest P′ − P"}
    columns |= _column("r_jam", "r_jam") | _column("mean_jump", "mean jump") | _column("mean_peak", "peak χ")
    rows = []
    for series in all_series:
        setting = series.setting
        measures = measure(series, with_intervals, report)
        names = [setting.method, setting.sheet_label, setting.rule, setting.k, len(series)]
        is_low = len(series) and thresholds.is_below_minimum(series)
        note = "r_c is under the minimum by interpolation" if is_low else ""
        rows.append([*map(str, names), *_cells(measures, columns, digits=4), note])
    return ["method", "sheet", "rule", "k", "runs", *columns.values(), "note"], rows


def slopes_table(
    all_series: Sequence[Series], with_intervals: bool, report: ProgressCallback = ignore_progress
) -> Table:
    columns = _column("slope", "slope")
    rows = []
    for fit in thresholds.fits(all_series):
        measures = measure_fit(fit, with_intervals, report)
        measures["paper_slope"] = thresholds.paper_slope(fit.setting)
        left_out = " ".join(map(str, measures["left_out_k"]))
        numbers = [*_cells(measures, columns, digits=3), *_cells(measures, ["paper_slope"], digits=2)]
        rows.append([str(fit.setting.method), fit.setting.sheet_label, *numbers, left_out])
    return ["method", "sheet", *columns.values(), "the paper's slope", "k left out, as r_c ≤ r_min"], rows


def scaling_table(
    all_series: Sequence[Series], with_intervals: bool, report: ProgressCallback = ignore_progress
) -> Table:
    """Empty without intervals, since no fit can be judged without them."""
    rows = [
        [fit["method"], _sizes_and_kind(fit), fit["rule"], str(fit["k"]), FITTED[fit["fit"]], _outcome(fit)]
        for fit in (measure_scaling(all_series, report) if with_intervals else ())
    ]
    return ["method", "L", "rule", "k", "fit", "result (95%)"], rows


def _sizes_and_kind(record: dict[str, Any]) -> str:
    usual = {"shape": "rectangle", "grid": "square", "propagation": "full"}
    notes = [record[key] for key, value in usual.items() if record[key] not in (value, None)]
    if record["replacement"]:
        notes.append("with replacement")
    return ", ".join([f"{record['sizes'][0]:.4g} to {record['sizes'][-1]:.4g}", *notes])


def _outcome(fit: dict[str, Any]) -> str:
    if fit["refused"]:
        return f"no fit: {fit['refused']}"
    estimates = [
        "{} {} ({}, {})".format(name, *_cells(fit, _column(key, name), digits=3))
        for key, name in ESTIMATES.items()
        if fit[key] is not None
    ]
    return "; ".join(estimates if fit["agrees"] else [*estimates, "poor fit"])


def without_empty_columns(table: Table) -> Table:
    header, rows = table
    is_used = [any(column) for column in zip(*rows, strict=True)]
    return list(compress(header, is_used)), [list(compress(row, is_used)) for row in rows]
