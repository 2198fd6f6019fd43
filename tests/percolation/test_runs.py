"""Runs against a slow oracle, their seeds, and sweeps that are stopped or refused."""

import math
import threading
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import stats

from kirigui import InputError, Sweep, complete, new_design, run_sweep, summarize
from kirigui.model.designs import edits
from kirigui.model.options.choices import Propagation
from kirigui.percolation.execution import batches
from kirigui.percolation.execution.sweep_runner import make_missing_runs
from kirigui.percolation.plans import RunPlan
from kirigui.percolation.replay import Replay
from kirigui.percolation.results import MAX_KEPT_CURVES, Results, sample_steps
from kirigui.percolation.sweeps import expand_sweep
from tests import oracle
from tests.strategies import cell_designs, link_designs, seeds

METHODS = ["connection", "angle", "coordinate"]


def oracle_run(setting, design):
    """The start of a run, and how a move changes its state and its progress."""
    if setting.method == "connection":
        tiles = oracle.tiles_in(design)

        def link(links, move):
            links = [*links, *design.sheet.topology.links_at(np.array([move])).tolist()]
            return links, 3 * len(tiles) - oracle.link_dof(tiles, links)

        return [], link
    cells = oracle.cells_in(design)

    def fix(rigid, move):
        if setting.propagation == "one-wave":
            rigid = oracle.one_wave(cells, "angle", rigid | {move})
        else:
            rigid = oracle.rigid_set(cells, setting.method, setting.propagation, [*rigid, move])
        return rigid, len(rigid)

    return set(), fix


@settings(max_examples=80)
@given(
    link_designs(3) | cell_designs(5, propagations=(Propagation.FULL,)) | cell_designs(2),
    st.sampled_from([1, 2, 5, 40]),
    st.sampled_from(["most", "least"]),
    st.booleans(),
    seeds,
)
def test_every_step_takes_the_first_best_candidate(design, k, rule, replacement, seed):
    assume(design.move_count and (design.method != "connection" or design.sheet.piece_count == 1))
    start = design if seed % 3 == 0 else edits.cleared(design)
    propagation = "one-wave" if design.method == "angle" and seed % 2 else None
    sweep = Sweep(start=start, ks=k, rules=rule, replacement=replacement, propagation=propagation)
    (setting,) = expand_sweep(sweep)
    replay = Replay(setting, seed, 3)
    state, advance = oracle_run(setting, design)
    assert sorted(replay.moves) == list(range(design.move_count))
    assert replay.moves[: len(start.moves)].tolist() == start.moves.tolist()
    for step, move in enumerate(replay.moves.tolist(), 1):
        draw = replay.draw_at(step)
        candidates = draw.candidates.tolist()
        if step > len(start.moves):
            assert len(candidates) == min(k, design.move_count - step + 1)
        assert replacement or len(set(candidates)) == len(candidates)
        assert not set(candidates) & set(replay.moves[: step - 1])
        outcomes = [advance(state, candidate) for candidate in candidates]
        reached = [progress for _, progress in outcomes]
        assert (replay.progress[step - 1] + draw.scores).tolist() == reached
        best = max(reached) if rule == "most" else min(reached)
        assert move == candidates[reached.index(best)]
        state, progress = advance(state, move)
        assert replay.progress[step] == replay.analysis_at(step).progress == progress


def test_draws_are_uniform():
    (setting,) = expand_sweep(Sweep(sizes=3, ks=3))
    drawn = np.array([Replay(setting, 0, number).draw_at(1).candidates for number in range(600)])
    assert all(stats.chisquare(np.bincount(column, minlength=24)).pvalue > 1e-3 for column in drawn.T)


def test_draws_with_replacement_repeat_as_often_as_chance_says():
    (setting,) = expand_sweep(Sweep(sizes=3, ks=6, replacement=True))
    draws = [Replay(setting, 0, number).draw_at(1).candidates for number in range(200)]
    without_repeats = sum(len(set(candidates)) == 6 for candidates in draws)
    chance = math.perm(24, 6) / 24**6
    assert stats.binomtest(without_repeats, len(draws), chance).pvalue > 1e-3


