"""The entry points of Hint, Prune and Complete."""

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
from kirigui.rigidity.completion.target_dof import dofs_by_orbit, orbits_to_reach
from kirigui.rigidity.core.analysis import Analysis
from kirigui.rigidity.solvers import SOLVERS, analyze


@dataclass(frozen=True)
class Completion:
    """A `Completion` is the result of `complete`: the completed design, and how near to optimal it is.

    `added` counts the new moves, and `lower_bound` is a proved bound on how few could reach the same aim.

    >>> from kirigui import new_design
    >>> done = complete(new_design(2))
    >>> done.added, done.lower_bound, done.is_minimum
    (5, 5, True)
    >>> print(done)
    Added 5 links. No fewer would finish this design.
    """

    design: Design
    added: int
    lower_bound: int
    aim: str  # ends the sentence "No fewer would …"

    @property
    def is_minimum(self) -> bool:
        """Whether it is proved that no fewer moves would reach the aim."""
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
    """Return the reason why moves cannot be added automatically to complete the design, or None if they can.
    If the aim is a wholly rigid sheet, pass as `why_never_rigid` any reason why no design on it is rigid.
    """
    if not design.sheet.is_exact:
        return f"this tiling cannot be completed: {ROUNDED_REASON}"
    return f"this sheet can never be rigid: {why_never_rigid}" if why_never_rigid else None


def complete(
    design: Design, seed: int = 0, report: ProgressCallback = ignore_progress, scope: Scope = EVERYWHERE
) -> Completion:
    """Keep the design's moves, and add as few as can be found that make it rigid.

    If `scope` names a block (a selected part of the sheet), only moves inside that are added, until they give
    as much rigidity as all of them would. If it names a symmetry, each move is added with its symmetric
    images. The seed chooses among the possible answers. Raise `InputError` if the sheet's coordinates are
    rounded, or if the aim is the whole sheet and that can never be rigid.
    """
    rng = np.random.default_rng(check_range("the seed", seed, 0, MAX_SEED))
    why_never_rigid = None if scope.block else SOLVERS[design.method].why_never_rigid(design.sheet)
    if reason := why_no_completion(design, why_never_rigid):
        raise InputError(reason)
    orbits, lower_bound = _find_orbits(design, scope, rng, report)
    aim = "finish the selection" if scope.block else "finish this design"
    return _build_completion(design, scope, orbits, lower_bound, aim)


def starting_dof(design: Design, report: ProgressCallback = ignore_progress) -> int:
    """Return the DOF from which `complete_to` would start. Raise `InputError` if it cannot be counted."""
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
    """Add as few moves as can be found that bring the design's DOF down to `dof`.

    `scope` can confine the moves to a part of the sheet, or to a symmetric pattern, and the seed chooses
    among the possible answers. If no last move gives exactly that DOF, the result lies just below it. Raise
    `InputError` if all the moves that the scope allows would not reach it together.
    """
    rng = np.random.default_rng(check_range("the seed", seed, 0, MAX_SEED))
    if reason := why_no_completion(design):
        raise InputError(reason)
    # The DOF is a matter of geometry, so it takes the exact rule, which refuses a sheet with a void.
    has_exact_rule = Propagation.EXACT in design.definition.propagations
    exact = replace(design, propagation=Propagation.EXACT) if has_exact_rule else design
    orbits, full_lower_bound = _find_orbits(exact, scope, rng, report)
    dofs = dofs_by_orbit(exact, orbits)
    if dof < dofs[-1]:
        where = "in the selection" if scope.block else "on this sheet"
        raise InputError(f"every {design.definition.move_noun} {where} would still leave DOF {dofs[-1]:,}")
    orbits = orbits_to_reach(exact, scope, orbits, dof, rng, report)
    reached = int(dofs_by_orbit(exact, orbits)[-1])
    bound_by_drops = math.ceil((dofs[0] - reached) / SOLVERS[design.method].max_dof_drop)
    width = orbits.shape[1]
    # One more orbit would remove each DOF that is left, so the bound on a full completion gives one here.
    bound_by_remainder = full_lower_bound - width * int(reached - dofs[-1])
    aim = f"bring it to DOF {reached:,}"
    return _build_completion(design, scope, orbits, max(bound_by_drops, bound_by_remainder), aim)


def _find_orbits(
    design: Design, scope: Scope, rng: np.random.Generator, report: ProgressCallback
) -> tuple[Ints, int]:
    """Return few moves that add as much rigidity as all that `scope` allows, and a lower bound on how few.

    Each row is an orbit: a move with its images under the scope's symmetry, or alone if there is none.
    """
    if scope.is_symmetric:
        return fewest_orbits(design, scope, rng, report)
    moves, lower_bound = SOLVERS[design.method].find_completion(design, scope.allowed(design), rng, report)
    return moves[:, None], lower_bound


def _build_completion(design: Design, scope: Scope, orbits: Ints, lower_bound: int, aim: str) -> Completion:
    """Return the `Completion` that adds the moves in `orbits`, whose rows are sets of symmetric moves.

    `lower_bound` is on the number of moves to add, and `aim` ends the sentence "No fewer would …".
    """
    completed = design.adding(orbits.ravel())
    added = len(completed.moves) - len(design.moves)
    return Completion(
        completed, added, lower_bound, f"{aim} with this symmetry" if scope.is_symmetric else aim
    )


def prune(design: Design, report: ProgressCallback = ignore_progress, scope: Scope = EVERYWHERE) -> Design:
    """Return the design with redundant moves taken back until none is left, so that no rigidity is lost.

    `scope` can confine this to a part of the sheet, or to whole sets of symmetric moves.
    """
    if scope.is_symmetric:
        return design.removing(spare_orbits(design, scope, analyze(design).is_spare, report))
    return SOLVERS[design.method].prune(design, scope.allowed(design), report)


def hint(analysis: Analysis, report: ProgressCallback = ignore_progress) -> tuple[int, int] | None:
    """Return the number of a move that would add the most rigidity, and its gain; or None if none adds any.

    The gain is the DOF removed, or the number of tiles and holes made rigid. Ties go to the move that is
    nearest to the last one made, or to the middle of an empty sheet.
    """
    best, gain = analysis.best_moves(report)
    if not gain:
        return None
    design = analysis.design
    places = design.definition.moves.places(design.sheet)
    near = places[design.moves[-1]] if len(design.moves) else places.mean(axis=0)
    distances = np.hypot(*(places[best] - near).T)
    return int(best[np.argmin(distances)]), gain
