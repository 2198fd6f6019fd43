"""Results for other programs: tidy CSV, and MATLAB files."""

import csv
import io
from collections.abc import Iterable
from typing import Any

import numpy as np

from kirigui.files.disk import AnyPath, replacing
from kirigui.percolation import statistics
from kirigui.percolation.results import Results
from kirigui.percolation.statistics import IGNORED_CELLS
from kirigui.percolation.summary import identify, measure, measure_fit


def write_settings_csv(results: Results, path: AnyPath) -> None:
    """One row for each setting."""
    rows = (measure(series, with_intervals=True) | {"seed": results.seed} for series in results.series)
    _write_csv(path, rows)


def write_runs_csv(results: Results, path: AnyPath) -> None:
    """One row for each run."""

    def rows() -> Iterable[dict[str, Any]]:
        for series in results.series:
            setting = identify(series.setting)
            moves = series.setting.move_count
            has_cells = series.setting.definition.counts_cells
            steps = series.near_at[:, [0, IGNORED_CELLS]].tolist()
            for number, (rigid_at, nearly_at) in zip(series.numbers.tolist(), steps, strict=True):
                yield setting | {
                    "seed": results.seed,
                    "run": number,
                    "moves": moves,
                    "rigid_at": rigid_at,
                    "r": rigid_at / moves,
                    "nearly_rigid_at": nearly_at if has_cells else None,
                }

    _write_csv(path, rows())


def write_curves_csv(results: Results, path: AnyPath) -> None:
    """One row for each setting and sampled r."""

    def rows() -> Iterable[dict[str, Any]]:
        for series in filter(len, results.series):
            setting = identify(series.setting)
            has_cells = series.setting.definition.counts_cells
            r, first = np.unique(series.sample_r, return_index=True)
            p = np.interp(r, *statistics.probability(series))
            p_prime = np.interp(r, *statistics.probability(series, IGNORED_CELLS))
            for at, mean, rigid, nearly in np.column_stack([r, series.mean[first], p, p_prime]).tolist():
                yield setting | {"r": at, "mean": mean, "p": rigid, "p_prime": nearly if has_cells else None}

    _write_csv(path, rows())


def _write_csv(path: AnyPath, rows: Iterable[dict[str, Any]]) -> None:
    with replacing(path) as handle:
        # The mark makes spreadsheets read the × in a sheet's name correctly.
        text = io.TextIOWrapper(handle, encoding="utf-8-sig", newline="")
        writer = csv.writer(text)
        for place, row in enumerate(rows):
            if place == 0:
                writer.writerow(row.keys())
            writer.writerow(row.values())
        text.detach()


def write_mat(results: Results, path: AnyPath) -> None:
    from scipy.io import savemat

    series = [
        measure(series, with_intervals=True)
        | {
            "run": series.numbers,
            "rigid_at": series.rigid_at,
            "near_at": series.near_at,
            "r": series.sample_r,
            "mean": series.mean if len(series) else None,
            "curves": series.normalised(series.curves),
        }
        for series in results.series
    ]
    fits = [measure_fit(fit, with_intervals=True) for fit in statistics.fits(results.series)]
    variables = {
        "program_version": results.version,
        "seed": results.seed,
        "series": _structs(series),
        "fits": _structs(fits),
    }
    with replacing(path) as handle:
        savemat(handle, variables, do_compression=True)


def _structs(records: list[dict[str, Any]]) -> Any:
    """A struct array, with a field for each key."""
    if not records:
        return np.empty(0)
    array = np.empty(len(records), [(key, object) for key in records[0]])
    for place, record in enumerate(records):
        for key, value in record.items():
            array[key][place] = _matlab_value(value)
    return array


def _matlab_value(value: Any) -> Any:
    """Numbers become doubles, since MATLAB's integers round when divided."""
    if isinstance(value, str):
        return value.replace("×", "x")
    return np.array([] if value is None else value, float)
