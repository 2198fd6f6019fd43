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
    """Return the regions (sets of tile numbers) that are not empty, in the order of their lowest tiles."""
    return tuple(sorted(filter(None, regions), key=min))


def region_labels(sheet: Sheet, regions: Regions) -> Ints:
    """Return for each tile the index of the region (a set of tile numbers) that has it, or ABSENT (−1)."""
    labels = np.full(sheet.tile_count, ABSENT)
    numbers = np.array([number for region in regions for number in region], int)
    sizes = [len(region) for region in regions]
    labels[positions_in(sheet.tile_numbers, numbers)] = np.repeat(np.arange(len(regions)), sizes)
    return labels


def _weldable_pairs(sheet: Sheet) -> Ints:
    """Return the pairs of tiles that meet at two or more corners, as [pair, 2] of tile indices.

    Links at those corners hold such a pair rigidly together.
    """
    if sheet.is_edge_to_edge:
        return sheet.topology.shared_edges[:, ::2]
    pairs, counts = np.unique(sheet.site_tiles[~sheet.is_bar], axis=0, return_counts=True)
    return np.asarray(pairs[counts > 1])


@cached_on_instance
def bodies_of(sheet: Sheet, regions: Regions) -> Ints:
    """Return for each tile the label (from 0) of its solid piece of material.

    Neighbours share a label if they are in the same one of `regions`, the sets of tile numbers that are left
    uncut.
    """
    if not regions:
        return np.arange(sheet.tile_count)
    pairs = _weldable_pairs(sheet)
    one, other = region_labels(sheet, regions)[pairs].T
    return component_labels(sheet.tile_count, pairs[(one == other) & (one != ABSENT)])


@cached_on_instance
def welds_of(sheet: Sheet, regions: Regions) -> Ints:
    """Return the indices of the link sites between tiles that are one solid piece of material.

    `regions` are the sets of tile numbers that are left uncut.
    """
    one, other = bodies_of(sheet, regions)[sheet.site_tiles].T
    return np.flatnonzero((one == other) & ~sheet.is_bar)


def merge_into_regions(sheet: Sheet, regions: Regions, numbers: frozenset[int]) -> Regions:
    """Return the uncut `regions` (sets of tile numbers) with the tiles `numbers` added as one region.

    It absorbs every region that it overlaps or shares an edge with.
    """
    pairs = sheet.tile_numbers[_weldable_pairs(sheet)]
    is_touching = np.isin(pairs, list(numbers)).any(axis=1)
    around = numbers.union(pairs[is_touching].ravel().tolist())
    touched = [region for region in regions if region & around]
    apart = [region for region in regions if not region & around]
    return sorted_regions([*apart, numbers.union(*touched)])
