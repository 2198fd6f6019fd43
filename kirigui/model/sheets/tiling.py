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
    """How exact a tiling's coordinates are, and their form for exact arithmetic. Lengths are in edges.

    Whoever makes a tiling supplies this. The importers infer it from the digits in the file.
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
        """Return this tiling with sites for these bars, in place of those that it has."""
        return replace(self, topology=replace(self.topology, bars=bars))

    @property
    def label(self) -> str:
        return f"{self.tile_count} tiles"

    @property
    def size(self) -> tuple[int, int]:
        return self.tile_count, 0

    def file_record(self) -> dict[str, Any]:
        bars = self.topology.bars
        return {"kind": "tiling", "tolerance": self.tolerance, "tiles": self.polygons, "bars": bars}

    def description(self) -> dict[str, Any]:
        return {"rows": None, "cols": None, "grid": "tiling", "shape": "custom"}

    @cached_property
    def points(self) -> Floats:
        """The corners in the file's own units and orientation."""
        return padded_points(self.polygons)

    @cached_property
    def edge(self) -> float:
        """The median edge length, in the file's units."""
        return median_edge(self.points, self.corner_counts)

    @cached_property
    def corners(self) -> Floats:
        as_meant = self.precision.lattice_points if self.is_exact else None
        return normalised_corners(self.points if as_meant is None else as_meant, self.edge)

    @property
    def integer_corners(self) -> Ints:
        return self.precision.integer_corners

    @property
    def seed_corners(self) -> Ints:
        return self.precision.seed_corners

    @property
    def metric(self) -> Metric:
        return self.precision.metric

    @property
    def possible_rounding(self) -> float:
        return self.precision.possible_rounding

    @property
    def snap_distance(self) -> float:
        return self.precision.snap_distance

    def gap(self, link: tuple[int, ...]) -> float:
        """Return the distance, in edges, between the two corners of a link."""
        tile, corner, other_tile, other_corner = link
        return float(np.linalg.norm(self.corners[tile, corner] - self.corners[other_tile, other_corner]))


def padded_points(polygons: tuple[Polygon, ...]) -> Floats:
    """Return the polygons as [tile, corner, xy]. One with fewer corners repeats its last."""
    width = max(map(len, polygons))
    return np.array([polygon + polygon[-1:] * (width - len(polygon)) for polygon in polygons], float)


def median_edge(points: Floats, corner_counts: Ints) -> float:
    """Return the median length of the edges of padded polygons."""
    lengths = np.linalg.norm(points - np.roll(points, 1, axis=1), axis=2)
    return float(np.median(lengths[corner_mask(corner_counts)]))


def normalised_corners(points: Floats, edge: float) -> Floats:
    """Convert points from a file's units to edge lengths, with y downwards and both axes starting at 0."""
    flipped = points * (1, -1)
    corners: Floats = (flipped - flipped.min(axis=(0, 1))) / edge
    return corners
