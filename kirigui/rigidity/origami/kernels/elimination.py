"""The origami engine: incremental Gaussian elimination modulo a prime, on the quads' rates of bending β.

Each inner quad ties its four neighbours: β(below) = β(above) ± c·(β(left) − β(right)), where the coupling c
is random so as to be generic. So the two *sublattices*, the colours of a chessboard, never meet in an
equation. In each, the rates of the *sources* (the first two rows and the outer columns) give those of all the
other, *derived* quads, row after row. A flex is therefore stored as its rates on the sources alone. A move
adds the equation β(quad) = 0, which removes one flex from the basis unless the quad is flat already.

Invariant: column 0 of `flexes` is a random flex that keeps the fixed quads flat, and `rates` is that flex on
every quad. So a quad is flat exactly when its rate is zero, up to a chance of about 1/PRIME. The next `free`
columns are a basis of all such flexes. Each later column is a flex that the move in `removed_by` removed, and
that bends no quad fixed before that move.
"""

from typing import Any, NamedTuple

import numpy as np

from kirigui.model.arrays import Bools, Ints
from kirigui.rigidity.core.kernels import engine as operations
from kirigui.rigidity.core.kernels.finite_field import minus, plus, random_bits, reciprocal, times
from kirigui.rigidity.jit.entry_points import light_kernel
from kirigui.rigidity.jit.machine_words import signed, unsigned
from kirigui.rigidity.jit.memory import Records, new_counters, new_records, record_dtype
from kirigui.rigidity.jit.subroutines import subroutine

RANDOM = 0  # the column of the random flex
DERIVED = record_dtype(*((name, "u4") for name in ("quad", "above", "plus", "minus")))


class Sublattice(NamedTuple):
    """A `Sublattice` holds the Miura-ori quads of one chessboard colour, and a basis of their bending flexes.
    The rates of bending of its *source* quads are the unknowns, and give those of the other, *derived* quads.
    """

    sources: Ints  # the quads whose rates are the unknowns
    derived: Records  # in reading order: β(quad) = β(above) + c·(β(plus) − β(minus))
    flexes: Ints  # [source, column]
    removed_by: Ints  # by column: the move that removed its flex
    count: Any  # `free`, the number of flexes in the basis


class OrigamiEngine(NamedTuple):
    """An `OrigamiEngine` holds the bending flexes that a Miura-ori has left, and the quads that cannot bend.
    It is updated by Gaussian elimination modulo a prime, as quads are fixed flat one at a time.
    """

    sublattices: tuple[Sublattice, Sublattice]
    sublattice_of: Ints  # by quad
    rates: Ints  # by quad: its rate of bending in the random flex
    is_flat: Bools
    trail: Ints  # the flat quads, in the order found
    loads: Ints  # by quad: the coefficients of a linear form in the rates; zero between calls
    constraint_row: Ints  # by column: how far that flex bends the quad being fixed
    count: Any  # the rank, the number of flat quads, and the coupling c


def new_sublattice(sources: Ints, derived: Ints) -> Sublattice:
    """Allocate the tables for the Miura-ori quads of one chessboard colour.

    The rates of bending β of the `sources` are the unknowns. `derived` has a row (quad, above, plus, minus)
    for each other quad, where β(quad) = β(above) + c·(β(plus) − β(minus)).
    """
    table = new_records(len(derived), DERIVED)
    table.view(np.uint32)[:] = derived.ravel()
    width = len(sources) + 1
    flexes = np.empty((len(sources), width), np.int64)
    return Sublattice(
        sources.astype(np.uint32), table, flexes, np.empty(width, np.int32), new_counters("free")
    )


def new_engine(sublattices: tuple[Sublattice, Sublattice], sublattice_of: Ints) -> OrigamiEngine:
    """Allocate an origami engine from the tables of both chessboard colours, and each quad's colour.

    It must be reset before use.
    """
    quads = len(sublattice_of)
    return OrigamiEngine(
        sublattices,
        sublattice_of,
        rates=np.empty(quads, np.int64),
        is_flat=np.empty(quads, bool),
        trail=np.empty(quads, np.int32),
        loads=np.zeros(quads, np.int64),
        constraint_row=np.empty(max(len(sublattice.removed_by) for sublattice in sublattices), np.int64),
        count=new_counters("rank", "determined", "coupling"),
    )


@subroutine
def _set_rate(engine: OrigamiEngine, quad: int, rate: int) -> None:
    """Store a quad's rate of bending in the engine's random flex. If it is zero, record the quad as flat."""
    engine.rates[quad] = rate
    if not rate and not engine.is_flat[quad]:
        engine.is_flat[quad] = True
        engine.trail[engine.count.determined] = quad
        engine.count.determined += 1


@subroutine
def _propagate_rates(engine: OrigamiEngine, sublattice: Sublattice) -> None:
    """Extend the random flex from the free unknowns to every quad of one chessboard colour.

    Faces that it does not bend are recorded as flat.
    """
    rates = engine.rates
    coupling = engine.count.coupling
    for source in range(len(sublattice.sources)):
        _set_rate(engine, sublattice.sources[source], sublattice.flexes[source, RANDOM])
    for place in range(len(sublattice.derived)):
        entry = sublattice.derived[place]
        sideways = times(coupling, minus(rates[entry.plus], rates[entry.minus]))
        _set_rate(engine, entry.quad, plus(rates[entry.above], sideways))


