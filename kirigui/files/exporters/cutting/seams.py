"""A closed sheet as a half-edge structure: the seams between its tiles, and its rim.

Lengths are in units of a tile's edge.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from kirigui.files.plane_geometry import cross, split_edges_at_vertices
from kirigui.mechanics.contact.collisions import overlap_triangles
from kirigui.model.arrays import ABSENT, Complexes, Ints, as_complex, positions_in
from kirigui.model.caching import cached_on_instance
from kirigui.model.errors import InputError
from kirigui.model.sheets.sheet import Sheet

TOO_THIN_MESSAGE = "some of its tiles are thinner than its coordinates can tell, so it cannot be cut"


@dataclass(frozen=True, eq=False)
class Seams:
    """`Seams` is the half-edge structure of a closed sheet.

    A *half-edge* runs from vertex to vertex with its tile on the left (taking y as up), and is split at each
    T-junction. A *seam* is a half-edge together with its twin, which runs back along it. The half-edges with
    no twin are the *rim*.
    """

    points: Complexes  # the position of each vertex
    vertices: Ints  # [tile, corner]: the vertex there
    half_edges: Ints  # [half-edge, end]: its vertices
    owners: Ints  # by half-edge: its tile
    seam_of: Ints  # by half-edge: its seam, or ABSENT on the rim
    ends: Ints  # [seam, end]: its vertices
    tiles: Ints  # [seam, side]: the tiles that share it

    @property
    def rim(self) -> Ints:
        """The tile edges that no other tile shares, which form the sheet's outer and inner boundaries.

        They are vertex indices, as [edge, (start, end)].
        """
        rim: Ints = self.half_edges[self.seam_of == ABSENT]
        return rim

    def edge_vectors(self, edges: Ints) -> Complexes:
        """Return the vector from each end of each edge to its other end, in units of a tile's edge.

        `edges` is [edge, end], of vertex indices, and the result has the same shape.
        """
        edge_vectors: Complexes = self.points[edges[:, ::-1]] - self.points[edges]
        return edge_vectors


@cached_on_instance
def seams_of(sheet: Sheet) -> Seams:
    """Return the half-edge structure of a closed sheet, which pairs up the edges that tiles share.

    It is cached on the sheet. Raise `InputError` if tiles overlap, cross themselves, or are so thin that the
    boundary does not form closed loops.
    """
    if not sheet.is_edge_to_edge:
        _check_no_overlaps(sheet)
    vertices = sheet.topology.vertices
    corners = as_complex(sheet.corners)
    points = np.zeros(vertices.max() + 1, complex)
    points[vertices] = corners
    half_edges = np.stack([vertices, np.roll(vertices, -1, axis=1)], axis=-1)
    is_backwards = cross(corners, np.roll(corners, -1, axis=1)).sum(axis=1) < 0
    half_edges[is_backwards] = half_edges[is_backwards, :, ::-1]
    has_length = points[half_edges[..., 0]] != points[half_edges[..., 1]]
    owners, _ = np.nonzero(has_length)
    half_edges = half_edges[has_length]
    twins = _find_twins(half_edges)
    if not sheet.is_edge_to_edge:
        is_unpaired = twins == ABSENT
        pieces, parents = split_edges_at_vertices(
            points,
            half_edges[is_unpaired],
            sheet.snap_distance,
            candidates=np.unique(half_edges[is_unpaired]),
        )
        half_edges = np.vstack([half_edges[~is_unpaired], pieces])
        owners = np.concatenate([owners[~is_unpaired], owners[is_unpaired][parents]])
        twins = _find_twins(half_edges)
    firsts = np.flatnonzero(twins > np.arange(len(half_edges)))
    pairs = np.column_stack([firsts, twins[firsts]])
    seam_of = np.full(len(half_edges), ABSENT)
    seam_of[pairs] = np.arange(len(pairs))[:, None]
    starts, ends = np.sort(half_edges[seam_of == ABSENT], axis=0).T
    if (starts != ends).any():  # the rim would not form closed loops
        raise InputError(TOO_THIN_MESSAGE)
    return Seams(points, vertices, half_edges, owners, seam_of, half_edges[firsts], owners[pairs])


def _find_twins(half_edges: Ints) -> Ints:
    """Return the index of the half-edge that runs opposite to each one, or `ABSENT` if there is none.

    `half_edges` is [half-edge, (start, end)], of vertex indices.
    """
    starts, ends = half_edges.astype(np.int64).T
    return positions_in((starts << 32) + ends, (ends << 32) + starts)


def _check_no_overlaps(sheet: Sheet) -> None:
    """Raise `InputError` if a tile is not a simple polygon, or if two tiles overlap."""
    is_simple = shapely.is_valid(shapely.polygons(sheet.corners))
    if not is_simple.all():
        raise InputError(
            f"tile {int(is_simple.argmin())} crosses itself or has no area, so it cannot be cut out"
        )
    if len(overlap_triangles(sheet.corners, sheet.snap_distance)):
        raise InputError("some of its tiles lie on top of each other, so it cannot be cut from one sheet")
