"""The tables of a sweep as text, which the window and the command line both show."""

from collections.abc import Iterable, Sequence
from itertools import compress
from typing import Any

from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.percolation.results import Series
from kirigui.percolation.statistics import thresholds
from kirigui.percolation.statistics.summary import scaling_measures, series_measures, slope_fit_measures

Table = tuple[list[str], list[list[str]]]  # (header, rows)

# The words that the tables use for each fit against L, and for each of its estimates, by their JSON keys.
FIT_LABELS = {
    "mean_jump": "mean jump",
    "width": "width",
    "mean_peak": "peak χ",
    "rigid_collapse": "collapse of P",
    "jump_collapse": "collapse of jumps",
}
ESTIMATE_LABELS = {"exponent": "exponent", "last_exponent": "last two sizes", "r_c": "r_c", "nu": "ν"}


def _format_measures(measures: dict[str, Any], keys: Iterable[str], digits: int) -> list[str]:
    """Return the measures under these keys as text with `digits` decimals. A missing value is blank."""
    return ["" if measures.get(key) is None else f"{measures[key]:.{digits}f}" for key in keys]


def _headings_with_interval(key: str, heading: str) -> dict[str, str]:
    """Return the headings, by JSON key, of a measure's column and of the two ends of its interval."""
    return {key: heading, f"{key}_low": "95% from", f"{key}_high": "95% to"}


def settings_table(
    all_series: Sequence[Series], with_intervals: bool, report: ProgressCallback = ignore_progress
) -> Table:
    """Return (header, rows) of text, with a row for each parameter combination and its measures.

    The measures include the rigidity threshold and the width of the transition. Their 95% intervals are blank
    without `with_intervals`.
    """
    columns = _headings_with_interval("r_c", "r_c") | {"width": "width"}
    columns |= {"plateau": "plateau of P", "plateau_prime": "plateau of P′", "corner_gap": "largest P′ − P"}
    columns |= (
        _headings_with_interval("r_jam", "r_jam")
        | _headings_with_interval("mean_jump", "mean jump")
        | _headings_with_interval("mean_peak", "peak χ")
    )
    rows = []
    for series in all_series:
        setting = series.setting
        measures = series_measures(series, with_intervals, report)
        names = [setting.method, setting.sheet_label, setting.rule, setting.k, len(series)]
        is_low = len(series) and thresholds.is_below_minimum(series)
        note = "r_c is under the minimum by interpolation" if is_low else ""
        rows.append([*map(str, names), *_format_measures(measures, columns, digits=4), note])
    return ["method", "sheet", "rule", "k", "runs", *columns.values(), "note"], rows


def slopes_table(
    all_series: Sequence[Series], with_intervals: bool, report: ProgressCallback = ignore_progress
) -> Table:
    """Return (header, rows) of text, with a row for each fit of log(r_c − r_min) against log k.

    r_c is the share of the possible moves at which half of the runs are rigid, r_min the least share that can
    be rigid, and k the number of candidate moves per step. The slopes' 95% intervals are blank without
    `with_intervals`.
    """
    columns = _headings_with_interval("slope", "slope")
    rows = []
    for fit in thresholds.slope_fits(all_series):
        measures = slope_fit_measures(fit, with_intervals, report)
        measures["paper_slope"] = thresholds.paper_slope(fit.setting)
        left_out = " ".join(map(str, measures["left_out_k"]))
        numbers = [
            *_format_measures(measures, columns, digits=3),
            *_format_measures(measures, ["paper_slope"], digits=2),
        ]
        rows.append([str(fit.setting.method), fit.setting.sheet_label, *numbers, left_out])
    return ["method", "sheet", *columns.values(), "the paper's slope", "k left out, as r_c ≤ r_min"], rows


def scaling_table(
    all_series: Sequence[Series], with_intervals: bool, report: ProgressCallback = ignore_progress
) -> Table:
    """Return (header, rows) of text, with a row for each finite-size scaling fit.

    It has no rows unless `with_intervals`, since no such fit can be judged without confidence intervals.
    """
    rows = [
        [
            fit["method"],
            _describe_family(fit),
            fit["rule"],
            str(fit["k"]),
            FIT_LABELS[fit["fit"]],
            _describe_fit(fit),
        ]
        for fit in (scaling_measures(all_series, report) if with_intervals else ())
    ]
    return ["method", "L", "rule", "k", "fit", "result (95%)"], rows


def _describe_family(record: dict[str, Any]) -> str:
    """Return the range of sheet sides in a scaling fit's JSON record, and any unusual options.

    An example is "10 to 40, disk".
    """
    usual = {"shape": "rectangle", "grid": "square", "propagation": "full"}
    notes = [record[key] for key, value in usual.items() if record[key] not in (value, None)]
    if record["replacement"]:
        notes.append("with replacement")
    return ", ".join([f"{record['sizes'][0]:.4g} to {record['sizes'][-1]:.4g}", *notes])


def _describe_fit(fit: dict[str, Any]) -> str:
    """Return a scaling fit's estimates and intervals as text, or why it failed, from its JSON record."""
    if fit["refused"]:
        return f"no fit: {fit['refused']}"
    estimates = [
        "{} {} ({}, {})".format(name, *_format_measures(fit, _headings_with_interval(key, name), digits=3))
        for key, name in ESTIMATE_LABELS.items()
        if fit[key] is not None
    ]
    return "; ".join(estimates if fit["agrees"] else [*estimates, "poor fit"])


def without_empty_columns(table: Table) -> Table:
    """Return the table without the columns that are blank in every row."""
    header, rows = table
    is_used = [any(column) for column in zip(*rows, strict=True)]
    return list(compress(header, is_used)), [list(compress(row, is_used)) for row in rows]
