"""The one interface over all the engines, and the kernels that need nothing more.

reset(engine, seed)                forget all moves
make(engine, move)
progress(engine)                   the rank for links and quads, N for cells; it never falls
gain(engine, move, floor, cap)     the progress that a move would add; where that is at most `floor`
                                   or at least `cap`, any value on the same side may come back
largest_gain(engine)

The two cell engines can also tell whether a move `is_implied`, and `rollback` to a `checkpoint`.
"""

from typing import Any, TypeAlias

from kirigui.model.arrays import Bools, Ints
from kirigui.rigidity.cells.kernels import ribbons
from kirigui.rigidity.cells.kernels.ribbons import RibbonEngine
from kirigui.rigidity.core.kernels import cascade
from kirigui.rigidity.core.kernels.cascade import CascadeEngine
from kirigui.rigidity.jit.entry_points import light_kernel
from kirigui.rigidity.jit.subroutines import by_state
from kirigui.rigidity.links.kernels import elimination
from kirigui.rigidity.links.kernels.elimination import LinkEngine
from kirigui.rigidity.origami.kernels import elimination as quads
from kirigui.rigidity.origami.kernels.elimination import QuadEngine

CellEngine: TypeAlias = CascadeEngine | RibbonEngine
Engine: TypeAlias = LinkEngine | CellEngine | QuadEngine


def _shared(name: str) -> Any:
    modules = {LinkEngine: elimination, CascadeEngine: cascade, RibbonEngine: ribbons, QuadEngine: quads}
    offered = {kind: getattr(module, name) for kind, module in modules.items() if hasattr(module, name)}
    return by_state(offered)


reset = _shared("reset")
make = _shared("make")
progress = _shared("progress")
gain = _shared("gain")
largest_gain = _shared("largest_gain")
is_implied = _shared("is_implied")
checkpoint = _shared("checkpoint")
rollback = _shared("rollback")


@light_kernel
def restart(engine: Engine, seed: int) -> None:
    reset(engine, seed)


@light_kernel
def play(engine: Engine, moves: Ints, progress_after: Ints) -> None:
    for index in range(len(moves)):
        make(engine, moves[index])
        progress_after[index] = progress(engine)


@light_kernel
def score(engine: Engine, moves: Ints, cap: int, gains: Ints) -> None:
    for index in range(len(moves)):
        gains[index] = gain(engine, moves[index], -1, cap)


@light_kernel
def find_spare(engine: CellEngine, moves: Ints, in_turn: bool, is_spare: Bools, checkpoints: Ints) -> None:
    """Mark each move that the others imply. With `in_turn`, a marked move stops counting as made.

    Leave-one-out on a binary tree: on the way down to a move, every sibling subtree is made, so
    all moves together cost log n passes rather than n.
    """
    height = len(checkpoints)
    for leaf in range(len(moves)):
        # Only the levels at which this leaf's path parts from the last one's are done again.
        level = 0
        while level < height - 1 and (leaf >> level) % 2 == 0:
            level += 1
        if leaf:
            rollback(engine, checkpoints[level])
        for lower in range(level, -1, -1):
            checkpoints[lower] = checkpoint(engine)
            sibling = (leaf >> lower) ^ 1
            start = sibling << lower
            stop = min(start + (1 << lower), len(moves))
            for other in range(start, stop):
                if not (in_turn and is_spare[other]):
                    make(engine, moves[other])
        is_spare[leaf] = is_implied(engine, moves[leaf])
