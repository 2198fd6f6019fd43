"""Makes a tiling from bare polygons, by inferring their precision and their topology from the numbers.

A file does not say how exact its coordinates are, or which corners meet. Both are guessed here, from the
digits that the coordinates are written with.
"""

from dataclasses import replace
from decimal import Decimal

import numpy as np

from kirigui.files.importers.lattice_fit import fit_lattice
from kirigui.model.arrays import Floats, Ints, as_complex, as_pairs
from kirigui.model.errors import InputError
from kirigui.model.limits import MAX_TILE_CORNERS, MAX_TILING_TILES, check_range
from kirigui.model.sheets.sheet import corner_mask
from kirigui.model.sheets.tiling import (
    Polygon,
    Precision,
    Tiling,
    median_edge,
    normalised_corners,
    padded_points,
)
from kirigui.model.sheets.topology import Link, TilingTopology

# These are all in edge lengths.
DEFAULT_TOLERANCE_RANGE = (1e-5, 1e-2)  # Long decimals come from solvers that stop well short of them.
SNAP_RANGE = (1e-3, 2e-2)
LATTICE_ERROR_RANGE = (1e-6, 5e-5)  # how far corners may lie off a lattice and still be taken as on it
COARSE_GRID = 1 / 20  # Coordinates on a grid at least this coarse are taken as exact.
UNROUNDED_GRID = 1 / 6  # Nobody would round to a grid this coarse, not even to pixels.
NO_GAP = 1e-12

MAX_COORDINATE = 1e12
MAX_SITES_PER_CORNER = 20
EXACT_DIGITS = 15  # A double always holds this many.
MOST_DECIMALS = 30
FEWEST_SIGNIFICANT = 4  # No program writes fewer digits, so shorter numbers are just round ones.


def tiling_from_polygons(
    polygons: tuple[Polygon, ...], bars: tuple[Link, ...] = (), tolerance: float = 0.0
) -> Tiling:
    """Return a sheet with these polygons as its tiles, which can be linked wherever two corners meet.

    `bars` adds possible links between corners that lie apart, as (tile, corner, tile, corner). Singular
    values below `tolerance` count as zero, and 0 takes the coordinates as exact. The result's
    `precision.suggested_tolerance` is the tolerance that their digits call for.

    >>> left = ((0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0))
    >>> right = ((1.0, 0.0), (2.0, 0.0), (2.0, 1.0), (1.0, 1.0))
    >>> tiling = tiling_from_polygons((left, right))
    >>> tiling.sites.tolist(), tiling.precision.suggested_tolerance
    ([[0, 1, 1, 0], [0, 2, 1, 3]], 0.0)
    """
    _check_polygons(polygons)
    points = padded_points(polygons)
    corner_counts = np.array([len(polygon) for polygon in polygons])
    edge = median_edge(points, corner_counts)
    if not edge > 1 / MAX_COORDINATE:
        raise InputError("the tiles have no size: most of their corners coincide")

    precision = _infer_precision(points, edge)
    on_lattice = precision.lattice_points
    corners = normalised_corners(points if on_lattice is None else on_lattice, edge)
    pins = _find_pins(corners, corner_counts, precision.snap_distance)
    widest_gap = _widest_gap(points, pins) / edge
    if widest_gap >= NO_GAP and on_lattice is None:
        suggested = tolerance_for(max(precision.rounding, widest_gap))
        precision = replace(precision, suggested_tolerance=suggested)
    return Tiling(polygons, TilingTopology(corner_counts, pins, bars), precision, tolerance)


def tolerance_for(error: float) -> float:
    """Return the tolerance below which singular values count as zero, for coordinates off by up to `error`.

    `error` is in edge lengths. The result is twice that, kept within `DEFAULT_TOLERANCE_RANGE` and rounded to
    two digits.
    """
    tolerance = np.clip(2 * error, *DEFAULT_TOLERANCE_RANGE)
    return float(f"{tolerance:.1e}")


def last_digit_value(values: Floats) -> float:
    """Return the place value, such as 0.001, of the last decimal digit that the values are written with.

    It is judged by the largest values, since some programs fix the number of significant digits.
    """
    sizes = np.abs(values)
    large = sizes[sizes >= sizes.max() / 4]
    worth = 10.0 ** -_most_decimals(large)
    written = _as_decimals(large)
    top_decade = [number for number in written if number.adjusted() == written[-1].adjusted()]
    significant = _most_significant_digits(top_decade)
    if significant < max(_most_significant_digits(written), FEWEST_SIGNIFICANT):
        return worth
    return max(worth, min(10.0 ** (written[-1].adjusted() + 1 - significant), 1.0))


def _check_polygons(polygons: tuple[Polygon, ...]) -> None:
    """Raise InputError if the polygons are beyond the limits on tiles, corners or coordinates."""
    check_range("the number of tiles", len(polygons), 1, MAX_TILING_TILES)
    for tile, polygon in enumerate(polygons):
        check_range(f"the number of corners of tile {tile}", len(polygon), 3, MAX_TILE_CORNERS)
        if not all(abs(value) <= MAX_COORDINATE for point in polygon for value in point):
            raise InputError(f"tile {tile} has a coordinate beyond ±{MAX_COORDINATE:g}")


