"""Random flexes from an elimination log, in one forward pass that needs none of the engine's rows.

Random twists are corrected by each logged equation in turn, which projects them onto the null space of the
rigidity matrix. `elimination_log.py` defines the terms.
"""

from typing import Any

from kirigui.model.arrays import Bools, Ints
from kirigui.rigidity.core.kernels.finite_field import dot, minus, random_bits, reciprocal, times
from kirigui.rigidity.jit.entry_points import light_kernel
from kirigui.rigidity.jit.machine_words import unsigned
from kirigui.rigidity.jit.memory import Records
from kirigui.rigidity.jit.subroutines import subroutine
from kirigui.rigidity.links.kernels.elimination import EliminationLog, rank_2x2
from kirigui.rigidity.links.kernels.elimination_log import (
    SampleVectors,
    add_multiples,
    add_tile_vectors,
    apply_equation,
    clear_coefficients,
    draw_coefficients,
    has_coefficients,
    is_nonzero,
    relative_twist,
    vector_at,
)
from kirigui.rigidity.links.kernels.equations import components_of
from kirigui.rigidity.links.kernels.sites import Sites, wrench_of


@subroutine
def _measure_residuals(samples: SampleVectors, sites: Sites, equation: int) -> None:
    """Set `samples.coefficients` to the residual of one link equation in each of the sampled motions."""
    clear_coefficients(samples)
    apply_equation(samples, sites, equation, False)


@subroutine
def _apply_correction(samples: SampleVectors, corrections: Records, start: int, stop: int) -> None:
    """Add the eta vector corrections[start:stop], times `samples.coefficients[s]`, to each motion s."""
    if has_coefficients(samples):
        for entry in range(start, stop):
            correction = corrections[unsigned(entry)]
            add_multiples(samples, correction.cluster, components_of(correction))


@subroutine
def _measure_between_roots(samples: SampleVectors, sites: Sites, logged: Any) -> None:
    """Set `samples.coefficients` to each motion's residual in `logged`, an equation record of the log.

    Only the root tiles of its two clusters are read, which spares the climb through their trees. So both
    clusters must still be rigid.
    """
    wrench = wrench_of(sites, logged.equation >> 1, logged.equation & 1)
    for sample in range(len(samples.coefficients)):
        samples.coefficients[sample] = dot(
            wrench, relative_twist(samples, logged.first, logged.second, sample)
        )


@subroutine
def _replay_merges(
    samples: SampleVectors, merges: Records, start: int, stop: int, is_nonrigid: Bools
) -> None:
    """Replay merges[start:stop], making each absorbed cluster's twists relative to the absorbing one's.

    The absorbing cluster is marked in `is_nonrigid` if its parts do not move as one, as can happen once
    equations are dropped.
    """
    for number in range(start, stop):
        merge = merges[unsigned(number)]
        add_tile_vectors(samples, merge.absorbed, merge.survivor, -1)
        samples.parents[merge.absorbed] = merge.survivor
        if is_nonrigid[merge.absorbed] or is_nonzero(samples, merge.absorbed):
            is_nonrigid[merge.survivor] = True


@light_kernel
def draw_twists(samples: SampleVectors, seed: int) -> None:
    """Give every tile a random twist, modulo the prime, in each of the motions in `samples`."""
    for place in range(len(samples.vectors)):
        samples.vectors[place].u = random_bits(seed, 3 * place)
        samples.vectors[place].v = random_bits(seed, 3 * place + 1)
        samples.vectors[place].spin = random_bits(seed, 3 * place + 2)


