"""Predictor-corrector continuation of one motion, from the closed sheet until something ends it."""

import numpy as np

from kirigui.mechanics.bodies.poses import posed_corners
from kirigui.mechanics.bodies.reference_frames import align_with_closed
from kirigui.mechanics.kinematics.linkage import Linkage
from kirigui.model.arrays import Complexes, Flex, Pose, as_complex, as_pairs
from kirigui.model.graphs import label_count
from kirigui.model.progress import ProgressCallback

STEP_ANGLE = np.radians(4)  # the most that any body or hinge turns in one predictor step
MIN_STEP_ANGLE = STEP_ANGLE / 64
MIN_DISPLACEMENT = 0.03  # in edges: the least movement of a corner that counts as a motion
PLAY_FACTOR = 8  # a real motion goes this many times (sheet size × √error); a mere flex goes about 2 times
MAX_START_STEPS = 30
# The next three are shares of the predictor that a corrected step achieves.
STEADY_SHARE = 0.8  # a real motion achieves more than this
SHORT_STEP_SHARE = 0.25  # a step that achieves less replaces the pose before it
NEGLIGIBLE_SHARE = 0.01  # a step that achieves less ends the travel
BLOCKED_SHARE = 0.5  # the travel ends once contacts have left only this share of the motion
WIDE_HINGE = np.pi / 2  # beyond this angle, a contact that stops the widest hinge ends the travel
FULL_TURN = 2 * np.pi
MAX_DRIFT = 1  # in edges: disconnected pieces that have moved this far drift no further
MAX_STEPS = 400


