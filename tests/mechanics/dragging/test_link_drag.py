"""Drags of linked tiles, without contact and then with it."""

from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import strategies as st

from kirigui import Design, InputError, analyze, complete, new_design
from kirigui.files.importers.precision import tiling_from_polygons
from kirigui.files.native.lessons import example_design
from kirigui.mechanics.bodies.poses import GrabPoint
from kirigui.mechanics.dragging import link_drag
from kirigui.mechanics.kinematics.mobility import dof_in_pose
from kirigui.model.designs import patterns
from tests.mechanics.measures import deepest_overlap, ideal_poses, pin_gap
from tests.mechanics.tilings import box
from tests.properties import given_quick_and_slow
from tests.strategies import link_designs

ARM = 0.1 + 0.1j


@dataclass
class Drag:
    """A whole drag from the closed sheet."""

    poses: list
    held: list
    travel: complex  # of the grab point
    is_first_order: bool
    stops: np.ndarray


def drag(design, tile, pull, pinned=(), steps=15, has_contact=False):
    grab = GrabPoint(tile, ARM)
    poses = [design.sheet.closed_pose]
    start = grab.position(poses[0])
    held = link_drag.choose_held_tiles(design, has_contact, poses[0], grab, start + pull, frozenset(pinned))
    for step in range(1, steps + 1):
        dragged = link_drag.drag_step(design, has_contact, poses[-1], grab, start + pull * step / steps, held)
        assert dragged.has_moved != np.array_equal(dragged.pose, poses[-1])
        poses.append(dragged.pose)
    return Drag(poses, sorted(held), grab.position(poses[-1]) - start, dragged.is_first_order, dragged.stops)


@pytest.mark.parametrize(
    ("side", "pull", "miss"), [(5, 1 + 1j, 1.15), (5, 1, 0.05), (5, 1j, 0.15), (20, 1 + 1j, 1.05)]
)
def test_rotating_squares_open_smoothly_and_lose_their_extra_dof(side, pull, miss):
    """With one tile held the far corner runs along an axis, so it cannot follow a diagonal pull."""
    design = patterns.with_alternating_links(new_design(side))
    done = drag(design, side**2 - 1, pull)
    closed, *_, opened = done.poses
    assert dof_in_pose(design, closed) == 2 * side + 1
    assert dof_in_pose(design, opened) == 4
    assert pin_gap(design, done.poses) < 1e-6
    assert abs(done.travel) > 0.75
    assert abs(pull - done.travel) < miss
    assert np.linalg.norm(opened[-1, :2] - closed[-1, :2]) > 0.5
    assert np.abs(np.diff(done.poses, axis=0)).max() < 0.3


@pytest.mark.parametrize("side", [5, 20])
def test_rotating_squares_open_under_a_pull_across_their_diagonal(side):
    """The corner runs along an axis, so it can come within 0.71 of this target."""
    design = patterns.with_alternating_links(new_design(side))
    pull = 1 + 1j
    done = drag(design, side - 1, pull, steps=5)
    assert abs(pull - done.travel) < 1
    assert pin_gap(design, done.poses) < 1e-6


@given_quick_and_slow(link_designs(6), quick=15, slow=40)
def test_pins_hold_and_pinned_tiles_stay(design):
    last = design.sheet.tile_count - 1
    pull = 0.8 - 0.5j
    done = drag(design, last, pull, pinned={0}, steps=6)
    assert pin_gap(design, done.poses) < 1e-6
    assert all(np.array_equal(pose[0], done.poses[0][0]) for pose in done.poses)
    clusters = analyze(design).rigidity.clusters
    if clusters[last] in clusters[done.held]:
        assert done.travel == 0
    elif last not in design.sheet.site_tiles[design.moves]:
        assert done.travel == pytest.approx(pull, abs=0.01)
    else:
        assert abs(pull - done.travel) <= abs(pull)


@pytest.mark.parametrize("grid", ["square", "triangle"])
@pytest.mark.parametrize("seed", range(4))
def test_a_floppy_sheet_goes_where_its_links_allow(grid, seed):
    """The target is where a motion takes the grab point, so it is known to be within reach."""
    design = patterns.with_random_moves(new_design(4, grid=grid), 0.35, seed)
    path = ideal_poses(design, {0})
    places = [[GrabPoint(tile, ARM).position(pose) for tile in range(16)] for pose in (path[0], path[10])]
    (pulls,) = np.diff(places, axis=0)
    pieces = analyze(design).pieces
    pulls[pieces != pieces[0]] = 0
    tile = int(np.argmax(np.abs(pulls)))
    done = drag(design, tile, pulls[tile], pinned={0})
    assert abs(done.travel) > 0.05
    assert done.travel == pytest.approx(pulls[tile], abs=0.02)
    assert pin_gap(design, done.poses) < 1e-6