@subroutine
def reset(engine: OrigamiEngine, seed: int) -> None:
    """Let every quad bend again, and draw a generic fold geometry and a random flex from the seed."""
    engine.count.rank = 0
    engine.count.determined = 0
    engine.count.coupling = random_bits(seed, -1)  # special values, such as 1, allow further flexes
    for quad in range(len(engine.is_flat)):
        engine.is_flat[quad] = False
    for which in range(2):
        sublattice = engine.sublattices[which]
        sublattice.count.free = len(sublattice.sources)
        for source in range(len(sublattice.sources)):
            for column in range(len(sublattice.removed_by)):
                sublattice.flexes[source, column] = 1 if column == source + 1 else 0
            sublattice.flexes[source, RANDOM] = random_bits(seed, sublattice.sources[source])
        _propagate_rates(engine, sublattice)


@subroutine
def progress(engine: OrigamiEngine) -> int:
    """Return the rank of the equations that keep the fixed quads flat."""
    return signed(engine.count.rank)


@subroutine
def largest_gain(engine: OrigamiEngine) -> int:
    """Return 1, the most rank that a move can add, since it is one equation."""
    return 1


@subroutine
def gain(engine: OrigamiEngine, move: int, floor: int, cap: int) -> int:
    """Return 1 if quad number `move` can still bend, and 0 if not. `floor` and `cap` are ignored."""
    return 0 if engine.is_flat[move] else 1


@subroutine
def _move_loads_to_sources(engine: OrigamiEngine, sublattice: Sublattice) -> None:
    """Rewrite `engine.loads`, a linear form in the quads' rates of bending, in the free unknowns alone.

    This is done in place for one chessboard colour, and changes the form's value on no flex.
    """
    loads = engine.loads
    for place in range(len(sublattice.derived) - 1, -1, -1):
        entry = sublattice.derived[unsigned(place)]
        load = loads[entry.quad]
        if load:
            sideways = times(engine.count.coupling, load)
            loads[entry.quad] = 0
            loads[entry.above] = plus(loads[entry.above], load)
            loads[entry.plus] = plus(loads[entry.plus], sideways)
            loads[entry.minus] = minus(loads[entry.minus], sideways)


@subroutine
def _compute_constraint_row(engine: OrigamiEngine, sublattice: Sublattice, quad: int) -> None:
    """Write into `engine.constraint_row` how far the random flex and each basis flex bend quad `quad`."""
    width = sublattice.count.free + 1
    for column in range(width):
        engine.constraint_row[column] = 0
    engine.loads[quad] = 1
    _move_loads_to_sources(engine, sublattice)
    for source in range(len(sublattice.sources)):
        load = engine.loads[sublattice.sources[source]]
        if load:
            engine.loads[sublattice.sources[source]] = 0
            for column in range(width):
                engine.constraint_row[column] = plus(
                    engine.constraint_row[column], times(load, sublattice.flexes[source, column])
                )


@subroutine
def _eliminate(engine: OrigamiEngine, sublattice: Sublattice) -> None:
    """Do one step of Gaussian elimination on `engine.constraint_row`, so that no flex left bends its quad.

    The pivot's flex is scaled to bend the quad by 1, and is kept in the column just after the smaller basis.
    """
    constraint_row = engine.constraint_row
    last = sublattice.count.free
    pivot = last
    while not constraint_row[pivot]:
        pivot -= 1
    scale = reciprocal(constraint_row[pivot])
    constraint_row[pivot] = constraint_row[last]
    for source in range(len(sublattice.sources)):
        share = times(scale, sublattice.flexes[source, pivot])
        sublattice.flexes[source, pivot] = sublattice.flexes[source, last]
        sublattice.flexes[source, last] = share
        if share:
            for column in range(last):
                correction = times(share, constraint_row[column])
                sublattice.flexes[source, column] = minus(sublattice.flexes[source, column], correction)
    sublattice.count.free -= 1


@subroutine
def make(engine: OrigamiEngine, move: int) -> None:
    """Fix quad number `move` flat, and find every other quad that can then no longer bend."""
    if engine.is_flat[move]:
        return
    sublattice = engine.sublattices[engine.sublattice_of[move]]
    sublattice.removed_by[sublattice.count.free] = move
    _compute_constraint_row(engine, sublattice, move)
    _eliminate(engine, sublattice)
    _propagate_rates(engine, sublattice)
    engine.count.rank += 1


@light_kernel
def make_moves_counting_flat(engine: OrigamiEngine, moves: Ints, flat_after: Ints) -> None:
    """Make the moves in order, and write how many quads cannot bend after each into `flat_after`."""
    for index in range(len(moves)):
        make(engine, moves[index])
        flat_after[index] = engine.count.determined


@light_kernel
def complete_self_stress(engine: OrigamiEngine, weights: Ints) -> None:
    """Complete weights on quads that cannot bend to a self-stress, which does no work in any flex.

    `weights` is by quad, modulo the prime, and is changed in place. The weights that are added lie on the
    moves that raised the rank.
    """
    loads = engine.loads
    for quad in range(len(weights)):
        loads[quad] = weights[quad]
    for which in range(2):
        sublattice = engine.sublattices[which]
        for column in range(sublattice.count.free + 1, len(sublattice.removed_by)):
            _move_loads_to_sources(engine, sublattice)
            work = 0
            for source in range(len(sublattice.sources)):
                work = plus(work, times(loads[sublattice.sources[source]], sublattice.flexes[source, column]))
            quad = sublattice.removed_by[column]
            weights[quad] = minus(weights[quad], work)
            loads[quad] = minus(loads[quad], work)
    for quad in range(len(loads)):
        loads[quad] = 0


operations.reset.register(OrigamiEngine, reset)
operations.make.register(OrigamiEngine, make)
operations.progress.register(OrigamiEngine, progress)
operations.gain.register(OrigamiEngine, gain)
operations.largest_gain.register(OrigamiEngine, largest_gain)
