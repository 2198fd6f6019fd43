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
    """A `CellTracer` traces and explains how rigidity spreads among tiles and holes as some are fixed.

    It serves the methods that fix angles and coordinates.
    """

    def _engine_after(self, earlier: Design) -> CascadeEngine:
        """Return an engine in which rigidity has spread between neighbours from the moves of `earlier`."""
        engine = CELL_RULES[earlier.method].local_engine(earlier.sheet, one_wave=False)
        make_moves(engine, earlier.moves)
        return engine

    def _rigid_beyond_rule(self, design: Design) -> Bools | None:
        """Return a mask of the tiles and holes that geometry determines, if the design counts those as rigid.
        Return None if it counts only those that the spread of rigidity between neighbours reaches.
        """
        return rigid_mask(design) if design.propagation is Propagation.EXACT else None

    def _read_waves(self, design: Design, engine: CascadeEngine, item_waves: Ints) -> tuple[Ints, Ints]:
        """Return the wave (round) in which each tile or hole turned rigid, and the three that forced it.

        `item_waves` gives the wave of each item (cell or vertex) that the engine tracks.
        """
        return CELL_RULES[design.method].read_waves(engine, design.moves, item_waves)

    def explain(self, analysis: CellAnalysis, cell: int) -> Explanation:
        """Explain whether a tile or hole is fixed, forced by its neighbours, forced from afar, or floppy."""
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
    """Explain a tile or hole that geometry determines, although its neighbours alone do not force it.

    The explanation shows the shortest chains of fixed tiles and holes that connect its ribbons (the strips
    that cross in it) or its grid lines. `noun` is "tile" or "hole".
    """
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
