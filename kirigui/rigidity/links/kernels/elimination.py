"""The link engine: exact rank by incremental sparse Gaussian elimination modulo a prime.

At first each tile has three free unknowns, its twist (u, v, spin). To add a link's equation, the engine
writes it in the free unknowns, solves it for one of them, the pivot, and substitutes that in just the rows
that use it. The rank then rises by one. Two random flexes are carried through the same updates, so a link's
gain is the rank of a 2×2 matrix of residuals, and takes constant time.

Invariant: each cluster's row gives its twist in terms of the unknowns that are still free, and its `flexes`
are that twist in the two random flexes. So an equation is implied exactly when both flexes obey it, and tiles
are rigidly joined exactly when their twists agree, each up to a chance of about 1/PRIME. Joined tiles are
merged and share one row; without that, large sheets slow down badly.
"""

from typing import Any, NamedTuple

import numpy as np

from kirigui.model.arrays import ABSENT, Ints
from kirigui.rigidity.core.kernels import engine as operations
from kirigui.rigidity.core.kernels.engine import CapacityError
from kirigui.rigidity.core.kernels.finite_field import (
    Triple,
    Twist,
    Wrench,
    dot,
    minus,
    plus_times,
    random_bits,
    reciprocal,
    times,
)
from kirigui.rigidity.jit.machine_words import signed, unsigned
from kirigui.rigidity.jit.memory import Records, new_counters, new_records, record_dtype
from kirigui.rigidity.jit.subroutines import subroutine
from kirigui.rigidity.links.kernels import equations
from kirigui.rigidity.links.kernels import rows as storage
from kirigui.rigidity.links.kernels.rows import Rows
from kirigui.rigidity.links.kernels.sites import Sites, wrench_of

# One entry of a correction: the twist that it gives to one cluster.
CORRECTION = record_dtype(("u", "i8"), ("v", "i8"), ("spin", "i8"), ("cluster", "u4"))
# A logged equation. `first` and `second` are the clusters that it connected when it was added.
EQUATION = record_dtype(
    ("equation", "u4"), ("first", "u4"), ("second", "u4"), ("corrections_end", "i4"), ("merges_before", "i4")
)
# The fingerprint holds more bits of the twist, which saves reading a cluster that cannot match.
TWIST_SLOT = record_dtype(("fingerprint", "i4"), ("cluster", "u4"))
# The table is small, so as to stay in the cache. Equal twists that it misses meet when they next change.
TWIST_TABLE_SIZE = 1024
MERGE = record_dtype(("absorbed", "u4"), ("survivor", "u4"))


class EliminationLog(NamedTuple):
    """An `EliminationLog` records the course of a Gaussian elimination of link equations.

    It lists the independent equations, an eta vector (*correction*) for each, and the merges of rigid
    clusters. Random flexes, self-stresses and clusters are read from it. If its arrays are empty, no log is
    kept.
    """

    equations: Records  # the independent equations, in order
    corrections: Records  # for each, a flex that gives it the residual −1 and obeys all earlier ones
    merges: Records  # of clusters, in order


class LinkEngine(NamedTuple):
    """A `LinkEngine` is the state of an incremental sparse Gaussian elimination of links, modulo a prime.

    It holds the rank, the rigid clusters, each cluster's twist in the free unknowns, and two random flexes.
    """

    sites: Sites
    gain_bounds: Ints  # by site: gains never rise, so the last one seen bounds the next
    rows: Rows
    twist_table: Records  # a lossy hash table from twist to cluster
    equation: Records  # working memory for the equation being added
    log: EliminationLog
    count: Any  # the rank, and the numbers of corrections and merges


def _new_log(tile_count: int, capacity: int) -> EliminationLog:
    """Allocate a log of pivots and merges for this many tiles, to hold `capacity` eta vector entries."""
    return EliminationLog(
        equations=new_records(3 * tile_count, EQUATION),
        corrections=new_records(capacity, CORRECTION),
        merges=new_records(tile_count, MERGE),
    )


def new_engine(tile_count: int, sites: Sites, capacity: int, keeps_log: bool) -> LinkEngine:
    """Allocate an engine for the rank of links at `sites`, with room for `capacity` sparse matrix entries.

    It must be reset before use. With `keeps_log` it logs its pivots and cluster merges.
    """
    gain_bounds = np.empty(len(sites.table), np.int8)
    log = _new_log(tile_count, capacity) if keeps_log else _new_log(0, 0)
    twist_table = new_records(TWIST_TABLE_SIZE, TWIST_SLOT)
    rows = storage.new_rows(tile_count, capacity)
    equation = new_records(3 * tile_count + 1, equations.ENTRY)
    return LinkEngine(
        sites, gain_bounds, rows, twist_table, equation, log, new_counters("rank", "corrections", "merges")
    )


