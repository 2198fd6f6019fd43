"""Recognises corners that lie on a plane lattice, such as those of equilateral triangles or hexagons.

Their coordinates are irrational, but in the lattice's own basis they are integers, so ranks can be exact.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from kirigui.model.arrays import Complexes, Floats, Ints
from kirigui.model.sheets.sheet import Metric

MOST_STEPS = 12  # of the lattice along an edge; with more, chance would find one
NEARLY_WHOLE = 0.05
LARGEST_STEP_COUNT = 10**6


@dataclass(frozen=True, eq=False)
class LatticeFit:
    """A `LatticeFit` holds tile corners that were moved onto the plane lattice which they nearly lay on.

    `points` [tile, corner] has their positions, and `integer_coordinates` [tile, corner, 2] the same in the
    lattice's basis (a, b). `metric` is (a·a, a·b, b·b) as integers, up to a common factor.
    """

    integer_coordinates: Ints  # with a last axis for the steps along each of the lattice's two vectors
    points: Complexes
    metric: Metric


def fit_lattice(corners: Complexes, error: float) -> LatticeFit | None:
    """Move `corners` [tile, corner] onto a plane lattice, each by at most `error`, or return None.

    The lattices tried are spanned by two edges of one tile, each divided into up to `MOST_STEPS` steps.
    """
    edges = np.roll(corners, -1, axis=1) - corners
    following = np.roll(edges, -1, axis=1)
    areas = np.abs((edges.conj() * following).imag)
    widest = areas.argmax()
    if not areas.flat[widest] > error:
        return None
    offsets = corners.ravel() - corners.flat[widest]
    places = _in_basis(offsets, edges.flat[widest], following.flat[widest])
    if np.abs(places).max() > LARGEST_STEP_COUNT:
        return None
    for steps in range(1, MOST_STEPS + 1):
        whole = np.rint(steps * places)
        if np.abs(steps * places - whole).max() < NEARLY_WHOLE and (
            found := _fit_basis(corners, whole, error)
        ):
            return found
    return None


def _in_basis(offsets: Complexes, one: complex, other: complex) -> Floats:
    """Return the coordinates of the vectors `offsets` in the basis `one`, `other`, as [vector, 2]."""
    area = (one.conjugate() * other).imag
    return np.column_stack([(offsets.conj() * other).imag, (one.conjugate() * offsets).imag]) / area


def _fit_basis(corners: Complexes, whole: Floats, error: float) -> LatticeFit | None:
    """Fit a lattice by least squares to `corners` [tile, corner], given their integer coordinates in it.

    Those are `whole`, as [corner of any tile, 2]. Return None if a corner lies further than `error` from its
    lattice point.
    """
    middle = whole.mean(axis=0)
    centre = corners.mean()
    one, other = np.linalg.lstsq(whole - middle, corners.ravel() - centre)[0]
    ratio = other / one
    # The angle between the vectors is made exact too, as contact depends on it.
    slack = error / abs(one) / np.ptp(whole, axis=0).max()
    along = _simple_fraction(ratio.real, slack)
    squared = _simple_fraction(abs(ratio) ** 2, slack)
    across = math.copysign(math.sqrt(abs(squared - along**2)), ratio.imag)
    points = centre + (whole - middle) @ [one, one * complex(along, across)]
    if np.abs(points - corners.ravel()).max() > error:
        return None
    scale = math.lcm(along.denominator, squared.denominator)
    from_zero = (whole - whole.min(axis=0)).astype(np.int64)
    metric = (scale, int(along * scale), int(squared * scale))
    return LatticeFit(from_zero.reshape(*corners.shape, 2), points.reshape(corners.shape), metric)


def _simple_fraction(value: float, error: float) -> Fraction:
    """Return a fraction with a small denominator within the error of the value, or else the value itself."""
    simple = Fraction(value).limit_denominator(MOST_STEPS**2)
    return simple if abs(simple - value) <= error else Fraction(value)
