"""Help with a design: the next move, the wasted ones, and the rest of the way to rigid."""

import math
from dataclasses import dataclass, replace

import numpy as np

from kirigui.model.arrays import Ints
from kirigui.model.designs.design import VOID_REASON, Design
from kirigui.model.designs.scope import EVERYWHERE, Scope
from kirigui.model.errors import InputError
from kirigui.model.limits import MAX_SEED, check_range
from kirigui.model.options.choices import Propagation
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.model.sheets.tiling import ROUNDED_REASON
from kirigui.model.wording import pluralize
from kirigui.rigidity.completion.orbit_search import fewest_orbits, spare_orbits
from kirigui.rigidity.completion.target_dof import dofs_by_orbit, down_to
from kirigui.rigidity.core.analysis import Analysis
from kirigui.rigidity.solvers import SOLVERS, analyze


@dataclass(frozen=True)
class Completion:
    """A completed design, how many moves were added, and how few could possibly do."""

    design: Design
    added: int
    lower_bound: int
    aim: str  # ends the sentence "No fewer would …"

    @property
    def is_minimum(self) -> bool:
        return self.added == self.lower_bound

    def __str__(self) -> str:
        noun = self.design.definition.move_noun
        if not self.added:
            return f"It takes no more {noun}s to {self.aim}."
        added = f"Added {pluralize(self.added, noun)}."
        if self.is_minimum:
            return f"{added} No fewer would {self.aim}."
        return f"{added} It takes at least {self.lower_bound:,} to {self.aim}."


def why_no_completion(design: Design, why_never_rigid: str | None = None) -> str | None:
    """Why the design cannot be completed, given what keeps its sheet from being rigid, if that matters."""
    if not design.sheet.is_exact:
        return f"this tiling cannot be completed: {ROUNDED_REASON}"
    return f"this sheet can never be rigid: {why_never_rigid}" if why_never_rigid else None


def complete(
    design: Design, seed: int = 0, report: ProgressCallback = ignore_progress, scope: Scope = EVERYWHERE
) -> Completion:
    """Keep the design's moves, and add as few as can be found that make it, or the scope's block, rigid."""
    rng = np.random.default_rng(check_range("the seed", seed, 0, MAX_SEED))
    why_never_rigid = None if scope.block else SOLVERS[design.method].why_never_rigid(design.sheet)
    if reason := why_no_completion(design, why_never_rigid):
        raise InputError(reason)
    orbits, lower_bound = _search(design, scope, rng, report)
    aim = "finish the selection" if scope.block else "finish this design"
    return _completion(design, scope, orbits, lower_bound, aim)


def dof_to_lower(design: Design, report: ProgressCallback = ignore_progress) -> int:
    dof = analyze(design, report).dof
    if dof is None:
        raise InputError(f"this design has no DOF to aim at: {VOID_REASON}")
    return dof


def complete_to(
    design: Design,
    dof: int,
    seed: int = 0,
    report: ProgressCallback = ignore_progress,
    scope: Scope = EVERYWHERE,
) -> Completion:
    """The same, but only until the DOF has fallen to this, or just past it if no last move gives it."""
    rng = np.random.default_rng(check_range("the seed", seed, 0, MAX_SEED))
    if reason := why_no_completion(design):
        raise InputError(reason)
    # The DOF is a matter of geometry, so it takes the exact rule, which refuses a sheet with a void.
    exact = design if design.has_links else replace(design, propagation=Propagation.EXACT)
    orbits, for_all = _search(exact, scope, rng, report)
    dofs = dofs_by_orbit(exact, orbits)
    if dof < dofs[-1]:
        where = "in the selection" if scope.block else "on this sheet"
        raise InputError(f"every {design.definition.move_noun} {where} would still leave DOF {dofs[-1]:,}")
    orbits = down_to(exact, scope, orbits, dof, rng, report)
    reached = int(dofs_by_orbit(exact, orbits)[-1])
    by_drops = math.ceil((dofs[0] - reached) / SOLVERS[design.method].largest_drop)
    width = orbits.shape[1]
    by_the_rest = for_all - width * int(reached - dofs[-1])  # one orbit would remove each DOF that is left
    aim = f"bring it to DOF {reached:,}"
    return _completion(design, scope, orbits, max(by_drops, by_the_rest), aim)


def _search(
    design: Design, scope: Scope, rng: np.random.Generator, report: ProgressCallback
) -> tuple[Ints, int]:
    if scope.is_symmetric:
        return fewest_orbits(design, scope, rng, report)
    moves, lower_bound = SOLVERS[design.method].search(design, scope.allowed(design), rng, report)
    return moves[:, None], lower_bound


def _completion(design: Design, scope: Scope, orbits: Ints, lower_bound: int, aim: str) -> Completion:
    completed = design.adding(orbits.ravel())
    added = len(completed.moves) - len(design.moves)
    return Completion(
        completed, added, lower_bound, f"{aim} with this symmetry" if scope.is_symmetric else aim
    )


def prune(design: Design, report: ProgressCallback = ignore_progress, scope: Scope = EVERYWHERE) -> Design:
    if scope.is_symmetric:
        return design.removing(spare_orbits(design, scope, analyze(design).is_spare, report))
    return SOLVERS[design.method].prune(design, scope.allowed(design), report)


def hint(analysis: Analysis, report: ProgressCallback = ignore_progress) -> tuple[int, int] | None:
    """A move with the highest gain, and that gain. Ties go to the nearest to the last move."""
    best, gain = analysis.best_moves(report)
    if not gain:
        return None
    design = analysis.design
    places = design.definition.moves.places(design.sheet)
    near = places[design.moves[-1]] if len(design.moves) else places.mean(axis=0)
    distances = np.hypot(*(places[best] - near).T)
    return int(best[np.argmin(distances)]), gain
