"""The analysis and the cascades of the angle and coordinate methods, against the oracle."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from kirigui import InputError, analyze, new_design
from kirigui.model.options.choices import Propagation
from kirigui.rigidity.solvers import tracer_of
from tests import oracle
from tests.strategies import cell_designs

LOCAL = (Propagation.FULL,)


def members(flags):
    return set(np.flatnonzero(flags).tolist())


@settings(max_examples=60)
@given(cell_designs())
def test_dof_and_exact_rigidity_agree_with_the_framework(design):
    analysis = analyze(design)
    framework = oracle.Framework(oracle.cells_in(design), design.method)
    fixed = design.moves.tolist()
    if design.sheet.has_void:
        assert analysis.dof is None
        return
    assert analysis.dof == framework.dof(fixed)
    assert members(analysis.is_determined) == framework.determined(fixed)
    if design.propagation is Propagation.EXACT:
        assert members(analysis.is_rigid) == members(analysis.is_determined)


@given(cell_designs(7, LOCAL))
def test_waves_and_causes_agree_with_a_rescan(design):
    cells = oracle.cells_in(design)
    cascade = tracer_of(design).trace(design)
    expected = oracle.waves(cells, design.method, design.moves.tolist())
    assert members(analyze(design).is_rigid) == expected.keys()
    assert cascade.waves.tolist() == [expected.get(cell, -1) for cell in range(len(cells))]
    for cell in np.flatnonzero(cascade.waves > 0):
        causes = set(cascade.causes[cell].tolist())
        assert all(0 <= cascade.waves[cause] < cascade.waves[cell] for cause in causes)
        assert cell in oracle.one_wave(cells, design.method, causes)


@given(cell_designs(6, LOCAL))
def test_the_cascade_of_the_last_move_starts_from_what_was_rigid(design):
    cells = oracle.cells_in(design)
    moves = design.moves.tolist()
    earlier = max(len(moves) - 1, 0)
    rigid_before = oracle.waves(cells, design.method, moves[:earlier])
    expected = oracle.waves(cells, design.method, [*rigid_before, *moves])
    cascade = tracer_of(design).trace(design, earlier)
    assert cascade.waves.tolist() == [expected.get(cell, -1) for cell in range(len(cells))]


@settings(max_examples=40)
@given(cell_designs(5, LOCAL) | cell_designs(2))
def test_gains_spare_moves_and_origins_agree_with_trying(design):
    cells = oracle.cells_in(design)
    analysis = analyze(design)
    moves = design.moves.tolist()

    def rigid(fixed):
        return oracle.rigid_set(cells, design.method, design.propagation, fixed)

    for move in range(design.move_count):
        assert analysis.gains[move] == len(rigid([*moves, move])) - len(rigid(moves))
        others = [other for other in moves if other != move]
        assert analysis.is_spare[move] == (move in moves and move in rigid(others))
    for place in range(len(moves)):
        assert members(analysis.made_rigid_by == place) == rigid(moves[: place + 1]) - rigid(moves[:place])


@settings(max_examples=40)
@given(cell_designs(5, masked=False))
def test_an_explanation_s_fixed_cells_suffice(design):
    analysis = analyze(design)
    for cell in np.flatnonzero(analysis.is_determined)[::3].tolist():
        found = tracer_of(design).explain(analysis, cell)
        if cell not in design.moves:
            assert set(found.fixed) <= set(design.moves)
            propagation = Propagation.EXACT if len(found.ribbons) else Propagation.FULL
            reduced = replace(design, propagation=propagation).with_moves(found.fixed)
            assert analyze(reduced).is_rigid[cell]


def test_exact_is_refused_around_a_void():
    with pytest.raises(InputError, match="inner void"):
        new_design(9, method="angle", propagation="exact", shape="annulus")
