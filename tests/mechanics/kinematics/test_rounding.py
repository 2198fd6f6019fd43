"""Tilings whose coordinates were written with few digits."""

import numpy as np
from hypothesis import given, settings

from kirigui import Design, analyze, new_design
from kirigui.files.importers.precision import tiling_from_polygons
from kirigui.mechanics.bodies.poses import posed_corners
from kirigui.model.designs import patterns
from kirigui.rigidity.links.constraints import LinkConstraints
from tests.mechanics.measures import corner_travel, ideal_poses, pin_gap
from tests.mechanics.tilings import TURN, rounded_copy, tiling_of
from tests.strategies import link_designs


@settings(max_examples=40)
@given(link_designs(5))
def test_rounded_coordinates_give_the_exact_answers(design):
    rounded = rounded_copy(design, 5)
    sheet = rounded.sheet
    exact = analyze(design)
    numeric = analyze(rounded)
    assert numeric.dof == exact.dof
    same_sites = sheet.topology.find_sites(design.sheet.sites)
    assert np.array_equal(numeric.rigidity.dof_changes[same_sites], exact.rigidity.dof_changes)
    matrix = LinkConstraints.at_sites(sheet, rounded.moves).jacobian(sheet.closed_pose)
    singular = np.linalg.svd(matrix.toarray(), compute_uv=False)
    assert numeric.dof == matrix.shape[1] - np.count_nonzero(singular > sheet.tolerance)
    assert np.array_equal(numeric.rigidity.clusters, exact.rigidity.clusters)


def rounded_squares(decimals):
    """Rotating squares that are partly open, so that rounding spoils their mechanism."""
    design = patterns.with_alternating_links(new_design(4))
    poses = ideal_poses(design)
    opened = posed_corners(design.sheet, poses[10])
    assert np.abs(opened - design.sheet.corners).max() > 0.5
    turned = opened @ TURN + 0.12345
    return Design(tiling_of(turned.round(decimals))).with_links(design.links)


def test_rounding_that_locks_a_mechanism_shows_as_a_range():
    rounded = rounded_squares(4)
    assert analyze(rounded).dof == 4
    assert analyze(rounded).rigidity.dof_range == (3, 4)


def test_a_mechanism_that_rounding_locks_still_moves_within_its_tolerance():
    rounded = rounded_squares(3)
    poses = ideal_poses(rounded)
    assert corner_travel(rounded, poses) > 0.5
    assert pin_gap(rounded, poses) < 2 * rounded.sheet.tolerance


def test_corners_that_rounding_has_parted_leave_the_closed_pose_without_error():
    left = ((0, 0), (1, 0), (1, 1), (0, 1))
    right = ((1.0004, 0), (2, 0), (2, 1), (0.9997, 1))
    design = Design(tiling_from_polygons((left, right), tolerance=1e-3)).with_links(
        [[0, 1, 1, 0], [0, 2, 1, 3]]
    )
    closed = design.sheet.closed_pose
    assert pin_gap(design, [closed]) > 1e-4
    assert np.abs(LinkConstraints.at_sites(design.sheet, design.moves).residuals(closed)).max() < 1e-12
