"""The origami method, held against the whole framework in space."""

import re

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from kirigui import InputError, Stepper, Sweep, analyze, complete, new_design, replay, run_sweep, summarize
from kirigui.files.native.lessons import example_design
from kirigui.model.designs import edits
from kirigui.model.designs.edits import Block
from kirigui.model.designs.scope import Scope
from kirigui.model.designs.symmetry import Symmetry
from kirigui.percolation.replay import Replay
from kirigui.percolation.statistics import thresholds
from kirigui.rigidity.completion import advice
from kirigui.rigidity.origami import engine
from kirigui.rigidity.solvers import tracer_of
from tests import oracle
from tests.origami_oracle import Framework, neighbours_of, rim_of, waves_of
from tests.properties import given_quick_and_slow
from tests.strategies import origami_designs, seeds

HIDDEN = example_design("miura-hidden")


def origami(rows, cols=None, fixed=()):
    return new_design(rows, cols, method="origami").with_fixed(fixed)


def framework(design):
    return Framework(*design.sheet.size, design.moves.tolist())


def where(flags):
    return set(np.flatnonzero(flags).tolist())


@given_quick_and_slow(origami_designs(8), quick=8, slow=120)
@example(HIDDEN)
@example(origami(1, 1, [0]))
@example(origami(1, 4, range(4)))
@example(origami(2, 1, [0, 1]))
def test_dof_flat_quads_gains_and_spare_moves(design):
    analysis = analyze(design)
    empty = Framework(*design.sheet.size)
    moves = design.moves.tolist()
    whole = empty.with_fixed(moves)
    assert (analysis.dof, where(analysis.is_rigid)) == (whole.dof, whole.flat)
    assert analysis.rigid == (whole.dof <= 1 and len(whole.flat) == design.move_count)
    assert analysis.gains.tolist() == [whole.dof - whole.with_fixed([quad]).dof for quad in whole.quads]
    assert analysis.summary()["rigid_count"] == len(whole.flat)
    sample = moves[:: len(moves) // 8 + 1]
    spare = [empty.with_fixed(set(moves) - {move}).dof == whole.dof for move in sample]
    assert analysis.is_spare[sample].tolist() == spare and not analysis.is_spare[~design.is_made].any()


def test_the_coupling_is_generic():
    """Wherever c = 1 would allow another motion, the engine does not."""
    rng = np.random.default_rng(0)
    inner = [quad for quad in range(48) if len(neighbours_of(6, 8, quad)) == 4]
    signs = {quad: (-1) ** quad for quad in inner}
    equations = [{q - 8: 1, q + 8: -1, q - 1: sign, q + 1: -sign} for q, sign in signs.items()]
    special = 0
    for _ in range(1500):
        design = origami(6, 8, rng.choice(48, rng.integers(10, 26), replace=False).tolist())
        rows = [{quad: value for quad, value in row.items() if not design.is_made[quad]} for row in equations]
        if 49 - len(design.moves) - oracle.rank(rows) != analyze(design).dof:
            special += 1
            assert analyze(design).dof == framework(design).dof
    assert 0 < special < 50


@pytest.mark.parametrize("side", [3, 4, 15, 16, 61, 100])
def test_the_rim_is_rigid_for_even_sides_only(side):
    assert analyze(rim_of(side)).dof == 1 + side % 2


def test_a_large_design_where_floating_point_fails():
    design = origami(17, 16, np.random.default_rng(1).choice(272, 60, replace=False).tolist())
    whole = framework(design)
    assert (analyze(design).dof, where(analyze(design).is_rigid)) == (whole.dof, whole.flat)


def test_short_stretches_of_work_give_the_same(monkeypatch):
    design = origami(9, 9, np.random.default_rng(2).choice(81, 40, replace=False).tolist())
    at_once = analyze(design)
    monkeypatch.setattr(engine, "WORK_BETWEEN_REPORTS", 0)
    assert np.array_equal(analyze(design).made_rigid_by, at_once.made_rigid_by)


@given_quick_and_slow(origami_designs(7, least=2), seeds, quick=8, slow=40)
def test_complete_is_minimal_and_prune_leaves_nothing_spare(design, seed):
    before = framework(design)
    done = complete(design, seed=seed)
    assert framework(done.design).dof == 1 and done.is_minimum and done.added == before.dof - 1
    pruned = advice.prune(design)
    assert framework(pruned).flat == before.flat
    assert len(pruned.moves) == framework(edits.cleared(design)).dof - before.dof
    best = advice.prune(done.design)
    rows, cols = design.sheet.size
    assert (
        len(best.moves) == 2 * (rows + cols) - 4 and analyze(best).verdict == "rigid with the fewest possible"
    )
    assert best.is_made[[0, cols - 1, -cols, -1]].all()
    aim = 1 + seed % before.dof
    partly = advice.complete_to(design, aim, seed)
    assert framework(partly.design).dof == aim and partly.is_minimum


@pytest.mark.parametrize("symmetry", list(Symmetry))
def test_completing_keeps_a_symmetry(symmetry):
    scope = Scope(symmetry=symmetry)
    done = advice.complete(origami(6), 1, scope=scope).design
    assert framework(done).dof == 1 and scope.with_all_images(done) == done


def test_completing_a_block_flattens_just_that_much():
    done = advice.complete(origami(8), scope=Scope(Block(2, 1, 4, 5)))
    inside = {row * 8 + col for row in range(2, 6) for col in range(1, 6)}
    assert set(done.design.fixed_tiles) < inside <= framework(done.design).flat
    assert done.added == 14 and done.is_minimum


@settings(max_examples=25)
@given(origami_designs())
def test_mirrors_and_turns_keep_the_dof(design):
    for edited in (edits.mirrored(design, 0), edits.mirrored(design, 1), edits.rotated(design)):
        assert edited.method == "origami" and framework(edited).dof == analyze(design).dof


@given_quick_and_slow(origami_designs(8), st.floats(0, 1), quick=10, slow=60)
@example(HIDDEN, 0)
@example(HIDDEN, 0.9)
def test_waves_follow_the_local_rule_and_end_with_what_it_misses(design, share):
    earlier = int(share * len(design.moves))
    expected = waves_of(design, framework(design.with_moves(design.moves[:earlier])).flat)
    last = max(expected.values(), default=0) + 1
    expected = dict.fromkeys(framework(design).flat, last) | expected
    cascade = tracer_of(design).trace(design, earlier)
    assert cascade.waves.tolist() == [expected.get(quad, -1) for quad in range(design.move_count)]
    fours = [neighbours_of(*design.sheet.size, quad) for quad in range(design.move_count)]
    for quad in np.flatnonzero((cascade.waves > 0) & (cascade.waves < last)):
        assert {quad, *cascade.causes[quad]} in fours
        assert cascade.waves[cascade.causes[quad]].max() == cascade.waves[quad] - 1


@given_quick_and_slow(origami_designs(7, least=4), quick=8, slow=25)
@example(HIDDEN)
def test_why_names_fixed_quads_that_suffice(design):
    analysis = analyze(design)
    empty = Framework(*design.sheet.size)
    local = waves_of(design)
    for quad in range(design.move_count):
        found = tracer_of(design).explain(analysis, quad)
        fixed = set(found.fixed.tolist())
        assert fixed <= set(design.fixed_tiles)
        if design.is_made[quad] or not analysis.is_rigid[quad]:
            assert not fixed and ("can bend" in found.sentence) != design.is_made[quad]
            continue
        assert not empty.with_fixed(fixed).can_bend(quad)
        if quad not in local:
            assert all(empty.with_fixed(fixed - {one}).can_bend(quad) for one in fixed)


@given_quick_and_slow(
    origami_designs(6, least=2),
    st.sampled_from([1, 3, 40]),
    st.sampled_from(["most", "least"]),
    seeds,
    quick=5,
    slow=25,
)
def test_every_step_of_a_run(design, k, rule, seed):
    start = design if seed % 3 == 0 else edits.cleared(design)
    results = run_sweep(Sweep(start=start, ks=k, rules=rule, runs=2, seed=seed, clusters=True))
    history = replay(results, run=1)
    watched = Replay.from_series(results.series[0], 1)
    size = design.sheet.size
    whole = Framework(*size)
    dofs = [whole.dof]
    largest = [0]
    flat = [0]
    for step, move in enumerate(history.moves, 1):
        draw = watched.draw_at(step)
        gains = [int(whole.can_bend(quad)) for quad in draw.candidates.tolist()]
        assert draw.scores.tolist() == gains and len(set(draw.candidates)) == len(gains)
        assert move == draw.candidates[gains.index(max(gains) if rule == "most" else min(gains))]
        whole.fix(move)
        dofs.append(whole.dof)
        flat.append(len(whole.flat))
        clusters = oracle.groups(whole.flat, lambda one, other: one in neighbours_of(*size, other))
        largest.append(max(map(len, clusters)))
    assert (history.dof.tolist(), history.largest.tolist()) == (dofs, largest)
    assert watched.largest_step == np.argmax(np.diff(flat)) + 1
    (found,) = summarize(results)["series"]
    assert found["rigid_at"][1] == dofs.index(1)
    assert found["largest_jump"][1] == np.diff(largest).max() / design.move_count
    assert watched.curve.tolist() == [(dof - 1) / (dofs[0] - 1) for dof in dofs]


def test_the_published_study_and_its_thresholds():
    study = Sweep.origami()
    assert len(study.sizes) * len(study.ks) * len(study.rules) * study.runs == 36_000
    assert "origami" not in Sweep.paper().methods
    results = run_sweep(Sweep.origami(sizes=20, rules="most"))
    theirs = [0.8675, 0.665, 0.4775, 0.3375, 0.2575, 0.22]  # Li and Choi (2025), also from 500 runs
    assert list(map(thresholds.median_rigid_r, results.series)) == pytest.approx(theirs, rel=0.05)


def test_fits_start_from_the_fewest_quads():
    (fit,) = summarize(run_sweep(Sweep(methods="origami", sizes=[(6, 11)], ks=[1, 2], runs=20)))["fits"]
    assert (fit["r_min"], fit["paper_slope"]) == (30 / 66, None)


@pytest.mark.parametrize(("size", "folds", "bends"), [((1, 1), 0, 1), ((1, 5), 4, 5), ((3, 3), 1, 8)])
def test_the_read_out_adds_up(size, folds, bends):
    analysis = analyze(origami(*size))
    assert analysis.dof == folds + bends
    assert re.fullmatch(f"{folds} ways? to fold, and {bends} to bend", analysis.details()[1])


def test_stepping():
    state = Stepper(origami(3, 3, [1, 3]))
    assert (state.dof, state.make(5), state.gain(7), state.dof, state.written(7)) == (7, 1, 0, 6, 7)


@pytest.mark.parametrize(
    ("attempt", "reason"),
    [
        (lambda: new_design(4, method="origami", grid="triangle"), "needs a sheet of squares"),
        (lambda: new_design(6, method="origami", shape="disk"), "needs a whole rectangle"),
        (lambda: new_design(6, method="origami", shape="tube"), "needs a whole rectangle"),
        (lambda: origami(3).with_fixed(holes=[0]), "only the angle method fixes holes"),
        (lambda: complete(origami(1, 5)), "each crease folds alone"),
        (lambda: run_sweep(Sweep(methods="origami", sizes=[(5, 1)])), "each crease folds alone"),
        (lambda: run_sweep(Sweep(methods="origami", rules="product")), "product rule is for links"),
        (lambda: run_sweep(Sweep(methods="origami", jamming=True)), "jamming is for links"),
    ],
)
def test_what_does_not_apply_is_refused(attempt, reason):
    with pytest.raises(InputError, match=reason):
        attempt()
