"""Calls the kernel of runs for a setting."""

from dataclasses import dataclass

import numpy as np

from kirigui.model.arrays import Bools, Ints, mask_of
from kirigui.model.options.choices import Rule
from kirigui.percolation.results import MOST_IGNORED, ClusterRuns, sample_steps
from kirigui.percolation.settings import Setting
from kirigui.rigidity.core import driver
from kirigui.rigidity.core.kernels import runs
from kirigui.rigidity.core.kernels.engine import Engine


@dataclass(frozen=True, eq=False)
class Outcome:
    """The summaries of some runs, and the state in which the last one ended."""

    finished: int
    summaries: runs.Summaries
    clusters: ClusterRuns | None
    engine: Engine
    watch: runs.Watch | None
    run: runs.Run


def rules_of(setting: Setting) -> runs.Rules:
    start = np.array(setting.start, np.int32)
    moves = setting.move_count
    undrawn = np.flatnonzero(~mask_of(start, moves))
    return runs.Rules(
        k=setting.k,
        most=setting.rule is Rule.MOST,
        by_product=setting.canonical.rule is Rule.PRODUCT,
        replacement=setting.replacement,
        goal=setting.goal,
        last_step=moves,
        given=len(start),
        opening=np.concatenate([start, undrawn]).astype(np.int32),
    )


def make_runs(
    setting: Setting, rules: runs.Rules, seeds: Ints, is_watched: bool = False, stop: Bools | None = None
) -> Outcome:
    """One for each seed, until stop[0] becomes true."""
    flag = np.zeros(1, bool) if stop is None else stop
    steps = sample_steps(setting.move_count)
    curves = np.zeros((len(seeds), len(steps)), np.int32)
    near_at = np.zeros((len(seeds), MOST_IGNORED + 1), np.int32)
    summaries = runs.Summaries(steps, curves, near_at)

    def attempt(capacity_factor: int) -> Outcome:
        clusters = None
        watch = None
        if is_watched or rules.by_product:
            engine, watcher = setting.solver.watched_engine(
                setting.sheet, setting.propagation, capacity_factor
            )
            clusters = ClusterRuns.blank(setting, len(seeds))
            watch = runs.Watch(watcher, clusters.tallies)
        else:
            engine = setting.solver.new_engine(setting.sheet, setting.propagation, capacity_factor)
        run = runs.new_run(rules)
        finished = runs.run_batch(engine, watch, rules, run, seeds, summaries, flag)
        return Outcome(finished, summaries, clusters, engine, watch, run)

    return driver.with_enough_capacity(attempt)
