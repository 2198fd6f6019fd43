"""Geometry that writing cuts and reading them have in common. Points are complex numbers."""

import numpy as np
import shapely

from kirigui.model.arrays import Complexes, Floats, Ints, as_complex, as_pairs


def cross(one: Complexes, other: Complexes) -> Floats:
    product: Floats = (one.conj() * other).imag
    return product


def is_closed(line: Complexes) -> bool:
    return len(line) > 3 and bool(line[0] == line[-1])


def signed_area(loop: Complexes) -> float:
    return float(cross(loop[:-1], loop[1:]).sum()) / 2


def points_of(geometry: object) -> Complexes:
    return as_complex(shapely.get_coordinates(geometry))


def segments_of(lines: list[Complexes]) -> Complexes:
    """[segment, end], of those with any length."""
    if not lines:
        return np.zeros((0, 2), complex)
    points = np.concatenate(lines)
    goes_on = points[:-1] != points[1:]
    goes_on[np.cumsum([len(line) for line in lines])[:-1] - 1] = False
    segments: Complexes = np.column_stack([points[:-1], points[1:]])[goes_on]
    return segments


def mitres(arriving: Complexes, departing: Complexes, distance: float) -> Complexes:
    """How far a corner between these steps moves when both move to their right by the distance.

    At a needle's point that would be without end, so it is held to the length of the shorter step.
    """
    before = np.sign(arriving)
    after = np.sign(departing)
    shifts = -1j * distance * (before + after) / (1 + (after * before.conj()).real).clip(min=1e-12)
    longest = np.minimum(np.abs(arriving), np.abs(departing)).clip(min=2 * abs(distance))
    held: Complexes = np.sign(shifts) * np.minimum(np.abs(shifts), longest)
    return held


def split_at_points(points: Complexes, edges: Ints, reach: float, stops: Ints) -> tuple[Ints, Ints]:
    """Each edge in pieces, at all the stops that lie on it; and the edge that each piece is from."""
    tree = shapely.STRtree(shapely.points(as_pairs(points[stops])))
    owners, found = tree.query(shapely.linestrings(as_pairs(points[edges])), "dwithin", reach)
    stops = stops[found]
    starts, finishes = points[edges[owners]].T
    shares = ((points[stops] - starts) / (finishes - starts)).real
    shares[stops == edges[owners, 1]] = 1  # rounding might leave it a little off
    is_on = (shares >= 0) & (shares <= 1)
    in_order = np.flatnonzero(is_on)[np.lexsort((shares[is_on], owners[is_on]))]
    owners = owners[in_order]
    stops = stops[in_order]
    goes_on = owners[:-1] == owners[1:]
    return np.column_stack([stops[:-1], stops[1:]])[goes_on], owners[:-1][goes_on]
