"""Sheets of arbitrary polygons, such as those that are imported from other tools."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from kirigui.model.arrays import Floats, Ints
from kirigui.model.errors import InputError
from kirigui.model.sheets.sheet import Metric, Sheet, corner_mask
from kirigui.model.sheets.topology import Link, TilingTopology

Polygon: TypeAlias = tuple[tuple[float, float], ...]

TOLERANCE_RANGE = (1e-7, 0.1)  # in edges; below it, squared singular values drown in double precision

NO_TOLERANCE_REASON = "only an imported tiling has a tolerance"
ROUNDED_REASON = (
    "its coordinates are rounded, and exact arithmetic on them can lock a real mechanism "
    "(set the tolerance to 0 if they are meant exactly)"
)


@dataclass(frozen=True, kw_only=True)
class Precision:
    """How far an imported tiling's coordinates may have been rounded, and integer ones for exact arithmetic.

    Lengths are in tile edges. Whoever makes a tiling supplies this, and the importers infer it from the
    digits in the file.
    """

    decimals: int  # the most digits after the point, in the file's units
    rounding: float  # the worth of the last digit
    snap_distance: float  # Corners that are closer than this are meant to coincide.
    possible_rounding: float  # how far coordinates that look exact may have been rounded after all
    suggested_tolerance: float  # 0 if the coordinates show no rounding
    metric: Metric  # of `integer_corners`
    integer_corners: Ints = field(compare=False)
    seed_corners: Ints = field(compare=False)
    lattice_points: Floats | None = field(compare=False)  # the corners as meant, if they lie on a lattice


@dataclass(frozen=True)
class Tiling(Sheet):
    """A sheet of arbitrary polygons.

    Its topology is given, not derived from the coordinates. So replacing `polygons` and `precision` moves
    the vertices and renumbers nothing. `files.importers.precision` makes a tiling from polygons alone.
    """

    polygons: tuple[Polygon, ...]  # in the file's units, with y upwards
    topology: TilingTopology
    precision: Precision
    tolerance: float = 0.0

    has_tolerance = True

    def __post_init__(self) -> None:
        if list(map(len, self.polygons)) != self.corner_counts.tolist():
            raise ValueError("the polygons do not have the tiles and corners of the topology")
        lowest, highest = TOLERANCE_RANGE
        if self.tolerance and not lowest <= self.tolerance <= highest:
            raise InputError(f"the tolerance must be 0, or from {lowest:g} to {highest:g}")

    @staticmethod
    def of(sheet: Sheet) -> "Tiling":
        """Return the sheet as a tiling, or raise InputError if it is another kind."""
        if not isinstance(sheet, Tiling):
            raise InputError(NO_TOLERANCE_REASON)
        return sheet

    def with_bars(self, bars: tuple[Link, ...]) -> "Tiling":
        """Return this tiling with its possible bars replaced by `bars`, each (tile, corner, tile, corner).

        A bar is a link that holds two separate corners at a fixed distance.
        """
        return replace(self, topology=replace(self.topology, bars=bars))

    @property
    def label(self) -> str:
        """A short name for legends and tables, such as "24 tiles"."""
        return f"{self.tile_count} tiles"

    @property
    def size(self) -> tuple[int, int]:
        """The number of tiles and 0, which stand in for the rows and columns of a regular sheet."""
        return self.tile_count, 0

    def file_record(self) -> dict[str, Any]:
        """Return the tiling as a design file stores it: polygons, tolerance and fixed-length bars."""
        bars = self.topology.bars
        return {"kind": "tiling", "tolerance": self.tolerance, "tiles": self.polygons, "bars": bars}

    def description(self) -> dict[str, Any]:
        """Return the sheet's keys in a sweep's JSON. They say only that it is a tiling, with no rows."""
        return {"rows": None, "cols": None, "grid": "tiling", "shape": "custom"}

    @cached_property
    def points(self) -> Floats:
        """The corners as [tile, corner, xy], in the imported file's units and with y upwards."""
        return padded_points(self.polygons)

    @cached_property
    def edge(self) -> float:
        """The median edge length, in the file's units."""
        return median_edge(self.points, self.corner_counts)

    @cached_property
    def corners(self) -> Floats:
        """The corners as [tile, corner, xy], in median edge lengths and with y downwards.

        If the coordinates are taken as exact and were found to lie on a lattice, they are snapped to it.
        """
        as_meant = self.precision.lattice_points if self.is_exact else None
        return normalised_corners(self.points if as_meant is None else as_meant, self.edge)

    @property
    def integer_corners(self) -> Ints:
        """The corners as [tile, corner, xy], under an affine map that makes them integers for exact ranks."""
        return self.precision.integer_corners

    @property
    def seed_corners(self) -> Ints:
        """The integer corners [tile, corner, xy] that are hashed into a sweep's random seeds."""
        return self.precision.seed_corners

    @property
    def metric(self) -> Metric:
        """The Gram matrix (x·x, x·y, y·y), up to scale, of the basis in which the corners are integers."""
        return self.precision.metric

    @property
    def possible_rounding(self) -> float:
        """How far, in edge lengths, imported coordinates that look exact may have been rounded after all."""
        return self.precision.possible_rounding

    @property
    def snap_distance(self) -> float:
        """The distance, in edge lengths, within which two imported corners count as one point."""
        return self.precision.snap_distance

    def gap(self, link: tuple[int, ...]) -> float:
        """Return the distance, in edge lengths, between the two ends of a (tile, corner, tile, corner)."""
        tile, corner, other_tile, other_corner = link
        return float(np.linalg.norm(self.corners[tile, corner] - self.corners[other_tile, other_corner]))


def padded_points(polygons: tuple[Polygon, ...]) -> Floats:
    """Return the polygons as [tile, corner, xy]. One with fewer corners repeats its last."""
    width = max(map(len, polygons))
    return np.array([polygon + polygon[-1:] * (width - len(polygon)) for polygon in polygons], float)


def median_edge(points: Floats, corner_counts: Ints) -> float:
    """Return the median edge length of polygons [tile, corner, xy], of `corner_counts` real corners each."""
    lengths = np.linalg.norm(points - np.roll(points, 1, axis=1), axis=2)
    return float(np.median(lengths[corner_mask(corner_counts)]))


def normalised_corners(points: Floats, edge: float) -> Floats:
    """Convert points [tile, corner, xy] to multiples of the length `edge`, with y flipped to run down.

    Both axes are shifted to start at 0.
    """
    flipped = points * (1, -1)
    corners: Floats = (flipped - flipped.min(axis=(0, 1))) / edge
    return corners
