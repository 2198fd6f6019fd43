"""The immutable result of analysing a design, in numbers and in words."""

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
class LowerBound:
    """A `LowerBound` says that no rigid design on a sheet has fewer moves than `value`."""

    value: int
    is_reached: bool  # whether some rigid design is known to have exactly that many

    def confirmed_by(self, design: Design, is_rigid: bool) -> "LowerBound":
        """Return this bound, marked as reached if the design is rigid with exactly `value` moves."""
        is_example = is_rigid and len(design.user_moves) == self.value
        return LowerBound(self.value, self.is_reached or is_example)

    def __str__(self) -> str:
        if self.is_reached:
            return f"the best rigid design has {self.value:,}"
        return f"no rigid design has under {self.value:,}"


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Analysis(ABC):
    """An `Analysis` holds a design's DOF, whether it is rigid, and what each further move would do.

    `analyze` returns one, of a subclass that belongs to the design's method. It is immutable. Scripts can
    rely on `dof`, `rigid` and `summary()`.

    >>> from kirigui import analyze, new_design
    >>> analysis = analyze(new_design(1, 2).with_links([[0, 1, 1, 0]]))
    >>> analysis.dof, analysis.rigid, analysis.summary()["verdict"]
    (4, False, 'floppy')
    """

    design: Design
    dof: int | None  # None where it cannot be counted
    rigid: bool
    progress: int  # the rank for links and origami; the number of rigid cells, N, for cells
    goal: int  # the progress of a rigid design
    minimum: LowerBound  # on the number of moves in any rigid design on this sheet
    why_never_rigid: str | None  # why no design on this sheet can be rigid, or None if one can

    @property
    @abstractmethod
    def gains(self) -> Ints:
        """By move: the DOF that it would remove, or how many tiles and holes turn rigid; 0 if made."""

    @property
    @abstractmethod
    def is_spare(self) -> Bools:
        """A mask of the spare moves: those that are made, and could each be taken back alone at no loss."""

    @property
    def headline(self) -> str:
        """The main figure with its name, such as "DOF 7", which the read-out shows in large type."""
        return f"DOF {self.dof:,}"

    def gain_in_words(self, gain: int) -> str:
        """Return a phrase that tells the user what a move with this gain would do, such as "DOF −2"."""
        return f"DOF −{gain}"

    @abstractmethod
    def _method_summary(self) -> dict[str, Any]:
        """Return the entries of the `summary` dictionary that are special to the design's rigidity method."""

    @abstractmethod
    def _method_details(self) -> list[str]:
        """Return the lines of text for the user that are special to the design's rigidity method."""

    @abstractmethod
    def _method_caveats(self) -> list[str]:
        """Return the warnings to the user that are special to the design's rigidity method, as sentences."""

    def __repr__(self) -> str:
        return f"<Analysis: {self.headline}, {self.verdict_in_words}>"

    @cached_property
    def verdict(self) -> str:
        """Either "floppy", "rigid", "rigid, nothing removable" or "rigid with the fewest possible"."""
        if not self.rigid:
            return FLOPPY
        if len(self.design.user_moves) == self.minimum.value:
            return FEWEST
        return RIGID if self.is_spare.any() else NOTHING_REMOVABLE

    @property
    def verdict_in_words(self) -> str:
        """The verdict as shown to the user, with a qualification where the bare verdict would mislead."""
        return self.verdict

    @property
    def headline_name(self) -> str:
        """The name of the main figure: "DOF", or "N" for the number of rigid tiles and holes."""
        return self.headline.partition(" ")[0]

    @property
    def moves_in_words(self) -> str:
        """The number of the user's moves with their noun, such as "12 links"."""
        return pluralize(len(self.design.user_moves), self.design.definition.move_noun)

    @property
    def normalised(self) -> float:
        """A measure from 0 to 1: the normalised DOF (0 if rigid), or the share of rigid tiles and holes."""
        return float(self.design.definition.normalised(self.progress, self.goal))

    def best_moves(self, report: ProgressCallback) -> tuple[Ints, int]:
        """Return all the moves that would add the most rigidity, and that gain, in the units of `gains`."""
        highest = int(self.gains.max(initial=0))
        return np.flatnonzero(self.gains == highest), highest

    def with_engine_state(self, engine: Engine) -> Self:
        """Return the analysis as a run's `engine`, which has made the same moves, sees it.

        By default, `self`. The two differ only if the run lets rigidity spread by just one wave of neighbours
        after each move, so that it has found fewer rigid tiles and holes.
        """
        return self

    def details(self) -> list[str]:
        """Return the lines of text that go below the main figure, in the window and on the command line."""
        moves = self.moves_in_words if self.why_never_rigid else f"{self.moves_in_words}; {self.minimum}"
        return [moves, *self._method_details()]

    def caveats(self) -> list[str]:
        """Return sentences that warn the user where the numbers could mislead."""
        never = [f"This sheet can never be rigid: {self.why_never_rigid}."] if self.why_never_rigid else []
        return never + self._method_caveats()

    def summary(self) -> dict[str, Any]:
        """Return the dictionary that `kirigui analyze --json` prints."""
        return {
            "method": str(self.design.method),
            "dof": self.dof,
            "rigid": self.rigid,
            "verdict": self.verdict,
            "normalised": self.normalised,
            "moves": len(self.design.user_moves),
            "lower_bound": None if self.why_never_rigid else self.minimum.value,
            **self._method_summary(),
        }


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class CascadeAnalysis(Analysis):
    """A `CascadeAnalysis` analyses a method in which fixing one cell can make others rigid too.

    A cell is a tile, a hole or an origami quad. It records which move made each cell rigid.
    """

    made_rigid_by: Ints  # by cell: the index in design.moves of the move that made it rigid, or ABSENT

    @cached_property
    def is_rigid(self) -> Bools:
        """A mask of the cells (tiles, holes or origami quads) that are rigid, by a move or as a result."""
        is_rigid: Bools = self.made_rigid_by != ABSENT
        return is_rigid


def responsible_moves(cell_count: int, in_order: Ints, counts_after: Ints) -> Ints:
    """Return, for each cell (tile, hole or quad), the index of the move that made it rigid, or ABSENT.

    `in_order` lists the rigid cells in the order found, and `counts_after` counts them after each move.
    """
    made_rigid_by = np.full(cell_count, ABSENT)
    made_rigid_by[in_order] = np.searchsorted(counts_after, np.arange(len(in_order)), side="right")
    return made_rigid_by
