"""The topology of a sheet: its tiles, their corners, and the sites where two corners can be linked.

A topology holds numbers and no positions. A design's moves are indices into its tables, so a sheet whose
vertices have moved keeps its topology, and every move keeps its meaning.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from kirigui.model.arrays import ABSENT, Bools, Ints, point_keys, positions_in
from kirigui.model.errors import InputError
from kirigui.model.graphs import component_labels, label_count
from kirigui.model.limits import MAX_TILE_CORNERS

Link: TypeAlias = tuple[int, int, int, int]  # (tile, corner, tile, corner)


class Topology(ABC):
    """The numbering of a sheet's tiles, corners and sites (pairs of corners that a link can join).

    It has no positions, and its tables are built on first use. They index only the tiles that exist. Files
    count left-out tiles too, and `tile_numbers` translates.
    """

    tile_numbers: Ints  # by tile: its number in files
    corner_counts: Ints  # by tile

    @property
    @abstractmethod
    def sites(self) -> Ints:
        """The places where a link can go, as rows of (tile, corner, tile, corner), the lower tile first."""

    @property
    @abstractmethod
    def vertices(self) -> Ints:
        """A vertex label for each corner, as [tile, corner].

        Corners that meet in the closed sheet share one.
        """

    @property
    def is_bar(self) -> Bools:
        """For each possible link, whether it is a bar (holding two corners at a distance), not a pin."""
        return np.zeros(len(self.sites), bool)

    @property
    def shared_edges(self) -> Ints:
        """The edges that two tiles share, as rows of (tile, edge, tile, edge). Edge e starts at corner e.

        Only a sheet that is edge to edge lists any.
        """
        return np.zeros((0, 4), int)

    @cached_property
    def site_tiles(self) -> Ints:
        """The indices of the two tiles at each site (a place where a link can go), as [site, 2]."""
        return np.ascontiguousarray(self.sites[:, ::2], np.int32)

    @cached_property
    def piece_count(self) -> int:
        """The number of connected components that the tiles form when every possible link is made."""
        return label_count(component_labels(len(self.tile_numbers), self.site_tiles))

    def links_at(self, sites: Ints) -> Ints:
        """Return the possible links of the indices `sites`, as rows of (tile, corner, tile, corner).

        The tiles are numbered as in files, which count left-out tiles too.
        """
        links: Ints = self.sites[sites].astype(np.int64)
        links[:, ::2] = self.tile_numbers[links[:, ::2]]
        return links

    def find_sites(self, links: Ints) -> Ints:
        """Return each link's index among the sheet's possible links, or ABSENT (−1) if it is not one.

        `links` has rows of (tile, corner, tile, corner), either end first, with tiles numbered as in files.
        """
        tiles = positions_in(self.tile_numbers, links[:, ::2])
        corners = links[:, 1::2]
        end_exists = (tiles != ABSENT) & (corners >= 0) & (corners < MAX_TILE_CORNERS)
        site_keys = _link_keys(self.sites[:, ::2], self.sites[:, 1::2])
        found = positions_in(site_keys, _link_keys(tiles, corners))
        return np.where(end_exists.all(axis=1), found, ABSENT)


class GridTopology(Topology):
    """The numbering of equal tiles that meet edge to edge.

    A link can go at either end of each shared edge.
    """

    def __init__(self, tile_numbers: Ints, grid_points: Ints) -> None:
        """Number the tiles whose corners lie at these points of an integer grid, as [tile, corner, 2]."""
        self._grid_points = grid_points
        self._sides = int(grid_points.shape[1])
        self.tile_numbers = tile_numbers
        self.corner_counts = np.broadcast_to(self._sides, len(tile_numbers))

    @cached_property
    def sites(self) -> Ints:
        """The places where a link can go, as rows of (tile, corner, tile, corner), the lower tile first.

        Rows 2n and 2n + 1 are the start and the end of shared edge n, going clockwise round the lower tile.
        """
        sites = np.repeat(self._find_shared_edges(), 2, axis=0)
        sites[0::2, 3] += 1
        sites[1::2, 1] += 1
        sites[:, 1::2] %= self._sides
        return sites

    @property
    def vertices(self) -> Ints:
        """A vertex label for each corner, as [tile, corner]. Corners at the same grid point share one."""
        _, labels = np.unique(point_keys(self._grid_points), return_inverse=True)
        return labels.reshape(len(self.tile_numbers), -1)

    @cached_property
    def shared_edges(self) -> Ints:
        """The edges that two tiles share, as rows of (tile, edge, tile, edge). Edge e starts at corner e."""
        edges = self.sites[::2].copy()
        edges[:, 3] = self.sites[1::2, 3]
        return edges

    def _find_shared_edges(self) -> Ints:
        """Return the pairs of edges with the same midpoint, as sorted rows of (tile, edge, tile, edge)."""
        next_points = np.roll(self._grid_points, -1, axis=1)
        midpoints = point_keys(self._grid_points + next_points).ravel()
        by_midpoint = np.argsort(midpoints, kind="stable")
        pairs = np.flatnonzero(np.diff(midpoints[by_midpoint]) == 0)
        pairs = pairs[np.argsort(by_midpoint[pairs])]
        first = np.divmod(by_midpoint[pairs], self._sides)
        second = np.divmod(by_midpoint[pairs + 1], self._sides)
        return np.column_stack([*first, *second]).astype(np.int32)


@dataclass(frozen=True, eq=False)
class TilingTopology(Topology):
    """The possible links of a sheet of arbitrary polygons, as lists of (tile, corner, tile, corner).

    `pins` join corners that meet, and `bars` hold separate corners at a fixed distance.
    """

    corner_counts: Ints
    pins: Ints  # rows of (tile, corner, tile, corner): the pairs of corners that meet
    bars: tuple[Link, ...] = ()  # as a file lists them; one that repeats a pin or a bar adds no site

    def __post_init__(self) -> None:
        object.__setattr__(self, "tile_numbers", np.arange(len(self.corner_counts)))
        for bar in self.bars:
            if reason := why_link_invalid(bar, self.corner_counts):
                raise InputError(f"bar {list(bar)}: {reason}")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TilingTopology) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    @cached_property
    def _identity(self) -> tuple[object, ...]:
        """The tuple that equality and hashing use: the corner counts and both lists of possible links."""
        return self.corner_counts.tobytes(), self.pins.tobytes(), self.bars

    @cached_property
    def sites(self) -> Ints:
        """The places where a link can go, as rows of (tile, corner, tile, corner), the lower tile first.

        The pins, between corners that meet, come first. The fixed-length bars follow, sorted and without
        repeats.
        """
        bars = np.array(sorted(set(map(_lower_end_first, self.bars))), int).reshape(-1, 4)
        pin_keys = _link_keys(self.pins[:, ::2], self.pins[:, 1::2])
        is_pin = np.isin(_link_keys(bars[:, ::2], bars[:, 1::2]), pin_keys)
        return np.vstack([self.pins, bars[~is_pin]])

    @property
    def vertices(self) -> Ints:
        """A vertex label for each corner, as [tile, corner].

        Corners that a chain of pins can join share one. A tile with fewer corners than others repeats its
        last label.
        """
        tile_count = len(self.corner_counts)
        width = int(self.corner_counts.max())
        labels = component_labels(tile_count * width, self.pins[:, ::2] * width + self.pins[:, 1::2])
        padded_corners = np.minimum(np.arange(width), self.corner_counts[:, None] - 1)
        return np.take_along_axis(labels.reshape(tile_count, width), padded_corners, axis=1)

    @cached_property
    def is_bar(self) -> Bools:
        """For each possible link, whether it is a bar (holding two corners at a distance), not a pin."""
        return np.arange(len(self.sites)) >= len(self.pins)


def why_link_invalid(link: Sequence[int], corner_counts: Ints, first_number: int = 0) -> str | None:
    """Return why a (tile, corner, tile, corner) names a missing corner or only one tile, or else None.

    `corner_counts` has each tile's number of corners. The link counts from 0, and the message from
    `first_number`.
    """
    for tile, corner in (link[:2], link[2:]):
        if not 0 <= tile < len(corner_counts):
            last = len(corner_counts) - 1 + first_number
            return f"there is no tile {tile + first_number}; they run from {first_number} to {last}"
        if not 0 <= corner < corner_counts[tile]:
            return f"tile {tile + first_number} has no corner {corner + first_number}"
    tile, _, other_tile, _ = link
    return f"it joins tile {tile + first_number} to itself" if tile == other_tile else None


def _lower_end_first(link: Link) -> tuple[int, ...]:
    """Return a (tile, corner, tile, corner) with its two ends in ascending order."""
    lower, higher = sorted([link[:2], link[2:]])
    return lower + higher


def _link_keys(tiles: Ints, corners: Ints) -> Ints:
    """Return one integer per link, given its ends' `tiles` and `corners` as [link, 2], in any order."""
    ends = tiles.astype(np.int64) * MAX_TILE_CORNERS + corners
    keys: Ints = (ends.min(axis=1) << 32) + ends.max(axis=1)
    return keys
