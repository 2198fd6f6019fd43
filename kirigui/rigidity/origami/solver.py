"""The solver and the analysis of the origami method."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from kirigui.model.arrays import Bools, Ints, mask_of
from kirigui.model.designs.design import Design
from kirigui.model.methods.origami import quad_neighbours
from kirigui.model.options.choices import Propagation
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.model.sheets.sheet import Sheet
from kirigui.model.wording import pluralize
from kirigui.rigidity.core.analysis import Analysis, CascadeAnalysis, LowerBound, responsible_moves
from kirigui.rigidity.core.kernels.cell_tracker import new_cell_tracker
from kirigui.rigidity.core.kernels.engine import Engine
from kirigui.rigidity.core.kernels.trackers import ClusterTracker
from kirigui.rigidity.core.solver import DofCounter, Solver
from kirigui.rigidity.origami.engine import (
    dof_at,
    engine_after_moves,
    folding_dof,
    full_rank,
    origami_engine,
    raises_rank,
    supporting_moves,
)
from kirigui.rigidity.origami.tracer import OrigamiTracer


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class OrigamiAnalysis(CascadeAnalysis):
    """An `OrigamiAnalysis` tells which quads (faces) of a Miura-ori can still bend, when some are fixed flat.

    A quad that `is_rigid` cannot bend. The sheet is rigid when only its folding is left.
    """

    spare_moves: Ints  # the fixed quads that would each stay flat if released alone

    @cached_property
    def gains(self) -> Ints:
        """The DOF that fixing each quad flat would remove: 1 if it can still bend, and otherwise 0."""
        return (~self.is_rigid).astype(int)

    @cached_property
    def is_spare(self) -> Bools:
        """A mask of the quads that are fixed flat, but would each stay flat if released alone."""
        return mask_of(self.spare_moves, self.design.move_count)

    @property
    def bending_dof(self) -> int:
        """The DOF that bend some quad, which leaves out those of folding along the creases."""
        return self.goal - self.progress

    def _method_summary(self) -> dict[str, Any]:
        """Return the summary's counts of quads that cannot bend, of all quads, and of redundant moves."""
        flat = int(self.is_rigid.sum())
        return {"rigid_count": flat, "total": self.design.move_count, "releasable": len(self.spare_moves)}

    def _method_details(self) -> list[str]:
        """Return lines for the user on the DOF of folding and of bending, and on quads that cannot bend."""
        ways = f"{pluralize(folding_dof(self.design.sheet), 'way')} to fold"
        if not self.bending_dof:
            return [f"{ways}, and no quad can bend"]
        flat = f"{int(self.is_rigid.sum()):,} of {pluralize(self.design.move_count, 'quad')} cannot bend"
        return [f"{ways}, and {self.bending_dof:,} to bend", flat]

    def _method_caveats(self) -> list[str]:
        """Return no warnings, since the origami method's counts are always exact."""
        return []


def _why_never_rigid(sheet: Sheet) -> str | None:
    """Return the reason why a Miura-ori of this size can never be rigid, or None if it can."""
    return "in a single line of quads, each crease folds alone" if folding_dof(sheet) > 1 else None


def analyze_origami(design: Design, report: ProgressCallback = ignore_progress) -> OrigamiAnalysis:
    """Return the analysis of an origami design, from its exact rank modulo a prime."""
    sheet = design.sheet
    engine, flat_after = engine_after_moves(design, report)
    rank = int(engine.count.rank)
    goal = full_rank(sheet)
    implied = design.moves[np.diff(flat_after, prepend=0) == 0]
    return OrigamiAnalysis(
        design=design,
        dof=dof_at(sheet, rank),
        rigid=rank == goal and not _why_never_rigid(sheet),
        progress=rank,
        goal=goal,
        minimum=LowerBound(goal, is_reached=True),
        why_never_rigid=_why_never_rigid(sheet),
        made_rigid_by=responsible_moves(
            sheet.tile_count, engine.trail[: engine.count.determined], flat_after
        ),
        spare_moves=np.append(implied, supporting_moves(engine, implied)),
    )


