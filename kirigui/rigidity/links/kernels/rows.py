"""Storage for the link engine: each cluster's twist as a sparse combination of free unknowns.

A cluster's *row* is a run of terms. Rows live in one arena, in blocks whose lengths are powers of
two. Each unknown has a linked list of the clusters that use it; a list may name a cluster that no
longer does. Its `reach`, the number of tiles in those that do, is always right.

Large sheets are limited by cache misses, so what is read together is kept in one record. Indices
are unsigned where they can be, which spares numba's test for a negative one.
"""

from typing import Any, NamedTuple

import numpy as np

from kirigui.model.arrays import ABSENT, Ints
from kirigui.rigidity.core.kernels.engine import CapacityError
from kirigui.rigidity.jit.machine_words import prefetch, signed, unsigned
from kirigui.rigidity.jit.memory import CACHE_LINE, Records, counters, record_type, records
from kirigui.rigidity.jit.subroutines import subroutine

SMALLEST_BLOCK = 2  # as a power of two
LARGEST_BLOCK = 15  # a row that long comes with gigabytes of others
LEAST_TERMS_TO_PACK = 4_000_000  # packing costs time, so it waits until it saves much memory
MOST_CACHED_TILES = 2000  # for fewer, fetching ahead only costs time

TERM = record_type(("u", "i8"), ("v", "i8"), ("spin", "i8"), ("unknown", "u4"))
# `locate` explains the last field.
UNKNOWN = record_type(("reach", "i4"), ("first_use", "i4"), ("seen_at", "i8"))
USE = record_type(("cluster", "u4"), ("next", "i4"))
CLUSTER = record_type(
    ("motions", "i8", (6,)),  # its twist in one, and in the other
    ("parent", "u4"),
    ("start", "u4"),
    ("size", "u4"),  # in tiles
    ("length", "u2"),
    ("block", "u1"),
)
TERMS_PER_LINE = CACHE_LINE // TERM.itemsize


class Rows(NamedTuple):
    """Every cluster's twist in terms of the free unknowns, and which clusters use each unknown."""

    clusters: Records
    terms: Records
    unknowns: Records
    uses: Records
    spare_block: Ints  # by size: the first of a list of freed blocks, linked through their first terms
    least_to_pack: int
    top: Any  # how far each arena is filled, the first of a list of freed uses, and when to pack


def new_rows(tile_count: int, room: int) -> Rows:
    if room > np.iinfo(np.int32).max:
        raise MemoryError
    return Rows(
        records(tile_count, CLUSTER),
        records(room, TERM),
        records(3 * tile_count, UNKNOWN),
        records(room, USE),
        spare_block=np.empty(32, np.int64),
        least_to_pack=LEAST_TERMS_TO_PACK,
        top=counters("terms", "uses", "spare_use", "crowded", "origin"),
    )


@subroutine
def reset(rows: Rows) -> None:
    """Make every tile's three unknowns free."""
    tile_count = len(rows.clusters)
    for tile in range(tile_count):
        cluster = rows.clusters[tile]
        cluster.start = tile << SMALLEST_BLOCK
        cluster.size = 1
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
            unknown.reach = 1
            unknown.first_use = number
            unknown.seen_at = ABSENT
            use.cluster = tile
            use.next = ABSENT
    _set_tops(rows, tile_count << SMALLEST_BLOCK, 3 * tile_count)


