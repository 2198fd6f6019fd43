"""The link engine's sparse matrix: each cluster's twist as a linear combination of the free unknowns.

A cluster's *row* is a run of terms, each an unknown with its (u, v, spin) components. Rows live in one arena,
in blocks whose lengths are powers of two. Each unknown has a linked list of the clusters that use it; a list
may name a cluster that has stopped using it. An unknown's `column_weight`, the number of tiles in the
clusters that do use it, guides the choice of pivots.

Large sheets are limited by cache misses, so what is read together is kept in one record. Indices are unsigned
where they can be, which spares numba's test for a negative one.
"""

from typing import Any, NamedTuple

import numpy as np

from kirigui.model.arrays import ABSENT, Ints
from kirigui.rigidity.core.kernels.engine import CapacityError
from kirigui.rigidity.jit.machine_words import prefetch, signed, unsigned
from kirigui.rigidity.jit.memory import CACHE_LINE, Records, new_counters, new_records, record_dtype
from kirigui.rigidity.jit.subroutines import subroutine

SMALLEST_BLOCK = 2  # the base-2 logarithm of its number of terms
LARGEST_BLOCK = 15  # a row that long comes with gigabytes of others
LEAST_TERMS_TO_COMPACT = 4_000_000  # compacting costs time, so it waits until it saves much memory
MOST_CACHED_TILES = 2000  # for fewer, prefetching only costs time

TERM = record_dtype(("u", "i8"), ("v", "i8"), ("spin", "i8"), ("unknown", "u4"))
# `scatter_row` explains the last field.
UNKNOWN = record_dtype(("column_weight", "i4"), ("first_use", "i4"), ("seen_at", "i8"))
USE = record_dtype(("cluster", "u4"), ("next", "i4"))
CLUSTER = record_dtype(
    ("flexes", "i8", (6,)),  # its twist in the first random flex, then in the second
    ("parent", "u4"),
    ("start", "u4"),
    ("size", "u4"),  # in tiles
    ("length", "u2"),
    ("block", "u1"),
)
TERMS_PER_LINE = CACHE_LINE // TERM.itemsize


class Rows(NamedTuple):
    """`Rows` are a sparse matrix that gives each rigid cluster's twist in terms of the free unknowns.

    A cluster's *row* is a list of *terms*, each an unknown with its (u, v, spin) coefficients, in one arena.
    Each unknown also has a linked list of its *users*, the clusters whose rows contain it.
    """

    clusters: Records  # a CLUSTER for each tile; only a root's has a row
    terms: Records  # the arena of all rows
    unknowns: Records
    uses: Records  # the arena of the unknowns' linked lists
    free_blocks: Ints  # by size: the head of a list of freed blocks, linked through their first terms
    least_to_compact: int
    top: Any  # how far each arena is filled, the first freed use, when to compact, and the last stamp


def new_rows(tile_count: int, capacity: int) -> Rows:
    """Allocate the sparse matrix of twists for this many tiles, with room for `capacity` entries.

    Reset it before use.
    """
    if capacity > np.iinfo(np.int32).max:
        raise MemoryError
    return Rows(
        new_records(tile_count, CLUSTER),
        new_records(capacity, TERM),
        new_records(3 * tile_count, UNKNOWN),
        new_records(capacity, USE),
        free_blocks=np.empty(32, np.int64),
        least_to_compact=LEAST_TERMS_TO_COMPACT,
        top=new_counters("terms", "uses", "free_use", "compact_above", "stamp"),
    )


@subroutine
def reset(rows: Rows) -> None:
    """Make each tile a cluster of its own, whose twist is its own three free unknowns."""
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
            unknown.column_weight = 1
            unknown.first_use = number
            unknown.seen_at = ABSENT
            use.cluster = tile
            use.next = ABSENT
    _set_arena_tops(rows, tile_count << SMALLEST_BLOCK, 3 * tile_count)


