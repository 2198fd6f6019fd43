"""Operations on 64-bit machine words that kernels can call.

These are the interpreted forms, on Python's unbounded integers. `intrinsics.py` has the compiled forms.
"""

from operator import mul
from typing import Any

LOW_BITS = 61  # where `split_dot` splits its result


def signed(value: int) -> int:
    """Cast an integer to a signed 64-bit one, which it must fit. It compiles faster than `int` does."""
    return value


def unsigned(value: int) -> int:
    """Cast an integer to an unsigned 64-bit one, by keeping its lowest 64 bits.

    An unsigned index is quicker, because numba does not test whether it is negative.
    """
    return value & 0xFFFF_FFFF_FFFF_FFFF


def split_dot(left: tuple[int, ...], right: tuple[int, ...]) -> tuple[int, int]:
    """Return the exact dot product of two tuples as (high, low), where it equals high · 2⁶¹ + low.

    Every factor must be at least 0 and below 2⁶¹.

    >>> split_dot((2**60, 1), (4, 5))
    (2, 5)
    """
    total: int = sum(map(mul, left, right))
    return divmod(total, 1 << LOW_BITS)


def prefetch(table: Any, index: int) -> None:
    """Ask the processor to start loading `table[index]` into its cache. An index out of range is harmless."""