class OrigamiSolver(Solver):
    """An `OrigamiSolver` analyses, completes and prunes designs whose moves keep quads of a Miura-ori flat.

    A move removes 0 or 1 DOF, so the moves form a matroid, and any that each remove one are as few as can be.
    """

    tracer = OrigamiTracer()
    max_dof_drop = 1

    def new_engine(self, sheet: Sheet, propagation: Propagation, capacity_factor: int) -> Engine:
        """Return an engine that tracks which quads can bend.

        It must be reset before use. `propagation` and `capacity_factor` are unused, since it is always exact
        and cannot outgrow its storage.
        """
        return origami_engine(sheet)

    def new_tracked_engine(
        self, sheet: Sheet, propagation: Propagation, capacity_factor: int
    ) -> tuple[Engine, ClusterTracker]:
        """Return an engine as `new_engine` does, and a tracker of clusters of adjacent unbendable quads."""
        return origami_engine(sheet), new_cell_tracker(quad_neighbours(sheet), sheet.tile_count)

    def member_count(self, sheet: Sheet) -> int:
        """Return the number of quads, which are what the rigid clusters of a Miura-ori consist of."""
        return sheet.tile_count

    def dof_counter(self, sheet: Sheet) -> DofCounter:
        """Return a function from the moves and their rank to the Miura-ori's DOF."""
        return lambda moves, rank: dof_at(sheet, rank)

    def goal(self, sheet: Sheet) -> int:
        """Return the rank of the constraints at which no quad can bend."""
        return full_rank(sheet)

    def run_cost(self, sheet: Sheet, scored: float) -> float:
        """Estimate a run's relative time, which is mostly dense elimination and so cubic in the rank.

        The number of candidates `scored` at each step is ignored.
        """
        return full_rank(sheet) ** 3 / 2000 + 0.05 * sheet.tile_count

    def analyze(self, design: Design, report: ProgressCallback) -> Analysis:
        """Return the `OrigamiAnalysis` of the design."""
        return analyze_origami(design, report)

    def why_never_rigid(self, sheet: Sheet) -> str | None:
        """Return the reason why a single line of quads can never be rigid, or None for any other sheet."""
        return _why_never_rigid(sheet)

    def lower_bound(self, sheet: Sheet, propagation: Propagation) -> LowerBound:
        """Return the fewest quads to fix flat, which is the rank of a rigid design.

        `propagation` is unused.
        """
        return LowerBound(full_rank(sheet), is_reached=True)

    def dofs_after(self, design: Design, moves: Ints) -> Ints:
        """Return the design's DOF, followed by its DOF after fixing each further quad flat in turn."""
        gains = raises_rank(design.with_moves(moves[:0]), np.append(design.moves, moves))
        ranks = np.cumsum(np.append(0, gains))
        dofs: Ints = dof_at(design.sheet, 0) - ranks[len(design.moves) :]
        return dofs

    def find_completion(
        self, design: Design, allowed: Bools, rng: np.random.Generator, report: ProgressCallback
    ) -> tuple[Ints, int]:
        """Return the allowed quads that each remove a DOF when fixed flat in random order, and their number.
        No fewer would remove as many DOF.
        """
        moves = rng.permutation(np.flatnonzero(allowed & ~design.is_made))
        useful = moves[raises_rank(design, moves, report)]
        return useful, len(useful)

    def prune(self, design: Design, allowed: Bools, report: ProgressCallback) -> Design:
        """Return the design without the `allowed` moves that add no rank when all are made again in order."""
        moves = design.moves[allowed[design.moves]]
        return design.removing(moves[~raises_rank(design.removing(moves), moves, report)])

    def rigid_counts(self, empty: Design, moves: Ints, progress: Ints) -> Ints:
        """Return the number of quads that cannot bend after each step of a run, from step 0.

        The run makes `moves` on the `empty` design. `progress` is unused.
        """
        _, flat_after = engine_after_moves(empty.with_moves(moves))
        return np.append(0, flat_after)
