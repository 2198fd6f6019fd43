"""Removing the corners that are only there to close a polygon, or to fill a short row of a matrix."""

from dataclasses import dataclass

import numpy as np
import shapely

from kirigui.files.importers.corners import TileCorners
from kirigui.model.arrays import Bools

MAX_EDGE_RATIO = 1.5  # to the longest edge that is certainly real
MAX_OVERLAP = 0.01  # an area, in units of the median edge squared


@dataclass(frozen=True, eq=False)
class UnpaddedTiles:
    """`UnpaddedTiles` holds imported tiles with their filler corners removed, and what was uncertain.

    Zeros at the end of a row may be padding or a real corner at the origin, which is kept if it makes a
    plausible tile.
    """

    corners: TileCorners
    padded_with_zeros: int  # the number of tiles that lost trailing zeros
    is_doubtful: Bools  # by tile: it kept a corner at the origin, though other tiles lost theirs


def remove_padding(
    raw_corners: TileCorners, is_linked: Bools, zeros_are_padding: bool | None
) -> UnpaddedTiles:
    """Remove each tile's repeated corners, and any trailing zeros that only pad its row.

    `is_linked` is [tile, corner], and a corner with a link is real. `zeros_are_padding`, unless it is None,
    settles the doubtful tiles.
    """
    corners = _drop_trailing_repeats(raw_corners)
    tiles = np.arange(len(corners.counts))
    last = corners.counts - 1
    ends_at_origin = ~corners.points[tiles, last].any(axis=1) & (corners.counts > 3)
    is_matrix = np.ptp(raw_corners.counts) == 0
    is_suspect = ends_at_origin & ~is_linked[tiles, last] & is_matrix
    if not is_suspect.any():
        return UnpaddedTiles(corners, 0, is_suspect)
    shortened = _drop_trailing_repeats(corners.truncate(corners.counts - is_suspect))
    is_real = _is_origin_plausible(corners, shortened, is_suspect)
    origin_is_a_corner = not shortened.points.any(axis=2).all()
    is_doubtful = is_real & (not origin_is_a_corner) & (is_suspect & ~is_real).any()
    if zeros_are_padding is not None:
        is_real = is_real & ~is_doubtful if zeros_are_padding else is_real
        is_doubtful = np.zeros_like(is_doubtful)
    is_padded = is_suspect & ~is_real
    counts = np.where(is_padded, shortened.counts, corners.counts)
    return UnpaddedTiles(corners.truncate(counts), int(is_padded.sum()), is_doubtful)


def _drop_trailing_repeats(corners: TileCorners) -> TileCorners:
    """Drop the corners at the end of each tile that repeat the one before or the first, keeping three."""
    points = corners.points
    is_new = (points != np.roll(points, 1, axis=1)).any(axis=2) & (points != points[:, :1]).any(axis=2)
    counts = points.shape[1] - is_new[:, ::-1].argmax(axis=1)
    return corners.truncate(np.clip(counts, 3, corners.counts))


def _is_origin_plausible(corners: TileCorners, shortened: TileCorners, is_suspect: Bools) -> Bools:
    """Return, for each suspect tile, whether its last corner, at the origin, is likely to be real.

    It is if the tile is then a simple polygon of ordinary size, lies in the plane, and overlaps no other.
    `shortened` holds the tiles without those corners.
    """
    is_short = corners.edge_lengths.max(axis=1) <= MAX_EDGE_RATIO * shortened.edge_lengths.max()
    if shortened.is_flat and not corners.is_flat:
        return np.zeros_like(is_suspect)
    suspects = np.flatnonzero(is_suspect & is_short)
    whole = shapely.polygons(shortened.project(corners.points[suspects]))
    is_simple = shapely.is_valid(whole)
    suspects = suspects[is_simple]
    whole = whole[is_simple]
    others = shapely.make_valid(shapely.polygons(shortened.project(shortened.points)))
    one, other = shapely.STRtree(others).query(whole, "intersects")
    areas = shapely.area(shapely.intersection(whole[one], others[other]))
    is_over_another = (areas > MAX_OVERLAP * shortened.median_edge**2) & (suspects[one] != other)
    is_likely = np.zeros_like(is_suspect)
    is_likely[np.delete(suspects, one[is_over_another])] = True
    return is_likely