def _infer_precision(points: Floats, edge: float) -> Precision:
    """Infer from their decimal digits how exact the corners `points` [tile, corner, (x, y)] are.

    `edge` is the median edge length, in the same unit. The result has the rounding error, the distance within
    which corners meet, a tolerance for numerical rank, and integer coordinates. Gaps between corners that
    meet are not yet allowed for.
    """
    decimals = _most_decimals(points)
    rounding = last_digit_value(points) / edge
    digits = _in_last_digits(points, decimals)
    divisors = np.gcd.reduce(digits.reshape(-1, 2)).clip(min=1)
    grid_points = digits // divisors
    spacings = np.ptp(points, axis=(0, 1)) / grid_points.max(axis=(0, 1)).clip(min=1)
    spacing = float(spacings.min()) / edge

    # Triangles and hexagons have irrational corners, which are integers only in their lattice's own basis.
    is_on_coarse_grid = spacing >= COARSE_GRID
    lattice_error = float(np.clip(4 * rounding, *LATTICE_ERROR_RANGE))
    lattice = None if is_on_coarse_grid else fit_lattice(as_complex(points), lattice_error * edge)
    across, down = divisors.tolist()
    return Precision(
        decimals=decimals,
        rounding=rounding,
        snap_distance=float(np.clip(3 * rounding, *SNAP_RANGE)),
        possible_rounding=_possible_rounding(grid_points, spacing),
        suggested_tolerance=0.0 if lattice or is_on_coarse_grid else tolerance_for(rounding),
        metric=lattice.metric if lattice else (across**2, 0, down**2),
        integer_corners=lattice.integer_coordinates if lattice else grid_points,
        seed_corners=grid_points,
        lattice_points=as_pairs(lattice.points) if lattice else None,
    )


def _in_last_digits(points: Floats, decimals: int) -> Ints:
    """Return `points` [tile, corner, (x, y)] as integer multiples of 10**-decimals, from 0 on both axes.

    Fewer decimals are kept if a double cannot hold them all.
    """
    leading_digits = int(np.log10(np.abs(points).max()) // 1 + 1)
    kept_decimals = min(decimals, EXACT_DIGITS - leading_digits)
    integers: Ints = np.rint(points * 10.0**kept_decimals).astype(np.int64)
    from_zero: Ints = integers - integers.min(axis=(0, 1))
    return from_zero


def _possible_rounding(grid_points: Ints, spacing: float) -> float:
    """Return how far corners may have moved, in edge lengths, if their grid came from rounding to pixels.

    `grid_points` [tile, corner, (x, y)] counts steps of `spacing` edge lengths. The result is half a step, or
    0 if the grid is too fine or too coarse for that. It is also 0 if no edge is slanted, since such rounding
    leaves edges along the axes in line.
    """
    if not COARSE_GRID <= spacing < UNROUNDED_GRID:
        return 0.0
    is_slanted = np.diff(grid_points, axis=1).all(axis=2)
    return spacing / 2 if is_slanted.any() else 0.0


def _find_pins(corners: Floats, corner_counts: Ints, snap_distance: float) -> Ints:
    """Return the pairs of corners of different tiles within `snap_distance` of each other.

    Each row is (tile, corner, tile, corner). `corners` is [tile, corner, (x, y)], padded beyond each tile's
    `corner_counts`. Too many pairs, as from stacked tiles, raise `InputError`.
    """
    from scipy.spatial import KDTree

    is_corner = corner_mask(corner_counts)
    owners = np.argwhere(is_corner)
    tree = KDTree(corners[is_corner])
    if tree.count_neighbors(tree, snap_distance) > MAX_SITES_PER_CORNER * len(owners) + 100_000:
        raise InputError("too many corners coincide: are the tiles stacked on each other?")
    pairs = tree.query_pairs(snap_distance, output_type="ndarray")
    in_order = pairs[np.lexsort(pairs.T[::-1])]
    pins = owners[in_order].reshape(-1, 4)
    tiles, _, other_tiles, _ = pins.T
    return np.asarray(pins[tiles != other_tiles])


def _widest_gap(points: Floats, pins: Ints) -> float:
    """Return the largest distance between the two corners of any of `pins`, or 0 if there are none.

    `points` is [tile, corner, (x, y)], and a pin is a row (tile, corner, tile, corner).
    """
    ends = as_complex(points[pins[:, ::2], pins[:, 1::2]])
    return float(np.abs(np.diff(ends)).max(initial=0))


def _as_decimals(values: Floats) -> list[Decimal]:
    """Return the distinct values in ascending order, each as the shortest decimal that gives it."""
    return [Decimal(repr(value)).normalize() for value in np.unique(values).tolist()]


def _most_decimals(values: Floats) -> int:
    """Return the most digits after the point that any of the values is written with."""
    most = max(-int(number.as_tuple().exponent) for number in _as_decimals(values))
    return min(max(most, 0), MOST_DECIMALS)


def _most_significant_digits(numbers: list[Decimal]) -> int:
    """Return the most significant digits that any of the numbers has."""
    return max(len(number.as_tuple().digits) for number in numbers)
