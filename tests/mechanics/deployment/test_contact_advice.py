"""Pruning, stiffening and freeing, which must all heed the real sheet."""

import numpy as np
import pytest

from kirigui import analyze, deploy, new_design
from kirigui.files.native.lessons import example_design
from kirigui.mechanics.deployment.contact_advice import find_unjamming_links, prune
from kirigui.mechanics.deployment.removable_links import compatible_links
from kirigui.model.designs import patterns
from kirigui.rigidity.completion import advice
from kirigui.rigidity.links.solid_clusters import solid_clusters
from tests.mechanics.contact_oracle import opened_squares_dof
from tests.mechanics.measures import pin_gap
from tests.properties import given_quick_and_slow
from tests.strategies import link_designs


@pytest.mark.parametrize("side", [5, 8])
def test_pruned_rotating_squares_keep_their_opened_dof(side):
    design = patterns.with_alternating_links(new_design(side))
    assert opened_squares_dof(side, advice.prune(design).links) > 4  # what the closed sheet alone allows
    pruned = prune(design)
    assert len(pruned.moves) < len(design.moves)
    assert opened_squares_dof(side, pruned.links) == 4
    found = deploy(pruned)
    assert (found.dof, found.open_dof, found.hinge_degrees) == (2 * side + 1, 4, 180)


@pytest.mark.slow
def test_a_large_pruned_sheet_has_no_link_left_that_is_shown_as_spare():
    found = deploy(prune(patterns.with_alternating_links(new_design(16))))
    assert found.open_dof == 4
    assert np.array_equal(found.is_needed_open, analyze(found.design).is_spare)


def test_the_two_kinds_of_spare_link_are_told_apart():
    squares = patterns.with_alternating_links(new_design(5))
    seen = set()
    for design in (squares, prune(squares)):
        is_needed = deploy(design).is_needed_open
        for link in np.flatnonzero(analyze(design).is_spare):
            without = design.removing(np.array([link]))
            assert is_needed[link] == (opened_squares_dof(5, without.links) > 4)
            seen.add(bool(is_needed[link]))
    assert seen == {True, False}


@given_quick_and_slow(link_designs(6), quick=8, slow=60)
def test_pruning_changes_no_verdict(design):
    before = deploy(design)
    after = deploy(prune(design, before))
    for key in ("state", "dof", "contact_dof", "open_dof"):
        assert after.summary()[key] == before.summary()[key]
    if before.is_stuck:
        assert after.design == advice.prune(design)


def test_a_cluster_that_owes_its_rigidity_to_links_in_line_is_not_solid():
    designs = (patterns.with_random_moves(new_design(4), 0.5, seed) for seed in range(40))
    split = [
        each for each in designs if not np.array_equal(solid_clusters(each), analyze(each).rigidity.clusters)
    ]
    assert split
    for design in split:
        solid = solid_clusters(design)
        one, other = solid[design.sheet.site_tiles[design.moves]].T
        alone = analyze(design.with_moves(design.moves[one == other]))
        assert alone.dof == 3 * len(set(solid))


@given_quick_and_slow(link_designs(5), quick=6, slow=30)
def test_stiffening_adds_just_the_links_that_the_motion_keeps(design):
    opening = deploy(design).opening
    if opening:
        allowed = compatible_links(design, opening.poses)
        assert pin_gap(design.adding(allowed), opening.poses) < 1e-4
        for site in np.flatnonzero(~design.adding(allowed).is_made):
            assert pin_gap(design.adding(np.array([site])), opening.poses) > 9e-5


def test_stiffening_fills_the_blocks_and_leaves_their_motion():
    design = example_design("rotating-blocks")
    stiff = design.adding(compatible_links(design, deploy(design).opening.poses))
    assert len(stiff.moves) == 9 * 8 + 12
    assert deploy(stiff).summary() == deploy(design).summary()


def jammed_designs():
    designs = (patterns.with_random_moves(new_design(4 + seed % 2), 0.62, seed) for seed in range(60))
    return [found for found in map(deploy, designs) if found.state == "jammed"]


def test_the_hinted_links_free_a_sheet_with_a_rigid_rim():
    jammed = deploy(example_design("rigid-rim"))
    assert jammed.state == "jammed"
    assert deploy(jammed.design.removing(find_unjamming_links(jammed))).opens


@pytest.mark.slow
def test_the_hinted_links_free_a_jammed_sheet_and_are_one_if_one_will_do():
    sizes = []
    for jammed in [*jammed_designs()[:10], deploy(example_design("rigid-rim"))]:
        design = jammed.design
        links = find_unjamming_links(jammed)
        assert deploy(design.removing(links)).opens
        if len(links) > 1:
            assert not any(deploy(design.removing(np.array([link]))).opens for link in design.moves)
        sizes.append(len(links))
    assert len(sizes) == 11
    assert min(sizes) == 1 < max(sizes)
