"""The origami engine: exact rank modulo a prime, with one unknown for each quad, its rate of bending β.

An inner quad ties its four neighbours: β(below) = β(above) ± c·(β(left) − β(right)). So the two colours
of a chessboard are apart, and in each the rates of the *sources*, the first two rows and the outer
columns, give those of all the others, row after row.

Invariant: column 0 of `motions` is a random motion that keeps the fixed quads flat, and `rates` is that
motion on every quad. The next `free` columns are a basis of all such motions. Each later column is a
motion that was ended by its `ended_by`, and that bends no quad fixed before that one.
"""

from typing import Any, NamedTuple

import numpy as np

from kirigui.model.arrays import Bools, Ints
from kirigui.rigidity.core.kernels import engine as operations
from kirigui.rigidity.core.kernels.finite_field import minus, plus, random_bits, reciprocal, times
from kirigui.rigidity.jit.entry_points import light_kernel
from kirigui.rigidity.jit.machine_words import signed, unsigned
from kirigui.rigidity.jit.memory import Records, counters, record_type, records
from kirigui.rigidity.jit.subroutines import subroutine

RANDOM = 0
DERIVED = record_type(*((name, "u4") for name in ("quad", "above", "plus", "minus")))


class Colour(NamedTuple):
    """The quads of one colour, and the motions that they have left."""

    sources: Ints
    derived: Records  # in reading order: β(quad) = β(above) + c·(β(plus) − β(minus))
    motions: Ints  # [source, column]
    ended_by: Ints  # by column
    count: Any


class QuadEngine(NamedTuple):
    """The bending motions that a Miura-ori has left, and the quads that none of them bends."""

    colours: tuple[Colour, Colour]
    colour_of: Ints  # by quad
    rates: Ints
    is_flat: Bools
    trail: Ints  # the flat quads, in the order found
    loads: Ints  # by quad; zero between calls
    bends: Ints  # by column: how far that motion bends the quad being fixed
    count: Any


def new_colour(sources: Ints, derived: Ints) -> Colour:
    """`derived` has the columns of DERIVED."""
    table = records(len(derived), DERIVED)
    table.view(np.uint32)[:] = derived.ravel()
    width = len(sources) + 1
    motions = np.empty((len(sources), width), np.int64)
    return Colour(sources.astype(np.uint32), table, motions, np.empty(width, np.int32), counters("free"))


def new_engine(colours: tuple[Colour, Colour], colour_of: Ints) -> QuadEngine:
    quads = len(colour_of)
    return QuadEngine(
        colours,
        colour_of,
        rates=np.empty(quads, np.int64),
        is_flat=np.empty(quads, bool),
        trail=np.empty(quads, np.int32),
        loads=np.zeros(quads, np.int64),
        bends=np.empty(max(len(colour.ended_by) for colour in colours), np.int64),
        count=counters("rank", "determined", "coupling"),
    )


@subroutine
def _set_rate(engine: QuadEngine, quad: int, rate: int) -> None:
    engine.rates[quad] = rate
    if not rate and not engine.is_flat[quad]:
        engine.is_flat[quad] = True
        engine.trail[engine.count.determined] = quad
        engine.count.determined += 1


@subroutine
def _spread_rates(engine: QuadEngine, colour: Colour) -> None:
    rates = engine.rates
    coupling = engine.count.coupling
    for source in range(len(colour.sources)):
        _set_rate(engine, colour.sources[source], colour.motions[source, RANDOM])
    for place in range(len(colour.derived)):
        entry = colour.derived[place]
        sideways = times(coupling, minus(rates[entry.plus], rates[entry.minus]))
        _set_rate(engine, entry.quad, plus(rates[entry.above], sideways))


@subroutine
def reset(engine: QuadEngine, seed: int) -> None:
    engine.count.rank = 0
    engine.count.determined = 0
    engine.count.coupling = random_bits(seed, -1)  # special values, such as 1, allow further motions
    for quad in range(len(engine.is_flat)):
        engine.is_flat[quad] = False
    for which in range(2):
        colour = engine.colours[which]
        colour.count.free = len(colour.sources)
        for source in range(len(colour.sources)):
            for column in range(len(colour.ended_by)):
                colour.motions[source, column] = 1 if column == source + 1 else 0
            colour.motions[source, RANDOM] = random_bits(seed, colour.sources[source])
        _spread_rates(engine, colour)


