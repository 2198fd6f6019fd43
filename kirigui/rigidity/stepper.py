"""The `Stepper`, which builds a design one move at a time and updates its rigidity incrementally."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from kirigui.model.arrays import ABSENT, Ints
from kirigui.model.designs.design import Design, check_run
from kirigui.model.errors import InputError
from kirigui.model.limits import check_range
from kirigui.model.options.choices import Propagation
from kirigui.model.sheets.tiling import ROUNDED_REASON
from kirigui.model.wording import pluralize
from kirigui.rigidity.core.driver import FLEX_SEED, gains_of, with_enough_capacity
from kirigui.rigidity.core.kernels import trackers
from kirigui.rigidity.core.kernels.clusters import cluster_labels
from kirigui.rigidity.core.kernels.engine import CapacityError
from kirigui.rigidity.jit.entry_points import bind_arguments
from kirigui.rigidity.solvers import SOLVERS


class Stepper:
    """A `Stepper` starts from a design, tells what any further move would gain, and makes moves.

    A move adds a link, or fixes a tile, a hole or an origami quad. Moves are numbered from 0, and cannot be
    taken back. Rigidity is updated incrementally, so most calls take microseconds. `propagation` ("full",
    "one-wave" or "exact") says how far the spread of rigidity is followed, in place of the design's choice.
    The sheet must have exact coordinates, or else `InputError` is raised.

    >>> from kirigui import new_design
    >>> state = Stepper(new_design(1, 2))
    >>> state.dof, state.gains().tolist()
    (6, [2, 2])
    >>> state.make(0), state.make(1), state.dof, state.largest
    (2, 1, 3, 2)
    """

    def __init__(self, design: Design, *, propagation: str | None = None) -> None:
        if not design.sheet.is_exact:
            raise InputError(f"this tiling cannot be stepped through: {ROUNDED_REASON}")
        self._propagation = design.propagation if propagation is None else Propagation.named(propagation)
        check_run(design.sheet, design.method, self._propagation)
        self._start = design
        self._solver = SOLVERS[design.method]
        self._goal = self._solver.goal(design.sheet)
        self._count_dof = self._solver.dof_counter(design.sheet)
        self._members_by_move = design.definition.moves.touched(design.sheet)
        self._made: list[int] = design.moves.tolist()
        self._is_made = design.is_made.copy()
        with_enough_capacity(self._build_engine)

    def __repr__(self) -> str:
        design = self._start
        return f"<Stepper: {design.sheet.label}, {pluralize(len(self._made), design.definition.move_noun)}>"

    def _build_engine(self, capacity_factor: int) -> None:
        """Build the incremental rigidity state and its cluster tracker afresh, and replay the moves so far.

        `capacity_factor` scales the preallocated storage. `CapacityError` is raised if that is too small.
        """
        self._capacity_factor = capacity_factor
        engine, tracker = self._solver.new_tracked_engine(
            self._start.sheet, self._propagation, self._capacity_factor
        )
        trackers.reset_tracked(engine, tracker, FLEX_SEED)
        self._engine = engine
        self._clusters = tracker.clusters
        self._make = bind_arguments(trackers.make_tracked, engine, tracker)
        self._gain = bind_arguments(trackers.gain_of, engine)
        self._cluster_at = bind_arguments(trackers.cluster_at, tracker.clusters)
        self._progress = 0
        for move in self._made:
            self._progress = self._make(move)

    @property
    def design(self) -> Design:
        """The starting design with every move that has been made since."""
        return self._start.with_moves(np.array(self._made, int))

    @property
    def step(self) -> int:
        """The number of moves that are made, including those of the starting design."""
        return len(self._made)

    @property
    def open_moves(self) -> Ints:
        """The moves that are not yet made, in increasing order."""
        return np.flatnonzero(~self._is_made)

    @property
    def dof(self) -> int | None:
        """The design's DOF, or None if angles or coordinates are fixed on a sheet that has an inner gap."""
        return self._count_dof(self._made, self._progress)

    @property
    def rigid(self) -> bool:
        """Whether the moves made so far make the sheet rigid."""
        return self._progress == self._goal

    @property
    def largest(self) -> int:
        """The size of the largest rigid cluster: in tiles, or in tiles and holes where both can be rigid."""
        return int(self._clusters.count.largest)

    @property
    def clusters(self) -> Ints:
        """A label for each tile, and each hole if those can be rigid, that is shared within a rigid cluster.
        A tile, hole or origami quad that can still deform has −1.
        """
        return cluster_labels(self._clusters)

    def sizes_at(self, move: int) -> list[int]:
        """Return the sizes of the rigid clusters that a move touches.

        For a link these are the clusters of its two tiles, even if they are one cluster. For a move that
        fixes a tile, hole or origami quad they are the distinct clusters beside that.
        """
        members = self._members_by_move[self._check_move(move)].tolist()
        roots = [self._cluster_at(member) for member in members if member != ABSENT]
        roots = self._start.definition.moves.clusters_joined(roots)
        return [int(self._clusters.size[root]) for root in roots if root != ABSENT]

    def gain(self, move: int) -> int:
        """Return what a move would gain, without making it, or 0 if it is made already.

        The gain is the DOF removed, for links and origami, or else the number of tiles and holes that turn
        rigid.
        """
        move = self._check_move(move)
        return 0 if self._is_made[move] else self._gain(move)

    def gains(self, moves: Iterable[int] | None = None) -> Ints:
        """Return the `gain` of each given move, or of every move if none are given. A made move has 0."""
        if moves is None:
            return np.where(self._is_made, 0, gains_of(self._engine, np.arange(len(self._is_made))))
        return np.array([self.gain(move) for move in moves], int)

    def make(self, move: int) -> int:
        """Make a move, and return the DOF that it removed, or how many tiles and holes it made rigid.

        Raise `InputError` if the move is made already.
        """
        move = self._check_move(move)
        if self._is_made[move]:
            raise InputError(f"move {move} is made already")
        before = self._progress
        self._made.append(move)
        self._is_made[move] = True
        try:
            self._progress = self._make(move)
        except CapacityError:
            with_enough_capacity(self._build_engine, 4 * self._capacity_factor)
        return self._progress - before

    def written(self, move: int) -> Any:
        """Return a move as a design file writes it, such as [tile, corner, tile, corner] for a link."""
        (entry,) = self._start.definition.moves.written(self._start.sheet, np.array([self._check_move(move)]))
        return entry

    def _check_move(self, move: int) -> int:
        """Return the number of a move, or raise `InputError` if the sheet has no such move."""
        return check_range("a move", move, 0, len(self._is_made) - 1)
