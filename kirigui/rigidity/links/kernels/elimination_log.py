"""What the passes over a link engine's tape share. `motions.py` goes forwards, and `stresses.py` backwards.

The tape lists independent equations, each with a *shift*: a motion that breaks it by −1 and breaks no
earlier one. Going forwards, each equation mends any twists with its shift, and so makes a motion of
them. Going backwards, each takes the weight that cancels the load on its shift, and so makes a
self-stress of any weights.

Both stay true if equations are struck out, or if more are added at the end. Equation 2s + w is wrench
w of site s, and a *lane* is one of several motions or stresses. A shift moves a whole branch of the
tree of merged clusters, so a twist is kept relative to its parent's, and a load as its branch's sum.
"""

from typing import Any, NamedTuple

from kirigui.model.arrays import Ints
from kirigui.rigidity.core.kernels.finite_field import (
    PRIME,
    Triple,
    dot,
    minus,
    plus,
    plus_times,
    random_bits,
)
from kirigui.rigidity.jit.machine_words import signed, unsigned
from kirigui.rigidity.jit.memory import Records, record_type
from kirigui.rigidity.jit.subroutines import subroutine
from kirigui.rigidity.links.kernels.equations import shares_of
from kirigui.rigidity.links.kernels.sites import Sites, wrench_of

VECTOR = record_type(("u", "i8"), ("v", "i8"), ("spin", "i8"))


class Lanes(NamedTuple):
    """What a pass works on."""

    vectors: Records  # twists or loads: all the lanes of one tile, and then those of the next
    parents: Ints  # by tile: the clusters at this point of the tape
    amounts: Ints  # by lane: how far the equation at hand is broken, or its weight


@subroutine
def vector_at(lanes: Lanes, tile: int, lane: int) -> Any:
    return lanes.vectors[unsigned(tile * len(lanes.amounts) + lane)]


@subroutine
def relative_twist(lanes: Lanes, tile: int, other: int, lane: int) -> Triple:
    u, v, spin = shares_of(vector_at(lanes, tile, lane))
    other_u, other_v, other_spin = shares_of(vector_at(lanes, other, lane))
    return minus(u, other_u), minus(v, other_v), minus(spin, other_spin)


@subroutine
def is_nonzero(lanes: Lanes, tile: int) -> bool:
    """The lanes are random, so the first speaks for all."""
    u, v, spin = shares_of(vector_at(lanes, tile, 0))
    return u | v | spin != 0


@subroutine
def add_multiples(lanes: Lanes, tile: int, triple: Triple) -> None:
    """To each of the tile's vectors, times its lane's amount."""
    u, v, spin = triple
    for lane in range(len(lanes.amounts)):
        amount = lanes.amounts[lane]
        vector = vector_at(lanes, tile, lane)
        vector.u = plus_times(vector.u, u, amount)
        vector.v = plus_times(vector.v, v, amount)
        vector.spin = plus_times(vector.spin, spin, amount)


@subroutine
def add_products(lanes: Lanes, tile: int, triple: Triple) -> None:
    """To each lane's amount, the work of the tile's vector through the triple."""
    for lane in range(len(lanes.amounts)):
        work = dot(triple, shares_of(vector_at(lanes, tile, lane)))
        lanes.amounts[lane] = plus(lanes.amounts[lane], work)


@subroutine
def add_tile(lanes: Lanes, tile: int, other: int, sign: int) -> None:
    """The other's vectors to the tile's, or else their negatives."""
    for lane in range(len(lanes.amounts)):
        vector = vector_at(lanes, tile, lane)
        u, v, spin = shares_of(vector_at(lanes, other, lane))
        vector.u = minus(vector.u, u if sign < 0 else PRIME - u)
        vector.v = minus(vector.v, v if sign < 0 else PRIME - v)
        vector.spin = minus(vector.spin, spin if sign < 0 else PRIME - spin)


@subroutine
def clear_amounts(lanes: Lanes) -> None:
    for lane in range(len(lanes.amounts)):
        lanes.amounts[lane] = 0


@subroutine
def has_amounts(lanes: Lanes) -> bool:
    bits = 0
    for lane in range(len(lanes.amounts)):
        bits |= lanes.amounts[lane]
    return bits != 0


@subroutine
def through_branches(lanes: Lanes, sites: Sites, equation: int, is_loading: bool) -> None:
    """Load the equation's two tiles and all that they hang from, or else sum its errors over those."""
    site = sites.table[unsigned(equation >> 1)]
    wrench = wrench_of(sites, equation >> 1, equation & 1)
    for end in range(2):
        cluster = signed(site.second if end else site.first)
        while True:
            if is_loading:
                add_multiples(lanes, cluster, wrench)
            else:
                add_products(lanes, cluster, wrench)
            if lanes.parents[unsigned(cluster)] == cluster:
                break
            cluster = signed(lanes.parents[unsigned(cluster)])
        wrench = minus(0, wrench[0]), minus(0, wrench[1]), minus(0, wrench[2])


@subroutine
def draw_amounts(lanes: Lanes, equation: int, seed: int) -> None:
    for lane in range(len(lanes.amounts)):
        lanes.amounts[lane] = random_bits(seed, len(lanes.amounts) * equation + lane)
