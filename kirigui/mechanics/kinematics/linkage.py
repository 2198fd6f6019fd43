"""A design as rigid bodies on hinges, and the projection of a guessed pose onto its constraints.

Each step of a motion is a predictor along a flex, followed by a corrector that projects the pose back onto
the links and out of any overlap. A flex that exists only to first order shrinks away in the projection.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from kirigui.mechanics.bodies.equations import NO_EQUATIONS, Equations
from kirigui.mechanics.bodies.least_squares import BandedLeastSquares, squared_violation
from kirigui.mechanics.bodies.poses import GrabPoint, why_too_large
from kirigui.mechanics.bodies.rigid_bodies import RigidBodies
from kirigui.mechanics.bodies.slits import slits_of
from kirigui.mechanics.contact.collisions import CollisionDetector
from kirigui.model.arrays import Complexes, Flex, Floats, Pose, as_complex, mask_of
from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.model.graphs import component_labels
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.rigidity.links.solid_clusters import solid_clusters

# Lengths are in edges, and angles in radians.
LINK_TOLERANCE = 2e-7  # the error that a projection aims for
CONTACT_TOLERANCE = 1e-5  # accepted where wedged contacts keep a projection from reaching LINK_TOLERANCE
TOUCHING_FACTOR = 10  # a gap narrower than this many tolerances counts as touching
SOFT_WEIGHT = 1e-4  # the least-squares weight of a soft goal, such as the mouse's, against 1 for a link
FLEX_DAMPING = 1e-3  # in `solve_flex`, relative to the square of the soft weight
FLEX_ITERATIONS = 8
# These two limits on one step keep tiles from jumping through each other.
MAX_SHIFT = 1  # of any tile's centre
MAX_RELATIVE_SHIFT = 0.45  # of a piece against a nearby one, in inradii
CONTACT_MARGIN = 0.05  # a projection takes account of gaps up to this wide
DAMPING_FACTOR = 100  # a projection's first ratio of damping to squared violation, shared among the tiles
MIN_DAMPING = 1e-12
ACTIVE_SET_ITERATIONS = 4
MAX_ITERATIONS = 60
MAX_STALLED_ITERATIONS = 8  # a projection gives up after this many without the error halving


class _Iterate(NamedTuple):
    """One solver iterate: a pose of the bodies, with link errors and contact gaps linearised there."""

    pose: Pose
    links: Equations
    gaps: Equations

    @property
    def violation(self) -> float:
        """The sum of squares of the link errors and overlap depths."""
        return squared_violation(self.links.values, self.gaps.values)

    @property
    def overlap_depth(self) -> float:
        """The depth of the deepest overlap, or 0."""
        return float(-self.gaps.values.min(initial=0))

    @property
    def max_error(self) -> float:
        """The largest gap at a link, or depth of overlap between tiles, in edge lengths."""
        return float(np.abs(self.links.values).max(initial=self.overlap_depth))


class Linkage:
    """A design as a mechanism of linked bodies, each a set of tiles that its own links hold rigid.

    Every pose and flex that the methods take or return has a row for each of `bodies`, and not for each tile.
    Bodies that contain a `held` tile never move. Without `has_contact`, tiles pass through each other. Raises
    `InputError` if the sheet is too large to move.
    """

    def __init__(self, design: Design, has_contact: bool, held: frozenset[int]) -> None:
        sheet = design.sheet
        if reason := why_too_large(sheet):
            raise InputError(reason)
        self.design = design
        self.held = held
        bodies = RigidBodies(sheet, solid_clusters(design))
        self.bodies = bodies
        self.links = bodies.link_constraints(design.moves)
        self.pieces = component_labels(len(bodies), self.links.tiles)  # each body's connected component
        self.collision_detector = CollisionDetector(sheet, bodies) if has_contact else None
        self.is_free = ~mask_of(bodies.body_of_tile[list(held)], len(bodies))
        # Rounded coordinates leave an error that no pose removes.
        self.tolerance = max(CONTACT_TOLERANCE if has_contact else LINK_TOLERANCE, sheet.tolerance)
        self.soft_weight = max(SOFT_WEIGHT, 3 * sheet.tolerance)
        neighbours = np.vstack([self.links.tiles, bodies.body_of_tile[slits_of(sheet).tiles]])
        self._solver = BandedLeastSquares(bodies.centres, neighbours, self.is_free)
        # The metric weighs a rotation by how far it moves the sheet's far side, so that motions are
        # nearly straight lines.
        size = max(float(np.ptp(sheet.centres, axis=0).max()), 1)
        sliding = bodies.sizes / size**2
        turning = bodies.sizes + np.bincount(bodies.body_of_tile, np.abs(bodies.arms) ** 2) / size**2
        self._weights = np.column_stack([sliding, sliding, turning])

    def dot(self, one: Flex, other: Flex) -> float:
        """Return the inner product of two flexes, weighted by the size of each body.

        Translations are measured in units of the sheet's size, and rotations in radians.
        """
        return float(np.vdot(self._weights * one, other))

    def cosine(self, one: Flex, other: Flex) -> float:
        """Return the cosine of the angle between two flexes, in an inner product weighted by body size."""
        return self.dot(one, other) / math.sqrt(self.dot(one, one) * self.dot(other, other))

    def grab_position(self, pose: Pose, grab: GrabPoint) -> complex:
        """Return where the point that the mouse has grabbed lies, as x + iy, in a pose of the bodies."""
        return grab.position(self.bodies.to_tile_pose(pose))

    def link_equations(self, pose: Pose) -> Equations:
        """Return the errors of the links between bodies, linearised at the pose."""
        return Equations.from_links(pose, self.links)

    def contact_equations(self, pose: Pose, margin: float) -> Equations:
        """Return the linearised gaps between bodies that are narrower than `margin` tile edge lengths.

        A gap is negative where tiles overlap. There are none if tiles may pass through each other.
        """
        if not self.collision_detector:
            return NO_EQUATIONS
        gaps, _ = self.collision_detector.contact_equations(pose, margin)
        return gaps

    def hinge_angles(self, pose: Pose) -> Floats:
        """Return the signed angle, in radians, between the two bodies of each link.

        Given a flex, return its rate.
        """
        one, other = pose[self.links.tiles, 2].T
        turns: Floats = other - one
        return turns

    def solve_flex(self, equations: Equations, gaps: Equations) -> Flex:
        """Return the smallest flex that brings the equations to zero and keeps the contact gaps nonnegative.

        The solution is by damped least squares. Scale any row that is only a soft goal by `soft_weight`.
        """
        damping = self._damping(FLEX_DAMPING * self.soft_weight**2)
        return self._solver.solve_with_gaps(equations, gaps, damping, FLEX_ITERATIONS)

    def safe_step_length(self, pose: Pose, change: Flex, max_angle: float) -> float:
        """Return the largest multiple of `change` that is safe to add to the pose in one step.

        In a safe step no body or hinge turns by more than `max_angle`, and no tile can jump through another.
        """
        arms = np.exp(1j * pose[self.bodies.body_of_tile, 2]) * self.bodies.arms
        by_tile = change[self.bodies.body_of_tile]
        shift = np.abs(as_complex(by_tile) + 1j * by_tile[:, 2] * arms).max()
        turn = max(np.abs(change[:, 2]).max(), np.abs(self.hinge_angles(change)).max(initial=0))
        step_length = 1 / max(turn / max_angle, shift / MAX_SHIFT, MIN_DAMPING)
        detector = self.collision_detector
        stepped = pose + step_length * change
        relative_shift = detector.max_relative_displacement(pose, stepped) if detector else 0
        return float(step_length * MAX_RELATIVE_SHIFT / max(relative_shift, MAX_RELATIVE_SHIFT))

    def blocking_contacts(self, pose: Pose, change: Flex) -> Complexes:
        """Return the points of contact in the pose that the change would push hardest into."""
        if not self.collision_detector:
            return np.zeros(0, complex)
        gaps, points = self.collision_detector.contact_equations(pose, TOUCHING_FACTOR * self.tolerance)
        depths = -gaps.with_values(0).values_after(change)
        # A hinge's own corner touches too, and a finite step seems to push it in a little.
        least = max(depths.max(initial=0) / 3, np.abs(change[:, 2]).max() / 10, self.tolerance)
        return np.unique(points[depths > least].round(3))

    def project(self, guess: Pose, report: ProgressCallback = ignore_progress) -> Pose | None:
        """Return a pose near the guess in which the links hold and no tiles overlap, or None on failure.

        This is the corrector of the continuation. The pose's `max_error` is below `tolerance`.

        >>> from kirigui import new_design
        >>> design = new_design(1, 2).with_links([[0, 1, 1, 0]])
        >>> linkage = Linkage(design, has_contact=True, held=frozenset({0}))
        >>> guess = linkage.bodies.closed_pose + [(0, 0, 0), (0.1, -0.1, -0.2)]
        >>> linkage.max_error(guess) > 0.005, linkage.max_error(linkage.project(guess)) < 1e-6
        (True, True)
        """
        found = self._levenberg_marquardt(guess, LINK_TOLERANCE, report)
        return found.pose if found.max_error < self.tolerance else None

    def max_error(self, pose: Pose) -> float:
        """Return the pose's largest gap at a link, or depth of overlap between tiles, in edge lengths."""
        return self._evaluate(pose, 0).max_error

    def refine(self, pose: Pose, target_error: float) -> Pose:
        """Return a nearby pose of the bodies whose link errors and overlap depths are below `target_error`.

        If the solver stalls first, return the best pose that it found.
        """
        return self._levenberg_marquardt(pose, target_error, ignore_progress).pose

    def _levenberg_marquardt(self, guess: Pose, target_error: float, report: ProgressCallback) -> _Iterate:
        """Minimise the link errors and overlaps from the guess, and return the best iterate.

        The damping is proportional to the squared violation, and its factor grows after each poor step.
        """
        best = self._evaluate(guess, CONTACT_MARGIN)
        damping_factor = DAMPING_FACTOR / self._weights[:, 2].sum()
        to_beat = best.violation / 4
        stalled = 0
        for _ in range(MAX_ITERATIONS):
            is_wedged = (
                stalled > 1 and target_error < best.overlap_depth and best.max_error < CONTACT_TOLERANCE
            )
            if best.max_error < target_error or is_wedged or stalled == MAX_STALLED_ITERATIONS:
                break
            report(0)
            damping = self._damping(damping_factor * best.violation)
            change = self._solver.solve_with_gaps(
                best.links, best.gaps, damping, ACTIVE_SET_ITERATIONS, best.violation / 10
            )
            trial = self._evaluate(best.pose + change, min(10 * np.abs(change).max(), CONTACT_MARGIN))
            if trial.violation > 0.8 * best.violation:
                damping_factor *= 8
            best = min(best, trial, key=lambda each: each.violation)
            stalled += 1
            if best.violation < to_beat:
                to_beat = best.violation / 4
                stalled = 0
        return best

    def _evaluate(self, pose: Pose, margin: float) -> _Iterate:
        """Return the pose with its linearised link errors and contact gaps narrower than `margin`."""
        return _Iterate(pose, self.link_equations(pose), self.contact_equations(pose, margin))

    def _damping(self, strength: float) -> Floats:
        """Return the least-squares damping as [body, (x, y, angle)]: `strength` times the weights of `dot`.

        No entry is below `MIN_DAMPING`.
        """
        return np.maximum(strength * self._weights, MIN_DAMPING)


def linkage_of(design: Design, has_contact: bool, held: frozenset[int] = frozenset()) -> Linkage:
    """Return the design as a mechanism of rigid bodies, in which the `held` tiles never move.

    Without `has_contact`, tiles pass through each other. Recent results are reused, because other caches are
    keyed on them.
    """
    return _cached_linkage(design, has_contact, held)


_cached_linkage = lru_cache(maxsize=6)(Linkage)