@light_kernel
def project_through_log(
    samples: SampleVectors,
    sites: Sites,
    log: EliminationLog,
    is_kept: Bools,
    is_freed: Bools,
    seed: int,
    is_nonrigid: Bools,
) -> None:
    """Project each motion in `samples`, in place, onto those that obey the logged equations in `is_kept`.

    The equations in `is_freed` are violated by random amounts from the seed instead. Clusters that have
    stopped being rigid, because equations were dropped or freed, are marked in `is_nonrigid`.
    """
    merges = 0
    corrections_start = 0
    for index in range(len(log.equations)):
        logged = log.equations[index]
        _replay_merges(samples, log.merges, merges, logged.merges_before, is_nonrigid)
        merges = logged.merges_before
        if is_freed[logged.equation]:
            draw_coefficients(samples, logged.equation, seed)
        elif not is_kept[logged.equation]:
            clear_coefficients(samples)
        elif is_nonrigid[logged.first] or is_nonrigid[logged.second]:
            _measure_residuals(samples, sites, logged.equation)
        else:
            _measure_between_roots(samples, sites, logged)
        _apply_correction(samples, log.corrections, corrections_start, logged.corrections_end)
        corrections_start = logged.corrections_end
    _replay_merges(samples, log.merges, merges, len(log.merges), is_nonrigid)


@light_kernel
def violate_update(samples: SampleVectors, equation: int, corrections: Records, seed: int) -> None:
    """Make each motion in `samples` violate an equation by a random amount, in place.

    A random multiple of `corrections`, the equation's eta vector, is added to each.
    """
    draw_coefficients(samples, equation, seed)
    _apply_correction(samples, corrections, 0, len(corrections))


@light_kernel
def enforce_update(samples: SampleVectors, sites: Sites, equation: int, corrections: Records) -> None:
    """Make each motion in `samples` obey an equation in place, by adding a multiple of `corrections`.

    That is the equation's eta vector: a motion that gives it the residual −1 and obeys all earlier ones.
    """
    _measure_residuals(samples, sites, equation)
    _apply_correction(samples, corrections, 0, len(corrections))


@light_kernel
def find_violated(
    samples: SampleVectors, sites: Sites, equations: Ints, sample: int, corrections: Records
) -> tuple[int, int]:
    """Find the first of the equations that motion number `sample` violates, and make its eta vector.

    That is the motion scaled to the residual −1, and its nonzero twists are written to `corrections`. Return
    the equation's index in `equations` and the number of entries written, which is 0 if none is violated.
    """
    for place in range(len(equations)):
        _measure_residuals(samples, sites, equations[place])
        if samples.coefficients[sample]:
            scale = minus(0, reciprocal(samples.coefficients[sample]))
            length = 0
            for tile in range(len(samples.parents)):
                u, v, spin = components_of(vector_at(samples, tile, sample))
                correction = corrections[length]
                correction.cluster = tile
                correction.u = times(u, scale)
                correction.v = times(v, scale)
                correction.spin = times(spin, scale)
                length += u | v | spin != 0
            return place, length
    return len(equations), 0


@light_kernel
def add_random_multiple(samples: SampleVectors, others: SampleVectors, sample: int, seed: int) -> None:
    """Add a different random multiple of flex number `sample` of `others` to each of the samples."""
    for own in range(len(samples.coefficients)):
        samples.coefficients[own] = random_bits(seed, -1 - own - sample * len(samples.coefficients))
    for tile in range(len(samples.parents)):
        add_multiples(samples, tile, components_of(vector_at(others, tile, sample)))


@light_kernel
def total_gain(flexes: SampleVectors, sites: Sites, links: Ints) -> int:
    """Return the sum of the DOF that each link would remove alone, which bounds what they remove together.

    `flexes` are two random flexes of the design without them.
    """
    total = 0
    for link in links:
        _measure_residuals(flexes, sites, 2 * link)
        first = flexes.coefficients[0], flexes.coefficients[1]
        _measure_residuals(flexes, sites, 2 * link + 1)
        total += rank_2x2(first, (flexes.coefficients[0], flexes.coefficients[1]))
    return total


@light_kernel
def make_absolute(samples: SampleVectors, merges: Records) -> None:
    """Convert twists that are relative to each tile's parent into absolute twists, in place.

    `merges` lists the merges of rigid clusters in order, which define the parents.
    """
    for number in range(len(merges) - 1, -1, -1):
        merge = merges[unsigned(number)]
        add_tile_vectors(samples, merge.absorbed, merge.survivor, 1)
