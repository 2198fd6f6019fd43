"""Motions from the closed sheet to the end of their travel."""

import numpy as np
import pytest
from hypothesis import strategies as st

from kirigui import Design, InputError, analyze, complete, deploy, new_design
from kirigui.files.importers.precision import tiling_from_polygons
from kirigui.files.native.lessons import example_design
from kirigui.mechanics.bodies.measures import measure_pose
from kirigui.mechanics.bodies.poses import posed_corners
from kirigui.mechanics.contact.collisions import overlap_triangles
from kirigui.mechanics.deployment import verdicts
from kirigui.mechanics.kinematics.mobility import dof_in_pose
from kirigui.mechanics.kinematics.opening import find_opening
from kirigui.model.arrays import as_complex
from kirigui.model.designs import patterns
from kirigui.model.errors import CancelledError
from tests.mechanics.measures import corner_travel, deepest_overlap, ideal_poses, pin_gap
from tests.mechanics.tilings import ODD_TURN, box, rounded_copy
from tests.properties import given_quick_and_slow
from tests.strategies import link_designs


def assert_is_real(design, poses):
    assert np.array_equal(poses[0], design.sheet.closed_pose)
    assert pin_gap(design, poses) < 2e-5
    assert deepest_overlap(design, poses) < 2e-5
    assert corner_travel(design, poses) > 0.03


@given_quick_and_slow(link_designs(6) | st.just(new_design(1)), quick=12, slow=100)
def test_in_every_pose_the_links_hold_and_no_tiles_overlap(design):
    found = deploy(design)
    assert 3 <= found.contact_dof <= found.dof == analyze(design).dof
    assert found.is_stuck == (found.contact_dof == 3)
    if found.opens:
        assert_is_real(design, found.opening.poses)
        assert 1 <= found.motions <= min(found.open_dof, found.contact_dof) - 3
    else:
        assert found.hinge_degrees is None
        assert len(found.poses) == 1


@pytest.mark.parametrize(
    "density", [pytest.param(0.15, marks=pytest.mark.slow), 0.25, pytest.param(0.35, marks=pytest.mark.slow)]
)
@pytest.mark.parametrize("grid", ["square", "triangle"])
def test_a_sheet_with_many_motions_and_contacts_opens_most_of_what_can_open(grid, density):
    design = patterns.with_random_moves(new_design(12, grid=grid), density, seed=1)
    found = deploy(design)
    assert_is_real(design, found.opening.poses)
    assert found.opening.opened_slits > found.contact.can_open.any(axis=1).sum() / 2


