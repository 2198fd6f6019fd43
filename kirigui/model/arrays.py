"""Names for the kinds of array that pass between modules, and helpers for tables and points."""

from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

# Widths stay open, since tables are kept as narrow as their contents allow.
Ints: TypeAlias = NDArray[np.integer[Any]]
Floats: TypeAlias = NDArray[np.floating[Any]]
Complexes: TypeAlias = NDArray[np.complexfloating[Any, Any]]  # points of the plane, which turn by multiplying
Bools: TypeAlias = NDArray[np.bool_]
# A pose places every rigid body (a tile, or a rigid cluster of tiles) in the plane: [body, (x, y, angle)].
Pose: TypeAlias = Floats
# A sequence of poses along a motion: [step, body, (x, y, angle)].
Poses: TypeAlias = Floats
# A twist is the velocity of one rigid body, (vx, vy, ω). This holds them on its last axis: [..., 3].
Twists: TypeAlias = Floats
# A flex is an infinitesimal motion of a whole sheet, with one twist for each body: [body, (vx, vy, ω)].
Flex: TypeAlias = Floats

Table = TypeVar("Table", bound=NDArray[Any])

ABSENT = -1


def positions_in(table: Ints, wanted: Ints) -> Ints:
    """Where each wanted value stands in a table of distinct values, or ABSENT."""
    if not len(table):
        return np.full(np.shape(wanted), ABSENT)
    order = np.argsort(table, kind="stable")
    ranks = np.searchsorted(table[order], wanted)
    found = order[ranks.clip(max=len(table) - 1)]
    return np.where(table[found] == wanted, found, ABSENT)


def mask_of(indices: Ints, length: int) -> Bools:
    mask = np.zeros(length, bool)
    mask[indices] = True
    return mask


def unique_in_order(values: Ints) -> Ints:
    """In the order in which they are first seen."""
    _, first_seen = np.unique(values, return_index=True)
    return values[np.sort(first_seen)]


def as_complex(points: Floats) -> Complexes:
    """The x and y that lead the last axis."""
    joined: Complexes = np.array(points[..., :2], float, order="C").view(complex)[..., 0]
    return joined


def as_pairs(points: Complexes) -> Floats:
    pairs: Floats = np.array(points, complex, order="C")[..., None].view(float)
    return pairs


def evenly_spaced(last: int, most: int) -> Ints:
    """Whole numbers from 0 to `last`: all of them, or `most` if there are more."""
    spread = np.linspace(0, last, most)
    return np.unique(spread.round().astype(int))


def take_rows(table: Table, chosen: Ints | Bools) -> Table:
    """table[chosen], which for short rows is several times slower."""
    places = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
    return cast(Table, table.take(places, axis=0))
