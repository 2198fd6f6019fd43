"""Storage for the link engine: each cluster's twist as a sparse combination of free unknowns.

A cluster's *row* is a run of terms. Rows live in one arena, in blocks whose lengths are powers of
two. Each unknown has a linked list of the clusters that use it; a list may name a cluster that no
longer does, while `use_count` is always right.

Large sheets are limited by cache misses, so what is read together is kept in one record. Indices
are unsigned where they can be, which spares numba's test for a negative one.
"""

from typing import Any, NamedTuple

import numpy as np

from kirigui.model.arrays import ABSENT, Ints
from kirigui.rigidity.kernels.jit import Records, counters, inner, record_type, records

SMALLEST_BLOCK = 2  # as a power of two

TERM = record_type(("u", "i8"), ("v", "i8"), ("spin", "i8"), ("unknown", "u4"))
# The slot is its place in the equation being added, or ABSENT.
UNKNOWN = record_type(("use_count", "i4"), ("first_use", "i4"), ("slot", "i4"))
USE = record_type(("cluster", "u4"), ("next", "i4"))
CLUSTER = record_type(
    ("motions", "i8", (2, 3)),
    ("parent", "u4"),
    ("start", "u4"),
    ("length", "u4"),
    ("block", "u1"),
    ("height", "u1"),
)


class OutOfRoomError(Exception):
    """An arena is full. The caller starts again with a larger one."""


class Rows(NamedTuple):
    """Every cluster's twist in terms of the free unknowns, and which clusters use each unknown."""

    clusters: Records
    terms: Records
    unknowns: Records
    uses: Records
    spare_block: Ints  # by size: the first of a list of freed blocks, linked through their first terms
    top: Any  # how far each arena is filled, and the first of a list of freed uses


def new_rows(tile_count: int, room: int) -> Rows:
    if room > np.iinfo(np.int32).max:
        raise MemoryError
    return Rows(
        records(tile_count, CLUSTER),
        records(room, TERM),
        records(3 * tile_count, UNKNOWN),
        records(room, USE),
        spare_block=np.empty(32, np.int64),
        top=counters("terms", "uses", "spare_use"),
    )


@inner
def reset(rows: Rows) -> None:
    """Make every tile's three unknowns free."""
    tile_count = len(rows.clusters)
    for tile in range(tile_count):
        cluster = rows.clusters[tile]
        cluster.start = tile << SMALLEST_BLOCK
        cluster.length = 3
        cluster.block = SMALLEST_BLOCK
        for axis in range(3):
            number = 3 * tile + axis
            term = rows.terms[cluster.start + axis]
            unknown = rows.unknowns[number]
            use = rows.uses[number]
            term.unknown = number
            term.u = 1 if axis == 0 else 0
            term.v = 1 if axis == 1 else 0
            term.spin = 1 if axis == 2 else 0
            unknown.use_count = 1
            unknown.first_use = number
            unknown.slot = ABSENT
            use.cluster = tile
            use.next = ABSENT
    for size in range(len(rows.spare_block)):
        rows.spare_block[size] = ABSENT
    rows.top.terms = tile_count << SMALLEST_BLOCK
    rows.top.uses = 3 * tile_count
    rows.top.spare_use = ABSENT


@inner
def span(cluster: Any) -> tuple[int, int]:
    start = int(np.int64(cluster.start))
    return start, start + cluster.length


@inner
def _free_block(rows: Rows, cluster: Any) -> None:
    rows.terms[cluster.start].u = rows.spare_block[cluster.block]
    rows.spare_block[cluster.block] = cluster.start


@inner
def reserve(rows: Rows, cluster: Any, length: int) -> None:
    """Move the row, if need be, to a block that holds `length` terms."""
    size = np.int64(cluster.block)
    if length <= 1 << size:
        return
    while length > 1 << size:
        size += 1
    block = rows.spare_block[size]
    if block == ABSENT:
        block = rows.top.terms
        rows.top.terms += 1 << size
        if rows.top.terms > len(rows.terms):
            raise OutOfRoomError
    else:
        rows.spare_block[size] = rows.terms[block].u
    start, stop = span(cluster)
    for place in range(start, stop):
        rows.terms[block + place - start] = rows.terms[place]
    _free_block(rows, cluster)
    cluster.start = block
    cluster.block = size


@inner
def remove_term(rows: Rows, cluster: Any, place: int) -> None:
    cluster.length -= 1
    _, last = span(cluster)
    rows.terms[place] = rows.terms[last]


@inner
def discard(rows: Rows, cluster: Any) -> None:
    start, stop = span(cluster)
    for place in range(start, stop):
        term = rows.terms[place]
        rows.unknowns[term.unknown].use_count -= 1
    _free_block(rows, cluster)
    cluster.length = 0


@inner
def add_use(rows: Rows, unknown: Any, cluster: int) -> None:
    use = rows.top.spare_use
    if use == ABSENT:
        use = rows.top.uses
        rows.top.uses += 1
        if rows.top.uses > len(rows.uses):
            raise OutOfRoomError
    else:
        rows.top.spare_use = rows.uses[use].next
    rows.uses[use].cluster = cluster
    rows.uses[use].next = unknown.first_use
    unknown.first_use = use
    unknown.use_count += 1


@inner
def pop_user(rows: Rows, unknown: Any) -> int:
    number = unknown.first_use
    use = rows.uses[number]
    unknown.first_use = use.next
    use.next = rows.top.spare_use
    rows.top.spare_use = number
    return int(use.cluster)
