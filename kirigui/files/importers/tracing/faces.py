"""The faces that cuts and their hinges enclose: which are material, and which of them each hinge joins."""

from functools import cached_property
from typing import Any

import numpy as np
import shapely

from kirigui.files.importers.tracing.hinges import Hinge
from kirigui.files.importers.tracing.network import Network, meeting, shapes_of
from kirigui.files.importers.tracing.scale import Scale
from kirigui.files.plane_geometry import points_of
from kirigui.model.arrays import ABSENT, Bools, Complexes, Ints, as_pairs, mask_of
from kirigui.model.limits import MAX_TILING_TILES, check_range

OFF_MIDDLE = 0.37  # a share at which a regular pattern is unlikely to have anything
SMALL_HOLE = 0.15  # of a square of the spacing: a hole for a screw or a string, which changes no motion


class Faces:
    """Those of a network that are material, in reading order, and the hinges that join two of them."""

    def __init__(
        self, network: Network, hinges: list[Hinge], loops: list[Complexes], scale: Scale, keeps_strays: bool
    ) -> None:
        """`loops` are the lines that were drawn closed."""
        self.network = network
        self._scale = scale
        faces = shapely.get_parts(shapely.polygonize(shapes_of(network.segments)))
        faces = faces[shapely.area(faces) > scale.slack * shapely.length(faces)]
        check_range("the number of tiles", max(len(faces), 1), 1, MAX_TILING_TILES)
        faces = self._without_small_holes(faces)
        pairs = _beside(faces, hinges)
        is_link = (pairs != ABSENT).all(axis=1) & (pairs[:, 0] != pairs[:, 1])
        self.hinges = [hinge for hinge, links in zip(hinges, is_link, strict=True) if links]
        is_linked = mask_of(pairs[is_link].ravel(), len(faces))
        is_waste = self._is_waste(faces, loops)
        if not (keeps_strays or is_linked.all()):
            is_waste |= self._is_stray(faces)
        kept = np.flatnonzero(is_linked | ~is_waste)
        centres = points_of(shapely.centroid(faces[kept]))
        rows = np.rint(-4 * centres.imag / scale.spacing + OFF_MIDDLE)
        kept = kept[np.lexsort((centres.real, rows))]
        self._faces = faces[kept]
        renumbered = np.full(len(faces), ABSENT)
        renumbered[kept] = np.arange(len(kept))
        self.pairs = renumbered[pairs[is_link]]
        self.rings = self._node_rings()

    def __len__(self) -> int:
        return len(self._faces)

    def holding(self, segments: Complexes) -> Complexes:
        """Those that lie in the material, unlike a page's border."""
        inside, _ = meeting(shapely.points(as_pairs(segments.mean(axis=1))), self._faces)
        return segments[np.unique(inside)]

    def _node_rings(self) -> list[list[Ints]]:
        """By face: its outer ring, and then its holes."""
        rings, owners = shapely.get_rings(self._faces, return_index=True)
        nodes = self.network.nodes_at(points_of(rings))
        by_face: list[list[Ints]] = [[] for _ in self._faces]
        stops = np.cumsum(shapely.get_num_points(rings))
        for owner, ring in zip(owners, np.split(nodes, stops), strict=False):
            by_face[owner].append(ring[:-1])
        return by_face

    def _is_stray(self, faces: Any) -> Bools:
        """Alone beside a hinged pattern, as a registration mark is."""
        one, _ = meeting(faces, faces)
        is_alone: Bools = np.bincount(one, minlength=len(faces)) == 1
        return is_alone & bool(self.hinges)

    def _without_small_holes(self, faces: Any) -> Any:
        small = SMALL_HOLE * self._scale.spacing**2
        filled = []
        for place in np.flatnonzero(shapely.get_num_interior_rings(faces)):
            holes = [shapely.Polygon(ring) for ring in faces[place].interiors]
            filled += [hole for hole in holes if hole.area < small]
            faces[place] = shapely.Polygon(
                faces[place].exterior, [hole.exterior for hole in holes if hole.area >= small]
            )
        inside, _ = meeting(shapely.point_on_surface(faces), np.array(filled, object))
        return np.delete(faces, inside[shapely.area(faces[inside]) < small])

    def _is_waste(self, faces: Any, loops: list[Complexes]) -> Bools:
        """For faces with no link: a margin around the pattern, or a void drawn as one closed line."""
        points = shapely.points(as_pairs(np.array([hinge.point for hinge in self.hinges], complex)))
        holed = np.flatnonzero(shapely.get_num_interior_rings(faces))
        around, _ = meeting(shapely.polygons(shapely.get_exterior_ring(faces[holed])), points)
        rims = np.array([shapely.LinearRing(as_pairs(loop)) for loop in loops], object)
        voids = shapely.make_valid(shapely.polygons(rims[self._is_void(rims, faces)]))
        inside = shapely.point_on_surface(faces)
        face, _ = meeting(inside, voids)
        is_in_void: Bools = np.bincount(face, minlength=len(faces)) % 2 == 1
        return is_in_void | mask_of(holed[around], len(faces))

    def _is_void(self, rims: Any, faces: Any) -> Bools:
        """Not so a line with the outside beside it, a hinge within it, or a tile's outline along it."""
        slack = self._scale.slack
        is_void = np.ones(len(rims), bool)
        sides = np.array([hinge.sides[0] for hinge in self.hinges], complex)
        around_hinges, _ = meeting(
            shapely.make_valid(shapely.polygons(rims)), shapely.points(as_pairs(sides))
        )
        is_void[around_hinges] = False
        probes = np.array([_either_side(points_of(rim), 2 * slack) for rim in rims], complex).reshape(-1, 2)
        rim, _ = meeting(shapely.points(as_pairs(probes.ravel())), faces)
        is_void &= np.bincount(rim // 2, minlength=len(rims)) >= 2
        one, other = meeting(rims, rims, slack)
        shared = shapely.length(shapely.intersection(rims[one], shapely.buffer(rims[other], slack)))
        is_partly_shared = (shared > self._scale.spacing / 10) & (shared < 0.99 * shapely.length(rims[one]))
        is_void[one[is_partly_shared]] = False
        return is_void

    @cached_property
    def borders(self) -> Bools:
        """By edge of the network: whether it bounds a tile."""
        count = len(self.network.points)
        if not self.rings:
            return np.zeros(len(self.network.edges), bool)
        rings = [ring for rings in self.rings for ring in rings]
        ends = np.sort(np.vstack([np.column_stack([ring, np.roll(ring, 1)]) for ring in rings]), axis=1)
        return np.isin(self.network.edges @ [count, 1], ends @ [count, 1])


def _beside(faces: Any, hinges: list[Hinge]) -> Ints:
    """[hinge, side]: the face there, or ABSENT."""
    sides = np.array([hinge.sides for hinge in hinges], complex).ravel()
    side, face = meeting(shapely.points(as_pairs(sides)), faces)
    found = np.full(len(sides), ABSENT)
    found[side] = face
    return found.reshape(-1, 2)


def _either_side(ring: Complexes, aside: float) -> Complexes:
    """Of its longest side."""
    steps = np.diff(ring)
    longest = np.abs(steps).argmax()
    on_it = ring[longest] + OFF_MIDDLE * steps[longest]
    points: Complexes = on_it + 1j * np.sign(steps[longest]) * np.array([aside, -aside])
    return points
