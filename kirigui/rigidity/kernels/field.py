"""Arithmetic modulo the Mersenne prime 2⁶¹ − 1, and the random numbers of the kernels."""

from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from kirigui.rigidity.kernels.jit import inner

BITS = 61
PRIME = 2**BITS - 1
# SplitMix64 (Steele, Lea and Flood 2014).
GOLDEN_GAMMA = np.uint64(0x9E3779B97F4A7C15)
FIRST_MIXER = np.uint64(0xBF58476D1CE4E5B9)
SECOND_MIXER = np.uint64(0x94D049BB133111EB)


Triple: TypeAlias = tuple[int, int, int]


@intrinsic  # type: ignore[untyped-decorator]
def _split_dot(_context: Any, left: Any, right: Any) -> Any:
    """The bits of a 128-bit dot product above and below bit 61. Numba has no type that wide."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        left_values, right_values = arguments
        wide = ir.IntType(128)
        word = ir.IntType(64)
        total = wide(0)
        for place in range(len(left)):
            one = builder.zext(builder.extract_value(left_values, place), wide)
            other = builder.zext(builder.extract_value(right_values, place), wide)
            total = builder.add(total, builder.mul(one, other))
        high = builder.trunc(builder.lshr(total, wide(BITS)), word)
        low = builder.and_(builder.trunc(total, word), word(PRIME))
        return context.make_tuple(builder, signature.return_type, (high, low))

    return types.UniTuple(types.int64, 2)(left, right), generate


@inner
def minus(left: int, right: int) -> int:
    difference = left - right
    sign_mask = difference >> 63  # all ones if negative, which spares a branch
    return int(difference + (sign_mask & PRIME))


@inner
def plus(left: int, right: int) -> int:
    return minus(left + right, PRIME)


@inner
def times(left: int, right: int) -> int:
    high, low = _split_dot((left,), (right,))
    return plus(high, low)  # 2⁶¹ ≡ 1


@inner
def dot(left: Triple, right: Triple) -> int:
    high, low = _split_dot(left, right)
    folded = (high & PRIME) + (high >> BITS)
    return plus(folded, low)


@inner
def reciprocal(value: int) -> int:
    """By Euclid, which ends early on the small fractions that most pivots are."""
    remainder = PRIME
    next_remainder = value
    factor = 0
    next_factor = 1
    while next_remainder > 1:
        quotient = np.int64(np.uint64(remainder) // np.uint64(next_remainder))
        remainder, next_remainder = next_remainder, remainder - int(quotient) * next_remainder
        factor, next_factor = next_factor, factor - int(quotient) * next_factor
    return minus(next_factor, 0)


@inner
def random_bits(seed: int, index: int) -> int:
    """The index-th number of a seed's stream, below 2⁶¹. No state, so no thread can disturb it."""
    bits = np.uint64(seed) + np.uint64(index + 1) * GOLDEN_GAMMA
    bits = (bits ^ (bits >> np.uint64(30))) * FIRST_MIXER
    bits = (bits ^ (bits >> np.uint64(27))) * SECOND_MIXER
    bits = bits ^ (bits >> np.uint64(31))
    return int(np.int64(bits >> np.uint64(64 - BITS)))


@inner
def random_below(seed: int, index: int, bound: int) -> int:
    bits = random_bits(seed, index)
    scaled, _ = _split_dot((bits,), (bound,))
    return int(scaled)