@subroutine
def reset(engine: LinkEngine, seed: int) -> None:
    """Remove every link, and draw the two random flexes from the seed."""
    storage.reset(engine.rows)
    for tile in range(len(engine.rows.clusters)):
        cluster = engine.rows.clusters[unsigned(tile)]
        cluster.parent = tile
        for entry in range(6):
            cluster.flexes[entry] = random_bits(seed, 6 * tile + entry)
    for site in range(len(engine.gain_bounds)):
        engine.gain_bounds[site] = 2
    for bucket in range(len(engine.twist_table)):
        engine.twist_table[bucket].fingerprint = ABSENT
    engine.count.rank = 0
    engine.count.corrections = 0
    engine.count.merges = 0


@subroutine
def progress(engine: LinkEngine) -> int:
    """Return the rank of the equations of the links made so far."""
    return signed(engine.count.rank)


@subroutine
def largest_gain(engine: LinkEngine) -> int:
    """Return 2, the number of equations in a link."""
    return 2


@subroutine
def is_root(clusters: Records, tile: int) -> bool:
    """Return whether a tile is the union-find root of its rigid cluster, and so holds the cluster's twist."""
    return bool(clusters[unsigned(tile)].parent == tile)


@subroutine
def root_of(clusters: Records, tile: int) -> int:
    """Return the root tile of a tile's cluster. Union by size keeps the path to it short."""
    while clusters[unsigned(tile)].parent != tile:
        tile = clusters[unsigned(tile)].parent
    return tile


@subroutine
def roots_at(engine: LinkEngine, move: int) -> tuple[int, int]:
    """Return the root tiles of the rigid clusters at the two ends of the possible link numbered `move`."""
    site = engine.sites.table[unsigned(move)]
    return root_of(engine.rows.clusters, site.first), root_of(engine.rows.clusters, site.second)


@subroutine
def _triple_at(values: Ints, which: int) -> Triple:
    """Return triple number `which` of a flat array of triples."""
    return values[3 * which], values[3 * which + 1], values[3 * which + 2]


@subroutine
def _relative_twist(clusters: Records, first: int, second: int, flex: int) -> Twist:
    """Return the first cluster's twist less the second's, in random flex 0 or 1."""
    u, v, spin = _triple_at(clusters[unsigned(first)].flexes, flex)
    other_u, other_v, other_spin = _triple_at(clusters[unsigned(second)].flexes, flex)
    return minus(u, other_u), minus(v, other_v), minus(spin, other_spin)


@subroutine
def _residuals(clusters: Records, first: int, second: int, wrench: Wrench) -> tuple[int, int]:
    """Return the residual of a wrench's equation between two clusters, in each of the two random flexes."""
    one = dot(wrench, _relative_twist(clusters, first, second, 0))
    other = dot(wrench, _relative_twist(clusters, first, second, 1))
    return one, other


@subroutine
def rank_2x2(top: tuple[int, int], bottom: tuple[int, int]) -> int:
    """Return the rank modulo the prime of the 2×2 matrix with these rows."""
    a, b = top
    c, d = bottom
    if times(a, d) != times(b, c):
        return 2
    return 1 if a | b | c | d else 0


@subroutine
def gain(engine: LinkEngine, move: int, floor: int, cap: int) -> int:
    """Return the DOF that link number `move` would remove: the rank of its equations on two random flexes.

    The result is cached for that link. Gains never rise, so a cached one of at most `floor` is returned
    without a new test. `cap` is ignored.
    """
    if engine.gain_bounds[unsigned(move)] > max(floor, 0):
        first, second = roots_at(engine, move)
        residuals_along_x = _residuals(engine.rows.clusters, first, second, wrench_of(engine.sites, move, 0))
        residuals_along_y = _residuals(engine.rows.clusters, first, second, wrench_of(engine.sites, move, 1))
        engine.gain_bounds[unsigned(move)] = rank_2x2(residuals_along_x, residuals_along_y)
    return signed(engine.gain_bounds[unsigned(move)])


@subroutine
def merge_if_rigid(engine: LinkEngine, first: int, second: int) -> bool:
    """Merge two clusters, given by their roots, if they differ but move as one; return whether they did."""
    u, v, spin = _relative_twist(engine.rows.clusters, first, second, 0)
    if u | v | spin or first == second:
        return False
    if engine.rows.clusters[unsigned(first)].size < engine.rows.clusters[unsigned(second)].size:
        first, second = second, first
    survivor = engine.rows.clusters[unsigned(first)]
    absorbed = engine.rows.clusters[unsigned(second)]
    absorbed.parent = first
    survivor.size += absorbed.size
    storage.discard_row(engine.rows, absorbed)
    if len(engine.log.merges):
        engine.log.merges[engine.count.merges].absorbed = second
        engine.log.merges[engine.count.merges].survivor = first
    engine.count.merges += 1
    return True


