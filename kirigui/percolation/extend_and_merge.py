"""Extending a sweep to further sizes or k, and merging the results of several sweeps."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product

from kirigui.model.errors import InputError
from kirigui.model.sheets.lattice import Lattice
from kirigui.model.sheets.sheet import Sheet
from kirigui.percolation.plans import RunPlan
from kirigui.percolation.results import MAX_KEPT_CURVES, Results, Series
from kirigui.percolation.settings import Setting, check_can_jam, check_can_run
from kirigui.percolation.sweeps import as_tuple, check_sweep_size, rows_and_cols


def add_sizes_and_ks(results: Results, sizes: object = (), ks: object = ()) -> Results:
    """Return the results with further sheet sizes and numbers of candidates k planned, but not yet run.

    `sizes` (each a side or a pair of rows and columns) and `ks` are iterables or single integers. Every
    existing combination of parameters is repeated at its own and each new size, with its own and each new k.
    The existing entries of `results.series` keep their indices and runs.
    """
    new_sizes = list(dict.fromkeys(map(rows_and_cols, as_tuple(sizes))))
    check_sweep_size(1, 1, sum(rows * cols for rows, cols in new_sizes) or 1)
    by_setting = {series.setting: series for series in results.series}
    for series in results.series:
        old = series.setting
        sheets = [old.sheet, *(_resize_sheet(old, size) for size in new_sizes)]
        for sheet, k in product(sheets, (old.k, *as_tuple(ks))):
            setting = replace(old, sheet=sheet, k=k)
            if setting not in by_setting:
                check_can_run(sheet, setting.method)
                if series.plan.jamming:
                    check_can_jam(sheet)
                by_setting[setting] = Series.empty(setting, series.plan)
    return _check_size(replace(results, series=tuple(by_setting.values())))


def _resize_sheet(setting: Setting, size: tuple[int, int]) -> Sheet:
    """Return `setting.sheet` at another size (rows, columns), with the same tile shape and outline.

    Raises InputError if the runs start from a design, whose size is fixed.
    """
    sheet = setting.sheet
    shape = sheet.shape
    if setting.start or shape is None:
        raise InputError(f"the runs on {setting.sheet_label} start from a design, which has just one size")
    return Lattice.of(sheet).flat.with_size(*size).with_outline(shape)


def merge_sweeps(parts: Iterable[Results]) -> Results:
    """Return one `Results` with the runs of all the parts.

    Runs that have the same parameters under different seeds are pooled into one `Series`. Raises InputError
    if the same parameters come twice under one seed, or if only some of their runs measured clusters or
    jamming.
    """
    every = list(parts)
    if not every:
        raise InputError("there are no results to merge")
    by_setting: dict[Setting, list[Series]] = defaultdict(list)
    for results in every:
        for series in results.series:
            by_setting[series.setting].append(series)
    return _check_size(replace(every[0], series=tuple(map(_pool_series, by_setting.values()))))


def _pool_series(parts: Sequence[Series]) -> Series:
    """Join sets of runs that have the same parameters but different seeds into one `Series`.

    The runs are numbered on from part to part. Raises InputError if two parts share a seed, or differ in what
    they measured.
    """
    first, *others = [series for series in parts if len(series)] or parts[:1]
    plan = first.plan
    renumbered = []
    for series in others:
        _check_poolable(first.setting, plan, series.plan)
        numbers = series.numbers + plan.runs
        curves = series.curves[: (numbers < MAX_KEPT_CURVES).sum()]
        renumbered.append(replace(series, numbers=numbers, curves=curves))
        plan = replace(plan, blocks=plan.blocks + series.plan.blocks)
    return replace(first.with_runs_of(renumbered), plan=plan)


def _check_poolable(setting: Setting, one: RunPlan, other: RunPlan) -> None:
    """Raise InputError if two plans of runs share a seed, or if only one measures clusters or jamming.

    `setting`, the parameters of both, only serves the message.
    """
    if shared := set(one.seeds) & set(other.seeds):
        raise InputError(
            f"runs would count twice: two of the sweeps have {setting.label} with seed {min(shared)}. "
            "For more runs of it, use another seed, or add runs to the longer sweep"
        )
    for name in ("clusters", "jamming"):
        if getattr(one, name) != getattr(other, name):
            raise InputError(f"{setting.label} cannot be pooled: only one of the sweeps measured {name}")


def _check_size(results: Results) -> Results:
    """Return the results unchanged, or raise InputError if they are too large for one sweep.

    The limits are on the numbers of parameter combinations, runs and tiles.
    """
    sheets = {series.setting.sheet for series in results.series}
    tiles = sum(rows * max(cols, 1) for rows, cols in (sheet.size for sheet in sheets))
    check_sweep_size(len(results.series), results.runs, tiles)
    return results
