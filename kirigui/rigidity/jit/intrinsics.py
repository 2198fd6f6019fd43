"""Operations that are written directly in LLVM's intermediate representation.

Importing this module gives numba the compiled forms of the functions in `machine_words.py`.
"""

# mypy: allow-untyped-decorators

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, overload, type_callable

from kirigui.rigidity.jit.machine_words import LOW_BITS, prefetch, signed, split_dot, unsigned

WORD = ir.IntType(64)
DOUBLE_WORD = ir.IntType(128)  # numba has no type for it
PREFETCH = "llvm.prefetch.p0"
PREFETCH_OPTIONS = (0, 3, 1)  # for reading, into the nearest cache, as data


@type_callable(signed)
def _type_signed(_context: Any) -> Any:
    """Tell numba that `signed` returns an int64."""
    return lambda value: types.int64


@type_callable(unsigned)
def _type_unsigned(_context: Any) -> Any:
    """Tell numba that `unsigned` returns a uint64."""
    return lambda value: types.uint64


@lower_builtin(signed, types.Integer)
@lower_builtin(signed, types.Boolean)
@lower_builtin(unsigned, types.Integer)
@lower_builtin(unsigned, types.Boolean)
def _extend_to_word(_context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Emit the LLVM code of `signed` and `unsigned`, which widens an integer or a boolean to 64 bits.

    The argument's own type decides: a signed one is sign-extended, and any other is zero-extended.
    """
    has_sign = signature.args[0] in (types.int8, types.int16, types.int32)
    return builder.sext(arguments[0], WORD) if has_sign else builder.zext(arguments[0], WORD)


@type_callable(split_dot)
def _type_split_dot(_context: Any) -> Any:
    """Tell numba that `split_dot` returns two int64s."""
    return lambda left, right: types.UniTuple(types.int64, 2)


@lower_builtin(split_dot, types.Any, types.Any)
def _emit_split_dot(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Emit the LLVM code of `split_dot`, which sums the products of two integer tuples in 128 bits.

    The result is the pair (high, low), where the sum is high · 2⁶¹ + low.
    """
    left, right = arguments
    padding = WORD(WORD.width - LOW_BITS)  # shifted by this, the sum splits between two words
    total = DOUBLE_WORD(0)
    for index in range(len(signature.args[0])):
        first = builder.zext(builder.shl(builder.extract_value(left, index), padding), DOUBLE_WORD)
        second = builder.zext(builder.extract_value(right, index), DOUBLE_WORD)
        total = builder.add(total, builder.mul(first, second))
    high = builder.trunc(builder.lshr(total, DOUBLE_WORD(WORD.width)), WORD)
    low = builder.lshr(builder.trunc(total, WORD), padding)
    pair = context.get_value_type(signature.return_type)(ir.Undefined)
    return builder.insert_value(builder.insert_value(pair, high, 0), low, 1)


@overload(prefetch, jit_options={"forceinline": True})
def _overload_prefetch(table: Any, index: Any) -> Any:
    """Return numba's implementation of `prefetch`, which starts loading `table[index]` into the CPU cache."""

    def prefetch_element(table: Any, index: Any) -> None:
        """Ask the processor to start loading `table[index]` into its cache."""
        _prefetch_pointer(void_pointer(signed(table.ctypes.data) + signed(index) * table.itemsize))

    return prefetch_element


@intrinsic
def _prefetch_pointer(_context: Any, pointer: Any) -> Any:
    """Ask the processor to start loading the memory at a pointer into its cache."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        """Emit the call of LLVM's prefetch intrinsic on the pointer argument."""
        operands = [*arguments, *map(ir.IntType(32), PREFETCH_OPTIONS)]
        function_type = ir.FunctionType(ir.VoidType(), [operand.type for operand in operands])
        builder.call(ir.Function(builder.module, function_type, PREFETCH), operands)

    return types.none(pointer), emit


@intrinsic
def void_pointer(_context: Any, address: Any) -> Any:
    """Cast an integer address to an untyped pointer."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        """Emit the LLVM `inttoptr` instruction on the address argument, and return the pointer."""
        return builder.inttoptr(arguments[0], context.get_value_type(types.voidptr))

    return types.voidptr(address), emit