@subroutine
def progress(engine: QuadEngine) -> int:
    return signed(engine.count.rank)


@subroutine
def largest_gain(engine: QuadEngine) -> int:
    return 1


@subroutine
def gain(engine: QuadEngine, move: int, floor: int, cap: int) -> int:
    return 0 if engine.is_flat[move] else 1


@subroutine
def _carry_to_sources(engine: QuadEngine, colour: Colour) -> None:
    """Move the loads onto the sources, without changing the work that they do in any motion."""
    loads = engine.loads
    for place in range(len(colour.derived) - 1, -1, -1):
        entry = colour.derived[unsigned(place)]
        load = loads[entry.quad]
        if load:
            sideways = times(engine.count.coupling, load)
            loads[entry.quad] = 0
            loads[entry.above] = plus(loads[entry.above], load)
            loads[entry.plus] = plus(loads[entry.plus], sideways)
            loads[entry.minus] = minus(loads[entry.minus], sideways)


@subroutine
def _measure_bends(engine: QuadEngine, colour: Colour, quad: int) -> None:
    width = colour.count.free + 1
    for column in range(width):
        engine.bends[column] = 0
    engine.loads[quad] = 1
    _carry_to_sources(engine, colour)
    for source in range(len(colour.sources)):
        load = engine.loads[colour.sources[source]]
        if load:
            engine.loads[colour.sources[source]] = 0
            for column in range(width):
                engine.bends[column] = plus(engine.bends[column], times(load, colour.motions[source, column]))


@subroutine
def _eliminate(engine: QuadEngine, colour: Colour) -> None:
    """Take from every motion what bends the quad, and put the one that supplies it after the basis."""
    bends = engine.bends
    last = colour.count.free
    pivot = last
    while not bends[pivot]:
        pivot -= 1
    scale = reciprocal(bends[pivot])
    bends[pivot] = bends[last]
    for source in range(len(colour.sources)):
        share = times(scale, colour.motions[source, pivot])
        colour.motions[source, pivot] = colour.motions[source, last]
        colour.motions[source, last] = share
        if share:
            for column in range(last):
                correction = times(share, bends[column])
                colour.motions[source, column] = minus(colour.motions[source, column], correction)
    colour.count.free -= 1


@subroutine
def make(engine: QuadEngine, move: int) -> None:
    if engine.is_flat[move]:
        return
    colour = engine.colours[engine.colour_of[move]]
    colour.ended_by[colour.count.free] = move
    _measure_bends(engine, colour, move)
    _eliminate(engine, colour)
    _spread_rates(engine, colour)
    engine.count.rank += 1


@light_kernel
def play_flattening(engine: QuadEngine, moves: Ints, flat_after: Ints) -> None:
    """Make the moves, and note how many quads are flat after each."""
    for index in range(len(moves)):
        make(engine, moves[index])
        flat_after[index] = engine.count.determined


@light_kernel
def balance(engine: QuadEngine, weights: Ints) -> None:
    """Given weights on flat quads, add those on the moves that gained which cancel them in every motion."""
    loads = engine.loads
    for quad in range(len(weights)):
        loads[quad] = weights[quad]
    for which in range(2):
        colour = engine.colours[which]
        for column in range(colour.count.free + 1, len(colour.ended_by)):
            _carry_to_sources(engine, colour)
            work = 0
            for source in range(len(colour.sources)):
                work = plus(work, times(loads[colour.sources[source]], colour.motions[source, column]))
            quad = colour.ended_by[column]
            weights[quad] = minus(weights[quad], work)
            loads[quad] = minus(loads[quad], work)
    for quad in range(len(loads)):
        loads[quad] = 0


operations.reset.register(QuadEngine, reset)
operations.make.register(QuadEngine, make)
operations.progress.register(QuadEngine, progress)
operations.gain.register(QuadEngine, gain)
operations.largest_gain.register(QuadEngine, largest_gain)
