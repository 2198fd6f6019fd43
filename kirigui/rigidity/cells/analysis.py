"""The analysis of a design of fixed cells, and the lower bound on its number of moves."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, Self, cast

import numpy as np

from kirigui.model.arrays import ABSENT, Bools, Ints, mask_of
from kirigui.model.designs.design import VOID_REASON, Design
from kirigui.model.options.choices import Method, Propagation
from kirigui.model.progress import ProgressCallback
from kirigui.model.sheets.sheet import Sheet
from kirigui.model.wording import pluralize
from kirigui.rigidity.cells.engines import (
    empty_engine,
    engine_with_moves,
    exact_engine,
    rigid_cells,
    spare_among,
)
from kirigui.rigidity.cells.kernels.search import CellEngine
from kirigui.rigidity.cells.rules import CELL_RULES
from kirigui.rigidity.cells.search import search_exhaustively
from kirigui.rigidity.core.analysis import CascadeAnalysis, LowerBound, responsible_moves
from kirigui.rigidity.core.driver import gains_of, make_moves
from kirigui.rigidity.core.kernels.engine import Engine

GAIN_CAP = 1000  # following every large cascade to its end would take quadratic time


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class CellAnalysis(CascadeAnalysis):
    """A `CellAnalysis` is the analysis of a design that fixes the angles or coordinates of cells.

    A cell is a tile or a hole. It tells which cells are rigid by the design's chosen rule for the spread of
    rigidity, and which are in fact determined by geometry.
    """

    is_determined: Bools  # by cell: rigid by geometry; equal to `is_rigid` on a sheet with a void
    groups: Ints  # by ribbon or grid line: the label of its connected component

    @cached_property
    def gains(self) -> Ints:
        """The number of tiles and holes that each move would make rigid, counted up to `GAIN_CAP`."""
        return gains_of(engine_with_moves(self.design), np.arange(self.design.move_count), GAIN_CAP)

    @cached_property
    def is_spare(self) -> Bools:
        """A mask over all possible moves, true for each made one whose cell the others make rigid anyway."""
        moves = self.design.moves
        spare = moves[spare_among(empty_engine(self.design), moves)]
        return mask_of(spare, self.design.move_count)

    @property
    def headline(self) -> str:
        """The number of rigid tiles and holes out of them all, such as "N 12 / 41"."""
        return f"N {self.progress:,} / {self.goal:,}"

    @property
    def verdict_in_words(self) -> str:
        """The verdict for the user, such as "rigid" or "floppy".

        It adds "by the local rule only" if the sheet cannot in fact move, but the spread of rigidity between
        neighbours does not show that.
        """
        return f"{self.verdict} by the local rule only" if self._is_missed_by_local_rule else self.verdict

    @property
    def _is_missed_by_local_rule(self) -> bool:
        """Whether the sheet is in fact rigid, though rigidity spreading between neighbours misses a part."""
        return bool(self.is_determined.all()) and not self.rigid

    def gain_in_words(self, gain: int) -> str:
        """Return a phrase such as "3 cells would turn rigid", where `gain` counts tiles and holes."""
        return f"{pluralize(gain, 'cell')} would turn rigid"

    def best_moves(self, report: ProgressCallback) -> tuple[Ints, int]:
        """Return the moves that would make the most tiles and holes rigid, and that number, without a cap."""
        best, gain = super().best_moves(report)
        if gain < GAIN_CAP:
            return best, gain
        gains = gains_of(engine_with_moves(self.design), best, report=report)
        return best[gains == gains.max()], int(gains.max())

    def with_engine_state(self, engine: Engine) -> Self:
        """Return a copy of this analysis in which only the tiles and holes that `engine` found are rigid."""
        is_rigid = mask_of(rigid_cells(cast(CellEngine, engine)), self.goal)
        return replace(
            self,
            made_rigid_by=np.where(is_rigid, self.made_rigid_by, ABSENT),
            progress=int(is_rigid.sum()),
            rigid=bool(is_rigid.all()),
        )

    def _method_summary(self) -> dict[str, Any]:
        """Return the summary's entries for the rule by which rigidity spreads, and for four counts.

        They count the tiles and holes that are rigid by that rule, that exist, that geometry determines, and
        that are fixed needlessly.
        """
        return {
            "propagation": str(self.design.propagation),
            "rigid_count": self.progress,
            "total": self.goal,
            "determined_count": None if self.dof is None else int(self.is_determined.sum()),
            "releasable": int(self.is_spare.sum()),
        }

    def _method_details(self) -> list[str]:
        """Return lines for the user on the share of rigid tiles and holes and, if it is known, on the DOF."""
        lines = [f"N/N_max {self.normalised:.3f}, {self.design.propagation} propagation"]
        if self.dof is not None:
            determined = pluralize(int(self.is_determined.sum()), "cell")
            lines.append(f"DOF {self.dof:,}; geometry determines {determined}")
        return lines

    def _method_caveats(self) -> list[str]:
        """Return warnings if no DOF can be given, or if the design counts as floppy but cannot move."""
        notes = [f"No DOF is given: {VOID_REASON}."] if self.dof is None else []
        if self._is_missed_by_local_rule:
            notes.append("It cannot in fact move, but the local rule does not show that.")
        return notes


def analyze_cells(design: Design) -> CellAnalysis:
    """Return the analysis of a design that fixes the angles or the coordinates of tiles and holes.

    Its DOF comes from geometry, whatever rule the design uses to spread rigidity, and is None if the sheet
    has an inner gap.
    """
    sheet = design.sheet
    goal = len(sheet.cells)
    engine = empty_engine(design)
    counts_after = make_moves(engine, design.moves)
    in_order = rigid_cells(engine)
    made_rigid_by = responsible_moves(goal, in_order, counts_after)

    graph = exact_engine(design)
    if sheet.has_void:
        dof = None
        is_determined = made_rigid_by != ABSENT
    else:
        group_count = len(graph.group) - int(graph.count.joins)
        dof = CELL_RULES[design.method].dof(group_count, sheet.piece_count)
        is_determined = graph.is_determined.astype(bool)
    is_rigid = len(in_order) == goal
    return CellAnalysis(
        design=design,
        dof=dof,
        rigid=is_rigid,
        progress=len(in_order),
        goal=goal,
        minimum=cell_bound(sheet, design.method, design.propagation).confirmed_by(design, is_rigid),
        why_never_rigid=None,
        made_rigid_by=made_rigid_by,
        is_determined=is_determined,
        groups=graph.group,
    )


@lru_cache(maxsize=128)
def cell_bound(sheet: Sheet, method: Method, propagation: Propagation) -> LowerBound:
    """Return a lower bound on the number of tiles and holes that must be fixed to make the sheet rigid.

    `propagation` is the rule that decides which of the others then count as rigid.
    """
    rules = CELL_RULES[method]
    if known := rules.known_minimum(sheet, propagation):
        return LowerBound(known, is_reached=True)
    empty = Design(sheet, method, propagation)
    proof = search_exhaustively(empty, ~empty.is_made, np.random.default_rng(0))
    # Where each move joins just two nodes, any spanning tree meets the exact rule's bound.
    is_spanning_tree = propagation is Propagation.EXACT and rules.nodes(sheet).shape[1] == 2
    return LowerBound(proof.lower_bound, is_spanning_tree or proof.moves is not None)
