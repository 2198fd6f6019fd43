"""Random self-stresses from an elimination log, in one backward pass that needs none of the engine's rows.

Each dependent equation gets a random weight, which loads its tiles. The independent equations then take, from
last to first, the weights that bring the loads into equilibrium. An equation has a nonzero weight exactly
when the others imply it, up to a chance of about 1/PRIME. `elimination_log.py` defines the terms.
"""

from kirigui.model.arrays import Bools, Ints
from kirigui.rigidity.core.kernels.finite_field import minus, plus
from kirigui.rigidity.jit.entry_points import light_kernel
from kirigui.rigidity.jit.machine_words import unsigned
from kirigui.rigidity.jit.memory import Records
from kirigui.rigidity.jit.subroutines import subroutine
from kirigui.rigidity.links.kernels.elimination import EliminationLog
from kirigui.rigidity.links.kernels.elimination_log import (
    SampleVectors,
    add_dot_products,
    add_tile_vectors,
    apply_equation,
    clear_coefficients,
    draw_coefficients,
    has_coefficients,
    is_nonzero,
)
from kirigui.rigidity.links.kernels.equations import components_of
from kirigui.rigidity.links.kernels.sites import Sites

STRESS_SAMPLES = 2  # enough to tell the rank of a link's two weights


@subroutine
def _add_weight(samples: SampleVectors, sites: Sites, equation: int, weights: Ints) -> None:
    """Add `samples.coefficients` to a link equation's weight in each of two stresses, [equation, 2].

    The loads that this causes on its two tiles are added to `samples`.
    """
    if has_coefficients(samples):
        for sample in range(STRESS_SAMPLES):
            weights[unsigned(equation), sample] = plus(
                weights[unsigned(equation), sample], samples.coefficients[sample]
            )
        apply_equation(samples, sites, equation, True)


@subroutine
def _measure_work(samples: SampleVectors, corrections: Records, start: int, stop: int) -> None:
    """Set `samples.coefficients` to the work of each set of loads on the motion corrections[start:stop]."""
    clear_coefficients(samples)
    for entry in range(start, stop):
        correction = corrections[unsigned(entry)]
        if is_nonzero(samples, correction.cluster):  # after an edit, few tiles carry a load
            add_dot_products(samples, correction.cluster, components_of(correction))


@light_kernel
def start_stresses(
    samples: SampleVectors,
    sites: Sites,
    merges: Records,
    removed: Ints,
    implied: Ints,
    seed: int,
    weights: Ints,
) -> None:
    """Begin to update two self-stresses, `weights` as [equation, 2], by changing some of the weights.

    The `removed` equations lose their weights, and the `implied` (dependent) ones get random weights from the
    seed. The unbalanced loads go into `samples`, which must start at zero, and are summed up the tree of
    rigid clusters that `merges` defines.
    """
    for equation in removed:
        for sample in range(STRESS_SAMPLES):
            samples.coefficients[sample] = minus(0, weights[equation, sample])
        _add_weight(samples, sites, equation, weights)
    for equation in implied:
        draw_coefficients(samples, equation, seed)
        _add_weight(samples, sites, equation, weights)
    for number in range(len(merges)):
        add_tile_vectors(samples, merges[number].survivor, merges[number].absorbed, 1)
        samples.parents[merges[number].absorbed] = merges[number].survivor


@light_kernel
def balance_update(
    samples: SampleVectors, sites: Sites, equation: int, corrections: Records, weights: Ints
) -> None:
    """Add to an equation's `weights` what cancels the work of the loads in `samples` on its eta vector.

    `corrections` is that vector, a motion that gives it the residual −1. The loads are updated too.
    """
    _measure_work(samples, corrections, 0, len(corrections))
    _add_weight(samples, sites, equation, weights)


@light_kernel
def balance_through_log(
    samples: SampleVectors, sites: Sites, log: EliminationLog, is_kept: Bools, weights: Ints
) -> None:
    """Finish two self-stresses, `weights` as [equation, 2], by cancelling the loads in `samples`.

    The logged equations that `is_kept` marks take the weights that do so, from last to first.
    """
    merges = len(log.merges)
    for index in range(len(log.equations) - 1, -1, -1):
        logged = log.equations[unsigned(index)]
        for number in range(merges - 1, logged.merges_before - 1, -1):
            merge = log.merges[unsigned(number)]
            add_tile_vectors(samples, merge.survivor, merge.absorbed, -1)
            samples.parents[merge.absorbed] = merge.absorbed
        merges = logged.merges_before
        if is_kept[logged.equation]:
            start = log.equations[index - 1].corrections_end if index else 0
            _measure_work(samples, log.corrections, start, logged.corrections_end)
            _add_weight(samples, sites, logged.equation, weights)
