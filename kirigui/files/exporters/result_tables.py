"""Export of sweep results for other programs, as tidy CSV tables and as MATLAB files."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any, TypeAlias

import numpy as np

from kirigui.files.disk import AnyPath, atomic_write
from kirigui.model.errors import InputError
from kirigui.model.wording import escape_formula
from kirigui.percolation.results import SAMPLE_INTERVALS, Results, Series
from kirigui.percolation.statistics import thresholds
from kirigui.percolation.statistics.scaling import size_families
from kirigui.percolation.statistics.summary import (
    cluster_size_counts,
    mean_curves,
    per_run_arrays,
    scaling_measures,
    series_measures,
    slope_fit_measures,
)
from kirigui.percolation.statistics.tidy_records import TABLES, Record, RecordGroup

Sweeps: TypeAlias = Results | Mapping[str, Results]  # one sweep's results, or several by name


def _with_name_columns(sweeps: Sweeps) -> list[tuple[Record, Results]]:
    """Pair each sweep's results with the columns to add to its rows: {"sweep": name}, or {} if unnamed."""
    if isinstance(sweeps, Results):
        return [({}, sweeps)]
    return [({"sweep": name}, results) for name, results in sweeps.items()]


def write_table(sweeps: Sweeps, path: AnyPath, table: str) -> None:
    """Write the results of one sweep, or of several by name, as a CSV table.

    `table` chooses what a row is: a run ("runs"), a combination of parameters with its statistics
    ("settings"), a point of such a combination's curves ("curves"), or a fit against the sheet's size
    ("scaling", which raises `InputError` unless there are several sizes).
    """
    named = _with_name_columns(sweeps)
    if table == "scaling" and not any(size_families(results.series) for _, results in named):
        raise InputError("there is no scaling to write: that takes runs of one setting at several sizes")
    # Each record of a group gets its sweep's name in front: `name | record`.
    write_csv(path, (map(name.__or__, group) for name, results in named for group in TABLES[table](results)))


def write_csv(path: AnyPath, groups: Iterable[RecordGroup]) -> None:
    """Write groups of records as one CSV file.

    A group is an iterator of dicts that have the same keys. There is a column for each key of any group.
    """
    started = [(first, group) for group in groups if (first := next(group, None))]
    columns = list(dict.fromkeys(key for first, _ in started for key in first))
    with atomic_write(path) as handle:
        # The byte order mark makes spreadsheets read the × in a sheet's name correctly.
        text = io.TextIOWrapper(handle, encoding="utf-8-sig", newline="")
        writer = csv.writer(text)
        writer.writerow(columns)
        for first, group in started:
            writer.writerows(_csv_row(record, columns) for record in chain([first], group))
        text.detach()


def _csv_row(record: Record, columns: list[str]) -> Iterator[Any]:
    """Return a record's value for each column, with text escaped so that it cannot run as a formula."""
    return (escape_formula(value) if isinstance(value, str) else value for value in map(record.get, columns))


def write_mat(sweeps: Sweeps, path: AnyPath) -> None:
    """Write the results of one sweep, or of several by name, as a MATLAB file of three struct arrays.

    `series` has the runs and statistics of each combination of parameters, `fits` the fits of the rigidity
    threshold against k (the candidates per step), and `scaling` the fits against the sheet's size. The file's
    `seed` and `program_version` are those of the first sweep.
    """
    from scipy.io import savemat

    named = _with_name_columns(sweeps)
    series = []
    fits = []
    scaling = []
    for name, results in named:
        series += [name | _series_fields(each) for each in results.series]
        fits += [
            name | slope_fit_measures(fit, with_intervals=True)
            for fit in thresholds.slope_fits(results.series)
        ]
        scaling += [name | fit for fit in scaling_measures(results.series)]
    _, first = named[0]
    variables = {
        "program_version": first.version,
        "seed": first.seed,
        "series": _struct_array(series),
        "fits": _struct_array(fits),
        "scaling": _struct_array(scaling),
    }
    with atomic_write(path) as handle:
        savemat(handle, variables, do_compression=True)


def _series_fields(series: Series) -> Record:
    """Return the fields of the MATLAB struct for a series (the runs of one combination of parameters).

    They are its summary statistics, its values for each run, and its curves against the density of moves r.
    """
    return {
        **series_measures(series, with_intervals=True),
        "run": series.numbers,
        **per_run_arrays(series),
        "near_at": series.near_at,
        "r": series.sample_r,
        **mean_curves(series, SAMPLE_INTERVALS),
        "curves": series.normalised(series.curves),
        **cluster_size_counts(series),
        "seeds": " ".join(map(str, series.plan.seeds)),
    }


def _struct_array(records: list[Record]) -> Any:
    """Convert dicts to a NumPy structured array, which SciPy saves as a MATLAB struct array.

    It has a field for each key of any dict, and a missing value becomes [].
    """
    if not records:
        return np.empty(0)
    keys = dict.fromkeys(key for record in records for key in record)
    array = np.empty(len(records), [(key, object) for key in keys])
    for index, record in enumerate(records):
        for key in keys:
            array[key][index] = _matlab_value(record.get(key))
    return array


def _matlab_value(value: Any) -> Any:
    """Convert a value for saving in a MATLAB file.

    None becomes [], and × in text becomes x. Numbers become doubles, since MATLAB's integers round on
    division.
    """
    if isinstance(value, str):
        return str(value).replace("×", "x")
    return np.array([] if value is None else value, float)
