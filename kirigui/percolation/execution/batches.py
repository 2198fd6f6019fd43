"""The unit of a sweep's work: some runs of one setting. Threads and clusters get the same ones."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from kirigui.model.arrays import Bools, Ints, mask_of
from kirigui.model.errors import CancelledError, InputError
from kirigui.model.options.choices import Rule
from kirigui.model.sheets.sheet import Sheet
from kirigui.model.version import VERSION
from kirigui.percolation.execution.custom_runs import own_order
from kirigui.percolation.execution.kernel_runs import Outcome, make_runs, rules_of
from kirigui.percolation.plans import Plan
from kirigui.percolation.results import KEPT_CURVES, Series
from kirigui.percolation.rules import OwnRule
from kirigui.percolation.settings import Setting

BATCH_COST = 40_000  # some tens of milliseconds
MOST_RUNS = 2000
CLUSTERS_FACTOR = 1.5
OWN_CANDIDATE_COST = 3
OWN_STEP_COST = 20
JAMMING_COST = 30_000
JAMMING_TILE_COST = 50


@dataclass(frozen=True, eq=False)
class Batch:
    """The runs of one setting, by their numbers, that a thread or a worker makes in one go."""

    setting: Setting
    plan: Plan
    numbers: Ints
    version: str = VERSION


def run_cost(setting: Setting, plan: Plan) -> float:
    """Roughly in proportion to a run's time: enough to size batches and to tell the time left."""
    drawn = min(setting.k, setting.move_count)
    scored = drawn * (1 if setting.rule is Rule.LEAST else 0.1)
    cost = setting.solver.run_cost(setting.sheet, scored) * (CLUSTERS_FACTOR if plan.clusters else 1)
    if isinstance(setting.rule, OwnRule):
        cost += setting.move_count * (OWN_STEP_COST + OWN_CANDIDATE_COST * drawn)
    if plan.jamming:
        cost += JAMMING_COST + JAMMING_TILE_COST * setting.sheet.tile_count
    return cost


def missing_batches(series: Series) -> Iterator[Batch]:
    missing = np.flatnonzero(~mask_of(series.numbers, series.plan.runs)).astype(np.int32)
    size = int(np.clip(BATCH_COST / run_cost(series.setting, series.plan), 1, MOST_RUNS))
    for start in range(0, len(missing), size):
        yield Batch(series.setting, series.plan, missing[start : start + size])


@lru_cache(maxsize=64)
def _with_tables(sheet: Sheet) -> Sheet:
    """An equal sheet seen before: one that came over the network has no tables yet."""
    return sheet


def run_batch(batch: Batch, stop: Bools | None = None) -> Series:
    """The batch's runs, or those that were finished when stop[0] became true."""
    if batch.version != VERSION:
        raise InputError(f"a worker has kirigui {VERSION}, but this sweep was sent by {batch.version}")
    setting = replace(batch.setting, sheet=_with_tables(batch.setting.sheet))
    plan = batch.plan
    if not (plan.jamming or isinstance(setting.rule, OwnRule)):
        seeds = plan.run_seeds(setting, batch.numbers)
        return _series(batch, make_runs(setting, rules_of(setting), seeds, plan.clusters, stop))
    finished = []
    with contextlib.suppress(CancelledError):
        for number in batch.numbers.reshape(-1, 1):
            finished.append(_run_alone(setting, replace(batch, numbers=number), stop))
    return Series.empty(batch.setting, plan).joined(finished)


def _run_alone(setting: Setting, batch: Batch, stop: Bools | None) -> Series:
    """A run that needs Python before or after the kernel."""

    def report(_: float) -> None:
        if stop is not None and stop[0]:
            raise CancelledError

    plan = batch.plan
    seeds = plan.run_seeds(setting, batch.numbers)
    rules = rules_of(setting)
    if isinstance(setting.rule, OwnRule):
        order = own_order(setting, setting.rule, int(seeds[0]), report=report)
        rules = rules._replace(given=len(order), opening=order)
    outcome = make_runs(setting, rules, seeds, plan.clusters or plan.jamming, stop)
    report(0)
    series = _series(batch, outcome)
    if not plan.jamming:
        return series
    from kirigui.percolation.execution.jamming_steps import jamming_step  # it loads the solver of programmes

    return replace(series, jammed_at=np.array([jamming_step(setting, outcome, report)], np.int32))


def _series(batch: Batch, outcome: Outcome) -> Series:
    done = outcome.finished
    numbers = batch.numbers[:done]
    curves = outcome.summaries.curves[:done]
    clusters = outcome.clusters if batch.plan.clusters else None
    return Series(
        batch.setting,
        batch.plan,
        numbers,
        near_at=outcome.summaries.near_at[:done],
        totals=curves.sum(axis=0, dtype=np.int64),
        curves=curves[numbers < KEPT_CURVES],
        clusters=replace(clusters, by_run=clusters.by_run[:done]) if clusters else None,
        jammed_at=None,
    )
