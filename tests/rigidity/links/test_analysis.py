"""The analysis of linked designs, against exact ranks over the rationals."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings

from kirigui import analyze, new_design
from kirigui.model.designs import patterns
from kirigui.rigidity.core.kernels.engine import CapacityError
from kirigui.rigidity.links import engine
from tests import oracle
from tests.strategies import link_designs


@settings(max_examples=60)
@given(link_designs())
def test_dof_gains_and_redundancy_agree_with_rational_rank(design):
    tiles = oracle.tiles_in(design)
    links = design.links
    analysis = analyze(design)
    dof = oracle.link_dof(tiles, links)
    assert analysis.dof == dof
    assert analysis.rigid == (dof == 3)
    every_link = design.sheet.topology.links_at(np.arange(design.move_count))
    for site, link in enumerate(every_link.tolist()):
        toggled = [other for other in links if other != link] if link in links else [*links, link]
        change = abs(oracle.link_dof(tiles, toggled) - dof)
        assert analysis.rigidity.dof_changes[site] == change
        assert analysis.is_spare[site] == (link in links and change == 0)


@settings(max_examples=25)
@given(link_designs())
def test_clusters_are_the_tiles_that_move_as_one(design):
    tiles = oracle.tiles_in(design)
    clusters = analyze(design).rigidity.clusters
    for (a, one), (b, other) in itertools.combinations(enumerate(tiles), 2):
        assert (clusters[a] == clusters[b]) == oracle.move_as_one(tiles, design.links, one, other)


@pytest.mark.parametrize("seed", range(6))
def test_larger_sheets_near_the_transition(seed):
    design = patterns.with_random_moves(new_design(10), 0.42, seed)
    tiles = oracle.tiles_in(design)
    assert analyze(design).dof == oracle.link_dof(tiles, design.links)


@pytest.mark.parametrize("side", [2, 5, 12])
def test_closed_rotating_squares_have_2l_plus_1(side):
    assert analyze(patterns.with_alternating_links(new_design(side))).dof == 2 * side + 1


def test_twelve_five_link_designs_make_2x2_rigid():
    designs = (new_design(2).with_moves(np.array(sites)) for sites in itertools.combinations(range(8), 5))
    assert sum(analyze(design).rigid for design in designs) == 12


def test_an_engine_that_runs_out_of_capacity_starts_again_larger(monkeypatch):
    monkeypatch.setattr(engine, "TERMS_PER_TILE", 4)
    design = patterns.with_alternating_links(new_design(12))
    with pytest.raises(CapacityError):
        engine.engine_with_links(design, 1)
    assert analyze(design).dof == 25
