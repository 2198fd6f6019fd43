"""The lengths by which a drawing is judged. They follow from its lines, since its unit may be anything."""

from dataclasses import dataclass

import numpy as np
import shapely

from kirigui.files.importers.tracing.network import lengths
from kirigui.model.arrays import Complexes, as_pairs
from kirigui.model.errors import InputError
from kirigui.model.limits import MAX_TILING_TILES

# Shares of the spacing.
LEAST_SLACK = 5e-4
COARSEST_DIGIT = 0.01  # nobody rounds a drawing more, so coarser coordinates are meant exactly
STRAY = 0.01

MOST_CELLS = 8 * MAX_TILING_TILES  # of the spacing's size: slots and triangles make it seem finer
RIM = 0.05  # of the drawing's size: where a page's border and its marks lie
SMALL_PART = 0.4  # of its area
LEAST_LENGTH = 0.1  # of all its lines


@dataclass(frozen=True)
class Scale:
    """All in millimetres."""

    spacing: float  # about a tile's edge
    error: float  # how far a point may be from where it was meant
    slack: float  # lines that come closer than this touch
    stray: float  # a smaller bend in a line is no corner

    @classmethod
    def of(cls, cuts: Complexes, last_digit: float) -> "Scale":
        """In a grid of squares, the edge is twice the area over the length of all lines."""
        segments = _without_page(np.unique(np.sort(cuts, axis=1), axis=0))
        length = lengths(segments).sum()
        spacing = float(2 * _hull(segments).area / length) if len(segments) else 0
        if not spacing > 1e-9:
            raise InputError("the chosen lines enclose nothing")
        if length / (2 * spacing) > MOST_CELLS:
            raise InputError(f"its lines are too dense for a pattern of up to {MAX_TILING_TILES:,} tiles")
        error = last_digit if last_digit <= COARSEST_DIGIT * spacing else 0
        return cls(spacing, error, slack=max(0.9 * error, LEAST_SLACK * spacing), stray=STRAY * spacing)


def _hull(segments: Complexes) -> shapely.Geometry:
    return shapely.convex_hull(shapely.LineString(as_pairs(segments.ravel())))


def _without_page(segments: Complexes) -> Complexes:
    """A pattern may lie in a small part of a page whose border is drawn too."""
    hull = _hull(segments)
    middle = hull.buffer(-RIM * hull.area**0.5)
    inner: Complexes = segments[shapely.contains_xy(middle, segments.real, segments.imag).all(axis=1)]
    is_most = len(inner) > len(segments) / 2 and lengths(inner).sum() > LEAST_LENGTH * lengths(segments).sum()
    return inner if is_most and 0 < _hull(inner).area < SMALL_PART * hull.area else segments
