"""What machine words do and Python's integers must be told to. `intrinsics.py` has the compiled forms."""

from operator import mul

from kirigui.rigidity.kernels.steps import primitive

LOW_BITS = 61


@primitive
def signed(value: int) -> int:
    """As 64 bits with a sign, which it must fit."""
    return value


@primitive
def unsigned(value: int) -> int:
    """Its lowest 64 bits. As an index, it spares numba's test for a negative one."""
    return value & 0xFFFF_FFFF_FFFF_FFFF


@primitive
def split_dot(left: tuple[int, ...], right: tuple[int, ...]) -> tuple[int, int]:
    """The bits of a 128-bit dot product above and below LOW_BITS."""
    total: int = sum(map(mul, left, right))
    return divmod(total, 1 << LOW_BITS)
