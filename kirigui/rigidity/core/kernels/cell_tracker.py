"""The cluster tracker of every method that fixes cells, including the quads of origami."""

from typing import Any, NamedTuple

from kirigui.model.arrays import ABSENT, Ints
from kirigui.rigidity.core.kernels import clusters as union_find
from kirigui.rigidity.core.kernels import trackers
from kirigui.rigidity.core.kernels.cascade import CascadeEngine
from kirigui.rigidity.core.kernels.clusters import Clusters
from kirigui.rigidity.core.kernels.engine import Engine
from kirigui.rigidity.jit.machine_words import unsigned
from kirigui.rigidity.jit.memory import new_counters
from kirigui.rigidity.jit.subroutines import singledispatch, subroutine


class CellClusterTracker(NamedTuple):
    """A `CellClusterTracker` joins each cell, as it turns rigid, to the rigid cells that share an edge.

    A cell is a tile, a hole or an origami quad. The clusters are kept in a union-find.
    """

    clusters: Clusters
    neighbours: Ints  # [cell, 4], padded with ABSENT
    count: Any  # how much of the engine's trail has been seen


def new_cell_tracker(neighbours: Ints, move_count: int) -> CellClusterTracker:
    """Allocate a tracker of clusters of rigid tiles, holes or quads, for runs of up to `move_count` steps.

    `neighbours` has a row of four for each of them, padded with ABSENT.
    """
    clusters = union_find.new_clusters(len(neighbours), move_count)
    return CellClusterTracker(clusters, neighbours, new_counters("seen"))


@subroutine
def _add_cell(tracker: CellClusterTracker, cell: int) -> None:
    """Add a newly rigid cell (tile, hole or quad) to the clusters, and join it to its rigid neighbours."""
    clusters = tracker.clusters
    union_find.add_singleton(clusters, cell)
    root = cell
    for side in range(4):
        neighbour = tracker.neighbours[cell, side]
        if neighbour != ABSENT and clusters.size[unsigned(neighbour)]:
            other = union_find.root_of(clusters, neighbour)
            if other != root:
                root = union_find.join(clusters, other, root)


@singledispatch
def add_new_cells(engine: Any, tracker: CellClusterTracker) -> None:
    """Add the cells (tiles, holes or quads) that have turned rigid since the last call to the clusters.

    The default serves any engine whose `trail` lists just the rigid cells, `count.determined` of them.
    """
    for position in range(tracker.count.seen, engine.count.determined):
        _add_cell(tracker, engine.trail[position])
    tracker.count.seen = engine.count.determined


@subroutine
def _add_new_cascade_cells(engine: CascadeEngine, tracker: CellClusterTracker) -> None:
    """Add the tiles, holes or quads that the engine has made rigid since the last call to the clusters."""
    for position in range(tracker.count.seen, engine.count.head):
        item = engine.trail[position]
        if engine.cells_are_hyperedges:
            for side in range(4):
                cell = engine.item_hyperedges[item, side]
                if cell != ABSENT and not tracker.clusters.size[cell] and engine.processed_count[cell] >= 3:
                    _add_cell(tracker, cell)
        else:
            _add_cell(tracker, item)
    tracker.count.seen = engine.count.head


@subroutine
def _begin(tracker: CellClusterTracker, engine: Engine) -> None:
    """Empty the tracker's clusters, since nothing is rigid yet, and record their statistics as step 0."""
    union_find.clear(tracker.clusters)
    tracker.count.seen = 0
    union_find.record_step(tracker.clusters)


@subroutine
def _observe(tracker: CellClusterTracker, engine: Engine) -> None:
    """Add all that the last move made rigid to the clusters, and record their statistics for this step."""
    add_new_cells(engine, tracker)
    union_find.record_step(tracker.clusters)


add_new_cells.register(CascadeEngine, _add_new_cascade_cells)
trackers.begin.register(CellClusterTracker, _begin)
trackers.observe.register(CellClusterTracker, _observe)
