"""Finite motions of a linked design.

Each step is a guess along the first-order motions, followed by a projection back onto the
constraints that must keep the guess's advance. That picks a real motion out of a singular pose such
as the closed sheet, or fails if there is none. Nothing keeps tiles from passing through each other.
"""

from collections.abc import Collection, Iterator

import numpy as np

from kirigui.mechanics.poses import Dragged, Grip, size_refusal
from kirigui.mechanics.projection import Projector, Stiffener
from kirigui.model.arrays import Complexes, Flags, Floats, as_complex, as_pairs, mask_of
from kirigui.model.design import Design
from kirigui.model.errors import InputError
from kirigui.model.graphs import component_labels
from kirigui.model.progress import Report, unwatched
from kirigui.rigidity.constraints import Constraints
from kirigui.rigidity.numeric_rank import nullity

# Lengths are in edges, and angles in radians.
PIN_ERROR = 2e-7
POLISHED_ERROR = 1e-13
RANK_TOLERANCE = 1e-5
GUESS_DAMPING = 1e-11
PULL = 1e-4  # the hand's weight, against 1 for a pin
LARGEST_TURN = 0.25
STANDSTILL = 2e-3
TRIAL_PULL = 0.3
SHORTER = 0.25
LOOP_TURN = 0.04
LOOP_POSES = 30
LOOP_ATTEMPTS = 4


