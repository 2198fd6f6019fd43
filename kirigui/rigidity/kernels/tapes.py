"""Random motions and self-stresses from a link engine's tape, in one pass each and with no rows.

The tape lists independent equations, each with a *shift*: a motion that breaks it by −1 and breaks no
earlier one. Going forwards, each equation mends any twists with its shift, and so makes a motion of
them. Going backwards, each takes the weight that cancels the load on its shift, and so makes a
self-stress of any weights.

Both stay true if equations are struck out, or if more are added at the end with a shift for every
tile. Equation 2s + w is wrench w of site s, and a *lane* is one of several motions or stresses.
"""

from typing import NamedTuple

from kirigui.model.arrays import Flags, Ints
from kirigui.rigidity.kernels.equations import shares_of
from kirigui.rigidity.kernels.field import (
    Triple,
    dot,
    minus,
    plus,
    plus_times,
    random_bits,
    reciprocal,
    times,
)
from kirigui.rigidity.kernels.jit import light_kernel
from kirigui.rigidity.kernels.links import Tape
from kirigui.rigidity.kernels.sites import Sites, wrench_of
from kirigui.rigidity.kernels.steps import inner
from kirigui.rigidity.kernels.words import signed, unsigned

STRESSES = 2


class Lanes(NamedTuple):
    """What a pass works on."""

    vectors: Ints  # [tile, lane, 3]: twists or loads
    parents: Ints  # by tile: the clusters at this point of the tape
    amounts: Ints  # by lane: how far the equation at hand is broken, or its weight


@inner
def triple_of(vectors: Ints, tile: int, lane: int) -> Triple:
    row = unsigned(tile)
    column = unsigned(lane)
    return vectors[row, column, 0], vectors[row, column, 1], vectors[row, column, 2]


@inner
def _add_multiples(lanes: Lanes, tile: int, triple: Triple) -> None:
    """To each of the tile's lanes, times that lane's amount."""
    vectors = lanes.vectors
    row = unsigned(tile)
    u, v, spin = triple
    for lane in range(len(lanes.amounts)):
        amount = lanes.amounts[lane]
        vectors[row, lane, 0] = plus_times(vectors[row, lane, 0], u, amount)
        vectors[row, lane, 1] = plus_times(vectors[row, lane, 1], v, amount)
        vectors[row, lane, 2] = plus_times(vectors[row, lane, 2], spin, amount)


@inner
def _add_products(lanes: Lanes, tile: int, triple: Triple) -> None:
    """To each lane's amount, the work of the tile's vector through the triple."""
    for lane in range(len(lanes.amounts)):
        work = dot(triple, triple_of(lanes.vectors, tile, lane))
        lanes.amounts[lane] = plus(lanes.amounts[lane], work)


@inner
def _add_tile(lanes: Lanes, tile: int, other: int, is_negated: bool) -> None:
    """The other's vectors to the tile's."""
    vectors = lanes.vectors
    for lane in range(len(lanes.amounts)):
        for axis in range(3):
            own = vectors[unsigned(tile), lane, axis]
            added = vectors[unsigned(other), lane, axis]
            vectors[unsigned(tile), lane, axis] = minus(own, added) if is_negated else plus(own, added)


@inner
def _clear_amounts(lanes: Lanes) -> None:
    for lane in range(len(lanes.amounts)):
        lanes.amounts[lane] = 0


@inner
def _through_clusters(lanes: Lanes, sites: Sites, equation: int, is_loading: bool) -> None:
    """Load the equation's two tiles and every cluster that holds them, or sum its errors over those."""
    site = sites.table[unsigned(equation >> 1)]
    wrench = wrench_of(sites, equation >> 1, equation & 1)
    for end in range(2):
        cluster = signed(site.second if end else site.first)
        while True:
            if is_loading:
                _add_multiples(lanes, cluster, wrench)
            else:
                _add_products(lanes, cluster, wrench)
            if lanes.parents[unsigned(cluster)] == cluster:
                break
            cluster = signed(lanes.parents[unsigned(cluster)])
        wrench = minus(0, wrench[0]), minus(0, wrench[1]), minus(0, wrench[2])


@inner
def _measure_errors(lanes: Lanes, sites: Sites, equation: int) -> None:
    _clear_amounts(lanes)
    _through_clusters(lanes, sites, equation, False)


@inner
def _weigh(lanes: Lanes, sites: Sites, equation: int, weights: Ints) -> None:
    """Give the equation the lanes' amounts as its weights, and load its tiles with them."""
    for lane in range(STRESSES):
        weights[unsigned(equation), lane] = lanes.amounts[lane]
    if lanes.amounts[0]:
        _through_clusters(lanes, sites, equation, True)


