from dataclasses import dataclass, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kirigui import Design, analyze, complete, new_design
from kirigui.mechanics.mechanism import LOOP_POSES, Mechanism
from kirigui.mechanics.poses import Grip, posed_corners
from kirigui.mechanics.shear import Shear
from kirigui.model import patterns
from kirigui.model.arrays import as_complex
from kirigui.model.tiling import Tiling
from kirigui.rigidity.constraints import Constraints
from tests.mechanics.measures import cell_centre, edge_lengths, pin_gap
from tests.strategies import link_designs

ARM = 0.1 + 0.1j
TURN = np.array([[0.8, 0.61], [-0.61, 0.8]])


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


def corner_travel(design, poses):
    """The farthest that any corner gets from where it began."""
    corners = np.array([as_complex(posed_corners(design.sheet, pose)) for pose in poses])
    return np.abs(corners - corners[0]).max()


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


def test_shearing_keeps_all_edges_and_the_determined_cells():
    design = patterns.scattered(new_design(6, method="angle"), 0.2, seed=2)
    analysis = analyze(design)
    cells = design.sheet.cells
    before = cells.opened(0.7)
    target = cell_centre(cells, before, 35) + 1 - 0.5j
    after = Shear(analysis, 35).drag(before, target).pose
    assert cell_centre(cells, after, 35) == pytest.approx(target, abs=0.01)
    assert np.allclose(edge_lengths(cells, after), 1)

    def diagonals(vertices):
        corners = as_complex(vertices)[cells.vertices]
        return np.abs(corners[:, 0] - corners[:, 2])

    shear = np.abs(diagonals(after) - diagonals(before))
    assert shear[analysis.is_determined].max() < 1e-9
    assert shear.max() > 0.01


@pytest.mark.parametrize("cell", [0, 99, 130])
def test_shearing_a_large_sheet_leaves_a_far_edge_where_it_was(cell):
    design = new_design(10, method="angle")
    cells = design.sheet.cells
    before = cells.opened(0.7)
    start = cell_centre(cells, before, cell)
    after = Shear(analyze(design), cell).drag(before, start + 1 - 0.5j).pose
    assert cell_centre(cells, after, cell) == pytest.approx(start + 1 - 0.5j, abs=0.01)
    assert np.allclose(edge_lengths(cells, after), 1)
    has_stayed = np.abs(as_complex(after - before)) < 1e-12
    distances = np.abs(as_complex(before) - start)
    is_far = distances > distances.max() / 2  # the farthest along edges need not be so across the sheet
    assert np.count_nonzero(has_stayed & is_far) >= 2


def test_a_shear_out_of_reach_gets_as_far_with_a_jerk_as_with_a_gentle_pull():
    design = new_design(3, method="angle")
    cells = design.sheet.cells
    shear = Shear(analyze(design), 8)
    vertices = cells.opened(0.7)
    target = cell_centre(cells, vertices, 8) + 30 + 10j

    def miss_after(vertices, aims):
        for aim in aims:
            vertices = shear.drag(vertices, aim).pose
        return abs(target - cell_centre(cells, vertices, 8))

    start = cell_centre(cells, vertices, 8)
    gently = start + (target - start) * np.linspace(0, 1, 200) ** 2
    assert miss_after(vertices, gently) < abs(target - start) - 0.5
    assert miss_after(vertices, [target] * 3) == pytest.approx(miss_after(vertices, gently), abs=0.01)


def tiling_of(corners):
    """With the tolerance that an import would give it."""
    polygons = tuple(tuple(map(tuple, tile)) for tile in corners.tolist())
    tiling = Tiling(polygons)
    return replace(tiling, tolerance=tiling.suggested_tolerance or 1e-4)


def rounded_copy(design, decimals):
    """The design turned, enlarged, and written with few digits."""
    turned = design.sheet.corners @ TURN * 3.3
    links = design.sheet.sites[design.moves].tolist()
    return Design(tiling_of(turned.round(decimals))).with_links(links)


@settings(max_examples=40)
@given(link_designs(5))
def test_rounded_coordinates_give_the_exact_answers(design):
    rounded = rounded_copy(design, 5)
    sheet = rounded.sheet
    exact = analyze(design)
    numeric = analyze(rounded)
    assert numeric.dof == exact.dof
    same_sites = sheet.find_sites(design.sheet.sites)
    assert np.array_equal(numeric.facts.changes[same_sites], exact.facts.changes)
    matrix = Constraints.of(sheet, rounded.moves).jacobian(sheet.closed_pose)
    singular = np.linalg.svd(matrix.toarray(), compute_uv=False)
    assert numeric.dof == matrix.shape[1] - np.count_nonzero(singular > sheet.tolerance)
    assert np.array_equal(numeric.facts.clusters, exact.facts.clusters)


def rounded_squares(decimals):
    """Rotating squares that are partly open, so that rounding spoils their mechanism."""
    design = patterns.alternating(new_design(4))
    poses = Mechanism(design).loop((), 0)
    opened = posed_corners(design.sheet, poses[12])
    assert np.abs(opened - design.sheet.corners).max() > 0.5
    turned = opened @ TURN + 0.12345
    return Design(tiling_of(turned.round(decimals))).with_links(design.links)


def test_rounding_that_locks_a_mechanism_shows_as_a_range():
    rounded = rounded_squares(4)
    assert analyze(rounded).dof == 4
    assert analyze(rounded).facts.dof_range == (3, 4)


def test_a_mechanism_that_rounding_locks_still_moves_within_its_tolerance():
    rounded = rounded_squares(3)
    poses = Mechanism(rounded).loop((), 0)
    assert corner_travel(rounded, poses) > 0.5
    assert pin_gap(rounded, poses) < 2 * rounded.sheet.tolerance


def test_corners_that_rounding_has_parted_leave_the_closed_pose_without_error():
    left = ((0, 0), (1, 0), (1, 1), (0, 1))
    right = ((1.0004, 0), (2, 0), (2, 1), (0.9997, 1))
    design = Design(Tiling((left, right), tolerance=1e-3)).with_links([[0, 1, 1, 0], [0, 2, 1, 3]])
    mechanism = Mechanism(design)
    assert pin_gap(design, [mechanism.closed]) > 1e-4
    assert mechanism.largest_error(mechanism.closed) < 1e-12
