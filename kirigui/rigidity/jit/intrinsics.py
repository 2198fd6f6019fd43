"""The compiled forms of the primitives in `words.py`, by the same names."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from kirigui.rigidity.jit.machine_words import LOW_BITS

FOR_READING = 0
KEEP_NEAR = 3
AS_DATA = 1

signed = np.int64
unsigned = np.uint64


@intrinsic  # type: ignore[untyped-decorator]
def split_dot(_context: Any, left: Any, right: Any) -> Any:
    """Numba has no type of 128 bits."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        left_values, right_values = arguments
        wide = ir.IntType(128)
        word = ir.IntType(64)
        spare_bits = word(word.width - LOW_BITS)  # shifted by these, the product splits between two words
        total = wide(0)
        for place in range(len(left)):
            one = builder.shl(builder.extract_value(left_values, place), spare_bits)
            other = builder.extract_value(right_values, place)
            total = builder.add(total, builder.mul(builder.zext(one, wide), builder.zext(other, wide)))
        high = builder.trunc(builder.lshr(total, wide(word.width)), word)
        low = builder.lshr(builder.trunc(total, word), spare_bits)
        return context.make_tuple(builder, signature.return_type, (high, low))

    return types.UniTuple(types.int64, 2)(left, right), generate


@intrinsic  # type: ignore[untyped-decorator]
def prefetch(_context: Any, table: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        records = context.make_array(table)(context, builder, arguments[0])
        address = builder.bitcast(builder.gep(records.data, [arguments[1]]), cgutils.voidptr_t)
        options = [cgutils.int32_t(value) for value in (FOR_READING, KEEP_NEAR, AS_DATA)]
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * len(options)])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, *options])
        return context.get_dummy_value()

    return types.none(table, types.int64), generate
