"""Power-of-k-choices runs (Achlioptas processes) on any engine.

A run makes moves until the sheet is rigid. At each step it draws k candidates from the *pool* of moves not
yet made, and makes the best by its rule: the one with the `most` gain, the `least` gain, or the smallest
product of cluster sizes. Ties go to the first drawn.

Each step draws from its own random stream and leaves the pool as it was. So scoring may stop at the first
unbeatable candidate, and a replay that looks at all of them still makes the same moves.
"""

from typing import NamedTuple

import numpy as np

from kirigui.model.arrays import ABSENT, Bools, Ints
from kirigui.rigidity.core.kernels.clusters import ClusterStatistics, add_run_statistics
from kirigui.rigidity.core.kernels.engine import UNLIMITED, Engine, gain, largest_gain, make, progress, reset
from kirigui.rigidity.core.kernels.finite_field import random_below, random_bits
from kirigui.rigidity.core.kernels.trackers import ClusterTracker, begin, observe, size_product
from kirigui.rigidity.jit.entry_points import kernel
from kirigui.rigidity.jit.machine_words import signed
from kirigui.rigidity.jit.subroutines import subroutine

FIRST_CAP = 2  # on the gains that the `least` rule counts in its first pass
CAP_GROWTH = 4  # the factor by which each further pass raises the cap


class RunRules(NamedTuple):
    """`RunRules` say how a run starts, picks each move from k random candidates, and ends.

    All the runs of a batch share them.
    """

    k: int  # the number of candidates at each step
    most: bool  # whether the highest gain wins, rather than the lowest
    by_product: bool  # whether the product rule applies instead, which needs a cluster tracker
    replacement: bool  # whether one step can draw the same candidate twice
    goal: int  # the progress at which the sheet is rigid
    last_step: int  # a run that is not rigid by then stops there
    given_count: int  # how many moves of the initial order are made before any is drawn
    initial_order: Ints  # every move, the given ones first


class RunState(NamedTuple):
    """A `RunState` is the working memory of one run, and holds the run's history afterwards.

    The history is the order of its moves, and its rank or count of rigid tiles and holes at each step.
    """

    order: Ints  # the moves made, then the pool of those left
    progress_at: Ints  # by step, from 0
    drawn_at: Ints  # by position in `order`: the last step that drew it
    candidates: Ints  # the positions in `order` that the present step has drawn


class RunSummaries(NamedTuple):
    """`RunSummaries` hold what is kept of each run of a batch, since the next run overwrites its history.

    That is its rank or rigid count at chosen steps, and the first step at which it was within m of rigid.
    """

    sample_steps: Ints  # the steps at which the curves are sampled
    curves: Ints  # [run, sample]: progress
    near_at: Ints  # [run, m]: the first step with progress ≥ goal − m


class ClusterTracking(NamedTuple):
    """A `ClusterTracking` pairs a cluster tracker with the statistics that `run_batch` gathers from it."""

    tracker: ClusterTracker
    statistics: ClusterStatistics


def new_run(rules: RunRules) -> RunState:
    """Allocate the working memory for runs under these rules. It is not initialised."""
    moves = len(rules.initial_order)
    return RunState(
        order=np.empty(moves, np.int32),
        progress_at=np.empty(moves + 1, np.int32),
        drawn_at=np.empty(moves, np.int32),
        candidates=np.empty(min(rules.k, moves), np.int64),
    )


@subroutine
def _draw_candidate(run: RunState, replacement: bool, step: int, stream: int, used: int) -> tuple[int, int]:
    """Draw one of the moves not yet made; return its position in `run.order`, and the new `used`.

    `stream` seeds the step's random numbers, of which `used` are spent. Unless `replacement` is set, a move
    that this step has drawn already is not drawn again.
    """
    while True:
        position = step + random_below(stream, used, len(run.order) - step)
        used += 1
        if replacement or run.drawn_at[position] != step:
            run.drawn_at[position] = step
            return position, used


