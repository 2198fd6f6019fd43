"""Batches, the units of a sweep's work. Local threads and Dask workers run the same batches."""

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
from kirigui.percolation.custom_rules import CustomRule
from kirigui.percolation.execution.custom_runs import run_custom_rule
from kirigui.percolation.execution.kernel_runs import KernelOutcome, kernel_parameters, make_runs
from kirigui.percolation.plans import RunPlan
from kirigui.percolation.results import MAX_KEPT_CURVES, Series
from kirigui.percolation.settings import Setting

MAX_BATCH_RUNS = 2000
# Costs are in the units of `run_cost`.
BATCH_COST = 40_000  # the cost to aim at for one batch: some tens of milliseconds
CLUSTERS_FACTOR = 1.5  # how much slower a run is when its clusters are measured
CUSTOM_CANDIDATE_COST = 3  # for each candidate that a custom rule is offered
CUSTOM_STEP_COST = 20  # for each step of a custom rule
JAMMING_COST = 30_000  # for finding one run's jamming step, plus JAMMING_TILE_COST for each tile
JAMMING_TILE_COST = 50


@dataclass(frozen=True, eq=False)
class Batch:
    """A `Batch` names the runs that a thread or a Dask worker makes in one task.

    They are the runs with these `numbers`, with the parameters in `setting` and the seeds in `plan`.
    """

    setting: Setting
    plan: RunPlan
    numbers: Ints  # of the runs
    version: str = VERSION  # of the sender, which a worker's must match


def run_cost(setting: Setting, plan: RunPlan) -> float:
    """Return an estimate of the time of one run with these parameters and measures, in arbitrary units.

    It is good enough to divide runs into tasks, and to estimate the time left.
    """
    drawn = min(setting.k, setting.move_count)
    scored = drawn * (1 if setting.rule is Rule.LEAST else 0.1)
    cost = setting.solver.run_cost(setting.sheet, scored) * (CLUSTERS_FACTOR if plan.clusters else 1)
    if isinstance(setting.rule, CustomRule):
        cost += setting.move_count * (CUSTOM_STEP_COST + CUSTOM_CANDIDATE_COST * drawn)
    if plan.jamming:
        cost += JAMMING_COST + JAMMING_TILE_COST * setting.sheet.tile_count
    return cost


def missing_batches(series: Series) -> Iterator[Batch]:
    """Yield the runs that `series` plans but still lacks, in batches of some tens of milliseconds' work.

    A batch has at least one run.
    """
    missing = np.flatnonzero(~mask_of(series.numbers, series.plan.runs)).astype(np.int32)
    size = int(np.clip(BATCH_COST / run_cost(series.setting, series.plan), 1, MAX_BATCH_RUNS))
    for start in range(0, len(missing), size):
        yield Batch(series.setting, series.plan, missing[start : start + size])


@lru_cache(maxsize=64)
def _intern_sheet(sheet: Sheet) -> Sheet:
    """Return an equal sheet that was seen before, if there is one, so that its cached tables are reused.

    A sheet that arrives over the network has computed no tables yet.
    """
    return sheet


def run_batch(batch: Batch, stop: Bools | None = None) -> Series:
    """Make the batch's runs, and return their outcomes as a `Series`.

    If another thread sets `stop[0]`, only the runs that had finished by then are returned. Raises InputError
    if another version of kirigui sent the batch.
    """
    if batch.version != VERSION:
        raise InputError(f"a worker has kirigui {VERSION}, but this sweep was sent by {batch.version}")
    setting = replace(batch.setting, sheet=_intern_sheet(batch.setting.sheet))
    plan = batch.plan
    if not (plan.jamming or isinstance(setting.rule, CustomRule)):
        seeds = plan.run_seeds(setting, batch.numbers)
        return _series_from_outcome(
            batch, make_runs(setting, kernel_parameters(setting), seeds, plan.clusters, stop)
        )
    finished = []
    with contextlib.suppress(CancelledError):
        for number in batch.numbers.reshape(-1, 1):
            finished.append(_run_with_python(setting, replace(batch, numbers=number), stop))
    return Series.empty(batch.setting, plan).with_runs_of(finished)


def _run_with_python(setting: Setting, batch: Batch, stop: Bools | None) -> Series:
    """Make a batch of one run that needs Python code: a user's rule, or the search for when it jams.

    `setting` equals the batch's own, but its sheet has cached tables. Raises CancelledError if `stop[0]` is
    set.
    """

    def report(_: float) -> None:
        """Raise CancelledError if the batch has been asked to stop."""
        if stop is not None and stop[0]:
            raise CancelledError

    plan = batch.plan
    seeds = plan.run_seeds(setting, batch.numbers)
    rules = kernel_parameters(setting)
    if isinstance(setting.rule, CustomRule):
        order = run_custom_rule(setting, setting.rule, int(seeds[0]), report=report)
        rules = rules._replace(given_count=len(order), initial_order=order)
    outcome = make_runs(setting, rules, seeds, plan.clusters or plan.jamming, stop)
    report(0)
    series = _series_from_outcome(batch, outcome)
    if not plan.jamming:
        return series
    # This import is late because it loads the linear programming solver.
    from kirigui.percolation.execution.jamming_steps import jamming_step

    return replace(series, jammed_at=np.array([jamming_step(setting, outcome, report)], np.int32))


def _series_from_outcome(batch: Batch, outcome: KernelOutcome) -> Series:
    """Return the batch's finished runs as a `Series`, from the arrays that the kernel filled in.

    The steps at which the runs jam are left as None.
    """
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
        curves=curves[numbers < MAX_KEPT_CURVES],
        clusters=replace(clusters, by_run=clusters.by_run[:done]) if clusters else None,
        jammed_at=None,
    )
