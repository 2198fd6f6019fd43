"""The calling convention of compiled kernels: arrays are passed by address, and tuples field by field.

A generated wrapper puts the arguments together again, with `numba.carray` views in place of the arrays. Numba
counts no references to such views. Counting them would make a run with links half as slow again, and would
leak the arrays whenever a kernel raises. The views are safe, since the caller holds the arrays for as long as
the kernel runs, and no kernel returns one.
"""

import itertools
from collections.abc import Iterator
from typing import Any

import numba
import numpy as np

from kirigui.rigidity.jit.intrinsics import void_pointer
from kirigui.rigidity.jit.subroutines import AnyFunction


def flatten(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    """Return the arguments of a numba kernel as a flat tuple, with contiguous arrays passed by address.

    The first item is the *layout*, an int64 array of each such array's address and shape in turn. All other
    values follow it, with nested tuples unpacked.
    """
    layout: list[int] = []
    others = []
    for value in _leaves(arguments):
        if _is_passed_by_address(value):
            layout += value.ctypes.data, *value.shape
        else:
            others.append(value)
    return np.array(layout, np.int64), *others


def generate_wrapper(kernel: AnyFunction, arguments: tuple[Any, ...], name: str) -> Any:
    """Return a function with this name that takes `flatten(arguments)`, and calls the kernel on `arguments`.

    It serves any arguments of the same types. Its source is generated, because numba cannot build a named
    tuple in a loop. For the arguments `(Rows(terms, 7), True)` it is like this:

        def name(layout, value_1, value_2):
            return kernel(Rows(carray(void_pointer(layout[0]), (layout[1],), dtype), value_1), value_2)
    """
    namespace = {
        "__name__": __name__,
        "carray": numba.carray,
        "void_pointer": void_pointer,
        "kernel": numba.njit(inline="always")(kernel),
    }
    parameters = ["layout"]
    layout_entries = (f"layout[{index}], " for index in itertools.count())

    def define_global(value: object) -> str:
        """Store a value among the generated function's globals, and return the name that it gets there."""
        global_name = f"global_{len(namespace)}"
        namespace[global_name] = value
        return global_name

    def expression_for(value: Any) -> str:
        """Return source code that rebuilds an argument, and add the wrapper's parameters that it needs."""
        if isinstance(value, tuple):
            constructor = "" if type(value) is tuple else define_global(type(value))
            return f"{constructor}({''.join(f'{expression_for(field)}, ' for field in value)})"
        if _is_passed_by_address(value):
            address, *shape = itertools.islice(layout_entries, 1 + value.ndim)
            return f"carray(void_pointer({address}), ({''.join(shape)}), {define_global(value.dtype)})"
        parameters.append(f"value_{len(parameters)}")
        return parameters[-1]

    call = f"kernel{expression_for(arguments)}"
    source = f"def {name}({', '.join(parameters)}): return {call}"
    exec(compile(source, __file__, "exec"), namespace)  # numba caches only functions that name a real file
    return namespace[name]


def _leaves(values: tuple[Any, ...]) -> Iterator[Any]:
    """Yield the values in nested tuples that are not tuples themselves, in order."""
    for value in values:
        if isinstance(value, tuple):
            yield from _leaves(value)
        else:
            yield value


def _is_passed_by_address(value: Any) -> bool:
    """Return whether a value is an array that `numba.carray` can rebuild from its address and shape."""
    return isinstance(value, np.ndarray) and value.flags.c_contiguous
