"""What a method must provide to be analysed, completed and swept."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np

from kirigui.model.arrays import Bools, Ints
from kirigui.model.designs.design import Design
from kirigui.model.options.choices import Propagation
from kirigui.model.progress import ProgressCallback
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.core.analysis import Analysis, Bound
from kirigui.rigidity.core.kernels.engine import Engine
from kirigui.rigidity.core.kernels.trackers import ClusterTracker

OwnAnalysis = TypeVar("OwnAnalysis", bound=Analysis)
DofCounter: TypeAlias = Callable[[Sequence[int], int], int | None]


@dataclass(frozen=True, eq=False)
class Cascade:
    """How cells came to be rigid: in which wave, and because of which others."""

    waves: Ints  # by cell: 0 if fixed or rigid beforehand, ABSENT if floppy
    causes: Ints  # [cell, 3]: the cells that forced it by the local rule, or ABSENT

    @property
    def wave_count(self) -> int:
        return int(self.waves.max(initial=0))

    def arrows_to(self, cells: Ints) -> Ints:
        """[(from, to)]: three for each of these cells, which must have causes."""
        return np.column_stack([self.causes[cells].ravel(), np.repeat(cells, 3)])


def _no_cells() -> Ints:
    return np.zeros(0, int)


@dataclass(frozen=True, eq=False)
class Explanation:
    """Why one cell is rigid, or that it is not: a sentence, and what to mark on the sheet."""

    cell: int
    sentence: str
    fixed: Ints = field(default_factory=_no_cells)  # the fixed cells behind it
    implied: Ints = field(default_factory=_no_cells)  # the local rule's steps from them, up to it
    arrows: Ints = field(default_factory=lambda: _no_cells().reshape(0, 2))  # [(from, to)]
    ribbons: Ints = field(default_factory=_no_cells)  # or grid lines, on the path of the exact rule


class Tracer(ABC, Generic[OwnAnalysis]):
    """Follows rigidity from cell to cell, for a method that has a local rule."""

    @abstractmethod
    def trace(self, design: Design, earlier: int = 0) -> Cascade:
        """The waves that follow from the design's moves, once the first `earlier` have had their effect."""

    @abstractmethod
    def trace_step(self, before: OwnAnalysis, after: OwnAnalysis, propagation: Propagation) -> Cascade:
        """All that one step of a run added, as a single wave."""

    @abstractmethod
    def explain(self, analysis: OwnAnalysis, cell: int) -> Explanation:
        """Why a cell is rigid, or that it is not."""


class Solver(ABC):
    """One method's mathematics: its engine, its analysis, its bound and its search."""

    @property
    @abstractmethod
    def tracer(self) -> Tracer[Any] | None:
        """None if its moves make no cascade."""

    @property
    @abstractmethod
    def largest_drop(self) -> int:
        """The most DOF that one move can remove."""

    @abstractmethod
    def new_engine(self, sheet: Sheet, propagation: Propagation, capacity_factor: int) -> Engine:
        """Return an engine for runs, each of which resets it."""

    @abstractmethod
    def watched_engine(
        self, sheet: Sheet, propagation: Propagation, capacity_factor: int
    ) -> tuple[Engine, ClusterTracker]:
        """The same, with a tracker of its clusters."""

    @abstractmethod
    def member_count(self, sheet: Sheet) -> int:
        """How many tiles or cells its clusters are made of."""

    @abstractmethod
    def dof_counter(self, sheet: Sheet) -> DofCounter:
        """Gives the DOF from a list of moves, which may only grow between calls, and their progress."""

    @abstractmethod
    def goal(self, sheet: Sheet) -> int:
        """An engine's progress when the sheet is rigid."""

    @abstractmethod
    def run_cost(self, sheet: Sheet, scored: float) -> float:
        """Roughly in proportion to the time of a run that scores that many candidates at each step."""

    @abstractmethod
    def analyze(self, design: Design, report: ProgressCallback) -> Analysis:
        """The DOF, the rigid parts and the effect of every move."""

    @abstractmethod
    def why_never_rigid(self, sheet: Sheet) -> str | None:
        """Why no design on this sheet can be rigid, if none can."""

    @abstractmethod
    def bound(self, sheet: Sheet, propagation: Propagation) -> Bound:
        """On the moves of a rigid design."""

    @abstractmethod
    def dofs(self, design: Design, moves: Ints) -> Ints:
        """The design's DOF, and that after each of these further moves."""

    @abstractmethod
    def search(
        self, design: Design, allowed: Bools, rng: np.random.Generator, report: ProgressCallback
    ) -> tuple[Ints, int]:
        """Few moves that do as much as all the allowed ones would, and a lower bound on their number."""

    @abstractmethod
    def prune(self, design: Design, allowed: Bools, report: ProgressCallback) -> Design:
        """Take back spare moves among the allowed ones, the latest first, until none is left."""

    def reanalyze(self, design: Design, earlier: Analysis, report: ProgressCallback) -> Analysis:
        """The same as `analyze`, but it may draw on the analysis of another of its designs to be quicker."""
        return self.analyze(design, report)

    def rigid_counts(self, empty: Design, moves: Ints, progress: Ints) -> Ints:
        """By step of a run, from 0: what its cascades are measured by. By default, its progress."""
        return progress
