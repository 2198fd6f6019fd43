"""Deciding how each link of a design is made out of material.

Tiles that share a seam get a *hinge*: the slit stops short of the vertex. Tiles that meet only across a
vertex get a *bypass*: an arc that cuts the corners off the tiles between them.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from kirigui.files.exporters.cutting.seams import Seams
from kirigui.model.arrays import ABSENT, Bools, Ints
from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.model.graphs import component_labels


@dataclass(frozen=True)
class Bypass:
    """A `Bypass` is an arc cut around a vertex, which leaves two tiles joined that meet only at that vertex.

    It cuts the corners off the tiles between them, so that those corners form a bridge of material.
    `seam_ends` lists the slits that stop at the arc, in order, each as (index of the shared edge, end 0 or
    1).
    """

    vertex: int
    seam_ends: list[tuple[int, int]]  # the (seam, end) of each slit that stops at the arc
    start_angle: float  # radians
    sweep_angle: float  # radians
    corner_angle: float  # the smaller of the two linked tiles' angles at the vertex


@dataclass(frozen=True, eq=False)
class Joints:
    """`Joints` records which seams (shared tile edges) are cut, and what keeps linked tiles joined.

    Tiles that share a seam get a hinge, where the slit stops short of the vertex. Tiles that meet only at a
    vertex get a *bypass*: an arc that cuts the corners off the tiles between them, to leave a bridge.
    `crossings` has the vertices where links cross, at which more tiles are joined than the design asks for.
    """

    is_cut: Bools  # by seam; False inside an uncut region
    is_hinge: Bools  # [seam, end]
    bypasses: list[Bypass] = field(default_factory=list)
    # Vertices where links cross, so extra tiles are joined.
    crossings: set[int] = field(default_factory=set)


def plan_joints(design: Design, seams: Seams) -> Joints:
    """Decide which seams (shared tile edges) to cut, and how to leave material for each link of the design.

    Tiles that share a seam get a hinge. Tiles that meet only at a vertex get a bypass: an arc cut around it,
    which leaves a bridge. Raise `InputError` if the design has bars (links between corners that lie apart),
    or a link with no material to make it from.
    """
    sheet = design.sheet
    links = sheet.sites[design.user_moves]
    if sheet.is_bar[design.user_moves].any():
        raise InputError("it has bars, which join corners that lie apart, and a cut sheet has none")
    linked = links[:, ::2]
    link_vertices = seams.vertices[links[:, 0], links[:, 1]]

    def encode(vertices: Ints, tiles: Ints) -> Ints:
        """Encode each vertex and its unordered pair of tiles as one integer."""
        lower = tiles.min(axis=-1).astype(np.int64)
        return np.asarray((lower * sheet.tile_count + tiles.max(axis=-1)) * len(seams.points) + vertices)

    link_keys = encode(link_vertices, linked)
    seam_keys = encode(seams.ends, seams.tiles[:, None])
    one, other = design.bodies[seams.tiles].T
    joints = Joints(one != other, np.isin(seam_keys, link_keys))
    # These vertices have a link between tiles that share no seam there.
    across_vertices = link_vertices[~np.isin(link_keys, seam_keys)]
    links_at = _indices_by_vertex(link_vertices, across_vertices)
    for vertex, half_edges in _indices_by_vertex(seams.half_edges[:, 0], across_vertices).items():
        _VertexFan(seams, joints, vertex, np.array(half_edges)).join_links(linked[links_at[vertex]])
    return joints


def _indices_by_vertex(vertices: Ints, wanted: Ints) -> dict[int, list[int]]:
    """Map each vertex in `wanted` to the indices at which it occurs in `vertices`."""
    indices = defaultdict(list)
    for index in np.flatnonzero(np.isin(vertices, wanted)).tolist():
        indices[int(vertices[index])].append(index)
    return indices


class _VertexFan:
    """The tiles around one vertex in order of angle, used to join linked tiles that share no edge there.

    Tile i starts at *ray* i: an edge that leaves the vertex, with another tile or empty space beyond it.
    """

    def __init__(self, seams: Seams, joints: Joints, vertex: int, leaving: Ints) -> None:
        """Sort the half-edges `leaving` the vertex by angle. `joints` is updated in place by `join_links`."""
        angles = np.angle(seams.edge_vectors(seams.half_edges[leaving])[:, 0])
        half_edges = leaving[np.argsort(angles)]
        self._joints = joints
        self._vertex = vertex
        self._angles = np.sort(angles)
        self._tiles = seams.owners[half_edges]
        self._seams = seams.seam_of[half_edges]
        self._ends = np.array([seam != ABSENT and seams.ends[seam, 1] == vertex for seam in self._seams], int)
        self._count = len(half_edges)

    def join_links(self, links: Ints) -> None:
        """Record in the fan's `Joints` the hinges and bridging arcs that make the links at this vertex.

        `links` is [link, 2], of tile indices. Tiles that are linked together divide the full turn into
        sectors, and all but one sector must be bridged. The worst is left: one with empty space in it, else
        one that crosses other links, else the widest.
        """
        index_of = {tile: index for index, tile in enumerate(self._tiles.tolist())}
        pairs = [(index_of[one], index_of[other]) for one, other in links.tolist()]
        pairs += [((ray - 1) % self._count, ray) for ray in range(self._count) if self._is_joined(ray)]
        groups = component_labels(self._count, np.array(pairs))
        is_linked = np.bincount(groups)[groups] > 1
        for group in np.unique(groups[is_linked]):
            members = np.flatnonzero(groups == group).tolist()
            sectors = map(self._rays_between, members, [*members[1:], members[0]])
            open_sectors = [rays for rays in sectors if not all(map(self._is_joined, rays))]
            open_sectors.sort(
                key=lambda rays: (
                    self._touches_void(rays),
                    is_linked[rays[:-1]].any(),
                    self._angle_spanned(rays),
                )
            )
            for rays in open_sectors[:-1]:
                self._join_across(rays, crosses_links=bool(is_linked[rays[:-1]].any()))

    def _join_across(self, rays: list[int], crosses_links: bool) -> None:
        """Join the two tiles on either side of the sector that `rays` (consecutive edges at the vertex) span.

        One edge gets a hinge, and several get a `Bypass` arc. If the sector holds other linked tiles
        (`crosses_links`), every edge in it gets a hinge and the vertex is recorded as a crossing. Empty space
        in the sector raises `InputError`.
        """
        if self._touches_void(rays):
            one, other = sorted(self._tiles[[rays[0] - 1, rays[-1]]].tolist())
            raise InputError(
                f"the pattern lies open: tiles {one} and {other} are linked where they touch in a point "
                "only, which leaves no material for a hinge; cut its closed state instead"
            )
        seam_ends = [(int(self._seams[ray]), int(self._ends[ray])) for ray in rays]
        if len(rays) == 1 or crosses_links:
            for seam, end in seam_ends:
                self._joints.is_hinge[seam, end] = self._joints.is_cut[seam]
            if crosses_links:
                self._joints.crossings.add(self._vertex)
            return
        before = self._angle_spanned([rays[0] - 1, rays[0]])
        after = self._angle_spanned([rays[-1], (rays[-1] + 1) % self._count])
        start_angle = float(self._angles[rays[0]])
        self._joints.bypasses.append(
            Bypass(self._vertex, seam_ends, start_angle, self._angle_spanned(rays), min(before, after))
        )

    def _rays_between(self, first: int, second: int) -> list[int]:
        """Return the rays (edges at the vertex) crossed in going round from tile `first` to tile `second`.

        Both rays and tiles are numbered around the vertex, by increasing angle.
        """
        return [(first + 1 + step) % self._count for step in range((second - first) % self._count)]

    def _is_joined(self, ray: int) -> bool:
        """Return whether material crosses edge number `ray` at the vertex, as it is uncut or has a hinge."""
        seam = self._seams[ray]
        return seam != ABSENT and (
            not self._joints.is_cut[seam] or self._joints.is_hinge[seam, self._ends[ray]]
        )

    def _touches_void(self, rays: list[int]) -> bool:
        """Return whether any of the `rays` (edges at the vertex) has empty space beside it."""
        return bool((self._seams[rays] == ABSENT).any())

    def _angle_spanned(self, rays: list[int]) -> float:
        """Return the angle, in radians, from the first of the `rays` (edges at the vertex) to the last."""
        return float((self._angles[rays[-1]] - self._angles[rays[0]]) % math.tau)
