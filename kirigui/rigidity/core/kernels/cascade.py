"""The local rule of both fixing methods: where three items of a quartet are known, so is the fourth.

For angles the items are cells, and a quartet is the four cells around a vertex. For coordinates
the items are vertices, and a quartet is a cell.

Invariant: `trail` lists the known items in the order found. An item is *settled* once its quartets
have counted it, and all before `head` are. Settling in order therefore goes wave by wave.
"""

from typing import Any, NamedTuple

import numpy as np

from kirigui.model.arrays import ABSENT, Ints
from kirigui.rigidity.core.kernels import engine as operations
from kirigui.rigidity.core.kernels.engine import UNLIMITED
from kirigui.rigidity.jit.entry_points import light_kernel
from kirigui.rigidity.jit.machine_words import signed
from kirigui.rigidity.jit.memory import counters
from kirigui.rigidity.jit.subroutines import subroutine

UNKNOWN, FOUND, SETTLED = range(3)


class CascadeEngine(NamedTuple):
    """Which cells a local rule has made rigid so far, kept so that moves can be taken back."""

    move_items: Ints  # [move, 1 or 4]
    item_quartets: Ints  # [item, 4], padded with ABSENT
    quartet_items: Ints
    counts_quartets: bool  # whether the rigid cells are the quartets rather than the items
    one_wave: bool
    status: Ints
    settled_in: Ints  # by quartet
    trail: Ints
    found_by: Ints  # by place in the trail: the quartet that gave the item, or ABSENT for a move
    count: Any


def new_engine(
    move_items: Ints, item_quartets: Ints, quartet_items: Ints, counts_quartets: bool, one_wave: bool
) -> CascadeEngine:
    return CascadeEngine(
        move_items,
        item_quartets,
        quartet_items,
        counts_quartets,
        one_wave,
        status=np.zeros(len(item_quartets), np.uint8),
        settled_in=np.zeros(len(quartet_items), np.uint8),
        trail=np.empty(len(item_quartets), np.int32),
        found_by=np.empty(len(item_quartets), np.int32),
        count=counters("head", "tail", "full_quartets"),
    )


@subroutine
def reset(engine: CascadeEngine, seed: int) -> None:
    for item in range(len(engine.status)):
        engine.status[item] = UNKNOWN
    for quartet in range(len(engine.settled_in)):
        engine.settled_in[quartet] = 0
    engine.count.head = 0
    engine.count.tail = 0
    engine.count.full_quartets = 0


@subroutine
def progress(engine: CascadeEngine) -> int:
    """N, the number of rigid cells."""
    return signed(engine.count.full_quartets if engine.counts_quartets else engine.count.head)


@subroutine
def largest_gain(engine: CascadeEngine) -> int:
    return UNLIMITED


@subroutine
def _find(engine: CascadeEngine, item: int, quartet: int) -> None:
    if engine.status[item] == UNKNOWN:
        engine.status[item] = FOUND
        engine.trail[engine.count.tail] = item
        engine.found_by[engine.count.tail] = quartet
        engine.count.tail += 1


@subroutine
def _settle(engine: CascadeEngine, item: int) -> None:
    if engine.status[item] == SETTLED:
        return
    engine.status[item] = SETTLED
    for side in range(4):
        quartet = signed(engine.item_quartets[item, side])
        if quartet != ABSENT:
            engine.settled_in[quartet] += 1
            if engine.settled_in[quartet] == 3:
                engine.count.full_quartets += 1
                for member in range(4):
                    _find(engine, engine.quartet_items[quartet, member], quartet)


@subroutine
def _unsettle(engine: CascadeEngine, item: int) -> None:
    if engine.status[item] != SETTLED:
        return
    engine.status[item] = FOUND
    for side in range(4):
        quartet = engine.item_quartets[item, side]
        if quartet != ABSENT:
            was_just_full = engine.settled_in[quartet] == 3
            engine.count.full_quartets -= 1 if was_just_full else 0  # an `if` block slows `least` runs
            engine.settled_in[quartet] -= 1


@subroutine
def place(engine: CascadeEngine, move: int) -> None:
    """Make a move, and leave its consequences waiting."""
    for index in range(engine.move_items.shape[1]):
        _find(engine, engine.move_items[move, index], ABSENT)


@subroutine
def wave(engine: CascadeEngine) -> None:
    stop = engine.count.tail
    for position in range(engine.count.head, stop):
        _settle(engine, engine.trail[position])
    engine.count.head = stop


@subroutine
def _spread(engine: CascadeEngine, enough: int) -> None:
    while engine.count.head < engine.count.tail and progress(engine) < enough:
        _settle(engine, engine.trail[engine.count.head])
        engine.count.head += 1


@subroutine
def make(engine: CascadeEngine, move: int) -> None:
    place(engine, move)
    if engine.one_wave:
        _settle(engine, move)
        wave(engine)
    else:
        _spread(engine, UNLIMITED)


@subroutine
def checkpoint(engine: CascadeEngine) -> int:
    return signed(engine.count.tail)


@subroutine
def rollback(engine: CascadeEngine, tail: int) -> None:
    for position in range(tail, engine.count.tail):
        item = signed(engine.trail[position])
        _unsettle(engine, item)
        engine.status[item] = UNKNOWN
    engine.count.head = min(engine.count.head, tail)
    engine.count.tail = tail


@subroutine
def is_implied(engine: CascadeEngine, move: int) -> bool:
    if engine.counts_quartets:
        return bool(engine.settled_in[move] >= 3)
    return bool(engine.status[move] == SETTLED)


@subroutine
def gain(engine: CascadeEngine, move: int, floor: int, cap: int) -> int:
    if is_implied(engine, move):
        return 0
    if cap == 1 and not engine.one_wave:
        return 1
    before = progress(engine)
    tail = checkpoint(engine)
    place(engine, move)
    if engine.one_wave:
        # Cells found earlier turn rigid in this wave whichever move is made, so they do not count.
        _settle(engine, move)
        gained = checkpoint(engine) - tail
        _unsettle(engine, move)
    else:
        _spread(engine, before + cap)
        gained = progress(engine) - before
    rollback(engine, tail)
    return gained


@light_kernel
def trace_waves(engine: CascadeEngine, moves: Ints, wave_of: Ints) -> None:
    """Make the moves all at once, and note the wave in which each new item is found: 0 for their own."""
    for move in moves:
        place(engine, move)
    number = 0
    while engine.count.head < engine.count.tail:
        for position in range(engine.count.head, engine.count.tail):
            wave_of[engine.trail[position]] = number
        wave(engine)
        number += 1


operations.reset.register(CascadeEngine, reset)
operations.make.register(CascadeEngine, make)
operations.progress.register(CascadeEngine, progress)
operations.gain.register(CascadeEngine, gain)
operations.largest_gain.register(CascadeEngine, largest_gain)
operations.is_implied.register(CascadeEngine, is_implied)
operations.checkpoint.register(CascadeEngine, checkpoint)
operations.rollback.register(CascadeEngine, rollback)
