"""Traces the cascades of the angle and coordinate methods, and explains why a cell is rigid."""

from itertools import pairwise

import numpy as np

from kirigui.model.arrays import ABSENT, Bools, Ints
from kirigui.model.designs.design import Design
from kirigui.model.options.choices import Propagation
from kirigui.model.wording import pluralize
from kirigui.rigidity.cells.analysis import CellAnalysis
from kirigui.rigidity.cells.engines import rigid_mask
from kirigui.rigidity.cells.rules import CELL_RULES
from kirigui.rigidity.core.driver import make_moves
from kirigui.rigidity.core.kernels.cascade import CascadeEngine
from kirigui.rigidity.core.solver import Explanation
from kirigui.rigidity.core.wave_tracer import WaveTracer, explain_by_causes


class CellTracer(WaveTracer[CellAnalysis]):
    """A `CellTracer` traces and explains the cascades of any method that has `CellRules`."""

    def _engine_after(self, earlier: Design) -> CascadeEngine:
        """Return a cascade engine of the local rule, with the moves of `earlier` fully propagated."""
        engine = CELL_RULES[earlier.method].local_engine(earlier.sheet, one_wave=False)
        make_moves(engine, earlier.moves)
        return engine

    def _rigid_beyond_rule(self, design: Design) -> Bools | None:
        """Return a mask of the rigid cells under exact propagation, or None where the local rule decides."""
        return rigid_mask(design) if design.propagation is Propagation.EXACT else None

    def _read_waves(self, design: Design, engine: CascadeEngine, item_waves: Ints) -> tuple[Ints, Ints]:
        """Return each cell's wave and its three causes, as the method's rules read them from the engine."""
        return CELL_RULES[design.method].read_waves(engine, design.moves, item_waves)

    def explain(self, analysis: CellAnalysis, cell: int) -> Explanation:
        """Explain whether a cell is fixed, implied by the local rule, determined by geometry, or floppy."""
        design = analysis.design
        noun = design.sheet.cells.noun(cell)
        cascade = self.trace(design)
        if cascade.causes[cell, 0] != ABSENT:
            reason = f"This {noun} is rigid because {CELL_RULES[design.method].local_rule_text}"
            return explain_by_causes(design, cascade, cell, reason)
        if cascade.waves[cell] == 0:
            return Explanation(cell, f"This {noun} is rigid because it is fixed.")
        if analysis.is_determined[cell]:
            return _explain_by_ribbons(design, cell, noun)
        return Explanation(cell, f"This {noun} is floppy: nothing that is fixed so far forces it.")


def _explain_by_ribbons(design: Design, cell: int, noun: str) -> Explanation:
    """Explain a cell that only the exact rule determines, by shortest paths between its ribbons or lines."""
    import networkx

    rules = CELL_RULES[design.method]
    nodes = rules.nodes(design.sheet)
    # Cells are numbered below zero, to keep them apart from the ribbons.
    graph = networkx.Graph((~move, node) for move in design.moves.tolist() for node in nodes[move].tolist())
    first, *others = nodes[cell].tolist()
    steps: list[tuple[int, int]] = []
    on_path = []
    for other in others:
        path = networkx.shortest_path(graph, first, other)
        cells = [~step for step in path[1::2]]
        steps += pairwise([cell, *cells, cell])
        on_path += path[::2]
    arrows = np.unique(steps, axis=0)
    fixed = np.setdiff1d(arrows, [cell])
    sentence = (
        f"The local rule cannot reach this {noun}, but geometry determines it: a path through "
        f"{pluralize(len(fixed), design.definition.move_noun)} joins its {' '.join(rules.node_words)}."
    )
    return Explanation(cell, sentence, fixed, arrows=arrows, ribbons=np.unique(on_path))
