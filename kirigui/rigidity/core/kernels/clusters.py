"""Rigid clusters as they grow: a union-find that keeps its history, and what a sweep tallies from that.

A cluster's *members* are tiles or cells. `watchers.py` finds the joins.
"""

from typing import Any, NamedTuple

import numpy as np

from kirigui.model.arrays import ABSENT, Ints
from kirigui.rigidity.jit.machine_words import signed, unsigned
from kirigui.rigidity.jit.memory import Records, counters, record_type, records
from kirigui.rigidity.jit.subroutines import subroutine

# Susceptibilities are counted in whole parts, so that their sums do not depend on the order of the runs.
PARTS = 1_000_000
SIZE_BINS = 21  # bin b holds the sizes from 2ᵇ to 2ᵇ⁺¹ − 1
JUMP, JUMP_AT, PEAK, PEAK_AT = range(4)
RUN_COLUMNS = 4

JOIN = record_type(("large", "u4"), ("small", "u4"), ("large_size", "i4"), ("small_size", "i4"))
MOMENT = record_type(("susceptibility", "i8"), ("largest", "i4"), ("members", "i4"), ("joins", "i4"))


class Clusters(NamedTuple):
    """The clusters after the moves made so far, and how they came to be."""

    parent: Ints
    size: Ints  # of a root's cluster; 0 for a cell that is not rigid
    joins: Records
    history: Records  # by step, from 0
    count: Any


class Tallies(NamedTuple):
    """What is kept of the clusters of a batch's runs."""

    sample_steps: Ints
    by_run: Ints  # [run, (JUMP, JUMP_AT, PEAK, PEAK_AT)]
    largest: Ints  # by sample, summed over the runs
    susceptibility: Ints  # the same
    sizes: Ints  # by bin: all clusters but the largest, at each run's peak


def new_clusters(member_count: int, move_count: int) -> Clusters:
    return Clusters(
        parent=np.empty(member_count, np.uint32),
        size=np.empty(member_count, np.int32),
        joins=records(member_count, JOIN),
        history=records(move_count + 1, MOMENT),
        count=counters("members", "largest", "squares", "joins", "steps"),
    )


@subroutine
def clear(clusters: Clusters) -> None:
    for member in range(len(clusters.size)):
        clusters.size[member] = 0
    clusters.count.members = 0
    clusters.count.largest = 0
    clusters.count.squares = 0
    clusters.count.joins = 0
    clusters.count.steps = 0


@subroutine
def add(clusters: Clusters, member: int) -> None:
    """As a cluster of its own."""
    clusters.parent[member] = member
    clusters.size[member] = 1
    clusters.count.members += 1
    clusters.count.squares += 1
    clusters.count.largest = max(clusters.count.largest, 1)


@subroutine
def root_of(clusters: Clusters, member: int) -> int:
    node = unsigned(member)
    while clusters.parent[node] != node:
        clusters.parent[node] = clusters.parent[clusters.parent[node]]
        node = clusters.parent[node]
    return signed(node)


@subroutine
def join(clusters: Clusters, large: int, small: int) -> int:
    """Make one cluster of two different roots, and return its root."""
    if clusters.size[large] < clusters.size[small]:
        large, small = small, large
    entry = clusters.joins[clusters.count.joins]
    entry.large = large
    entry.small = small
    entry.large_size = clusters.size[large]
    entry.small_size = clusters.size[small]
    clusters.parent[small] = large
    clusters.size[large] += entry.small_size
    clusters.count.joins += 1
    clusters.count.squares += 2 * signed(entry.large_size) * entry.small_size
    clusters.count.largest = max(clusters.count.largest, clusters.size[large])
    return large


@subroutine
def note_step(clusters: Clusters) -> None:
    count = clusters.count
    other_members = max(count.members - count.largest, 1)
    other_squares = count.squares - count.largest * count.largest
    moment = clusters.history[count.steps]
    moment.susceptibility = int(other_squares / other_members * PARTS + 0.5)
    moment.largest = count.largest
    moment.members = count.members
    moment.joins = count.joins
    count.steps += 1


@subroutine
def _bin_of(size: int) -> int:
    number = 0
    while size >> number > 1:
        number += 1
    return number


@subroutine
def _tally_sizes(clusters: Clusters, moment: Any, sizes: Ints) -> None:
    sizes[0] += moment.members
    for number in range(moment.joins):
        entry = clusters.joins[number]
        sizes[_bin_of(entry.large_size)] -= 1
        sizes[_bin_of(entry.small_size)] -= 1
        sizes[_bin_of(entry.large_size + entry.small_size)] += 1
    if moment.largest:
        sizes[_bin_of(moment.largest)] -= 1


@subroutine
def tally(clusters: Clusters, tallies: Tallies, row: int) -> None:
    """Add a finished run. Of equal jumps or peaks, the first counts."""
    history = clusters.history
    jump = 0
    jump_at = 0
    peak = 0
    peak_at = 0
    for step in range(1, clusters.count.steps):
        growth = history[step].largest - history[step - 1].largest
        if growth > jump:
            jump = growth
            jump_at = step
        if history[step].susceptibility > peak:
            peak = history[step].susceptibility
            peak_at = step
    if history[0].susceptibility >= peak:
        peak = history[0].susceptibility
        peak_at = 0
    tallies.by_run[row, JUMP] = jump
    tallies.by_run[row, JUMP_AT] = jump_at
    tallies.by_run[row, PEAK] = peak
    tallies.by_run[row, PEAK_AT] = peak_at
    _tally_sizes(clusters, history[peak_at], tallies.sizes)
    last = clusters.count.steps - 1
    for sample in range(len(tallies.sample_steps)):
        moment = history[unsigned(min(tallies.sample_steps[sample], last))]
        tallies.largest[sample] += moment.largest
        tallies.susceptibility[sample] += moment.susceptibility


def labels_of(clusters: Clusters) -> Ints:
    """By member: the root of its cluster, or ABSENT."""
    is_rigid = clusters.size > 0
    roots = np.where(is_rigid, clusters.parent, np.arange(len(is_rigid)))
    while not np.array_equal(higher := roots[roots], roots):
        roots = higher
    return np.where(is_rigid, roots, ABSENT)
