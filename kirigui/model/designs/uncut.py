"""Uncut regions, whose tiles stay one piece of material.

The tiles keep their numbers, and every site between two of them holds a link, which is called a *weld*.
"""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np

from kirigui.model.arrays import ABSENT, Ints, positions_in
from kirigui.model.caching import cached_on_instance
from kirigui.model.graphs import component_labels
from kirigui.model.sheets.sheet import Sheet

Regions: TypeAlias = tuple[frozenset[int], ...]  # Each region is a set of tile numbers.


def sorted_regions(regions: Iterable[frozenset[int]]) -> Regions:
    """Return the regions that are not empty, in the order of their lowest tiles."""
    return tuple(sorted(filter(None, regions), key=min))


def region_labels(sheet: Sheet, regions: Regions) -> Ints:
    """Return the index of each tile's region, or ABSENT for a tile in none."""
    labels = np.full(sheet.tile_count, ABSENT)
    numbers = np.array([number for region in regions for number in region], int)
    sizes = [len(region) for region in regions]
    labels[positions_in(sheet.tile_numbers, numbers)] = np.repeat(np.arange(len(regions)), sizes)
    return labels


def _weldable_pairs(sheet: Sheet) -> Ints:
    """Return the pairs of tiles that have two corners in common, so that two links weld them."""
    if sheet.is_edge_to_edge:
        return sheet.topology.shared_edges[:, ::2]
    pairs, counts = np.unique(sheet.site_tiles[~sheet.is_bar], axis=0, return_counts=True)
    return np.asarray(pairs[counts > 1])


@cached_on_instance
def bodies_of(sheet: Sheet, regions: Regions) -> Ints:
    """Return a label for each tile. Tiles that uncut material joins share theirs."""
    if not regions:
        return np.arange(sheet.tile_count)
    pairs = _weldable_pairs(sheet)
    one, other = region_labels(sheet, regions)[pairs].T
    return component_labels(sheet.tile_count, pairs[(one == other) & (one != ABSENT)])


@cached_on_instance
def welds_of(sheet: Sheet, regions: Regions) -> Ints:
    """Return the sites that lie inside uncut material."""
    one, other = bodies_of(sheet, regions)[sheet.site_tiles].T
    return np.flatnonzero((one == other) & ~sheet.is_bar)


def merge_into_regions(sheet: Sheet, regions: Regions, numbers: frozenset[int]) -> Regions:
    """Return the regions after these tiles have become one region with all that they touch."""
    pairs = sheet.tile_numbers[_weldable_pairs(sheet)]
    is_touching = np.isin(pairs, list(numbers)).any(axis=1)
    around = numbers.union(pairs[is_touching].ravel().tolist())
    touched = [region for region in regions if region & around]
    apart = [region for region in regions if not region & around]
    return sorted_regions([*apart, numbers.union(*touched)])
