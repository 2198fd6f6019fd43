"""Storage for the link engine: each cluster's twist as a sparse combination of free unknowns.

A cluster's *row* is a run of terms (unknown, its share in u, in v, in ω). Rows live in one arena,
in blocks whose lengths are powers of two. Each unknown has a linked list of the clusters that use
it; a list may name a cluster that no longer does, while `use_count` is always right.
"""

from typing import Any, NamedTuple

import numpy as np

from kirigui.model.arrays import ABSENT, Ints
from kirigui.rigidity.kernels.jit import counters, inner

SMALLEST_BLOCK = 2  # as a power of two
START, LENGTH, BLOCK = range(3)
USER, NEXT = range(2)


class OutOfRoomError(Exception):
    """An arena is full. The caller starts again with a larger one."""


class Rows(NamedTuple):
    extent: Ints  # [cluster, (START, LENGTH, BLOCK)]
    terms: Ints  # [term, (unknown, u, v, ω)]
    spare_block: Ints  # by size: the first of a list of freed blocks, linked through their first terms
    use_count: Ints
    first_use: Ints
    uses: Ints  # [use, (USER, NEXT)]
    top: Any


def new_rows(tile_count: int, room: int) -> Rows:
    return Rows(
        extent=np.empty((tile_count, 3), np.int32),
        terms=np.empty((room, 4), np.int64),
        spare_block=np.empty(32, np.int64),
        use_count=np.empty(3 * tile_count, np.int32),
        first_use=np.empty(3 * tile_count, np.int32),
        uses=np.empty((room, 2), np.int32),
        top=counters("terms", "uses", "spare_use"),
    )


@inner
def reset(rows: Rows) -> None:
    """Make every tile's three unknowns free."""
    tile_count = len(rows.extent)
    for tile in range(tile_count):
        start = tile << SMALLEST_BLOCK
        rows.extent[tile, START], rows.extent[tile, LENGTH] = start, 3
        rows.extent[tile, BLOCK] = SMALLEST_BLOCK
        for axis in range(3):
            unknown = 3 * tile + axis
            rows.terms[start + axis, 0] = unknown
            for share in range(3):
                rows.terms[start + axis, 1 + share] = share == axis
            rows.use_count[unknown], rows.first_use[unknown] = 1, unknown
            rows.uses[unknown, USER], rows.uses[unknown, NEXT] = tile, ABSENT
    for size in range(len(rows.spare_block)):
        rows.spare_block[size] = ABSENT
    rows.top.terms, rows.top.uses, rows.top.spare_use = tile_count << SMALLEST_BLOCK, 3 * tile_count, ABSENT


@inner
def span(rows: Rows, cluster: int) -> tuple[int, int]:
    start = int(rows.extent[cluster, START])
    return start, start + rows.extent[cluster, LENGTH]


@inner
def copy_term(rows: Rows, source: int, target: int) -> None:
    for column in range(4):
        rows.terms[target, column] = rows.terms[source, column]


@inner
def _free_block(rows: Rows, cluster: int) -> None:
    start, size = rows.extent[cluster, START], rows.extent[cluster, BLOCK]
    rows.terms[start, 0], rows.spare_block[size] = rows.spare_block[size], start


@inner
def reserve(rows: Rows, cluster: int, length: int) -> None:
    """Move the row, if need be, to a block that holds `length` terms."""
    size = int(rows.extent[cluster, BLOCK])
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
        rows.spare_block[size] = rows.terms[block, 0]
    start, stop = span(rows, cluster)
    for term in range(start, stop):
        copy_term(rows, term, block + term - start)
    _free_block(rows, cluster)
    rows.extent[cluster, START], rows.extent[cluster, BLOCK] = block, size


@inner
def discard(rows: Rows, cluster: int) -> None:
    start, stop = span(rows, cluster)
    for term in range(start, stop):
        rows.use_count[rows.terms[term, 0]] -= 1
    _free_block(rows, cluster)
    rows.extent[cluster, LENGTH] = 0


@inner
def add_use(rows: Rows, unknown: int, cluster: int) -> None:
    use = rows.top.spare_use
    if use == ABSENT:
        use = rows.top.uses
        rows.top.uses += 1
        if rows.top.uses > len(rows.uses):
            raise OutOfRoomError
    else:
        rows.top.spare_use = rows.uses[use, NEXT]
    rows.uses[use, USER], rows.uses[use, NEXT] = cluster, rows.first_use[unknown]
    rows.first_use[unknown] = use
    rows.use_count[unknown] += 1


@inner
def pop_user(rows: Rows, unknown: int) -> int:
    use = rows.first_use[unknown]
    rows.first_use[unknown] = rows.uses[use, NEXT]
    rows.uses[use, NEXT], rows.top.spare_use = rows.top.spare_use, use
    return int(rows.uses[use, USER])