@subroutine
def _choose_by_gain(engine: Engine, rules: RunRules, run: RunState, step: int, stream: int) -> int:
    """Draw a step's k candidate moves, and return the position in `run.order` of the best.

    The best adds the most rigidity if `rules.most`, or else the least, and ties go to the first drawn.
    `stream` seeds the draws. The least is sought under a rising cap, so that no large cascade is followed to
    its end while a smaller one is on offer.
    """
    count = min(rules.k, len(run.order) - step)
    drawn = 0
    used = 0
    unbeatable = largest_gain(engine) if rules.most else 0
    cap = UNLIMITED if rules.most else FIRST_CAP
    while True:
        chosen = ABSENT
        best = -1 if rules.most else cap
        for index in range(count):
            if index == drawn:
                run.candidates[index], used = _draw_candidate(run, rules.replacement, step, stream, used)
                drawn += 1
            position = signed(run.candidates[index])
            if count == 1:
                return position
            floor = best if rules.most else -1
            candidate_cap = cap if rules.most else best
            found = gain(engine, run.order[position], floor, candidate_cap)
            if floor < found < candidate_cap:
                chosen = position
                best = found
                if found == unbeatable:
                    break
        if chosen != ABSENT:
            return chosen
        if cap >= largest_gain(engine):
            return signed(run.candidates[0])
        cap *= CAP_GROWTH


@subroutine
def _choose_by_product(
    engine: Engine, tracker: ClusterTracker, rules: RunRules, run: RunState, step: int, stream: int
) -> int:
    """Draw a step's k candidate links, and return the position in `run.order` of the best.

    That is the first whose two rigid clusters have the least product of sizes. `stream` seeds the draws.
    """
    chosen = ABSENT
    best = UNLIMITED
    used = 0
    for _ in range(min(rules.k, len(run.order) - step)):
        position, used = _draw_candidate(run, rules.replacement, step, stream, used)
        found = size_product(tracker, engine, run.order[position])
        if found < best:
            chosen = position
            best = found
            if found == 1:
                break
    return chosen


@subroutine
def _start_run(engine: Engine, rules: RunRules, run: RunState, seed: int) -> None:
    """Reset the engine from the run's seed, and put the moves back in their initial order."""
    reset(engine, random_bits(seed, -1))
    for position in range(len(run.order)):
        run.order[position] = rules.initial_order[position]
        run.drawn_at[position] = ABSENT
    run.progress_at[0] = 0


@subroutine
def _summarise_run(run: RunState, steps: int, goal: int, summaries: RunSummaries, row: int) -> None:
    """Write the summary of a run that made `steps` moves into row `row` of `summaries`.

    It holds the rank or rigid count at the sampled steps, and the first step at which that was within 0, 1,
    2… of `goal`, its value on a rigid sheet. If it never was, `steps` is written.
    """
    for sample, step in enumerate(summaries.sample_steps):
        summaries.curves[row, sample] = run.progress_at[min(step, steps)]
    for shortfall in range(summaries.near_at.shape[1]):
        while steps and run.progress_at[steps - 1] >= goal - shortfall:
            steps -= 1
        summaries.near_at[row, shortfall] = steps


@kernel
def run_batch(
    engine: Engine,
    tracking: ClusterTracking | None,
    rules: RunRules,
    run: RunState,
    seeds: Ints,
    summaries: RunSummaries,
    stop: Bools,
) -> int:
    """Make one run for each seed, choosing each move from k random ones; return how many were finished.

    Each run resets the engine, and goes on until the sheet is rigid or `rules.last_step` is reached. Its
    results go into the seed's row of `summaries`. Afterwards `engine` and `run` hold the state of the last
    run. Another thread can end the batch early by setting `stop[0]`.

    If `tracking` is None no clusters are followed, and numba compiles none of the branches that test for it.
    """
    for row, seed in enumerate(seeds):
        _start_run(engine, rules, run, seed)
        if tracking is not None:
            begin(tracking.tracker, engine)
        step = 0
        while step < rules.last_step and run.progress_at[step] < rules.goal:
            if stop[0]:
                return row
            if step >= rules.given_count:
                stream = random_bits(seed, step)
                if tracking is not None and rules.by_product:
                    position = _choose_by_product(engine, tracking.tracker, rules, run, step, stream)
                else:
                    position = _choose_by_gain(engine, rules, run, step, stream)
                run.order[step], run.order[position] = run.order[position], run.order[step]
            make(engine, run.order[step])
            if tracking is not None:
                observe(tracking.tracker, engine)
            step += 1
            run.progress_at[step] = progress(engine)
        _summarise_run(run, step, rules.goal, summaries, row)
        if tracking is not None:
            add_run_statistics(tracking.tracker.clusters, tracking.statistics, row)
    return len(seeds)


@kernel
def draw_candidates(run: RunState, replacement: bool, step: int, seed: int) -> None:
    """Fill `run.candidates` with the moves that the run with this seed draws at this step.

    They are positions in `run.order`. With `replacement`, a move can be drawn more than once.
    """
    count = min(len(run.candidates), len(run.order) - step)
    stream = random_bits(seed, step)
    used = 0
    for index in range(count):
        run.candidates[index], used = _draw_candidate(run, replacement, step, stream, used)
