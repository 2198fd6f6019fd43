"""The solver of the angle and coordinate methods."""

from collections.abc import Sequence

import numpy as np

from kirigui.model.arrays import Bools, Ints
from kirigui.model.designs.design import Design
from kirigui.model.methods.registry import DEFINITIONS
from kirigui.model.options.choices import Method, Propagation
from kirigui.model.progress import ProgressCallback
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.cells.analysis import analyze_cells, cell_bound
from kirigui.rigidity.cells.engines import cell_engine, engine_with_moves, exact_engine, spare_among
from kirigui.rigidity.cells.rules import CELL_RULES
from kirigui.rigidity.cells.search import fewest_cells
from kirigui.rigidity.cells.tracer import CellTracer
from kirigui.rigidity.core.analysis import Analysis, LowerBound
from kirigui.rigidity.core.driver import make_moves
from kirigui.rigidity.core.kernels.cell_tracker import new_cell_tracker
from kirigui.rigidity.core.kernels.engine import Engine
from kirigui.rigidity.core.kernels.trackers import ClusterTracker
from kirigui.rigidity.core.solver import DofCounter, Solver


class CellSolver(Solver):
    """A `CellSolver` analyses, completes and prunes designs whose moves fix cells (tiles and holes).

    Cells can shear until they are made rigid. `method` says whether a move fixes angles or coordinates.
    """

    tracer = CellTracer()

    def __init__(self, method: Method) -> None:
        if method not in CELL_RULES:
            raise NotImplementedError(f"the {method} method has no cell rules")
        self._method = method

    @property
    def max_dof_drop(self) -> int:
        """The most DOF that fixing one tile or hole can remove: 1 for angles, and 6 for coordinates."""
        return CELL_RULES[self._method].max_dof_drop

    def new_engine(self, sheet: Sheet, propagation: Propagation, capacity_factor: int) -> Engine:
        """Return an engine that tracks the sheet's rigid tiles and holes, with no move made.

        `propagation` says how far the spread of rigidity is followed. `capacity_factor` is unused, since the
        engine cannot outgrow its storage.
        """
        return cell_engine(sheet, self._method, propagation)

    def new_tracked_engine(
        self, sheet: Sheet, propagation: Propagation, capacity_factor: int
    ) -> tuple[Engine, ClusterTracker]:
        """Return an engine as `new_engine` does, and a tracker of the clusters of rigid tiles and holes."""
        tracker = new_cell_tracker(sheet.cells.neighbours, DEFINITIONS[self._method].moves.count(sheet))
        return self.new_engine(sheet, propagation, capacity_factor), tracker

    def member_count(self, sheet: Sheet) -> int:
        """Return the number of tiles and holes, since both belong to rigid clusters."""
        return len(sheet.cells)

    def dof_counter(self, sheet: Sheet) -> DofCounter:
        """Return a function from the moves so far to the DOF, or to None if the sheet has an inner gap.

        The function ignores its second argument. The list of moves must only grow between its calls.
        """
        if sheet.has_void:
            return lambda moves, progress: None
        graph = exact_engine(Design(sheet, self._method))
        counted = 0

        def count(moves: Sequence[int], progress: int) -> int:
            """Take in the moves that are new since the last call, and return the DOF.

            `progress` is unused.
            """
            nonlocal counted
            if joining := [move for move in moves[counted:] if not graph.is_determined[move]]:
                make_moves(graph, np.array(joining))
            counted = len(moves)
            return CELL_RULES[self._method].dof(len(graph.group) - int(graph.count.joins), sheet.piece_count)

        return count

    def goal(self, sheet: Sheet) -> int:
        """Return the number of tiles and holes, all of which are rigid in a rigid design."""
        return len(sheet.cells)

    def run_cost(self, sheet: Sheet, scored: float) -> float:
        """Estimate a run's relative time: linear in the tiles, and in the candidates `scored` per step."""
        return sheet.tile_count * (0.1 + 0.1 * scored)

    def analyze(self, design: Design, report: ProgressCallback) -> Analysis:
        """Return the design's DOF and its rigid tiles and holes, as a `CellAnalysis`. `report` is unused."""
        return analyze_cells(design)

    def why_never_rigid(self, sheet: Sheet) -> str | None:
        """Return None, since making every move makes any sheet rigid under these methods."""
        return None

    def lower_bound(self, sheet: Sheet, propagation: Propagation) -> LowerBound:
        """Return a lower bound on the tiles and holes to fix for a rigid sheet, known or found by search.

        `propagation` is the rule that decides which of the others then count as rigid.
        """
        return cell_bound(sheet, self._method, propagation)

    def dofs_after(self, design: Design, moves: Ints) -> Ints:
        """Return the design's DOF, followed by its DOF after each of these further moves in turn."""
        graph = exact_engine(design)
        joins = [int(graph.count.joins)]
        for move in moves.reshape(-1, 1):
            make_moves(graph, move)
            joins.append(int(graph.count.joins))
        rules = CELL_RULES[self._method]
        return np.array([rules.dof(len(graph.group) - count, design.sheet.piece_count) for count in joins])

    def find_completion(
        self, design: Design, allowed: Bools, rng: np.random.Generator, report: ProgressCallback
    ) -> tuple[Ints, int]:
        """Return few moves that make rigid all that the `allowed` would, and a lower bound on how few."""
        return fewest_cells(design, allowed, rng, report)

    def prune(self, design: Design, allowed: Bools, report: ProgressCallback) -> Design:
        """Return the design without those `allowed` moves that the rest imply, tested the latest first."""
        latest_first = design.moves[allowed[design.moves]][::-1]
        is_spare = spare_among(engine_with_moves(design.removing(latest_first)), latest_first, in_turn=True)
        return design.removing(latest_first[is_spare])
