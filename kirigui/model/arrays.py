"""Names for the kinds of array that pass between modules, and two helpers for index tables."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# The element types stay open: NumPy's stubs lose them in most expressions.
Ints: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[Any]
Flags: TypeAlias = NDArray[Any]

ABSENT = -1


def positions_in(table: Ints, wanted: Ints) -> Ints:
    """Where each wanted value stands in a table of distinct values, or ABSENT."""
    if not len(table):
        return np.full(np.shape(wanted), ABSENT)
    order = np.argsort(table, kind="stable")
    found = order[np.searchsorted(table[order], wanted).clip(max=len(table) - 1)]
    return np.where(table[found] == wanted, found, ABSENT)


def mask_of(indices: Ints, length: int) -> Flags:
    mask = np.zeros(length, bool)
    mask[indices] = True
    return mask