def test_a_hinged_tile_swings_round_to_face_the_target():
    design = new_design(1, 2).with_links([[0, 1, 1, 0]])
    hinge = 1
    start = 1.5 + 0.5j + ARM
    target = hinge - 3j
    done = drag(design, 1, target - start, pinned={0}, steps=30)
    radius = abs(start - hinge)
    assert start + done.travel == pytest.approx(hinge - 1j * radius, abs=0.05)


def test_a_rigid_design_does_not_drag():
    design = complete(new_design(4)).design
    done = drag(design, 15, 1j)
    assert np.array_equal(done.poses[-1], done.poses[0])
    assert not done.is_first_order


def test_three_pins_in_a_line_move_only_to_first_order():
    design = new_design(1, 4).with_links([[0, 1, 1, 0], [1, 1, 2, 0], [2, 1, 3, 0]])
    done = drag(design, 1, 0.5j, pinned={0, 3}, steps=2)
    assert done.is_first_order
    assert np.array_equal(done.poses[-1], done.poses[0])
    released = drag(design, 1, 0.5j, pinned={0})
    arm = 0.5 + 0.5j + ARM  # from the hinge
    swung = abs(arm) * np.exp(1j * np.angle(arm + 0.5j))
    assert released.travel == pytest.approx(swung - arm, abs=0.01)


@pytest.mark.parametrize("has_contact", [pytest.param(False, marks=pytest.mark.slow), True])
def test_large_rotating_squares_follow_every_pull_that_they_can(has_contact):
    """The corner runs along an axis, outwards only if tiles touch."""
    design = patterns.with_alternating_links(new_design(30))
    for pull in (1, 1j, 1 + 1j, 1 - 1j, -1 + 1j, -1, -1j, -1 - 1j):
        done = drag(design, 899, pull, steps=4, has_contact=has_contact)
        is_blocked = has_contact and max(pull.real, pull.imag) <= 0
        assert not done.is_first_order
        assert (len(done.stops) > 0) == is_blocked
        assert done.travel == 0 if is_blocked else abs(done.travel) > 0.8
        assert pin_gap(design, done.poses) < 2e-5


@given_quick_and_slow(
    link_designs(5), st.integers(0, 99), st.sampled_from([3, 2 + 2j, -3j, -2 + 1j]), quick=12, slow=60
)
def test_no_drag_makes_tiles_overlap(design, tile, pull):
    done = drag(design, tile % design.sheet.tile_count, pull, steps=8, has_contact=True)
    assert pin_gap(design, done.poses) < 2e-5
    assert deepest_overlap(design, done.poses) < 2e-5


def test_a_loose_tile_cannot_jump_through_a_pinned_one_that_was_no_neighbour():
    design = Design(tiling_from_polygons((box(0, 0), box(4, -2, 1, 5), box(9, 0))))
    done = drag(design, 0, 300, pinned={1}, steps=30, has_contact=True)
    assert done.travel.real == pytest.approx(3, abs=0.11)
    assert len(done.stops)
    assert deepest_overlap(design, done.poses) < 2e-5


def test_a_drag_opens_a_sheet_whose_far_tiles_are_one_block():
    design = example_design("rotating-blocks")
    for pull in (1, 1j):
        assert drag(design, 35, pull, has_contact=True).travel == pytest.approx(pull, abs=0.25)


def test_a_sheet_beyond_the_limit_of_size_is_refused():
    with pytest.raises(InputError, match="up to 10,000 tiles"):
        drag(new_design(100, 101), 0, 1)


def test_tiles_pinned_in_an_opened_pose_hold_it_there():
    design = new_design(1, 4).with_links([[0, 1, 1, 0], [1, 1, 2, 0], [2, 1, 3, 0]])
    pose = drag(design, 1, -0.5j, pinned={0}, has_contact=True).poses[-1]
    assert abs(pose[1, 2]) > 0.3
    opened = pose
    grab = GrabPoint(3, ARM)
    target = grab.position(pose) - 1j
    for _ in range(20):
        pose = link_drag.drag_step(design, True, pose, grab, target, frozenset({0, 1})).pose
    assert np.array_equal(pose[:2], opened[:2])
    assert abs(grab.position(pose) - target) < 0.7
    assert pin_gap(design, [pose]) < 1e-6
