"""Closed tilings that are no lattice, and a comparison of designs by their geometry alone."""

from itertools import pairwise

import numpy as np
import pytest
import shapely
from scipy.spatial import Delaunay, KDTree

from kirigui.files.importers.precision import tiling_from_polygons
from kirigui.model.designs.design import Design
from kirigui.model.designs.patterns import with_random_moves


def tiling_of(polygons):
    sheet = tiling_from_polygons(
        tuple(tuple(map(tuple, np.asarray(polygon, float).tolist())) for polygon in polygons)
    )
    return tiling_from_polygons(sheet.polygons, tolerance=sheet.precision.suggested_tolerance)


def _jittered_grid(rng):
    return np.dstack(np.mgrid[:5, :5]) + rng.uniform(-0.2, 0.2, (5, 5, 2))


def quads(rng):
    points = _jittered_grid(rng)
    return [points[[x, x + 1, x + 1, x], [y, y, y + 1, y + 1]] for x in range(4) for y in range(4)]


def triangles(rng):
    """Return Delaunay triangles with corners from about 20° to 130°."""
    points = _jittered_grid(rng).reshape(-1, 2)
    every = points[Delaunay(points).simplices]
    return every[shapely.area(shapely.polygons(every)) > 0.25]


def bricks(rng):
    """Return rows of bricks, which meet in T-junctions."""
    rows = [np.cumsum([0, *rng.choice([1, 1.5, 2], 4)]) for _ in range(4)]
    return [
        [(left, y), (right, y), (right, y + 1), (left, y + 1)]
        for y, row in enumerate(rows)
        for left, right in pairwise(row)
    ]


def ells(rng):
    """Return tiles with reflex corners: each L holds a square in its angle."""
    ell = np.array([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)])
    square = np.array([(1, 1), (2, 1), (2, 2), (1, 2)])
    return [np.add(tile, (2 * x, 2 * y)) for x in range(3) for y in range(2) for tile in (ell, square)]


KINDS = (quads, triangles, bricks, ells)


def closed_design(kind, seed, has_voids, only_at_seams):
    """Return a randomly linked design whose tiles wind either way. No link is at a pinch of the rim."""
    rng = np.random.default_rng(seed)
    polygons = [
        np.array(tile)[:: rng.choice([1, -1])] for tile in kind(rng) if not has_voids or rng.random() > 0.15
    ]
    design = with_random_moves(Design(tiling_of(polygons)), rng.uniform(0.1, 0.7), seed)
    sheet = design.sheet
    tiles = shapely.polygons(sheet.corners)
    spots = shapely.buffer(shapely.points(sheet.site_ends(sheet.corners)[:, 0]), 0.01)
    share_a_seam = shapely.length(shapely.intersection_all([*tiles[sheet.site_tiles.T], spots], axis=0)) > 0
    is_inland = shapely.within(spots, shapely.union_all(tiles).buffer(1e-6))
    return design.removing(np.flatnonzero(~(share_a_seam if only_at_seams else share_a_seam | is_inland)))


def assert_same_pattern(found, design, tile, error=0.005):
    """Assert that `found`, at its saved size, has the tiles and links of `design` at `tile` mm an edge."""
    corners = (design.sheet.corners - design.sheet.corners.min(axis=(0, 1))) * tile
    found_corners = found.sheet.corners * found.cut.tile
    assert len(found_corners) == len(corners)
    tiles = shapely.polygons(corners)
    found_tiles = shapely.polygons(found_corners)
    _, original = KDTree(_centroids(tiles)).query(_centroids(found_tiles))
    assert shapely.hausdorff_distance(tiles[original], found_tiles).max() < error

    def links(of, points, numbers):
        rows = of.sheet.sites[of.moves]
        return np.column_stack(
            [np.sort(numbers[rows[:, ::2]], axis=1) * tile, points[rows[:, 0], rows[:, 1]]]
        )

    wanted = links(design, corners, np.arange(len(tiles)))
    got = links(found, found_corners, original)
    assert len(got) == len(wanted)
    if len(got):
        assert KDTree(got).query(wanted)[0] == pytest.approx(0, abs=error)


def _centroids(polygons):
    return shapely.get_coordinates(shapely.centroid(polygons))