@light_kernel
def trace_motions(lanes: Lanes, sites: Sites, tape: Tape, is_kept: Flags, seed: int) -> None:
    """Fill each lane with a random motion. On the way, a twist is relative to its parent's."""
    count = len(lanes.amounts)
    for tile in range(len(lanes.parents)):
        for lane in range(count):
            for axis in range(3):
                lanes.vectors[tile, lane, axis] = random_bits(seed, 3 * (count * tile + lane) + axis)
    merges = 0
    shifts_start = 0
    for index in range(len(tape.equations)):
        taped = tape.equations[index]
        for number in range(merges, taped.merges_before):
            merge = tape.merges[unsigned(number)]
            _add_tile(lanes, merge.absorbed, merge.survivor, True)
            lanes.parents[merge.absorbed] = merge.survivor
        merges = taped.merges_before
        if is_kept[taped.equation]:
            _measure_errors(lanes, sites, taped.equation)
            for entry in range(shifts_start, taped.shifts_end):
                shift = tape.shifts[unsigned(entry)]
                _add_multiples(lanes, shift.cluster, shares_of(shift))
        shifts_start = taped.shifts_end
    for number in range(merges - 1, -1, -1):
        merge = tape.merges[unsigned(number)]
        _add_tile(lanes, merge.absorbed, merge.survivor, False)
        lanes.parents[merge.absorbed] = merge.absorbed


@light_kernel
def mend_motions(lanes: Lanes, sites: Sites, equation: int, shift: Ints) -> None:
    """For an equation beyond the tape, whose shift is [tile, 1, 3]."""
    _measure_errors(lanes, sites, equation)
    for tile in range(len(lanes.parents)):
        _add_multiples(lanes, tile, triple_of(shift, tile, 0))


@light_kernel
def find_broken(lanes: Lanes, sites: Sites, equations: Ints, lane: int, shift: Ints) -> int:
    """The place of the first equation that this lane breaks, or their number. The lane gives its shift."""
    for place in range(len(equations)):
        _measure_errors(lanes, sites, equations[place])
        if lanes.amounts[lane]:
            scale = minus(0, reciprocal(lanes.amounts[lane]))
            for tile in range(len(lanes.parents)):
                for axis in range(3):
                    shift[tile, 0, axis] = times(lanes.vectors[tile, lane, axis], scale)
            return place
    return len(equations)


@light_kernel
def load_at_random(lanes: Lanes, sites: Sites, equations: Ints, seed: int, weights: Ints) -> None:
    """Start the self-stresses, with the equations that are implied."""
    for equation in equations:
        for lane in range(STRESSES):
            lanes.amounts[lane] = random_bits(seed, STRESSES * equation + lane)
        _weigh(lanes, sites, equation, weights)


@light_kernel
def cancel_load(lanes: Lanes, sites: Sites, equation: int, shift: Ints, weights: Ints) -> None:
    """For an equation beyond the tape."""
    _clear_amounts(lanes)
    for tile in range(len(lanes.parents)):
        _add_products(lanes, tile, triple_of(shift, tile, 0))
    _weigh(lanes, sites, equation, weights)


@light_kernel
def trace_stresses(lanes: Lanes, sites: Sites, tape: Tape, is_kept: Flags, weights: Ints) -> None:
    """Finish them. On the way, a cluster's load is the sum over its tiles."""
    merges = len(tape.merges)
    for number in range(merges):
        merge = tape.merges[number]
        _add_tile(lanes, merge.survivor, merge.absorbed, False)
        lanes.parents[merge.absorbed] = merge.survivor
    for index in range(len(tape.equations) - 1, -1, -1):
        taped = tape.equations[unsigned(index)]
        for number in range(merges - 1, taped.merges_before - 1, -1):
            merge = tape.merges[unsigned(number)]
            _add_tile(lanes, merge.survivor, merge.absorbed, True)
            lanes.parents[merge.absorbed] = merge.absorbed
        merges = taped.merges_before
        if is_kept[taped.equation]:
            _clear_amounts(lanes)
            shifts_start = tape.equations[index - 1].shifts_end if index else 0
            for entry in range(shifts_start, taped.shifts_end):
                shift = tape.shifts[unsigned(entry)]
                _add_products(lanes, shift.cluster, shares_of(shift))
            _weigh(lanes, sites, taped.equation, weights)
