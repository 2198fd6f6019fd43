"""Collision detection: which tiles touch or overlap in a pose, whether or not they were neighbours."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from kirigui.mechanics.bodies.equations import Equations
from kirigui.mechanics.bodies.rigid_bodies import RigidBodies
from kirigui.mechanics.bodies.slits import outward_normals
from kirigui.model.arrays import Complexes, Floats, Ints, Pose, as_complex, as_pairs
from kirigui.model.caching import cached_on_instance
from kirigui.model.sheets.sheet import Sheet

MAX_PIECE_CORNERS = 8  # testing a pair of pieces costs the square of this
MIN_INRADIUS = 0.1  # in edges, so that a sliver does not make every step tiny
SKIN = 0.1  # the neighbour list's margin, in edges, so that the list lasts while the pose changes little
ROUNDING_ERROR = 1e-9


class CollisionDetector:
    """A finder of the gaps and overlaps between the rigid bodies of one sheet, in any pose of the bodies.

    Tiles are split into convex *pieces*. The broad phase keeps a Verlet neighbour list of the pieces whose
    bounding circles nearly meet. The narrow phase is the separating axis test: two convex pieces are apart
    exactly if an edge of one has all the other's corners beyond it. The edge that separates them best gives
    the gaps, and when they overlap, the shortest way out.

    A pair of pieces that overlap already in the closed sheet is never tested.

    Here the second of two squares is pushed 0.1 into the first, with two of its corners:

    >>> from kirigui import new_design
    >>> sheet = new_design(1, 2).sheet
    >>> bodies = RigidBodies(sheet, np.arange(2))
    >>> pose = bodies.closed_pose - [(0, 0, 0), (0.1, 0, 0)]
    >>> gaps, _ = CollisionDetector(sheet, bodies).contact_equations(pose, margin=0)
    >>> gaps.values.round(6).tolist()
    [-0.1, -0.1]
    """

    def __init__(self, sheet: Sheet, bodies: RigidBodies) -> None:
        self._tiles, corners = _convex_pieces(sheet)
        self._bodies = bodies.body_of_tile[self._tiles]
        centres = corners.mean(axis=1)
        self._radii = np.abs(corners - centres[:, None]).max(axis=1)
        normals = outward_normals(corners)
        heights = np.where(normals == 0, np.inf, ((corners - centres[:, None]) * normals.conj()).real)
        self._inradii = heights.min(axis=1).clip(min=MIN_INRADIUS)
        self._centres = centres - bodies.centres[self._bodies]
        # These are stored as [corner, piece], since NumPy is quick only along a long last axis.
        self._corners = np.ascontiguousarray((corners - bodies.centres[self._bodies, None]).T)
        self._normals = np.ascontiguousarray(normals.T)
        self._neighbour_list: tuple[Complexes, Ints] | None = None
        self._ignored_pairs: Ints = np.zeros(0, int)
        self._rounding_depth = 0.0

        pairs = self._near_pairs(bodies.closed_pose)
        _, gaps = self._separating_edges(bodies.closed_pose, pairs)
        depths = -gaps.min(axis=0)
        is_overlap = depths > 2 * sheet.tolerance + ROUNDING_ERROR
        self._ignored_pairs = self._pair_keys(pairs[:, is_overlap])
        # Rounded coordinates sink tiles into each other a little, which must not count as overlap.
        self._rounding_depth = float(depths[~is_overlap].max(initial=0))
        self._neighbour_list = None

    @property
    def starts_overlapping(self) -> bool:
        """Whether some tiles of different bodies already overlap in the closed sheet."""
        return len(self._ignored_pairs) > 0

    def contact_equations(self, pose: Pose, margin: float) -> tuple[Equations, Complexes]:
        """Return the linearised gaps narrower than `margin` in the bodies' pose, and the point of each.

        A gap is the signed distance, in tile edge lengths, from an edge of one convex piece of a tile to a
        corner of another. It is negative where they overlap. Its point is that corner.
        """
        pairs = self._near_pairs(pose)
        (owners, edges, others), gaps = self._separating_edges(pose, pairs)
        gaps += self._rounding_depth
        corners, close = np.nonzero(gaps < margin)
        bodies = self._bodies[np.column_stack([owners[close], others[close]])]
        turns = np.exp(1j * pose[:, 2])[bodies]
        normals = turns[:, 0] * self._normals[edges[close], owners[close]]
        points = as_complex(pose)[bodies[:, 1]] + turns[:, 1] * self._corners[corners, others[close]]
        return Equations.from_gaps(pose, bodies, points, normals, gaps[corners, close]), points

    def max_relative_displacement(self, before: Pose, after: Pose) -> float:
        """Return the furthest that a convex piece of a tile moves against a nearby one, between two poses.

        The unit is the inradius of the thinner piece of each pair. The pairs are those that are near in
        `after`.
        """
        pairs = self._near_pairs(after)
        turns = (after - before)[self._bodies, 2]
        earlier = self._posed_points(before, self._centres)[pairs]
        later = self._posed_points(after, self._centres)[pairs]
        mean_turns = turns[pairs].mean(axis=0)
        slips = (later[1] - later[0]) - (earlier[1] - earlier[0]) * np.exp(1j * mean_turns)
        return float((np.abs(slips) / self._inradii[pairs].min(axis=0)).max(initial=0))

    def _posed_points(self, pose: Pose, points: Complexes) -> Complexes:
        """Return where points fixed to the tiles' convex pieces lie in a pose of the bodies.

        `points` and the result are [..., piece]. Each point is given as its offset from its body's centre in
        the closed sheet.
        """
        placed: Complexes = as_complex(pose)[self._bodies] + np.exp(1j * pose[:, 2])[self._bodies] * points
        return placed

    def _near_pairs(self, pose: Pose) -> Ints:
        """Return the pairs of convex pieces of tiles, as [2, pair], whose bounding circles (nearly) meet.

        Pieces that share a body, or overlap in the closed sheet, make no pair. The list is cached until some
        piece has moved by half of `SKIN`, its margin.
        """
        centres = self._posed_points(pose, self._centres)
        listed = self._neighbour_list  # read once, since worker threads share this object
        if listed is None or np.abs(centres - listed[0]).max(initial=0) > SKIN / 2:
            tree = KDTree(as_pairs(centres), balanced_tree=False, compact_nodes=False)
            pairs = tree.query_pairs(2 * self._radii.max(initial=0) + SKIN, output_type="ndarray").T
            one, other = pairs
            is_near = np.abs(centres[one] - centres[other]) < self._radii[one] + self._radii[other] + SKIN
            is_near &= self._bodies[one] != self._bodies[other]
            if self.starts_overlapping:
                is_near &= ~np.isin(self._pair_keys(pairs), self._ignored_pairs)
            listed = centres, pairs[:, is_near]
            self._neighbour_list = listed
        return listed[1]

    def _pair_keys(self, pairs: Ints) -> Ints:
        """Return a unique integer for each ordered pair of convex pieces, given as indices in [2, pair]."""
        keys: Ints = pairs[0] * len(self._tiles) + pairs[1]
        return keys

    def _separating_edges(self, pose: Pose, pairs: Ints) -> tuple[tuple[Ints, Ints, Ints], Floats]:
        """Find the edge that best separates each pair of convex pieces, [2, pair], in the bodies' pose.

        Return (the piece that has the edge, the edge, the other piece), each by pair, and the signed
        distances from the edge to the other piece's corners, as [corner, pair].
        """
        sides = len(self._corners)
        count = pairs.shape[1]
        corners = self._posed_points(pose, self._corners)
        normals = np.exp(1j * pose[:, 2])[self._bodies] * self._normals
        levels = np.where(normals == 0, np.inf, (corners * normals.conj()).real)
        owners = pairs.ravel()
        others = pairs[::-1].ravel()
        gaps = normals.real.take(owners, axis=1)[:, None] * corners.real.take(others, axis=1)
        gaps += normals.imag.take(owners, axis=1)[:, None] * corners.imag.take(others, axis=1)
        gaps -= levels.take(owners, axis=1)[:, None]
        clearances = gaps.min(axis=1).reshape(2 * sides, count)
        edges, owner_sides = np.divmod(clearances.argmax(axis=0), 2)
        best = owner_sides * count + np.arange(count)
        return (owners[best], edges, others[best]), gaps[edges, :, best].T


def overlap_triangles(corners: Floats, tolerance: float) -> Floats:
    """Return the regions where tiles overlap, as triangles in [triangle, corner, xy].

    `corners` is [tile, corner, xy]. Two tiles count only if they still meet when each is shrunk by
    `tolerance`.
    """
    tiles = shapely.make_valid(shapely.polygons(corners), method="structure")
    cores = shapely.buffer(tiles, -tolerance, join_style="mitre")
    one, other = shapely.STRtree(cores).query(cores, "intersects")
    shared = shapely.intersection(tiles[one[one < other]], tiles[other[one < other]])
    triangles, _ = _triangulate(shared)
    return triangles


def _triangulate(shapes: np.ndarray) -> tuple[Floats, Ints]:
    """Triangulate shapely polygons.

    Return [triangle, corner, xy], and the index of each triangle's polygon.
    """
    split = shapely.constrained_delaunay_triangles(shapes)
    triangles, owners = shapely.get_parts(split, return_index=True)
    return shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3], owners


@cached_on_instance
def _convex_pieces(sheet: Sheet) -> tuple[Ints, Complexes]:
    """Split the tiles into convex pieces. Return each piece's tile, and its corners as [piece, corner].

    A tile that is concave, or has over `MAX_PIECE_CORNERS` corners, is triangulated. Any other is one piece.
    """
    polygons = shapely.polygons(sheet.corners)
    hull_areas = shapely.area(shapely.convex_hull(polygons))
    is_convex = shapely.area(polygons) >= hull_areas * (1 - max(sheet.tolerance, ROUNDING_ERROR))
    is_whole = is_convex & (sheet.corner_counts <= MAX_PIECE_CORNERS)
    sides = int(sheet.corner_counts[is_whole].max(initial=3))
    triangles, owners = _triangulate(shapely.make_valid(polygons[~is_whole], method="structure"))
    padded = triangles[:, np.arange(sides).clip(max=2)]
    is_kept = is_whole & (hull_areas > 0)
    tiles = np.concatenate([np.flatnonzero(is_kept), np.flatnonzero(~is_whole)[owners]])
    return tiles, as_complex(np.concatenate([sheet.corners[is_kept, :sides], padded]))
