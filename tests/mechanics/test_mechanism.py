"""Drags and loops of linked tiles."""

from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kirigui import InputError, analyze, complete, new_design
from kirigui.mechanics.mechanism import LOOP_POSES, Mechanism
from kirigui.mechanics.poses import Grip
from kirigui.model import patterns
from kirigui.model.arrays import as_complex
from tests.mechanics.measures import corner_travel, pin_gap
from tests.strategies import link_designs

ARM = 0.1 + 0.1j


@dataclass
class Drag:
    """A whole drag from the closed sheet."""

    poses: list
    held: list
    travel: complex  # of the point held
    is_first_order: bool


def drag(design, tile, pull, pinned=(), steps=15):
    mechanism = Mechanism(design)
    grip = Grip(tile, ARM)
    poses = [mechanism.closed]
    start = grip.point(mechanism.closed)
    held = mechanism.holders(mechanism.closed, grip, start + pull, pinned)
    for step in range(1, steps + 1):
        dragged = mechanism.drag(poses[-1], grip, start + pull * step / steps, held)
        assert dragged.has_moved != np.array_equal(dragged.pose, poses[-1])
        poses.append(dragged.pose)
    return Drag(poses, held, grip.point(poses[-1]) - start, dragged.is_first_order)


@pytest.mark.parametrize(
    ("side", "pull", "miss"), [(5, 1 + 1j, 1.15), (5, 1, 0.05), (5, 1j, 0.15), (20, 1 + 1j, 1.05)]
)
def test_rotating_squares_open_smoothly_and_lose_their_extra_dof(side, pull, miss):
    """With one tile held the far corner runs along an axis, so it cannot follow a diagonal pull."""
    design = patterns.alternating(new_design(side))
    mechanism = Mechanism(design)
    done = drag(design, side**2 - 1, pull)
    closed, *_, opened = done.poses
    assert mechanism.dof(closed) == 2 * side + 1
    assert mechanism.dof(opened) == 4
    assert pin_gap(design, done.poses) < 1e-6
    assert abs(done.travel) > 0.75
    assert abs(pull - done.travel) < miss
    assert np.linalg.norm(opened[-1, :2] - closed[-1, :2]) > 0.5
    assert np.abs(np.diff(done.poses, axis=0)).max() < 0.3


@pytest.mark.parametrize("side", [5, 20])
def test_rotating_squares_open_under_a_pull_across_their_diagonal(side):
    """The corner runs along an axis, so it can come within 0.71 of this target."""
    design = patterns.alternating(new_design(side))
    pull = 1 + 1j
    done = drag(design, side - 1, pull, steps=5)
    assert abs(pull - done.travel) < 1
    assert pin_gap(design, done.poses) < 1e-6


@settings(max_examples=40)
@given(link_designs(6))
def test_pins_hold_and_pinned_tiles_stay(design):
    last = design.sheet.tile_count - 1
    pull = 0.8 - 0.5j
    done = drag(design, last, pull, pinned={0}, steps=6)
    assert pin_gap(design, done.poses) < 1e-6
    assert all(np.array_equal(pose[0], done.poses[0][0]) for pose in done.poses)
    clusters = analyze(design).facts.clusters
    if clusters[last] in clusters[done.held]:
        assert done.travel == 0
    elif last not in design.sheet.site_tiles[design.moves]:
        assert done.travel == pytest.approx(pull, abs=0.01)
    else:
        assert abs(pull - done.travel) <= abs(pull)


@pytest.mark.parametrize("grid", ["square", "triangle"])
@pytest.mark.parametrize("seed", range(4))
def test_a_floppy_sheet_goes_where_its_links_allow(grid, seed):
    """The target is where a loop takes the grip, so it is known to be within reach."""
    design = patterns.scattered(new_design(4, grid=grid), 0.35, seed)
    path = Mechanism(design).loop({0}, seed)
    places = [[Grip(tile, ARM).point(pose) for tile in range(16)] for pose in (path[0], path[10])]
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


def test_a_rigid_design_neither_drags_nor_loops():
    design = complete(new_design(4)).design
    done = drag(design, 15, 1j)
    assert np.array_equal(done.poses[-1], done.poses[0])
    assert not done.is_first_order
    assert len(Mechanism(design).loop((), 0)) == 1


def test_three_pins_in_a_line_move_only_to_first_order():
    design = new_design(1, 4).with_links([[0, 1, 1, 0], [1, 1, 2, 0], [2, 1, 3, 0]])
    done = drag(design, 1, 0.5j, pinned={0, 3}, steps=2)
    assert done.is_first_order
    assert np.array_equal(done.poses[-1], done.poses[0])
    released = drag(design, 1, 0.5j, pinned={0})
    arm = 0.5 + 0.5j + ARM  # from the hinge
    swung = abs(arm) * np.exp(1j * np.angle(arm + 0.5j))
    assert released.travel == pytest.approx(swung - arm, abs=0.01)


@pytest.mark.parametrize("grid", ["square", "triangle"])
def test_a_loop_opens_the_sheet(grid):
    design = patterns.alternating(new_design(6, grid=grid))
    poses = Mechanism(design).loop((), 0)
    assert pin_gap(design, poses) < 1e-6
    closed = poses[0]
    halfway = poses[len(poses) // 2]
    assert np.ptp(halfway[:, :2]) > 1.35 * np.ptp(closed[:, :2])
    last_angles = poses[-1][:, 2]
    assert np.ptp(last_angles) > 2


@settings(max_examples=40)
@given(link_designs(4) | st.just(new_design(1)), st.booleans())
def test_pins_hold_throughout_any_loop(design, is_pinned):
    poses = Mechanism(design).loop({0} if is_pinned else (), 0)
    assert pin_gap(design, poses) < 1e-6
    # Spare DOF may be first-order only, but fewer equations than unknowns leave a real motion.
    is_underlinked = 2 * len(design.moves) < 3 * design.sheet.tile_count - 3
    if analyze(design).rigid:
        assert len(poses) == 1
    elif is_underlinked:
        assert len(poses) == LOOP_POSES
        assert corner_travel(design, poses) > 0.5


@pytest.mark.parametrize("seed", range(3))
def test_a_free_loop_neither_slides_nor_spins_the_sheet(seed):
    design = patterns.scattered(new_design(3), 0.4, seed)
    poses = Mechanism(design).loop((), seed)
    assert corner_travel(design, poses) > 0.5
    first, second = poses[:2]
    step = second - first
    arms = as_complex(first) - as_complex(first).mean()
    moments = (arms.conj() * as_complex(step)).imag + step[:, 2]
    assert abs(moments.sum()) < 0.01 * np.abs(moments).sum()
    assert as_complex(poses[-1]).mean() == pytest.approx(as_complex(first).mean(), abs=1e-3)


def test_a_pose_with_slack_pins_has_the_dof_of_the_exact_one():
    design = patterns.alternating(new_design(4))
    mechanism = Mechanism(design)
    opened = mechanism.loop((), 0)[12]
    slack = opened + np.random.default_rng(0).normal(0, 1e-3, opened.shape)
    assert mechanism.dof(slack) == 4


def test_a_sheet_beyond_the_limit_of_size_is_refused():
    with pytest.raises(InputError, match="up to 10,000 tiles"):
        Mechanism(new_design(100, 101))
