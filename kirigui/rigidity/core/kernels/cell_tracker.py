"""x"""

from typing import Any, NamedTuple

from kirigui.model.arrays import ABSENT, Ints
from kirigui.rigidity.core.kernels import clusters as union_find
from kirigui.rigidity.core.kernels import trackers
from kirigui.rigidity.core.kernels.cascade import CascadeEngine
from kirigui.rigidity.core.kernels.clusters import Clusters
from kirigui.rigidity.core.kernels.engine import Engine
from kirigui.rigidity.jit.machine_words import unsigned
from kirigui.rigidity.jit.memory import counters
from kirigui.rigidity.jit.subroutines import singledispatch, subroutine


class CellClusterTracker(NamedTuple):
    """Joins each cell, as it turns rigid, to the rigid ones that share an edge with it."""

    clusters: Clusters
    neighbours: Ints  # [cell, 4], padded with ABSENT
    count: Any  # how much of the engine's trail has been seen


def new_cell_tracker(neighbours: Ints, move_count: int) -> CellClusterTracker:
    return CellClusterTracker(
        union_find.new_clusters(len(neighbours), move_count), neighbours, counters("seen")
    )


@subroutine
def _add_cell(tracker: CellClusterTracker, cell: int) -> None:
    clusters = tracker.clusters
    union_find.add(clusters, cell)
    root = cell
    for side in range(4):
        neighbour = tracker.neighbours[cell, side]
        if neighbour != ABSENT and clusters.size[unsigned(neighbour)]:
            other = union_find.root_of(clusters, neighbour)
            if other != root:
                root = union_find.join(clusters, other, root)


@singledispatch
def _read_trail(engine: Any, tracker: CellClusterTracker) -> None:
    """Of any engine whose trail lists just the rigid cells."""
    for position in range(tracker.count.seen, engine.count.determined):
        _add_cell(tracker, engine.trail[position])
    tracker.count.seen = engine.count.determined


@subroutine
def _read_cascade(engine: CascadeEngine, tracker: CellClusterTracker) -> None:
    for position in range(tracker.count.seen, engine.count.head):
        item = engine.trail[position]
        if engine.counts_quartets:
            for side in range(4):
                cell = engine.item_quartets[item, side]
                if cell != ABSENT and not tracker.clusters.size[cell] and engine.settled_in[cell] >= 3:
                    _add_cell(tracker, cell)
        else:
            _add_cell(tracker, item)
    tracker.count.seen = engine.count.head


@subroutine
def _begin_cells(tracker: CellClusterTracker, engine: Engine) -> None:
    union_find.clear(tracker.clusters)
    tracker.count.seen = 0
    union_find.note_step(tracker.clusters)


@subroutine
def _observe_cells(tracker: CellClusterTracker, engine: Engine) -> None:
    _read_trail(engine, tracker)
    union_find.note_step(tracker.clusters)


_read_trail.register(CascadeEngine, _read_cascade)
trackers.begin.register(CellClusterTracker, _begin_cells)
trackers.observe.register(CellClusterTracker, _observe_cells)
