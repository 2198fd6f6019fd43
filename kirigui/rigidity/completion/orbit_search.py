"""Completes and prunes a design of any method under a symmetry, adding or removing whole orbits."""

import math

import numpy as np

from kirigui.model.arrays import Bools, Ints
from kirigui.model.designs.design import Design
from kirigui.model.designs.scope import Scope
from kirigui.model.progress import ProgressCallback, progress_between
from kirigui.rigidity.core import driver
from kirigui.rigidity.core.kernels.engine import reset_engine
from kirigui.rigidity.solvers import SOLVERS

MOST_ROUNDS = 2000  # of the local search
ROUNDS_PER_ORBIT = 20
SEARCH_WORK = 2e6  # a budget of scored moves, which limits the rounds on large sheets
MOST_TAKEN_OUT = 5  # orbits that one round removes
GAIN_CAP = 16  # on counted gains, since a longer cascade is no better guide
ENGINE_SEED = 1


class _OrbitTrials:
    """An `_OrbitTrials` measures the rigidity that sets of orbits would add to one design.

    An orbit is a move with its symmetric images, and is one row of `orbits`. The methods take and return
    orbits as row numbers. All trials reuse one engine, whose storage `capacity_factor` scales.
    """

    def __init__(self, design: Design, orbits: Ints, capacity_factor: int) -> None:
        self._orbits = orbits
        self._base = np.sort(design.moves)
        self._engine = SOLVERS[design.method].new_engine(design.sheet, design.propagation, capacity_factor)

    def progress_by_orbit(self, chosen: Ints) -> Ints:
        """Return the design's rank (or count of rigid tiles and holes), then that after each orbit in turn.

        `chosen` holds row numbers of orbits (sets of symmetric moves). The engine is left with all of them
        made.
        """
        reset_engine(self._engine, ENGINE_SEED)
        before = driver.make_moves(self._engine, self._base).max(initial=0)
        width = self._orbits.shape[1]
        after = driver.make_moves(self._engine, self._orbits[chosen].ravel())[width - 1 :: width]
        return np.concatenate([[before], after])

    def gaining_orbits(self, chosen: Ints) -> Ints:
        """Return those chosen orbits (sets of symmetric moves) that add rigidity when made in this order."""
        return chosen[np.diff(self.progress_by_orbit(chosen)) > 0]

    def extend_greedily(self, kept: Ints, rng: np.random.Generator, report: ProgressCallback) -> Ints:
        """Keep adding the orbit (set of symmetric moves) whose moves add most rigidity, until none adds any.
        Return the new orbits, the latest first, and then those of `kept` that add rigidity. Ties are random.
        """
        kept = self.gaining_orbits(kept)
        candidates = rng.permutation(len(self._orbits))
        added: list[int] = []
        while True:
            report(0)
            moves = self._orbits[candidates]
            gains = driver.gains_of(self._engine, moves.ravel(), GAIN_CAP).reshape(moves.shape).sum(axis=1)
            if not gains.any():
                return np.concatenate([np.array(added[::-1], int), kept])
            added.append(candidates[np.argmax(gains)])
            driver.make_moves(self._engine, self._orbits[added[-1]])
            candidates = candidates[gains > 0]

    def needed_orbits(self, chosen: Ints, report: ProgressCallback) -> Ints:
        """Return the chosen orbits (sets of symmetric moves), less each that adds nothing to those left.

        They are tested in turn, so the result gives as much rigidity as all of them did.
        """
        goal = self.progress_by_orbit(chosen)[-1]
        rest = chosen
        for number, orbit in enumerate(chosen):
            report(number / len(chosen))
            fewer = rest[rest != orbit]
            if self.progress_by_orbit(fewer)[-1] == goal:
                rest = fewer
        return rest


def fewest_orbits(
    design: Design, scope: Scope, rng: np.random.Generator, report: ProgressCallback
) -> tuple[Ints, int]:
    """Find few symmetric moves that add as much rigidity as all that `scope` allows would, by local search.

    Return them with one orbit (a move and its images under the scope's symmetry) in each row, and a lower
    bound on their number of moves. The search starts from a completion of one fundamental domain of the
    symmetry, with its images. Each round takes out a few neighbouring orbits and completes the rest greedily,
    and any result that is no worse is kept.
    """
    solver = SOLVERS[design.method]
    allowed = scope.allowed(design)
    orbits = scope.orbits(design, ~design.is_made)
    if not len(orbits):
        return orbits, 0
    sizes = 1 + (np.diff(np.sort(orbits), axis=1) > 0).sum(axis=1)
    _, fewest = solver.find_completion(design, allowed, rng, progress_between(report, 0, 0.3))
    common_size = int(np.gcd.reduce(sizes))
    lower_bound = common_size * math.ceil(fewest / common_size)
    is_in_part = scope.symmetry.fundamental_domain(design.lattice).contains_moves(design)
    in_part, _ = solver.find_completion(design, allowed & is_in_part, rng, progress_between(report, 0.3, 0.4))
    start = np.flatnonzero(np.isin(orbits, in_part).any(axis=1))
    places = design.definition.moves.places(design.sheet)[orbits]
    rounds = min(MOST_ROUNDS, ROUNDS_PER_ORBIT * len(orbits), int(SEARCH_WORK / design.move_count))

    def search(capacity_factor: int) -> Ints:
        """Run the local search, and return the best sets of symmetric moves as row numbers of `orbits`.

        `capacity_factor` scales the engine's storage.
        """
        trials = _OrbitTrials(design, orbits, capacity_factor)
        best = trials.gaining_orbits(trials.extend_greedily(start, rng, progress_between(report, 0.4, 0.4)))
        for number in range(rounds):
            if sizes[best].sum() <= lower_bound:
                break
            share = 0.4 + 0.6 * number / rounds
            centre = places[rng.integers(len(orbits)), 0]
            distances = np.linalg.norm(places[best] - centre, axis=2).min(axis=1)
            nearest_first = best[np.argsort(distances + rng.random(len(best)))]
            kept = nearest_first[rng.integers(1, MOST_TAKEN_OUT + 1) :]
            trial = trials.gaining_orbits(
                trials.extend_greedily(kept, rng, progress_between(report, share, share))
            )
            if sizes[trial].sum() <= sizes[best].sum():
                best = trial
        return best

    return orbits[driver.with_enough_capacity(search)], lower_bound


def spare_orbits(design: Design, scope: Scope, is_spare: Bools, report: ProgressCallback) -> Ints:
    """Return moves of the design that can all be removed together at no loss of rigidity, as a flat array.

    They lie in the scope's part of the sheet, and come with all their images under its symmetry. `is_spare`
    marks the moves that could each be removed alone.
    """
    orbits = scope.orbits(design, design.is_user_move)
    orbits = orbits[is_spare[orbits].all(axis=1)]
    without = design.removing(orbits.ravel())

    def search(capacity_factor: int) -> Ints:
        """Return the row numbers in `orbits` of the sets of symmetric moves that are not needed.

        `capacity_factor` scales the engine's storage.
        """
        trials = _OrbitTrials(without, orbits, capacity_factor)
        every = np.arange(len(orbits))
        return np.setdiff1d(every, trials.needed_orbits(trials.gaining_orbits(every), report))

    return orbits[driver.with_enough_capacity(search)].ravel()
