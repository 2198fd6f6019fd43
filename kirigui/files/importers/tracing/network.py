"""Lines as a plane graph: split wherever they cross or touch, and with each stretch there once."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from kirigui.files.plane_geometry import cross, split_at_points
from kirigui.model.arrays import Bools, Complexes, Floats, Ints, as_complex, as_pairs
from kirigui.model.errors import InputError
from kirigui.model.graphs import component_labels
from kirigui.model.limits import MAX_DRAWING_POINTS, MAX_TILING_TILES

PAIRS_AT_ONCE = 5_000_000  # that one query could give at worst
MOST_PAIRS = 5 * MAX_DRAWING_POINTS
MOST_CROSSINGS = 4 * MAX_TILING_TILES
PARALLEL = 1e-3  # a sine
TANGLED = "its lines cross or crowd each other too often for a cut pattern"


@dataclass(frozen=True, eq=False)
class Network:
    """Nodes, and straight edges between them that meet nowhere else."""

    points: Complexes
    edges: Ints  # [edge, end]

    @classmethod
    def of(cls, segments: Complexes, reach: float) -> "Network":
        """From [segment, end]. Points within reach of each other, or of a segment, touch."""
        every = np.concatenate([segments.ravel(), _crossings(segments)])
        points, nodes = merged(every, reach)
        edges = _distinct(nodes[: segments.size].reshape(-1, 2))
        pieces, _ = split_at_points(points, edges, reach, stops=np.arange(len(points)))
        return cls(points, _distinct(pieces))

    @property
    def segments(self) -> Complexes:
        return self.points[self.edges]

    @cached_property
    def degrees(self) -> Ints:
        return np.bincount(self.edges.ravel(), minlength=len(self.points))

    def without_stubs(self, longest: float) -> "Network":
        """A stub is what is left where a line runs a little past another."""
        degrees = np.sort(self.degrees[self.edges], axis=1)
        is_stub = (degrees[:, 0] == 1) & (degrees[:, 1] > 2) & (lengths(self.segments) <= longest)
        return Network(self.points, self.edges[~is_stub])

    def nodes_at(self, points: Complexes) -> Ints:
        """The nearest to each."""
        _, nodes = self._tree.query(as_pairs(points))
        return np.asarray(nodes)

    @cached_property
    def _tree(self) -> Any:
        return KDTree(as_pairs(self.points))


def lengths(segments: Complexes) -> Floats:
    return np.abs(segments[:, 1] - segments[:, 0])


def shapes_of(segments: Complexes) -> Any:
    return shapely.linestrings(as_pairs(segments))


def meeting(shapes: Any, others: Any, distance: float = 0) -> tuple[Ints, Ints]:
    """The pairs that come within the distance. A tangle is refused before it can fill the memory."""
    tree = shapely.STRtree(others)
    found = [np.zeros((2, 0), int)]
    count = 0
    step = max(PAIRS_AT_ONCE // max(len(others), 1), 64)
    for start in range(0, len(shapes), step):
        some = shapes[start : start + step]
        pairs = tree.query(some, "dwithin", distance) if distance else tree.query(some, "intersects")
        found.append(pairs + np.array([[start], [0]]))
        count += pairs.shape[1]
        if count > MOST_PAIRS:
            raise InputError(TANGLED)
    one, other = np.hstack(found)
    return one, other


def crossing_distances(
    starts: Complexes, headings: Complexes, other_starts: Complexes, other_headings: Complexes
) -> tuple[Floats, Floats, Bools]:
    """How far along each of two lines they cross, and whether they do: they may be parallel."""
    sines = cross(headings, other_headings)
    do_cross = np.abs(sines) > PARALLEL
    sines = np.where(do_cross, sines, 1)
    apart = other_starts - starts
    return cross(apart, other_headings) / sines, cross(apart, headings) / sines, do_cross


def close_pairs(points: Floats, reach: float) -> Ints:
    tree = KDTree(points)
    if tree.count_neighbors(tree, reach) > MOST_PAIRS:
        raise InputError(TANGLED)
    return np.asarray(tree.query_pairs(reach, output_type="ndarray"))


def merged(points: Complexes, reach: float) -> tuple[Complexes, Ints]:
    """The first of each huddle of points, and the huddle that each point is in."""
    distinct, inverse = np.unique(points, return_inverse=True)
    labels = component_labels(len(distinct), close_pairs(as_pairs(distinct), reach))[inverse]
    _, firsts = np.unique(labels, return_index=True)
    return points[firsts], labels


def without_doubles(segments: Complexes, reach: float) -> Complexes:
    """Of lines that were drawn twice, a little apart, the first."""
    _, firsts = np.unique(np.sort(segments, axis=1), axis=0, return_index=True)
    segments = segments[np.sort(firsts)]
    long = np.flatnonzero(lengths(segments) > 4 * reach)
    both_ways = as_pairs(np.vstack([segments[long], segments[long, ::-1]])).reshape(-1, 4)
    pairs = close_pairs(both_ways, reach) % max(len(long), 1)
    return np.delete(segments, long[pairs.max(axis=1)], axis=0)


def _crossings(segments: Complexes) -> Complexes:
    shapes = shapes_of(segments)
    one, other = meeting(shapes, shapes)
    share_an_end = (segments[one][:, :, None] == segments[other][:, None]).any(axis=(1, 2))
    one, other = (pair[(one < other) & ~share_an_end] for pair in (one, other))
    headings = np.sign(segments[:, 1] - segments[:, 0])
    distances, _, do_cross = crossing_distances(
        segments[one, 0], headings[one], segments[other, 0], headings[other]
    )
    crossings: Complexes = (segments[one, 0] + distances * headings[one])[do_cross]
    if len(crossings) > MOST_CROSSINGS:
        raise InputError(TANGLED)
    return crossings


def _distinct(edges: Ints) -> Ints:
    return np.unique(np.sort(edges[edges[:, 0] != edges[:, 1]], axis=1), axis=0)


def rings_of(polygon: Any) -> list[Complexes]:
    return [as_complex(shapely.get_coordinates(ring)) for ring in shapely.get_rings(polygon)]
