"""A design that is built one move at a time, with nothing worked out twice."""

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
from kirigui.rigidity.core.kernels.clusters import labels_of
from kirigui.rigidity.core.kernels.engine import CapacityError
from kirigui.rigidity.jit.entry_points import bound
from kirigui.rigidity.solvers import SOLVERS


class Stepper:
    """Starts from a design, tells what any move would gain, and makes moves. Moves are numbered from 0.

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
        self._touched = design.definition.moves.touched(design.sheet)
        self._made: list[int] = design.moves.tolist()
        self._is_made = design.is_made.copy()
        with_enough_capacity(self._build)

    def __repr__(self) -> str:
        design = self._start
        return f"<Stepper: {design.sheet.label}, {pluralize(len(self._made), design.definition.move_noun)}>"

    def _build(self, capacity_factor: int) -> None:
        self._roominess = capacity_factor
        engine, tracker = self._solver.watched_engine(self._start.sheet, self._propagation, self._roominess)
        trackers.start_watching(engine, tracker, FLEX_SEED)
        self._engine = engine
        self._clusters = tracker.clusters
        self._make = bound(trackers.make_watched, engine, tracker)
        self._gain = bound(trackers.gain_of, engine)
        self._cluster_at = bound(trackers.cluster_at, tracker.clusters)
        self._progress = 0
        for move in self._made:
            self._progress = self._make(move)

    @property
    def design(self) -> Design:
        """With the moves made so far."""
        return self._start.with_moves(np.array(self._made, int))

    @property
    def step(self) -> int:
        """How many moves are made."""
        return len(self._made)

    @property
    def open_moves(self) -> Ints:
        return np.flatnonzero(~self._is_made)

    @property
    def dof(self) -> int | None:
        """None around a void."""
        return self._count_dof(self._made, self._progress)

    @property
    def rigid(self) -> bool:
        return self._progress == self._goal

    @property
    def largest(self) -> int:
        """The tiles or cells in the largest cluster."""
        return int(self._clusters.count.largest)

    @property
    def clusters(self) -> Ints:
        """By tile or cell: a number that its cluster shares, or −1 for a floppy cell."""
        return labels_of(self._clusters)

    def sizes_at(self, move: int) -> list[int]:
        """Of the clusters of a link's two tiles, or of the different ones beside a cell."""
        members = self._touched[self._checked(move)].tolist()
        roots = [self._cluster_at(member) for member in members if member != ABSENT]
        if not self._start.has_links:
            roots = list(dict.fromkeys(roots))
        return [int(self._clusters.size[root]) for root in roots if root != ABSENT]

    def gain(self, move: int) -> int:
        """The DOF that a link would remove, or the cells that would turn rigid."""
        move = self._checked(move)
        return 0 if self._is_made[move] else self._gain(move)

    def gains(self, moves: Iterable[int] | None = None) -> Ints:
        """Of those moves, or of all."""
        if moves is None:
            return np.where(self._is_made, 0, gains_of(self._engine, np.arange(len(self._is_made))))
        return np.array([self.gain(move) for move in moves], int)

    def make(self, move: int) -> int:
        """Returns what it gained."""
        move = self._checked(move)
        if self._is_made[move]:
            raise InputError(f"move {move} is made already")
        before = self._progress
        self._made.append(move)
        self._is_made[move] = True
        try:
            self._progress = self._make(move)
        except CapacityError:
            with_enough_capacity(self._build, 4 * self._roominess)
        return self._progress - before

    def written(self, move: int) -> Any:
        """The move as a design file has it."""
        (entry,) = self._start.definition.moves.written(self._start.sheet, np.array([self._checked(move)]))
        return entry

    def _checked(self, move: int) -> int:
        return check_range("a move", move, 0, len(self._is_made) - 1)
