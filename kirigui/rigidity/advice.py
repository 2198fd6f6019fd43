"""Help with a design: the next move, the wasted ones, and the rest of the way to rigid."""

from dataclasses import dataclass

import numpy as np

from kirigui.model.arrays import Ints
from kirigui.model.choices import Method
from kirigui.model.design import Design, cells_of
from kirigui.model.errors import InputError
from kirigui.model.limits import MAX_SEED, check_range
from kirigui.model.progress import Report, unwatched
from kirigui.model.wording import counted
from kirigui.rigidity import engines
from kirigui.rigidity.analysis import GAIN_CAP, Analysis, CellAnalysis
from kirigui.rigidity.bounds import obstacle
from kirigui.rigidity.cell_search import fewest_cells
from kirigui.rigidity.link_facts import link_facts
from kirigui.rigidity.link_search import fewest_links

ROUNDED_REASON = (
    "its coordinates are rounded, and exact arithmetic on them can lock a real mechanism "
    "(set the tolerance to 0 if they are meant exactly)"
)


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
        added = f"Added {counted(self.added, self.design.method.move_noun)}"
        if self.is_minimum:
            return f"{added}, which is the minimum."
        return f"{added}, {self.added - self.lower_bound} above the lower bound of {self.lower_bound:,}."


def complete(design: Design, seed: int = 0, report: Report = unwatched) -> Completion:
    """Keep the design's moves, and add as few as can be found that make it rigid."""
    rng = np.random.default_rng(check_range("the seed", seed, 0, MAX_SEED))
    if not design.sheet.is_exact:
        raise InputError(f"this tiling cannot be completed: {ROUNDED_REASON}")
    if reason := obstacle(design.sheet, design.method):
        raise InputError(f"this sheet can never be rigid: {reason}")
    search = fewest_links if design.method is Method.CONNECTION else fewest_cells
    moves, lower_bound = search(design, rng, report)
    return Completion(design.adding(moves), len(moves), lower_bound)


def prune(design: Design, report: Report = unwatched) -> Design:
    """Take back spare moves, the latest first, until none is left."""
    if design.method is not Method.CONNECTION:
        state = engines.cell_engine(design.sheet, design.method, design.propagation)
        latest_first = design.moves[::-1]
        return design.removing(latest_first[engines.spare_among(state, latest_first, in_turn=True)])
    at_first = 0
    while len(spare := design.moves[link_facts(design).changes[design.moves] == 0]):
        at_first = at_first or len(spare)
        report(1 - len(spare) / at_first)
        design = design.removing(_implied_in_turn(design, spare) if design.sheet.is_exact else spare[-1:])
    return design


def _implied_in_turn(design: Design, spare: Ints) -> Ints:
    """Spare links that gain nothing when put back one by one. There is at least one."""

    def attempt(roominess: int) -> Ints:
        state = engines.linked_engine(design.removing(spare), roominess)
        rank = state.count.rank
        return np.asarray(spare[np.diff(engines.play(state, spare), prepend=rank) == 0])

    return engines.with_enough_room(attempt)


def hint(analysis: Analysis, report: Report = unwatched) -> tuple[int, int] | None:
    """A move with the highest gain, and that gain. Ties go to the nearest to the last move."""
    design = analysis.design
    gains = analysis.gains
    if not gains.any():
        return None
    best = np.flatnonzero(gains == gains.max())
    if isinstance(analysis, CellAnalysis):
        places = cells_of(design.sheet).grid_centres
        if gains.max() == GAIN_CAP:
            gains = np.zeros_like(gains)
            gains[best] = engines.gains_of(engines.fixed_engine(design), best, report=report)
            best = np.flatnonzero(gains == gains.max())
    else:
        places = design.sheet.centres[design.sheet.site_tiles].mean(axis=1)
    near = places[design.moves[-1]] if len(design.moves) else places.mean(axis=0)
    move = int(best[np.argmin(np.hypot(*(places[best] - near).T))])
    return move, int(gains[move])
