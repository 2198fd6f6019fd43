"""The link engine: exact, sparse, incremental rank modulo a prime.

Invariant: each cluster's row gives its twist in terms of the unknowns that are still free, and its
`motions` are that twist in two random motions. So an equation is implied exactly when both motions
obey it, and tiles are rigidly joined exactly when their twists agree, each up to a chance of about
1/PRIME. Joined tiles are merged and share one row; without that, large sheets slow down badly.
"""

from typing import Any, NamedTuple

import numpy as np

from kirigui.model.arrays import ABSENT, Ints
from kirigui.rigidity.core.kernels import engine as operations
from kirigui.rigidity.core.kernels.engine import CapacityError
from kirigui.rigidity.core.kernels.finite_field import (
    Triple,
    dot,
    minus,
    plus_times,
    random_bits,
    reciprocal,
    times,
)
from kirigui.rigidity.jit.machine_words import signed, unsigned
from kirigui.rigidity.jit.memory import Records, counters, record_type, records
from kirigui.rigidity.jit.subroutines import subroutine
from kirigui.rigidity.links.kernels import equations
from kirigui.rigidity.links.kernels import rows as storage
from kirigui.rigidity.links.kernels.rows import Rows
from kirigui.rigidity.links.kernels.sites import Sites, wrench_of

SHIFT = record_type(("u", "i8"), ("v", "i8"), ("spin", "i8"), ("cluster", "u4"))
# First and second are the clusters that it joined at the time.
EQUATION = record_type(
    ("equation", "u4"), ("first", "u4"), ("second", "u4"), ("shifts_end", "i4"), ("merges_before", "i4")
)
# The mark is more of the twist, which spares a look at a cluster that cannot match.
LOOKALIKE = record_type(("mark", "i4"), ("cluster", "u4"))
# Few, so that they stay in the cache: twins that are missed meet again when their rows next change.
LOOKALIKES = 1024
MERGE = record_type(("absorbed", "u4"), ("survivor", "u4"))


class Tape(NamedTuple):
    """The history that `tapes.py` and the tracker read. Empty arrays keep none."""

    equations: Records  # the independent ones
    shifts: Records  # for each, a motion that breaks it by −1 and breaks no earlier one
    merges: Records


class LinkEngine(NamedTuple):
    """The motions that a sheet has left after the links made so far, and the clusters they form."""

    sites: Sites
    gain_bounds: Ints  # by site: gains never rise, so the last one seen bounds the next
    rows: Rows
    lookalikes: Records  # a lossy hash table from twist to cluster
    equation: Records  # the one being added
    tape: Tape
    count: Any


def _new_tape(tile_count: int, room: int) -> Tape:
    return Tape(
        equations=records(3 * tile_count, EQUATION),
        shifts=records(room, SHIFT),
        merges=records(tile_count, MERGE),
    )


def new_engine(tile_count: int, sites: Sites, room: int, taped: bool) -> LinkEngine:
    gain_bounds = np.empty(len(sites.table), np.int8)
    tape = _new_tape(tile_count, room) if taped else _new_tape(0, 0)
    lookalikes = records(LOOKALIKES, LOOKALIKE)
    rows = storage.new_rows(tile_count, room)
    equation = records(3 * tile_count + 1, equations.ENTRY)
    return LinkEngine(
        sites, gain_bounds, rows, lookalikes, equation, tape, counters("rank", "shifts", "merges")
    )


@subroutine
def reset(engine: LinkEngine, seed: int) -> None:
    storage.reset(engine.rows)
    for tile in range(len(engine.rows.clusters)):
        cluster = engine.rows.clusters[unsigned(tile)]
        cluster.parent = tile
        for entry in range(6):
            cluster.motions[entry] = random_bits(seed, 6 * tile + entry)
    for site in range(len(engine.gain_bounds)):
        engine.gain_bounds[site] = 2
    for bucket in range(len(engine.lookalikes)):
        engine.lookalikes[bucket].mark = ABSENT
    engine.count.rank = 0
    engine.count.shifts = 0
    engine.count.merges = 0


@subroutine
def progress(engine: LinkEngine) -> int:
    return signed(engine.count.rank)


@subroutine
def largest_gain(engine: LinkEngine) -> int:
    return 2


@subroutine
def is_cluster(clusters: Records, tile: int) -> bool:
    """Whether the tile stands for its cluster."""
    return bool(clusters[unsigned(tile)].parent == tile)


@subroutine
def cluster_of(clusters: Records, tile: int) -> int:
    """Union by size keeps the tree shallow."""
    while clusters[unsigned(tile)].parent != tile:
        tile = clusters[unsigned(tile)].parent
    return tile


@subroutine
def clusters_at(engine: LinkEngine, move: int) -> tuple[int, int]:
    site = engine.sites.table[unsigned(move)]
    return cluster_of(engine.rows.clusters, site.first), cluster_of(engine.rows.clusters, site.second)


@subroutine
def triple_at(values: Ints, which: int) -> Triple:
    return values[3 * which], values[3 * which + 1], values[3 * which + 2]


@subroutine
def _relative_twist(clusters: Records, first: int, second: int, motion: int) -> Triple:
    u, v, spin = triple_at(clusters[unsigned(first)].motions, motion)
    other_u, other_v, other_spin = triple_at(clusters[unsigned(second)].motions, motion)
    return minus(u, other_u), minus(v, other_v), minus(spin, other_spin)


