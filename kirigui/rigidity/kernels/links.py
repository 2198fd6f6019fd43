"""The link engine: exact, sparse, incremental rank modulo a prime.

A link puts one or two *wrenches* w between two tiles, each the equation w · (twist − twist) = 0.

Invariant: each cluster's row gives its twist in terms of the unknowns that are still free, and its
`motions` are that twist in two random motions. So an equation is implied exactly when both motions
obey it, and tiles are rigidly joined exactly when their twists agree, each up to a chance of about
1/PRIME. Joined tiles are merged and share one row; without that, large sheets slow down badly.
"""

from typing import Any, NamedTuple

import numpy as np

from kirigui.model.arrays import ABSENT, Ints
from kirigui.rigidity.kernels import rows as storage
from kirigui.rigidity.kernels.field import Triple, dot, minus, random_bits, reciprocal, times
from kirigui.rigidity.kernels.jit import Records, counters, inner, record_type, records
from kirigui.rigidity.kernels.rows import OutOfRoomError, Rows

# A bar's second wrench is zero. Gains never rise, so the last one seen bounds the next.
SITE = record_type(("wrenches", "i8", (2, 3)), ("first", "u4"), ("second", "u4"), ("gain_bound", "i8"))
ENTRY = record_type(("coefficient", "i8"), ("unknown", "u4"), ("seen_in", "i4"))
SHIFT = record_type(("u", "i8"), ("v", "i8"), ("spin", "i8"), ("cluster", "u4"))
EQUATION = record_type(("site", "u4"), ("wrench", "u4"), ("shifts_end", "i8"), ("merges_before", "i8"))


class Tape(NamedTuple):
    """The history that self-stresses are traced back through. Empty arrays keep none."""

    equations: Records  # the independent ones
    shifts: Records  # for each, a motion that breaks it by 1 and breaks no earlier one
    merged: Ints  # clusters, in the order in which they were absorbed


class LinkEngine(NamedTuple):
    """The motions that a sheet has left after the links made so far, and the clusters they form."""

    sites: Records
    rows: Rows
    lookalike: Ints  # a lossy hash table from twist to cluster
    equation: Records  # the one being added
    tape: Tape
    count: Any


def _new_tape(tile_count: int, room: int) -> Tape:
    return Tape(
        equations=records(3 * tile_count, EQUATION),
        shifts=records(room, SHIFT),
        merged=np.empty(tile_count, np.uint32),
    )


def new_engine(tile_count: int, site_tiles: Ints, wrenches: Ints, room: int, taped: bool) -> LinkEngine:
    sites = records(len(site_tiles), SITE)
    sites["wrenches"] = wrenches
    sites["first"] = site_tiles[:, 0]
    sites["second"] = site_tiles[:, 1]
    tape = _new_tape(tile_count, room) if taped else _new_tape(0, 0)
    lookalike = np.empty(2 << tile_count.bit_length(), np.uint32)
    rows = storage.new_rows(tile_count, room)
    equation = records(3 * tile_count + 1, ENTRY)
    return LinkEngine(sites, rows, lookalike, equation, tape, counters("rank", "shifts", "merges"))


