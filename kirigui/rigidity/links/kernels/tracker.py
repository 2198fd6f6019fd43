"""The cluster tracker of the connection method, which finds tiles with equal twists in a hash table."""

from typing import NamedTuple

import numpy as np

from kirigui.model.arrays import ABSENT, Ints
from kirigui.rigidity.core.kernels import clusters as union_find
from kirigui.rigidity.core.kernels import trackers
from kirigui.rigidity.core.kernels.clusters import Clusters
from kirigui.rigidity.jit.machine_words import signed
from kirigui.rigidity.jit.memory import Records, new_records, record_dtype
from kirigui.rigidity.jit.subroutines import subroutine
from kirigui.rigidity.links.kernels import elimination
from kirigui.rigidity.links.kernels.elimination import LinkEngine

CHAIN_NODE = record_dtype(("bucket", "i4"), ("next", "i4"))


class LinkClusterTracker(NamedTuple):
    """A `LinkClusterTracker` keeps the exact rigid clusters of a linked sheet after every move.

    It finds tiles with equal twists in a chained hash table, since the engine's own table drops collisions
    and so may notice a merge late. The engine must log which clusters' twists change, and the tracker empties
    that list after each move.

    Invariant: between moves, each cluster is listed in the bucket of its twist.
    """

    clusters: Clusters
    bucket_heads: Ints  # by bucket: the first cluster of its chain, or ABSENT
    chain_nodes: Records  # by tile: its bucket, and the next cluster in that chain


def new_link_tracker(tile_count: int, move_count: int) -> LinkClusterTracker:
    """Allocate a tracker of the rigid clusters of this many tiles, for runs of up to `move_count` steps."""
    buckets = np.empty(2 << tile_count.bit_length(), np.int32)
    clusters = union_find.new_clusters(tile_count, move_count)
    return LinkClusterTracker(clusters, buckets, new_records(tile_count, CHAIN_NODE))


@subroutine
def _bucket_of(tracker: LinkClusterTracker, engine: LinkEngine, cluster: int) -> int:
    """Return the hash bucket of a cluster's twist in the engine's first random flex."""
    flexes = engine.rows.clusters[cluster].flexes
    return signed((flexes[0] + flexes[1]) & (len(tracker.bucket_heads) - 1))


@subroutine
def _insert(tracker: LinkClusterTracker, cluster: int, bucket: int) -> None:
    """Put a cluster at the front of a bucket's chain."""
    tracker.chain_nodes[cluster].bucket = bucket
    tracker.chain_nodes[cluster].next = tracker.bucket_heads[bucket]
    tracker.bucket_heads[bucket] = cluster


@subroutine
def _remove(tracker: LinkClusterTracker, cluster: int) -> None:
    """Take a cluster out of its bucket's chain, if it is in one."""
    node = tracker.chain_nodes[cluster]
    if node.bucket == ABSENT:
        return
    before = tracker.bucket_heads[node.bucket]
    if before == cluster:
        tracker.bucket_heads[node.bucket] = node.next
    else:
        while tracker.chain_nodes[before].next != cluster:
            before = tracker.chain_nodes[before].next
        tracker.chain_nodes[before].next = node.next
    node.bucket = ABSENT


@subroutine
def _rehash(tracker: LinkClusterTracker, engine: LinkEngine, cluster: int) -> None:
    """Move a cluster whose twist has changed to its new bucket, merging it with any of equal twist there."""
    _remove(tracker, cluster)
    if not elimination.is_root(engine.rows.clusters, cluster):
        return
    bucket = _bucket_of(tracker, engine, cluster)
    other = tracker.bucket_heads[bucket]
    while other != ABSENT:
        if elimination.is_root(engine.rows.clusters, other):
            elimination.merge_if_rigid(engine, other, elimination.root_of(engine.rows.clusters, cluster))
        other = tracker.chain_nodes[other].next
    if elimination.is_root(engine.rows.clusters, cluster):
        _insert(tracker, cluster, bucket)


@subroutine
def _begin(tracker: LinkClusterTracker, engine: LinkEngine) -> None:
    """Start the tracker with each tile as a cluster of its own, and record step 0."""
    union_find.clear(tracker.clusters)
    for bucket in range(len(tracker.bucket_heads)):
        tracker.bucket_heads[bucket] = ABSENT
    for tile in range(len(tracker.chain_nodes)):
        union_find.add_singleton(tracker.clusters, tile)
        _insert(tracker, tile, _bucket_of(tracker, engine, tile))
    union_find.record_step(tracker.clusters)


@subroutine
def _observe(tracker: LinkClusterTracker, engine: LinkEngine) -> None:
    """Update the rigid clusters after one link, and record their statistics for this step.

    Each cluster whose twist changed is rehashed, which can merge clusters in the engine too. The engine's log
    of those changes is then emptied.
    """
    clusters = tracker.clusters
    for entry in range(engine.count.corrections):
        _rehash(tracker, engine, engine.log.corrections[entry].cluster)
    engine.count.corrections = 0
    for merge in range(clusters.count.joins, engine.count.merges):
        absorbed = engine.log.merges[merge].absorbed
        survivor = engine.log.merges[merge].survivor
        _remove(tracker, absorbed)
        union_find.join(
            clusters, union_find.root_of(clusters, survivor), union_find.root_of(clusters, absorbed)
        )
    union_find.record_step(clusters)


@subroutine
def _size_product(tracker: LinkClusterTracker, engine: LinkEngine, move: int) -> int:
    """Return the product of the sizes of the rigid clusters at the two ends of possible link `move`."""
    clusters = tracker.clusters
    site = engine.sites.table[move]
    one = clusters.size[union_find.root_of(clusters, site.first)]
    other = clusters.size[union_find.root_of(clusters, site.second)]
    return signed(one) * signed(other)


trackers.begin.register(LinkClusterTracker, _begin)
trackers.observe.register(LinkClusterTracker, _observe)
trackers.size_product.register(LinkClusterTracker, _size_product)