@subroutine
def _errors(clusters: Records, first: int, second: int, wrench: Triple) -> tuple[int, int]:
    """By how much each of the two motions breaks an equation."""
    one = dot(wrench, _relative_twist(clusters, first, second, 0))
    other = dot(wrench, _relative_twist(clusters, first, second, 1))
    return one, other


@subroutine
def rank_of_two(top: tuple[int, int], bottom: tuple[int, int]) -> int:
    """The rank of the 2×2 matrix with these rows."""
    a, b = top
    c, d = bottom
    if times(a, d) != times(b, c):
        return 2
    return 1 if a | b | c | d else 0


@subroutine
def gain(engine: LinkEngine, move: int, floor: int, cap: int) -> int:
    if engine.gain_bounds[unsigned(move)] > max(floor, 0):
        first, second = clusters_at(engine, move)
        errors_along_x = _errors(engine.rows.clusters, first, second, wrench_of(engine.sites, move, 0))
        errors_along_y = _errors(engine.rows.clusters, first, second, wrench_of(engine.sites, move, 1))
        engine.gain_bounds[unsigned(move)] = rank_of_two(errors_along_x, errors_along_y)
    return signed(engine.gain_bounds[unsigned(move)])


@subroutine
def merge_if_rigid(engine: LinkEngine, first: int, second: int) -> bool:
    """Merge two clusters if they move as one."""
    u, v, spin = _relative_twist(engine.rows.clusters, first, second, 0)
    if u | v | spin or first == second:
        return False
    if engine.rows.clusters[unsigned(first)].size < engine.rows.clusters[unsigned(second)].size:
        first, second = second, first
    survivor = engine.rows.clusters[unsigned(first)]
    absorbed = engine.rows.clusters[unsigned(second)]
    absorbed.parent = first
    survivor.size += absorbed.size
    storage.discard(engine.rows, absorbed)
    if len(engine.tape.merges):
        engine.tape.merges[engine.count.merges].absorbed = second
        engine.tape.merges[engine.count.merges].survivor = first
    engine.count.merges += 1
    return True


@subroutine
def _merge_with_lookalike(engine: LinkEngine, cluster: int) -> None:
    motions = engine.rows.clusters[unsigned(cluster)].motions
    mixed = motions[0] + motions[1]
    seen = engine.lookalikes[unsigned(mixed & (LOOKALIKES - 1))]
    mark = mixed >> 31
    if seen.mark == mark and is_cluster(engine.rows.clusters, seen.cluster):
        merge_if_rigid(engine, seen.cluster, cluster)
    seen.mark = mark
    seen.cluster = engine.rows.clusters[unsigned(cluster)].parent


@subroutine
def _shift_motions(engine: LinkEngine, cluster: int, shift: Triple, errors: tuple[int, int]) -> None:
    motions = engine.rows.clusters[unsigned(cluster)].motions
    for motion in range(2):
        for axis in range(3):
            entry = 3 * motion + axis
            motions[entry] = plus_times(motions[entry], shift[axis], errors[motion])
    if len(engine.tape.shifts):
        if engine.count.shifts == len(engine.tape.shifts):
            raise CapacityError
        taped = engine.tape.shifts[engine.count.shifts]
        taped.cluster = cluster
        taped.u, taped.v, taped.spin = shift
        engine.count.shifts += 1


@subroutine
def _eliminate(engine: LinkEngine, length: int, errors: tuple[int, int]) -> None:
    """Solve `equation` for one unknown everywhere. The two motions break it by `errors`."""
    rows = engine.rows
    equation = engine.equation
    last = equations.take_pivot(equation, rows, length)
    pivot = rows.unknowns[equation[last].unknown]
    scale = minus(0, reciprocal(equation[last].coefficient))
    while pivot.first_use != ABSENT:
        number = storage.pop_user(rows, pivot)
        cluster = rows.clusters[unsigned(number)]
        if not cluster.length:
            continue
        origin = storage.locate(rows, cluster)
        u, v, spin = equations.extract_term(rows, cluster, pivot, origin)
        if u | v | spin:
            shift = times(u, scale), times(v, scale), times(spin, scale)
            equations.add_to_row(equation, last, rows, number, shift, origin)
            _shift_motions(engine, number, shift, errors)
            _merge_with_lookalike(engine, number)


@subroutine
def make(engine: LinkEngine, move: int) -> None:
    if not engine.gain_bounds[unsigned(move)]:
        return
    if engine.rows.top.terms > engine.rows.top.crowded:
        storage.pack(engine.rows)
    for which in range(2):
        first, second = clusters_at(engine, move)
        if first == second or merge_if_rigid(engine, first, second):
            break
        if storage.is_large(engine.rows):
            storage.fetch_row(engine.rows, first)
            storage.fetch_row(engine.rows, second)
        wrench = wrench_of(engine.sites, move, which)
        errors = _errors(engine.rows.clusters, first, second, wrench)
        if errors != (0, 0):
            merges_before = engine.count.merges
            length = equations.substitute(engine.equation, engine.rows, first, second, wrench)
            _eliminate(engine, length, errors)
            if len(engine.tape.equations):
                taped = engine.tape.equations[engine.count.rank]
                taped.equation = 2 * move + which
                taped.first = first
                taped.second = second
                taped.shifts_end = engine.count.shifts
                taped.merges_before = merges_before
            engine.count.rank += 1
    engine.gain_bounds[unsigned(move)] = 0


operations.reset.register(LinkEngine, reset)
operations.make.register(LinkEngine, make)
operations.progress.register(LinkEngine, progress)
operations.gain.register(LinkEngine, gain)
operations.largest_gain.register(LinkEngine, largest_gain)
