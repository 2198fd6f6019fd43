"""Results as tidy records (one dictionary for each row) and as curves, for CSV files and notebooks."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np

from kirigui.model.arrays import Floats
from kirigui.percolation.results import SAMPLE_INTERVALS, Results, Series
from kirigui.percolation.statistics import thresholds
from kirigui.percolation.statistics.summary import (
    mean_curves,
    per_run_arrays,
    scaling_measures,
    series_measures,
    setting_fields,
)
from kirigui.percolation.statistics.thresholds import IGNORED_CELLS

Record: TypeAlias = dict[str, Any]  # one row of a table, by the names of its columns
RecordGroup: TypeAlias = Iterator[Record]  # consecutive rows that have the same keys


def series_curves(series: Series) -> dict[str, Floats]:
    """Return the runs' curves by name, as arrays of up to 201 points.

    "r" is the share of the possible moves made, "p" the share of runs that are rigid, and "mean" their
    normalised DOF or rigid count. Where they apply, there are also "p_prime" (nearly rigid), "p_jammed" and
    the means of cluster statistics. There must be at least one run.
    """
    r, first = np.unique(series.sample_r, return_index=True)
    curves = {"r": r} | {name: curve[first] for name, curve in mean_curves(series, SAMPLE_INTERVALS).items()}
    steps = {"p": series.rigid_at, "p_prime": series.near_at[:, IGNORED_CELLS], "p_jammed": series.jammed_at}
    if not series.setting.definition.has_p_prime:
        del steps["p_prime"]
    for name, reached_at in steps.items():
        if reached_at is not None:
            curves[name] = np.interp(r, *thresholds.cumulative_curve(reached_at, series.setting.move_count))
    return curves


def _records_from_columns(shared: Record, columns: Mapping[str, Any]) -> RecordGroup:
    """Yield a dictionary for each row of `columns` (equally long arrays by name), after the `shared` items.

    A column that is None gives None in every row.
    """
    present = {name: column.tolist() for name, column in columns.items() if column is not None}
    blank = shared | dict.fromkeys(columns)
    for values in zip(*present.values(), strict=True):
        yield blank | dict(zip(present, values, strict=True))


def _run_records(results: Results) -> Iterator[RecordGroup]:
    """Yield an iterator of table rows for each parameter combination, with a row for each finished run."""
    for series in results.series:
        setting = series.setting
        blocks, _ = series.plan.locate_runs(series.numbers)
        columns = {
            "seed": np.array(series.plan.seeds)[blocks],
            "run": series.numbers,
            "moves": np.full(len(series), setting.move_count),
            "rigid_at": series.rigid_at,
            "r": series.rigid_at / setting.move_count,
            "nearly_rigid_at": series.near_at[:, IGNORED_CELLS] if setting.definition.has_p_prime else None,
        }
        yield _records_from_columns(setting_fields(setting), columns | per_run_arrays(series))


def _setting_records(results: Results) -> Iterator[RecordGroup]:
    """Yield an iterator of one table row for each parameter combination: its measures, with 95% intervals."""
    for series in results.series:
        first, *others = series.plan.seeds
        seed = " ".join(map(str, series.plan.seeds)) if others else first
        yield iter([series_measures(series, with_intervals=True) | {"seed": seed}])


def _curve_records(results: Results) -> Iterator[RecordGroup]:
    """Yield an iterator of table rows for each parameter combination that has runs.

    Each row has the values of its curves at one sampled share of the possible moves.
    """
    for series in filter(len, results.series):
        columns = dict.fromkeys(("r", "mean", "p", "p_prime")) | series_curves(series)
        yield _records_from_columns(setting_fields(series.setting), columns)


def _scaling_records(results: Results) -> Iterator[RecordGroup]:
    """Yield a single iterator of table rows, with a row for each finite-size scaling fit."""
    fits = scaling_measures(results.series)
    yield (fit | {"sizes": " ".join(f"{side:g}" for side in fit["sizes"])} for fit in fits)


# The tables of `kirigui report --table`, by name.
TABLES: Mapping[str, Callable[[Results], Iterator[RecordGroup]]] = {
    "runs": _run_records,
    "settings": _setting_records,
    "curves": _curve_records,
    "scaling": _scaling_records,
}
