"""The bridge from a `Setting` to the compiled kernel that makes runs."""

from dataclasses import dataclass

import numpy as np

from kirigui.model.arrays import Bools, Ints, mask_of
from kirigui.model.options.choices import Rule
from kirigui.percolation.results import MAX_IGNORED_CELLS, ClusterMeasures, sample_steps
from kirigui.percolation.settings import Setting
from kirigui.rigidity.core import driver
from kirigui.rigidity.core.kernels import runs
from kirigui.rigidity.core.kernels.engine import Engine


@dataclass(frozen=True, eq=False)
class KernelOutcome:
    """A `KernelOutcome` holds what one call of the compiled loop of runs leaves behind.

    `summaries` and `clusters` have a row for each run, of which the first `finished` are valid. `engine` (the
    incremental rigidity state), `tracking` (the clusters) and `run` (the order of the moves) are as the last
    run left them.
    """

    finished: int  # the number of runs that ended before any stop
    summaries: runs.RunSummaries
    clusters: ClusterMeasures | None
    engine: Engine
    tracking: runs.ClusterTracking | None  # None unless clusters were tracked
    run: runs.RunState


def kernel_parameters(setting: Setting) -> runs.RunRules:
    """Convert a run's parameters to the compiled kernel's tuple: how it starts, picks each move and ends."""
    start = np.array(setting.start, np.int32)
    moves = setting.move_count
    undrawn = np.flatnonzero(~mask_of(start, moves))
    return runs.RunRules(
        k=setting.k,
        most=setting.rule is Rule.MOST,
        by_product=setting.canonical.rule is Rule.PRODUCT,
        replacement=setting.replacement,
        goal=setting.goal,
        last_step=moves,
        given_count=len(start),
        initial_order=np.concatenate([start, undrawn]).astype(np.int32),
    )


def make_runs(
    setting: Setting,
    rules: runs.RunRules,
    seeds: Ints,
    tracks_clusters: bool = False,
    stop: Bools | None = None,
) -> KernelOutcome:
    """Make one run for each seed in compiled code, stopping early if another thread sets `stop[0]`.

    `setting` gives the sheet and method, and `rules` how a run starts, picks moves and ends. Rigid clusters
    are tracked if `tracks_clusters` is true or the picking needs them. If the solver's preallocated tables
    overflow, all the runs are made again with larger ones.
    """
    stop_flag = np.zeros(1, bool) if stop is None else stop
    steps = sample_steps(setting.move_count)
    curves = np.zeros((len(seeds), len(steps)), np.int32)
    near_at = np.zeros((len(seeds), MAX_IGNORED_CELLS + 1), np.int32)
    summaries = runs.RunSummaries(steps, curves, near_at)

    def attempt(capacity_factor: int) -> KernelOutcome:
        """Make all the runs, with the solver's preallocated tables scaled by `capacity_factor`."""
        clusters = None
        tracking = None
        if tracks_clusters or rules.by_product:
            engine, tracker = setting.solver.new_tracked_engine(
                setting.sheet, setting.propagation, capacity_factor
            )
            clusters = ClusterMeasures.zeros(setting, len(seeds))
            tracking = runs.ClusterTracking(tracker, clusters.tallies)
        else:
            engine = setting.solver.new_engine(setting.sheet, setting.propagation, capacity_factor)
        run = runs.new_run(rules)
        finished = runs.run_batch(engine, tracking, rules, run, seeds, summaries, stop_flag)
        return KernelOutcome(finished, summaries, clusters, engine, tracking, run)

    return driver.with_enough_capacity(attempt)
