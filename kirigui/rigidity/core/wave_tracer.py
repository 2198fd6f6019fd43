"""Traces a cascade under a local rule: in which wave each cell turned rigid, and because of which cells.

A *wave* applies the local rule everywhere at once, to the cells that were rigid before it.
"""

from abc import abstractmethod
from typing import TypeVar

import numpy as np

from kirigui.model.arrays import ABSENT, Bools, Ints, mask_of
from kirigui.model.designs.design import Design
from kirigui.model.options.choices import Propagation
from kirigui.model.wording import pluralize
from kirigui.rigidity.core.analysis import CascadeAnalysis
from kirigui.rigidity.core.kernels.cascade import CascadeEngine, trace_waves
from kirigui.rigidity.core.solver import Cascade, CascadeTracer, Explanation

AnalysisType = TypeVar("AnalysisType", bound=CascadeAnalysis)

NEVER = 2**30  # the wave of a cell that stays floppy
LAST_WAVE = NEVER - 1  # the wave of a cell that is rigid although the local rule misses it


class WaveTracer(CascadeTracer[AnalysisType]):
    """A `WaveTracer` traces the spread of rigidity by applying a method's local rule in rounds, or waves.

    The local rule says when rigid neighbours make a cell (tile, hole or origami quad) rigid. Cells that count
    as rigid although the rule misses them come in one last wave, without causes.
    """

    @abstractmethod
    def _engine_after(self, earlier: Design) -> CascadeEngine:
        """Return an engine that spreads rigidity between neighbours, with all that `earlier` makes rigid."""

    @abstractmethod
    def _rigid_beyond_rule(self, design: Design) -> Bools | None:
        """Return a mask of all the design's rigid cells (tiles, holes or origami quads), however found.

        Return None if just those count that the spread of rigidity between neighbours reaches.
        """

    def _read_waves(self, design: Design, engine: CascadeEngine, item_waves: Ints) -> tuple[Ints, Ints]:
        """Return the wave (round) in which each cell turned rigid, and the three cells that forced it.

        A cell is a tile, a hole or an origami quad. `item_waves` gives the wave of each item (cell or
        vertex) that the engine tracks, and by default those items are the cells.
        """
        return item_waves_and_causes(engine, item_waves)

    def trace(self, design: Design, earlier: int = 0) -> Cascade:
        """Return how rigidity spreads, wave by wave, when the design's moves are all made at once.

        All that the first `earlier` moves make rigid is in wave 0.
        """
        before = design.with_moves(design.moves[:earlier])
        engine = self._engine_after(before)
        item_waves = np.full(len(engine.status), NEVER)
        item_waves[engine.trail[: engine.count.tail]] = -1
        trace_waves(engine, np.array(design.moves[earlier:]), item_waves)
        waves, causes = self._read_waves(design, engine, item_waves)
        if (is_rigid := self._rigid_beyond_rule(design)) is not None:
            waves[is_rigid & (waves >= NEVER)] = LAST_WAVE
            waves[self._rigid_beyond_rule(before)] = 0
        waves[design.moves] = 0
        causes[(waves == 0) | (waves >= LAST_WAVE)] = ABSENT
        _, without_gaps = np.unique(np.append(waves, 0), return_inverse=True)
        return Cascade(np.where(waves < NEVER, without_gaps[:-1], ABSENT), causes)

    def trace_step(self, before: AnalysisType, after: AnalysisType, propagation: Propagation) -> Cascade:
        """Return a cascade whose single wave holds all that is rigid `after` a step but was not `before`.

        No causes are given if `propagation` follows the spread of rigidity for only one wave after each move.
        """
        waves = np.select([before.is_rigid, after.is_rigid], [0, 1], ABSENT)
        if propagation is Propagation.ONE_WAVE:  # its cells follow from earlier steps too
            return Cascade(waves, np.full((len(waves), 3), ABSENT))
        return Cascade(waves, self.trace(after.design, len(before.design.moves)).causes)


def implying_hyperedges(engine: CascadeEngine) -> Ints:
    """Return, for each item (cell or vertex), the set of four items whose other three implied it.

    The set is given by its number, or is ABSENT if the item is not yet known or a move gave it.
    """
    found = slice(engine.count.tail)
    hyperedges = np.full(len(engine.status), ABSENT)
    hyperedges[engine.trail[found]] = engine.found_by[found]
    return hyperedges


def item_waves_and_causes(engine: CascadeEngine, item_waves: Ints) -> tuple[Ints, Ints]:
    """Return the wave (round) in which each item (cell or vertex) was found, and its causes as [item, 3].
    The waves are `item_waves` clipped at 0. The causes are the three items that implied it, or ABSENT.
    """
    hyperedges = implying_hyperedges(engine)
    implied = np.flatnonzero(hyperedges != ABSENT)
    around = engine.hyperedge_items[hyperedges[implied]]
    is_other = around != implied[:, None]
    causes = np.full((len(hyperedges), 3), ABSENT)
    causes[implied] = around[is_other].reshape(-1, 3)
    return item_waves.clip(min=0), causes


def explain_by_causes(design: Design, cascade: Cascade, cell: int, reason: str) -> Explanation:
    """Return an explanation that follows a rigid cell's causes back to the cells that moves fixed.

    The cell is a tile, a hole or an origami quad, and neighbours must have forced it in `cascade`. `reason`
    describes that last step, and starts the sentence.
    """
    front = np.array([cell])
    is_behind = mask_of(front, len(cascade.waves))
    while len(front):
        causes = np.unique(cascade.causes[front])
        front = causes[(causes != ABSENT) & ~is_behind[causes]]
        is_behind[front] = True
    fixed = np.flatnonzero(is_behind & (cascade.waves == 0))
    implied = np.flatnonzero(is_behind & (cascade.waves > 0))
    arrows = np.unique(cascade.arrows_to(implied), axis=0)
    waves = pluralize(int(cascade.waves[cell]), "wave")
    behind = pluralize(len(fixed), design.definition.move_noun)
    sentence = f"{reason}, which goes back through {waves} to {behind} (outlined)."
    return Explanation(cell, sentence, fixed, implied, arrows)
