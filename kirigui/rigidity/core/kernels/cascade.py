"""The engine of the local rules: bootstrap percolation on a hypergraph whose hyperedges have four items.

Where three items of a hyperedge are known, the fourth becomes known too. A move makes some items known, and a
breadth-first search finds all that follow, in time proportional to their number.

    method        items       a hyperedge
    angle         cells       the four cells around a vertex
    coordinate    vertices    the four vertices of a cell
    origami       quads       the four quads beside an inner quad

Invariant: `trail` lists the known items in the order found, and is both the queue of the search and its undo
log. An item is *processed* once its hyperedges have counted it, and all items before `head` are. Processing
them in order therefore goes wave by wave.
"""

from typing import Any, NamedTuple

import numpy as np

from kirigui.model.arrays import ABSENT, Ints
from kirigui.rigidity.core.kernels import engine as operations
from kirigui.rigidity.core.kernels.engine import UNLIMITED
from kirigui.rigidity.jit.entry_points import light_kernel
from kirigui.rigidity.jit.machine_words import signed
from kirigui.rigidity.jit.memory import new_counters
from kirigui.rigidity.jit.subroutines import subroutine

UNKNOWN, QUEUED, PROCESSED = range(3)


class CascadeEngine(NamedTuple):
    """A `CascadeEngine` is the state of bootstrap percolation on a hypergraph, with undo.

    Its nodes are *items*, and each hyperedge is a set of four items, of which three known ones make the
    fourth known. The cells (tiles, holes or origami quads) that turn rigid are either the items or the
    hyperedges. The *trail* lists the known items in the order found, and is also the search's queue.
    """

    move_items: Ints  # [move, 1 or 4]: the items that a move makes known
    item_hyperedges: Ints  # [item, 4], padded with ABSENT
    hyperedge_items: Ints  # [hyperedge, 4]
    cells_are_hyperedges: bool  # if not, the cells are the items
    one_wave: bool  # whether a move is followed by one wave, rather than by all
    status: Ints  # by item: UNKNOWN, QUEUED or PROCESSED
    processed_count: Ints  # by hyperedge: how many of its items are processed
    trail: Ints
    found_by: Ints  # by position in the trail: the hyperedge that implied it, or ABSENT for a move
    count: Any  # the queue's head and tail, and the hyperedges with three or more processed items


def new_engine(
    move_items: Ints, item_hyperedges: Ints, hyperedge_items: Ints, cells_are_hyperedges: bool, one_wave: bool
) -> CascadeEngine:
    """Return an engine in which three known items (nodes) of a four-item hyperedge imply the fourth.

    No item is known yet. The tables give the items that each move makes known, each item's hyperedges as
    [item, 4] padded with ABSENT, and each hyperedge's items. `cells_are_hyperedges` says whether the tiles
    and holes are the hyperedges or the items. With `one_wave`, one round of implications follows each move.
    """
    return CascadeEngine(
        move_items,
        item_hyperedges,
        hyperedge_items,
        cells_are_hyperedges,
        one_wave,
        status=np.zeros(len(item_hyperedges), np.uint8),
        processed_count=np.zeros(len(hyperedge_items), np.uint8),
        trail=np.empty(len(item_hyperedges), np.int32),
        found_by=np.empty(len(item_hyperedges), np.int32),
        count=new_counters("head", "tail", "full_hyperedges"),
    )


@subroutine
def reset(engine: CascadeEngine, seed: int) -> None:
    """Take back every move, so that nothing is rigid. The seed is unused, since nothing here is random."""
    for item in range(len(engine.status)):
        engine.status[item] = UNKNOWN
    for hyperedge in range(len(engine.processed_count)):
        engine.processed_count[hyperedge] = 0
    engine.count.head = 0
    engine.count.tail = 0
    engine.count.full_hyperedges = 0


@subroutine
def progress(engine: CascadeEngine) -> int:
    """Return the number of rigid cells (tiles, holes or origami quads)."""
    return signed(engine.count.full_hyperedges if engine.cells_are_hyperedges else engine.count.head)


@subroutine
def largest_gain(engine: CascadeEngine) -> int:
    """Return UNLIMITED as the bound on what one move makes rigid, since that can be the whole sheet."""
    return UNLIMITED


@subroutine
def _enqueue(engine: CascadeEngine, item: int, hyperedge: int) -> None:
    """Mark an item (cell or vertex) as known and queue it, unless it is known already.

    `hyperedge` is the set of four items that implied it, or ABSENT if a move gave it.
    """
    if engine.status[item] == UNKNOWN:
        engine.status[item] = QUEUED
        engine.trail[engine.count.tail] = item
        engine.found_by[engine.count.tail] = hyperedge
        engine.count.tail += 1


