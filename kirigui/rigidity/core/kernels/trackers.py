"""The interface of cluster trackers, and the kernels through which a `Stepper` uses one.

A tracker follows an engine's rigid clusters from outside, by reading what each move changed, so a run without
one pays nothing. Its operations are generic functions, and the module that defines a tracker registers its
implementations.
"""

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
    """Return the product of the sizes of the two rigid clusters that a link would connect.

    The default is 0. Only links can be chosen by this product, but `run_batch` must compile for every method.
    """
    return 0


@kernel
def reset_tracked(engine: Engine, tracker: ClusterTracker, seed: int) -> None:
    """Reset an engine from the seed, together with its cluster tracker."""
    reset(engine, seed)
    begin(tracker, engine)


@kernel
def make_tracked(engine: Engine, tracker: ClusterTracker, move: int) -> int:
    """Make a move, update the cluster tracker, and return the new rank or count of rigid tiles and holes."""
    make(engine, move)
    observe(tracker, engine)
    return signed(progress(engine))


@kernel
def gain_of(engine: Engine, move: int) -> int:
    """Return exactly how much a move would raise the rank or rigid count, without making the move."""
    return signed(gain(engine, move, -1, UNLIMITED))


@kernel
def cluster_at(clusters: Clusters, member: int) -> int:
    """Return the root of the cluster of a tile, hole or quad, or ABSENT if that member is not rigid."""
    return union_find.root_of(clusters, member) if clusters.size[member] else ABSENT