def test_a_batch_that_is_stopped_at_once_reports_no_run():
    (setting,) = expand_sweep(Sweep(sizes=3, ks=2))
    batch = batches.Batch(setting, RunPlan.for_seed(0), np.arange(5))
    assert len(batches.run_batch(batch, stop=np.array([False]))) == 5
    assert len(batches.run_batch(batch, stop=np.array([True]))) == 0


def test_a_replay_equals_its_run_in_the_sweep():
    results = run_sweep(Sweep.paper(sizes=[(5, 7)], ks=[1, 10], runs=6, seed=4))
    for series in results.series:
        for row, number in enumerate(series.numbers.tolist()):
            replay = Replay(series.setting, results.seed, number)
            assert replay.rigid_at == series.rigid_at[row]
            assert np.array_equal(replay.progress[sample_steps(len(replay.moves))], series.curves[row])
            assert np.argmax(replay.progress >= series.setting.goal - 4) == series.near_at[row, 4]


def test_runs_depend_on_the_seed_and_on_nothing_else(monkeypatch):
    sweep = Sweep(methods=METHODS, sizes=[4, 6], ks=[1, 5], rules=["most", "least"], runs=40, seed=9)
    expected = summarize(run_sweep(sweep, jobs=1))
    monkeypatch.setattr(batches, "MAX_BATCH_RUNS", 7)
    assert summarize(run_sweep(sweep, jobs=5)) == expected
    begun = run_sweep(replace(sweep, runs=13))
    assert summarize(make_missing_runs(begun.extended_to(40))) == expected
    alone = run_sweep(replace(sweep, methods="angle", sizes=6, ks=5, rules="least"))
    (series,) = summarize(alone)["series"]
    assert series in expected["series"]
    reseeded = run_sweep(replace(sweep, seed=10))
    assert summarize(reseeded)["series"] != expected["series"]


def test_a_large_sweep_keeps_summaries_and_only_some_curves():
    (series,) = run_sweep(Sweep(methods="angle", sizes=3, ks=2, runs=MAX_KEPT_CURVES + 300)).series
    assert (len(series), len(series.curves)) == (MAX_KEPT_CURVES + 300, MAX_KEPT_CURVES)
    assert (series.mean[0], series.mean[-1]) == (0, 1)


@pytest.mark.slow
def test_cancelling_keeps_finished_runs_that_resume_to_the_same_end():
    sweep = Sweep(sizes=20, ks=25, runs=1500)
    cancel = threading.Event()

    def on_update(update):
        if update.results.finished_runs:
            cancel.set()

    stopped = make_missing_runs(Results.planned(sweep), jobs=1, on_update=on_update, cancel=cancel)
    assert 0 < stopped.finished_runs < 1500
    assert summarize(make_missing_runs(stopped)) == summarize(run_sweep(sweep))


def test_a_rigid_start_is_rigid_at_its_last_move():
    start = complete(new_design(3)).design
    (series,) = run_sweep(Sweep(start=start, ks=2, runs=5)).series
    assert set(series.rigid_at) == {12}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"ks": 0}, "k must be from 1"),
        ({"ks": []}, "at least one k"),
        ({"sizes": 1}, "no links"),
        ({"sizes": 10**9}, "a size must be"),
        ({"sizes": range(900, 1000)}, "tiles over all sizes"),
        ({"runs": 10**7}, "number of runs"),
        ({"seed": -1}, "seed"),
        ({"methods": "angel"}, "unknown method"),
        ({"methods": "coordinate", "propagation": "one-wave"}, "angle method only"),
        ({"methods": "angle", "grid": "triangle"}, "sheet of squares"),
        ({"methods": "angle", "shapes": "annulus", "propagation": "exact"}, "inner void"),
        ({"sizes": [(1, 9)], "shapes": "annulus"}, "never be rigid"),
    ],
)
def test_impossible_sweeps_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        run_sweep(Sweep(**changes))
