"""Watchers follow an engine's clusters from outside, so that a run without one pays nothing.

begin(watcher, engine)      after the engine's reset
observe(watcher, engine)    after each move
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from kirigui.model.arrays import ABSENT, Ints
from kirigui.rigidity.core.kernels import clusters as growth
from kirigui.rigidity.core.kernels.cascade import UNLIMITED, CascadeEngine
from kirigui.rigidity.core.kernels.clusters import Clusters
from kirigui.rigidity.core.kernels.engine import Engine, gain, make, progress, reset
from kirigui.rigidity.jit.entry_points import kernel
from kirigui.rigidity.jit.machine_words import signed, unsigned
from kirigui.rigidity.jit.memory import Records, counters, record_type, records
from kirigui.rigidity.jit.subroutines import by_state, subroutine
from kirigui.rigidity.links.kernels import elimination
from kirigui.rigidity.links.kernels.elimination import LinkEngine

LISTING = record_type(("bucket", "i4"), ("next", "i4"))


class LinkWatcher(NamedTuple):
    """Completes the engine's merges, which its own lossy table may put off. It uses up the engine's tape.

    Invariant: between moves, each cluster is listed in the bucket of its twist.
    """

    clusters: Clusters
    first_in: Ints  # by bucket
    listings: Records  # by tile


class CellWatcher(NamedTuple):
    """Joins each cell, as it turns rigid, to the rigid ones that share an edge with it."""

    clusters: Clusters
    neighbours: Ints  # [cell, 4], padded with ABSENT
    count: Any  # how much of the engine's trail has been seen


Watcher: TypeAlias = LinkWatcher | CellWatcher


def new_link_watcher(tile_count: int, move_count: int) -> LinkWatcher:
    buckets = np.empty(2 << tile_count.bit_length(), np.int32)
    return LinkWatcher(growth.new_clusters(tile_count, move_count), buckets, records(tile_count, LISTING))


def new_cell_watcher(neighbours: Ints, move_count: int) -> CellWatcher:
    return CellWatcher(growth.new_clusters(len(neighbours), move_count), neighbours, counters("seen"))


@subroutine
def _bucket_of(watcher: LinkWatcher, engine: LinkEngine, cluster: int) -> int:
    motions = engine.rows.clusters[cluster].motions
    return signed((motions[0] + motions[1]) & (len(watcher.first_in) - 1))


@subroutine
def _list(watcher: LinkWatcher, cluster: int, bucket: int) -> None:
    watcher.listings[cluster].bucket = bucket
    watcher.listings[cluster].next = watcher.first_in[bucket]
    watcher.first_in[bucket] = cluster


@subroutine
def _unlist(watcher: LinkWatcher, cluster: int) -> None:
    listing = watcher.listings[cluster]
    if listing.bucket == ABSENT:
        return
    before = watcher.first_in[listing.bucket]
    if before == cluster:
        watcher.first_in[listing.bucket] = listing.next
    else:
        while watcher.listings[before].next != cluster:
            before = watcher.listings[before].next
        watcher.listings[before].next = listing.next
    listing.bucket = ABSENT


@subroutine
def _relist(watcher: LinkWatcher, engine: LinkEngine, cluster: int) -> None:
    """For a cluster whose twist has changed: merge it with any that now moves as it does."""
    _unlist(watcher, cluster)
    if not elimination.is_cluster(engine.rows.clusters, cluster):
        return
    bucket = _bucket_of(watcher, engine, cluster)
    other = watcher.first_in[bucket]
    while other != ABSENT:
        if elimination.is_cluster(engine.rows.clusters, other):
            elimination.merge_if_rigid(engine, other, elimination.cluster_of(engine.rows.clusters, cluster))
        other = watcher.listings[other].next
    if elimination.is_cluster(engine.rows.clusters, cluster):
        _list(watcher, cluster, bucket)


@subroutine
def _begin_links(watcher: LinkWatcher, engine: LinkEngine) -> None:
    growth.clear(watcher.clusters)
    for bucket in range(len(watcher.first_in)):
        watcher.first_in[bucket] = ABSENT
    for tile in range(len(watcher.listings)):
        growth.add(watcher.clusters, tile)
        _list(watcher, tile, _bucket_of(watcher, engine, tile))
    growth.note_step(watcher.clusters)


@subroutine
def _observe_links(watcher: LinkWatcher, engine: LinkEngine) -> None:
    clusters = watcher.clusters
    for entry in range(engine.count.shifts):
        _relist(watcher, engine, engine.tape.shifts[entry].cluster)
    engine.count.shifts = 0
    for merge in range(clusters.count.joins, engine.count.merges):
        absorbed = engine.tape.merges[merge].absorbed
        survivor = engine.tape.merges[merge].survivor
        _unlist(watcher, absorbed)
        growth.join(clusters, growth.root_of(clusters, survivor), growth.root_of(clusters, absorbed))
    growth.note_step(clusters)


@subroutine
def _add_cell(watcher: CellWatcher, cell: int) -> None:
    clusters = watcher.clusters
    growth.add(clusters, cell)
    root = cell
    for side in range(4):
        neighbour = watcher.neighbours[cell, side]
        if neighbour != ABSENT and clusters.size[unsigned(neighbour)]:
            other = growth.root_of(clusters, neighbour)
            if other != root:
                root = growth.join(clusters, other, root)


@subroutine
def _read_cascade(engine: CascadeEngine, watcher: CellWatcher) -> None:
    for position in range(watcher.count.seen, engine.count.head):
        item = engine.trail[position]
        if engine.counts_quartets:
            for side in range(4):
                cell = engine.item_quartets[item, side]
                if cell != ABSENT and not watcher.clusters.size[cell] and engine.settled_in[cell] >= 3:
                    _add_cell(watcher, cell)
        else:
            _add_cell(watcher, item)
    watcher.count.seen = engine.count.head


@subroutine
def _read_determined(engine: Any, watcher: CellWatcher) -> None:
    """Of any engine whose trail lists just the rigid cells."""
    for position in range(watcher.count.seen, engine.count.determined):
        _add_cell(watcher, engine.trail[position])
    watcher.count.seen = engine.count.determined


_read_trail = by_state({CascadeEngine: _read_cascade}, otherwise=_read_determined)


@subroutine
def _begin_cells(watcher: CellWatcher, engine: Engine) -> None:
    growth.clear(watcher.clusters)
    watcher.count.seen = 0
    growth.note_step(watcher.clusters)


@subroutine
def _observe_cells(watcher: CellWatcher, engine: Engine) -> None:
    _read_trail(engine, watcher)
    growth.note_step(watcher.clusters)


@subroutine
def _link_product(watcher: LinkWatcher, engine: LinkEngine, move: int) -> int:
    clusters = watcher.clusters
    site = engine.sites.table[move]
    one = clusters.size[growth.root_of(clusters, site.first)]
    other = clusters.size[growth.root_of(clusters, site.second)]
    return signed(one) * signed(other)


@subroutine
def _no_product(watcher: CellWatcher, engine: Engine, move: int) -> int:
    """Settings refuse the product rule for cells, but the kernel of runs must compile for them too."""
    return 0


begin = by_state({LinkWatcher: _begin_links, CellWatcher: _begin_cells})
observe = by_state({LinkWatcher: _observe_links, CellWatcher: _observe_cells})
size_product = by_state({LinkWatcher: _link_product, CellWatcher: _no_product})


@kernel
def start_watching(engine: Engine, watcher: Watcher, seed: int) -> None:
    reset(engine, seed)
    begin(watcher, engine)


@kernel
def make_watched(engine: Engine, watcher: Watcher, move: int) -> int:
    """Returns the progress."""
    make(engine, move)
    observe(watcher, engine)
    return signed(progress(engine))


@kernel
def gain_of(engine: Engine, move: int) -> int:
    return signed(gain(engine, move, -1, UNLIMITED))


@kernel
def cluster_at(clusters: Clusters, member: int) -> int:
    """Its root, or ABSENT."""
    return growth.root_of(clusters, member) if clusters.size[member] else ABSENT
