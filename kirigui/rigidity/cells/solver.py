"""The angle and coordinate methods: cells that may shear until they are fixed."""

from collections.abc import Sequence

import numpy as np

from kirigui.model.arrays import Bools, Ints
from kirigui.model.designs.design import Design
from kirigui.model.methods.registry import DEFINITIONS
from kirigui.model.options.choices import Method, Propagation
from kirigui.model.progress import ProgressCallback
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.cells.analysis import analyze_cells, cell_bound
from kirigui.rigidity.cells.engines import cell_engine, fixed_engine, ribbon_graph, spare_among
from kirigui.rigidity.cells.rules import CELL_RULES
from kirigui.rigidity.cells.search import fewest_cells
from kirigui.rigidity.cells.tracer import CellTracer
from kirigui.rigidity.core.analysis import Analysis, Bound
from kirigui.rigidity.core.driver import play
from kirigui.rigidity.core.kernels.cell_tracker import new_cell_tracker
from kirigui.rigidity.core.kernels.engine import Engine
from kirigui.rigidity.core.kernels.trackers import ClusterTracker
from kirigui.rigidity.core.solver import DofCounter, Solver


class CellSolver(Solver):
    """Serves any method that has `CellRules`."""

    tracer = CellTracer()

    def __init__(self, method: Method) -> None:
        if method not in CELL_RULES:
            raise NotImplementedError(f"the {method} method has no cell rules")
        self._method = method

    @property
    def largest_drop(self) -> int:
        return CELL_RULES[self._method].largest_drop

    def new_engine(self, sheet: Sheet, propagation: Propagation, capacity_factor: int) -> Engine:
        return cell_engine(sheet, self._method, propagation)

    def watched_engine(
        self, sheet: Sheet, propagation: Propagation, capacity_factor: int
    ) -> tuple[Engine, ClusterTracker]:
        tracker = new_cell_tracker(sheet.cells.neighbours, DEFINITIONS[self._method].moves.count(sheet))
        return self.new_engine(sheet, propagation, capacity_factor), tracker

    def member_count(self, sheet: Sheet) -> int:
        return len(sheet.cells)

    def dof_counter(self, sheet: Sheet) -> DofCounter:
        if sheet.has_void:
            return lambda moves, progress: None
        graph = ribbon_graph(Design(sheet, self._method))
        counted = 0

        def count(moves: Sequence[int], progress: int) -> int:
            nonlocal counted
            if joining := [move for move in moves[counted:] if not graph.is_determined[move]]:
                play(graph, np.array(joining))
            counted = len(moves)
            return CELL_RULES[self._method].dof(len(graph.group) - int(graph.count.joins), sheet.piece_count)

        return count

    def goal(self, sheet: Sheet) -> int:
        return len(sheet.cells)

    def run_cost(self, sheet: Sheet, scored: float) -> float:
        return sheet.tile_count * (0.1 + 0.1 * scored)

    def analyze(self, design: Design, report: ProgressCallback) -> Analysis:
        return analyze_cells(design)

    def why_never_rigid(self, sheet: Sheet) -> str | None:
        return None

    def bound(self, sheet: Sheet, propagation: Propagation) -> Bound:
        return cell_bound(sheet, self._method, propagation)

    def dofs(self, design: Design, moves: Ints) -> Ints:
        graph = ribbon_graph(design)
        joins = [int(graph.count.joins)]
        for move in moves.reshape(-1, 1):
            play(graph, move)
            joins.append(int(graph.count.joins))
        rules = CELL_RULES[self._method]
        return np.array([rules.dof(len(graph.group) - count, design.sheet.piece_count) for count in joins])

    def search(
        self, design: Design, allowed: Bools, rng: np.random.Generator, report: ProgressCallback
    ) -> tuple[Ints, int]:
        return fewest_cells(design, allowed, rng, report)

    def prune(self, design: Design, allowed: Bools, report: ProgressCallback) -> Design:
        latest_first = design.moves[allowed[design.moves]][::-1]
        is_spare = spare_among(fixed_engine(design.removing(latest_first)), latest_first, in_turn=True)
        return design.removing(latest_first[is_spare])
