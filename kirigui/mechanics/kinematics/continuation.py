"""One motion, followed from the closed sheet until something ends it."""

import numpy as np

from kirigui.mechanics.bodies.poses import posed_corners
from kirigui.mechanics.bodies.reference_frames import upright
from kirigui.mechanics.kinematics.linkage import Linkage
from kirigui.model.arrays import Complexes, Floats, as_complex, as_pairs
from kirigui.model.graphs import label_count
from kirigui.model.progress import ProgressCallback

STEP_TURN = np.radians(4)
SHORTEST_TURN = STEP_TURN / 64
LEAST_TRAVEL = 0.03  # in edges
SLACK_TRAVEL = 8  # times the size and the root of the error; a first-order motion goes about 2
MOST_START_STEPS = 30
STEADY = 0.8  # the share of a guess that a real motion keeps
SLIGHT = 0.25
NOTHING = 0.01
SPENT = 0.5  # contacts that have taken this share of the motion end it
WIDE_HINGE = np.pi / 2  # beyond it, so does a contact that stops the widest hinge
FULL_TURN = 2 * np.pi
CLEAR = 1  # pieces that have gone this far apart drift no further
MOST_STEPS = 400


class Travel:
    """Each step goes on as the last one went, sliding along any contact that it only grazes."""

    def __init__(self, linkage: Linkage, wish: Floats, report: ProgressCallback) -> None:
        self.linkage = linkage
        self.poses = [linkage.bodies.closed]  # of the linkage's bodies
        self.stops: Complexes = np.zeros(0, complex)  # the contacts that ended it
        self._report = report
        self._turn = STEP_TURN
        self._heading = self._in_frame(self.poses[0] + 1e-6 * wish) - self.poses[0]
        self._guess = self._heading

    def start(self) -> bool:
        """Take the first steps, and tell whether they prove a real motion."""
        size = float(np.ptp(self.linkage.design.sheet.corners, axis=(0, 1)).max())
        is_far = False
        for step in range(MOST_START_STEPS):
            kept = self._step()
            if kept is None:
                break
            slack = SLACK_TRAVEL * size * self.linkage.error(self.poses[-1]) ** 0.5
            is_far = self._distance() >= max(LEAST_TRAVEL, slack)
            # The first step may only cast about for the motion, and keep little of its guess.
            is_steady = kept > STEADY
            if (is_steady and is_far) or (step > 0 and not is_steady):
                break
        while is_far and len(self.poses) > 2 and self._distance(1) < LEAST_TRAVEL / 2:
            del self.poses[1]
        return is_far

    def finish(self) -> None:
        momentum = 1.0
        for _ in range(MOST_STEPS):
            if label_count(self.linkage.pieces) > 1 and self._distance() > CLEAR and not self._stop_drift():
                return
            turns = np.abs(self.linkage.hinge_turns(self.poses[-1]))
            if turns.max(initial=0) > FULL_TURN - STEP_TURN / 2:
                return
            kept = self._step()
            if kept is None:
                break
            if kept < SLIGHT:
                del self.poses[-2]  # the last hair before a contact is no step of its own
            if kept < NOTHING:
                break
            if self._is_touching():
                momentum *= min(kept, 1)
                is_wide = turns.max(initial=0) > WIDE_HINGE
                if momentum <= SPENT or (is_wide and self._is_stopped(int(turns.argmax()))):
                    break
        self.stops = self.linkage.stops(self.poses[-1], self._guess)

    def _step(self) -> float | None:
        """The share of the guess that the new pose has kept; None if there is no new pose."""
        linkage = self.linkage
        last = self.poses[-1]
        while self._turn >= SHORTEST_TURN and np.abs(self._heading).max() > 1e-14:
            heading = self._heading / np.abs(self._heading).max()
            self._guess = heading * linkage.stride(last, heading, STEP_TURN) * self._turn / STEP_TURN
            pose = linkage.project(last + self._guess, self._report)
            if pose is not None:
                self._turn = min(2 * self._turn, STEP_TURN)
                self.poses.append(self._in_frame(pose))
                self._heading = self.poses[-1] - last
                return linkage.dot(pose - last, self._guess) / linkage.dot(self._guess, self._guess)
            self._turn /= 4
        return None

    def _is_touching(self) -> bool:
        """Whether a contact turned the last step aside, rather than a bend in the motion."""
        lost = self._guess - self._heading
        is_straight = self.linkage.dot(lost, lost) < NOTHING * self.linkage.dot(self._guess, self._guess)
        return not is_straight and len(self.linkage.stops(self.poses[-1], self._guess)) > 0

    def _is_stopped(self, hinge: int) -> bool:
        meant = self.linkage.hinge_turns(self._guess)[hinge]
        made = self.linkage.hinge_turns(self._heading)[hinge]
        return bool(abs(meant) > self._turn / 10 and made / meant < SPENT)

    def _distance(self, number: int = -1) -> float:
        """The farthest that a corner has come, in one of the poses."""
        sheet = self.linkage.design.sheet
        corners = posed_corners(sheet, self.linkage.bodies.tile_pose(self.poses[number]))
        return float(np.abs(as_complex(corners - sheet.corners)).max())

    def _in_frame(self, pose: Floats) -> Floats:
        """With nothing held, the sheet is turned and shifted back to lie as it did."""
        if not self.linkage.is_free.all():
            return pose
        bodies = self.linkage.bodies
        return bodies.body_pose(upright(self.linkage.design, bodies.tile_pose(pose)))

    def _stop_drift(self) -> bool:
        """Leave each loose piece only its own opening, and tell whether any has one."""
        pieces = self.linkage.pieces
        sizes = self.linkage.bodies.sizes
        shares = sizes / np.bincount(pieces, sizes)[pieces]

        def means(values: Complexes) -> Complexes:
            totals = np.zeros(label_count(pieces), complex)
            np.add.at(totals, pieces, shares * values)
            by_body: Complexes = totals[pieces]
            return by_body

        centres = as_complex(self.poses[-1])
        spins = means(self._heading[:, 2] + 0j).real
        slides = means(as_complex(self._heading)) + 1j * spins * (centres - means(centres))
        drift: Floats = np.column_stack([as_pairs(slides), spins])
        drift[np.isin(pieces, pieces[~self.linkage.is_free])] = 0
        self._heading = self._heading - drift
        return bool(np.abs(self.linkage.hinge_turns(self._heading)).max(initial=0) > NOTHING * SHORTEST_TURN)