class Continuation:
    """One motion of a linkage, followed from the closed pose by predictor-corrector continuation.

    The first predictor is along the given flex, and each later one is along the secant of the last step. The
    corrector is `Linkage.project`, so the motion slides along any contact that it only grazes. The step
    length is quartered when the corrector fails, and doubled, up to `STEP_ANGLE`, when it succeeds.

    Call `start`, and if it returns True, `finish`. The results are `poses`, a list of poses of the linkage's
    bodies, and `stops`, the points of contact that ended the travel.

    A flap on one hinge swings through half a turn:

    >>> from kirigui import new_design
    >>> from kirigui.model.progress import ignore_progress
    >>> design = new_design(1, 2).with_links([[0, 1, 1, 0]])
    >>> linkage = Linkage(design, has_contact=True, held=frozenset({0}))
    >>> continuation = Continuation(linkage, np.array([(0, 0, 0), (0.5, -0.5, -1)]), ignore_progress)
    >>> continuation.start()
    True
    >>> continuation.finish()
    >>> round(np.degrees(continuation.poses[-1][1, 2]))
    -180
    """

    def __init__(self, linkage: Linkage, flex: Flex, report: ProgressCallback) -> None:
        self.linkage = linkage
        self.poses = [linkage.bodies.closed_pose]  # of the linkage's bodies
        self.stops: Complexes = np.zeros(0, complex)  # the contacts that ended the travel
        self._report = report
        self._step_angle = STEP_ANGLE
        self._secant = self._align(self.poses[0] + 1e-6 * flex) - self.poses[0]
        self._predictor = self._secant

    def start(self) -> bool:
        """Take the first steps from the closed pose, and return whether they prove a finite motion.

        They do if a corner moves further than the error left in the links and contacts could account for.
        """
        size = float(np.ptp(self.linkage.design.sheet.corners, axis=(0, 1)).max())
        is_far = False
        for step in range(MAX_START_STEPS):
            achieved = self._step()
            if achieved is None:
                break
            play = PLAY_FACTOR * size * self.linkage.max_error(self.poses[-1]) ** 0.5
            is_far = self._max_displacement() >= max(MIN_DISPLACEMENT, play)
            # The first step may merely find the motion, and achieve little of its predictor.
            is_steady = achieved > STEADY_SHARE
            if (is_steady and is_far) or (step > 0 and not is_steady):
                break
        while is_far and len(self.poses) > 2 and self._max_displacement(1) < MIN_DISPLACEMENT / 2:
            del self.poses[1]
        return is_far

    def finish(self) -> None:
        """Follow the motion to its end, adding to `poses` and putting blocking contact points in `stops`.

        It ends when the corrector fails, contacts block it, a hinge has made a full turn, or disconnected
        pieces have parted and only drift. It takes at most `MAX_STEPS` steps.
        """
        unblocked_share = 1.0
        is_disconnected = label_count(self.linkage.pieces) > 1
        for _ in range(MAX_STEPS):
            if is_disconnected and self._max_displacement() > MAX_DRIFT and not self._remove_drift():
                return
            turns = np.abs(self.linkage.hinge_angles(self.poses[-1]))
            if turns.max(initial=0) > FULL_TURN - STEP_ANGLE / 2:
                return
            achieved = self._step()
            if achieved is None:
                break
            if achieved < SHORT_STEP_SHARE:
                del self.poses[-2]  # a tiny step up to a contact is merged with the one before
            if achieved < NEGLIGIBLE_SHARE:
                break
            if self._was_deflected_by_contact():
                unblocked_share *= min(achieved, 1)
                is_wide = turns.max(initial=0) > WIDE_HINGE
                is_mostly_blocked = unblocked_share <= BLOCKED_SHARE
                if is_mostly_blocked or (is_wide and self._is_hinge_blocked(int(turns.argmax()))):
                    break
        self.stops = self.linkage.blocking_contacts(self.poses[-1], self._predictor)

    def _step(self) -> float | None:
        """Take one predictor-corrector step, and append the new pose.

        Return the share of the predictor that the step achieved, or None if no new pose was found.
        """
        linkage = self.linkage
        last = self.poses[-1]
        while self._step_angle >= MIN_STEP_ANGLE and np.abs(self._secant).max() > 1e-14:
            direction = self._secant / np.abs(self._secant).max()
            full_step = direction * linkage.safe_step_length(last, direction, STEP_ANGLE)
            predictor = full_step * self._step_angle / STEP_ANGLE
            self._predictor = predictor
            pose = linkage.project(last + predictor, self._report)
            if pose is not None:
                self._step_angle = min(2 * self._step_angle, STEP_ANGLE)
                self.poses.append(self._align(pose))
                self._secant = self.poses[-1] - last
                return linkage.dot(pose - last, predictor) / linkage.dot(predictor, predictor)
            self._step_angle /= 4
        return None

    def _was_deflected_by_contact(self) -> bool:
        """Return whether the last step left its predictor because of a contact, and not mere curvature."""
        lost = self._predictor - self._secant
        dot = self.linkage.dot
        is_straight = dot(lost, lost) < NEGLIGIBLE_SHARE * dot(self._predictor, self._predictor)
        return not is_straight and len(self.linkage.blocking_contacts(self.poses[-1], self._predictor)) > 0

    def _is_hinge_blocked(self, hinge: int) -> bool:
        """Return whether the last step turned this hinge by under `BLOCKED_SHARE` of its predicted turn.

        `hinge` indexes the linkage's links. A hinge that was hardly predicted to turn is not blocked.
        """
        predicted = self.linkage.hinge_angles(self._predictor)[hinge]
        actual = self.linkage.hinge_angles(self._secant)[hinge]
        return bool(abs(predicted) > self._step_angle / 10 and actual / predicted < BLOCKED_SHARE)

    def _max_displacement(self, number: int = -1) -> float:
        """Return the furthest that any corner lies from its closed position, in `poses[number]`."""
        sheet = self.linkage.design.sheet
        corners = posed_corners(sheet, self.linkage.bodies.to_tile_pose(self.poses[number]))
        return float(np.abs(as_complex(corners - sheet.corners)).max())

    def _align(self, pose: Pose) -> Pose:
        """Return the bodies' pose moved rigidly to best match the closed sheet, unless one is held still."""
        if not self.linkage.is_free.all():
            return pose
        bodies = self.linkage.bodies
        return bodies.to_body_pose(align_with_closed(self.linkage.design, bodies.to_tile_pose(pose)))

    def _remove_drift(self) -> bool:
        """Remove each connected piece's rigid motion from the secant, the direction of the next step.

        Pieces with a body that is held still are left alone. Return whether any hinge still turns along the
        secant.
        """
        pieces = self.linkage.pieces
        sizes = self.linkage.bodies.sizes
        shares = sizes / np.bincount(pieces, sizes)[pieces]

        def piece_means(values: Complexes) -> Complexes:
            """Return, for each body, the mean of the values over its piece, weighted by tiles."""
            totals = np.zeros(label_count(pieces), complex)
            np.add.at(totals, pieces, shares * values)
            by_body: Complexes = totals[pieces]
            return by_body

        centres = as_complex(self.poses[-1])
        spins = piece_means(self._secant[:, 2] + 0j).real
        slides = piece_means(as_complex(self._secant)) + 1j * spins * (centres - piece_means(centres))
        drift: Flex = np.column_stack([as_pairs(slides), spins])
        drift[np.isin(pieces, pieces[~self.linkage.is_free])] = 0
        self._secant = self._secant - drift
        fastest_turn = np.abs(self.linkage.hinge_angles(self._secant)).max(initial=0)
        return bool(fastest_turn > NEGLIGIBLE_SHARE * MIN_STEP_ANGLE)
