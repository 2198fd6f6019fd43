"""The slits of a closed sheet: where an edge of one tile lies along an edge of another."""

from dataclasses import dataclass

import numpy as np
import shapely

from kirigui.model.arrays import ABSENT, Complexes, Floats, Ints, Pose, as_complex
from kirigui.model.caching import cached_on_instance
from kirigui.model.sheets.sheet import Sheet

EXACT_TOLERANCE = 1e-9  # in edges, for a sheet with exact coordinates
OPEN_WIDTH = 2e-3  # in edges: a slit that is wider than this has opened
MIN_SLIT_LENGTH = 4  # in tolerances: edges with less in common only meet at a corner


@dataclass(frozen=True, eq=False)
class Slits:
    """A table of a sheet's slits, which are the segments that two tiles' edges have in common.

    At a T-junction one edge has several slits.
    """

    tiles: Ints  # [slit, side]
    edges: Ints  # the first tile's edge that each slit lies on; edge e starts at corner e
    normals: Complexes  # unit vectors from the first tile into the second
    ends: Complexes  # [slit, end]: positions in the closed sheet
    end_corners: Ints  # [slit, end, (tile, corner)]: each end is a corner of at least one of the tiles
    sites: Ints  # [slit, end]: ABSENT where the end is not a corner of both tiles

    def __len__(self) -> int:
        return len(self.tiles)

    def posed_ends(self, sheet: Sheet, pose: Pose) -> Complexes:
        """Return where each slit end lies on each of its two tiles in the pose, as [slit, end, side]."""
        arms = self.ends[:, :, None] - as_complex(sheet.centres)[self.tiles][:, None]
        sides = pose[self.tiles][:, None]
        moved: Complexes = as_complex(sides) + np.exp(1j * sides[..., 2]) * arms
        return moved

    def widths(self, sheet: Sheet, pose: Pose) -> Floats:
        """Return how wide each slit end has opened in the pose, along its normal, as [slit, end]."""
        moved = self.posed_ends(sheet, pose)
        normals = self.normals * np.exp(1j * pose[self.tiles[:, 0], 2])
        widths: Floats = np.abs(((moved[..., 1] - moved[..., 0]) * normals.conj()[:, None]).real)
        return widths


@cached_on_instance
def slits_of(sheet: Sheet) -> Slits:
    """Return the slits of the closed sheet."""
    tolerance = max(2 * sheet.tolerance, EXACT_TOLERANCE)  # edges this close count as coincident
    sides = sheet.corners.shape[1]
    points = as_complex(sheet.corners)
    starts = points.ravel()
    stops = np.roll(points, -1, axis=1).ravel()
    normals = outward_normals(points).ravel()
    one, other = _nearby_edges(starts, stops, tolerance)
    is_facing = (normals[one] * normals[other].conj()).real < 0
    is_candidate = is_facing & (one // sides < other // sides)
    one = one[is_candidate]
    other = other[is_candidate]

    # Of the four corners on a common line, the middle two bound what the edges share.
    edges = np.column_stack([one, other])
    next_corners = edges - edges % sides + (edges + 1) % sides
    four = np.hstack([edges, next_corners])
    along = (starts[four] * (1j * normals[one, None]).conj()).real
    middle_two = np.take_along_axis(four, np.argsort(along, axis=1)[:, 1:3], axis=1)
    ends = starts[middle_two]
    lows = np.minimum(along[:, :2], along[:, 2:]).max(axis=1)
    highs = np.maximum(along[:, :2], along[:, 2:]).min(axis=1)
    offsets = ends[:, :, None] - starts[edges][:, None]
    distances = np.abs((offsets * normals[edges].conj()[:, None]).real)
    is_slit = (highs - lows > MIN_SLIT_LENGTH * tolerance) & (distances <= tolerance).all(axis=(1, 2))
    tiles = edges[is_slit] // sides
    return Slits(
        tiles=tiles,
        edges=one[is_slit] % sides,
        normals=normals[one[is_slit]],
        ends=ends[is_slit],
        end_corners=np.stack(np.divmod(middle_two[is_slit], sides), axis=-1),
        sites=_sites_at(sheet, points, tiles, ends[is_slit], tolerance),
    )


def _sites_at(sheet: Sheet, points: Complexes, tiles: Ints, ends: Complexes, tolerance: float) -> Ints:
    """Return the site (index of a possible link) at each slit end, as [slit, end].

    It is ABSENT unless both tiles have a corner within `tolerance` of the end. `points` holds all tiles'
    corners as [tile, corner], `tiles` is [slit, side], and `ends` holds positions as [slit, end].
    """
    distances = np.abs(points[tiles][:, None] - ends[:, :, None, None])  # [slit, end, side, corner]
    numbers, corners = np.broadcast_arrays(sheet.tile_numbers[tiles][:, None], distances.argmin(axis=-1))
    links = np.stack([numbers, corners], axis=-1).reshape(-1, 4)
    sites = sheet.topology.find_sites(links).reshape(-1, 2)
    is_at_corners = (distances.min(axis=-1) <= tolerance).all(axis=-1)
    return np.where(is_at_corners, sites, ABSENT)


def outward_normals(polygons: Complexes) -> Complexes:
    """Return the outward unit normals, as [polygon, edge], of polygons given as [polygon, corner].

    Edge e starts at corner e, and a polygon may wind either way. An edge between repeated corners gets 0.
    """
    following = np.roll(polygons, -1, axis=1)
    windings = np.sign((polygons.conj() * following).imag.sum(axis=1, keepdims=True))
    normals: Complexes = -1j * windings * np.sign(following - polygons)
    return normals


def _nearby_edges(starts: Complexes, stops: Complexes, tolerance: float) -> tuple[Ints, Ints]:
    """Return the index pairs of the segments whose bounding boxes, grown by the tolerance, touch.

    They come as two arrays in lexicographic order, with each pair both ways round and each segment paired
    with itself.
    """
    boxes = shapely.box(
        np.minimum(starts.real, stops.real) - tolerance,
        np.minimum(starts.imag, stops.imag) - tolerance,
        np.maximum(starts.real, stops.real) + tolerance,
        np.maximum(starts.imag, stops.imag) + tolerance,
    )
    pairs = shapely.STRtree(boxes).query(boxes)
    one, other = pairs[:, np.lexsort(pairs[::-1])]
    return one, other
