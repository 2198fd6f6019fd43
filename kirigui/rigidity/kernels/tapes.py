"""Random motions and self-stresses from a link engine's tape, in one pass each and with no rows.

The tape lists independent equations, each with a *shift*: a motion that breaks it by −1 and breaks no
earlier one. Going forwards, each equation mends any twists with its shift, and so makes a motion of
them. Going backwards, each takes the weight that cancels the load on its shift, and so makes a
self-stress of any weights.

Both stay true if equations are struck out, or if more are added at the end. Equation 2s + w is wrench
w of site s, and a *lane* is one of several motions or stresses. A shift moves a whole branch of the
tree of merged clusters, so a twist is kept relative to its parent's, and a load as its branch's sum.
"""

from typing import Any, NamedTuple

from kirigui.model.arrays import Flags, Ints
from kirigui.rigidity.kernels.equations import shares_of
from kirigui.rigidity.kernels.field import (
    PRIME,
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
from kirigui.rigidity.kernels.links import Tape, rank_of_two
from kirigui.rigidity.kernels.memory import Records, record_type
from kirigui.rigidity.kernels.sites import Sites, wrench_of
from kirigui.rigidity.kernels.steps import inner
from kirigui.rigidity.kernels.words import signed, unsigned

STRESSES = 2
VECTOR = record_type(("u", "i8"), ("v", "i8"), ("spin", "i8"))


class Lanes(NamedTuple):
    """What a pass works on."""

    vectors: Records  # twists or loads: all the lanes of one tile, and then those of the next
    parents: Ints  # by tile: the clusters at this point of the tape
    amounts: Ints  # by lane: how far the equation at hand is broken, or its weight


@inner
def vector_at(lanes: Lanes, tile: int, lane: int) -> Any:
    return lanes.vectors[unsigned(tile * len(lanes.amounts) + lane)]


@inner
def relative_twist(lanes: Lanes, tile: int, other: int, lane: int) -> Triple:
    u, v, spin = shares_of(vector_at(lanes, tile, lane))
    other_u, other_v, other_spin = shares_of(vector_at(lanes, other, lane))
    return minus(u, other_u), minus(v, other_v), minus(spin, other_spin)


@inner
def _is_nonzero(lanes: Lanes, tile: int) -> bool:
    """The lanes are random, so the first speaks for all."""
    u, v, spin = shares_of(vector_at(lanes, tile, 0))
    return u | v | spin != 0


@inner
def _add_multiples(lanes: Lanes, tile: int, triple: Triple) -> None:
    """To each of the tile's vectors, times its lane's amount."""
    u, v, spin = triple
    for lane in range(len(lanes.amounts)):
        amount = lanes.amounts[lane]
        vector = vector_at(lanes, tile, lane)
        vector.u = plus_times(vector.u, u, amount)
        vector.v = plus_times(vector.v, v, amount)
        vector.spin = plus_times(vector.spin, spin, amount)


@inner
def _add_products(lanes: Lanes, tile: int, triple: Triple) -> None:
    """To each lane's amount, the work of the tile's vector through the triple."""
    for lane in range(len(lanes.amounts)):
        work = dot(triple, shares_of(vector_at(lanes, tile, lane)))
        lanes.amounts[lane] = plus(lanes.amounts[lane], work)


@inner
def _add_tile(lanes: Lanes, tile: int, other: int, sign: int) -> None:
    """The other's vectors to the tile's, or else their negatives."""
    for lane in range(len(lanes.amounts)):
        vector = vector_at(lanes, tile, lane)
        u, v, spin = shares_of(vector_at(lanes, other, lane))
        vector.u = minus(vector.u, u if sign < 0 else PRIME - u)
        vector.v = minus(vector.v, v if sign < 0 else PRIME - v)
        vector.spin = minus(vector.spin, spin if sign < 0 else PRIME - spin)


@inner
def _clear_amounts(lanes: Lanes) -> None:
    for lane in range(len(lanes.amounts)):
        lanes.amounts[lane] = 0


@inner
def _has_amounts(lanes: Lanes) -> bool:
    bits = 0
    for lane in range(len(lanes.amounts)):
        bits |= lanes.amounts[lane]
    return bits != 0


@inner
def _through_branches(lanes: Lanes, sites: Sites, equation: int, is_loading: bool) -> None:
    """Load the equation's two tiles and all that they hang from, or else sum its errors over those."""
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
    _through_branches(lanes, sites, equation, False)


@inner
def _shift_twists(lanes: Lanes, shifts: Records, start: int, stop: int) -> None:
    if _has_amounts(lanes):
        for entry in range(start, stop):
            shift = shifts[unsigned(entry)]
            _add_multiples(lanes, shift.cluster, shares_of(shift))


@inner
def _measure_between(lanes: Lanes, sites: Sites, taped: Any) -> None:
    """The errors of an equation between clusters that are still rigid, which spares climbing their trees."""
    wrench = wrench_of(sites, taped.equation >> 1, taped.equation & 1)
    for lane in range(len(lanes.amounts)):
        lanes.amounts[lane] = dot(wrench, relative_twist(lanes, taped.first, taped.second, lane))


@inner
def _merge_twists(lanes: Lanes, merges: Records, start: int, stop: int, is_loose: Flags) -> None:
    for number in range(start, stop):
        merge = merges[unsigned(number)]
        _add_tile(lanes, merge.absorbed, merge.survivor, -1)
        lanes.parents[merge.absorbed] = merge.survivor
        if is_loose[merge.absorbed] or _is_nonzero(lanes, merge.absorbed):
            is_loose[merge.survivor] = True


@inner
def _draw_amounts(lanes: Lanes, equation: int, seed: int) -> None:
    for lane in range(len(lanes.amounts)):
        lanes.amounts[lane] = random_bits(seed, len(lanes.amounts) * equation + lane)


@light_kernel
def draw_twists(lanes: Lanes, seed: int) -> None:
    for place in range(len(lanes.vectors)):
        lanes.vectors[place].u = random_bits(seed, 3 * place)
        lanes.vectors[place].v = random_bits(seed, 3 * place + 1)
        lanes.vectors[place].spin = random_bits(seed, 3 * place + 2)


@light_kernel
def trace_motions(
    lanes: Lanes, sites: Sites, tape: Tape, is_kept: Flags, is_freed: Flags, seed: int, is_loose: Flags
) -> None:
    """Make each lane a motion that obeys the kept equations, and breaks the freed ones at random.

    It marks the clusters that striking out has made loose.
    """
    merges = 0
    shifts_start = 0
    for index in range(len(tape.equations)):
        taped = tape.equations[index]
        _merge_twists(lanes, tape.merges, merges, taped.merges_before, is_loose)
        merges = taped.merges_before
        if is_freed[taped.equation]:
            _draw_amounts(lanes, taped.equation, seed)
        elif not is_kept[taped.equation]:
            _clear_amounts(lanes)
        elif is_loose[taped.first] or is_loose[taped.second]:
            _measure_errors(lanes, sites, taped.equation)
        else:
            _measure_between(lanes, sites, taped)
        _shift_twists(lanes, tape.shifts, shifts_start, taped.shifts_end)
        shifts_start = taped.shifts_end
    _merge_twists(lanes, tape.merges, merges, len(tape.merges), is_loose)


@light_kernel
def free(lanes: Lanes, equation: int, shifts: Records, seed: int) -> None:
    """Break at random an equation that was added after the tape."""
    _draw_amounts(lanes, equation, seed)
    _shift_twists(lanes, shifts, 0, len(shifts))


@light_kernel
def mend(lanes: Lanes, sites: Sites, equation: int, shifts: Records) -> None:
    """For an equation that was added after the tape."""
    _measure_errors(lanes, sites, equation)
    _shift_twists(lanes, shifts, 0, len(shifts))


@light_kernel
def find_broken(lanes: Lanes, sites: Sites, equations: Ints, lane: int, shifts: Records) -> tuple[int, int]:
    """Find the first equation that a lane breaks, and write that lane as its shift.

    Returns the equation's place and the length of the shift, which is 0 if none is broken.
    """
    for place in range(len(equations)):
        _measure_errors(lanes, sites, equations[place])
        if lanes.amounts[lane]:
            scale = minus(0, reciprocal(lanes.amounts[lane]))
            length = 0
            for tile in range(len(lanes.parents)):
                u, v, spin = shares_of(vector_at(lanes, tile, lane))
                shift = shifts[length]
                shift.cluster = tile
                shift.u = times(u, scale)
                shift.v = times(v, scale)
                shift.spin = times(spin, scale)
                length += u | v | spin != 0
            return place, length
    return len(equations), 0


@light_kernel
def mix_in(lanes: Lanes, others: Lanes, lane: int, seed: int) -> None:
    """Add a random multiple of one of the others to each lane."""
    for own in range(len(lanes.amounts)):
        lanes.amounts[own] = random_bits(seed, -1 - own - lane * len(lanes.amounts))
    for tile in range(len(lanes.parents)):
        _add_multiples(lanes, tile, shares_of(vector_at(others, tile, lane)))


@light_kernel
def most_gain(motions: Lanes, sites: Sites, links: Ints) -> int:
    """The sum of what each link would gain alone."""
    total = 0
    for link in links:
        _measure_errors(motions, sites, 2 * link)
        first = motions.amounts[0], motions.amounts[1]
        _measure_errors(motions, sites, 2 * link + 1)
        total += rank_of_two(first, (motions.amounts[0], motions.amounts[1]))
    return total


@light_kernel
def make_absolute(lanes: Lanes, merges: Records) -> None:
    """Give each tile its own twist."""
    for number in range(len(merges) - 1, -1, -1):
        merge = merges[unsigned(number)]
        _add_tile(lanes, merge.absorbed, merge.survivor, 1)


@inner
def _weigh(lanes: Lanes, sites: Sites, equation: int, weights: Ints) -> None:
    """Add the lanes' amounts to the equation's weights, and load its tiles with them."""
    if _has_amounts(lanes):
        for lane in range(STRESSES):
            weights[unsigned(equation), lane] = plus(weights[unsigned(equation), lane], lanes.amounts[lane])
        _through_branches(lanes, sites, equation, True)


@inner
def _measure_work(lanes: Lanes, shifts: Records, start: int, stop: int) -> None:
    _clear_amounts(lanes)
    for entry in range(start, stop):
        shift = shifts[unsigned(entry)]
        if _is_nonzero(lanes, shift.cluster):  # after an edit, few are
            _add_products(lanes, shift.cluster, shares_of(shift))


@light_kernel
def start_stresses(
    lanes: Lanes, sites: Sites, merges: Records, removed: Ints, implied: Ints, seed: int, weights: Ints
) -> None:
    """From no loads: cancel the weights of the removed equations, and give the implied ones random ones."""
    for equation in removed:
        for lane in range(STRESSES):
            lanes.amounts[lane] = minus(0, weights[equation, lane])
        _weigh(lanes, sites, equation, weights)
    for equation in implied:
        _draw_amounts(lanes, equation, seed)
        _weigh(lanes, sites, equation, weights)
    for number in range(len(merges)):
        _add_tile(lanes, merges[number].survivor, merges[number].absorbed, 1)
        lanes.parents[merges[number].absorbed] = merges[number].survivor


@light_kernel
def cancel_load(lanes: Lanes, sites: Sites, equation: int, shifts: Records, weights: Ints) -> None:
    """For an equation that was added after the tape."""
    _measure_work(lanes, shifts, 0, len(shifts))
    _weigh(lanes, sites, equation, weights)


@light_kernel
def trace_stresses(lanes: Lanes, sites: Sites, tape: Tape, is_kept: Flags, weights: Ints) -> None:
    """Finish the self-stresses."""
    merges = len(tape.merges)
    for index in range(len(tape.equations) - 1, -1, -1):
        taped = tape.equations[unsigned(index)]
        for number in range(merges - 1, taped.merges_before - 1, -1):
            merge = tape.merges[unsigned(number)]
            _add_tile(lanes, merge.survivor, merge.absorbed, -1)
            lanes.parents[merge.absorbed] = merge.absorbed
        merges = taped.merges_before
        if is_kept[taped.equation]:
            start = tape.equations[index - 1].shifts_end if index else 0
            _measure_work(lanes, tape.shifts, start, taped.shifts_end)
            _weigh(lanes, sites, taped.equation, weights)
