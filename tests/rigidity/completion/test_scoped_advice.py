"""Complete and Prune within a block, under a symmetry, and down to a DOF, against the oracle."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import assume
from hypothesis import strategies as st

from kirigui import InputError, analyze, new_design
from kirigui.mechanics.deployment import contact_advice
from kirigui.model.designs import patterns
from kirigui.model.designs.edits import Block
from kirigui.model.designs.scope import Scope
from kirigui.model.designs.symmetry import Symmetry
from kirigui.rigidity.completion import advice
from tests import oracle
from tests.properties import given_quick_and_slow
from tests.strategies import designs, seeds


def dof_of(design):
    if design.has_links:
        return oracle.link_dof(oracle.tiles_in(design), design.links)
    return oracle.Framework(oracle.cells_in(design), design.method).dof(design.moves.tolist())


def rigidity_of(design):
    if design.has_links:
        return dof_of(design)
    return oracle.rigid_set(oracle.cells_in(design), design.method, design.propagation, design.moves.tolist())


def completions_below(design, scope, bound):
    """Yield each design that adds orbits of fewer moves than the bound, if there are few enough to try."""
    orbits = scope.orbits(design, ~design.is_made)
    counts = range(min(len(orbits) + 1, bound)) if len(orbits) <= 7 else []
    for some in (some for count in counts for some in combinations(range(len(orbits)), count)):
        other = design.adding(orbits[list(some)].ravel())
        if len(other.moves) - len(design.moves) < bound:
            yield other


@st.composite
def scoped_designs(draw, most=4):
    design = draw(designs(most))
    sheet = design.sheet
    rng = np.random.default_rng(draw(seeds))
    block = Block.around(sheet, rng.integers(sheet.tile_count, size=3)) if rng.random() < 0.5 else None
    offered = [symmetry for symmetry in Symmetry if not symmetry.why_unavailable(sheet)]
    scope = Scope(block, offered[rng.integers(len(offered))])
    return scope.symmetrized(design), scope


@given_quick_and_slow(scoped_designs(), seeds, quick=15, slow=120)
def test_complete_does_all_that_the_scope_can_and_touches_nothing_else(case, seed):
    design, scope = case
    assume(scope.block or not analyze(design).why_never_rigid)
    done = advice.complete(design, seed, scope=scope)
    allowed = scope.allowed(design)
    assert np.array_equal(done.design.is_made & (design.is_made | ~allowed), design.is_made)
    assert rigidity_of(done.design) == rigidity_of(design.adding(np.flatnonzero(allowed)))
    assert scope.with_all_images(done.design) == done.design
    assert done.lower_bound <= done.added
    goal = rigidity_of(done.design)
    assert all(rigidity_of(other) != goal for other in completions_below(design, scope, done.lower_bound))


@given_quick_and_slow(scoped_designs(), quick=25, slow=120)
def test_prune_keeps_what_is_rigid_and_leaves_no_orbit_that_could_go(case):
    design, scope = case
    pruned = advice.prune(design, scope=scope)
    before = rigidity_of(design)
    assert rigidity_of(pruned) == before and scope.with_all_images(pruned) == pruned
    assert np.array_equal(pruned.is_made | (design.is_made & scope.allowed(design)), design.is_made)
    for orbit in scope.orbits(pruned, pruned.is_made):
        assert rigidity_of(pruned.removing(orbit)) != before


@pytest.mark.parametrize("block", [None, Block(0, 0, 3, 3)])
def test_a_symmetric_prune_keeps_the_real_motion(block):
    design = patterns.with_alternating_links(new_design(6))
    scope = Scope(block, Symmetry.BOTH_MIRRORS)
    pruned = contact_advice.prune(design, scope=scope)
    assert scope.with_all_images(pruned) == pruned
    assert contact_advice.deploy(pruned).open_dof == contact_advice.deploy(design).open_dof


@given_quick_and_slow(scoped_designs(), seeds, quick=15, slow=120)
def test_complete_to_a_dof_gets_there_and_claims_only_what_is_true(case, seed):
    design, scope = case
    assume(design.has_links or not design.sheet.has_void)
    lowest = dof_of(design.adding(np.flatnonzero(scope.allowed(design))))
    wanted = int(np.random.default_rng(seed).integers(lowest, dof_of(design) + 1))
    done = advice.complete_to(design, wanted, seed, scope=scope)
    reached = dof_of(done.design)
    assert reached <= wanted and f"DOF {reached}" in str(done)
    assert scope.with_all_images(done.design) == done.design and done.lower_bound <= done.added
    assert all(dof_of(other) > reached for other in completions_below(design, scope, done.lower_bound))
    with pytest.raises(InputError, match=f"would still leave DOF {lowest}"):
        advice.complete_to(design, lowest - 1, seed, scope=scope)


@pytest.mark.parametrize("method", ["connection", "angle"])
def test_an_empty_sheet_can_be_brought_to_any_dof_with_the_fewest_moves(method):
    empty = new_design(4, method=method)
    for wanted in range(3, dof_of(empty) + 1):
        done = advice.complete_to(empty, wanted)
        assert analyze(done.design).dof == wanted or (method, wanted) == (
            "connection",
            47,
        )  # one link takes 2
        assert done.is_minimum


@pytest.mark.parametrize("symmetry", list(Symmetry)[1:])
def test_an_empty_8x8_is_completed_at_the_bound_of_each_symmetry(symmetry):
    done = advice.complete(new_design(8), scope=Scope(symmetry=symmetry))
    is_one_mirror = len(symmetry.mirror_axes) == 1
    assert (done.added, done.is_minimum) == (95 if is_one_mirror else 96, True)
