"""Each method's motion, used as the window uses it."""

import numpy as np
import pytest

from kirigui import InputError, complete, new_design
from kirigui.mechanics.bodies.poses import GrabPoint
from kirigui.mechanics.dragging.motions import MOTIONS, DragState, why_no_dragging
from kirigui.model.arrays import as_complex
from kirigui.model.designs import patterns
from kirigui.model.options.choices import Method
from tests.mechanics.measures import cell_centre, edge_lengths, ideal_poses, pin_gap

LINKS = MOTIONS[Method.CONNECTION]
SHEAR = MOTIONS[Method.ANGLE]
OPENING = 0.7


@pytest.fixture
def squares():
    return patterns.with_alternating_links(new_design(4))


def drag_until_still(design, pose, state, target):
    motion = MOTIONS[design.method]
    for _ in range(50):
        dragged, state = motion.drag(design, pose, state, target)
        pose = dragged.pose
        if not dragged.has_moved:
            return pose, state
    pytest.fail("the drag never came to rest")


def test_a_link_drag_carries_the_point_that_was_taken_hold_of(squares):
    closed = LINKS.resting_pose(squares, OPENING)
    assert np.array_equal(closed, squares.sheet.closed_pose)
    start = 3.6 + 3.6j
    pose, state = drag_until_still(squares, closed, DragState(15, start, frozenset()), start + 1)
    assert state.grab.tile == 15
    assert state.grab.position(closed) == pytest.approx(start)
    assert state.grab.position(pose) == pytest.approx(start + 1, abs=0.05)
    assert pin_gap(squares, [pose]) < 1e-6
    (held,) = state.held
    assert np.array_equal(pose[held], closed[held])
    assert LINKS.dof(squares, closed) == 9
    assert LINKS.dof(squares, pose) == 4


def test_a_link_drag_keeps_its_hold_when_it_changes_direction(squares):
    closed = LINKS.resting_pose(squares, OPENING)
    start = 3.6 + 3.6j
    fresh = DragState(15, start, frozenset())
    _, rightwards = LINKS.drag(squares, closed, fresh, start + 1)
    _, downwards = LINKS.drag(squares, closed, fresh, start + 1j)
    assert rightwards.held != downwards.held
    _, turned = LINKS.drag(squares, closed, rightwards, start + 1j)
    assert turned == rightwards


def test_pinned_tiles_hold_a_drag(squares):
    closed = LINKS.resting_pose(squares, OPENING)
    pinned = frozenset({5})
    poses = ideal_poses(squares, pinned)
    grab = GrabPoint(15, 0)
    start = grab.position(closed)
    target = grab.position(poses[10])
    assert abs(target - start) > 0.5
    pose, state = drag_until_still(squares, closed, DragState(15, start, pinned), target)
    assert state.held == {5}
    assert np.array_equal(pose[5], closed[5])
    assert grab.position(pose) == pytest.approx(target, abs=0.01)


def test_a_motion_follows_an_edit_of_the_design(squares):
    closed = LINKS.resting_pose(squares, OPENING)
    state = DragState(15, 3.5 + 3.5j, frozenset())
    floppy, _ = LINKS.drag(squares, closed, state, 4.5 + 3.5j)
    assert floppy.pose[15, 0] > closed[15, 0] + 0.1
    rigid, _ = LINKS.drag(complete(squares).design, closed, state, 4.5 + 3.5j)
    assert not rigid.has_moved
    assert np.array_equal(rigid.pose, closed)


@pytest.mark.parametrize("cell", [0, 14, 35, 40])
def test_a_shear_brings_a_tile_or_a_hole_to_the_target(cell):
    design = patterns.with_random_moves(new_design(6, method="angle"), 0.2, seed=2)
    cells = design.sheet.cells
    resting = SHEAR.resting_pose(design, OPENING)
    assert np.array_equal(resting, cells.opened(OPENING))
    start = cell_centre(cells, resting, cell)
    target = start + 1 - 0.5j
    pose, _ = drag_until_still(design, resting, DragState(cell, start, frozenset()), target)
    assert cell_centre(cells, pose, cell) == pytest.approx(target, abs=0.01)
    assert np.allclose(edge_lengths(cells, pose), 1)
    assert SHEAR.dof(design, pose) is None


def test_a_sheet_with_every_angle_determined_does_not_shear():
    design = complete(new_design(4, method="angle")).design
    resting = SHEAR.resting_pose(design, OPENING)
    start = cell_centre(design.sheet.cells, resting, 15)
    dragged, _ = SHEAR.drag(design, resting, DragState(15, start, frozenset()), start + 1 - 0.5j)
    assert not dragged.has_moved
    assert np.array_equal(dragged.pose, resting)


def test_a_sheet_with_a_void_is_not_sheared():
    design = new_design(9, method="angle", shape="annulus")
    resting = SHEAR.resting_pose(design, OPENING)
    start = complex(as_complex(resting[0]))
    with pytest.raises(InputError, match="cannot be sheared"):
        SHEAR.drag(design, resting, DragState(0, start, frozenset()), start + 1)


def test_only_links_pin_and_deploy():
    assert LINKS.can_pin and LINKS.can_deploy
    assert not SHEAR.can_pin and not SHEAR.can_deploy


@pytest.mark.parametrize("method", ["connection", "angle"])
def test_a_sheet_moves_up_to_the_limit_of_size(method):
    assert why_no_dragging(new_design(100, method=method)) is None
    assert "up to 10,000 tiles" in why_no_dragging(new_design(100, 101, method=method))


def test_fixed_coordinates_have_no_motion():
    assert MOTIONS[Method.COORDINATE] is None
    assert "Coordinates mode cannot be pulled" in why_no_dragging(new_design(3, method="coordinate"))