@subroutine
def _process(engine: CascadeEngine, item: int) -> None:
    """Count a known item (cell or vertex) in each four-item set that has it, unless that is done already.

    If a set reaches three, its fourth item is implied, and is queued.
    """
    if engine.status[item] == PROCESSED:
        return
    engine.status[item] = PROCESSED
    for side in range(4):
        hyperedge = signed(engine.item_hyperedges[item, side])
        if hyperedge != ABSENT:
            engine.processed_count[hyperedge] += 1
            if engine.processed_count[hyperedge] == 3:
                engine.count.full_hyperedges += 1
                for member in range(4):
                    _enqueue(engine, engine.hyperedge_items[hyperedge, member], hyperedge)


@subroutine
def _unprocess(engine: CascadeEngine, item: int) -> None:
    """Take an item (cell or vertex) out of the counts of its four-item sets, if it is counted there.

    The items that it implied stay in the queue.
    """
    if engine.status[item] != PROCESSED:
        return
    engine.status[item] = QUEUED
    for side in range(4):
        hyperedge = engine.item_hyperedges[item, side]
        if hyperedge != ABSENT:
            was_just_full = engine.processed_count[hyperedge] == 3
            engine.count.full_hyperedges -= 1 if was_just_full else 0  # an `if` block slows `least` runs
            engine.processed_count[hyperedge] -= 1


@subroutine
def _enqueue_move(engine: CascadeEngine, move: int) -> None:
    """Queue the tile, hole, quad or vertices that a move fixes, without yet following the consequences."""
    for index in range(engine.move_items.shape[1]):
        _enqueue(engine, engine.move_items[move, index], ABSENT)


@subroutine
def _run_wave(engine: CascadeEngine) -> None:
    """Do one round of bootstrap percolation on the queued nodes. Those they imply wait for the next."""
    stop = engine.count.tail
    for position in range(engine.count.head, stop):
        _process(engine, engine.trail[position])
    engine.count.head = stop


@subroutine
def _propagate(engine: CascadeEngine, stop_at: int) -> None:
    """Spread rigidity from the queue until that is empty, or `stop_at` tiles, holes or quads are rigid."""
    while engine.count.head < engine.count.tail and progress(engine) < stop_at:
        _process(engine, engine.trail[engine.count.head])
        engine.count.head += 1


@subroutine
def make(engine: CascadeEngine, move: int) -> None:
    """Fix a tile, hole or quad, and spread rigidity from it: for one round if `one_wave`, or to the end."""
    _enqueue_move(engine, move)
    if engine.one_wave:
        _process(engine, move)
        _run_wave(engine)
    else:
        _propagate(engine, UNLIMITED)


@subroutine
def checkpoint(engine: CascadeEngine) -> int:
    """Return a mark for `rollback`: the number of cells or vertices that are fixed or implied so far."""
    return signed(engine.count.tail)


@subroutine
def rollback(engine: CascadeEngine, tail: int) -> None:
    """Forget all that was found since `checkpoint` returned `tail`."""
    for position in range(tail, engine.count.tail):
        item = signed(engine.trail[position])
        _unprocess(engine, item)
        engine.status[item] = UNKNOWN
    engine.count.head = min(engine.count.head, tail)
    engine.count.tail = tail


@subroutine
def is_implied(engine: CascadeEngine, move: int) -> bool:
    """Return whether the tile, hole or origami quad that a move would fix is rigid already."""
    if engine.cells_are_hyperedges:
        return bool(engine.processed_count[move] >= 3)
    return bool(engine.status[move] == PROCESSED)


@subroutine
def gain(engine: CascadeEngine, move: int, floor: int, cap: int) -> int:
    """Return how many tiles, holes or quads a move would make rigid, by making it and undoing it.

    Counting may stop once it reaches `cap`. `floor` is ignored.
    """
    if is_implied(engine, move):
        return 0
    if cap == 1 and not engine.one_wave:
        return 1
    before = progress(engine)
    tail = checkpoint(engine)
    _enqueue_move(engine, move)
    if engine.one_wave:
        # Cells found earlier turn rigid in this wave whichever move is made, so they do not count.
        _process(engine, move)
        gained = checkpoint(engine) - tail
        _unprocess(engine, move)
    else:
        _propagate(engine, before + cap)
        gained = progress(engine) - before
    rollback(engine, tail)
    return gained


@light_kernel
def trace_waves(engine: CascadeEngine, moves: Ints, wave_of: Ints) -> None:
    """Make the moves all at once, and spread rigidity from them in rounds, or waves, to the end.

    Each newly found cell or vertex gets the number of its wave in `wave_of`. Those that the moves themselves
    give are in wave 0.
    """
    for move in moves:
        _enqueue_move(engine, move)
    number = 0
    while engine.count.head < engine.count.tail:
        for position in range(engine.count.head, engine.count.tail):
            wave_of[engine.trail[position]] = number
        _run_wave(engine)
        number += 1


operations.reset.register(CascadeEngine, reset)
operations.make.register(CascadeEngine, make)
operations.progress.register(CascadeEngine, progress)
operations.gain.register(CascadeEngine, gain)
operations.largest_gain.register(CascadeEngine, largest_gain)
operations.is_implied.register(CascadeEngine, is_implied)
operations.checkpoint.register(CascadeEngine, checkpoint)
operations.rollback.register(CascadeEngine, rollback)
