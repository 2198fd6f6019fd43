"""Removing what a drawing has only for the cutter: relief holes, bypass arcs and the kerf offset."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from kirigui.files.importers.tracing.hinges import Hinge
from kirigui.files.importers.tracing.planar_graph import intersecting_pairs
from kirigui.files.plane_geometry import cross, is_closed, mitre_offsets, signed_area
from kirigui.model.arrays import Complexes, as_pairs

CIRCLE_TOLERANCE = 0.03  # how far a circle's points may deviate, as a fraction of its radius
MIN_CIRCLE_POINTS = 9
MIN_ARC_POINTS = 5
SMALL_ROTATION = np.exp(0.05j)  # for probing just past the end of an arc


class _EndpointIndex:
    """A spatial index of the ends of open polylines. Its `lines` are copies, which callers may modify."""

    def __init__(self, lines: list[Complexes]) -> None:
        self.lines = [line.copy() for line in lines]
        self._ends = [(line, end) for line in self.lines if not is_closed(line) for end in (0, -1)]
        self._tree = KDTree(as_pairs(np.array([line[end] for line, end in self._ends], complex)))

    def near(self, centre: complex, radius: float) -> list[tuple[Complexes, int]]:
        """Return the ends on or in a circle, each as its polyline and its index there (0 or -1)."""
        found = self._tree.query_ball_point((centre.real, centre.imag), radius * (1 + CIRCLE_TOLERANCE))
        return [self._ends[index] for index in found]


def _extend_end(line: Complexes, end: int, target: complex) -> None:
    """Move one end (0 or -1) of a polyline along its last segment, in place, until it is nearest `target`."""
    heading = np.sign(line[end] - line[1 if end == 0 else -2])
    line[end] += heading * ((target - line[end]) * heading.conjugate()).real


def remove_relief_holes(lines: list[Complexes], max_radius: float) -> list[Complexes]:
    """Return the polylines without the circles of up to `max_radius` that slits end on.

    Those slits are extended to the circles' centres. The input is not modified.
    """
    ends = _EndpointIndex(lines)
    kept = []
    for line in ends.lines:
        circle = _fit_circle(line) if is_closed(line) and len(line) >= MIN_CIRCLE_POINTS else None
        slits = ends.near(*circle) if circle and circle[1] <= max_radius else []
        if not (circle and slits):
            kept.append(line)
            continue
        for slit, end in slits:
            _extend_end(slit, end, circle[0])
    return kept


def remove_bypasses(lines: list[Complexes], max_radius: float) -> tuple[list[Complexes], list[Hinge]]:
    """Return the polylines without their open arcs of up to `max_radius`, and a `Hinge` for each arc removed.

    In kirigui's cut files, such an arc around a vertex (a bypass) leaves the two tiles at its ends joined.
    The slits that end on the arc are extended to its centre.
    """
    ends = _EndpointIndex(lines)
    kept = []
    hinges = []
    for line in ends.lines:
        circle = _fit_circle(line) if not is_closed(line) and len(line) >= MIN_ARC_POINTS else None
        if not circle or circle[1] > max_radius:
            kept.append(line)
            continue
        centre, radius = circle
        arms = line - centre
        turn = SMALL_ROTATION if cross(arms[:1], arms[1:2])[0] > 0 else SMALL_ROTATION.conjugate()
        hinges.append(Hinge(centre, (centre + arms[0] / turn / 2, centre + arms[-1] * turn / 2), radius))
        arc = shapely.LineString(as_pairs(line))
        for slit, end in ends.near(centre, radius):
            if (
                slit is not line
                and arc.distance(shapely.Point(slit[end].real, slit[end].imag)) < CIRCLE_TOLERANCE * radius
            ):
                _extend_end(slit, end, centre)
    return kept, hinges


def _fit_circle(line: Complexes) -> tuple[complex, float] | None:
    """Fit a circle to a polyline's points by least squares, and return its centre and radius.

    Return None if their distances from the centre vary by `CIRCLE_TOLERANCE` of the radius or more.
    """
    offsets = line - line.mean()
    terms = np.column_stack([2 * as_pairs(offsets), np.ones(len(line))])
    x, y, _ = np.linalg.lstsq(terms, np.abs(offsets) ** 2)[0]
    radii = np.abs(offsets - complex(x, y))
    is_round = np.ptp(radii) < CIRCLE_TOLERANCE * radii.mean()
    return (complex(line.mean()) + complex(x, y), float(radii.mean())) if is_round else None


def remove_kerf_offset(lines: list[Complexes], kerf: float) -> list[Complexes]:
    """Offset each closed polyline by half a kerf towards the material, which undoes the kerf compensation.

    A slit that ends at one of its corners moves with that corner.
    """
    loops = [line[np.append(True, np.diff(line) != 0)] for line in lines if is_closed(line)]
    loops = [loop for loop in loops if is_closed(loop)]
    polygons = shapely.make_valid(np.array([shapely.Polygon(as_pairs(loop)) for loop in loops], object))
    inner, outer = intersecting_pairs(shapely.point_on_surface(polygons), polygons)
    is_around = shapely.area(polygons)[outer] > shapely.area(polygons)[inner]
    depths = np.bincount(inner[is_around], minlength=len(loops))
    offset_loops = []
    offset_of: dict[complex, complex] = {}
    for loop, depth in zip(loops, depths, strict=True):
        has_material_on_the_left = (signed_area(loop) > 0) == (depth % 2 == 0)
        steps = np.diff(loop)
        corners = loop[:-1] + mitre_offsets(
            np.roll(steps, 1), steps, -kerf / 2 if has_material_on_the_left else kerf / 2
        )
        offset_loops.append(np.append(corners, corners[0]))
        offset_of |= zip(loop.tolist(), corners.tolist(), strict=False)
    slits = [line.copy() for line in lines if not is_closed(line)]
    for slit in slits:
        slit[[0, -1]] = [offset_of.get(end, end) for end in slit[[0, -1]].tolist()]
    return [*offset_loops, *slits]
