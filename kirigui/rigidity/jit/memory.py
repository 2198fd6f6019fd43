"""The tables that kernels work on, and views through which plain Python reads them quickly."""

import ctypes
import functools
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Records: TypeAlias = NDArray[Any]

CACHE_LINE = 64


def counters(*names: str) -> Any:
    """Named integers that kernels can change in place, as they cannot change a tuple's fields."""
    fields = [(name, np.int64) for name in names]
    table = np.zeros(1, fields).view(np.recarray)
    return table[0]


def record_type(*fields: tuple[Any, ...]) -> np.dtype[Any]:
    return np.dtype(list(fields), align=True)


def records(count: int, kind: np.dtype[Any]) -> Records:
    """Not initialised, and starting on a cache line, so that a record of 64 bytes takes just one."""
    size = count * kind.itemsize
    memory = np.empty(size + CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % CACHE_LINE
    return memory[start : start + size].view(kind)


def plain_view(value: Any) -> Any:
    """The same memory, giving Python's own integers: NumPy's are slower, and overflow in other ways."""
    if isinstance(value, tuple):
        views = map(plain_view, value)
        return value._make(views) if hasattr(value, "_make") else tuple(views)
    if isinstance(value, np.record):
        return plain_view(value.base)[0]
    if isinstance(value, np.generic):
        return value.item()
    if not isinstance(value, np.ndarray):
        return value
    if value.dtype.names:
        return (_structure(value.dtype) * len(value)).from_buffer(value.view(np.uint8).data)
    return value.data


def longest_table(value: Any) -> int:
    """Among a tuple's own fields, or theirs, but not deeper: arenas are mostly empty."""
    fields = (field for part in value for field in (part if isinstance(part, tuple) else [part]))
    return max((len(field) for field in fields if isinstance(field, np.ndarray)), default=0)


@functools.cache
def _structure(kind: np.dtype[Any]) -> type[ctypes.Structure]:
    """Laid out as C would, like `record_type`. NumPy's own conversion warns on new Pythons."""
    fields = [(name, np.ctypeslib.as_ctypes_type(kind[name])) for name in kind.names or ()]
    structure = type("Record", (ctypes.Structure,), {"_fields_": fields})
    assert ctypes.sizeof(structure) == kind.itemsize
    return structure
