"""The two tables of a sweep as text, the same in the window and on the command line."""

from collections.abc import Iterable
from typing import Any

from kirigui.model.progress import Report, unwatched
from kirigui.percolation.results import Series
from kirigui.percolation.statistics import fits
from kirigui.percolation.summary import measure, measure_fit

Table = tuple[list[str], list[list[str]]]


def _cells(measures: dict[str, Any], keys: Iterable[str], digits: int) -> list[str]:
    return ["" if measures[key] is None else f"{measures[key]:.{digits}f}" for key in keys]


def _bounds(name: str, with_intervals: bool) -> dict[str, str]:
    return {f"{name}_low": "95% from", f"{name}_high": "95% to"} if with_intervals else {}


def settings_table(all_series: Iterable[Series], with_intervals: bool, report: Report = unwatched) -> Table:
    columns = {"r_c": "r_c", **_bounds("r_c", with_intervals), "width": "width"}
    columns |= {"plateau": "plateau of P", "plateau_prime": "plateau of P′", "corner_gap": "largest P′ − P"}
    rows = []
    for series in all_series:
        setting = series.setting
        measures = measure(series, with_intervals, report)
        names = [setting.method, setting.sheet_label, setting.rule, setting.k, len(series)]
        rows.append([*map(str, names), *_cells(measures, columns, digits=4)])
    header = ["method", "sheet", "rule", "k", "runs", *columns.values()]
    return header, rows


def slopes_table(all_series: Iterable[Series], with_intervals: bool, report: Report = unwatched) -> Table:
    columns = {"slope": "slope", **_bounds("slope", with_intervals)}
    rows = []
    for fit in fits(all_series):
        measures = measure_fit(fit, with_intervals, report)
        left_out = " ".join(map(str, measures["left_out_k"]))
        numbers = [*_cells(measures, columns, digits=3), *_cells(measures, ["paper_slope"], digits=2)]
        rows.append([str(fit.setting.method), fit.setting.sheet_label, *numbers, left_out])
    header = ["method", "sheet", *columns.values(), "the paper's, at 20×20", "k left out, as r_c ≤ r_min"]
    return header, rows