@subroutine
def _merge_with_equal_twist(engine: LinkEngine, cluster: int) -> None:
    """Look up a cluster's new twist in the hash table, merge it with a match, and enter it in the table."""
    flexes = engine.rows.clusters[unsigned(cluster)].flexes
    mixed = flexes[0] + flexes[1]
    seen = engine.twist_table[unsigned(mixed & (TWIST_TABLE_SIZE - 1))]
    fingerprint = mixed >> 31
    if seen.fingerprint == fingerprint and is_root(engine.rows.clusters, seen.cluster):
        merge_if_rigid(engine, seen.cluster, cluster)
    seen.fingerprint = fingerprint
    seen.cluster = engine.rows.clusters[unsigned(cluster)].parent


@subroutine
def _correct_flexes(engine: LinkEngine, cluster: int, correction: Twist, residuals: tuple[int, int]) -> None:
    """Add the twist `correction`, times each random flex's residual, to a cluster's twist in that flex.

    If the engine keeps a log the correction is appended to it, or `CapacityError` raised if it is full.
    """
    flexes = engine.rows.clusters[unsigned(cluster)].flexes
    for flex in range(2):
        for axis in range(3):
            entry = 3 * flex + axis
            flexes[entry] = plus_times(flexes[entry], correction[axis], residuals[flex])
    if len(engine.log.corrections):
        if engine.count.corrections == len(engine.log.corrections):
            raise CapacityError
        logged = engine.log.corrections[engine.count.corrections]
        logged.cluster = cluster
        logged.u, logged.v, logged.spin = correction
        engine.count.corrections += 1


@subroutine
def _eliminate(engine: LinkEngine, length: int, residuals: tuple[int, int]) -> None:
    """Solve `engine.equation` for a pivot unknown, and substitute for it in every row that uses it.

    The equation has `length` entries. The two random flexes violate it by `residuals`, and are corrected to
    obey it.
    """
    rows = engine.rows
    equation = engine.equation
    last = equations.choose_pivot(equation, rows, length)
    pivot = rows.unknowns[equation[last].unknown]
    scale = minus(0, reciprocal(equation[last].coefficient))
    while pivot.first_use != ABSENT:
        number = storage.pop_user(rows, pivot)
        cluster = rows.clusters[unsigned(number)]
        if not cluster.length:
            continue
        stamp = storage.scatter_row(rows, cluster)
        u, v, spin = equations.extract_term(rows, cluster, pivot, stamp)
        if u | v | spin:
            correction = times(u, scale), times(v, scale), times(spin, scale)
            equations.add_to_row(equation, last, rows, number, correction, stamp)
            _correct_flexes(engine, number, correction, residuals)
            _merge_with_equal_twist(engine, number)


@subroutine
def make(engine: LinkEngine, move: int) -> None:
    """Add a link, by eliminating one unknown for each of its two equations that is independent."""
    if not engine.gain_bounds[unsigned(move)]:
        return
    if engine.rows.top.terms > engine.rows.top.compact_above:
        storage.compact(engine.rows)
    for which in range(2):
        first, second = roots_at(engine, move)
        if first == second or merge_if_rigid(engine, first, second):
            break
        if storage.needs_prefetch(engine.rows):
            storage.prefetch_row(engine.rows, first)
            storage.prefetch_row(engine.rows, second)
        wrench = wrench_of(engine.sites, move, which)
        residuals = _residuals(engine.rows.clusters, first, second, wrench)
        if residuals != (0, 0):
            merges_before = engine.count.merges
            length = equations.substitute(engine.equation, engine.rows, first, second, wrench)
            _eliminate(engine, length, residuals)
            if len(engine.log.equations):
                logged = engine.log.equations[engine.count.rank]
                logged.equation = 2 * move + which
                logged.first = first
                logged.second = second
                logged.corrections_end = engine.count.corrections
                logged.merges_before = merges_before
            engine.count.rank += 1
    engine.gain_bounds[unsigned(move)] = 0


operations.reset.register(LinkEngine, reset)
operations.make.register(LinkEngine, make)
operations.progress.register(LinkEngine, progress)
operations.gain.register(LinkEngine, gain)
operations.largest_gain.register(LinkEngine, largest_gain)
