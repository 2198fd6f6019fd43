"""Which tiles touch or overlap in a pose, whether or not they were neighbours.

Two convex pieces are apart exactly if an edge of one has all the other's corners beyond it. So the
edge that parts them best gives the gaps, and when they overlap, the shortest way out.
"""

from functools import lru_cache

import numpy as np
import shapely
from scipy.spatial import KDTree

from kirigui.mechanics.bodies.equations import Equations
from kirigui.mechanics.bodies.rigid_bodies import Bodies
from kirigui.mechanics.bodies.slits import outward_normals
from kirigui.model.arrays import Complexes, Floats, Ints, as_complex, as_pairs
from kirigui.model.sheets.sheet import Sheet

MOST_CORNERS = 8  # of a piece; a pair costs the square of this
THINNEST = 0.1  # a sliver must not make every step tiny
SKIN = 0.1  # pairs are looked for this far out, so that the list lasts while the pose changes little
ROUNDING = 1e-9


class Collider:
    """The gaps between the bodies of one sheet. Tiles that overlap from the start are left to do so."""

    def __init__(self, sheet: Sheet, bodies: Bodies) -> None:
        self._tiles, corners = _convex_pieces(sheet)
        self._bodies = bodies.of_tile[self._tiles]
        middles = corners.mean(axis=1)
        self._radii = np.abs(corners - middles[:, None]).max(axis=1)
        normals = outward_normals(corners)
        heights = np.where(normals == 0, np.inf, ((corners - middles[:, None]) * normals.conj()).real)
        self._inner_radii = heights.min(axis=1).clip(min=THINNEST)
        self._middles = middles - bodies.centres[self._bodies]
        # Corner by corner, since NumPy is quick only along a long last axis.
        self._corners = np.ascontiguousarray((corners - bodies.centres[self._bodies, None]).T)
        self._normals = np.ascontiguousarray(normals.T)
        self._listed_at: tuple[Complexes, Ints] | None = None
        self._ignored: Ints = np.zeros(0, int)
        self._allowance = 0.0

        pairs = self._near_pairs(bodies.closed)
        _, gaps = self._best_edges(bodies.closed, pairs)
        depths = -gaps.min(axis=0)
        is_overlap = depths > 2 * sheet.tolerance + ROUNDING
        self._ignored = self._keys(pairs[:, is_overlap])
        self._allowance = float(depths[~is_overlap].max(initial=0))  # what rounding has sunk them by
        self._listed_at = None

    @property
    def starts_overlapping(self) -> bool:
        return len(self._ignored) > 0

    def contacts(self, pose: Floats, reach: float) -> tuple[Equations, Complexes]:
        """The gaps below `reach`, which are negative where tiles overlap, and the corner of each."""
        pairs = self._near_pairs(pose)
        (owners, edges, others), gaps = self._best_edges(pose, pairs)
        gaps += self._allowance
        corners, close = np.nonzero(gaps < reach)
        bodies = self._bodies[np.column_stack([owners[close], others[close]])]
        turns = np.exp(1j * pose[:, 2])[bodies]
        normals = turns[:, 0] * self._normals[edges[close], owners[close]]
        points = as_complex(pose)[bodies[:, 1]] + turns[:, 1] * self._corners[corners, others[close]]
        return Equations.of_gaps(pose, bodies, points, normals, gaps[corners, close]), points

    def largest_slip(self, before: Floats, after: Floats) -> float:
        """How far any piece has come against one that is now near it, in inner radii of the thinner."""
        pairs = self._near_pairs(after)
        turns = (after - before)[self._bodies, 2]
        earlier = self._placed(before, self._middles)[pairs]
        later = self._placed(after, self._middles)[pairs]
        mean_turns = turns[pairs].mean(axis=0)
        slips = (later[1] - later[0]) - (earlier[1] - earlier[0]) * np.exp(1j * mean_turns)
        return float((np.abs(slips) / self._inner_radii[pairs].min(axis=0)).max(initial=0))

    def _placed(self, pose: Floats, points: Complexes) -> Complexes:
        placed: Complexes = as_complex(pose)[self._bodies] + np.exp(1j * pose[:, 2])[self._bodies] * points
        return placed

    def _near_pairs(self, pose: Floats) -> Ints:
        """[side, pair]: pieces of different bodies whose circles meet, or nearly."""
        middles = self._placed(pose, self._middles)
        listed = self._listed_at  # read once, as workers share a collider
        if listed is None or np.abs(middles - listed[0]).max(initial=0) > SKIN / 2:
            tree = KDTree(as_pairs(middles), balanced_tree=False, compact_nodes=False)
            pairs = tree.query_pairs(2 * self._radii.max(initial=0) + SKIN, output_type="ndarray").T
            one, other = pairs
            is_near = np.abs(middles[one] - middles[other]) < self._radii[one] + self._radii[other] + SKIN
            is_near &= self._bodies[one] != self._bodies[other]
            if self.starts_overlapping:
                is_near &= ~np.isin(self._keys(pairs), self._ignored)
            listed = middles, pairs[:, is_near]
            self._listed_at = listed
        return listed[1]

    def _keys(self, pairs: Ints) -> Ints:
        keys: Ints = pairs[0] * len(self._tiles) + pairs[1]
        return keys

    def _best_edges(self, pose: Floats, pairs: Ints) -> tuple[tuple[Ints, Ints, Ints], Floats]:
        """For each pair: the piece with that edge, the edge, and the other piece; and [corner, pair] gaps."""
        sides = len(self._corners)
        count = pairs.shape[1]
        corners = self._placed(pose, self._corners)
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


def overlaps(corners: Floats, tolerance: float) -> Floats:
    """Where tiles lie on each other by more than the tolerance, as triangles: [triangle, corner, xy]."""
    tiles = shapely.make_valid(shapely.polygons(corners), method="structure")
    cores = shapely.buffer(tiles, -tolerance, join_style="mitre")
    one, other = shapely.STRtree(cores).query(cores, "intersects")
    shared = shapely.intersection(tiles[one[one < other]], tiles[other[one < other]])
    triangles, _ = _triangles(shared)
    return triangles


def _triangles(shapes: np.ndarray) -> tuple[Floats, Ints]:
    """[triangle, corner, xy], and the shape that each is from."""
    split = shapely.constrained_delaunay_triangles(shapes)
    triangles, owners = shapely.get_parts(split, return_index=True)
    return shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3], owners


@lru_cache(maxsize=2)
def _convex_pieces(sheet: Sheet) -> tuple[Ints, Complexes]:
    """Each piece's tile, and its corners. Tiles that are hollow, or have many corners, become triangles."""
    polygons = shapely.polygons(sheet.corners)
    hull_areas = shapely.area(shapely.convex_hull(polygons))
    is_convex = shapely.area(polygons) >= hull_areas * (1 - max(sheet.tolerance, ROUNDING))
    is_whole = is_convex & (sheet.corner_counts <= MOST_CORNERS)
    sides = int(sheet.corner_counts[is_whole].max(initial=3))
    triangles, owners = _triangles(shapely.make_valid(polygons[~is_whole], method="structure"))
    padded = triangles[:, np.arange(sides).clip(max=2)]
    is_kept = is_whole & (hull_areas > 0)
    tiles = np.concatenate([np.flatnonzero(is_kept), np.flatnonzero(~is_whole)[owners]])
    return tiles, as_complex(np.concatenate([sheet.corners[is_kept, :sides], padded]))
