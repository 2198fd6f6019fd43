"""Help with a design: the next move, the wasted ones, and the rest of the way to rigid."""

from dataclasses import dataclass

import numpy as np

from kirigui.model.design import Design
from kirigui.model.errors import InputError
from kirigui.model.limits import MAX_SEED, check_range
from kirigui.model.progress import Report, unwatched
from kirigui.model.tiling import ROUNDED_REASON
from kirigui.model.wording import counted
from kirigui.rigidity.analysis import Analysis
from kirigui.rigidity.solvers import SOLVERS


@dataclass(frozen=True)
class Completion:
    """A rigid design, how many moves were added, and how few could possibly do."""

    design: Design
    added: int
    lower_bound: int

    @property
    def is_minimum(self) -> bool:
        return self.added == self.lower_bound

    def __str__(self) -> str:
        if not self.added:
            return "The design is rigid already."
        added = f"Added {counted(self.added, self.design.definition.move_noun)}"
        if self.is_minimum:
            return f"{added}, which is the minimum."
        return f"{added}, {self.added - self.lower_bound} above the lower bound of {self.lower_bound:,}."


def completion_refusal(design: Design, obstacle: str | None) -> str | None:
    """Why the design cannot be completed, given what keeps its sheet from being rigid."""
    if not design.sheet.is_exact:
        return f"this tiling cannot be completed: {ROUNDED_REASON}"
    return f"this sheet can never be rigid: {obstacle}" if obstacle else None


def complete(design: Design, seed: int = 0, report: Report = unwatched) -> Completion:
    """Keep the design's moves, and add as few as can be found that make it rigid."""
    rng = np.random.default_rng(check_range("the seed", seed, 0, MAX_SEED))
    solver = SOLVERS[design.method]
    if reason := completion_refusal(design, solver.obstacle(design.sheet)):
        raise InputError(reason)
    moves, lower_bound = solver.search(design, rng, report)
    return Completion(design.adding(moves), len(moves), lower_bound)


def prune(design: Design, report: Report = unwatched) -> Design:
    return SOLVERS[design.method].prune(design, report)


def hint(analysis: Analysis, report: Report = unwatched) -> tuple[int, int] | None:
    """A move with the highest gain, and that gain. Ties go to the nearest to the last move."""
    best, gain = analysis.best_moves(report)
    if not gain:
        return None
    design = analysis.design
    places = design.definition.moves.places(design.sheet)
    near = places[design.moves[-1]] if len(design.moves) else places.mean(axis=0)
    distances = np.hypot(*(places[best] - near).T)
    return int(best[np.argmin(distances)]), gain
