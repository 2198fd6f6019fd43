"""The origami method: the quads of a Miura-ori bend until they are fixed flat."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from kirigui.model.arrays import Bools, Ints, mask_of
from kirigui.model.designs.design import Design
from kirigui.model.methods.origami import neighbours
from kirigui.model.options.choices import Propagation
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.model.sheets.sheet import Sheet
from kirigui.model.wording import pluralize
from kirigui.rigidity.core.analysis import Analysis, Bound, CascadeAnalysis, moves_behind
from kirigui.rigidity.core.kernels.cell_tracker import new_cell_tracker
from kirigui.rigidity.core.kernels.engine import Engine
from kirigui.rigidity.core.kernels.trackers import ClusterTracker
from kirigui.rigidity.core.solver import DofCounter, Solver
from kirigui.rigidity.origami.engine import (
    bending_count,
    dof_at,
    flattened_engine,
    folding_count,
    gaining,
    holding,
    quad_engine,
)
from kirigui.rigidity.origami.tracer import QuadTracer


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class QuadAnalysis(CascadeAnalysis):
    """A quad that `is_rigid` cannot bend. The sheet is rigid when only its folding is left."""

    spare: Ints

    @cached_property
    def gains(self) -> Ints:
        return (~self.is_rigid).astype(int)

    @cached_property
    def is_spare(self) -> Bools:
        return mask_of(self.spare, self.design.move_count)

    @property
    def bendings(self) -> int:
        """The independent motions that bend a quad."""
        return self.goal - self.progress

    def _counts(self) -> dict[str, Any]:
        flat = int(self.is_rigid.sum())
        return {"rigid_count": flat, "total": self.design.move_count, "releasable": len(self.spare)}

    def _details(self) -> list[str]:
        ways = f"{pluralize(folding_count(self.design.sheet), 'way')} to fold"
        if not self.bendings:
            return [f"{ways}, and no quad can bend"]
        flat = f"{int(self.is_rigid.sum()):,} of {pluralize(self.design.move_count, 'quad')} cannot bend"
        return [f"{ways}, and {self.bendings:,} to bend", flat]

    def _caveats(self) -> list[str]:
        return []


def _why_never_rigid(sheet: Sheet) -> str | None:
    return "in a single line of quads, each crease folds alone" if folding_count(sheet) > 1 else None


def analyze_quads(design: Design, report: ProgressCallback = ignore_progress) -> QuadAnalysis:
    sheet = design.sheet
    engine, flat_after = flattened_engine(design, report)
    rank = int(engine.count.rank)
    goal = bending_count(sheet)
    implied = design.moves[np.diff(flat_after, prepend=0) == 0]
    return QuadAnalysis(
        design=design,
        dof=dof_at(sheet, rank),
        rigid=rank == goal and not _why_never_rigid(sheet),
        progress=rank,
        goal=goal,
        minimum=Bound(goal, is_reached=True),
        why_never_rigid=_why_never_rigid(sheet),
        made_rigid_by=moves_behind(sheet.tile_count, engine.trail[: engine.count.determined], flat_after),
        spare=np.append(implied, holding(engine, implied)),
    )


class QuadSolver(Solver):
    """A move gains 0 or 1, so any moves that each gain are as few as can be."""

    tracer = QuadTracer()
    largest_drop = 1

    def new_engine(self, sheet: Sheet, propagation: Propagation, capacity_factor: int) -> Engine:
        return quad_engine(sheet)

    def watched_engine(
        self, sheet: Sheet, propagation: Propagation, capacity_factor: int
    ) -> tuple[Engine, ClusterTracker]:
        return quad_engine(sheet), new_cell_tracker(neighbours(*sheet.size), sheet.tile_count)

    def member_count(self, sheet: Sheet) -> int:
        return sheet.tile_count

    def dof_counter(self, sheet: Sheet) -> DofCounter:
        return lambda moves, rank: dof_at(sheet, rank)

    def goal(self, sheet: Sheet) -> int:
        return bending_count(sheet)

    def run_cost(self, sheet: Sheet, scored: float) -> float:
        return bending_count(sheet) ** 3 / 2000 + 0.05 * sheet.tile_count

    def analyze(self, design: Design, report: ProgressCallback) -> Analysis:
        return analyze_quads(design, report)

    def why_never_rigid(self, sheet: Sheet) -> str | None:
        return _why_never_rigid(sheet)

    def bound(self, sheet: Sheet, propagation: Propagation) -> Bound:
        return Bound(bending_count(sheet), is_reached=True)

    def dofs(self, design: Design, moves: Ints) -> Ints:
        gains = gaining(design.with_moves(moves[:0]), np.append(design.moves, moves))
        ranks = np.cumsum(np.append(0, gains))
        dofs: Ints = dof_at(design.sheet, 0) - ranks[len(design.moves) :]
        return dofs

    def search(
        self, design: Design, allowed: Bools, rng: np.random.Generator, report: ProgressCallback
    ) -> tuple[Ints, int]:
        moves = rng.permutation(np.flatnonzero(allowed & ~design.is_made))
        useful = moves[gaining(design, moves, report)]
        return useful, len(useful)

    def prune(self, design: Design, allowed: Bools, report: ProgressCallback) -> Design:
        moves = design.moves[allowed[design.moves]]
        return design.removing(moves[~gaining(design.removing(moves), moves, report)])

    def rigid_counts(self, empty: Design, moves: Ints, progress: Ints) -> Ints:
        _, flat_after = flattened_engine(empty.with_moves(moves))
        return np.append(0, flat_after)
