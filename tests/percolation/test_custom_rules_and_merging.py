"""The stepping API, rules written in Python, replays, and sweeps that are extended or merged."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from hypothesis import assume, given, settings

from kirigui import (
    InputError,
    Stepper,
    Sweep,
    analyze,
    curves,
    extend_sweep,
    load_results,
    merge_results,
    new_design,
    records,
    replay,
    run_sweep,
    save_results,
    summarize,
)
from kirigui.percolation.custom_rules import CustomRule
from kirigui.percolation.execution.custom_runs import run_custom_rule
from kirigui.percolation.execution.sweep_runner import make_missing_runs
from kirigui.percolation.replay import Replay
from kirigui.percolation.results import MAX_KEPT_CURVES, Results
from kirigui.rigidity.links import engine
from tests import oracle
from tests.strategies import cell_designs, link_designs, seeds


def greedy(state, candidates):
    return max(candidates, key=state.gain)


def smallest_product(state, candidates):
    return min(candidates, key=lambda move: np.prod(state.sizes_at(move)))


def through_a_file(results, tmp_path):
    save_results(results, tmp_path / "r")
    return load_results(tmp_path / "r")


@settings(max_examples=40)
@given(link_designs(4) | cell_designs(4), seeds)
def test_a_stepper_equals_a_fresh_analysis_after_every_move(design, seed):
    assume(not design.is_made.all())
    state = Stepper(design)
    for move in np.random.default_rng(seed).permutation(state.open_moves)[:12]:
        analysis = analyze(state.design)
        assert (state.dof, state.rigid) == (analysis.dof, analysis.rigid)
        assert (
            state.gains().tolist()
            == state.gains(range(design.move_count)).tolist()
            == analysis.gains.tolist()
        )
        if design.has_links:
            clusters = oracle.link_clusters(oracle.tiles_in(design), state.design.links)
            numbers = design.sheet.tile_numbers
            sizes = [len(each) for tile in state.written(move)[::2] for each in clusters if tile in each]
        else:
            cells = oracle.cells_in(design)
            clusters = oracle.cell_clusters(cells, np.flatnonzero(analysis.is_rigid).tolist())
            numbers = np.arange(len(cells))
            beside = {cell for cell in numbers if len(set(cells[cell]) & set(cells[move])) == 2}
            sizes = [len(each) for each in clusters if each & beside]
        labels = state.clusters
        found = {frozenset(numbers[labels == label].tolist()) for label in set(labels) - {-1}}
        assert found == set(map(frozenset, clusters))
        assert state.largest == max(map(len, clusters), default=0)
        assert sorted(state.sizes_at(move)) == sorted(sizes)
        assert state.make(move) == analysis.gains[move]


def test_a_stepper_outgrows_its_engine_unnoticed(monkeypatch):
    moves = np.random.default_rng(0).permutation(360)
    ample = Stepper(new_design(10))
    monkeypatch.setattr(engine, "TERMS_PER_TILE", 5)
    tight = Stepper(new_design(10))
    first_engine = tight._engine
    assert [(tight.make(move), tight.largest) for move in moves] == [
        (ample.make(move), ample.largest) for move in moves
    ]
    assert tight._engine is not first_engine


@pytest.mark.parametrize(
    ("move", "message"), [(0, "made already"), (8, "0 to 7"), (-1, "0 to 7"), (1.5, "whole")]
)
def test_a_stepper_refuses_what_is_no_open_move(move, message):
    state = Stepper(new_design(2))
    state.make(0)
    with pytest.raises(InputError, match=message):
        state.make(move)
    assert state.dof == 10


@pytest.mark.parametrize(
    ("changes", "function"),
    [
        ({}, greedy),
        ({"rules": "product"}, smallest_product),
        ({"methods": "angle", "as_published": True}, greedy),
        ({"methods": "coordinate", "as_published": True}, greedy),
        ({"start": new_design(4, method="angle", propagation="exact").with_fixed([5], [0])}, greedy),
    ],
)
def test_a_built_in_rule_written_in_python_makes_the_same_moves(changes, function):
    (series,) = run_sweep(Sweep(sizes=6, ks=4, runs=3, **changes)).series
    for number, run_seed in enumerate(series.plan.run_seeds(series.setting, series.numbers).tolist()):
        steps = series.rigid_at[number]
        order = run_custom_rule(series.setting, CustomRule.from_function(function), run_seed)
        assert order[:steps].tolist() == Replay.from_series(series, number).moves[:steps].tolist()


def test_a_custom_rule_is_swept_saved_and_replayed(tmp_path):
    results = run_sweep(Sweep(sizes=6, ks=[1, 8], rules=["most", greedy], runs=60, clusters=True))
    random, built_in, also_random, custom = summarize(results)["series"]
    assert (custom["rule"], also_random["rigid_at"]) == ("greedy", random["rigid_at"])
    assert custom["r_c"] == pytest.approx(built_in["r_c"], abs=0.02)
    run = replay(results, 3, 7)
    assert max(np.diff(run.largest)) / 36 == custom["largest_jump"][7]
    loaded = through_a_file(results, tmp_path)
    assert summarize(loaded) == summarize(results)
    assert replay(loaded, 3, 7, rule=greedy).moves == run.moves
    with pytest.raises(InputError, match="Python function"):
        replay(loaded, 3, 7)
    with pytest.raises(InputError, match="rule has changed"):
        replay(loaded, 3, 7, rule=lambda state, candidates: min(candidates, key=state.gain))
    with pytest.raises(InputError, match="merge the two"):
        extend_sweep(loaded, sizes=7)


def test_a_rule_that_is_written_again_under_its_name_is_run_afresh():
    def pick(best, state, candidates):
        return best(candidates, key=state.gain)

    fast, slow = (run_sweep(Sweep(sizes=4, ks=9, runs=5, rules=partial(pick, best))) for best in (max, min))
    assert fast.series[0].rigid_at.max() < slow.series[0].rigid_at.min()


def most(state, candidates):
    return candidates[0]


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        (lambda state, candidates: None, "must return one of its candidates, .*not None"),
        (lambda state, candidates: candidates, "must return one of its candidates"),
        (lambda state, candidates: state.make(candidates[0]), "made a move itself"),
        ([lambda state, candidates: 0, lambda state, candidates: 1], "two rules are named lambda"),
        (most, "built-in rule named most"),
    ],
)
def test_a_faulty_rule_is_explained(rules, message):
    with pytest.raises(InputError, match=message):
        run_sweep(Sweep(sizes=3, ks=2, runs=1, rules=rules))


def test_a_replay_writes_its_moves_as_a_design_file_does():
    sweep = Sweep(methods=["links", "angles", "coordinates"], sizes=6, shapes="disk", ks=2, runs=1)
    links, angles, coordinates = (replay(run_sweep(sweep), place) for place in range(3))
    assert links.design_at(9) == links.design_at(0).with_links(links.moves[:9])
    assert coordinates.design_at(9) == coordinates.design_at(0).with_fixed(coordinates.moves[:9])
    design = angles.design_at(0)
    for step, move in enumerate(angles.moves, 1):
        design = design.with_fixed(move.get("fixed_tiles", ()), move.get("fixed_holes", ()))
        assert design == angles.design_at(step)
        assert analyze(design).dof == angles.dof[step]
    assert replay(run_sweep(Sweep(methods="angle", sizes=4, shapes="tube", runs=1))).dof is None


def test_an_extended_sweep_equals_one_that_was_asked_for_whole():
    begun = Sweep(
        methods=["angle"],
        sizes=4,
        shapes=["square", "tube"],
        ks=2,
        rules=["most", "least"],
        runs=5,
        clusters=True,
    )
    results = run_sweep(begun)
    wider = extend_sweep(results, sizes=[6, 4], ks=1, runs=8)
    whole = summarize(run_sweep(replace(begun, sizes=[4, 6], ks=[1, 2], runs=8)))["series"]
    assert sorted(summarize(wider)["series"], key=str) == sorted(whole, key=str)
    assert [each.setting for each in wider.series[:4]] == [each.setting for each in results.series]
    with pytest.raises(InputError, match="just one size"):
        extend_sweep(run_sweep(Sweep(start=new_design(2).with_links([[0, 1, 1, 0]]), runs=1)), sizes=3)


def test_merging_pools_seeds_and_goes_on_from_the_last(tmp_path):
    def sweep(seed, runs, ks):
        return run_sweep(Sweep(methods="angle", sizes=4, ks=ks, runs=runs, seed=seed, clusters=True))

    first = sweep(3, MAX_KEPT_CURVES - 10, [1, 2])
    both = through_a_file(merge_results(first, sweep(4, 30, [2, 5])), tmp_path)
    assert list(map(len, both.series)) == [490, 520, 30]
    assert both.is_complete
    assert [each.get("seeds") for each in summarize(both)["series"]] == [None, [[3, 490], [4, 30]], [[4, 30]]]
    pooled = extend_sweep(both, runs=540).series[1]
    parts = [first.series[1], *sweep(4, 50, 2).series]
    assert np.array_equal(pooled.rigid_at, np.concatenate([part.rigid_at for part in parts]))
    assert np.array_equal(pooled.curves, np.vstack([part.curves for part in parts])[:MAX_KEPT_CURVES])
    assert np.array_equal(pooled.clusters.totals, sum(part.clusters.totals for part in parts))
    assert [row["seed"] for row in records(both) if row["k"] == 2] == 490 * [3] + 30 * [4]
    assert replay(both, 1, 519).rigid_at == parts[1].rigid_at[29]


def test_merging_refuses_runs_that_would_count_twice_or_lose_their_measures():
    sweep = Sweep(sizes=3, ks=2, runs=4)
    one, other = run_sweep(sweep), run_sweep(replace(sweep, seed=1))
    for again in (run_sweep(replace(sweep, runs=9)), merge_results(other, one)):
        with pytest.raises(InputError, match=r"count twice.*3×3.*seed 0"):
            merge_results(one, again)
    with pytest.raises(InputError, match="only one of the sweeps measured jamming"):
        merge_results(one, run_sweep(replace(sweep, seed=1, jamming=True)))
    assert summarize(merge_results(Results.planned(sweep), one)) == summarize(one)


def test_finishing_a_merged_sweep_takes_no_runs_from_a_series_that_shares_them():
    done = run_sweep(Sweep(sizes=3, ks=1, runs=4))
    both = make_missing_runs(
        merge_results(done, Results.planned(Sweep(sizes=3, ks=1, runs=4, rules="least")))
    )
    assert [each.rigid_at.tolist() for each in both.series] == 2 * [done.series[0].rigid_at.tolist()]


def test_curves_and_records_hold_what_the_summary_does():
    results = run_sweep(
        Sweep(methods=["links", "angles"], sizes=[3, 6], ks=2, runs=9, clusters=True, jamming=True)
    )
    summary = summarize(results)["series"]
    linked, fixed = curves(results, 1), curves(results, 3)
    assert linked.keys() ^ fixed.keys() == {"p_jammed", "p_prime"}
    assert {len(each) for each in linked.values()} == {121}
    assert linked["mean_largest"][::6].tolist() == summary[1]["mean_largest"]
    assert linked["p_jammed"][70] == np.mean(np.array(summary[1]["jammed_at"]) <= 70)
    assert [row["largest_jump"] for row in records(results)] == [
        jump for each in summary for jump in each["largest_jump"]
    ]
    assert [row["r_c"] for row in records(results, "settings")] == [each["r_c"] for each in summary]
    assert {row["refused"] for row in records(results, "scaling")} == {"it takes 3 sizes or more"}
