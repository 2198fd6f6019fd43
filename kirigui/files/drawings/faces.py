"""The faces that cuts and their hinges enclose, as the tiles and links of a design."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from kirigui.files.drawings.hinges import Hinge
from kirigui.files.drawings.network import Network, meeting, shapes_of
from kirigui.files.plane import cross, points_of
from kirigui.model.arrays import ABSENT, Complexes, Flags, Ints, as_pairs, mask_of
from kirigui.model.design import Design
from kirigui.model.limits import MAX_TILE_CORNERS, MAX_TILING_TILES, check_range
from kirigui.model.tiling import Tiling

SMALL_HOLE = 0.15  # of a square of the spacing: a hole for a screw or a string, which changes no motion
DIGITS = 5  # below the spacing's first


@dataclass(frozen=True)
class Scale:
    """The lengths by which a drawing is judged."""

    spacing: float  # about a tile's edge
    error: float  # how far a point may be from where it was meant
    slack: float  # lines that come closer than this touch
    stray: float  # a smaller bend in a line is no corner


class Faces:
    """Those of a network that are material, in reading order, and the hinges that join two of them."""

    def __init__(
        self, network: Network, hinges: list[Hinge], loops: list[Complexes], scale: Scale, keeps_strays: bool
    ) -> None:
        """`loops` are the lines that were drawn closed."""
        self._network = network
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
        rows = np.rint(-4 * centres.imag / scale.spacing + 0.37)  # off round, so that no row is on the edge
        kept = kept[np.lexsort((centres.real, rows))]
        self._faces = faces[kept]
        renumbered = np.full(len(faces), ABSENT)
        renumbered[kept] = np.arange(len(kept))
        self._pairs = renumbered[pairs[is_link]]
        self._rings = self._node_rings()

    def __len__(self) -> int:
        return len(self._faces)

    def _node_rings(self) -> list[list[Ints]]:
        """By face: its outer ring, and then its holes."""
        rings, owners = shapely.get_rings(self._faces, return_index=True)
        nodes = self._network.nodes_at(points_of(rings))
        by_face: list[list[Ints]] = [[] for _ in self._faces]
        for owner, ring in zip(
            owners, np.split(nodes, np.cumsum(shapely.get_num_points(rings))), strict=False
        ):
            by_face[owner].append(ring[:-1])
        return by_face

    def _is_stray(self, faces: Any) -> Flags:
        """Alone beside a hinged pattern, as a registration mark is."""
        one, _ = meeting(faces, faces)
        is_alone: Flags = np.bincount(one, minlength=len(faces)) == 1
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

    def _is_waste(self, faces: Any, loops: list[Complexes]) -> Flags:
        """For faces with no link: a margin around the pattern, or a void drawn as one closed line."""
        points = shapely.points(as_pairs(np.array([hinge.point for hinge in self.hinges], complex)))
        holed = np.flatnonzero(shapely.get_num_interior_rings(faces))
        around, _ = meeting(shapely.polygons(shapely.get_exterior_ring(faces[holed])), points)
        rims = np.array([shapely.LinearRing(as_pairs(loop)) for loop in loops], object)
        voids = shapely.make_valid(shapely.polygons(rims[self._is_void(rims, faces)]))
        inside = shapely.point_on_surface(faces)
        face, _ = meeting(inside, voids)
        is_in_void: Flags = np.bincount(face, minlength=len(faces)) % 2 == 1
        return is_in_void | mask_of(holed[around], len(faces))

    def _is_void(self, rims: Any, faces: Any) -> Flags:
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
    def borders(self) -> Flags:
        """By edge of the network: whether it bounds a tile."""
        count = len(self._network.points)
        if not self._rings:
            return np.zeros(len(self._network.edges), bool)
        rings = [ring for rings in self._rings for ring in rings]
        ends = np.sort(np.vstack([np.column_stack([ring, np.roll(ring, 1)]) for ring in rings]), axis=1)
        return np.isin(self._network.edges @ [count, 1], ends @ [count, 1])

    def design(self) -> tuple[Design, complex]:
        """And its origin. A face with a hole or too many corners becomes an uncut region of triangles."""
        points = self._network.points
        link_nodes = self._network.nodes_at(np.array([hinge.point for hinge in self.hinges], complex))
        linked: list[set[int]] = [set() for _ in self._faces]
        for node, (one, other) in zip(link_nodes.tolist(), self._pairs.tolist(), strict=True):
            linked[one].add(node)
            linked[other].add(node)
        is_corner = self._corner_nodes() | mask_of(link_nodes, len(points))
        tiles: list[Ints] = []
        regions = []
        corner_at: list[dict[int, tuple[int, int]]] = []  # by face and node: a tile, and its corner there
        for rings, nodes in zip(self._rings, linked, strict=True):
            parts = self._tiles_of([ring[is_corner[ring]] for ring in rings], nodes)
            numbered = list(enumerate(parts, len(tiles)))
            corner_at.append(
                {node: (tile, corner) for tile, part in numbered for corner, node in enumerate(part.tolist())}
            )
            if len(parts) > 1:
                regions.append(frozenset(tile for tile, _ in numbered))
            tiles += parts
        links = [
            (*corner_at[one][node], *corner_at[other][node])
            for node, (one, other) in zip(link_nodes.tolist(), self._pairs.tolist(), strict=True)
            if node in corner_at[one] and node in corner_at[other]
        ]
        origin = complex(points[is_corner].real.min(), points[is_corner].imag.min())
        rounded = as_pairs(points - origin).round(DIGITS - math.floor(math.log10(self._scale.spacing)))
        sheet = Tiling(tuple(tuple((x, y) for x, y in rounded[tile].tolist()) for tile in tiles))
        return Design(sheet).with_regions(regions).with_links(links), origin

    def _corner_nodes(self) -> Flags:
        """Where tiles meet, and where the line between two of them bends. Both sides must agree on those."""
        network = self._network
        chains = shapely.line_merge(shapely.multilinestrings(shapes_of(network.segments[self.borders])))
        straightened = shapely.simplify(shapely.get_parts(chains), self._scale.stray)
        return mask_of(network.nodes_at(points_of(straightened)), len(network.points))

    def _tiles_of(self, rings: list[Ints], linked: set[int]) -> list[Ints]:
        points = self._network.points
        outer, *holes = rings
        corners = points[outer]
        before = np.roll(corners, 1)
        chords = np.sign(np.roll(corners, -1) - before)
        bends = np.abs(cross(chords, corners - before))
        is_junction = (
            self._network.degrees[outer] > 2
        )  # where a line that ends a little off has bent this one
        is_flat = bends < self._scale.slack * np.where(is_junction, 2, 0.01)
        turning = outer[~is_flat | np.array([node in linked for node in outer.tolist()], bool)]
        if len(turning) < 3:
            return []
        if not holes and len(turning) <= MAX_TILE_CORNERS:
            return [turning]
        polygon = shapely.Polygon(
            as_pairs(corners), [as_pairs(points[hole]) for hole in holes if len(hole) > 2]
        )
        triangles = shapely.constrained_delaunay_triangles(shapely.make_valid(polygon, method="structure"))
        return list(self._network.nodes_at(points_of(triangles)).reshape(-1, 4)[:, :3])


def _beside(faces: Any, hinges: list[Hinge]) -> Ints:
    """[hinge, side]: the face there, or ABSENT."""
    sides = np.array([hinge.sides for hinge in hinges], complex).ravel()
    side, face = meeting(shapely.points(as_pairs(sides)), faces)
    found = np.full(len(sides), ABSENT)
    found[side] = face
    return found.reshape(-1, 2)


def _either_side(ring: Complexes, aside: float) -> Complexes:
    """Of its longest side, and off its middle, where another line is likely to meet it."""
    steps = np.diff(ring)
    longest = np.abs(steps).argmax()
    points: Complexes = (
        ring[longest] + 0.37 * steps[longest] + 1j * np.sign(steps[longest]) * np.array([aside, -aside])
    )
    return points