@subroutine
def _set_tops(rows: Rows, terms: int, uses: int) -> None:
    """Of arenas that have no gaps."""
    for size in range(len(rows.spare_block)):
        rows.spare_block[size] = ABSENT
    rows.top.terms = terms
    rows.top.uses = uses
    rows.top.spare_use = ABSENT
    rows.top.crowded = max(terms + terms // 10, rows.least_to_pack)


@subroutine
def span(cluster: Any) -> tuple[int, int]:
    start = signed(cluster.start)
    return start, start + cluster.length


@subroutine
def _free_block(rows: Rows, start: int, size: int) -> None:
    rows.terms[unsigned(start)].u = rows.spare_block[size]
    rows.spare_block[size] = start


@subroutine
def _copy_term(source: Any, target: Any) -> None:
    """Numba would copy a whole record byte by byte."""
    target.u = source.u
    target.v = source.v
    target.spin = source.spin
    target.unknown = source.unknown


@subroutine
def _move(rows: Rows, cluster: Any, start: int) -> None:
    for place in range(cluster.length):
        _copy_term(rows.terms[unsigned(cluster.start + place)], rows.terms[unsigned(start + place)])
    cluster.start = start


@subroutine
def _grow(rows: Rows, cluster: Any) -> None:
    """Move the row to a block twice as long."""
    size = cluster.block + 1
    if size > LARGEST_BLOCK:
        raise MemoryError
    start = signed(cluster.start)
    block = rows.spare_block[size]
    if block == ABSENT:
        block = rows.top.terms
        rows.top.terms += 1 << size
        if rows.top.terms > len(rows.terms):
            raise CapacityError
    else:
        rows.spare_block[size] = rows.terms[block].u
    _move(rows, cluster, block)
    _free_block(rows, start, size - 1)
    cluster.block = size


@subroutine
def discard(rows: Rows, cluster: Any) -> None:
    _free_block(rows, cluster.start, cluster.block)
    cluster.length = 0


@subroutine
def _add_use(rows: Rows, unknown: Any, cluster: int) -> None:
    number = rows.top.spare_use
    if number == ABSENT:
        number = rows.top.uses
        rows.top.uses += 1
        if rows.top.uses > len(rows.uses):
            raise CapacityError
    else:
        rows.top.spare_use = rows.uses[unsigned(number)].next
        prefetch(rows.uses, rows.top.spare_use)
    use = rows.uses[unsigned(number)]
    use.cluster = cluster
    use.next = unknown.first_use
    unknown.first_use = number


@subroutine
def add_term(rows: Rows, number: int, unknown: int) -> Any:
    """Append a term to a cluster's row, and return it for its shares to be written."""
    cluster = rows.clusters[unsigned(number)]
    if cluster.length == 1 << cluster.block:
        _grow(rows, cluster)
    term = rows.terms[cluster.start + cluster.length]
    term.unknown = unknown
    cluster.length += 1
    rows.unknowns[term.unknown].reach += cluster.size
    _add_use(rows, rows.unknowns[term.unknown], number)
    return term


@subroutine
def new_origin(rows: Rows) -> int:
    """A number above every `seen_at` so far, so that those need no clearing."""
    rows.top.origin += 1 << LARGEST_BLOCK
    return signed(rows.top.origin)


@subroutine
def locate(rows: Rows, cluster: Any) -> int:
    """Returns an origin: an unknown's `seen_at` less that is its place in this row, or else negative."""
    origin = new_origin(rows)
    start, stop = span(cluster)
    for place in range(start, stop):
        rows.unknowns[rows.terms[unsigned(place)].unknown].seen_at = origin + place - start
    return origin


@subroutine
def remove_term(rows: Rows, cluster: Any, place: int, origin: int) -> None:
    """From a located row, which stays so."""
    cluster.length -= 1
    last = rows.terms[cluster.start + cluster.length]
    rows.unknowns[last.unknown].seen_at = origin + place
    _copy_term(last, rows.terms[unsigned(cluster.start + place)])


@subroutine
def is_large(rows: Rows) -> bool:
    return len(rows.clusters) > MOST_CACHED_TILES


@subroutine
def fetch_row(rows: Rows, cluster: int) -> None:
    start, stop = span(rows.clusters[unsigned(cluster)])
    for place in range(start, stop, TERMS_PER_LINE):
        prefetch(rows.terms, place)


@subroutine
def _look_ahead(rows: Rows, next_use: int) -> None:
    """Fetch the next user's row, the cluster of the one after, and the third one's place in the list."""
    if next_use == ABSENT:
        return
    use = rows.uses[unsigned(next_use)]
    fetch_row(rows, use.cluster)
    if use.next != ABSENT:
        use = rows.uses[unsigned(use.next)]
        prefetch(rows.clusters, use.cluster)
        prefetch(rows.uses, use.next)


@subroutine
def pop_user(rows: Rows, unknown: Any) -> int:
    number = unknown.first_use
    use = rows.uses[unsigned(number)]
    unknown.first_use = use.next
    use.next = rows.top.spare_use
    rows.top.spare_use = number
    if is_large(rows):
        _look_ahead(rows, unknown.first_use)
    return signed(use.cluster)


@subroutine
def pack(rows: Rows) -> None:
    """Slide the rows together, each into the smallest block that holds it, and list their uses afresh.

    As a sheet stiffens all its rows grow, so most freed blocks are too small to be used again.
    """
    owners = rows.uses  # by block, meanwhile
    block_count = rows.top.terms >> SMALLEST_BLOCK
    for block in range(block_count):
        owners[block].next = ABSENT
    for number in range(len(rows.clusters)):
        if rows.clusters[number].length:
            owners[rows.clusters[number].start >> SMALLEST_BLOCK].next = number
    top = 0
    for block in range(block_count):
        if owners[block].next != ABSENT:
            cluster = rows.clusters[unsigned(owners[block].next)]
            _move(rows, cluster, top)
            while cluster.block > SMALLEST_BLOCK and 2 * cluster.length <= 1 << cluster.block:
                cluster.block -= 1
            top += 1 << cluster.block
    _set_tops(rows, top, 0)
    for number in range(len(rows.unknowns)):
        rows.unknowns[number].first_use = ABSENT
    for number in range(len(rows.clusters)):
        start, stop = span(rows.clusters[number])
        for place in range(start, stop):
            _add_use(rows, rows.unknowns[rows.terms[unsigned(place)].unknown], number)
