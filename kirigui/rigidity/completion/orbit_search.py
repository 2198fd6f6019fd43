"""Completing and pruning under a symmetry, where moves come and go an orbit at a time. For any method."""

import math

import numpy as np

from kirigui.model.arrays import Bools, Ints
from kirigui.model.designs.design import Design
from kirigui.model.designs.scope import Scope
from kirigui.model.progress import ProgressCallback, progress_between
from kirigui.model.sheets.lattice import Lattice
from kirigui.rigidity.core import driver
from kirigui.rigidity.core.kernels.engine import restart
from kirigui.rigidity.solvers import SOLVERS

MOST_ROUNDS = 2000
ROUNDS_PER_ORBIT = 20
SEARCH_WORK = 2e6  # moves scored, which cuts the rounds on large sheets
MOST_TAKEN_OUT = 5  # orbits in one round
GAIN_CAP = 16  # a longer cascade is no better guide
ENGINE_SEED = 1


class _Trials:
    """Makes sets of orbits, given by their row numbers, on top of a design. One engine serves them all."""

    def __init__(self, design: Design, orbits: Ints, capacity_factor: int) -> None:
        self._orbits = orbits
        self._base = np.sort(design.moves)
        self._engine = SOLVERS[design.method].new_engine(design.sheet, design.propagation, capacity_factor)

    def progress_of(self, chosen: Ints) -> Ints:
        """Before the first of them, and after each."""
        restart(self._engine, ENGINE_SEED)
        before = driver.play(self._engine, self._base).max(initial=0)
        width = self._orbits.shape[1]
        after = driver.play(self._engine, self._orbits[chosen].ravel())[width - 1 :: width]
        return np.concatenate([[before], after])

    def useful(self, chosen: Ints) -> Ints:
        """Those that gain something, in this order."""
        return chosen[np.diff(self.progress_of(chosen)) > 0]

    def grown(self, kept: Ints, rng: np.random.Generator, report: ProgressCallback) -> Ints:
        """With more, each the best for its size, until none gains. The new ones come first."""
        kept = self.useful(kept)
        candidates = rng.permutation(len(self._orbits))
        added: list[int] = []
        while True:
            report(0)
            moves = self._orbits[candidates]
            gains = driver.gains_of(self._engine, moves.ravel(), GAIN_CAP).reshape(moves.shape).sum(axis=1)
            if not gains.any():
                return np.concatenate([np.array(added[::-1], int), kept])
            added.append(candidates[np.argmax(gains)])
            driver.play(self._engine, self._orbits[added[-1]])
            candidates = candidates[gains > 0]

    def needed(self, chosen: Ints, report: ProgressCallback) -> Ints:
        """Those left when each in turn is dropped if the others make up for it."""
        goal = self.progress_of(chosen)[-1]
        rest = chosen
        for number, orbit in enumerate(chosen):
            report(number / len(chosen))
            fewer = rest[rest != orbit]
            if self.progress_of(fewer)[-1] == goal:
                rest = fewer
        return rest


def fewest_orbits(
    design: Design, scope: Scope, rng: np.random.Generator, report: ProgressCallback
) -> tuple[Ints, int]:
    """[orbit, image]: orbits that do all that the scope's moves can; and a lower bound on their moves.

    The start is the best completion of one part of the sheet, with its images. Then a few neighbouring
    orbits at a time are taken out and made up for, and any result that is no worse is kept.
    """
    solver = SOLVERS[design.method]
    allowed = scope.allowed(design)
    orbits = scope.orbits(design, ~design.is_made)
    if not len(orbits):
        return orbits, 0
    sizes = 1 + (np.diff(np.sort(orbits), axis=1) > 0).sum(axis=1)
    _, fewest = solver.search(design, allowed, rng, progress_between(report, 0, 0.3))
    common_size = int(np.gcd.reduce(sizes))
    lower_bound = common_size * math.ceil(fewest / common_size)
    is_in_part = scope.symmetry.fundamental_domain(Lattice.of(design.sheet)).contains_moves(design)
    in_part, _ = solver.search(design, allowed & is_in_part, rng, progress_between(report, 0.3, 0.4))
    start = np.flatnonzero(np.isin(orbits, in_part).any(axis=1))
    places = design.definition.moves.places(design.sheet)[orbits]
    rounds = min(MOST_ROUNDS, ROUNDS_PER_ORBIT * len(orbits), int(SEARCH_WORK / design.move_count))

    def search(capacity_factor: int) -> Ints:
        trials = _Trials(design, orbits, capacity_factor)
        best = trials.useful(trials.grown(start, rng, progress_between(report, 0.4, 0.4)))
        for number in range(rounds):
            if sizes[best].sum() <= lower_bound:
                break
            share = 0.4 + 0.6 * number / rounds
            centre = places[rng.integers(len(orbits)), 0]
            distances = np.linalg.norm(places[best] - centre, axis=2).min(axis=1)
            nearest_first = best[np.argsort(distances + rng.random(len(best)))]
            kept = nearest_first[rng.integers(1, MOST_TAKEN_OUT + 1) :]
            trial = trials.useful(trials.grown(kept, rng, progress_between(report, share, share)))
            if sizes[trial].sum() <= sizes[best].sum():
                best = trial
        return best

    return orbits[driver.with_enough_capacity(search)], lower_bound


def spare_orbits(design: Design, scope: Scope, is_spare: Bools, report: ProgressCallback) -> Ints:
    """Moves that can all go, in whole orbits. `is_spare` marks those that could go alone."""
    orbits = scope.orbits(design, design.is_user_move)
    orbits = orbits[is_spare[orbits].all(axis=1)]
    without = design.removing(orbits.ravel())

    def search(capacity_factor: int) -> Ints:
        trials = _Trials(without, orbits, capacity_factor)
        every = np.arange(len(orbits))
        return np.setdiff1d(every, trials.needed(trials.useful(every), report))

    return orbits[driver.with_enough_capacity(search)].ravel()
