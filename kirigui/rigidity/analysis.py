"""Everything that is known about a design at once, as an immutable result."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from kirigui.model.arrays import ABSENT, Flags, Ints, mask_of
from kirigui.model.choices import Method
from kirigui.model.design import Design, cells_of, has_void
from kirigui.model.graphs import component_labels, label_count
from kirigui.model.progress import Report, unwatched
from kirigui.rigidity import engines
from kirigui.rigidity.bounds import Bound, fewest_links_proved, fewest_moves, obstacle
from kirigui.rigidity.link_facts import LinkFacts, link_facts

MOST_TILES_TO_PROVE = 400
GAIN_CAP = 1000  # following every large cascade to its end would take quadratic time


@dataclass(frozen=True, eq=False)
class Analysis(ABC):
    design: Design
    dof: int | None  # None where it cannot be counted
    rigid: bool
    progress: int  # the rank for links, N for cells
    minimum: Bound
    obstacle: str | None  # why the sheet can never be rigid

    @property
    @abstractmethod
    def gains(self) -> Ints:
        """By move: the progress that it would add; 0 for those that are made."""

    @property
    @abstractmethod
    def is_spare(self) -> Flags:
        """By move: whether it is made, and taking back this one alone would change nothing."""

    @abstractmethod
    def _counts(self) -> dict[str, Any]:
        """The keys of the summary that depend on the method."""

    @cached_property
    def verdict(self) -> str:
        if not self.rigid:
            return "floppy"
        if len(self.design.moves) == self.minimum.value:
            return "rigid with the fewest possible"
        return "rigid" if self.is_spare.any() else "rigid, nothing removable"

    @property
    def normalised(self) -> float:
        """(d − 3)/(3·tiles − 3) for links, N/N_max for cells."""
        goal = engines.full_progress(self.design.sheet, self.design.method)
        return float(normalise(self.design.method, self.progress, goal))

    def summary(self) -> dict[str, Any]:
        """What `kirigui analyze --json` prints."""
        return {
            "method": str(self.design.method),
            "dof": self.dof,
            "rigid": self.rigid,
            "verdict": self.verdict,
            "normalised": self.normalised,
            "moves": len(self.design.moves),
            "lower_bound": None if self.obstacle else self.minimum.value,
            **self._counts(),
        }


@dataclass(frozen=True, eq=False)
class LinkAnalysis(Analysis):
    facts: LinkFacts
    pieces: Ints  # by tile

    @cached_property
    def gains(self) -> Ints:
        return np.where(self.design.is_made, 0, self.facts.changes)

    @cached_property
    def is_spare(self) -> Flags:
        is_spare: Flags = self.design.is_made & (self.facts.changes == 0)
        return is_spare

    @property
    def cluster_count(self) -> int:
        return int((self.facts.clusters == np.arange(len(self.pieces))).sum())

    def _counts(self) -> dict[str, Any]:
        return {
            "pieces": label_count(self.pieces),
            "clusters": self.cluster_count,
            "redundant_links": int(self.is_spare.sum()),
            "gains": np.bincount(self.gains[~self.design.is_made], minlength=3).tolist(),
            "dof_range": list(self.facts.dof_range),
        }


@dataclass(frozen=True, eq=False)
class CellAnalysis(Analysis):
    made_rigid_by: Ints  # by cell: the place in design.moves of the move that did it, or ABSENT
    is_determined: Flags  # by geometry; no more than `is_rigid` where that cannot be told
    groups: Ints  # by ribbon or grid line: which connected group it is in

    @cached_property
    def is_rigid(self) -> Flags:
        is_rigid: Flags = self.made_rigid_by != ABSENT
        return is_rigid

    @cached_property
    def gains(self) -> Ints:
        return engines.gains_of(
            engines.fixed_engine(self.design), np.arange(self.design.move_count), GAIN_CAP
        )

    @cached_property
    def is_spare(self) -> Flags:
        design = self.design
        state = engines.cell_engine(design.sheet, design.method, design.propagation)
        return mask_of(design.moves[engines.spare_among(state, design.moves)], design.move_count)

    def _counts(self) -> dict[str, Any]:
        return {
            "propagation": str(self.design.propagation),
            "rigid_count": self.progress,
            "total": len(self.is_rigid),
            "determined_count": None if self.dof is None else int(self.is_determined.sum()),
            "releasable": int(self.is_spare.sum()),
        }


def normalise(method: Method, progress: Any, goal: int) -> Any:
    return (goal - progress) / max(goal, 1) if method is Method.CONNECTION else progress / goal


def analyze(design: Design, report: Report = unwatched) -> Analysis:
    """The DOF, the rigid parts and the effect of every move."""
    return analyze_links(design, report) if design.method is Method.CONNECTION else analyze_cells(design)


def analyze_links(design: Design, report: Report = unwatched) -> LinkAnalysis:
    sheet = design.sheet
    facts = link_facts(design, report)
    pieces = component_labels(sheet.tile_count, sheet.site_tiles[design.moves])
    rank = 3 * sheet.tile_count - facts.dof
    minimum, reason = _limits(design, facts.dof == 3)
    # Only a design with nothing removable raises the question of whether the bound can be met.
    is_lean = facts.dof == 3 and facts.changes[design.moves].all()
    if is_lean and not minimum.is_reached and sheet.is_exact and sheet.tile_count <= MOST_TILES_TO_PROVE:
        minimum = fewest_links_proved(sheet)
    return LinkAnalysis(design, facts.dof, facts.dof == 3, rank, minimum, reason, facts, pieces)


def analyze_cells(design: Design) -> CellAnalysis:
    sheet = design.sheet
    cells = cells_of(design.sheet)
    state = engines.cell_engine(sheet, design.method, design.propagation)
    counts_after = engines.play(state, design.moves)
    order = engines.rigid_cells(state)
    made_rigid_by = np.full(len(cells), ABSENT)
    made_rigid_by[order] = np.searchsorted(counts_after, np.arange(len(order)), side="right")

    graph = engines.ribbon_engine(sheet, design.method)
    engines.play(graph, design.moves)
    dof = None
    is_determined = made_rigid_by != ABSENT
    if not has_void(sheet):
        groups = len(graph.group) - int(graph.count.joins)
        pieces = sheet.piece_count
        dof = groups + 2 * pieces if design.method is Method.ANGLE else 2 * (groups - pieces)
        is_determined = graph.is_determined.astype(bool)
    rigid = len(order) == len(cells)
    return CellAnalysis(
        design, dof, rigid, len(order), *_limits(design, rigid), made_rigid_by, is_determined, graph.group
    )


def _limits(design: Design, rigid: bool) -> tuple[Bound, str | None]:
    bound = fewest_moves(design.sheet, design.method, design.propagation)
    is_reached = bound.is_reached or (rigid and len(design.moves) == bound.value)
    return Bound(bound.value, is_reached), obstacle(design.sheet, design.method)
