"""Finite motions of a linked design.

Each step is a guess along the first-order motions, followed by a projection back onto the
constraints that must keep the guess's advance. That picks a real motion out of a singular pose such
as the closed sheet, or fails if there is none. Nothing keeps tiles from passing through each other.
"""

from collections.abc import Collection, Iterator

import numpy as np

from kirigui.mechanics.poses import Dragged, Grip
from kirigui.mechanics.projection import Projector
from kirigui.model.arrays import Flags, Floats, as_complex, as_pairs, mask_of
from kirigui.model.design import Design
from kirigui.model.errors import InputError
from kirigui.model.graphs import component_labels
from kirigui.model.limits import MAX_MOVING_TILES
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
    def __init__(self, design: Design) -> None:
        sheet = design.sheet
        if sheet.tile_count > MAX_MOVING_TILES:
            raise InputError(f"only sheets of up to {MAX_MOVING_TILES:,} tiles can be moved")
        self.closed = sheet.closed_pose
        self._constraints = Constraints.of(sheet, design.moves)
        self._tolerance = sheet.tolerance
        self._pieces = component_labels(sheet.tile_count, self._constraints.tiles)
        self._damping = max(GUESS_DAMPING, self._tolerance**2 / 100)

    def dof(self, pose: Floats) -> int:
        """The first-order DOF of a pose. Near a singular one it takes a very exact pose to tell."""
        polished = self._projector(np.ones(len(pose), bool), ()).project(pose, POLISHED_ERROR)
        return nullity(self._constraints.jacobian(polished), max(RANK_TOLERANCE, self._tolerance))

    def largest_error(self, pose: Floats) -> float:
        return float(np.abs(self._constraints.errors(pose)).max(initial=0))

    def holders(self, pose: Floats, grip: Grip, target: complex, pinned: Collection[int]) -> list[int]:
        """The tiles that stay put during a drag that sets out towards the target.

        If nothing in the grip's piece is pinned, one of the two farthest tiles is held. Neighbours
        often turn opposite ways, and so let the grip go in different directions.
        """
        piece = np.flatnonzero(self._pieces == self._pieces[grip.tile])
        if len(piece) == 1 or not set(pinned).isdisjoint(piece.tolist()):
            return sorted(pinned)
        others = piece[piece != grip.tile]
        by_distance = others[np.argsort(-np.abs(as_complex(pose[others] - pose[grip.tile])))]
        trial = grip.point(pose) + TRIAL_PULL * np.exp(1j * np.angle(target - grip.point(pose)))
        choices = [[*sorted(pinned), far] for far in by_distance[:2].tolist()]
        return min(
            choices,
            key=lambda held: round(abs(trial - grip.point(self.drag(pose, grip, trial, held).pose)), 2),
        )

    def drag(self, pose: Floats, grip: Grip, target: complex, held: Collection[int]) -> Dragged:
        """One step that brings the grip nearer to the target. Repeat it while it moves."""
        in_piece = self._pieces == self._pieces[grip.tile]
        projector = self._projector(in_piece, held)
        arm = np.exp(1j * pose[grip.tile, 2]) * grip.arm
        miss = target - grip.point(pose)
        hand = np.array([[1, 0, -arm.imag], [0, 1, arm.real]])
        pull = np.array([miss.real, miss.imag])

        def guesses() -> Iterator[Floats]:
            load = np.zeros_like(pose)
            load[grip.tile] = PULL**2 * pull @ hand
            least = _limited(projector.solve(pose, self._damping, load, (grip.tile, PULL * hand)))
            if np.linalg.norm(hand @ least[grip.tile]) > STANDSTILL:
                yield least
                # In a singular pose the least motion may lie far from any real one; opening seldom does.
                opening = self._opening(pose, in_piece, held, projector)
                advance = hand @ opening[grip.tile]
                yield _limited(opening * (pull @ advance) / max(advance @ advance, STANDSTILL**2))
                yield SHORTER * least

        is_blocked = False
        for guess in guesses():
            advance = hand @ guess[grip.tile]
            if (promised := np.linalg.norm(advance)) > STANDSTILL:
                found = self._corrected(projector, pose + guess, grip.tile, advance @ hand / promised)
                is_blocked |= found is None
                if found is not None and abs(target - grip.point(found)) < abs(miss) - STANDSTILL / 10:
                    return Dragged(found, True, False)
        return Dragged(pose, False, is_blocked)

    def _opening(self, pose: Floats, in_piece: Flags, held: Collection[int], projector: Projector) -> Floats:
        """The first-order motion that is most like spreading the piece out, with the held tiles still."""
        wish = np.zeros_like(pose)
        wish[in_piece, :2] = pose[in_piece, :2] - pose[in_piece, :2].mean(axis=0)
        wish = self._projector(in_piece, ()).solve(pose, self._damping, self._damping * wish, None)
        for tile in [tile for tile in held if in_piece[tile]][:1]:
            turning = as_pairs(1j * as_complex(pose - pose[tile])) * wish[tile, 2]
            wish = wish - wish[tile] - np.column_stack([turning, np.zeros(len(pose))])
        return projector.solve(pose, self._damping, self._damping * wish, None)

    def loop(self, pinned: Collection[int], seed: int, report: Report = unwatched) -> list[Floats]:
        """Poses along one motion out of the closed sheet; only that pose if none is found."""
        rng = np.random.default_rng(seed)
        from_middle = as_complex(self.closed) - as_complex(self.closed).mean()
        projector = self._projector(np.ones(len(self.closed), bool), pinned)
        for attempt in range(LOOP_ATTEMPTS):
            # Spreading the tiles opens the sheet rather than folding it into itself.
            spread = as_pairs(from_middle) * (attempt < LOOP_ATTEMPTS / 2)
            wish = np.column_stack([spread, rng.normal(0, 0.2, len(spread))])
            if len(poses := self._follow(projector, wish, bool(pinned), report)) > 2:
                return poses
        return [self.closed]

    def _follow(self, projector: Projector, wish: Floats, is_pinned: bool, report: Report) -> list[Floats]:
        poses = [self.closed]
        scale = np.array([1, 1, max(np.ptp(self.closed), 1)])
        while len(poses) < LOOP_POSES:
            report(len(poses) / LOOP_POSES)
            wish = wish if is_pinned else _without_drift(poses[-1], wish)
            velocity = projector.solve(poses[-1], self._damping, self._damping * wish, None)
            if np.abs(velocity).max() <= STANDSTILL * np.abs(wish).max():
                break
            tile, axis = np.unravel_index(np.argmax(np.abs(velocity * scale)), velocity.shape)
            guess = velocity * LOOP_TURN * scale[2] / np.abs(velocity * scale).max()
            if (pose := self._corrected(projector, poses[-1] + guess, int(tile), np.eye(3)[axis])) is None:
                break
            wish = pose - poses[-1]
            poses.append(pose)
        return poses

    def _projector(self, is_moving: Flags, held: Collection[int]) -> Projector:
        return Projector(self._constraints, is_moving & ~mask_of(np.fromiter(held, int), len(is_moving)))

    def _corrected(self, projector: Projector, guess: Floats, tile: int, kept: Floats) -> Floats | None:
        pose = projector.project(guess, PIN_ERROR, (tile, np.vstack([kept, np.zeros(3)])))
        # Rounded coordinates leave an error that no pose removes.
        return pose if self.largest_error(pose) < max(PIN_ERROR, self._tolerance) else None


def _limited(change: Floats) -> Floats:
    return change * float(LARGEST_TURN / max(np.abs(change[:, 2]).max(), LARGEST_TURN))


def _without_drift(pose: Floats, velocity: Floats) -> Floats:
    """A velocity less its share of sliding and turning the sheet as a whole."""
    arms = as_complex(pose) - as_complex(pose).mean()
    turning = np.column_stack([as_pairs(1j * arms), np.ones(len(pose))])
    still: Floats = velocity - turning * (velocity * turning).sum() / (turning**2).sum()
    still[:, :2] -= still[:, :2].mean(axis=0)
    return still
