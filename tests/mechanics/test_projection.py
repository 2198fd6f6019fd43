"""The equations of pins and bars, and their solver, against geometry and dense algebra."""

import numpy as np
import pytest

from kirigui import Design, new_design
from kirigui.mechanics.mechanism import Mechanism
from kirigui.mechanics.poses import Grip, posed_corners
from kirigui.mechanics.projection import Projector, Stiffener
from kirigui.model import patterns
from kirigui.model.arrays import as_complex
from kirigui.model.tiling import Tiling
from kirigui.rigidity.constraints import Constraints
from tests.mechanics.measures import link_lengths


def square_at(x, y):
    return (x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)


@pytest.fixture
def linkage():
    """Two pinned tiles, and a third that hangs from the first on two parallel, slanting bars."""
    bars = ((0, 1, 2, 0), (0, 2, 2, 3))
    tiling = Tiling((square_at(0, 0), square_at(-1, 1), square_at(3, 1)), bars)
    return Design(tiling).with_links([(0, 3, 1, 1), *bars])


def shaken(design, spread, seed=0):
    closed = design.sheet.closed_pose
    return closed + np.random.default_rng(seed).normal(0, spread, closed.shape)


def test_a_grip_stays_on_its_point_of_a_turning_tile():
    design = new_design(2)
    taken = shaken(design, 1, seed=0)
    later = shaken(design, 1, seed=1)
    corners_then = as_complex(posed_corners(design.sheet, taken))
    corners_later = as_complex(posed_corners(design.sheet, later))
    grip = Grip.at(taken, 3, corners_then[3, 1])
    assert grip.arm == pytest.approx(0.5 - 0.5j)
    assert grip.point(later) == pytest.approx(corners_later[3, 1])


def test_errors_are_the_gaps_of_pins_and_the_stretches_of_bars(linkage):
    pose = shaken(linkage, 0.3)
    errors = Constraints.of(linkage.sheet, linkage.moves).errors(pose)
    sizes = np.linalg.norm(errors.reshape(-1, 2), axis=1)
    stretches = link_lengths(linkage, pose) - link_lengths(linkage, linkage.sheet.closed_pose)
    assert np.allclose(sizes, np.abs(stretches))


def test_the_rigidity_matrix_is_the_slope_of_the_errors(linkage):
    constraints = Constraints.of(linkage.sheet, linkage.moves)
    pose = shaken(linkage, 0.3)
    step = 1e-6
    nudges = step * np.eye(pose.size).reshape(-1, *pose.shape)
    differences = [constraints.errors(pose + nudge) - constraints.errors(pose - nudge) for nudge in nudges]
    slopes = np.column_stack(differences) / (2 * step)
    assert np.allclose(constraints.jacobian(pose).toarray(), slopes, atol=1e-6)


def test_a_tile_on_parallel_bars_swings_without_turning(linkage):
    mechanism = Mechanism(linkage)
    pose = mechanism.closed
    grip = Grip(2, 0)
    bar = 2 - 1j
    target = grip.point(pose) - bar + bar * np.exp(0.6j)
    for _ in range(20):
        pose = mechanism.drag(pose, grip, target, held=[0]).pose
    assert grip.point(pose) == pytest.approx(target, abs=0.01)
    assert pose[2, 2] == pytest.approx(0, abs=1e-6)
    assert np.allclose(link_lengths(linkage, pose), link_lengths(linkage, mechanism.closed), atol=1e-6)


@pytest.mark.parametrize("stiffened", [5, 6], ids=["held", "free"])
def test_the_banded_solver_agrees_with_a_dense_one(stiffened):
    design = patterns.scattered(new_design(4), 0.5, seed=1)
    constraints = Constraints.of(design.sheet, design.moves)
    pose = shaken(design, 0.2)
    rng = np.random.default_rng(1)
    load = rng.normal(size=pose.shape)
    slopes = rng.normal(size=(2, 3))
    is_free = ~np.isin(np.arange(16), [0, 5])
    damping = 0.01
    found = Projector(constraints, is_free).solve(pose, damping, load, Stiffener(stiffened, slopes))

    further_rows = np.zeros((2, 16, 3))
    further_rows[:, stiffened] = slopes
    matrix = np.vstack([constraints.jacobian(pose).toarray(), further_rows.reshape(2, -1)])
    matrix = matrix[:, np.repeat(is_free, 3)]
    gram = matrix.T @ matrix + damping * np.eye(matrix.shape[1])
    expected = np.linalg.solve(gram, load[is_free].ravel())
    assert np.allclose(found[is_free].ravel(), expected)
    assert not found[~is_free].any()


def test_a_projection_that_cannot_close_the_links_makes_them_no_worse():
    """Two hinged tiles have to span a gap that is too wide for them."""
    design = new_design(1, 4).with_links([[0, 1, 1, 0], [1, 1, 2, 0], [2, 1, 3, 0]])
    constraints = Constraints.of(design.sheet, design.moves)
    projector = Projector(constraints, np.array([False, True, True, False]))
    for seed in range(10):
        pose = shaken(design, 0.01, seed)
        pose[3, 0] += 0.3
        projected = projector.project(pose, 1e-9)
        assert 0.05 < np.abs(constraints.errors(projected)).max() <= np.abs(constraints.errors(pose)).max()
