"""The angle and coordinate methods: cells that may shear until they are fixed."""

from collections.abc import Sequence

import numpy as np

from kirigui.model.arrays import Flags, Ints
from kirigui.model.choices import Method, Propagation
from kirigui.model.design import Design
from kirigui.model.methods import DEFINITIONS
from kirigui.model.progress import Report
from kirigui.model.sheet import Sheet
from kirigui.rigidity.analysis import Analysis, Bound
from kirigui.rigidity.cell_analysis import analyze_cells, cell_bound
from kirigui.rigidity.cell_engines import cell_engine, fixed_engine, ribbon_graph, spare_among
from kirigui.rigidity.cell_rules import CELL_RULES
from kirigui.rigidity.cell_search import fewest_cells
from kirigui.rigidity.cell_tracer import CellTracer
from kirigui.rigidity.engines import play
from kirigui.rigidity.interface import DofCounter, Solver
from kirigui.rigidity.kernels.engine import Engine
from kirigui.rigidity.kernels.watchers import Watcher, new_cell_watcher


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

    def new_engine(self, sheet: Sheet, propagation: Propagation, roominess: int) -> Engine:
        return cell_engine(sheet, self._method, propagation)

    def watched_engine(
        self, sheet: Sheet, propagation: Propagation, roominess: int
    ) -> tuple[Engine, Watcher]:
        watcher = new_cell_watcher(sheet.cells.neighbours, DEFINITIONS[self._method].moves.count(sheet))
        return self.new_engine(sheet, propagation, roominess), watcher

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

    def analyze(self, design: Design, report: Report) -> Analysis:
        return analyze_cells(design)

    def obstacle(self, sheet: Sheet) -> str | None:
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
        self, design: Design, allowed: Flags, rng: np.random.Generator, report: Report
    ) -> tuple[Ints, int]:
        return fewest_cells(design, allowed, rng, report)

    def prune(self, design: Design, allowed: Flags, report: Report) -> Design:
        latest_first = design.moves[allowed[design.moves]][::-1]
        is_spare = spare_among(fixed_engine(design.removing(latest_first)), latest_first, in_turn=True)
        return design.removing(latest_first[is_spare])
