"""How fixed cells made others rigid: in which wave, and because of which."""

from itertools import pairwise

import numpy as np

from kirigui.model.arrays import ABSENT, Ints, mask_of
from kirigui.model.choices import Propagation
from kirigui.model.design import Design
from kirigui.model.wording import counted
from kirigui.rigidity.cell_analysis import CellAnalysis
from kirigui.rigidity.cell_engines import rigid_mask
from kirigui.rigidity.cell_rules import CELL_RULES
from kirigui.rigidity.engines import play
from kirigui.rigidity.interface import Cascade, Explanation, Tracer
from kirigui.rigidity.kernels.cascade import trace_waves

NEVER = 2**30
LAST_WAVE = NEVER - 1
NO_CELLS: Ints = np.zeros(0, int)


class CellTracer(Tracer[CellAnalysis]):
    """Under exact propagation, what the local rule misses comes in one last wave without causes."""

    def trace(self, design: Design, earlier: int = 0) -> Cascade:
        rules = CELL_RULES[design.method]
        engine = rules.local_engine(design.sheet, one_wave=False)
        play(engine, design.moves[:earlier])
        item_waves = np.full(len(engine.status), NEVER)
        item_waves[engine.trail[: engine.count.tail]] = -1
        trace_waves(engine, np.array(design.moves[earlier:]), item_waves)
        waves, causes = rules.read_waves(engine, design.moves, item_waves)
        if design.propagation is Propagation.EXACT:
            waves[rigid_mask(design) & (waves >= NEVER)] = LAST_WAVE
            waves[rigid_mask(design.with_moves(design.moves[:earlier]))] = 0
        waves[design.moves] = 0
        causes[(waves == 0) | (waves >= LAST_WAVE)] = ABSENT
        _, without_gaps = np.unique(np.append(waves, 0), return_inverse=True)
        return Cascade(np.where(waves < NEVER, without_gaps[:-1], ABSENT), causes)

    def trace_step(self, before: CellAnalysis, after: CellAnalysis, propagation: Propagation) -> Cascade:
        waves = np.select([before.is_rigid, after.is_rigid], [0, 1], ABSENT)
        if propagation is Propagation.ONE_WAVE:  # its cells follow from earlier steps too
            return Cascade(waves, np.full((len(waves), 3), ABSENT))
        return Cascade(waves, self.trace(after.design, len(before.design.moves)).causes)

    def explain(self, analysis: CellAnalysis, cell: int) -> Explanation:
        design = analysis.design
        noun = design.sheet.cells.noun(cell)
        cascade = self.trace(design)
        if cascade.causes[cell, 0] != ABSENT:
            return _by_local_rule(design, cascade, cell, noun)
        if cascade.waves[cell] == 0:
            sentence = f"This {noun} is rigid because it is fixed."
        elif analysis.is_determined[cell]:
            return _by_ribbons(design, cell, noun)
        else:
            sentence = f"This {noun} is floppy: nothing that is fixed so far forces it."
        return Explanation(cell, NO_CELLS, NO_CELLS, NO_CELLS.reshape(0, 2), NO_CELLS, sentence)


def _by_local_rule(design: Design, cascade: Cascade, cell: int, noun: str) -> Explanation:
    front = np.array([cell])
    is_behind = mask_of(front, len(cascade.waves))
    while len(front):
        causes = np.unique(cascade.causes[front])
        front = causes[(causes != ABSENT) & ~is_behind[causes]]
        is_behind[front] = True
    fixed = np.flatnonzero(is_behind & (cascade.waves == 0))
    implied = np.flatnonzero(is_behind & (cascade.waves > 0))
    arrows = np.unique(cascade.arrows_to(implied), axis=0)
    waves = counted(int(cascade.waves[cell]), "wave")
    behind = counted(len(fixed), design.definition.move_noun)
    sentence = (
        f"This {noun} is rigid because {CELL_RULES[design.method].local_reason}, "
        f"which goes back through {waves} to {behind} (outlined)."
    )
    return Explanation(cell, fixed, implied, arrows, NO_CELLS, sentence)


def _by_ribbons(design: Design, cell: int, noun: str) -> Explanation:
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
        f"{counted(len(fixed), design.definition.move_noun)} joins its {' '.join(rules.node_words)}."
    )
    return Explanation(cell, fixed, NO_CELLS, arrows, np.unique(on_path), sentence)
