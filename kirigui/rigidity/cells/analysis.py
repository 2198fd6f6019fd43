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
    ribbon_graph,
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
    """A `CellAnalysis` tells which cells are rigid by the design's propagation, and which by geometry."""

    is_determined: Bools  # by cell: rigid by geometry; equal to `is_rigid` on a sheet with a void
    groups: Ints  # by ribbon or grid line: the label of its connected component

    @cached_property
    def gains(self) -> Ints:
        """The number of cells that each move would make rigid, counted no further than `GAIN_CAP`."""
        return gains_of(engine_with_moves(self.design), np.arange(self.design.move_count), GAIN_CAP)

    @cached_property
    def is_spare(self) -> Bools:
        """A mask of the fixed cells that the other fixed cells would make rigid anyway."""
        moves = self.design.moves
        spare = moves[spare_among(empty_engine(self.design), moves)]
        return mask_of(spare, self.design.move_count)

    @property
    def headline(self) -> str:
        """The number of rigid cells out of all cells, such as "N 12 / 41"."""
        return f"N {self.progress:,} / {self.goal:,}"

    @property
    def verdict_in_words(self) -> str:
        """The verdict, qualified if the design is floppy only because the local rule misses some cells."""
        return f"{self.verdict} by the local rule only" if self._is_missed_by_local_rule else self.verdict

    @property
    def _is_missed_by_local_rule(self) -> bool:
        """Whether geometry determines every cell, although the local rule leaves some floppy."""
        return bool(self.is_determined.all()) and not self.rigid

    def gain_in_words(self, gain: int) -> str:
        """Return a phrase that says how many cells a move with this gain would make rigid."""
        return f"{pluralize(gain, 'cell')} would turn rigid"

    def best_moves(self, report: ProgressCallback) -> tuple[Ints, int]:
        """Return the moves with the highest gain, and that gain. Ties at `GAIN_CAP` are counted in full."""
        best, gain = super().best_moves(report)
        if gain < GAIN_CAP:
            return best, gain
        gains = gains_of(engine_with_moves(self.design), best, report=report)
        return best[gains == gains.max()], int(gains.max())

    def with_engine_state(self, engine: Engine) -> Self:
        """Return a copy of this analysis in which only the cells that the engine has found are rigid."""
        is_rigid = mask_of(rigid_cells(cast(CellEngine, engine)), self.goal)
        return replace(
            self,
            made_rigid_by=np.where(is_rigid, self.made_rigid_by, ABSENT),
            progress=int(is_rigid.sum()),
            rigid=bool(is_rigid.all()),
        )

    def _method_summary(self) -> dict[str, Any]:
        """Return the summary's propagation, and its counts of rigid, determined and spare cells."""
        return {
            "propagation": str(self.design.propagation),
            "rigid_count": self.progress,
            "total": self.goal,
            "determined_count": None if self.dof is None else int(self.is_determined.sum()),
            "releasable": int(self.is_spare.sum()),
        }

    def _method_details(self) -> list[str]:
        """Return the read-out's lines on N/N_max and, where it can be counted, on the DOF."""
        lines = [f"N/N_max {self.normalised:.3f}, {self.design.propagation} propagation"]
        if self.dof is not None:
            determined = pluralize(int(self.is_determined.sum()), "cell")
            lines.append(f"DOF {self.dof:,}; geometry determines {determined}")
        return lines

    def _method_caveats(self) -> list[str]:
        """Return warnings if no DOF can be given, or if the local rule misses that the design is rigid."""
        notes = [f"No DOF is given: {VOID_REASON}."] if self.dof is None else []
        if self._is_missed_by_local_rule:
            notes.append("It cannot in fact move, but the local rule does not show that.")
        return notes


def analyze_cells(design: Design) -> CellAnalysis:
    """Return the analysis of an angle or coordinate design. Its DOF always comes from the exact rule."""
    sheet = design.sheet
    goal = len(sheet.cells)
    engine = empty_engine(design)
    counts_after = make_moves(engine, design.moves)
    in_order = rigid_cells(engine)
    made_rigid_by = responsible_moves(goal, in_order, counts_after)

    graph = ribbon_graph(design)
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
    """Return a lower bound on the number of cells that must be fixed to make the sheet rigid."""
    rules = CELL_RULES[method]
    if known := rules.known_minimum(sheet, propagation):
        return LowerBound(known, is_reached=True)
    empty = Design(sheet, method, propagation)
    proof = search_exhaustively(empty, ~empty.is_made, np.random.default_rng(0))
    # Where each move joins just two nodes, any spanning tree meets the exact rule's bound.
    is_spanning_tree = propagation is Propagation.EXACT and rules.nodes(sheet).shape[1] == 2
    return LowerBound(proof.lower_bound, is_spanning_tree or proof.moves is not None)
