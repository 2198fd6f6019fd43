"""What every sheet offers: rigid tiles, and the sites where two of them can be linked."""

from abc import ABC, abstractmethod
from dataclasses import fields
from functools import cached_property
from typing import Any, ClassVar, Self, TypeVar, cast

import numpy as np

from kirigui.model.arrays import ABSENT, Bools, Floats, Ints, positions_in
from kirigui.model.errors import InputError
from kirigui.model.graphs import component_labels, label_count
from kirigui.model.limits import MAX_TILE_CORNERS
from kirigui.model.sheets.cells import Cells

Points = TypeVar("Points", Ints, Floats)
Metric = tuple[int, int, int]


class Sheet(ABC):
    """Tiles and link sites, with no move made. Each kind says here what it supports; by default, nothing.

    Immutable. Tables are built on first use and index only the tiles that exist. Files count
    omitted tiles too; `tile_numbers` translates.
    """

    has_rows: ClassVar[bool] = False  # so it is a Lattice, which can be resized, outlined and copied from
    has_cells: ClassVar[bool] = False  # whose angles or corners can be fixed
    is_tube: ClassVar[bool] = False  # its left and right edges are joined, so its tiles lie in no plane
    has_tolerance: ClassVar[bool] = False  # as its coordinates may be rounded
    is_edge_to_edge: ClassVar[bool] = False  # so two links weld any neighbours
    alternating_name: ClassVar[str] = "Rotating squares"  # of the pattern with one link at each corner
    format_version: ClassVar[int] = 1  # the first of the design and results formats that can hold it

    tolerance: float = 0.0  # smaller singular values count as zero; 0 takes the coordinates as exact

    def __getstate__(self) -> dict[str, object]:
        """The tables are larger than the sheet, and quicker to build again than to send."""
        return {field.name: getattr(self, field.name) for field in fields(cast(Any, self))}

    @property
    @abstractmethod
    def label(self) -> str:
        """A short name for legends and tables."""

    @property
    @abstractmethod
    def tile_numbers(self) -> Ints:
        """Each tile's number in files."""

    @property
    @abstractmethod
    def corners(self) -> Floats:
        """[tile, corner, xy] in edge lengths, y downwards. Short polygons repeat their last corner."""

    @property
    @abstractmethod
    def integer_corners(self) -> Ints:
        """`corners` under an affine map that makes them integers, which leaves every rank as it is."""

    @property
    @abstractmethod
    def metric(self) -> Metric:
        """In proportion: x·x, x·y and y·y of the steps of `integer_corners`. Right angles depend on it."""

    @property
    @abstractmethod
    def sites(self) -> Ints:
        """Rows of (tile, corner, tile, corner), the lower tile first."""

    @property
    @abstractmethod
    def vertices(self) -> Ints:
        """[tile, corner]: one number for all the corners at one point."""

    @property
    @abstractmethod
    def size(self) -> tuple[int, int]:
        """Rows and columns, or else the number of tiles and 0. Plots group sheets by it."""

    @abstractmethod
    def record(self) -> dict[str, Any]:
        """The "lattice" of a design file."""

    @abstractmethod
    def description(self) -> dict[str, Any]:
        """The rows, cols, grid and shape of a sweep's JSON."""

    @property
    def points(self) -> Floats:
        """`corners` as other programs want them, with y upwards."""
        height = self.corners[..., 1].max()
        flipped: Floats = self.corners * (1, -1) + (0, height)
        return flipped

    def as_points(self, corners: Floats) -> Floats:
        """Moved corners, in the units and the orientation of `points`."""
        scale = np.ptp(self.points, axis=(0, 1)).max() / np.ptp(self.corners, axis=(0, 1)).max()
        points: Floats = self.points + (corners - self.corners) * (scale, -scale)
        return points

    @property
    def seed_corners(self) -> Ints:
        """What the seeds of a sweep's runs are drawn from. It can never change, or they would not replay."""
        return self.integer_corners

    @property
    def possible_rounding(self) -> float:
        """In edges: how far coordinates that are taken as exact may have been rounded after all."""
        return 0.0

    @property
    def snap_distance(self) -> float:
        """Corners closer than this, in edges, are meant to coincide."""
        return 0.0

    @property
    def full_sheet(self) -> Self:
        """This sheet with no tile left out."""
        return self

    @property
    def omitted(self) -> Ints:
        """The tiles of `full_sheet` that are left out."""
        return np.zeros(0, int)

    @property
    def shared_edges(self) -> Ints:
        """Rows of (tile, edge, tile, edge), if the sheet is edge to edge. Edge e starts at corner e."""
        return np.zeros((0, 4), int)

    @property
    def cells(self) -> Cells:
        raise InputError(f"{self.label} has no cells; that takes a sheet of squares")

    @property
    def has_void(self) -> bool:
        """Whether its cells ring an empty space."""
        return False

    @property
    def square_side(self) -> int | None:
        """L, if this is a whole L × L sheet of squares, the only kind that the paper's formulas are for."""
        return None

    @property
    def corner_counts(self) -> Ints:
        return np.full(self.tile_count, self.corners.shape[1])

    @property
    def is_corner(self) -> Bools:
        """[tile, corner]: False where a short polygon only repeats its last one."""
        return np.arange(self.corner_counts.max()) < self.corner_counts[:, None]

    @property
    def is_bar(self) -> Bools:
        """Sites that hold two corners at a distance, rather than together."""
        return np.zeros(len(self.sites), bool)

    @property
    def is_exact(self) -> bool:
        """Whether the coordinates are free of rounding."""
        return self.tolerance == 0

    @property
    def tile_count(self) -> int:
        return len(self.tile_numbers)

    @cached_property
    def site_tiles(self) -> Ints:
        return np.ascontiguousarray(self.sites[:, ::2], np.int32)

    @cached_property
    def centres(self) -> Floats:
        sums = (self.corners * self.is_corner[:, :, None]).sum(axis=1)
        centres: Floats = sums / self.corner_counts[:, None]
        return centres

    @property
    def closed_pose(self) -> Floats:
        """[tile, (x, y, angle)] before anything has moved."""
        return np.column_stack([self.centres, np.zeros(self.tile_count)])

    @cached_property
    def piece_count(self) -> int:
        """The pieces left when every site is linked."""
        return label_count(component_labels(self.tile_count, self.site_tiles))

    def site_ends(self, corners: Points) -> Points:
        """[site, end, xy], for any placing of the corners."""
        return corners[self.sites[:, ::2], self.sites[:, 1::2]]

    def links_at(self, sites: Ints) -> Ints:
        """Sites as files write them."""
        links: Ints = self.sites[sites].astype(np.int64)
        links[:, ::2] = self.tile_numbers[links[:, ::2]]
        return links

    def find_sites(self, links: Ints) -> Ints:
        """The site of each link as files write it, in either direction, or ABSENT."""
        tiles = positions_in(self.tile_numbers, links[:, ::2])
        corners = links[:, 1::2]
        end_exists = (tiles != ABSENT) & (corners >= 0) & (corners < MAX_TILE_CORNERS)
        site_keys = _pair_keys(self.sites[:, ::2], self.sites[:, 1::2])
        found = positions_in(site_keys, _pair_keys(tiles, corners))
        return np.where(end_exists.all(axis=1), found, ABSENT)


def _pair_keys(tiles: Ints, corners: Ints) -> Ints:
    ends = tiles.astype(np.int64) * MAX_TILE_CORNERS + corners
    keys: Ints = (ends.min(axis=1) << 32) + ends.max(axis=1)
    return keys
