"""More sizes or k for a sweep, and several sweeps as one."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product

from kirigui.model.errors import InputError
from kirigui.model.sheets.lattice import Lattice
from kirigui.model.sheets.sheet import Sheet
from kirigui.percolation.plans import Plan
from kirigui.percolation.results import KEPT_CURVES, Results, Series
from kirigui.percolation.settings import (
    Setting,
    check_can_jam,
    check_can_run,
    check_totals,
    listed,
    rows_and_cols,
)


def widened(results: Results, sizes: object = (), ks: object = ()) -> Results:
    """Also asks for each of its kinds of setting at those sizes and k. Its series keep their places."""
    new_sizes = list(dict.fromkeys(map(rows_and_cols, listed(sizes))))
    check_totals(1, 1, sum(rows * cols for rows, cols in new_sizes) or 1)
    by_setting = {series.setting: series for series in results.series}
    for series in results.series:
        old = series.setting
        sheets = [old.sheet, *(_resized(old, size) for size in new_sizes)]
        for sheet, k in product(sheets, (old.k, *listed(ks))):
            setting = replace(old, sheet=sheet, k=k)
            if setting not in by_setting:
                check_can_run(sheet, setting.method)
                if series.plan.jamming:
                    check_can_jam(sheet)
                by_setting[setting] = Series.empty(setting, series.plan)
    return _checked(replace(results, series=tuple(by_setting.values())))


def _resized(setting: Setting, size: tuple[int, int]) -> Sheet:
    sheet = setting.sheet
    shape = Lattice.of(sheet).shape if sheet.has_rows else None
    if setting.start or shape is None:
        raise InputError(f"the runs on {setting.sheet_label} start from a design, which has just one size")
    return Lattice.of(sheet).flat.with_size(*size).with_outline(shape)


def merged(parts: Iterable[Results]) -> Results:
    """The series of all. Where they have the same setting under different seeds, their runs are pooled."""
    every = list(parts)
    if not every:
        raise InputError("there are no results to merge")
    by_setting: dict[Setting, list[Series]] = defaultdict(list)
    for results in every:
        for series in results.series:
            by_setting[series.setting].append(series)
    return _checked(replace(every[0], series=tuple(map(_pooled, by_setting.values()))))


def _pooled(parts: Sequence[Series]) -> Series:
    first, *others = [series for series in parts if len(series)] or parts[:1]
    plan = first.plan
    renumbered = []
    for series in others:
        _check_poolable(first.setting, plan, series.plan)
        numbers = series.numbers + plan.runs
        curves = series.curves[: (numbers < KEPT_CURVES).sum()]
        renumbered.append(replace(series, numbers=numbers, curves=curves))
        plan = replace(plan, blocks=plan.blocks + series.plan.blocks)
    return replace(first.joined(renumbered), plan=plan)


def _check_poolable(setting: Setting, one: Plan, other: Plan) -> None:
    if shared := set(one.seeds) & set(other.seeds):
        raise InputError(
            f"runs would count twice: two of the sweeps have {setting.label} with seed {min(shared)}. "
            "For more runs of it, use another seed, or add runs to the longer sweep"
        )
    for name in ("clusters", "jamming"):
        if getattr(one, name) != getattr(other, name):
            raise InputError(f"{setting.label} cannot be pooled: only one of the sweeps measured {name}")


def _checked(results: Results) -> Results:
    sheets = {series.setting.sheet for series in results.series}
    tiles = sum(rows * max(cols, 1) for rows, cols in (sheet.size for sheet in sheets))
    check_totals(len(results.series), results.runs, tiles)
    return results
