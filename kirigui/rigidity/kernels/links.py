"""The link engine: exact, sparse, incremental rank modulo a prime.

A link puts one or two *wrenches* w between two tiles, each the equation w · (twist − twist) = 0.

Invariant: each cluster's row gives its twist in terms of the unknowns that are still free, and
`motions` holds that twist in two random motions. So an equation is implied exactly when both motions
obey it, and tiles are rigidly joined exactly when their twists agree, each up to a chance of about
1/PRIME. Joined tiles are merged and share one row; without that, large sheets slow down badly.
"""

from typing import Any, NamedTuple

import numpy as np

from kirigui.model.arrays import ABSENT, Ints
from kirigui.rigidity.kernels import rows as storage
from kirigui.rigidity.kernels.field import minus, plus, random_bits, reciprocal, times
from kirigui.rigidity.kernels.jit import counters, inner
from kirigui.rigidity.kernels.rows import LENGTH, OutOfRoomError, Rows

UNKNOWN, COEFFICIENT, SEEN_IN = range(3)
Triple = tuple[int, int, int]


class Tape(NamedTuple):
    """The history that self-stresses are traced back through. Empty arrays keep none."""

    shifts: Ints  # [(cluster, u, v, ω)]: for each equation, a motion that breaks it by 1 and no earlier one
    merged: Ints  # clusters, in the order in which they were absorbed
    equations: Ints  # [(site, wrench, end of its shifts, merges before it)], independent ones only


class LinkEngine(NamedTuple):
    site_tiles: Ints
    wrenches: Ints  # [site, 2, 3]; a bar's second wrench is zero
    gain_bound: Ints  # gains never rise, so the last one seen bounds the next
    parent: Ints
    size: Ints
    motions: Ints  # [cluster, 2, 3]
    lookalike: Ints  # a lossy hash table from twist to cluster
    rows: Rows
    equation: Ints  # [(UNKNOWN, COEFFICIENT, SEEN_IN)]: the one being added
    slot: Ints  # each unknown's place in it, or ABSENT
    tape: Tape
    count: Any


def new_engine(tile_count: int, site_tiles: Ints, wrenches: Ints, room: int, taped: bool) -> LinkEngine:
    taped_tiles = tile_count if taped else 0
    return LinkEngine(
        site_tiles,
        wrenches,
        gain_bound=np.empty(len(site_tiles), np.int8),
        parent=np.empty(tile_count, np.int32),
        size=np.empty(tile_count, np.int32),
        motions=np.empty((tile_count, 2, 3), np.int64),
        lookalike=np.empty(4 << tile_count.bit_length(), np.int32),
        rows=storage.new_rows(tile_count, room),
        equation=np.empty((3 * tile_count, 3), np.int64),
        slot=np.full(3 * tile_count, ABSENT, np.int32),
        tape=Tape(
            np.empty((room if taped else 0, 4), np.int64),
            np.empty(taped_tiles, np.int32),
            np.empty((3 * taped_tiles, 4), np.int64),
        ),
        count=counters("rank", "shifts", "merges"),
    )


