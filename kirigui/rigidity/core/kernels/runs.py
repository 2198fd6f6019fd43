"""Power-of-k runs, on any engine.

Each step draws from its own random stream and leaves the pool as it was. So scoring may stop at the
first unbeatable candidate, and a replay that looks at all of them still makes the same moves.
"""

from typing import NamedTuple

import numpy as np

from kirigui.model.arrays import ABSENT, Bools, Ints
from kirigui.rigidity.core.kernels.clusters import Tallies, tally
from kirigui.rigidity.core.kernels.engine import UNLIMITED, Engine, gain, largest_gain, make, progress, reset
from kirigui.rigidity.core.kernels.finite_field import random_below, random_bits
from kirigui.rigidity.core.kernels.trackers import ClusterTracker, begin, observe, size_product
from kirigui.rigidity.jit.entry_points import kernel
from kirigui.rigidity.jit.machine_words import signed
from kirigui.rigidity.jit.subroutines import subroutine

FIRST_CAP = 2
CAP_GROWTH = 4


class Rules(NamedTuple):
    """How a run starts, picks each move and ends. All the runs of a batch share them."""

    k: int
    most: bool
    by_product: bool  # in place of most or least; it takes a `Watch`
    replacement: bool
    goal: int  # the progress at which the sheet is rigid
    last_step: int  # a run that is not rigid by then stops there
    given: int  # how many moves of `opening` are made before any is drawn
    opening: Ints  # every move, the given ones first


class Run(NamedTuple):
    """One run's working space, which holds its history afterwards."""

    order: Ints  # the moves made, then the pool of those left
    progress_at: Ints  # by step, from 0
    drawn_at: Ints  # by place in the pool: the last step that drew it
    candidates: Ints  # places in the pool


class Summaries(NamedTuple):
    """What is kept of each run of a batch, since the next one overwrites its history."""

    sample_steps: Ints
    curves: Ints  # [run, sample]: progress
    near_at: Ints  # [run, m]: the first step with progress ≥ goal − m


class Watch(NamedTuple):
    """For runs whose clusters are followed."""

    watcher: ClusterTracker
    tallies: Tallies


def new_run(rules: Rules) -> Run:
    moves = len(rules.opening)
    return Run(
        order=np.empty(moves, np.int32),
        progress_at=np.empty(moves + 1, np.int32),
        drawn_at=np.empty(moves, np.int32),
        candidates=np.empty(min(rules.k, moves), np.int64),
    )


@subroutine
def _draw(run: Run, replacement: bool, step: int, stream: int, used: int) -> tuple[int, int]:
    """A place in the pool, and how much of the stream has been used."""
    while True:
        place = step + random_below(stream, used, len(run.order) - step)
        used += 1
        if replacement or run.drawn_at[place] != step:
            run.drawn_at[place] = step
            return place, used


@subroutine
def _choose(engine: Engine, rules: Rules, run: Run, step: int, stream: int) -> int:
    """The place of the best candidate; ties go to the first drawn.

    `least` tries its candidates under a rising cap, so that no large cascade is followed to its end
    while a smaller one is on offer.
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
                run.candidates[index], used = _draw(run, rules.replacement, step, stream, used)
                drawn += 1
            place = signed(run.candidates[index])
            if count == 1:
                return place
            floor = best if rules.most else -1
            ceiling = cap if rules.most else best
            found = gain(engine, run.order[place], floor, ceiling)
            if floor < found < ceiling:
                chosen = place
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
    engine: Engine, tracker: ClusterTracker, rules: Rules, run: Run, step: int, stream: int
) -> int:
    """The place of the first link that joins the smallest clusters."""
    chosen = ABSENT
    best = UNLIMITED
    used = 0
    for _ in range(min(rules.k, len(run.order) - step)):
        place, used = _draw(run, rules.replacement, step, stream, used)
        found = size_product(tracker, engine, run.order[place])
        if found < best:
            chosen = place
            best = found
            if found == 1:
                break
    return chosen


@subroutine
def _begin(engine: Engine, rules: Rules, run: Run, seed: int) -> None:
    reset(engine, random_bits(seed, -1))
    for place in range(len(run.order)):
        run.order[place] = rules.opening[place]
        run.drawn_at[place] = ABSENT
    run.progress_at[0] = 0


@subroutine
def _summarise(run: Run, steps: int, goal: int, summaries: Summaries, row: int) -> None:
    for sample, step in enumerate(summaries.sample_steps):
        summaries.curves[row, sample] = run.progress_at[min(step, steps)]
    for shortfall in range(summaries.near_at.shape[1]):
        while steps and run.progress_at[steps - 1] >= goal - shortfall:
            steps -= 1
        summaries.near_at[row, shortfall] = steps


@kernel
def run_batch(
    engine: Engine,
    watch: Watch | None,
    rules: Rules,
    run: Run,
    seeds: Ints,
    summaries: Summaries,
    stop: Bools,
) -> int:
    """Make one run for each seed, each until rigid. Returns how many were finished before `stop`.

    With no watch, numba compiles none of the branches that test for one.
    """
    for row, seed in enumerate(seeds):
        _begin(engine, rules, run, seed)
        if watch is not None:
            begin(watch.watcher, engine)
        step = 0
        while step < rules.last_step and run.progress_at[step] < rules.goal:
            if stop[0]:
                return row
            if step >= rules.given:
                stream = random_bits(seed, step)
                if watch is not None and rules.by_product:
                    place = _choose_by_product(engine, watch.watcher, rules, run, step, stream)
                else:
                    place = _choose(engine, rules, run, step, stream)
                run.order[step], run.order[place] = run.order[place], run.order[step]
            make(engine, run.order[step])
            if watch is not None:
                observe(watch.watcher, engine)
            step += 1
            run.progress_at[step] = progress(engine)
        _summarise(run, step, rules.goal, summaries, row)
        if watch is not None:
            tally(watch.watcher.clusters, watch.tallies, row)
    return len(seeds)


@kernel
def draw_all(run: Run, replacement: bool, step: int, seed: int) -> None:
    """Fill `candidates` with the places that a run draws at this step, had it looked at them all."""
    count = min(len(run.candidates), len(run.order) - step)
    stream = random_bits(seed, step)
    used = 0
    for index in range(count):
        run.candidates[index], used = _draw(run, replacement, step, stream, used)
