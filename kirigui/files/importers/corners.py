"""The corners of imported tiles, in two or three dimensions, and their projection to a flat `Tiling`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from kirigui.files.importers.precision import (
    DEFAULT_TOLERANCE_RANGE,
    MAX_COORDINATE,
    last_digit_value,
    tiling_from_polygons,
)
from kirigui.model.arrays import Bools, Floats, Ints
from kirigui.model.errors import InputError
from kirigui.model.limits import MAX_TILE_CORNERS, MAX_TILING_TILES, check_range
from kirigui.model.sheets.tiling import Tiling

FLATNESS_TOLERANCE = 1e-3  # in edges
EXACT_PLANE_TOLERANCE = 1e-9  # in edges: points so close to a slanted plane were never rounded


@dataclass(frozen=True, eq=False)
class TileCorners:
    """`TileCorners` holds the 2D or 3D corners of imported tiles, padded into one array.

    `points` is [tile, corner, axis], in which a tile with fewer corners repeats its last, and `counts` has
    the number of real corners of each tile.
    """

    points: Floats  # [tile, corner, axis]; a tile with fewer corners repeats its last
    counts: Ints  # the number of corners of each tile

    @classmethod
    def from_points(cls, points: Floats, counts: Sequence[int] | Ints) -> Self:
        """Group `points` [corner, axis], listed tile after tile, into tiles of `counts` corners.

        Counts and coordinates beyond the limits raise `InputError`.
        """
        sizes = np.asarray(counts)
        check_range("the number of tiles", len(sizes), 1, MAX_TILING_TILES)
        for tile in (int(sizes.argmin()), int(sizes.argmax())):
            check_range(f"the number of corners of tile {tile}", sizes[tile], 3, MAX_TILE_CORNERS)
        if not np.abs(points).max() <= MAX_COORDINATE:
            raise InputError(f"it has a coordinate beyond ±{MAX_COORDINATE:g}")
        starts = np.cumsum(sizes) - sizes
        return cls(points[starts[:, None] + _padded_indices(sizes)], sizes)

    def truncate(self, counts: Ints) -> Self:
        """Return a copy in which tile i keeps only its first `counts[i]` corners."""
        indices = _padded_indices(counts)[:, :, None]
        return replace(self, points=np.take_along_axis(self.points, indices, axis=1), counts=counts)

    @property
    def is_corner(self) -> Bools:
        """A mask [tile, corner] that is True for real corners and False for padding."""
        return np.arange(self.points.shape[1]) < self.counts[:, None]

    @property
    def edge_lengths(self) -> Floats:
        """The length of the edge that ends at each corner, as [tile, corner]. It is 0 for padding."""
        return np.asarray(np.linalg.norm(self.points - np.roll(self.points, 1, axis=1), axis=2))

    @cached_property
    def median_edge(self) -> float:
        """The median length of the tiles' edges, which is the unit for all tolerances."""
        return max(float(np.median(self.edge_lengths[self.is_corner])), 1 / MAX_COORDINATE)

    @cached_property
    def _normal(self) -> Floats:
        """The unit normal of the least-squares plane through the 3D corners."""
        points = self.points[self.is_corner]
        return np.asarray(np.linalg.svd(points - points.mean(axis=0), full_matrices=False).Vh[2])

    @cached_property
    def distance_off_plane(self) -> float:
        """The greatest distance of a corner from the corners' least-squares plane, in median edge lengths.

        It is 0 for 2D corners.
        """
        if self.points.shape[2] == 2:
            return 0.0
        heights = self.points[self.is_corner] @ self._normal
        return float(np.abs(heights - heights.mean()).max()) / self.median_edge

    @property
    def is_flat(self) -> bool:
        """Whether the corners lie in one plane, within a tolerance.

        Coordinates with few digits are allowed more, since rounding turns a slanted plane into steps.
        """
        if self.distance_off_plane <= FLATNESS_TOLERANCE:
            return True
        rounding = last_digit_value(self.points) / self.median_edge
        return self.distance_off_plane <= rounding <= DEFAULT_TOLERANCE_RANGE[1]

    def project(self, points: Floats) -> Floats:
        """Project points onto the corners' least-squares plane, as (x, y). 2D points come back unchanged."""
        if points.shape[-1] == 2:
            return points
        axes = np.delete(np.eye(3), np.abs(self._normal).argmax(), axis=0)
        if not self._is_axis_aligned:
            across = axes[0] - self._normal * (axes[0] @ self._normal)
            up = np.cross(self._normal, across)
            axes = np.array([across, up * np.sign(up @ axes[1])]) / np.linalg.norm(across)
        return points @ axes.T

    @property
    def _is_axis_aligned(self) -> bool:
        """Whether the corners are 2D, or their plane is perpendicular to a coordinate axis.

        Projecting then only drops an axis, and keeps the digits from which the precision is inferred.
        """
        return self.points.shape[2] == 2 or bool(np.abs(self._normal).max() > 1 - FLATNESS_TOLERANCE**2)

    def to_tiling(self) -> Tiling:
        """Return the tiles as a 2D `Tiling`, or raise `InputError` if they do not lie in one plane."""
        if not self.is_flat:
            distance = self.distance_off_plane
            raise InputError(
                f"the pattern is not flat: corners lie up to {distance:.2g} edges off any one plane"
            )
        flat = self.project(self.points)
        if not self._is_axis_aligned and self.distance_off_plane > EXACT_PLANE_TOLERANCE:
            flat = flat.round(
                -round(np.log10(last_digit_value(self.points)))
            )  # no more digits than the file had
        tiles = zip(flat.tolist(), self.counts.tolist(), strict=True)
        return tiling_from_polygons(tuple(tuple((x, y) for x, y in tile[:count]) for tile, count in tiles))


def _padded_indices(counts: Ints) -> Ints:
    """Return corner indices as [tile, slot]: row i counts up to `counts[i] - 1`, and then repeats that."""
    return np.minimum(np.arange(counts.max()), counts[:, None] - 1)
