"""The compiled forms of the primitives in `words.py`, by the same names."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from kirigui.rigidity.kernels.words import LOW_BITS

signed = np.int64
unsigned = np.uint64


@intrinsic  # type: ignore[untyped-decorator]
def split_dot(_context: Any, left: Any, right: Any) -> Any:
    """Numba has no type of 128 bits."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        left_values, right_values = arguments
        wide = ir.IntType(128)
        word = ir.IntType(64)
        total = wide(0)
        for place in range(len(left)):
            one = builder.zext(builder.extract_value(left_values, place), wide)
            other = builder.zext(builder.extract_value(right_values, place), wide)
            total = builder.add(total, builder.mul(one, other))
        high = builder.trunc(builder.lshr(total, wide(LOW_BITS)), word)
        low = builder.and_(builder.trunc(total, word), word(2**LOW_BITS - 1))
        return context.make_tuple(builder, signature.return_type, (high, low))

    return types.UniTuple(types.int64, 2)(left, right), generate
