"""A sheet of arbitrary polygons, as other tools describe them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from kirigui.model.arrays import Bools, Floats, Ints, as_complex, as_pairs
from kirigui.model.errors import InputError
from kirigui.model.graphs import component_labels
from kirigui.model.limits import MAX_TILE_CORNERS, MAX_TILING_TILES, check_range
from kirigui.model.sheets.lattice_fit import LatticeFit, fit_lattice
from kirigui.model.sheets.precision import decimals, last_digit
from kirigui.model.sheets.sheet import Metric, Sheet

Polygon = tuple[tuple[float, float], ...]
Link = tuple[int, int, int, int]

# All in edge lengths.
TOLERANCE_RANGE = (1e-7, 0.1)  # below it, squared singular values drown in double precision
DEFAULT_TOLERANCE_RANGE = (1e-5, 1e-2)  # long decimals come from solvers that stop well short of them
SNAP_RANGE = (1e-3, 2e-2)
COARSE_GRID = 1 / 20  # coordinates on such a grid are taken as exact
PLAIN_GRID = 1 / 6  # and from here on nobody would round them, not even to pixels
REGULAR_RANGE = (1e-6, 5e-5)  # how far corners may lie off a lattice and still be taken as on it

MAX_COORDINATE = 1e12
MAX_SITES_PER_CORNER = 20
EXACT_DIGITS = 15  # that a double always holds

NO_TOLERANCE_REASON = "only an imported tiling has a tolerance"
ROUNDED_REASON = (
    "its coordinates are rounded, and exact arithmetic on them can lock a real mechanism "
    "(set the tolerance to 0 if they are meant exactly)"
)


@dataclass(frozen=True)
class Tiling(Sheet):
    """Imported polygons. Each pair of coinciding corners is a site for a pin; `bars` adds distant pairs."""

    polygons: tuple[Polygon, ...]  # as the file had them, y upwards
    bars: tuple[Link, ...] = ()
    tolerance: float = 0.0

    has_tolerance = True

    def __post_init__(self) -> None:
        check_range("the number of tiles", len(self.polygons), 1, MAX_TILING_TILES)
        for tile, polygon in enumerate(self.polygons):
            check_range(f"the number of corners of tile {tile}", len(polygon), 3, MAX_TILE_CORNERS)
            if not all(abs(value) <= MAX_COORDINATE for point in polygon for value in point):
                raise InputError(f"tile {tile} has a coordinate beyond ±{MAX_COORDINATE:g}")
        if not self.edge > 1 / MAX_COORDINATE:
            raise InputError("the tiles have no size: most of their corners coincide")
        lowest, highest = TOLERANCE_RANGE
        if self.tolerance and not lowest <= self.tolerance <= highest:
            raise InputError(f"the tolerance must be 0, or from {lowest:g} to {highest:g}")
        for bar in self.bars:
            if fault := link_fault(bar, self.corner_counts):
                raise InputError(f"bar {list(bar)}: {fault}")

    @staticmethod
    def of(sheet: Sheet) -> "Tiling":
        if not isinstance(sheet, Tiling):
            raise InputError(NO_TOLERANCE_REASON)
        return sheet

    @property
    def label(self) -> str:
        return f"{self.tile_count} tiles"

    @property
    def size(self) -> tuple[int, int]:
        return self.tile_count, 0

    def record(self) -> dict[str, Any]:
        return {"kind": "tiling", "tolerance": self.tolerance, "tiles": self.polygons, "bars": self.bars}

    def description(self) -> dict[str, Any]:
        return {"rows": None, "cols": None, "grid": "tiling", "shape": "custom"}

    @cached_property
    def tile_numbers(self) -> Ints:
        return np.arange(len(self.polygons))

    @cached_property
    def corner_counts(self) -> Ints:
        return np.array([len(polygon) for polygon in self.polygons])

    @cached_property
    def points(self) -> Floats:
        """`corners` in the file's own units and orientation."""
        most = self.corner_counts.max()
        padded = [polygon + polygon[-1:] * (most - len(polygon)) for polygon in self.polygons]
        return np.array(padded, float)

    @cached_property
    def edge(self) -> float:
        """The median edge length, in the file's units."""
        lengths = np.linalg.norm(self.points - np.roll(self.points, 1, axis=1), axis=2)
        return float(np.median(lengths[self.is_corner]))

    @cached_property
    def corners(self) -> Floats:
        points = as_pairs(self._regular.points) if self.is_exact and self._regular else self.points
        flipped = points * (1, -1)
        corners: Floats = (flipped - flipped.min(axis=(0, 1))) / self.edge
        return corners

    @property
    def integer_corners(self) -> Ints:
        return self._regular.integer_coordinates if self._regular else self.seed_corners

    @cached_property
    def seed_corners(self) -> Ints:
        """The digits as written, over their common divisors."""
        reduced: Ints = self._digits // self._steps
        return reduced

    @property
    def metric(self) -> Metric:
        across, down = self._steps.tolist()
        return self._regular.metric if self._regular else (across**2, 0, down**2)

    @cached_property
    def _digits(self) -> Ints:
        """The coordinates in units of their last digit, from 0."""
        largest = np.abs(self.points).max()
        whole_digits = int(np.log10(largest) // 1 + 1)
        kept_decimals = min(decimals(self.points), EXACT_DIGITS - whole_digits)
        whole: Ints = np.rint(self.points * 10.0**kept_decimals).astype(np.int64)
        from_zero: Ints = whole - whole.min(axis=(0, 1))
        return from_zero

    @property
    def _steps(self) -> Ints:
        steps: Ints = np.gcd.reduce(self._digits.reshape(-1, 2)).clip(min=1)
        return steps

    @cached_property
    def _grid_step(self) -> float:
        """In edges: the finer spacing of the grid that the digits put the corners on."""
        steps = np.ptp(self.points, axis=(0, 1)) / self.seed_corners.max(axis=(0, 1)).clip(min=1)
        return float(steps.min()) / self.edge

    @cached_property
    def _regular(self) -> LatticeFit | None:
        """The lattice that the corners were meant to lie on, where the digits alone do not give one."""
        if self._grid_step >= COARSE_GRID:
            return None
        error = float(np.clip(4 * self.rounding, *REGULAR_RANGE))
        return fit_lattice(as_complex(self.points), error * self.edge)

    @cached_property
    def rounding(self) -> float:
        """The last digit's worth, in edges."""
        return last_digit(self.points) / self.edge

    @cached_property
    def possible_rounding(self) -> float:
        """Rounding to pixels leaves edges along the axes in line, and can do harm only to slanted ones."""
        if not COARSE_GRID <= self._grid_step < PLAIN_GRID:
            return 0.0
        is_slanted = np.diff(self.seed_corners, axis=1).all(axis=2)
        return self._grid_step / 2 if is_slanted.any() else 0.0

    @property
    def snap_distance(self) -> float:
        return float(np.clip(3 * self.rounding, *SNAP_RANGE))

    @cached_property
    def pins(self) -> Ints:
        from scipy.spatial import KDTree

        owners = np.argwhere(self.is_corner)
        tree = KDTree(self.corners[self.is_corner])
        if tree.count_neighbors(tree, self.snap_distance) > MAX_SITES_PER_CORNER * len(owners) + 100_000:
            raise InputError("too many corners coincide: are the tiles stacked on each other?")
        pairs = tree.query_pairs(self.snap_distance, output_type="ndarray")
        in_order = pairs[np.lexsort(pairs.T[::-1])]
        pins = owners[in_order].reshape(-1, 4)
        tiles, _, other_tiles, _ = pins.T
        return np.asarray(pins[tiles != other_tiles])

    @cached_property
    def sites(self) -> Ints:
        bars = sorted(set(map(_lower_end_first, self.bars)))
        apart = [bar for bar in bars if self.gap(bar) > self.snap_distance]
        return np.vstack([self.pins, np.array(apart, int).reshape(-1, 4)])

    @property
    def vertices(self) -> Ints:
        tiles, most = self.is_corner.shape
        labels = component_labels(tiles * most, self.pins[:, ::2] * most + self.pins[:, 1::2])
        last_for_repeats = np.minimum(np.arange(most), self.corner_counts[:, None] - 1)
        return np.take_along_axis(labels.reshape(tiles, most), last_for_repeats, axis=1)

    @cached_property
    def is_bar(self) -> Bools:
        return np.arange(len(self.sites)) >= len(self.pins)

    @cached_property
    def suggested_tolerance(self) -> float:
        """A tolerance that follows the coordinates' precision, or 0 if they show no rounding."""
        gaps = np.diff(as_complex(self.points[self.pins[:, ::2], self.pins[:, 1::2]])) / self.edge
        widest_gap = float(np.abs(gaps).max(initial=0))
        if self._regular or (self._grid_step >= COARSE_GRID and widest_gap < 1e-12):
            return 0.0
        return tolerance_for(max(self.rounding, widest_gap))

    def gap(self, link: tuple[int, ...]) -> float:
        tile, corner, other_tile, other_corner = link
        return float(np.linalg.norm(self.corners[tile, corner] - self.corners[other_tile, other_corner]))


def link_fault(link: Sequence[int], corner_counts: Ints, first_number: int = 0) -> str | None:
    """Why these corners cannot be joined, in words that count from `first_number`."""
    for tile, corner in (link[:2], link[2:]):
        if not 0 <= tile < len(corner_counts):
            last = len(corner_counts) - 1 + first_number
            return f"there is no tile {tile + first_number}; they run from {first_number} to {last}"
        if not 0 <= corner < corner_counts[tile]:
            return f"tile {tile + first_number} has no corner {corner + first_number}"
    tile, _, other_tile, _ = link
    return f"it joins tile {tile + first_number} to itself" if tile == other_tile else None


def _lower_end_first(link: Link) -> tuple[int, ...]:
    lower, higher = sorted([link[:2], link[2:]])
    return lower + higher


def tolerance_for(error: float) -> float:
    """For coordinates that may be off by that many edges."""
    tolerance = np.clip(2 * error, *DEFAULT_TOLERANCE_RANGE)
    return float(f"{tolerance:.1e}")
