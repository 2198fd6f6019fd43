"""Finite motions of a linked design.

Each step is a guess along the first-order motions, followed by a projection back onto the
constraints. The projection is what picks a real motion out of a singular pose such as the closed
sheet. Nothing keeps tiles from passing through each other.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from kirigui.model.arrays import Floats, Ints, mask_of
from kirigui.model.design import Design
from kirigui.model.errors import InputError
from kirigui.model.graphs import component_labels
from kirigui.model.limits import MAX_MOVING_TILES
from kirigui.model.progress import Report, unwatched
from kirigui.rigidity.constraints import Constraints, as_complex, as_pairs, closed_pose
from kirigui.rigidity.numeric import nullity

# Lengths are in edges, and angles in radians.
PIN_ERROR = 1e-9
RANK_TOLERANCE = 1e-6
LEAST_DAMPING = 1e-11
GUESS_DAMPING = 1e-8
PULL = 1e-3  # the hand's weight, against 1 for a pin
LARGEST_TURN = 0.25
STANDSTILL = 2e-3  # a first-order flex gives by about the square root of PIN_ERROR
PROJECTION_STEPS = 40
DRAG_STEPS = 3
HALVINGS = 4
LOOP_TURN = 0.04
LOOP_POSES = 36
LOOP_ATTEMPTS = 4


@dataclass(frozen=True)
class Grip:
    tile: int
    arm: complex  # from the tile's centre to the point held, in the closed pose

    def point(self, pose: Floats) -> complex:
        return complex(as_complex(pose[self.tile]) + np.exp(1j * pose[self.tile, 2]) * self.arm)


@dataclass(frozen=True, eq=False)
class Dragged:
    pose: Floats
    has_moved: bool
    is_first_order: bool  # the grip could follow to first order, but no further


class Mechanism:
    def __init__(self, design: Design) -> None:
        sheet = design.sheet
        if sheet.tile_count > MAX_MOVING_TILES:
            raise InputError(f"only sheets of up to {MAX_MOVING_TILES:,} tiles can be moved")
        self.closed = closed_pose(sheet)
        self._constraints = Constraints.of(sheet, design.moves)
        self._tolerance = getattr(sheet, "tolerance", 0.0)
        self._pieces = component_labels(sheet.tile_count, self._constraints.tiles)
        ends = self._constraints.tiles.T
        graph = sparse.csr_array((np.ones(ends.shape[1]), ends), shape=(sheet.tile_count,) * 2)
        # In this order the normal equations form a narrow band.
        self._order: Ints = reverse_cuthill_mckee(graph + graph.T, symmetric_mode=True)

    def dof(self, pose: Floats) -> int:
        return nullity(self._constraints.jacobian(pose), max(RANK_TOLERANCE, self._tolerance))

    def largest_error(self, pose: Floats) -> float:
        return float(np.abs(self._constraints.errors(pose)).max(initial=0))

    def holders(self, tile: int, pinned: Collection[int]) -> list[int]:
        """The tiles that stay put while this one is dragged: if none of its piece is pinned, the farthest."""
        piece = np.flatnonzero(self._pieces == self._pieces[tile])
        if len(piece) == 1 or not set(pinned).isdisjoint(piece.tolist()):
            return sorted(pinned)
        farthest = piece[np.argmax(np.abs(as_complex(self.closed[piece] - self.closed[tile])))]
        return [*sorted(pinned), int(farthest)]

    def drag(self, pose: Floats, grip: Grip, target: complex, held: Collection[int]) -> Dragged:
        """A few steps that bring the grip nearer to the target."""
        start = pose
        if grip.tile in held:
            return Dragged(pose, False, False)
        unknowns = self._unknowns(self._pieces == self._pieces[grip.tile], held)
        for _ in range(DRAG_STEPS):
            guess, promised = self._guess(pose, grip, target, unknowns)
            nearer = self._nearer(pose, guess, grip, target, unknowns) if promised > STANDSTILL / 10 else None
            if nearer is None:
                break
            pose = nearer
        has_moved = abs(grip.point(pose) - grip.point(start)) > STANDSTILL
        is_closed = np.abs(pose - self.closed).max() < 10 * STANDSTILL
        return Dragged(pose, has_moved, bool(is_closed and not has_moved and promised > 10 * STANDSTILL))

    def loop(self, pinned: Collection[int], seed: int, report: Report = unwatched) -> list[Floats]:
        """Poses along one motion out of the closed sheet; only that pose if none is found."""
        rng = np.random.default_rng(seed)
        largest_piece = self._pieces == np.argmax(np.bincount(self._pieces))
        from_middle = as_complex(self.closed) - as_complex(self.closed[largest_piece]).mean()
        middle = np.flatnonzero(largest_piece)[np.argmin(np.abs(from_middle[largest_piece]))]
        unknowns = self._unknowns(np.ones(len(self.closed), bool), pinned or [middle])
        for attempt in range(LOOP_ATTEMPTS):
            # Spreading the tiles opens the sheet rather than folding it into itself.
            wish = np.column_stack([as_pairs(from_middle), np.zeros(len(self.closed))]) * (attempt < 2)
            wish[:, 2] += rng.normal(0, 0.2, len(wish))
            if len(poses := self._follow(wish, unknowns, report)) > 2:
                return poses
        return [self.closed]

    def _follow(self, wish: Floats, unknowns: Ints, report: Report) -> list[Floats]:
        poses = [self.closed]
        while len(poses) < LOOP_POSES and np.abs(poses[-1][:, 2]).max() < np.pi / 2:
            report(len(poses) / LOOP_POSES)
            pull = GUESS_DAMPING * wish.ravel()[unknowns]
            velocity = self._solve(self._constraints.jacobian(poses[-1]), unknowns, GUESS_DAMPING, pull)
            speed = max(np.abs(velocity[:, 2]).max(), np.abs(velocity).max() / np.ptp(self.closed))
            if speed < STANDSTILL * np.abs(wish[:, 2]).max():
                break
            pose = self._project(poses[-1] + velocity * (LOOP_TURN / speed), unknowns)
            if pose is None or np.abs(pose - poses[-1]).max() < STANDSTILL:
                break
            wish = pose - poses[-1]
            poses.append(pose)
        return poses

    def _unknowns(self, is_moving: Ints, held: Collection[int]) -> Ints:
        is_free = is_moving & ~mask_of(np.fromiter(held, int), len(is_moving))
        unknowns: Ints = (3 * self._order[is_free[self._order], None] + np.arange(3)).ravel()
        return unknowns

    def _guess(self, pose: Floats, grip: Grip, target: complex, unknowns: Ints) -> tuple[Floats, float]:
        """The least first-order motion towards the target, and how far it takes the grip."""
        arm, pull = np.exp(1j * pose[grip.tile, 2]) * grip.arm, target - grip.point(pose)
        hand = np.zeros((2, pose.size))
        hand[:, 3 * grip.tile : 3 * grip.tile + 3] = [[1, 0, -arm.imag], [0, 1, arm.real]]
        matrix = sparse.vstack([self._constraints.jacobian(pose), sparse.csr_array(PULL * hand)], format="csr")
        load = PULL**2 * (hand.T @ [pull.real, pull.imag])[unknowns]
        guess = self._solve(matrix, unknowns, max(GUESS_DAMPING, self._tolerance**2 / 100), load)
        guess *= LARGEST_TURN / max(np.abs(guess[:, 2]).max(), LARGEST_TURN)
        return guess, float(np.linalg.norm(hand @ guess.ravel()))

    def _nearer(self, pose: Floats, guess: Floats, grip: Grip, target: complex, unknowns: Ints) -> Floats | None:
        distance = abs(target - grip.point(pose))
        for halving in range(HALVINGS):
            found = self._project(pose + guess / 2**halving, unknowns)
            if found is not None and abs(target - grip.point(found)) < distance:
                return found
        return None

    def _project(self, pose: Floats, unknowns: Ints) -> Floats | None:
        """A nearby pose in which every link holds, by damped Gauss–Newton."""
        for _ in range(PROJECTION_STEPS):
            errors = self._constraints.errors(pose)
            if (worst := np.abs(errors).max(initial=0)) < PIN_ERROR:
                return pose
            matrix = self._constraints.jacobian(pose)
            pose = pose - self._solve(matrix, unknowns, max(worst**2, LEAST_DAMPING), (errors @ matrix)[unknowns])
        # Rounded coordinates leave an error that no pose removes.
        return pose if self.largest_error(pose) < max(100 * PIN_ERROR, self._tolerance) else None

    def _solve(self, matrix: sparse.csr_array, unknowns: Ints, damping: float, load: Floats) -> Floats:
        """The change of pose x with (AᵀA + damping)·x = load."""
        change = np.zeros(self.closed.size)
        if len(unknowns):
            free = matrix[:, unknowns]
            gram = (free.T @ free).tocoo()
            below = gram.row >= gram.col
            offsets = gram.row[below] - gram.col[below]
            band = np.zeros((offsets.max(initial=0) + 1, len(unknowns)), order="F")
            band[offsets, gram.col[below]] = gram.data[below]
            band[0] += damping
            change[unknowns] = linalg.solveh_banded(band, load, overwrite_ab=True, lower=True, check_finite=False)
        return change.reshape(-1, 3)
