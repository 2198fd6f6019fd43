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
    """`UnpaddedTiles` holds imported tiles without the corners that only filled out their rows in the file.

    Zeros at the end of a row may be such padding, or a real corner at the origin, which is kept if it makes a
    plausible tile. `padded_with_zeros` counts the tiles that lost zeros, and `is_doubtful` marks those that
    kept them although others did not.
    """

    corners: TileCorners
    padded_with_zeros: int  # the number of tiles that lost trailing zeros
    is_doubtful: Bools  # by tile: it kept a corner at the origin, though other tiles lost theirs


def remove_padding(
    raw_corners: TileCorners, is_linked: Bools, zeros_are_padding: bool | None
) -> UnpaddedTiles:
    """Return the tiles without the repeated corners and zeros that only fill out the ends of their rows.

    Trailing zeros are kept as a corner at the origin if that has a link (`is_linked` is [tile, corner]) or
    makes a plausible tile. A plausible one is marked as doubtful if other rows were padded with zeros and no
    other corner is at the origin, unless `zeros_are_padding` is True or False, which settles it.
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
    """Return, by tile, whether a last corner at the origin is real, and not zeros that pad a row.

    It is taken as real if the tile is then a simple polygon of ordinary size, lies in the plane, and overlaps
    no other. Only the tiles marked in `is_suspect` are tested, and `shortened` is `corners` without their
    last corners.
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
