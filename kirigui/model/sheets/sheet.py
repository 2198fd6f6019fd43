"""The interface of every sheet: a topology, the coordinates of its corners, and what it supports."""

from abc import ABC, abstractmethod
from dataclasses import fields
from functools import cached_property
from typing import Any, ClassVar, Self, TypeAlias, TypeVar, cast

import numpy as np

from kirigui.model.arrays import Bools, Floats, Ints, Pose
from kirigui.model.errors import InputError
from kirigui.model.options.choices import Shape
from kirigui.model.sheets.cells import Cells
from kirigui.model.sheets.topology import Topology

Points = TypeVar("Points", Ints, Floats)
# The inner products x·x, x·y and y·y of a basis (its Gram matrix), up to a common factor.
Metric: TypeAlias = tuple[int, int, int]

NO_ROWS_REASON = "an imported tiling has no rows and columns to do that with"


class Sheet(ABC):
    """A sheet is a set of rigid tiles in their closed position, with no link made and no cell fixed.

    Its `topology` numbers the tiles, corners and sites, and `corners` says where they are. A sheet is
    immutable, and builds its tables on first use. Each kind of sheet says what it supports by overriding
    the attributes below, so other code need not ask for its class.
    """

    has_rows: ClassVar[bool] = False  # It is a Lattice, which can be resized, outlined and copied from.
    has_cells: ClassVar[bool] = False  # It has tiles and holes whose angles or corners can be fixed.
    is_tube: ClassVar[bool] = False  # Its left and right edges are joined, so its tiles lie in no plane.
    has_tolerance: ClassVar[bool] = False  # Its coordinates may be rounded.
    is_edge_to_edge: ClassVar[bool] = False  # Neighbours share whole edges, so two links weld any pair.
    alternating_name: ClassVar[str] = "Rotating squares"  # the pattern with one link at each corner
    why_no_alternation: ClassVar[str | None] = NO_ROWS_REASON  # None if the sheet has that pattern
    format_version: ClassVar[int] = 1  # the first version of the design and results formats that holds it

    topology: Topology
    tolerance: float = 0.0  # Smaller singular values count as zero; 0 takes the coordinates as exact.

    def __getstate__(self) -> dict[str, object]:
        """Pickle the fields alone, since the cached tables are quicker to build again than to send."""
        return {field.name: getattr(self, field.name) for field in fields(cast(Any, self))}

    # How the sheet is named and saved.

    @property
    @abstractmethod
    def label(self) -> str:
        """A short name of the sheet, for legends and tables."""

    @property
    @abstractmethod
    def size(self) -> tuple[int, int]:
        """The (rows, columns) of a regular sheet, or (number of tiles, 0) for an imported tiling."""

    @abstractmethod
    def file_record(self) -> dict[str, Any]:
        """Return the sheet as the value of "lattice" in a design file."""

    @abstractmethod
    def description(self) -> dict[str, Any]:
        """Return the keys "rows", "cols", "grid" and "shape" that describe the sheet in a sweep's JSON."""

    # Shortcuts to the topology.

    @property
    def tile_numbers(self) -> Ints:
        """For each tile, the number that files give it. Those numbers count left-out tiles too."""
        return self.topology.tile_numbers

    @property
    def tile_count(self) -> int:
        """The number of tiles, not counting any that are left out."""
        return len(self.tile_numbers)

    @property
    def corner_counts(self) -> Ints:
        """The number of corners of each tile."""
        return self.topology.corner_counts

    @property
    def is_corner(self) -> Bools:
        """A [tile, corner] mask of the real corners, as tiles with fewer than others are padded."""
        return corner_mask(self.corner_counts)

    @property
    def sites(self) -> Ints:
        """The places where a link can go, as rows of (tile, corner, tile, corner), the lower tile first."""
        return self.topology.sites

    @property
    def site_tiles(self) -> Ints:
        """The indices of the two tiles at each site (a place where a link can go), as [site, 2]."""
        return self.topology.site_tiles

    @property
    def is_bar(self) -> Bools:
        """For each possible link, whether it is a bar (holding two corners at a distance), not a pin."""
        return self.topology.is_bar

    @property
    def piece_count(self) -> int:
        """The number of connected components that the tiles form when every possible link is made."""
        return self.topology.piece_count

    # Coordinates.

    @property
    @abstractmethod
    def corners(self) -> Floats:
        """The corners as [tile, corner, xy], in edge lengths and with y downwards.

        A tile with fewer corners than others is padded by repeating its last one.
        """

    @property
    @abstractmethod
    def integer_corners(self) -> Ints:
        """The corners as [tile, corner, xy], under an affine map that makes them integers.

        Such a map does not change the rank of the rigidity matrix.
        """

    @property
    @abstractmethod
    def metric(self) -> Metric:
        """The Gram matrix (x·x, x·y, y·y), up to scale, of the basis in which the corners are integers.

        It tells which vectors in those coordinates are really perpendicular.
        """

    @property
    def seed_corners(self) -> Ints:
        """The integer corners [tile, corner, xy] that are hashed into a sweep's random seeds.

        Changing them would change the runs that a saved seed gives.
        """
        return self.integer_corners

    @property
    def points(self) -> Floats:
        """The corners as they are exported to other programs: [tile, corner, xy], with y upwards."""
        height = self.corners[..., 1].max()
        flipped: Floats = self.corners * (1, -1) + (0, height)
        return flipped

    def as_points(self, corners: Floats) -> Floats:
        """Convert displaced `corners` [tile, corner, xy] to the coordinates in which the sheet is exported.

        They come in edge lengths with y downwards, and leave in the file's units with y upwards.
        """
        scale = np.ptp(self.points, axis=(0, 1)).max() / np.ptp(self.corners, axis=(0, 1)).max()
        points: Floats = self.points + (corners - self.corners) * (scale, -scale)
        return points

    @cached_property
    def centres(self) -> Floats:
        """The mean of each tile's corners, as [tile, xy]."""
        sums = (self.corners * self.is_corner[:, :, None]).sum(axis=1)
        centres: Floats = sums / self.corner_counts[:, None]
        return centres

    @property
    def closed_pose(self) -> Pose:
        """Each tile's centre and angle (0) before anything has moved, as [tile, (x, y, angle)]."""
        return np.column_stack([self.centres, np.zeros(self.tile_count)])

    def site_ends(self, corners: Points) -> Points:
        """Return the two corners of each possible link as [link, 2, xy], given all as [tile, corner, xy]."""
        return corners[self.sites[:, ::2], self.sites[:, 1::2]]

    @property
    def is_exact(self) -> bool:
        """Whether the coordinates are taken to be free of rounding."""
        return self.tolerance == 0

    @property
    def possible_rounding(self) -> float:
        """How far, in edge lengths, coordinates that look exact may have been rounded; 0 unless imported."""
        return 0.0

    @property
    def snap_distance(self) -> float:
        """The distance, in edge lengths, within which two corners count as one point; 0 unless imported."""
        return 0.0

    # Outlines and cells, which only some sheets have.

    @property
    def shape(self) -> Shape | None:
        """The sheet's standard outline (rectangle, disk, annulus or tube), or None if it has none of them."""
        return None

    @property
    def full_sheet(self) -> Self:
        """This sheet with no tile left out."""
        return self

    @property
    def omitted(self) -> Ints:
        """The numbers of the tiles that are left out of the sheet's full grid of rows and columns."""
        return np.zeros(0, int)

    @property
    def cells(self) -> Cells:
        """The tiles and the holes that open between them.

        It raises InputError unless the tiles are squares.
        """
        raise InputError(f"{self.label} has no cells; that takes a sheet of squares")

    @property
    def has_void(self) -> bool:
        """Whether a sheet of squares surrounds an empty space, as an annulus or a tube does."""
        return False

    @property
    def square_side(self) -> int | None:
        """The number of tiles along a side of a whole, flat, square sheet of squares, or else None."""
        return None


def corner_mask(corner_counts: Ints) -> Bools:
    """Return a [tile, corner] mask of the real corners, not padding, given how many each tile has."""
    return np.arange(corner_counts.max()) < corner_counts[:, None]