@pytest.mark.parametrize("side", [2, 5, pytest.param(30, marks=pytest.mark.slow)])
def test_rotating_squares_match_the_known_answers(side):
    design = patterns.with_alternating_links(new_design(side))
    found = deploy(design)
    assert (found.dof, found.contact_dof, found.open_dof) == (2 * side + 1, 2 * side + 1, 4)
    assert (found.hinge_degrees, found.area_ratio) == (180, 2)
    assert verdicts.headline(found) == "opens: 1 motion"
    opening = found.opening
    assert_is_real(design, opening.poses[:: 1 + side // 10])
    chessboard = (-1) ** design.sheet.places.sum(axis=1)
    for pose, measures in zip(opening.poses, opening.measures, strict=True):
        turn = abs(pose[0, 2])
        pitch = np.cos(turn) + np.sin(turn)
        assert np.allclose(pose[:, 2], pose[0, 2] * chessboard, atol=1e-4)
        assert np.allclose(pose[:, :2] - side / 2, pitch * (design.sheet.centres - side / 2), atol=1e-4)
        assert measures.hinge_degrees == pytest.approx(np.degrees(2 * turn), abs=0.01)
        assert (measures.width, measures.height) == pytest.approx((side * pitch,) * 2, abs=1e-3)
        assert measures.poisson == (pytest.approx(-1, abs=1e-3) if pitch > 1.001 else None)
    assert len(opening.stops) >= side


def test_a_tile_that_was_no_neighbour_ends_the_travel_where_it_touches():
    """A flap swings up from the floor, and its far corner meets a ceiling 1.2 above its hinge."""
    floor = ((0, -1), (4, -1), (4, 0), (1, 0), (0, 0))
    ceiling = ((-1, -1), (0, -1), (0, 0), (0, 1.2), (4, 1.2), (4, 2), (-1, 2))  # hollow, with its wall
    flap = box(1, 0)
    links = [[0, 0, 1, 1], [0, 4, 1, 2], [0, 3, 2, 0]]
    design = Design(tiling_from_polygons((floor, ceiling, flap))).with_links(links)
    found = deploy(design)
    assert_is_real(design, found.opening.poses)
    assert found.hinge_degrees == pytest.approx(np.degrees(np.arcsin(1.2 / 2**0.5)) - 45, abs=0.02)
    (stop,) = found.opening.stops
    assert stop == pytest.approx(
        complex(*posed_corners(design.sheet, found.opening.poses[-1])[2, 2]), abs=1e-3
    )


def test_a_sheet_that_locks_at_second_order_is_not_called_jammed_and_moves_if_it_may_overlap():
    design = example_design("hinges-in-line")
    found = deploy(design)
    assert (found.contact_dof, found.state, found.opens) == (4, "no motion found", False)
    assert "not a proof" in " ".join(verdicts.explanation(found))
    early = posed_corners(design.sheet, ideal_poses(design)[5])
    assert len(overlap_triangles(early, 1e-3))
    assert not len(overlap_triangles(design.sheet.corners, 1e-3))


def test_a_flap_beside_a_jammed_tile_is_one_motion():
    full = patterns.with_all_moves(new_design(4)).links
    kept = [link for link in full if not {5, 15} & set(link[::2])]
    found = deploy(new_design(4).with_links([*kept, [1, 3, 5, 0], [11, 2, 15, 1]]))
    assert (found.open_dof, found.motions) == (5, 1)
    assert np.array_equal(found.opening.poses[-1][:15], found.design.sheet.closed_pose[:15])


def test_other_motions_differ_and_the_first_opens_the_most():
    design = patterns.with_alternating_links(new_design(4, 7, grid="triangle"))
    found = deploy(design)
    known = [found.opening]
    assert found.opening.opened_slits == len(design.moves)
    for _ in range(3):
        known.append(find_opening(design, found.contact.can_open, known=known))
        assert_is_real(design, known[-1].poses)
        assert all(np.abs(known[-1].poses[8] - other.poses[8]).max() > 0.05 for other in known[:-1])
    squares = deploy(patterns.with_alternating_links(new_design(4)))
    assert find_opening(squares.design, squares.contact.can_open, known=[squares.opening]) is None


def test_a_loose_tile_neither_ends_the_travel_nor_flies_away():
    links = patterns.with_alternating_links(new_design(5)).links
    found = deploy(new_design(5).with_links(link for link in links if 0 not in link[::2]))
    assert found.hinge_degrees == pytest.approx(180, abs=0.1)
    assert np.ptp(found.opening.extent, axis=0).max() < 10
    assert "2 pieces" in verdicts.caveats(found)[0]


def test_tiles_that_overlap_from_the_start_are_said_to():
    design = Design(tiling_from_polygons((box(0, 0), box(1, 0), box(1.5, 0.5)))).with_links([[0, 1, 1, 0]])
    assert "overlap from the start" in verdicts.caveats(deploy(design))[-1]


@pytest.mark.parametrize("decimals", [3, 6])
def test_rounded_rotating_squares_open_as_exact_ones_do(decimals):
    found = deploy(rounded_copy(patterns.with_alternating_links(new_design(5)), decimals, ODD_TURN))
    assert (found.open_dof, found.motions) == (4, 1)
    assert found.hinge_degrees == pytest.approx(180, abs=0.5)


def test_measures_do_not_depend_on_how_the_sheet_lies():
    design = example_design("rotating-rectangles")
    pose = deploy(design).opening.poses[10]
    centres = as_complex(pose) * np.exp(0.7j) + 3
    turned = np.column_stack([centres.real, centres.imag, pose[:, 2] + 0.7])
    assert str(measure_pose(design, turned)) == str(measure_pose(design, pose))


def test_pinned_tiles_stay_and_can_lock_a_motion():
    found = deploy(patterns.with_alternating_links(new_design(4)))
    design, can_open = found.design, found.contact.can_open
    poses = find_opening(design, can_open, frozenset({5})).poses
    assert_is_real(design, poses)
    assert np.allclose(poses[:, 5], poses[0, 5], atol=1e-12)
    assert find_opening(design, can_open, frozenset({0, 15})) is None


@given_quick_and_slow(link_designs(4) | st.just(new_design(1)), st.booleans(), quick=8, slow=40)
def test_links_hold_throughout_any_motion_without_contact(design, is_pinned):
    poses = ideal_poses(design, {0} if is_pinned else ())
    assert pin_gap(design, poses) < 1e-6
    # Spare DOF may be first-order only, but fewer equations than unknowns leave a real motion.
    is_underlinked = 2 * len(design.moves) < 3 * design.sheet.tile_count - 3
    if analyze(design).rigid:
        assert len(poses) == 1
    elif is_underlinked:
        assert corner_travel(design, poses) > 0.5


@pytest.mark.parametrize("seed", range(3))
def test_a_free_motion_does_not_slide_the_sheet(seed):
    design = patterns.with_random_moves(new_design(3), 0.3, seed)
    poses = ideal_poses(design)
    assert corner_travel(design, poses) > 0.5
    assert as_complex(poses[-1]).mean() == pytest.approx(as_complex(poses[0]).mean(), abs=1e-3)


def test_a_pose_with_slack_pins_has_the_dof_of_the_exact_one():
    design = patterns.with_alternating_links(new_design(4))
    opened = ideal_poses(design)[12]
    slack = opened + np.random.default_rng(0).normal(0, 1e-3, opened.shape)
    assert dof_in_pose(design, slack) == 4


def test_a_search_can_be_cancelled():
    def cancel(share):
        raise CancelledError

    with pytest.raises(CancelledError):
        find_opening(patterns.with_alternating_links(new_design(4)), None, report=cancel)


def test_what_cannot_be_deployed_is_refused():
    with pytest.raises(InputError, match="up to 10,000 tiles"):
        deploy(new_design(100, 101))
    with pytest.raises(InputError, match="angle method has no links"):
        deploy(new_design(3, method="angle"))
    assert deploy(patterns.with_all_moves(new_design(100, 101))).state == "rigid"
    assert deploy(complete(new_design(4)).design).summary()["opens"] is False


@pytest.mark.parametrize("length", [4, 40, 300])
def test_a_taut_chain_sags_only_to_first_order_however_long(length):
    """Its hinges lie on one line between two walls. The longer it is, the less each need be strained."""
    frame = ((-1, 1), (0, 1), (0, 2), (-2, 2), (-2, -9), (length + 2, -9), (length + 2, 2), (length, 2))
    frame += ((length, 1), (length + 1, 1), (length + 1, -8), (-1, -8))
    darts = [((x, 1), (x + 1, 1), (x + 0.5, 0.5)) for x in range(length)]
    links = [[0, 1, 1, 0], [0, 8, length, 1], *([tile, 1, tile + 1, 0] for tile in range(1, length))]
    found = deploy(Design(tiling_from_polygons((frame, *darts))).with_links(links))
    assert (found.dof, found.state) == (length + 2, "no motion found")


@pytest.mark.parametrize("side", [8, pytest.param(30, marks=pytest.mark.slow)])
def test_one_more_link_leaves_rotating_squares_only_first_order_motions(side):
    """On a large sheet those go a visible way before any one link is strained much."""
    found = deploy(patterns.with_alternating_links(new_design(side)).with_links([[0, 1, 1, 0]]))
    assert (found.contact_dof, found.state) == (2 * side, "no motion found")
