"""Allocates the arrays that kernels work on, and makes the views through which plain Python reads them."""

import ctypes
import functools
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Records: TypeAlias = NDArray[Any]  # a one-dimensional structured array

CACHE_LINE = 64  # bytes


def new_counters(*names: str) -> Any:
    """Return a record of 64-bit integers with these names, all zero.

    Kernels can change its fields in place, whereas they cannot change those of a named tuple.
    """
    fields = [(name, np.int64) for name in names]
    table = np.zeros(1, fields).view(np.recarray)
    return table[0]


def record_dtype(*fields: tuple[Any, ...]) -> np.dtype[Any]:
    """Return a structured dtype with these (name, format[, shape]) fields, aligned as a C struct is."""
    return np.dtype(list(fields), align=True)


def new_records(count: int, dtype: np.dtype[Any]) -> Records:
    """Return an uninitialised structured array of `count` records.

    The array starts on a cache line, so that a record of 64 bytes lies in just one line.
    """
    size = count * dtype.itemsize
    memory = np.empty(size + CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % CACHE_LINE
    return memory[start : start + size].view(dtype)


def interpreter_view(value: Any) -> Any:
    """Return a kernel's argument with each array in it replaced by a memoryview or a ctypes array.

    The views share the arrays' memory, but their elements are Python's own integers. NumPy's integers are
    slower, and overflow in other ways than compiled code does. A memoryview has no rows of its own, so a
    kernel that is to be interpreted indexes all dimensions at once, as in `table[row, column]`.
    """
    if isinstance(value, tuple):
        views = map(interpreter_view, value)
        return value._make(views) if hasattr(value, "_make") else tuple(views)
    if isinstance(value, np.record):
        return interpreter_view(value.base)[0]
    if isinstance(value, np.generic):
        return value.item()
    if not isinstance(value, np.ndarray):
        return value
    if value.dtype.names:
        return (_ctypes_structure(value.dtype) * len(value)).from_buffer(value.view(np.uint8).data)
    return value.data


@functools.cache
def _ctypes_structure(dtype: np.dtype[Any]) -> type[ctypes.Structure]:
    """Return the ctypes structure for an aligned structured dtype.

    NumPy's own conversion warns on new versions of Python.
    """
    fields = [(name, np.ctypeslib.as_ctypes_type(dtype[name])) for name in dtype.names or ()]
    structure = type("Record", (ctypes.Structure,), {"_fields_": fields})
    assert ctypes.sizeof(structure) == dtype.itemsize
    return structure
