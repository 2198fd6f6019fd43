"""Results for other programs: tidy CSV, and MATLAB files."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any, TypeAlias

import numpy as np

from kirigui.files.disk import AnyPath, replacing
from kirigui.model.errors import InputError
from kirigui.model.wording import escape_formula
from kirigui.percolation.results import SAMPLE_INTERVALS, Results, Series
from kirigui.percolation.statistics import thresholds
from kirigui.percolation.statistics.records import TABLES, Group, Record
from kirigui.percolation.statistics.scaling import size_families
from kirigui.percolation.statistics.summary import (
    by_run,
    means,
    measure,
    measure_fit,
    measure_scaling,
    size_counts,
)

Sweeps: TypeAlias = Results | Mapping[str, Results]  # of several, each record names its own


def _named(sweeps: Sweeps) -> list[tuple[Record, Results]]:
    if isinstance(sweeps, Results):
        return [({}, sweeps)]
    return [({"sweep": name}, results) for name, results in sweeps.items()]


def write_table(sweeps: Sweeps, path: AnyPath, table: str) -> None:
    named = _named(sweeps)
    if table == "scaling" and not any(size_families(results.series) for _, results in named):
        raise InputError("there is no scaling to write: that takes runs of one setting at several sizes")
    write_csv(path, (map(name.__or__, group) for name, results in named for group in TABLES[table](results)))


def write_csv(path: AnyPath, groups: Iterable[Group]) -> None:
    """With a column for each key of any group."""
    started = [(first, group) for group in groups if (first := next(group, None))]
    columns = list(dict.fromkeys(key for first, _ in started for key in first))
    with replacing(path) as handle:
        # The mark makes spreadsheets read the × in a sheet's name correctly.
        text = io.TextIOWrapper(handle, encoding="utf-8-sig", newline="")
        writer = csv.writer(text)
        writer.writerow(columns)
        for first, group in started:
            writer.writerows(_cells(record, columns) for record in chain([first], group))
        text.detach()


def _cells(record: Record, columns: list[str]) -> Iterator[Any]:
    return (escape_formula(value) if isinstance(value, str) else value for value in map(record.get, columns))


def write_mat(sweeps: Sweeps, path: AnyPath) -> None:
    from scipy.io import savemat

    named = _named(sweeps)
    series = []
    fits = []
    scaling = []
    for name, results in named:
        series += [name | _series_fields(each) for each in results.series]
        fits += [name | measure_fit(fit, with_intervals=True) for fit in thresholds.fits(results.series)]
        scaling += [name | fit for fit in measure_scaling(results.series)]
    _, first = named[0]
    variables = {
        "program_version": first.version,
        "seed": first.seed,
        "series": _structs(series),
        "fits": _structs(fits),
        "scaling": _structs(scaling),
    }
    with replacing(path) as handle:
        savemat(handle, variables, do_compression=True)


def _series_fields(series: Series) -> Record:
    return {
        **measure(series, with_intervals=True),
        "run": series.numbers,
        **by_run(series),
        "near_at": series.near_at,
        "r": series.sample_r,
        **means(series, SAMPLE_INTERVALS),
        "curves": series.normalised(series.curves),
        **size_counts(series),
        "seeds": " ".join(map(str, series.plan.seeds)),
    }


def _structs(records: list[Record]) -> Any:
    """A struct array, with a field for each key."""
    if not records:
        return np.empty(0)
    keys = dict.fromkeys(key for record in records for key in record)
    array = np.empty(len(records), [(key, object) for key in keys])
    for place, record in enumerate(records):
        for key in keys:
            array[key][place] = _matlab_value(record.get(key))
    return array


def _matlab_value(value: Any) -> Any:
    """Numbers become doubles, since MATLAB's integers round when divided."""
    if isinstance(value, str):
        return str(value).replace("×", "x")
    return np.array([] if value is None else value, float)
