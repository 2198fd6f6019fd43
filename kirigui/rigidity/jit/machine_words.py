"""What machine words do and Python's integers must be told to. `intrinsics.py` has the compiled forms."""

from operator import mul
from typing import Any

from kirigui.rigidity.jit.subroutines import primitive

LOW_BITS = 61


@primitive
def signed(value: int) -> int:
    """As 64 bits with a sign, which it must fit. Unlike `int`, it gives numba nothing to compile."""
    return value


@primitive
def unsigned(value: int) -> int:
    """Its lowest 64 bits. As an index, it spares numba's test for a negative one."""
    return value & 0xFFFF_FFFF_FFFF_FFFF


@primitive
def split_dot(left: tuple[int, ...], right: tuple[int, ...]) -> tuple[int, int]:
    """The bits of a dot product above and below LOW_BITS. No factor may have more than that."""
    total: int = sum(map(mul, left, right))
    return divmod(total, 1 << LOW_BITS)


@primitive
def prefetch(table: Any, index: int) -> None:
    """Start to bring a record into the processor's cache. Any index is harmless."""
