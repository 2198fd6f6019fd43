from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kirigui import Design, analyze, complete, new_design
from kirigui.mechanics.mechanism import Mechanism
from kirigui.mechanics.poses import Grip, posed_corners
from kirigui.mechanics.shear import Shear
from kirigui.model import patterns
from kirigui.model.tiling import Tiling
from kirigui.rigidity.constraints import Constraints
from tests.strategies import link_designs


def pin_gap(design, pose):
    ends = design.sheet.site_ends(posed_corners(design.sheet, pose))[design.moves]
    return np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1).max(initial=0)


def drag(design, tile, pull, pinned=(), steps=15):
    mechanism, grip = Mechanism(design), Grip(tile, 0.1 + 0.1j)
    poses, start = [mechanism.closed], grip.point(mechanism.closed)
    held = mechanism.holders(poses[0], grip, start + pull, pinned)
    for step in range(1, steps + 1):
        dragged = mechanism.drag(poses[-1], grip, start + pull * step / steps, held)
        poses.append(dragged.pose)
    return mechanism, poses, dragged


@pytest.mark.parametrize(("side", "pull"), [(5, 1 + 1j), (5, 1), (5, 1j), (20, 1 + 1j)])
def test_rotating_squares_open_smoothly_and_lose_their_extra_dof(side, pull):
    design = patterns.alternating(new_design(side))
    mechanism, poses, _ = drag(design, side**2 - 1, pull)
    assert (mechanism.dof(poses[0]), mechanism.dof(poses[-1])) == (2 * side + 1, 4)
    assert max(pin_gap(design, pose) for pose in poses) < 1e-6
    assert np.linalg.norm(poses[-1][-1, :2] - poses[0][-1, :2]) > 0.5
    assert np.abs(np.diff(poses, axis=0)).max() < 0.3


@settings(max_examples=40)
@given(link_designs(6))
def test_pins_hold_and_pinned_tiles_stay(design):
    last = design.sheet.tile_count - 1
    _, poses, _ = drag(design, last, 0.8 - 0.5j, pinned={0}, steps=6)
    assert max(pin_gap(design, pose) for pose in poses) < 1e-6
    assert all(np.array_equal(pose[0], poses[0][0]) for pose in poses)


def test_a_rigid_design_neither_drags_nor_loops():
    mechanism, poses, dragged = drag(complete(new_design(4)).design, 15, 1j)
    assert np.array_equal(poses[-1], poses[0])
    assert not dragged.is_first_order
    assert len(mechanism.loop((), 0)) == 1


def test_three_pins_in_a_line_move_only_to_first_order():
    design = new_design(1, 4).with_links([[0, 1, 1, 0], [1, 1, 2, 0], [2, 1, 3, 0]])
    _, poses, dragged = drag(design, 1, 0.5j, pinned={0, 3}, steps=2)
    assert dragged.is_first_order
    assert np.array_equal(poses[-1], poses[0])


@pytest.mark.parametrize("grid", ["square", "triangle"])
def test_a_loop_opens_the_sheet(grid):
    design = patterns.alternating(new_design(6, grid=grid))
    poses = Mechanism(design).loop((), 0)
    assert max(pin_gap(design, pose) for pose in poses) < 1e-6
    assert np.ptp(poses[len(poses) // 2][:, :2]) > 1.05 * np.ptp(poses[0][:, :2])


def test_shearing_keeps_all_edges_and_the_determined_cells():
    design = patterns.scattered(new_design(6, method="angle"), 0.2, seed=2)
    analysis, cells = analyze(design), design.sheet.cells
    before = cells.opened(0.7)
    after = (
        Shear(analysis, 35).drag(before, complex(*before[cells.vertices[35]].mean(axis=0)) + 1 - 0.5j).pose
    )
    old, new = (vertices[cells.vertices] @ [1, 1j] for vertices in (before, after))
    assert np.allclose(np.abs(new - np.roll(new, 1, axis=1)), 1)
    shear = np.abs(np.abs(new[:, 0] - new[:, 2]) - np.abs(old[:, 0] - old[:, 2]))
    assert shear[analysis.is_determined].max() < 1e-9 < 0.01 < shear.max()


def rounded_copy(design, decimals):
    """The design turned, opened if it will, and written with few digits."""
    turned = design.sheet.corners @ np.array([[0.8, 0.61], [-0.61, 0.8]]) * 3.3
    polygons = tuple(tuple(map(tuple, tile.tolist())) for tile in turned.round(decimals))
    tiling = Tiling(polygons)
    links = design.sheet.sites[design.moves].tolist()
    return Design(replace(tiling, tolerance=tiling.suggested_tolerance or 1e-4)).with_links(links)


@settings(max_examples=40)
@given(link_designs(5))
def test_rounded_coordinates_give_the_exact_answers(design):
    rounded = rounded_copy(design, 5)
    exact, numeric = analyze(design), analyze(rounded)
    assert numeric.dof == exact.dof
    assert np.array_equal(
        numeric.facts.changes[rounded.sheet.find_sites(design.sheet.sites)], exact.facts.changes
    )
    matrix = Constraints.of(rounded.sheet, rounded.moves).jacobian(rounded.sheet.closed_pose).toarray()
    singular = np.linalg.svd(matrix, compute_uv=False)
    assert numeric.dof == matrix.shape[1] - (singular > rounded.sheet.tolerance).sum()
    assert np.array_equal(numeric.facts.clusters, exact.facts.clusters)


def test_rounding_that_locks_a_mechanism_shows_as_a_range():
    design = patterns.alternating(new_design(4))
    corners = posed_corners(design.sheet, Mechanism(design).loop((), 0)[12])
    corners = (corners @ np.array([[0.8, 0.61], [-0.61, 0.8]]) + 0.12345).round(4)
    tiling = Tiling(tuple(tuple(map(tuple, tile.tolist())) for tile in corners))
    rounded = Design(replace(tiling, tolerance=tiling.suggested_tolerance)).with_links(design.links)
    assert analyze(rounded).dof == 4
    assert analyze(rounded).facts.dof_range == (3, 4)


@settings(max_examples=40)
@given(link_designs(4) | st.just(new_design(1)), st.booleans())
def test_pins_hold_throughout_any_loop(design, is_pinned):
    poses = Mechanism(design).loop({0} if is_pinned else (), 0)
    assert max(pin_gap(design, pose) for pose in poses) < 1e-6
