"""Random motions from a tape, in one pass forwards and with no rows."""

from typing import Any

from kirigui.model.arrays import Bools, Ints
from kirigui.rigidity.core.kernels.finite_field import (
    dot,
    minus,
    random_bits,
    reciprocal,
    times,
)
from kirigui.rigidity.jit.entry_points import light_kernel
from kirigui.rigidity.jit.machine_words import unsigned
from kirigui.rigidity.jit.memory import Records
from kirigui.rigidity.jit.subroutines import subroutine
from kirigui.rigidity.links.kernels.elimination import Tape, rank_of_two
from kirigui.rigidity.links.kernels.elimination_log import (
    Lanes,
    add_multiples,
    add_tile,
    clear_amounts,
    draw_amounts,
    has_amounts,
    is_nonzero,
    relative_twist,
    through_branches,
    vector_at,
)
from kirigui.rigidity.links.kernels.equations import shares_of
from kirigui.rigidity.links.kernels.sites import Sites, wrench_of


@subroutine
def _measure_errors(lanes: Lanes, sites: Sites, equation: int) -> None:
    clear_amounts(lanes)
    through_branches(lanes, sites, equation, False)


@subroutine
def _shift_twists(lanes: Lanes, shifts: Records, start: int, stop: int) -> None:
    if has_amounts(lanes):
        for entry in range(start, stop):
            shift = shifts[unsigned(entry)]
            add_multiples(lanes, shift.cluster, shares_of(shift))


@subroutine
def _measure_between(lanes: Lanes, sites: Sites, taped: Any) -> None:
    """The errors of an equation between clusters that are still rigid, which spares climbing their trees."""
    wrench = wrench_of(sites, taped.equation >> 1, taped.equation & 1)
    for lane in range(len(lanes.amounts)):
        lanes.amounts[lane] = dot(wrench, relative_twist(lanes, taped.first, taped.second, lane))


@subroutine
def _merge_twists(lanes: Lanes, merges: Records, start: int, stop: int, is_loose: Bools) -> None:
    for number in range(start, stop):
        merge = merges[unsigned(number)]
        add_tile(lanes, merge.absorbed, merge.survivor, -1)
        lanes.parents[merge.absorbed] = merge.survivor
        if is_loose[merge.absorbed] or is_nonzero(lanes, merge.absorbed):
            is_loose[merge.survivor] = True


@light_kernel
def draw_twists(lanes: Lanes, seed: int) -> None:
    for place in range(len(lanes.vectors)):
        lanes.vectors[place].u = random_bits(seed, 3 * place)
        lanes.vectors[place].v = random_bits(seed, 3 * place + 1)
        lanes.vectors[place].spin = random_bits(seed, 3 * place + 2)


@light_kernel
def trace_motions(
    lanes: Lanes, sites: Sites, tape: Tape, is_kept: Bools, is_freed: Bools, seed: int, is_loose: Bools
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
            draw_amounts(lanes, taped.equation, seed)
        elif not is_kept[taped.equation]:
            clear_amounts(lanes)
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
    draw_amounts(lanes, equation, seed)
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
        add_multiples(lanes, tile, shares_of(vector_at(others, tile, lane)))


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
        add_tile(lanes, merge.absorbed, merge.survivor, 1)
