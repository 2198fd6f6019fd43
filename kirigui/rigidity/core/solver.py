"""The interfaces that a method implements so that it can be analysed, completed, swept and explained."""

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
from kirigui.rigidity.core.analysis import Analysis, LowerBound
from kirigui.rigidity.core.kernels.engine import Engine
from kirigui.rigidity.core.kernels.trackers import ClusterTracker

AnalysisType = TypeVar("AnalysisType", bound=Analysis)
# A function from the moves made so far, and their progress, to the DOF.
DofCounter: TypeAlias = Callable[[Sequence[int], int], int | None]


@dataclass(frozen=True, eq=False)
class Cascade:
    """A `Cascade` records in which wave each cell turned rigid, and which three cells caused it to.

    A cell is a tile, a hole or an origami quad. In a wave, rigidity spreads by one step everywhere at once.
    """

    waves: Ints  # by cell: 0 if fixed or rigid beforehand, ABSENT if floppy
    causes: Ints  # [cell, 3]: the cells that forced it by the local rule, or ABSENT

    @property
    def wave_count(self) -> int:
        """The number of waves (rounds in which rigidity spreads to neighbours) that follow the moves."""
        return int(self.waves.max(initial=0))

    def arrows_to(self, cells: Ints) -> Ints:
        """Return rows of (cause, cell), for the three cells that forced each given cell to be rigid.

        A cell is a tile, a hole or an origami quad. Every given one must have been forced by its neighbours.
        """
        return np.column_stack([self.causes[cells].ravel(), np.repeat(cells, 3)])


def _no_cells() -> Ints:
    """Return an empty integer array, as the default for a list of tiles or holes."""
    return np.zeros(0, int)


@dataclass(frozen=True, eq=False)
class Explanation:
    """An `Explanation` says why one cell (tile, hole or origami quad) is rigid, or that it is not.

    It holds a sentence for the user, and the cells, arrows and strips of cells to highlight.
    """

    cell: int
    sentence: str
    fixed: Ints = field(default_factory=_no_cells)  # the fixed cells that make it rigid
    implied: Ints = field(default_factory=_no_cells)  # the cells that the local rule passes on the way
    arrows: Ints = field(default_factory=lambda: _no_cells().reshape(0, 2))  # [(from, to)]
    ribbons: Ints = field(default_factory=_no_cells)  # or grid lines: those on the exact rule's path


class CascadeTracer(ABC, Generic[AnalysisType]):
    """A `CascadeTracer` follows rigidity as it spreads, wave by wave, from cells to their neighbours.

    A cell is a tile, a hole or an origami quad.
    """

    @abstractmethod
    def trace(self, design: Design, earlier: int = 0) -> Cascade:
        """Return how rigidity spreads, wave by wave, when the design's moves are all made at once.

        The first `earlier` moves have had their effect beforehand, so all that they make rigid is in wave 0.
        """

    @abstractmethod
    def trace_step(self, before: AnalysisType, after: AnalysisType, propagation: Propagation) -> Cascade:
        """Return a cascade whose single wave holds all that turned rigid between two steps of a run.

        `propagation` says how far the run follows the spread of rigidity after each move.
        """

    @abstractmethod
    def explain(self, analysis: AnalysisType, cell: int) -> Explanation:
        """Return why a cell (tile, hole or origami quad) of the design is rigid, or that it is not."""


class Solver(ABC):
    """A `Solver` analyses, bounds, completes and prunes the designs of one method of making a sheet rigid.

    It also builds the method's engines, which update rigidity move by move. To add a method, subclass it in a
    folder of its own, and list it in `rigidity/solvers.py`.
    """

    @property
    @abstractmethod
    def tracer(self) -> CascadeTracer[Any] | None:
        """The object that traces how rigidity spreads from tile to tile, or None if it does not so spread."""

    @property
    @abstractmethod
    def max_dof_drop(self) -> int:
        """The most DOF that one move can remove."""

    @abstractmethod
    def new_engine(self, sheet: Sheet, propagation: Propagation, capacity_factor: int) -> Engine:
        """Return an engine, the state that updates the sheet's rigidity move by move. Reset it before use.

        `propagation` says how far the spread of rigidity is followed after a move. `capacity_factor` scales
        the storage, if it is an engine that can raise `CapacityError`.
        """

    @abstractmethod
    def new_tracked_engine(
        self, sheet: Sheet, propagation: Propagation, capacity_factor: int
    ) -> tuple[Engine, ClusterTracker]:
        """Return an engine as `new_engine` does with these arguments, and a tracker of its rigid clusters."""

    @abstractmethod
    def member_count(self, sheet: Sheet) -> int:
        """Return the number of tiles, holes or origami quads that can belong to a rigid cluster."""

    @abstractmethod
    def dof_counter(self, sheet: Sheet) -> DofCounter:
        """Return a function that gives the DOF, or None if that cannot be counted.

        It takes the moves so far, and their rank or their count of rigid tiles and holes. It may keep state,
        so the list of moves must only grow between its calls.
        """

    @abstractmethod
    def goal(self, sheet: Sheet) -> int:
        """Return the rank of the constraints, or the count of rigid tiles and holes, of a rigid design."""

    @abstractmethod
    def run_cost(self, sheet: Sheet, scored: float) -> float:
        """Estimate the time of one run that scores `scored` candidates at each step, in arbitrary units."""

    @abstractmethod
    def analyze(self, design: Design, report: ProgressCallback) -> Analysis:
        """Return the design's DOF, its rigid parts and the effect of every move."""

    @abstractmethod
    def why_never_rigid(self, sheet: Sheet) -> str | None:
        """Return the reason why no design on this sheet can be rigid, or None if one can."""

    @abstractmethod
    def lower_bound(self, sheet: Sheet, propagation: Propagation) -> LowerBound:
        """Return a lower bound on the number of moves in a rigid design on this sheet.

        `propagation` is the rule that decides which tiles and holes count as rigid.
        """

    @abstractmethod
    def dofs_after(self, design: Design, moves: Ints) -> Ints:
        """Return the design's DOF, followed by its DOF after each of these further moves in turn."""

    @abstractmethod
    def find_completion(
        self, design: Design, allowed: Bools, rng: np.random.Generator, report: ProgressCallback
    ) -> tuple[Ints, int]:
        """Find few moves that add as much rigidity to the design as all the `allowed` moves would.

        Return those moves, and a proved lower bound on their number.
        """

    @abstractmethod
    def prune(self, design: Design, allowed: Bools, report: ProgressCallback) -> Design:
        """Return the design with redundant moves taken back, the latest first, until none is left.

        `allowed` is a mask of the moves that may be taken back.
        """

    def reanalyze(self, design: Design, earlier: Analysis, report: ProgressCallback) -> Analysis:
        """Return what `analyze` would. A solver may reuse its analysis of an earlier design for speed."""
        return self.analyze(design, report)

    def rigid_counts(self, empty: Design, moves: Ints, progress: Ints) -> Ints:
        """Return the number of rigid tiles, holes or origami quads after each step of a run, from step 0.

        The run makes `moves` on the `empty` design. `progress` is its rank or rigid count at each step, which
        the default returns unchanged.
        """
        return progress
