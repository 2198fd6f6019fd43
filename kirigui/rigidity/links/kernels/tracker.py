"""x"""

from typing import NamedTuple

import numpy as np

from kirigui.model.arrays import ABSENT, Ints
from kirigui.rigidity.core.kernels import clusters as union_find
from kirigui.rigidity.core.kernels import trackers
from kirigui.rigidity.core.kernels.clusters import Clusters
from kirigui.rigidity.jit.machine_words import signed
from kirigui.rigidity.jit.memory import Records, record_type, records
from kirigui.rigidity.jit.subroutines import subroutine
from kirigui.rigidity.links.kernels import elimination
from kirigui.rigidity.links.kernels.elimination import LinkEngine

LISTING = record_type(("bucket", "i4"), ("next", "i4"))


class LinkClusterTracker(NamedTuple):
    """Completes the engine's merges, which its own lossy table may put off. It uses up the engine's tape.

    Invariant: between moves, each cluster is listed in the bucket of its twist.
    """

    clusters: Clusters
    first_in: Ints  # by bucket
    listings: Records  # by tile


def new_link_tracker(tile_count: int, move_count: int) -> LinkClusterTracker:
    buckets = np.empty(2 << tile_count.bit_length(), np.int32)
    return LinkClusterTracker(
        union_find.new_clusters(tile_count, move_count), buckets, records(tile_count, LISTING)
    )


@subroutine
def _bucket_of(tracker: LinkClusterTracker, engine: LinkEngine, cluster: int) -> int:
    motions = engine.rows.clusters[cluster].motions
    return signed((motions[0] + motions[1]) & (len(tracker.first_in) - 1))


@subroutine
def _list(tracker: LinkClusterTracker, cluster: int, bucket: int) -> None:
    tracker.listings[cluster].bucket = bucket
    tracker.listings[cluster].next = tracker.first_in[bucket]
    tracker.first_in[bucket] = cluster


@subroutine
def _unlist(tracker: LinkClusterTracker, cluster: int) -> None:
    listing = tracker.listings[cluster]
    if listing.bucket == ABSENT:
        return
    before = tracker.first_in[listing.bucket]
    if before == cluster:
        tracker.first_in[listing.bucket] = listing.next
    else:
        while tracker.listings[before].next != cluster:
            before = tracker.listings[before].next
        tracker.listings[before].next = listing.next
    listing.bucket = ABSENT


@subroutine
def _relist(tracker: LinkClusterTracker, engine: LinkEngine, cluster: int) -> None:
    """For a cluster whose twist has changed: merge it with any that now moves as it does."""
    _unlist(tracker, cluster)
    if not elimination.is_cluster(engine.rows.clusters, cluster):
        return
    bucket = _bucket_of(tracker, engine, cluster)
    other = tracker.first_in[bucket]
    while other != ABSENT:
        if elimination.is_cluster(engine.rows.clusters, other):
            elimination.merge_if_rigid(engine, other, elimination.cluster_of(engine.rows.clusters, cluster))
        other = tracker.listings[other].next
    if elimination.is_cluster(engine.rows.clusters, cluster):
        _list(tracker, cluster, bucket)


@subroutine
def _begin_links(tracker: LinkClusterTracker, engine: LinkEngine) -> None:
    union_find.clear(tracker.clusters)
    for bucket in range(len(tracker.first_in)):
        tracker.first_in[bucket] = ABSENT
    for tile in range(len(tracker.listings)):
        union_find.add(tracker.clusters, tile)
        _list(tracker, tile, _bucket_of(tracker, engine, tile))
    union_find.note_step(tracker.clusters)


@subroutine
def _observe_links(tracker: LinkClusterTracker, engine: LinkEngine) -> None:
    clusters = tracker.clusters
    for entry in range(engine.count.shifts):
        _relist(tracker, engine, engine.tape.shifts[entry].cluster)
    engine.count.shifts = 0
    for merge in range(clusters.count.joins, engine.count.merges):
        absorbed = engine.tape.merges[merge].absorbed
        survivor = engine.tape.merges[merge].survivor
        _unlist(tracker, absorbed)
        union_find.join(
            clusters, union_find.root_of(clusters, survivor), union_find.root_of(clusters, absorbed)
        )
    union_find.note_step(clusters)


@subroutine
def _link_product(tracker: LinkClusterTracker, engine: LinkEngine, move: int) -> int:
    clusters = tracker.clusters
    site = engine.sites.table[move]
    one = clusters.size[union_find.root_of(clusters, site.first)]
    other = clusters.size[union_find.root_of(clusters, site.second)]
    return signed(one) * signed(other)


trackers.begin.register(LinkClusterTracker, _begin_links)
trackers.observe.register(LinkClusterTracker, _observe_links)
trackers.size_product.register(LinkClusterTracker, _link_product)