@inner
def reset(engine: LinkEngine, seed: int) -> None:
    storage.reset(engine.rows)
    for tile in range(len(engine.parent)):
        engine.parent[tile], engine.size[tile] = tile, 1
        for entry in range(6):
            engine.motions[tile, entry // 3, entry % 3] = random_bits(seed, 6 * tile + entry)
    for site in range(len(engine.gain_bound)):
        engine.gain_bound[site] = 2
    for bucket in range(len(engine.lookalike)):
        engine.lookalike[bucket] = 0
    engine.count.rank = engine.count.shifts = engine.count.merges = 0


@inner
def progress(engine: LinkEngine) -> int:
    return int(engine.count.rank)


@inner
def largest_gain(engine: LinkEngine) -> int:
    return 2


@inner
def cluster_of(engine: LinkEngine, tile: int) -> int:
    """Paths are not compressed: the tape needs the tree, and union by size keeps it shallow."""
    while engine.parent[tile] != tile:
        tile = int(engine.parent[tile])
    return tile


@inner
def clusters_at(engine: LinkEngine, site: int) -> tuple[int, int]:
    first, second = int(engine.site_tiles[site, 0]), int(engine.site_tiles[site, 1])
    return cluster_of(engine, first), cluster_of(engine, second)


@inner
def wrench_at(engine: LinkEngine, site: int, which: int) -> Triple:
    return engine.wrenches[site, which, 0], engine.wrenches[site, which, 1], engine.wrenches[site, which, 2]


@inner
def shares_of(terms: Ints, term: int) -> Triple:
    return terms[term, 1], terms[term, 2], terms[term, 3]


@inner
def work(wrench: Triple, twist: Triple) -> int:
    return plus(plus(times(wrench[0], twist[0]), times(wrench[1], twist[1])), times(wrench[2], twist[2]))


@inner
def _relative_twist(engine: LinkEngine, first: int, second: int, motion: int) -> Triple:
    motions = engine.motions
    return (
        minus(motions[first, motion, 0], motions[second, motion, 0]),
        minus(motions[first, motion, 1], motions[second, motion, 1]),
        minus(motions[first, motion, 2], motions[second, motion, 2]),
    )


@inner
def rank_of_two(top_left: int, top_right: int, bottom_left: int, bottom_right: int) -> int:
    if times(top_left, bottom_right) != times(top_right, bottom_left):
        return 2
    return 1 if top_left | top_right | bottom_left | bottom_right else 0


@inner
def gain(engine: LinkEngine, site: int, floor: int, cap: int) -> int:
    if engine.gain_bound[site] <= max(floor, 0):
        return int(engine.gain_bound[site])
    first, second = clusters_at(engine, site)
    found = 0
    if first != second:
        one, other = _relative_twist(engine, first, second, 0), _relative_twist(engine, first, second, 1)
        along_x, along_y = wrench_at(engine, site, 0), wrench_at(engine, site, 1)
        found = rank_of_two(
            work(along_x, one), work(along_x, other), work(along_y, one), work(along_y, other)
        )
    engine.gain_bound[site] = found
    return found


@inner
def merge_if_rigid(engine: LinkEngine, first: int, second: int) -> bool:
    """Merge two clusters if they move as one."""
    u, v, spin = _relative_twist(engine, first, second, 0)
    if u | v | spin or first == second:
        return False
    if engine.size[first] < engine.size[second]:
        first, second = second, first
    engine.parent[second] = first
    engine.size[first] += engine.size[second]
    storage.discard(engine.rows, second)
    if len(engine.tape.merged):
        engine.tape.merged[engine.count.merges] = second
    engine.count.merges += 1
    return True


@inner
def _merge_with_lookalike(engine: LinkEngine, cluster: int) -> None:
    bucket = (engine.motions[cluster, 0, 0] + engine.motions[cluster, 0, 1]) & (len(engine.lookalike) - 1)
    other = int(engine.lookalike[bucket])
    if engine.parent[other] == other:
        merge_if_rigid(engine, other, cluster)
    engine.lookalike[bucket] = cluster_of(engine, cluster)


@inner
def substitute(engine: LinkEngine, first: int, second: int, wrench: Triple) -> int:
    """Write the wrench's equation in the free unknowns into `equation`, and return its length."""
    equation, length = engine.equation, 0
    start, stop = storage.span(engine.rows, first)
    for term in range(start, stop):
        unknown = engine.rows.terms[term, 0]
        equation[length, UNKNOWN], engine.slot[unknown] = unknown, length
        equation[length, COEFFICIENT] = work(wrench, shares_of(engine.rows.terms, term))
        length += 1
    start, stop = storage.span(engine.rows, second)
    for term in range(start, stop):
        unknown = engine.rows.terms[term, 0]
        place = int(engine.slot[unknown])
        if place == ABSENT:
            place, length = length, length + 1
            equation[place, UNKNOWN], equation[place, COEFFICIENT] = unknown, 0
        share = work(wrench, shares_of(engine.rows.terms, term))
        equation[place, COEFFICIENT] = minus(equation[place, COEFFICIENT], share)
    kept = 0
    for place in range(length):
        unknown, coefficient = equation[place, UNKNOWN], equation[place, COEFFICIENT]
        engine.slot[unknown] = ABSENT
        equation[kept, UNKNOWN], equation[kept, COEFFICIENT] = unknown, coefficient
        kept += coefficient != 0
    return kept


@inner
def _take_pivot(engine: LinkEngine, length: int) -> tuple[int, int]:
    """Remove from `equation` the unknown that the fewest rows use, and return it with its coefficient."""
    equation, use_count = engine.equation, engine.rows.use_count
    best = 0
    for place in range(1, length):
        if use_count[equation[place, UNKNOWN]] < use_count[equation[best, UNKNOWN]]:
            best = place
    pivot, coefficient = equation[best, UNKNOWN], equation[best, COEFFICIENT]
    equation[best, UNKNOWN] = equation[length - 1, UNKNOWN]
    equation[best, COEFFICIENT] = equation[length - 1, COEFFICIENT]
    return pivot, coefficient


@inner
def _extract(rows: Rows, cluster: int, unknown: int) -> Triple:
    """Remove the unknown's term from a row, and return its shares: zeros if it has none."""
    start, stop = storage.span(rows, cluster)
    for term in range(start, stop):
        if rows.terms[term, 0] == unknown:
            shares = shares_of(rows.terms, term)
            storage.copy_term(rows, stop - 1, term)
            rows.extent[cluster, LENGTH] -= 1
            return shares
    return 0, 0, 0


@inner
def _subtract_equation(engine: LinkEngine, cluster: int, shift: Triple, length: int) -> None:
    """row −= shift ⊗ equation."""
    rows, equation = engine.rows, engine.equation
    term, stop = storage.span(rows, cluster)
    missing = length
    while term < stop:
        place = engine.slot[rows.terms[term, 0]]
        if place != ABSENT:
            equation[place, SEEN_IN], missing = cluster, missing - 1
            coefficient = equation[place, COEFFICIENT]
            u = rows.terms[term, 1] = minus(rows.terms[term, 1], times(shift[0], coefficient))
            v = rows.terms[term, 2] = minus(rows.terms[term, 2], times(shift[1], coefficient))
            spin = rows.terms[term, 3] = minus(rows.terms[term, 3], times(shift[2], coefficient))
            if not u | v | spin:
                rows.use_count[rows.terms[term, 0]] -= 1
                rows.extent[cluster, LENGTH] -= 1
                term, stop = term - 1, stop - 1
                storage.copy_term(rows, stop, term + 1)
        term += 1
    if missing:
        _append_missing(engine, cluster, shift, length, missing)


@inner
def _append_missing(engine: LinkEngine, cluster: int, shift: Triple, length: int, missing: int) -> None:
    rows, equation = engine.rows, engine.equation
    storage.reserve(rows, cluster, rows.extent[cluster, LENGTH] + missing)
    term = storage.span(rows, cluster)[1]
    rows.extent[cluster, LENGTH] += missing
    for place in range(length):
        if equation[place, SEEN_IN] != cluster:
            negated = minus(0, equation[place, COEFFICIENT])
            rows.terms[term, 0] = equation[place, UNKNOWN]
            for axis in range(3):
                rows.terms[term, 1 + axis] = times(shift[axis], negated)
            storage.add_use(rows, equation[place, UNKNOWN], cluster)
            term += 1


@inner
def _shift_motions(engine: LinkEngine, cluster: int, shift: Triple, errors: tuple[int, int]) -> None:
    for motion in range(2):
        for axis in range(3):
            correction = times(shift[axis], errors[motion])
            engine.motions[cluster, motion, axis] = minus(engine.motions[cluster, motion, axis], correction)
    if len(engine.tape.shifts):
        entry = engine.count.shifts
        if entry == len(engine.tape.shifts):
            raise OutOfRoomError
        engine.tape.shifts[entry, 0] = cluster
        for axis in range(3):
            engine.tape.shifts[entry, 1 + axis] = shift[axis]
        engine.count.shifts += 1


@inner
def _eliminate(engine: LinkEngine, length: int, errors: tuple[int, int]) -> None:
    """Solve `equation` for one unknown everywhere. The two motions break it by `errors`."""
    pivot, coefficient = _take_pivot(engine, length)
    length -= 1
    scale = reciprocal(coefficient)
    for place in range(length):
        engine.slot[engine.equation[place, UNKNOWN]], engine.equation[place, SEEN_IN] = place, ABSENT
    while engine.rows.first_use[pivot] != ABSENT:
        cluster = storage.pop_user(engine.rows, pivot)
        u, v, spin = _extract(engine.rows, cluster, pivot)
        if u | v | spin:
            shift = times(u, scale), times(v, scale), times(spin, scale)
            _subtract_equation(engine, cluster, shift, length)
            _shift_motions(engine, cluster, shift, errors)
            _merge_with_lookalike(engine, cluster)
    for place in range(length):
        engine.slot[engine.equation[place, UNKNOWN]] = ABSENT


@inner
def make(engine: LinkEngine, site: int) -> None:
    for which in range(2 if engine.gain_bound[site] else 0):
        first, second = clusters_at(engine, site)
        if first == second or merge_if_rigid(engine, first, second):
            break
        wrench = wrench_at(engine, site, which)
        errors = (
            work(wrench, _relative_twist(engine, first, second, 0)),
            work(wrench, _relative_twist(engine, first, second, 1)),
        )
        if errors[0] | errors[1]:
            merges_before = engine.count.merges
            _eliminate(engine, substitute(engine, first, second, wrench), errors)
            if len(engine.tape.equations):
                for column, value in enumerate((site, which, engine.count.shifts, merges_before)):
                    engine.tape.equations[engine.count.rank, column] = value
            engine.count.rank += 1
    engine.gain_bound[site] = 0
