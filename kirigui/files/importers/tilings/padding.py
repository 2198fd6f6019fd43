"""Corners that are only there to close a polygon, or to fill a short row of a matrix."""

from dataclasses import dataclass

import numpy as np
import shapely

from kirigui.files.importers.corners import Corners
from kirigui.model.arrays import Bools

LONGEST_REAL_EDGE = 1.5  # over the longest that is beyond doubt
SLIGHT_OVERLAP = 0.01  # of a square edge


@dataclass(frozen=True, eq=False)
class Unpadded:
    """Tiles without their padding. A last corner at the origin is kept where it makes a likely tile."""

    corners: Corners
    padded_with_zeros: int  # tiles
    doubtful: Bools  # by tile: it kept such a corner, though other tiles are padded with zeros


def unpadded(written: Corners, is_linked: Bools, zeros_are_padding: bool | None) -> Unpadded:
    """`is_linked` is by tile and corner: a corner with a link is real."""
    corners = _without_repeats(written)
    tiles = np.arange(len(corners.counts))
    last = corners.counts - 1
    ends_at_origin = ~corners.points[tiles, last].any(axis=1) & (corners.counts > 3)
    is_matrix = np.ptp(written.counts) == 0
    is_suspect = ends_at_origin & ~is_linked[tiles, last] & is_matrix
    if not is_suspect.any():
        return Unpadded(corners, 0, is_suspect)
    shortened = _without_repeats(corners.cut_to(corners.counts - is_suspect))
    is_real = _is_likely(corners, shortened, is_suspect)
    origin_is_a_corner = not shortened.points.any(axis=2).all()
    is_doubtful = is_real & (not origin_is_a_corner) & (is_suspect & ~is_real).any()
    if zeros_are_padding is not None:
        is_real = is_real & ~is_doubtful if zeros_are_padding else is_real
        is_doubtful = np.zeros_like(is_doubtful)
    is_padded = is_suspect & ~is_real
    counts = np.where(is_padded, shortened.counts, corners.counts)
    return Unpadded(corners.cut_to(counts), int(is_padded.sum()), is_doubtful)


def _without_repeats(corners: Corners) -> Corners:
    """Of the last corner, or of the first."""
    points = corners.points
    is_new = (points != np.roll(points, 1, axis=1)).any(axis=2) & (points != points[:, :1]).any(axis=2)
    counts = points.shape[1] - is_new[:, ::-1].argmax(axis=1)
    return corners.cut_to(np.clip(counts, 3, corners.counts))


def _is_likely(corners: Corners, shortened: Corners, is_suspect: Bools) -> Bools:
    """By tile: with the origin it is still simple, of the usual size, in the plane, and over no other."""
    is_short = corners.edge_lengths.max(axis=1) <= LONGEST_REAL_EDGE * shortened.edge_lengths.max()
    if shortened.is_flat and not corners.is_flat:
        return np.zeros_like(is_suspect)
    suspects = np.flatnonzero(is_suspect & is_short)
    whole = shapely.polygons(shortened.in_plane(corners.points[suspects]))
    is_simple = shapely.is_valid(whole)
    suspects = suspects[is_simple]
    whole = whole[is_simple]
    others = shapely.make_valid(shapely.polygons(shortened.in_plane(shortened.points)))
    one, other = shapely.STRtree(others).query(whole, "intersects")
    areas = shapely.area(shapely.intersection(whole[one], others[other]))
    is_over_another = (areas > SLIGHT_OVERLAP * shortened.edge**2) & (suspects[one] != other)
    is_likely = np.zeros_like(is_suspect)
    is_likely[np.delete(suspects, one[is_over_another])] = True
    return is_likely
