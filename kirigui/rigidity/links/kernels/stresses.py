"""Random self-stresses from a tape, in one pass backwards and with no rows."""

from kirigui.model.arrays import Bools, Ints
from kirigui.rigidity.core.kernels.finite_field import (
    minus,
    plus,
)
from kirigui.rigidity.jit.entry_points import light_kernel
from kirigui.rigidity.jit.machine_words import unsigned
from kirigui.rigidity.jit.memory import Records
from kirigui.rigidity.jit.subroutines import subroutine
from kirigui.rigidity.links.kernels.elimination import Tape
from kirigui.rigidity.links.kernels.elimination_log import (
    Lanes,
    add_products,
    add_tile,
    clear_amounts,
    draw_amounts,
    has_amounts,
    is_nonzero,
    through_branches,
)
from kirigui.rigidity.links.kernels.equations import shares_of
from kirigui.rigidity.links.kernels.sites import Sites

STRESSES = 2


@subroutine
def _weigh(lanes: Lanes, sites: Sites, equation: int, weights: Ints) -> None:
    """Add the lanes' amounts to the equation's weights, and load its tiles with them."""
    if has_amounts(lanes):
        for lane in range(STRESSES):
            weights[unsigned(equation), lane] = plus(weights[unsigned(equation), lane], lanes.amounts[lane])
        through_branches(lanes, sites, equation, True)


@subroutine
def _measure_work(lanes: Lanes, shifts: Records, start: int, stop: int) -> None:
    clear_amounts(lanes)
    for entry in range(start, stop):
        shift = shifts[unsigned(entry)]
        if is_nonzero(lanes, shift.cluster):  # after an edit, few are
            add_products(lanes, shift.cluster, shares_of(shift))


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
        draw_amounts(lanes, equation, seed)
        _weigh(lanes, sites, equation, weights)
    for number in range(len(merges)):
        add_tile(lanes, merges[number].survivor, merges[number].absorbed, 1)
        lanes.parents[merges[number].absorbed] = merges[number].survivor


@light_kernel
def cancel_load(lanes: Lanes, sites: Sites, equation: int, shifts: Records, weights: Ints) -> None:
    """For an equation that was added after the tape."""
    _measure_work(lanes, shifts, 0, len(shifts))
    _weigh(lanes, sites, equation, weights)


@light_kernel
def trace_stresses(lanes: Lanes, sites: Sites, tape: Tape, is_kept: Bools, weights: Ints) -> None:
    """Finish the self-stresses."""
    merges = len(tape.merges)
    for index in range(len(tape.equations) - 1, -1, -1):
        taped = tape.equations[unsigned(index)]
        for number in range(merges - 1, taped.merges_before - 1, -1):
            merge = tape.merges[unsigned(number)]
            add_tile(lanes, merge.survivor, merge.absorbed, -1)
            lanes.parents[merge.absorbed] = merge.absorbed
        merges = taped.merges_before
        if is_kept[taped.equation]:
            start = tape.equations[index - 1].shifts_end if index else 0
            _measure_work(lanes, tape.shifts, start, taped.shifts_end)
            _weigh(lanes, sites, taped.equation, weights)
