"""What every sheet offers: rigid tiles, and the sites where two of them can be linked."""

from abc import ABC, abstractmethod
from dataclasses import fields
from functools import cached_property
from typing import Any, ClassVar, cast

import numpy as np

from kirigui.model.arrays import ABSENT, Flags, Floats, Ints, positions_in
from kirigui.model.choices import Method
from kirigui.model.graphs import component_labels, label_count
from kirigui.model.limits import MAX_TILE_CORNERS


class Sheet(ABC):
    """Immutable. Tables are built on first use and index only the tiles that exist.

    Files count omitted tiles too; `tile_numbers` translates.
    """

    methods: ClassVar[tuple[Method, ...]] = (Method.CONNECTION,)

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
    def whole_corners(self) -> Ints:
        """`corners` under an affine map that makes them integers, which leaves every rank as it is."""

    @property
    @abstractmethod
    def sites(self) -> Ints:
        """Rows of (tile, corner, tile, corner), the lower tile first."""

    @property
    def corner_counts(self) -> Ints:
        return np.full(self.tile_count, self.corners.shape[1])

    @property
    def is_bar(self) -> Flags:
        """Sites that hold two corners at a distance, rather than together."""
        return np.zeros(len(self.sites), bool)

    @property
    def is_exact(self) -> bool:
        """Whether the coordinates are free of rounding."""
        return True

    @property
    def tile_count(self) -> int:
        return len(self.tile_numbers)

    @cached_property
    def site_tiles(self) -> Ints:
        return np.ascontiguousarray(self.sites[:, ::2], np.int32)

    @cached_property
    def centres(self) -> Floats:
        is_corner = np.arange(self.corners.shape[1]) < self.corner_counts[:, None]
        centres: Floats = (self.corners * is_corner[:, :, None]).sum(axis=1) / self.corner_counts[:, None]
        return centres

    @property
    def closed_pose(self) -> Floats:
        """[tile, (x, y, angle)] before anything has moved."""
        return np.column_stack([self.centres, np.zeros(self.tile_count)])

    @cached_property
    def piece_count(self) -> int:
        """The pieces left when every site is linked."""
        return label_count(component_labels(self.tile_count, self.site_tiles))

    def site_ends(self, corners: Floats) -> Floats:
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
        exists = ((tiles != ABSENT) & (corners >= 0) & (corners < MAX_TILE_CORNERS)).all(axis=1)
        found = positions_in(_pair_keys(self.sites[:, ::2], self.sites[:, 1::2]), _pair_keys(tiles, corners))
        return np.where(exists, found, ABSENT)


def _pair_keys(tiles: Ints, corners: Ints) -> Ints:
    ends = tiles.astype(np.int64) * MAX_TILE_CORNERS + corners
    keys: Ints = (ends.min(axis=1) << 32) + ends.max(axis=1)
    return keys
