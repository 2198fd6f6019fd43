"""Everything that is known about a design at once, as an immutable result."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from kirigui.model.arrays import ABSENT, Bools, Ints
from kirigui.model.designs.design import Design
from kirigui.model.progress import ProgressCallback
from kirigui.model.wording import pluralize
from kirigui.rigidity.core.kernels.engine import Engine

FLOPPY = "floppy"
RIGID = "rigid"
NOTHING_REMOVABLE = "rigid, nothing removable"
FEWEST = "rigid with the fewest possible"
VERDICTS = (FLOPPY, RIGID, NOTHING_REMOVABLE, FEWEST)


@dataclass(frozen=True)
class Bound:
    """No rigid design has fewer moves than `value`."""

    value: int
    is_reached: bool  # whether some design is known to have just that many

    def given(self, design: Design, is_rigid: bool) -> "Bound":
        """A rigid design with just that many moves shows that it is reached."""
        is_example = is_rigid and len(design.user_moves) == self.value
        return Bound(self.value, self.is_reached or is_example)

    def __str__(self) -> str:
        if self.is_reached:
            return f"the best rigid design has {self.value:,}"
        return f"no rigid design has under {self.value:,}"


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Analysis(ABC):
    """A design's DOF, verdict and gains, in numbers and in words. Each solver has a subclass."""

    design: Design
    dof: int | None  # None where it cannot be counted
    rigid: bool
    progress: int  # the rank for links, N for cells
    goal: int  # the progress of a rigid design
    minimum: Bound
    why_never_rigid: str | None  # why the sheet can never be rigid

    @property
    @abstractmethod
    def gains(self) -> Ints:
        """By move: the progress that it would add; 0 for those that are made."""

    @property
    @abstractmethod
    def is_spare(self) -> Bools:
        """By move: whether it is made, and taking back this one alone would change nothing."""

    @property
    def headline(self) -> str:
        """The one number to show large."""
        return f"DOF {self.dof:,}"

    def gain_in_words(self, gain: int) -> str:
        """What a move with that gain would do."""
        return f"DOF −{gain}"

    @abstractmethod
    def _counts(self) -> dict[str, Any]:
        """The keys of the summary that depend on the method."""

    @abstractmethod
    def _details(self) -> list[str]:
        """Those counts as lines of text."""

    @abstractmethod
    def _caveats(self) -> list[str]:
        """Where the numbers could mislead."""

    def __repr__(self) -> str:
        return f"<Analysis: {self.headline}, {self.verdict_in_words}>"

    @cached_property
    def verdict(self) -> str:
        if not self.rigid:
            return FLOPPY
        if len(self.design.user_moves) == self.minimum.value:
            return FEWEST
        return RIGID if self.is_spare.any() else NOTHING_REMOVABLE

    @property
    def verdict_in_words(self) -> str:
        """For people, where the bare verdict would mislead."""
        return self.verdict

    @property
    def figure_name(self) -> str:
        """What the headline counts."""
        return self.headline.partition(" ")[0]

    @property
    def moves_in_words(self) -> str:
        return pluralize(len(self.design.user_moves), self.design.definition.move_noun)

    @property
    def normalised(self) -> float:
        return float(self.design.definition.normalised(self.progress, self.goal))

    def best_moves(self, report: ProgressCallback) -> tuple[Ints, int]:
        """The moves with the highest gain, and that gain."""
        highest = int(self.gains.max(initial=0))
        return np.flatnonzero(self.gains == highest), highest

    def as_seen_by(self, engine: Engine) -> Self:
        """For an engine with the same moves made, which under one-wave has yet to catch up."""
        return self

    def details(self) -> list[str]:
        """The lines below the headline, the same in the window and on the command line."""
        moves = self.moves_in_words if self.why_never_rigid else f"{self.moves_in_words}; {self.minimum}"
        return [moves, *self._details()]

    def caveats(self) -> list[str]:
        never = [f"This sheet can never be rigid: {self.why_never_rigid}."] if self.why_never_rigid else []
        return never + self._caveats()

    def summary(self) -> dict[str, Any]:
        """What `kirigui analyze --json` prints."""
        return {
            "method": str(self.design.method),
            "dof": self.dof,
            "rigid": self.rigid,
            "verdict": self.verdict,
            "normalised": self.normalised,
            "moves": len(self.design.user_moves),
            "lower_bound": None if self.why_never_rigid else self.minimum.value,
            **self._counts(),
        }


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class CascadeAnalysis(Analysis):
    """For a method whose moves fix cells, and make others rigid too."""

    made_rigid_by: Ints  # by cell: the place in design.moves of the move that did it, or ABSENT

    @cached_property
    def is_rigid(self) -> Bools:
        is_rigid: Bools = self.made_rigid_by != ABSENT
        return is_rigid


def moves_behind(cell_count: int, in_order: Ints, counts_after: Ints) -> Ints:
    """`made_rigid_by`, from the rigid cells in the order found and their number after each move."""
    made_rigid_by = np.full(cell_count, ABSENT)
    made_rigid_by[in_order] = np.searchsorted(counts_after, np.arange(len(in_order)), side="right")
    return made_rigid_by
