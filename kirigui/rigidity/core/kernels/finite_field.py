"""Arithmetic modulo the Mersenne prime 2⁶¹ − 1, and the random numbers of the kernels.

Ranks over this field need no tolerance. Operands and results are residues from 0 to PRIME − 1.
"""

from typing import TypeAlias

from kirigui.rigidity.jit.machine_words import LOW_BITS, signed, split_dot, unsigned
from kirigui.rigidity.jit.subroutines import subroutine

BITS = LOW_BITS
PRIME = 2**BITS - 1
# SplitMix64 (Steele, Lea and Flood 2014).
GOLDEN_GAMMA = 0x9E3779B97F4A7C15
FIRST_MIXER = 0xBF58476D1CE4E5B9
SECOND_MIXER = 0x94D049BB133111EB

Triple: TypeAlias = tuple[int, int, int]
Twist: TypeAlias = Triple  # the velocity (u, v, spin) of a rigid body
Wrench: TypeAlias = Triple  # a force and its moment, which weigh a twist's components in one equation


@subroutine
def minus(left: int, right: int) -> int:
    """Return left − right modulo PRIME."""
    difference = left - right
    sign_mask = difference >> 63  # all ones if negative, which spares a branch
    return signed(difference + (sign_mask & PRIME))


@subroutine
def plus(left: int, right: int) -> int:
    """Return left + right modulo PRIME."""
    return minus(left + right, PRIME)


@subroutine
def times(left: int, right: int) -> int:
    """Return left · right modulo PRIME."""
    high, low = split_dot((left,), (right,))
    return plus(high, low)  # 2⁶¹ ≡ 1


@subroutine
def plus_times(start: int, left: int, right: int) -> int:
    """Return start + left · right modulo PRIME, with a single reduction."""
    high, low = split_dot((start, left), (1, right))
    return plus(high, low)


@subroutine
def dot(left: Triple, right: Triple) -> int:
    """Return the dot product of two triples modulo PRIME."""
    high, low = split_dot(left, right)
    folded = (high & PRIME) + (high >> BITS)
    return plus(folded, low)


@subroutine
def reciprocal(value: int) -> int:
    """Return the inverse of a nonzero value modulo PRIME.

    It uses the extended Euclidean algorithm, which ends early on the small fractions that most pivots are.
    """
    remainder = PRIME
    next_remainder = value
    factor = 0
    next_factor = 1
    while next_remainder > 1:
        quotient = signed(unsigned(remainder) // unsigned(next_remainder))
        remainder, next_remainder = next_remainder, remainder - quotient * next_remainder
        factor, next_factor = next_factor, factor - quotient * next_factor
    return minus(next_factor, 0)


@subroutine
def random_bits(seed: int, index: int) -> int:
    """Return number `index` of the seed's SplitMix64 stream, as 61 random bits.

    The generator has no state, so no thread can disturb another.
    """
    bits = unsigned(unsigned(seed) + unsigned(index + 1) * GOLDEN_GAMMA)
    bits = unsigned((bits ^ (bits >> 30)) * FIRST_MIXER)
    bits = unsigned((bits ^ (bits >> 27)) * SECOND_MIXER)
    bits = bits ^ (bits >> 31)
    return signed(bits >> (64 - BITS))


@subroutine
def random_below(seed: int, index: int, bound: int) -> int:
    """Return number `index` of the seed's random stream, scaled to an integer from 0 to `bound` − 1."""
    bits = random_bits(seed, index)
    scaled, _ = split_dot((bits,), (bound,))
    return signed(scaled)
