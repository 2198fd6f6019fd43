"""The sample vectors that are passed through a link engine's elimination log, and operations on them.

The log lists independent equations, each with a *correction* (an eta vector): a flex that gives the equation
the residual −1 and obeys every earlier one. Going forwards (`flexes.py`), each equation cancels its residual
with its correction, which turns any twists into a flex. Going backwards (`stresses.py`), each takes the
weight that cancels the work of the loads on its correction, which turns any weights into a self-stress.

Both passes stay valid if equations are dropped, or if more are added at the end. Equation 2s + w is wrench w
of site s. A *sample* is one of several flexes or stresses that go through a pass together. A correction moves
a whole subtree of the tree of merged clusters, so a twist is kept relative to its parent's, and a load as the
sum over its subtree.
"""

from typing import Any, NamedTuple

from kirigui.model.arrays import Ints
from kirigui.rigidity.core.kernels.finite_field import (
    PRIME,
    Triple,
    Twist,
    dot,
    minus,
    plus,
    plus_times,
    random_bits,
)
from kirigui.rigidity.jit.machine_words import signed, unsigned
from kirigui.rigidity.jit.memory import Records, record_dtype
from kirigui.rigidity.jit.subroutines import subroutine
from kirigui.rigidity.links.kernels.equations import components_of
from kirigui.rigidity.links.kernels.sites import Sites, wrench_of

VECTOR = record_dtype(("u", "i8"), ("v", "i8"), ("spin", "i8"))


class SampleVectors(NamedTuple):
    """`SampleVectors` hold several flexes, or several sets of loads, as one triple per tile and sample.

    A *sample* is one such flex or set, modulo a prime. Tiles form a tree of merged rigid clusters, in which a
    twist is relative to its parent's and a load is summed over its subtree. Each sample also has a scratch
    *coefficient*: the residual or the weight of the equation at hand.
    """

    vectors: Records  # twists or loads: all the samples of one tile, and then those of the next
    parents: Ints  # by tile: its parent in the tree of clusters, at this point of the log
    coefficients: Ints  # by sample: the residual or the weight of the equation at hand


@subroutine
def vector_at(samples: SampleVectors, tile: int, sample: int) -> Any:
    """Return the writable (u, v, spin) record of one tile in flex, or set of loads, number `sample`."""
    return samples.vectors[unsigned(tile * len(samples.coefficients) + sample)]


@subroutine
def relative_twist(samples: SampleVectors, tile: int, other: int, sample: int) -> Twist:
    """Return one tile's stored twist less another's, in flex number `sample`."""
    u, v, spin = components_of(vector_at(samples, tile, sample))
    other_u, other_v, other_spin = components_of(vector_at(samples, other, sample))
    return minus(u, other_u), minus(v, other_v), minus(spin, other_spin)


@subroutine
def is_nonzero(samples: SampleVectors, tile: int) -> bool:
    """Return whether a tile's twists or loads are nonzero.

    They are random, so only the first set is tested.
    """
    u, v, spin = components_of(vector_at(samples, tile, 0))
    return u | v | spin != 0


@subroutine
def add_multiples(samples: SampleVectors, tile: int, triple: Triple) -> None:
    """In each flex or set of loads s, add `samples.coefficients[s]` times the triple to the tile's vector."""
    u, v, spin = triple
    for sample in range(len(samples.coefficients)):
        coefficient = samples.coefficients[sample]
        vector = vector_at(samples, tile, sample)
        vector.u = plus_times(vector.u, u, coefficient)
        vector.v = plus_times(vector.v, v, coefficient)
        vector.spin = plus_times(vector.spin, spin, coefficient)


@subroutine
def add_dot_products(samples: SampleVectors, tile: int, triple: Triple) -> None:
    """For each flex or set of loads s, add triple · (the tile's vector) to `samples.coefficients[s]`."""
    for sample in range(len(samples.coefficients)):
        work = dot(triple, components_of(vector_at(samples, tile, sample)))
        samples.coefficients[sample] = plus(samples.coefficients[sample], work)


@subroutine
def add_tile_vectors(samples: SampleVectors, tile: int, other: int, sign: int) -> None:
    """Add the other tile's twists or loads to this tile's in every set, or subtract them if `sign` < 0."""
    for sample in range(len(samples.coefficients)):
        vector = vector_at(samples, tile, sample)
        u, v, spin = components_of(vector_at(samples, other, sample))
        vector.u = minus(vector.u, u if sign < 0 else PRIME - u)
        vector.v = minus(vector.v, v if sign < 0 else PRIME - v)
        vector.spin = minus(vector.spin, spin if sign < 0 else PRIME - spin)


@subroutine
def clear_coefficients(samples: SampleVectors) -> None:
    """Zero `samples.coefficients`, the scratch residual or weight of each flex or set of loads."""
    for sample in range(len(samples.coefficients)):
        samples.coefficients[sample] = 0


@subroutine
def has_coefficients(samples: SampleVectors) -> bool:
    """Return whether the scratch residual or weight of any flex or set of loads is nonzero."""
    bits = 0
    for sample in range(len(samples.coefficients)):
        bits |= samples.coefficients[sample]
    return bits != 0


@subroutine
def apply_equation(samples: SampleVectors, sites: Sites, equation: int, is_loading: bool) -> None:
    """Apply a link equation's wrench to its two tiles, with opposite signs, in each flex or set of loads.

    If `is_loading`, the wrench times `samples.coefficients` is added to their loads. Otherwise the equation's
    residuals are added to `samples.coefficients`. Their ancestors in the tree of merged clusters are
    included.
    """
    site = sites.table[unsigned(equation >> 1)]
    wrench = wrench_of(sites, equation >> 1, equation & 1)
    for end in range(2):
        cluster = signed(site.second if end else site.first)
        while True:
            if is_loading:
                add_multiples(samples, cluster, wrench)
            else:
                add_dot_products(samples, cluster, wrench)
            if samples.parents[unsigned(cluster)] == cluster:
                break
            cluster = signed(samples.parents[unsigned(cluster)])
        wrench = minus(0, wrench[0]), minus(0, wrench[1]), minus(0, wrench[2])


@subroutine
def draw_coefficients(samples: SampleVectors, equation: int, seed: int) -> None:
    """Fill `samples.coefficients` with a random residual or weight for each flex or set of loads.

    The values depend only on the seed, the equation's number, and how many there are.
    """
    for sample in range(len(samples.coefficients)):
        samples.coefficients[sample] = random_bits(seed, len(samples.coefficients) * equation + sample)
