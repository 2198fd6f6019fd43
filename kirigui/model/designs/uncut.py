"""Regions that are left uncut. Their tiles keep their numbers, and every site between them is a *weld*."""

from collections.abc import Iterable
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from kirigui.model.arrays import ABSENT, Ints, positions_in
from kirigui.model.graphs import component_labels
from kirigui.model.sheets.sheet import Sheet

Regions: TypeAlias = tuple[frozenset[int], ...]  # of tiles' numbers


def sorted_regions(regions: Iterable[frozenset[int]]) -> Regions:
    return tuple(sorted(filter(None, regions), key=min))


def region_labels(sheet: Sheet, regions: Regions) -> Ints:
    """By tile: its region, or ABSENT."""
    labels = np.full(sheet.tile_count, ABSENT)
    numbers = np.array([number for region in regions for number in region], int)
    sizes = [len(region) for region in regions]
    labels[positions_in(sheet.tile_numbers, numbers)] = np.repeat(np.arange(len(regions)), sizes)
    return labels


def _neighbours(sheet: Sheet) -> Ints:
    """Pairs of tiles with two corners in common, which two links can weld."""
    if sheet.is_edge_to_edge:
        return sheet.shared_edges[:, ::2]
    pairs, counts = np.unique(sheet.site_tiles[~sheet.is_bar], axis=0, return_counts=True)
    return np.asarray(pairs[counts > 1])


@lru_cache(maxsize=8)
def bodies_of(sheet: Sheet, regions: Regions) -> Ints:
    """By tile: which stretch of unbroken material it is in."""
    if not regions:
        return np.arange(sheet.tile_count)
    pairs = _neighbours(sheet)
    one, other = region_labels(sheet, regions)[pairs].T
    return component_labels(sheet.tile_count, pairs[(one == other) & (one != ABSENT)])


@lru_cache(maxsize=8)
def welds_of(sheet: Sheet, regions: Regions) -> Ints:
    one, other = bodies_of(sheet, regions)[sheet.site_tiles].T
    return np.flatnonzero((one == other) & ~sheet.is_bar)


def merge_into_regions(sheet: Sheet, regions: Regions, numbers: frozenset[int]) -> Regions:
    """Those tiles become one region with all the regions that they touch."""
    pairs = sheet.tile_numbers[_neighbours(sheet)]
    is_touching = np.isin(pairs, list(numbers)).any(axis=1)
    around = numbers.union(pairs[is_touching].ravel().tolist())
    touched = [region for region in regions if region & around]
    apart = [region for region in regions if not region & around]
    return sorted_regions([*apart, numbers.union(*touched)])
