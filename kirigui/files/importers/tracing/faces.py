"""The faces that the cuts and their hinges enclose: which are material, and which two each hinge joins."""

from functools import cached_property
from typing import Any

import numpy as np
import shapely

from kirigui.files.importers.tracing.hinges import Hinge
from kirigui.files.importers.tracing.length_scales import LengthScales
from kirigui.files.importers.tracing.planar_graph import PlanarGraph, as_linestrings, intersecting_pairs
from kirigui.files.plane_geometry import points_of
from kirigui.model.arrays import ABSENT, Bools, Complexes, Ints, as_pairs, mask_of
from kirigui.model.limits import MAX_TILING_TILES, check_range

IRREGULAR_FRACTION = 0.37  # a fraction at which a regular pattern is unlikely to have a feature
SMALL_HOLE_AREA = 0.15  # in spacings squared: a hole for a screw or a string, which changes no motion


class Faces:
    """`Faces` holds the faces of a planar graph of cuts that are material, and the hinges between them.

    The faces are in reading order, from the top left. `hinges` keeps the hinges that join two different
    faces, and `pairs` [hinge, side] has those faces. `rings` has the boundaries of each face, as arrays of
    nodes.
    """

    def __init__(
        self,
        graph: PlanarGraph,
        hinges: list[Hinge],
        loops: list[Complexes],
        scales: LengthScales,
        keep_isolated: bool,
    ) -> None:
        """Find the faces of the graph, and discard the scrap: margins, and the insides of cut-out holes.

        `hinges` are the candidates for links, and `loops` the polylines that were drawn closed. A face that
        touches no other is discarded too, unless `keep_isolated` is set.
        """
        self.graph = graph
        self._scales = scales
        faces = shapely.get_parts(shapely.polygonize(as_linestrings(graph.segments)))
        faces = faces[shapely.area(faces) > scales.snap_distance * shapely.length(faces)]
        check_range("the number of tiles", max(len(faces), 1), 1, MAX_TILING_TILES)
        faces = self._fill_small_holes(faces)
        pairs = _faces_beside_hinges(faces, hinges)
        is_link = (pairs != ABSENT).all(axis=1) & (pairs[:, 0] != pairs[:, 1])
        self.hinges = [hinge for hinge, links in zip(hinges, is_link, strict=True) if links]
        is_linked = mask_of(pairs[is_link].ravel(), len(faces))
        is_waste = self._is_waste(faces, loops)
        if not (keep_isolated or is_linked.all()):
            is_waste |= self._is_isolated(faces)
        kept = np.flatnonzero(is_linked | ~is_waste)
        centres = points_of(shapely.centroid(faces[kept]))
        rows = np.rint(-4 * centres.imag / scales.spacing + IRREGULAR_FRACTION)
        kept = kept[np.lexsort((centres.real, rows))]
        self._faces = faces[kept]
        renumbered = np.full(len(faces), ABSENT)
        renumbered[kept] = np.arange(len(kept))
        self.pairs = renumbered[pairs[is_link]]
        self.rings = self._node_rings()

    def __len__(self) -> int:
        return len(self._faces)

    def segments_inside(self, segments: Complexes) -> Complexes:
        """Return those of `segments` [segment, end] whose midpoints lie in a face that is material.

        This leaves out lines such as a page's border.
        """
        inside, _ = intersecting_pairs(shapely.points(as_pairs(segments.mean(axis=1))), self._faces)
        return segments[np.unique(inside)]

    def _node_rings(self) -> list[list[Ints]]:
        """Return each face's boundaries as arrays of node indices: the outer ring, and then the holes.

        A ring does not repeat its first node.
        """
        rings, owners = shapely.get_rings(self._faces, return_index=True)
        nodes = self.graph.nearest_nodes(points_of(rings))
        by_face: list[list[Ints]] = [[] for _ in self._faces]
        stops = np.cumsum(shapely.get_num_points(rings))
        for owner, ring in zip(owners, np.split(nodes, stops), strict=False):
            by_face[owner].append(ring[:-1])
        return by_face

    def _is_isolated(self, faces: Any) -> Bools:
        """Return a mask of the shapely polygons `faces` that touch no other, such as registration marks.

        It is all False if the drawing has no hinges.
        """
        one, _ = intersecting_pairs(faces, faces)
        is_alone: Bools = np.bincount(one, minlength=len(faces)) == 1
        return is_alone & bool(self.hinges)

    def _fill_small_holes(self, faces: Any) -> Any:
        """Return the shapely polygons `faces` with small holes filled, and without the faces in them.

        A hole is small, as for a screw, below `SMALL_HOLE_AREA` of a typical tile's area. The array `faces`
        is modified too.
        """
        small = SMALL_HOLE_AREA * self._scales.spacing**2
        filled = []
        for index in np.flatnonzero(shapely.get_num_interior_rings(faces)):
            holes = [shapely.Polygon(ring) for ring in faces[index].interiors]
            filled += [hole for hole in holes if hole.area < small]
            faces[index] = shapely.Polygon(
                faces[index].exterior, [hole.exterior for hole in holes if hole.area >= small]
            )
        inside, _ = intersecting_pairs(shapely.point_on_surface(faces), np.array(filled, object))
        return np.delete(faces, inside[shapely.area(faces[inside]) < small])

    def _is_waste(self, faces: Any, loops: list[Complexes]) -> Bools:
        """Return a mask of the shapely polygons `faces` that are scrap, unless a hinge holds them.

        Those are a margin around the pattern, and the inside of a hole cut out by one of `loops`, the
        polylines that were drawn closed.
        """
        points = shapely.points(as_pairs(np.array([hinge.point for hinge in self.hinges], complex)))
        holed = np.flatnonzero(shapely.get_num_interior_rings(faces))
        around, _ = intersecting_pairs(shapely.polygons(shapely.get_exterior_ring(faces[holed])), points)
        rims = np.array([shapely.LinearRing(as_pairs(loop)) for loop in loops], object)
        voids = shapely.make_valid(shapely.polygons(rims[self._is_void(rims, faces)]))
        inside = shapely.point_on_surface(faces)
        face, _ = intersecting_pairs(inside, voids)
        is_in_void: Bools = np.bincount(face, minlength=len(faces)) % 2 == 1
        return is_in_void | mask_of(holed[around], len(faces))

    def _is_void(self, rims: Any, faces: Any) -> Bools:
        """Return a mask of the shapely rings `rims` that outline a void: a hole cut out of the material.

        A ring does not if it lacks one of the polygons `faces` on either side, has a hinge within it, or has
        another ring along part of it.
        """
        snap_distance = self._scales.snap_distance
        is_void = np.ones(len(rims), bool)
        sides = np.array([hinge.sides[0] for hinge in self.hinges], complex)
        around_hinges, _ = intersecting_pairs(
            shapely.make_valid(shapely.polygons(rims)), shapely.points(as_pairs(sides))
        )
        is_void[around_hinges] = False
        probe_pairs = [_probe_points(points_of(rim), 2 * snap_distance) for rim in rims]
        probes = np.array(probe_pairs, complex).reshape(-1, 2)
        rim, _ = intersecting_pairs(shapely.points(as_pairs(probes.ravel())), faces)
        is_void &= np.bincount(rim // 2, minlength=len(rims)) >= 2
        one, other = intersecting_pairs(rims, rims, snap_distance)
        shared = shapely.length(shapely.intersection(rims[one], shapely.buffer(rims[other], snap_distance)))
        is_partly_shared = (shared > self._scales.spacing / 10) & (shared < 0.99 * shapely.length(rims[one]))
        is_void[one[is_partly_shared]] = False
        return is_void

    @cached_property
    def is_boundary_edge(self) -> Bools:
        """A mask over the planar graph's edges, which is True where an edge bounds a material face."""
        count = len(self.graph.points)
        if not self.rings:
            return np.zeros(len(self.graph.edges), bool)
        rings = [ring for rings in self.rings for ring in rings]
        ends = np.sort(np.vstack([np.column_stack([ring, np.roll(ring, 1)]) for ring in rings]), axis=1)
        return np.isin(self.graph.edges @ [count, 1], ends @ [count, 1])


def _faces_beside_hinges(faces: Any, hinges: list[Hinge]) -> Ints:
    """Return the index of the face on either side of each hinge, as [hinge, side], or `ABSENT` for none.

    `faces` is an array of shapely polygons.
    """
    sides = np.array([hinge.sides for hinge in hinges], complex).ravel()
    side, face = intersecting_pairs(shapely.points(as_pairs(sides)), faces)
    found = np.full(len(sides), ABSENT)
    found[side] = face
    return found.reshape(-1, 2)


def _probe_points(ring: Complexes, distance: float) -> Complexes:
    """Return two points, one on either side of a closed ring's longest edge, at `distance` from it.

    They lie `IRREGULAR_FRACTION` of the way along the edge, since a regular pattern often has a cut at the
    middle.
    """
    steps = np.diff(ring)
    longest = np.abs(steps).argmax()
    on_it = ring[longest] + IRREGULAR_FRACTION * steps[longest]
    points: Complexes = on_it + 1j * np.sign(steps[longest]) * np.array([distance, -distance])
    return points
