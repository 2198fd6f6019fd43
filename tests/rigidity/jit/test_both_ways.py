"""Kernels give the same answers whether they are interpreted or compiled."""

import numpy as np
import pytest

from kirigui import Stepper, Sweep, analyze, complete, new_design, records, run_sweep
from kirigui.model.designs import patterns
from kirigui.model.options.choices import Method
from kirigui.rigidity.completion.advice import hint, prune
from kirigui.rigidity.links import rigidity
from kirigui.rigidity.origami import engine
from kirigui.rigidity.solvers import SOLVERS, reanalyze
from tests.mechanics.tilings import with_bars

KINDS = [
    {"method": "connection", "grid": "triangle"},
    {"method": "connection", "shape": "disk"},
    {"method": "angle"},
    {"method": "angle", "shape": "tube"},
    {"method": "angle", "propagation": "exact"},
    {"method": "coordinate"},
    {"method": "coordinate", "propagation": "exact"},
    {"method": "origami"},
]
every_method = pytest.mark.parametrize("method", Method)


def everything(design):
    engine.flat_quads.cache_clear()
    analysis = analyze(design)
    after = reanalyze(design.toggling(0, 1, 2), analysis)
    found = [(each.summary(), each.gains.tolist(), each.is_spare.tolist()) for each in (analysis, after)]
    if tracer := SOLVERS[design.method].tracer:
        found.append(tracer.trace(design).waves.tolist())
        found.append([tracer.explain(analysis, cell).sentence for cell in range(0, design.move_count, 7)])
    return found, hint(analysis)


@pytest.mark.parametrize("options", KINDS, ids=lambda options: "-".join(options.values()))
def test_plain_python_gives_what_machine_code_does(options, plainly, monkeypatch):
    monkeypatch.setattr(rigidity, "FEWEST_TILES_TO_UPDATE", 0)
    designs = [
        patterns.with_random_moves(new_design(8, **options), share, seed=0) for share in (0, 0.15, 0.42, 0.7)
    ]
    for design in (*designs, with_bars()):
        with plainly():
            plain = everything(design)
        assert plain == everything(design)


@every_method
def test_a_seed_gives_the_same_runs_both_ways(method, plainly):
    sweep = Sweep(methods=method, sizes=4, ks=(1, 3), rules=("most", "least"), runs=3, clusters=True)
    with plainly():
        plain = records(run_sweep(sweep))
    assert plain == records(run_sweep(sweep))


@every_method
def test_following_hints_makes_a_sheet_rigid(method, both_ways):
    engine.flat_quads.cache_clear()
    analysis = analyze(new_design(4, method=method))
    assert not analysis.rigid
    while advice := hint(analysis):
        move, gain = advice
        assert gain == analysis.gains.max() == analysis.gains[move]
        analysis = reanalyze(analysis.design.toggling(move), analysis)
    assert analysis.rigid


@every_method
def test_pruning_leaves_a_rigid_design_that_needs_every_move(method, both_ways):
    engine.flat_quads.cache_clear()
    full = patterns.with_all_moves(new_design(4, method=method))
    assert analyze(full).is_spare.any()
    pruned = prune(full)
    assert analyze(pruned).rigid
    assert not any(analyze(pruned.toggling(move)).rigid for move in pruned.moves)


@pytest.mark.parametrize("method", ["angle", "coordinate", "origami"])
def test_completing_makes_a_sheet_rigid(method, both_ways):
    """The search for links is left out: it is always compiled, and slices arrays as only numba can."""
    assert analyze(complete(new_design(4, method=method)).design).rigid


@every_method
def test_a_stepper_agrees_with_the_analysis(method, both_ways):
    engine.flat_quads.cache_clear()
    stepper = Stepper(new_design(3, method=method))
    for move in np.random.default_rng(0).permutation(stepper.design.move_count):
        analysis = analyze(stepper.design)
        assert stepper.rigid == analysis.rigid
        assert stepper.gain(move) == analysis.gains[move] == stepper.make(move)


@pytest.mark.parametrize("method", ["angle", "coordinate", "origami"])
def test_a_cascade_spreads_from_the_moves_wave_by_wave(method, both_ways):
    design = patterns.with_random_moves(new_design(6, method=method), 0.5, seed=0)
    waves = SOLVERS[design.method].tracer.trace(design).waves
    assert np.flatnonzero(waves == 0).tolist() == sorted(design.moves)
    assert waves.max() > 0 and set(range(waves.max())) <= set(waves.tolist())
