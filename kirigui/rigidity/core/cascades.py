"""How fixed cells made others rigid by a local rule: in which wave, and because of which."""

from abc import abstractmethod
from typing import TypeVar

import numpy as np

from kirigui.model.arrays import ABSENT, Bools, Ints, mask_of
from kirigui.model.designs.design import Design
from kirigui.model.options.choices import Propagation
from kirigui.model.wording import pluralize
from kirigui.rigidity.core.analysis import CascadeAnalysis
from kirigui.rigidity.core.kernels.cascade import CascadeEngine, trace_waves
from kirigui.rigidity.core.solver import Cascade, Explanation, Tracer

OwnAnalysis = TypeVar("OwnAnalysis", bound=CascadeAnalysis)

NEVER = 2**30
LAST_WAVE = NEVER - 1


class WaveTracer(Tracer[OwnAnalysis]):
    """What counts as rigid though the local rule misses it comes in one last wave, without causes."""

    @abstractmethod
    def _engine_after(self, earlier: Design) -> CascadeEngine:
        """The local rule, once those moves have had their effect."""

    @abstractmethod
    def _rigid_beyond_rule(self, design: Design) -> Bools | None:
        """All that counts as rigid, if that can be more than the local rule finds."""

    def _read_waves(self, design: Design, engine: CascadeEngine, item_waves: Ints) -> tuple[Ints, Ints]:
        """Each cell's wave and its three causes. By default the engine's items are the cells."""
        return waves_of_items(engine, item_waves)

    def trace(self, design: Design, earlier: int = 0) -> Cascade:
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

    def trace_step(self, before: OwnAnalysis, after: OwnAnalysis, propagation: Propagation) -> Cascade:
        waves = np.select([before.is_rigid, after.is_rigid], [0, 1], ABSENT)
        if propagation is Propagation.ONE_WAVE:  # its cells follow from earlier steps too
            return Cascade(waves, np.full((len(waves), 3), ABSENT))
        return Cascade(waves, self.trace(after.design, len(before.design.moves)).causes)


def found_by(engine: CascadeEngine) -> Ints:
    """By item: the quartet that gave it, or ABSENT."""
    found = slice(engine.count.tail)
    quartets = np.full(len(engine.status), ABSENT)
    quartets[engine.trail[found]] = engine.found_by[found]
    return quartets


def waves_of_items(engine: CascadeEngine, item_waves: Ints) -> tuple[Ints, Ints]:
    """Each item's wave, and the other three of the quartet that gave it."""
    quartets = found_by(engine)
    implied = np.flatnonzero(quartets != ABSENT)
    around = engine.quartet_items[quartets[implied]]
    is_other = around != implied[:, None]
    causes = np.full((len(quartets), 3), ABSENT)
    causes[implied] = around[is_other].reshape(-1, 3)
    return item_waves.clip(min=0), causes


def traced_back(design: Design, cascade: Cascade, cell: int, reason: str) -> Explanation:
    """Of a cell that has causes. The reason, which is its last step, starts the sentence."""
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
