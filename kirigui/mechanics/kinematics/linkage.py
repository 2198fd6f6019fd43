"""A design as solid bodies on hinges, and the way from a guess to a pose that it can really take.

Each step of a motion is a guess along the first-order motions, followed by a projection back onto
the links and out of any overlap. Whatever is only first-order shrinks away in the projection.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from kirigui.mechanics.bodies.equations import NO_EQUATIONS, Equations
from kirigui.mechanics.bodies.least_squares import BandSolver, violation
from kirigui.mechanics.bodies.poses import Grip, why_too_large
from kirigui.mechanics.bodies.rigid_bodies import Bodies
from kirigui.mechanics.bodies.slits import slits_of
from kirigui.mechanics.contact.collisions import Collider
from kirigui.model.arrays import Complexes, Floats, as_complex, mask_of
from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.model.graphs import component_labels
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.rigidity.links.solid_clusters import solid_clusters

# Lengths are in edges, and angles in radians.
PIN_ERROR = 2e-7
CONTACT_ERROR = 1e-5  # accepted where wedged contacts keep a projection from reaching PIN_ERROR
TOUCHING = 10  # in accepted errors
SOFTNESS = 1e-4  # the weight of a wish, such as the hand's, against 1 for a pin
WISH_DAMPING = 1e-3
WISH_ROUNDS = 8
LONGEST_SHIFT = 1  # in a step; with the next, it keeps tiles from jumping through each other
LONGEST_SLIP = 0.45
FIRST_REACH = 0.05
CAUTION = 100  # damping over the violation, for each tile
LEAST_DAMPING = 1e-12
ROUNDS = 4
MOST_STEPS = 60
PATIENCE = 8  # steps without the error halving


class _Trial(NamedTuple):
    pose: Floats
    links: Equations
    gaps: Equations

    @property
    def violation(self) -> float:
        return violation(self.links.values, self.gaps.values)

    @property
    def depth(self) -> float:
        """Of the deepest overlap."""
        return float(-self.gaps.values.min(initial=0))

    @property
    def worst(self) -> float:
        return float(np.abs(self.links.values).max(initial=self.depth))


class Linkage:
    """Its poses are of its `bodies`. Those of the held tiles never move."""

    def __init__(self, design: Design, has_contact: bool, held: frozenset[int]) -> None:
        sheet = design.sheet
        if reason := why_too_large(sheet):
            raise InputError(reason)
        self.design = design
        self.held = held
        bodies = Bodies(sheet, solid_clusters(design))
        self.bodies = bodies
        self.links = bodies.links(design.moves)
        self.pieces = component_labels(len(bodies), self.links.tiles)  # by body
        self.collider = Collider(sheet, bodies) if has_contact else None
        self.is_free = ~mask_of(bodies.of_tile[list(held)], len(bodies))
        # Rounded coordinates leave an error that no pose removes.
        self.tolerance = max(CONTACT_ERROR if has_contact else PIN_ERROR, sheet.tolerance)
        self.softness = max(SOFTNESS, 3 * sheet.tolerance)
        neighbours = np.vstack([self.links.tiles, bodies.of_tile[slits_of(sheet).tiles]])
        self._solver = BandSolver(bodies.centres, neighbours, self.is_free)
        # A turn counts as the way that it moves the sheet's far side. Motions are then nearly straight.
        size = max(float(np.ptp(sheet.centres, axis=0).max()), 1)
        sliding = bodies.sizes / size**2
        turning = bodies.sizes + np.bincount(bodies.of_tile, np.abs(bodies.arms) ** 2) / size**2
        self._weights = np.column_stack([sliding, sliding, turning])

    def dot(self, one: Floats, other: Floats) -> float:
        """Of two changes of pose."""
        return float(np.vdot(self._weights * one, other))

    def cosine(self, one: Floats, other: Floats) -> float:
        return self.dot(one, other) / math.sqrt(self.dot(one, one) * self.dot(other, other))

    def held_point(self, pose: Floats, grip: Grip) -> complex:
        return grip.point(self.bodies.tile_pose(pose))

    def link_errors(self, pose: Floats) -> Equations:
        return Equations.of_links(pose, self.links)

    def contacts(self, pose: Floats, reach: float) -> Equations:
        return self.collider.contacts(pose, reach)[0] if self.collider else NO_EQUATIONS

    def hinge_turns(self, pose: Floats) -> Floats:
        """For each link between bodies. Also of a change of pose."""
        one, other = pose[self.links.tiles, 2].T
        turns: Floats = other - one
        return turns

    def first_order(self, equations: Equations, gaps: Equations) -> Floats:
        """The least change that meets the equations and keeps the gaps open. Wishes have its `softness`."""
        damping = self._damping(WISH_DAMPING * self.softness**2)
        return self._solver.least_violation(equations, gaps, damping, WISH_ROUNDS)

    def stride(self, pose: Floats, change: Floats, largest_turn: float) -> float:
        """How many times the change fits into one safe step."""
        arms = np.exp(1j * pose[self.bodies.of_tile, 2]) * self.bodies.arms
        by_tile = change[self.bodies.of_tile]
        shift = np.abs(as_complex(by_tile) + 1j * by_tile[:, 2] * arms).max()
        turn = max(np.abs(change[:, 2]).max(), np.abs(self.hinge_turns(change)).max(initial=0))
        stride = 1 / max(turn / largest_turn, shift / LONGEST_SHIFT, LEAST_DAMPING)
        slip = self.collider.largest_slip(pose, pose + stride * change) if self.collider else 0
        return float(stride * LONGEST_SLIP / max(slip, LONGEST_SLIP))

    def stops(self, pose: Floats, change: Floats) -> Complexes:
        """The points of contact that the change would push hardest into."""
        if not self.collider:
            return np.zeros(0, complex)
        gaps, points = self.collider.contacts(pose, TOUCHING * self.tolerance)
        depths = -gaps.valued(0).after(change)
        # A hinge's own corner touches too, and a finite step seems to push it in a little.
        least = max(depths.max(initial=0) / 3, np.abs(change[:, 2]).max() / 10, self.tolerance)
        return np.unique(points[depths > least].round(3))

    def project(self, guess: Floats, report: ProgressCallback = ignore_progress) -> Floats | None:
        """A real pose near the guess, if one is found."""
        found = self._nearest(guess, PIN_ERROR, report)
        return found.pose if found.worst < self.tolerance else None

    def error(self, pose: Floats) -> float:
        """The worst of any link or overlap."""
        return self._trial(pose, 0).worst

    def polish(self, pose: Floats, error: float) -> Floats:
        return self._nearest(pose, error, ignore_progress).pose

    def _nearest(self, guess: Floats, error: float, report: ProgressCallback) -> _Trial:
        """Levenberg–Marquardt, with damping in proportion to the violation."""
        best = self._trial(guess, FIRST_REACH)
        caution = CAUTION / self._weights[:, 2].sum()
        to_beat = best.violation / 4
        stalled = 0
        for _ in range(MOST_STEPS):
            is_wedged = stalled > 1 and error < best.depth and best.worst < CONTACT_ERROR
            if best.worst < error or is_wedged or stalled == PATIENCE:
                break
            report(0)
            damping = self._damping(caution * best.violation)
            change = self._solver.least_violation(best.links, best.gaps, damping, ROUNDS, best.violation / 10)
            trial = self._trial(best.pose + change, min(10 * np.abs(change).max(), FIRST_REACH))
            if trial.violation > 0.8 * best.violation:
                caution *= 8
            best = min(best, trial, key=lambda each: each.violation)
            stalled += 1
            if best.violation < to_beat:
                to_beat = best.violation / 4
                stalled = 0
        return best

    def _trial(self, pose: Floats, reach: float) -> _Trial:
        return _Trial(pose, self.link_errors(pose), self.contacts(pose, reach))

    def _damping(self, strength: float) -> Floats:
        return np.maximum(strength * self._weights, LEAST_DAMPING)


def linkage_of(design: Design, has_contact: bool, held: frozenset[int] = frozenset()) -> Linkage:
    """The same one for a while, since what is found about it is kept too."""
    return _kept_linkage(design, has_contact, held)


_kept_linkage = lru_cache(maxsize=6)(Linkage)
