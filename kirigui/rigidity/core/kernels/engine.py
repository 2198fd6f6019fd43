"""The interface that every engine implements, and the kernels that need only that interface.

An *engine* is a named tuple of arrays that holds one method's state while moves are made one at a time.
Its operations are generic functions, which dispatch on the engine's class. The module that defines an engine
registers its implementations, as in `make.register(LinkEngine, ...)`, so they are imported along with it.

Every engine implements `reset`, `make`, `progress`, `gain` and `largest_gain`. An engine that can undo moves
also implements `is_implied`, `checkpoint` and `rollback`.
"""

from typing import Any, TypeAlias

from kirigui.model.arrays import Ints
from kirigui.rigidity.jit.entry_points import light_kernel
from kirigui.rigidity.jit.subroutines import singledispatch

Engine: TypeAlias = tuple[Any, ...]

UNLIMITED = 2**62  # a cap or a goal that no progress reaches


class CapacityError(Exception):
    """An engine's preallocated storage is full. Kernels never allocate, so the caller builds a larger one."""


@singledispatch
def reset(engine: Engine, seed: int) -> None:
    """Take back all of the engine's moves. An engine that keeps random flexes draws them from the seed."""
    raise NotImplementedError


@singledispatch
def make(engine: Engine, move: int) -> None:
    """Make one move, such as adding a link or fixing a tile, and update the engine's rigidity in place."""
    raise NotImplementedError


@singledispatch
def progress(engine: Engine) -> int:
    """Return how far the engine is on the way to rigid, which no move lowers.

    This is the rank of the constraints for links and origami, or else the number of rigid tiles and holes.
    """
    raise NotImplementedError


@singledispatch
def gain(engine: Engine, move: int, floor: int, cap: int) -> int:
    """Return how much a move would raise the rank, or the count of rigid tiles and holes, without making it.

    The result is exact if it lies strictly between `floor` and `cap`. Otherwise the engine may stop early,
    and return any value on the same side: at most `floor`, or at least `cap`.
    """
    raise NotImplementedError


@singledispatch
def largest_gain(engine: Engine) -> int:
    """Return an upper bound on the rank that one move can add, or UNLIMITED where rigidity can cascade."""
    raise NotImplementedError


@singledispatch
def is_implied(engine: Engine, move: int) -> bool:
    """Return whether the tile or hole that a move would fix is rigid already."""
    raise NotImplementedError


@singledispatch
def checkpoint(engine: Engine) -> int:
    """Return a mark of the engine's present state, to which `rollback` can return."""
    raise NotImplementedError


@singledispatch
def rollback(engine: Engine, mark: int) -> None:
    """Take back every move that was made since `checkpoint` returned the mark."""
    raise NotImplementedError


@light_kernel
def reset_engine(engine: Engine, seed: int) -> None:
    """Call `reset` from Python: take back all the engine's moves, and seed its random flexes."""
    reset(engine, seed)


@light_kernel
def make_moves(engine: Engine, moves: Ints, progress_after: Ints) -> None:
    """Make the moves in order, and write the rank or rigid count after each into `progress_after`."""
    for index in range(len(moves)):
        make(engine, moves[index])
        progress_after[index] = progress(engine)


@light_kernel
def score_moves(engine: Engine, moves: Ints, cap: int, gains: Ints) -> None:
    """Write into `gains` how much each move alone would raise the rank or rigid count, without making it.

    A gain of `cap` or more may be inexact.
    """
    for index in range(len(moves)):
        gains[index] = gain(engine, moves[index], -1, cap)
