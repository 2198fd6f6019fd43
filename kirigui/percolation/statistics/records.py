"""Results as arrays and as tidy records, for notebooks and for CSV files."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np

from kirigui.model.arrays import Floats
from kirigui.percolation.results import SAMPLE_INTERVALS, Results, Series
from kirigui.percolation.statistics import thresholds
from kirigui.percolation.statistics.summary import by_run, identify, means, measure, measure_scaling
from kirigui.percolation.statistics.thresholds import IGNORED_CELLS

Record: TypeAlias = dict[str, Any]
Group: TypeAlias = Iterator[Record]  # of records with the same keys


def curves_of(series: Series) -> dict[str, Floats]:
    """Against `r`, at up to 201 points. The series must have runs."""
    r, first = np.unique(series.sample_r, return_index=True)
    curves = {"r": r} | {name: curve[first] for name, curve in means(series, SAMPLE_INTERVALS).items()}
    steps = {"p": series.rigid_at, "p_prime": series.near_at[:, IGNORED_CELLS], "p_jammed": series.jammed_at}
    if not series.setting.definition.has_p_prime:
        del steps["p_prime"]
    for name, reached_at in steps.items():
        if reached_at is not None:
            curves[name] = np.interp(r, *thresholds.share_curve(reached_at, series.setting.move_count))
    return curves


def _rows(shared: Record, columns: Mapping[str, Any]) -> Group:
    """A column that is None has no values."""
    present = {name: column.tolist() for name, column in columns.items() if column is not None}
    blank = shared | dict.fromkeys(columns)
    for values in zip(*present.values(), strict=True):
        yield blank | dict(zip(present, values, strict=True))


def _runs(results: Results) -> Iterator[Group]:
    for series in results.series:
        setting = series.setting
        blocks, _ = series.plan.origins(series.numbers)
        columns = {
            "seed": np.array(series.plan.seeds)[blocks],
            "run": series.numbers,
            "moves": np.full(len(series), setting.move_count),
            "rigid_at": series.rigid_at,
            "r": series.rigid_at / setting.move_count,
            "nearly_rigid_at": series.near_at[:, IGNORED_CELLS] if setting.definition.has_p_prime else None,
        }
        yield _rows(identify(setting), columns | by_run(series))


def _settings(results: Results) -> Iterator[Group]:
    for series in results.series:
        first, *others = series.plan.seeds
        seed = " ".join(map(str, series.plan.seeds)) if others else first
        yield iter([measure(series, with_intervals=True) | {"seed": seed}])


def _curves(results: Results) -> Iterator[Group]:
    for series in filter(len, results.series):
        columns = dict.fromkeys(("r", "mean", "p", "p_prime")) | curves_of(series)
        yield _rows(identify(series.setting), columns)


def _scaling(results: Results) -> Iterator[Group]:
    fits = measure_scaling(results.series)
    yield (fit | {"sizes": " ".join(f"{side:g}" for side in fit["sizes"])} for fit in fits)


TABLES: Mapping[str, Callable[[Results], Iterator[Group]]] = {
    "runs": _runs,
    "settings": _settings,
    "curves": _curves,
    "scaling": _scaling,
}
