"""The equations of pins and bars, and their solver, against geometry and dense algebra."""

import numpy as np
import pytest
from scipy.optimize import minimize

from kirigui import Design, new_design
from kirigui.files.importers.precision import tiling_from_polygons
from kirigui.mechanics.bodies.equations import Equations
from kirigui.mechanics.bodies.least_squares import BandedLeastSquares, squared_violation
from kirigui.mechanics.bodies.poses import GrabPoint, posed_corners
from kirigui.mechanics.dragging.link_drag import drag_step
from kirigui.mechanics.kinematics.linkage import linkage_of
from kirigui.model.arrays import as_complex
from kirigui.rigidity.links.constraints import LinkConstraints
from tests.mechanics.measures import link_lengths
from tests.mechanics.tilings import box


@pytest.fixture
def linkage():
    """Two pinned tiles, and a third that hangs from the first on two parallel, slanting bars."""
    bars = ((0, 1, 2, 0), (0, 2, 2, 3))
    tiling = tiling_from_polygons((box(0, 0), box(-1, 1), box(3, 1)), bars)
    return Design(tiling).with_links([(0, 3, 1, 1), *bars])


def perturbed_pose(design, spread, seed=0):
    closed = design.sheet.closed_pose
    return closed + np.random.default_rng(seed).normal(0, spread, closed.shape)


def test_a_grab_point_stays_on_its_point_of_a_turning_tile():
    design = new_design(2)
    taken = perturbed_pose(design, 1, seed=0)
    later = perturbed_pose(design, 1, seed=1)
    corners_then = as_complex(posed_corners(design.sheet, taken))
    corners_later = as_complex(posed_corners(design.sheet, later))
    grab = GrabPoint.from_position(taken, 3, corners_then[3, 1])
    assert grab.arm == pytest.approx(0.5 - 0.5j)
    assert grab.position(later) == pytest.approx(corners_later[3, 1])


def test_errors_are_the_gaps_of_pins_and_the_stretches_of_bars(linkage):
    pose = perturbed_pose(linkage, 0.3)
    errors = LinkConstraints.at_sites(linkage.sheet, linkage.moves).residuals(pose)
    sizes = np.linalg.norm(errors.reshape(-1, 2), axis=1)
    stretches = link_lengths(linkage, pose) - link_lengths(linkage, linkage.sheet.closed_pose)
    assert np.allclose(sizes, np.abs(stretches))


def test_the_rigidity_matrix_is_the_jacobian_of_the_errors(linkage):
    constraints = LinkConstraints.at_sites(linkage.sheet, linkage.moves)
    pose = perturbed_pose(linkage, 0.3)
    step = 1e-6
    nudges = step * np.eye(pose.size).reshape(-1, *pose.shape)
    differences = [
        constraints.residuals(pose + nudge) - constraints.residuals(pose - nudge) for nudge in nudges
    ]
    jacobian = np.column_stack(differences) / (2 * step)
    assert np.allclose(constraints.jacobian(pose).toarray(), jacobian, atol=1e-6)


def test_a_tile_on_parallel_bars_swings_without_turning(linkage):
    pose = linkage.sheet.closed_pose
    grab = GrabPoint(2, 0)
    bar = 2 - 1j
    target = grab.position(pose) - bar + bar * np.exp(0.6j)
    for _ in range(20):
        pose = drag_step(linkage, False, pose, grab, target, frozenset({0})).pose
    assert grab.position(pose) == pytest.approx(target, abs=0.01)
    assert pose[2, 2] == pytest.approx(0, abs=1e-6)
    assert np.allclose(
        link_lengths(linkage, pose), link_lengths(linkage, linkage.sheet.closed_pose), atol=1e-6
    )


def random_equations(rng, count):
    bodies = np.array([rng.choice(16, 2, replace=False) for _ in range(count)])
    return Equations(bodies, rng.normal(size=(count, 6)), rng.normal(size=count))


def test_the_banded_solver_agrees_with_a_dense_one():
    rng = np.random.default_rng(1)
    equations = random_equations(rng, 60)
    is_free = ~np.isin(np.arange(16), [0, 5])
    damping = rng.uniform(0.01, 0.1, (16, 3))
    solver = BandedLeastSquares(as_complex(new_design(4).sheet.centres), equations.bodies, is_free)
    found = solver.solve(equations, damping)
    matrix = equations.jacobian(16).toarray()[:, np.repeat(is_free, 3)]
    gram = matrix.T @ matrix + np.diag(damping[is_free].ravel())
    assert np.allclose(found[is_free].ravel(), np.linalg.solve(gram, -matrix.T @ equations.values))
    assert not found[~is_free].any()


@pytest.mark.parametrize("seed", range(3))
def test_one_sided_least_squares_agree_with_a_general_minimiser(seed):
    rng = np.random.default_rng(seed)
    equations = random_equations(rng, 20)
    gaps = random_equations(rng, 80)
    damping = np.full((16, 3), 0.1)

    def cost(flat):
        change = flat.reshape(16, 3)
        return (
            squared_violation(equations.values_after(change), gaps.values_after(change)) + 0.1 * flat @ flat
        )

    solver = BandedLeastSquares(as_complex(new_design(4).sheet.centres), gaps.bodies, np.ones(16, bool))
    found = solver.solve_with_gaps(equations, gaps, damping, max_iterations=30)
    assert np.allclose(found.ravel(), minimize(cost, np.zeros(48)).x, atol=1e-3)


def test_the_gradients_of_contacts_are_those_of_their_gaps():
    design = new_design(3, grid="triangle")
    linkage = linkage_of(design, has_contact=True)
    pose = perturbed_pose(design, 0.05)
    nudge = np.random.default_rng(1).normal(0, 1e-7, pose.shape)
    gaps = linkage.contact_equations(pose, 0.2)
    assert len(gaps) > 20
    assert np.allclose(
        gaps.values_after(nudge), linkage.contact_equations(pose + nudge, 0.2).values, atol=1e-11, rtol=0
    )


def test_a_projection_takes_back_a_motion_that_is_only_first_order():
    """Two hinged tiles span a gap that is just as wide as they are."""
    design = new_design(1, 4).with_links([[0, 1, 1, 0], [1, 1, 2, 0], [2, 1, 3, 0]])
    linkage = linkage_of(design, False, frozenset({0, 3}))
    sagging = linkage.bodies.closed_pose + np.array([(0, 0, 0), (0, 0.15, 0.3), (0, 0.15, -0.3), (0, 0, 0)])
    assert np.abs(linkage.project(sagging) - linkage.bodies.closed_pose).max() < 2e-3


def test_a_projection_that_cannot_close_the_links_makes_them_no_worse():
    """Two hinged tiles have to span a gap that is too wide for them."""
    design = new_design(1, 4).with_links([[0, 1, 1, 0], [1, 1, 2, 0], [2, 1, 3, 0]])
    linkage = linkage_of(design, False, frozenset({0, 3}))
    for seed in range(10):
        pose = perturbed_pose(design, 0.01, seed)
        pose[3, 0] += 0.3
        assert linkage.project(pose) is None
        assert 0.05 < linkage.max_error(linkage.refine(pose, 1e-9)) <= linkage.max_error(pose)