@subroutine
def _set_arena_tops(rows: Rows, terms: int, uses: int) -> None:
    """Record that the arenas hold `terms` matrix entries and `uses` column-list nodes, without gaps.

    The free lists are emptied, and the size at which to compact next is set.
    """
    for size in range(len(rows.free_blocks)):
        rows.free_blocks[size] = ABSENT
    rows.top.terms = terms
    rows.top.uses = uses
    rows.top.free_use = ABSENT
    rows.top.compact_above = max(terms + terms // 10, rows.least_to_compact)


@subroutine
def row_span(cluster: Any) -> tuple[int, int]:
    """Return the start and the stop of a cluster record's sparse row in the arena of matrix entries."""
    start = signed(cluster.start)
    return start, start + cluster.length


@subroutine
def _free_block(rows: Rows, start: int, size: int) -> None:
    """Put the 2^size slots at `start` in the arena of matrix entries on the free list for that size."""
    rows.terms[unsigned(start)].u = rows.free_blocks[size]
    rows.free_blocks[size] = start


@subroutine
def _copy_term(source: Any, target: Any) -> None:
    """Copy one sparse matrix entry field by field, since numba would copy a whole record byte by byte."""
    target.u = source.u
    target.v = source.v
    target.spin = source.spin
    target.unknown = source.unknown


@subroutine
def _move_row(rows: Rows, cluster: Any, start: int) -> None:
    """Copy a cluster record's sparse row to `start` in the arena of entries, and point the record there."""
    for place in range(cluster.length):
        _copy_term(rows.terms[unsigned(cluster.start + place)], rows.terms[unsigned(start + place)])
    cluster.start = start


@subroutine
def _grow_row(rows: Rows, cluster: Any) -> None:
    """Move a cluster record's sparse row to twice as much room.

    Raise `CapacityError` if the arena is full.
    """
    size = cluster.block + 1
    if size > LARGEST_BLOCK:
        raise MemoryError
    start = signed(cluster.start)
    block = rows.free_blocks[size]
    if block == ABSENT:
        block = rows.top.terms
        rows.top.terms += 1 << size
        if rows.top.terms > len(rows.terms):
            raise CapacityError
    else:
        rows.free_blocks[size] = rows.terms[block].u
    _move_row(rows, cluster, block)
    _free_block(rows, start, size - 1)
    cluster.block = size


@subroutine
def discard_row(rows: Rows, cluster: Any) -> None:
    """Free the row of a rigid cluster that another has absorbed, and leave the row empty.

    A cluster's row writes its twist as a sparse combination of the free unknowns. `cluster` is the absorbed
    cluster's record, which says where its row is stored in `rows`.
    """
    _free_block(rows, cluster.start, cluster.block)
    cluster.length = 0


@subroutine
def _add_use(rows: Rows, unknown: Any, cluster: int) -> None:
    """Prepend a cluster to the list of those whose rows contain an unknown, given the unknown's record.

    Raise `CapacityError` if the arena of list nodes is full.
    """
    number = rows.top.free_use
    if number == ABSENT:
        number = rows.top.uses
        rows.top.uses += 1
        if rows.top.uses > len(rows.uses):
            raise CapacityError
    else:
        rows.top.free_use = rows.uses[unsigned(number)].next
        prefetch(rows.uses, rows.top.free_use)
    use = rows.uses[unsigned(number)]
    use.cluster = cluster
    use.next = unknown.first_use
    unknown.first_use = number


@subroutine
def add_term(rows: Rows, number: int, unknown: int) -> Any:
    """Append an entry for an unknown to cluster `number`'s sparse row, and return the entry's record.

    The caller must write its (u, v, spin).
    """
    cluster = rows.clusters[unsigned(number)]
    if cluster.length == 1 << cluster.block:
        _grow_row(rows, cluster)
    term = rows.terms[cluster.start + cluster.length]
    term.unknown = unknown
    cluster.length += 1
    rows.unknowns[term.unknown].column_weight += cluster.size
    _add_use(rows, rows.unknowns[term.unknown], number)
    return term


@subroutine
def new_stamp(rows: Rows) -> int:
    """Return a fresh base for the row positions that are stored in each unknown's `seen_at`.

    It lies above every value stored so far, so those fields never need clearing.
    """
    rows.top.stamp += 1 << LARGEST_BLOCK
    return signed(rows.top.stamp)


@subroutine
def scatter_row(rows: Rows, cluster: Any) -> int:
    """Index a cluster record's sparse row so that its entries can be found by unknown, and return a stamp.

    Until the next stamp, an unknown's `seen_at` less this one is its index in the row, or negative if the row
    lacks it.
    """
    stamp = new_stamp(rows)
    start, stop = row_span(cluster)
    for place in range(start, stop):
        rows.unknowns[rows.terms[unsigned(place)].unknown].seen_at = stamp + place - start
    return stamp


@subroutine
def remove_term(rows: Rows, cluster: Any, place: int, stamp: int) -> None:
    """Remove entry `place` from a cluster record's sparse row, by moving the last entry there.

    `stamp` is what `scatter_row` returned for this row, and stays valid for the other entries.
    """
    cluster.length -= 1
    last = rows.terms[cluster.start + cluster.length]
    rows.unknowns[last.unknown].seen_at = stamp + place
    _copy_term(last, rows.terms[unsigned(cluster.start + place)])


@subroutine
def needs_prefetch(rows: Rows) -> bool:
    """Return whether the sheet is so large that its sparse matrix outgrows the processor's cache."""
    return len(rows.clusters) > MOST_CACHED_TILES


@subroutine
def prefetch_row(rows: Rows, cluster: int) -> None:
    """Start to load a cluster's row into the processor's cache."""
    start, stop = row_span(rows.clusters[unsigned(cluster)])
    for place in range(start, stop, TERMS_PER_LINE):
        prefetch(rows.terms, place)


@subroutine
def _prefetch_users(rows: Rows, next_use: int) -> None:
    """Prefetch along the list of the clusters whose rows contain an unknown, from list node `next_use`.

    It loads that cluster's row, the next cluster's record, and the third node.
    """
    if next_use == ABSENT:
        return
    use = rows.uses[unsigned(next_use)]
    prefetch_row(rows, use.cluster)
    if use.next != ABSENT:
        use = rows.uses[unsigned(use.next)]
        prefetch(rows.clusters, use.cluster)
        prefetch(rows.uses, use.next)


@subroutine
def pop_user(rows: Rows, unknown: Any) -> int:
    """Pop the first cluster from the list of those whose rows contain an unknown, and return its number.

    `unknown` is its record. The list may name a cluster whose row no longer contains it.
    """
    number = unknown.first_use
    use = rows.uses[unsigned(number)]
    unknown.first_use = use.next
    use.next = rows.top.free_use
    rows.top.free_use = number
    if needs_prefetch(rows):
        _prefetch_users(rows, unknown.first_use)
    return signed(use.cluster)


@subroutine
def compact(rows: Rows) -> None:
    """Slide the sparse rows together in their arena, each into the least power of two that holds it.

    Each unknown's list of the rows that contain it is rebuilt. As a sheet stiffens all its rows grow, so most
    freed space is in pieces too small to be used again.
    """
    owners = rows.uses  # borrowed as a table from each block to the cluster whose row starts there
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
            _move_row(rows, cluster, top)
            while cluster.block > SMALLEST_BLOCK and 2 * cluster.length <= 1 << cluster.block:
                cluster.block -= 1
            top += 1 << cluster.block
    _set_arena_tops(rows, top, 0)
    for number in range(len(rows.unknowns)):
        rows.unknowns[number].first_use = ABSENT
    for number in range(len(rows.clusters)):
        start, stop = row_span(rows.clusters[number])
        for place in range(start, stop):
            _add_use(rows, rows.unknowns[rows.terms[unsigned(place)].unknown], number)
