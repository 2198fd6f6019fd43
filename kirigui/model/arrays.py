"""Type names for the arrays that pass between modules, and helpers for index tables and points."""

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
# A pose in the layout of any method: a `Pose` for links, and otherwise the position of each vertex.
AnyPose: TypeAlias = Floats
# A flex is an infinitesimal motion of a sheet, with a twist (a velocity) for each body: [body, (vx, vy, ω)].
Flex: TypeAlias = Floats
# Several flexes side by side: [body, (vx, vy, ω), flex].
Flexes: TypeAlias = Floats

Table = TypeVar("Table", bound=NDArray[Any])

ABSENT = -1  # stands in an index table where there is nothing to index


def positions_in(table: Ints, wanted: Ints) -> Ints:
    """Return the index of each wanted value in a table of distinct values, or ABSENT (−1) if missing."""
    if not len(table):
        return np.full(np.shape(wanted), ABSENT)
    order = np.argsort(table, kind="stable")
    ranks = np.searchsorted(table[order], wanted)
    found = order[ranks.clip(max=len(table) - 1)]
    return np.where(table[found] == wanted, found, ABSENT)


def mask_of(indices: Ints, length: int) -> Bools:
    """Return a Boolean array of that length which is true at the indices."""
    mask = np.zeros(length, bool)
    mask[indices] = True
    return mask


def unique_in_order(values: Ints) -> Ints:
    """Return the distinct values, in the order in which they first occur."""
    _, first_seen = np.unique(values, return_index=True)
    return values[np.sort(first_seen)]


def as_complex(points: Floats) -> Complexes:
    """Return points as x + iy, from the first two entries of the last axis."""
    joined: Complexes = np.array(points[..., :2], float, order="C").view(complex)[..., 0]
    return joined


def as_pairs(points: Complexes) -> Floats:
    """Return complex points as real ones, with (x, y) on a new last axis."""
    pairs: Floats = np.array(points, complex, order="C")[..., None].view(float)
    return pairs


def evenly_spaced(last: int, most: int) -> Ints:
    """Return up to `most` distinct integers, spread evenly from 0 to `last` inclusive, in ascending order."""
    spread = np.linspace(0, last, most)
    return np.unique(spread.round().astype(int))


def take_rows(table: Table, chosen: Ints | Bools) -> Table:
    """Return `table[chosen]`, several times quicker than indexing does when the rows are short."""
    places = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
    return cast(Table, table.take(places, axis=0))


def point_keys(points: Ints) -> Ints:
    """Pack each integer point of a [..., (x, y)] array into one integer. The keys sort by y, then by x."""
    x = points[..., 0]
    y = points[..., 1].astype(np.int64)
    return np.asarray((y << 32) + x)
