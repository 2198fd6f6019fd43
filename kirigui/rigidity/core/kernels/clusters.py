"""Rigid clusters as they grow: a union-find that keeps its history, and a sweep's statistics of that.

A cluster's *members* are tiles or cells. A cluster tracker (`trackers.py`) decides which clusters to join.
The *susceptibility* is Σs²/Σs over the sizes s of all clusters but the largest.
"""

from typing import Any, NamedTuple

import numpy as np

from kirigui.model.arrays import ABSENT, Ints
from kirigui.rigidity.jit.machine_words import signed, unsigned
from kirigui.rigidity.jit.memory import Records, new_counters, new_records, record_dtype
from kirigui.rigidity.jit.subroutines import subroutine

# Susceptibilities are stored as integer millionths, so that their sums do not depend on the order of runs.
SUSCEPTIBILITY_SCALE = 1_000_000
SIZE_BINS = 21  # bin b holds the sizes from 2ᵇ to 2ᵇ⁺¹ − 1
# The columns kept for each run: its largest jump and its peak susceptibility, each with its step.
JUMP, JUMP_AT, PEAK, PEAK_AT = range(4)
RUN_COLUMNS = 4

JOIN = record_dtype(("large", "u4"), ("small", "u4"), ("large_size", "i4"), ("small_size", "i4"))
STEP_RECORD = record_dtype(("susceptibility", "i8"), ("largest", "i4"), ("members", "i4"), ("joins", "i4"))


class Clusters(NamedTuple):
    """`Clusters` is a union-find of tiles, holes or origami quads into rigid clusters.

    It logs each union, and the cluster statistics after each step of a run.
    """

    parent: Ints  # by member; a root is its own parent
    size: Ints  # by root: the size of its cluster; 0 for a cell that is not rigid
    joins: Records  # a JOIN for each union, in order
    history: Records  # a STEP_RECORD for each step, from 0
    count: Any  # the members, the largest size, the sum of squared sizes, the joins and the steps


class ClusterStatistics(NamedTuple):
    """`ClusterStatistics` holds the arrays in which a batch of runs gathers statistics of rigid clusters.

    They cover the largest cluster, the susceptibility (the mean size of the others) and a size histogram.
    """

    sample_steps: Ints  # the steps at which the curves are sampled
    by_run: Ints  # [run, (JUMP, JUMP_AT, PEAK, PEAK_AT)]
    largest: Ints  # by sampled step: the size of the largest cluster, summed over the runs
    susceptibility: Ints  # by sampled step, summed over the runs
    sizes: Ints  # by size bin: all clusters but the largest, at each run's peak of susceptibility


def new_clusters(member_count: int, move_count: int) -> Clusters:
    """Allocate a union-find of `member_count` tiles or holes, for runs of up to `move_count` steps.

    Call `clear` before using it.
    """
    return Clusters(
        parent=np.empty(member_count, np.uint32),
        size=np.empty(member_count, np.int32),
        joins=new_records(member_count, JOIN),
        history=new_records(move_count + 1, STEP_RECORD),
        count=new_counters("members", "largest", "squares", "joins", "steps"),
    )


@subroutine
def clear(clusters: Clusters) -> None:
    """Remove every member from the union-find, and forget its history."""
    for member in range(len(clusters.size)):
        clusters.size[member] = 0
    clusters.count.members = 0
    clusters.count.largest = 0
    clusters.count.squares = 0
    clusters.count.joins = 0
    clusters.count.steps = 0


@subroutine
def add_singleton(clusters: Clusters, member: int) -> None:
    """Add a member to the union-find as a cluster of size one."""
    clusters.parent[member] = member
    clusters.size[member] = 1
    clusters.count.members += 1
    clusters.count.squares += 1
    clusters.count.largest = max(clusters.count.largest, 1)


@subroutine
def root_of(clusters: Clusters, member: int) -> int:
    """Return the root of a member's cluster, halving the path to it on the way."""
    node = unsigned(member)
    while clusters.parent[node] != node:
        clusters.parent[node] = clusters.parent[clusters.parent[node]]
        node = clusters.parent[node]
    return signed(node)


@subroutine
def join(clusters: Clusters, large: int, small: int) -> int:
    """Join the clusters of two different roots by size, record the join, and return the new root."""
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
def record_step(clusters: Clusters) -> None:
    """Append the present cluster statistics to the history, as the next step of the run.

    They are the susceptibility (Σs²/Σs over the sizes of all clusters but the largest, in millionths), the
    largest size, and the numbers of members and of unions.
    """
    count = clusters.count
    other_members = max(count.members - count.largest, 1)
    other_squares = count.squares - count.largest * count.largest
    record = clusters.history[count.steps]
    record.susceptibility = int(other_squares / other_members * SUSCEPTIBILITY_SCALE + 0.5)
    record.largest = count.largest
    record.members = count.members
    record.joins = count.joins
    count.steps += 1


@subroutine
def _size_bin(size: int) -> int:
    """Return the histogram bin of a cluster size, which is ⌊log₂ size⌋."""
    number = 0
    while size >> number > 1:
        number += 1
    return number


@subroutine
def _add_size_histogram(clusters: Clusters, record: Any, sizes: Ints) -> None:
    """Add all clusters but the largest at one past step to the histogram `sizes`, binned by ⌊log₂ size⌋.

    `record` is that step's entry in the history. The sizes are found by replaying the unions up to it.
    """
    sizes[0] += record.members
    for number in range(record.joins):
        entry = clusters.joins[number]
        sizes[_size_bin(entry.large_size)] -= 1
        sizes[_size_bin(entry.small_size)] -= 1
        sizes[_size_bin(entry.large_size + entry.small_size)] += 1
    if record.largest:
        sizes[_size_bin(record.largest)] -= 1


@subroutine
def add_run_statistics(clusters: Clusters, statistics: ClusterStatistics, row: int) -> None:
    """Add the history of a finished run to a batch's statistics, as run number `row`.

    The run's own row holds its largest jump in the size of the largest cluster, and its peak susceptibility,
    each with its step. Of equal jumps or peaks, the first counts.
    """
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
    statistics.by_run[row, JUMP] = jump
    statistics.by_run[row, JUMP_AT] = jump_at
    statistics.by_run[row, PEAK] = peak
    statistics.by_run[row, PEAK_AT] = peak_at
    _add_size_histogram(clusters, history[peak_at], statistics.sizes)
    last = clusters.count.steps - 1
    for sample in range(len(statistics.sample_steps)):
        record = history[unsigned(min(statistics.sample_steps[sample], last))]
        statistics.largest[sample] += record.largest
        statistics.susceptibility[sample] += record.susceptibility


def cluster_labels(clusters: Clusters) -> Ints:
    """Return a label for the rigid cluster of each tile, hole or origami quad.

    The label is the cluster's root in the union-find, or ABSENT (−1) for a member that is not rigid.
    """
    is_rigid = clusters.size > 0
    roots = np.where(is_rigid, clusters.parent, np.arange(len(is_rigid)))
    while not np.array_equal(higher := roots[roots], roots):
        roots = higher
    return np.where(is_rigid, roots, ABSENT)
