"""x"""

from typing import Protocol

from kirigui.model.arrays import ABSENT
from kirigui.rigidity.core.kernels import clusters as union_find
from kirigui.rigidity.core.kernels.clusters import Clusters
from kirigui.rigidity.core.kernels.engine import UNLIMITED, Engine, gain, make, progress, reset
from kirigui.rigidity.jit.entry_points import kernel
from kirigui.rigidity.jit.machine_words import signed
from kirigui.rigidity.jit.subroutines import singledispatch


class ClusterTracker(Protocol):
    """A cluster tracker is a named tuple whose `clusters` follow the rigid clusters of one engine."""

    @property
    def clusters(self) -> Clusters:
        """The rigid clusters after the moves that the tracker has observed."""


@singledispatch
def begin(tracker: ClusterTracker, engine: Engine) -> None:
    """Set the tracker's clusters to those of an engine that has just been reset, and record step 0."""
    raise NotImplementedError


@singledispatch
def observe(tracker: ClusterTracker, engine: Engine) -> None:
    """Update the tracker's clusters after one move of the engine, and record the step."""
    raise NotImplementedError


@singledispatch
def size_product(tracker: ClusterTracker, engine: Engine, move: int) -> int:
    """Return the product of the sizes of the two clusters that a move connects, for the product rule.

    The default is 0. Settings refuse the product rule for cells, but `run_batch` must still compile for them.
    """
    return 0


@kernel
def start_watching(engine: Engine, tracker: ClusterTracker, seed: int) -> None:
    reset(engine, seed)
    begin(tracker, engine)


@kernel
def make_watched(engine: Engine, tracker: ClusterTracker, move: int) -> int:
    """Returns the progress."""
    make(engine, move)
    observe(tracker, engine)
    return signed(progress(engine))


@kernel
def gain_of(engine: Engine, move: int) -> int:
    return signed(gain(engine, move, -1, UNLIMITED))


@kernel
def cluster_at(clusters: Clusters, member: int) -> int:
    """Its root, or ABSENT."""
    return union_find.root_of(clusters, member) if clusters.size[member] else ABSENT
