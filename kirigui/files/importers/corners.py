"""The corners of imported tiles, in two or three dimensions, on their way to a flat tiling."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from kirigui.model.arrays import Bools, Floats, Ints
from kirigui.model.errors import InputError
from kirigui.model.limits import MAX_TILE_CORNERS, MAX_TILING_TILES, check_range
from kirigui.model.sheets.precision import last_digit
from kirigui.model.sheets.tiling import DEFAULT_TOLERANCE_RANGE, MAX_COORDINATE, Tiling

FLATNESS = 1e-3  # in edges
UNROUNDED = 1e-9  # points so close to a slanted plane were never rounded


@dataclass(frozen=True, eq=False)
class Corners:
    """`points` is [tile, corner, axis]; a short tile repeats its last corner."""

    points: Floats
    counts: Ints

    @classmethod
    def of(cls, points: Floats, counts: Sequence[int] | Ints) -> Self:
        """From the corners of one tile after another."""
        sizes = np.asarray(counts)
        check_range("the number of tiles", len(sizes), 1, MAX_TILING_TILES)
        for tile in (int(sizes.argmin()), int(sizes.argmax())):
            check_range(f"the number of corners of tile {tile}", sizes[tile], 3, MAX_TILE_CORNERS)
        if not np.abs(points).max() <= MAX_COORDINATE:
            raise InputError(f"it has a coordinate beyond ±{MAX_COORDINATE:g}")
        starts = np.cumsum(sizes) - sizes
        return cls(points[starts[:, None] + _padded_places(sizes)], sizes)

    def cut_to(self, counts: Ints) -> Self:
        places = _padded_places(counts)[:, :, None]
        return replace(self, points=np.take_along_axis(self.points, places, axis=1), counts=counts)

    @property
    def is_corner(self) -> Bools:
        return np.arange(self.points.shape[1]) < self.counts[:, None]

    @property
    def edge_lengths(self) -> Floats:
        """[tile, edge]; 0 between repeated corners."""
        return np.asarray(np.linalg.norm(self.points - np.roll(self.points, 1, axis=1), axis=2))

    @cached_property
    def edge(self) -> float:
        return max(float(np.median(self.edge_lengths[self.is_corner])), 1 / MAX_COORDINATE)

    @cached_property
    def _normal(self) -> Floats:
        points = self.points[self.is_corner]
        return np.asarray(np.linalg.svd(points - points.mean(axis=0), full_matrices=False).Vh[2])

    @cached_property
    def unevenness(self) -> float:
        """How far the corners lie off their best plane, in edges."""
        if self.points.shape[2] == 2:
            return 0.0
        heights = self.points[self.is_corner] @ self._normal
        return float(np.abs(heights - heights.mean()).max()) / self.edge

    @property
    def is_flat(self) -> bool:
        """Few digits excuse more, as they round a slanted plane into steps."""
        if self.unevenness <= FLATNESS:
            return True
        rounding = last_digit(self.points) / self.edge
        return self.unevenness <= rounding <= DEFAULT_TOLERANCE_RANGE[1]

    def in_plane(self, points: Floats) -> Floats:
        """Any points, seen square on to the best plane."""
        if points.shape[-1] == 2:
            return points
        axes = np.delete(np.eye(3), np.abs(self._normal).argmax(), axis=0)
        if not self._is_upright:
            across = axes[0] - self._normal * (axes[0] @ self._normal)
            up = np.cross(self._normal, across)
            axes = np.array([across, up * np.sign(up @ axes[1])]) / np.linalg.norm(across)
        return points @ axes.T

    @property
    def _is_upright(self) -> bool:
        """Then dropping the axis along the normal keeps the digits, which tell the precision."""
        return self.points.shape[2] == 2 or bool(np.abs(self._normal).max() > 1 - FLATNESS**2)

    def tiling(self) -> Tiling:
        if not self.is_flat:
            raise InputError(
                f"the pattern is not flat: corners lie up to {self.unevenness:.2g} edges off any one plane"
            )
        flat = self.in_plane(self.points)
        if not self._is_upright and self.unevenness > UNROUNDED:
            flat = flat.round(-round(np.log10(last_digit(self.points))))  # no more digits than the file had
        tiles = zip(flat.tolist(), self.counts.tolist(), strict=True)
        return Tiling(tuple(tuple((x, y) for x, y in tile[:count]) for tile, count in tiles))


def _padded_places(counts: Ints) -> Ints:
    return np.minimum(np.arange(counts.max()), counts[:, None] - 1)