@inner
def reset(engine: LinkEngine, seed: int) -> None:
    storage.reset(engine.rows)
    for tile in range(len(engine.rows.clusters)):
        cluster = engine.rows.clusters[tile]
        cluster.parent = tile
        cluster.height = 0
        for entry in range(6):
            cluster.motions[entry // 3, entry % 3] = random_bits(seed, 6 * tile + entry)
    for site in range(len(engine.sites)):
        engine.sites[site].gain_bound = 2
    for bucket in range(len(engine.lookalike)):
        engine.lookalike[bucket] = 0
    engine.count.rank = 0
    engine.count.shifts = 0
    engine.count.merges = 0


@inner
def progress(engine: LinkEngine) -> int:
    return int(engine.count.rank)


@inner
def largest_gain(engine: LinkEngine) -> int:
    return 2


@inner
def is_cluster(engine: LinkEngine, tile: int) -> bool:
    """Whether the tile stands for its cluster."""
    return bool(engine.rows.clusters[tile].parent == tile)


@inner
def cluster_of(engine: LinkEngine, tile: int) -> int:
    """Paths are not compressed: the tape needs the tree, and union by height keeps it shallow."""
    while engine.rows.clusters[tile].parent != tile:
        tile = engine.rows.clusters[tile].parent
    return tile


@inner
def clusters_at(engine: LinkEngine, site: Any) -> tuple[int, int]:
    return cluster_of(engine, site.first), cluster_of(engine, site.second)


@inner
def triple_at(pair: Ints, which: int) -> Triple:
    return pair[which, 0], pair[which, 1], pair[which, 2]


@inner
def shares_of(term: Any) -> Triple:
    return term.u, term.v, term.spin


@inner
def _relative_twist(engine: LinkEngine, first: int, second: int, motion: int) -> Triple:
    clusters = engine.rows.clusters
    u, v, spin = triple_at(clusters[first].motions, motion)
    other_u, other_v, other_spin = triple_at(clusters[second].motions, motion)
    return minus(u, other_u), minus(v, other_v), minus(spin, other_spin)


@inner
def _errors(engine: LinkEngine, first: int, second: int, wrench: Triple) -> tuple[int, int]:
    """By how much each of the two motions breaks an equation."""
    one = dot(wrench, _relative_twist(engine, first, second, 0))
    other = dot(wrench, _relative_twist(engine, first, second, 1))
    return one, other


@inner
def rank_of_two(top: tuple[int, int], bottom: tuple[int, int]) -> int:
    """The rank of the 2×2 matrix with these rows."""
    a, b = top
    c, d = bottom
    if times(a, d) != times(b, c):
        return 2
    return 1 if a | b | c | d else 0


@inner
def gain(engine: LinkEngine, move: int, floor: int, cap: int) -> int:
    site = engine.sites[move]
    if site.gain_bound > max(floor, 0):
        first, second = clusters_at(engine, site)
        errors_along_x = _errors(engine, first, second, triple_at(site.wrenches, 0))
        errors_along_y = _errors(engine, first, second, triple_at(site.wrenches, 1))
        site.gain_bound = rank_of_two(errors_along_x, errors_along_y)
    return int(site.gain_bound)


@inner
def merge_if_rigid(engine: LinkEngine, first: int, second: int) -> bool:
    """Merge two clusters if they move as one."""
    u, v, spin = _relative_twist(engine, first, second, 0)
    if u | v | spin or first == second:
        return False
    if engine.rows.clusters[first].height < engine.rows.clusters[second].height:
        first, second = second, first
    survivor = engine.rows.clusters[first]
    absorbed = engine.rows.clusters[second]
    absorbed.parent = first
    if survivor.height == absorbed.height:
        survivor.height += 1
    storage.discard(engine.rows, absorbed)
    if len(engine.tape.merged):
        engine.tape.merged[engine.count.merges] = second
    engine.count.merges += 1
    return True


@inner
def _merge_with_lookalike(engine: LinkEngine, cluster: int) -> None:
    motions = engine.rows.clusters[cluster].motions
    bucket = (motions[0, 0] + motions[0, 1]) & (len(engine.lookalike) - 1)
    other = engine.lookalike[bucket]
    if is_cluster(engine, other):
        merge_if_rigid(engine, other, cluster)
    engine.lookalike[bucket] = engine.rows.clusters[cluster].parent


@inner
def substitute(engine: LinkEngine, first: int, second: int, wrench: Triple) -> int:
    """Write the wrench's equation in the free unknowns into `equation`, and return its length."""
    rows = engine.rows
    equation = engine.equation
    length = 0
    start, stop = storage.span(rows.clusters[first])
    for place in range(start, stop):
        term = rows.terms[place]
        entry = equation[length]
        entry.unknown = term.unknown
        entry.coefficient = dot(wrench, shares_of(term))
        rows.unknowns[entry.unknown].slot = length
        length += 1
    start, stop = storage.span(rows.clusters[second])
    for place in range(start, stop):
        term = rows.terms[place]
        slot = rows.unknowns[term.unknown].slot
        equation[length].unknown = term.unknown
        equation[length].coefficient = 0
        entry = equation[length if slot == ABSENT else slot]
        entry.coefficient = minus(entry.coefficient, dot(wrench, shares_of(term)))
        if slot == ABSENT:
            length += 1
    kept = 0
    for slot in range(length):
        entry = equation[slot]
        rows.unknowns[entry.unknown].slot = ABSENT
        equation[kept] = entry
        if entry.coefficient:
            kept += 1
    return kept


@inner
def _take_pivot(engine: LinkEngine, length: int) -> tuple[int, int]:
    """Remove from `equation` the unknown that the fewest rows use, and return it with its coefficient."""
    equation = engine.equation
    best = 0
    fewest = len(engine.rows.clusters) + 1
    for slot in range(length):
        unknown = engine.rows.unknowns[equation[slot].unknown]
        if unknown.use_count < fewest:
            best = slot
            fewest = unknown.use_count
    pivot = equation[best].unknown
    coefficient = equation[best].coefficient
    equation[best] = equation[length - 1]
    return pivot, coefficient


@inner
def _extract(rows: Rows, cluster: Any, unknown: int) -> Triple:
    """Remove the unknown's term from a row, and return its shares: zeros if it has none."""
    start, stop = storage.span(cluster)
    for place in range(start, stop):
        if rows.terms[place].unknown == unknown:
            shares = shares_of(rows.terms[place])
            storage.remove_term(rows, cluster, place)
            return shares
    return 0, 0, 0


@inner
def _subtract_equation(engine: LinkEngine, number: int, shift: Triple, length: int) -> None:
    """row −= shift ⊗ equation."""
    rows = engine.rows
    cluster = engine.rows.clusters[number]
    u, v, spin = shift
    missing = length
    start, stop = storage.span(cluster)
    for place in range(stop - 1, start - 1, -1):
        term = rows.terms[np.uint64(place)]
        unknown = rows.unknowns[term.unknown]
        if unknown.slot >= 0:
            entry = engine.equation[unknown.slot]
            entry.seen_in = number
            missing = missing - 1
            term.u = minus(term.u, times(u, entry.coefficient))
            term.v = minus(term.v, times(v, entry.coefficient))
            term.spin = minus(term.spin, times(spin, entry.coefficient))
            if not term.u | term.v | term.spin:
                unknown.use_count -= 1
                storage.remove_term(rows, cluster, place)
    if missing:
        storage.reserve(rows, cluster, cluster.length + missing)
        _append_unseen(engine, number, shift, length)


@inner
def _append_unseen(engine: LinkEngine, number: int, shift: Triple, length: int) -> None:
    rows = engine.rows
    cluster = engine.rows.clusters[number]
    u, v, spin = shift
    for slot in range(length):
        entry = engine.equation[slot]
        if entry.seen_in != number:
            _, end = storage.span(cluster)
            term = rows.terms[end]
            negated = minus(0, entry.coefficient)
            term.unknown = entry.unknown
            term.u = times(u, negated)
            term.v = times(v, negated)
            term.spin = times(spin, negated)
            cluster.length += 1
            storage.add_use(rows, rows.unknowns[entry.unknown], number)


@inner
def _shift_motions(engine: LinkEngine, cluster: int, shift: Triple, errors: tuple[int, int]) -> None:
    motions = engine.rows.clusters[cluster].motions
    for motion in range(2):
        for axis in range(3):
            correction = times(shift[axis], errors[motion])
            motions[motion, axis] = minus(motions[motion, axis], correction)
    if len(engine.tape.shifts):
        if engine.count.shifts == len(engine.tape.shifts):
            raise OutOfRoomError
        taped = engine.tape.shifts[engine.count.shifts]
        taped.cluster = cluster
        taped.u, taped.v, taped.spin = shift
        engine.count.shifts += 1


@inner
def _eliminate(engine: LinkEngine, length: int, errors: tuple[int, int]) -> None:
    """Solve `equation` for one unknown everywhere. The two motions break it by `errors`."""
    rows = engine.rows
    equation = engine.equation
    pivot, coefficient = _take_pivot(engine, length)
    length -= 1
    scale = reciprocal(coefficient)
    for slot in range(length):
        rows.unknowns[equation[slot].unknown].slot = slot
        equation[slot].seen_in = ABSENT
    while rows.unknowns[pivot].first_use != ABSENT:
        cluster = storage.pop_user(rows, rows.unknowns[pivot])
        u, v, spin = _extract(rows, rows.clusters[cluster], pivot)
        if u | v | spin:
            shift = times(u, scale), times(v, scale), times(spin, scale)
            _subtract_equation(engine, cluster, shift, length)
            _shift_motions(engine, cluster, shift, errors)
            _merge_with_lookalike(engine, cluster)
    for slot in range(length):
        rows.unknowns[equation[slot].unknown].slot = ABSENT


@inner
def make(engine: LinkEngine, move: int) -> None:
    site = engine.sites[move]
    if not site.gain_bound:
        return
    for which in range(2):
        first, second = clusters_at(engine, site)
        if first == second or merge_if_rigid(engine, first, second):
            break
        wrench = triple_at(site.wrenches, which)
        errors = _errors(engine, first, second, wrench)
        if errors != (0, 0):
            merges_before = engine.count.merges
            length = substitute(engine, first, second, wrench)
            _eliminate(engine, length, errors)
            if len(engine.tape.equations):
                taped = engine.tape.equations[engine.count.rank]
                taped.site = move
                taped.wrench = which
                taped.shifts_end = engine.count.shifts
                taped.merges_before = merges_before
            engine.count.rank += 1
    site.gain_bound = 0