class Mechanism:
    """Moves the tiles of a linked design, by hand or on their own, while every link stays closed."""

    def __init__(self, design: Design) -> None:
        sheet = design.sheet
        refusal = size_refusal(sheet)
        if refusal:
            raise InputError(refusal)
        self.closed = sheet.closed_pose
        self._constraints = Constraints.of(sheet, design.moves)
        self._tolerance = sheet.tolerance
        self._pieces = component_labels(sheet.tile_count, self._constraints.tiles)
        self._damping = max(GUESS_DAMPING, self._tolerance**2 / 100)

    def dof(self, pose: Floats) -> int:
        """The first-order DOF of a pose. Near a singular one it takes a very exact pose to tell."""
        every_tile = np.ones(len(pose), bool)
        polished = self._projector(every_tile, ()).project(pose, POLISHED_ERROR)
        matrix = self._constraints.jacobian(polished)
        return nullity(matrix, max(RANK_TOLERANCE, self._tolerance))

    def largest_error(self, pose: Floats) -> float:
        errors = self._constraints.errors(pose)
        return float(np.abs(errors).max(initial=0))

    def holders(self, pose: Floats, grip: Grip, target: complex, pinned: Collection[int]) -> list[int]:
        """The tiles that stay put during a drag that sets out towards the target.

        If nothing in the grip's piece is pinned, one of the two farthest tiles is held. Neighbours
        often turn opposite ways, and so let the grip go in different directions.
        """
        piece = np.flatnonzero(self._pieces == self._pieces[grip.tile])
        if len(piece) == 1 or not set(pinned).isdisjoint(piece.tolist()):
            return sorted(pinned)
        others = piece[piece != grip.tile]
        distances = np.abs(as_complex(pose[others] - pose[grip.tile]))
        farthest_first = others[np.argsort(-distances)]
        start = grip.point(pose)
        heading = np.exp(1j * np.angle(target - start))
        trial = start + TRIAL_PULL * heading

        def miss_with(held: list[int]) -> float:
            dragged = self.drag(pose, grip, trial, held)
            miss = abs(trial - grip.point(dragged.pose))
            return float(round(miss, 2))  # so that a near tie goes to the farthest tile

        choices = [[*sorted(pinned), far] for far in farthest_first[:2].tolist()]
        return min(choices, key=miss_with)

    def drag(self, pose: Floats, grip: Grip, target: complex, held: Collection[int]) -> Dragged:
        """One step that brings the grip nearer to the target. Repeat it while it moves."""
        in_piece = self._pieces == self._pieces[grip.tile]
        projector = self._projector(in_piece, held)
        arm = np.exp(1j * pose[grip.tile, 2]) * grip.arm
        miss = target - grip.point(pose)
        hand = np.array([[1, 0, -arm.imag], [0, 1, arm.real]])  # how the grip follows its tile
        pull = np.array([miss.real, miss.imag])

        def guesses() -> Iterator[Floats]:
            load = np.zeros_like(pose)
            load[grip.tile] = PULL**2 * pull @ hand
            stiffener = Stiffener(grip.tile, PULL * hand)
            least = _limited(projector.solve(pose, self._damping, load, stiffener))
            if np.linalg.norm(hand @ least[grip.tile]) > STANDSTILL:
                yield least
                # In a singular pose the least motion may lie far from any real one; opening seldom does.
                opening = self._opening(pose, in_piece, held, projector)
                advance = hand @ opening[grip.tile]
                advance_squared = max(advance @ advance, STANDSTILL**2)
                yield _limited(opening * (pull @ advance) / advance_squared)
                yield SHORTER * least

        is_blocked = False
        for guess in guesses():
            advance = hand @ guess[grip.tile]
            promised = np.linalg.norm(advance)
            if promised > STANDSTILL:
                kept = advance @ hand / promised
                found = self._corrected(projector, pose + guess, grip.tile, kept)
                if found is None:
                    is_blocked = True
                elif abs(target - grip.point(found)) < abs(miss) - STANDSTILL / 10:
                    return Dragged(found, has_moved=True, is_first_order=False)
        return Dragged(pose, has_moved=False, is_first_order=is_blocked)

    def _opening(self, pose: Floats, in_piece: Flags, held: Collection[int], projector: Projector) -> Floats:
        """The first-order motion that is most like spreading the piece out, with the held tiles still."""
        wish = np.zeros_like(pose)
        centres = pose[in_piece, :2]
        wish[in_piece, :2] = centres - centres.mean(axis=0)
        wish = self._motion_like(wish, pose, self._projector(in_piece, ()))
        anchors = [tile for tile in held if in_piece[tile]]
        if anchors:
            wish = _seen_from(anchors[0], pose, wish)
        return self._motion_like(wish, pose, projector)

    def _motion_like(self, wish: Floats, pose: Floats, projector: Projector) -> Floats:
        """The first-order motion that is nearest to the wish."""
        return projector.solve(pose, self._damping, self._damping * wish, None)

    def loop(self, pinned: Collection[int], seed: int, report: Report = unwatched) -> list[Floats]:
        """Poses along one motion out of the closed sheet; only that pose if none is found."""
        rng = np.random.default_rng(seed)
        outwards = as_pairs(_from_middle(self.closed))
        every_tile = np.ones(len(self.closed), bool)
        projector = self._projector(every_tile, pinned)
        for attempt in range(LOOP_ATTEMPTS):
            # Spreading the tiles opens the sheet rather than folding it into itself.
            spread = 1 if attempt < LOOP_ATTEMPTS / 2 else 0
            spins = rng.normal(0, 0.2, len(outwards))
            wish = np.column_stack([spread * outwards, spins])
            poses = self._follow(projector, wish, bool(pinned), report)
            if len(poses) > 2:
                return poses
        return [self.closed]

    def _follow(self, projector: Projector, wish: Floats, is_pinned: bool, report: Report) -> list[Floats]:
        poses = [self.closed]
        size = max(float(np.ptp(self.closed)), 1)
        scale = np.array([1, 1, size])  # a turn counts as the way that it moves the sheet's far side
        while len(poses) < LOOP_POSES:
            report(len(poses) / LOOP_POSES)
            last = poses[-1]
            if not is_pinned:
                wish = _without_drift(last, wish)
            velocity = self._motion_like(wish, last, projector)
            if np.abs(velocity).max() <= STANDSTILL * np.abs(wish).max():
                break
            speeds = np.abs(velocity * scale)
            tile, axis = np.unravel_index(np.argmax(speeds), speeds.shape)
            guess = velocity * LOOP_TURN * size / speeds.max()
            kept = np.eye(3)[axis]
            pose = self._corrected(projector, last + guess, int(tile), kept)
            if pose is None:
                break
            wish = pose - last
            poses.append(pose)
        return poses

    def _projector(self, is_moving: Flags, held: Collection[int]) -> Projector:
        is_held = mask_of(np.fromiter(held, int), len(is_moving))
        return Projector(self._constraints, is_moving & ~is_held)

    def _corrected(self, projector: Projector, guess: Floats, tile: int, kept: Floats) -> Floats | None:
        """A real pose near the guess, with the same `kept` · (x, y, angle) of the tile, if there is one."""
        stiffener = Stiffener(tile, np.vstack([kept, np.zeros(3)]))
        pose = projector.project(guess, PIN_ERROR, stiffener)
        # Rounded coordinates leave an error that no pose removes.
        return pose if self.largest_error(pose) < max(PIN_ERROR, self._tolerance) else None


def _limited(change: Floats) -> Floats:
    turn = np.abs(change[:, 2]).max()
    return change * float(LARGEST_TURN / max(turn, LARGEST_TURN))


def _from_middle(pose: Floats) -> Complexes:
    centres = as_complex(pose)
    arms: Complexes = centres - centres.mean()
    return arms


def _seen_from(tile: int, pose: Floats, velocity: Floats) -> Floats:
    """A velocity less the motion of the whole sheet that would carry this tile along."""
    arms = as_complex(pose - pose[tile])
    turning = as_pairs(1j * arms) * velocity[tile, 2]
    relative: Floats = velocity - velocity[tile]
    relative[:, :2] -= turning
    return relative


def _without_drift(pose: Floats, velocity: Floats) -> Floats:
    """A velocity less its share of sliding and turning the sheet as a whole."""
    arms = _from_middle(pose)
    turning = np.column_stack([as_pairs(1j * arms), np.ones(len(pose))])
    momentum = (velocity * turning).sum()
    inertia = (turning**2).sum()
    still: Floats = velocity - turning * momentum / inertia
    still[:, :2] -= still[:, :2].mean(axis=0)
    return still
