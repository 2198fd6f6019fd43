"""Replacing *slots*, which are slits drawn with a width as thin closed outlines, by their centre lines."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from kirigui.files.importers.tracing.planar_graph import (
    PlanarGraph,
    as_linestrings,
    intersecting_pairs,
    rings_of,
    segment_lengths,
)
from kirigui.files.plane_geometry import cross, is_closed, points_of, segments_of
from kirigui.model.arrays import Complexes, as_pairs

MIN_ASPECT_RATIO = 4  # a slot's length over its width
FACING_COSINE = -0.97  # below this cosine between their headings, two walls face each other
MIN_WALLED_FRACTION = 0.6  # so much of a slot's length must lie between straight walls
# Arguments for shapely's buffer, which keep corners sharp.
MITRE = {"join_style": "mitre", "mitre_limit": 50}


@dataclass(frozen=True, eq=False)
class SlitLines:
    """`SlitLines` holds a drawing's polylines (`lines`) with each slot reduced to its centre line.

    A slot is a slit that was drawn with a width, as a thin closed outline. `slots` has them as shapely
    polygons, and `unused` has the outlines of those whose centre line was not found.
    """

    lines: list[Complexes]
    slots: list[Any]  # the slots, as shapely polygons
    unused: list[Complexes]  # the outlines of slots whose centre line was not found

    @property
    def width(self) -> float:
        """The median width in mm of the slits that were drawn as thin outlines, or 0 if there are none."""
        return (
            float(np.median(2 * shapely.area(self.slots) / shapely.length(self.slots))) if self.slots else 0.0
        )


def collapse_slots(lines: list[Complexes], max_width: float, snap_distance: float) -> SlitLines:
    """Return the polylines with each slot (a slit drawn as a thin outline) replaced by its centre line.

    A slot is at most `max_width` wide, and lines within `snap_distance` touch. Slots that are one closed
    polyline are found first, and then those that run into each other or into the sheet's outline.
    """
    slots = []
    centre_lines = []
    others = []
    for line in lines:
        axis = _principal_axis(line, max_width) if is_closed(line) else None
        if axis is None:
            others.append(line)
        else:
            slots.append(shapely.make_valid(shapely.Polygon(as_pairs(line))))
            centre_lines.append(axis)
    loops, others = _split_isolated_loops(others, snap_distance)
    merged_slots, outlines = _find_thin_regions(loops, max_width, snap_distance)
    if not (slots or merged_slots):
        return SlitLines(lines, [], [])
    unused = []
    for slot in merged_slots:
        found = _centre_lines_between_walls(slot, max_width, snap_distance)
        if segment_lengths(found).sum() > MIN_WALLED_FRACTION * slot.length / 2:
            centre_lines += list(found)
        elif (axis := _principal_axis(points_of(slot.exterior), max_width)) is not None:
            centre_lines.append(axis)
        else:
            unused += rings_of(slot)
    return SlitLines([*outlines, *others, *centre_lines], [*slots, *merged_slots], unused)


def _find_thin_regions(
    loops: list[Any], max_width: float, snap_distance: float
) -> tuple[list[Any], list[Complexes]]:
    """Find the thin empty regions within or between the closed shapely lines `loops`, and notches in them.

    Return those regions as shapely polygons, and as polylines the outlines that remain once they are filled.
    A region counts if it is long, and between `snap_distance` and `max_width` wide. Notches are found by
    morphological closing.
    """

    def slender(polygons: Any) -> Any:
        """Return the polygons that are long and thin, but wider than the snap distance."""
        areas = shapely.area(polygons)
        rims = shapely.length(polygons)
        return polygons[(areas > snap_distance * rims / 2) & (rims**2 > 4 * (MIN_ASPECT_RATIO + 2) * areas)]

    faces = slender(shapely.get_parts(shapely.polygonize(loops)))
    enclosed = faces[shapely.is_empty(shapely.buffer(faces, -max_width / 2, **MITRE))]
    starts = shapely.get_point(np.array(loops, object), 0)
    of_slots, _ = intersecting_pairs(starts, shapely.boundary(enclosed), snap_distance)
    rest = list(np.delete(np.array(loops, object), of_slots))
    material = shapely.build_area(shapely.MultiLineString(rest))
    whole = material.buffer(max_width / 2, **MITRE).buffer(-max_width / 2, **MITRE)
    # Shrinking and growing again removes the hairline slivers that rounding leaves.
    filled = whole.difference(material).buffer(-snap_distance / 4, **MITRE).buffer(snap_distance / 4, **MITRE)
    notches = slender(shapely.get_parts(filled))
    if not len(notches):
        return list(enclosed), list(map(points_of, rest))
    return [*enclosed, *notches], [ring for part in shapely.get_parts(whole) for ring in rings_of(part)]


def _principal_axis(loop: Complexes, max_width: float) -> Complexes | None:
    """Return the two ends of the centre line of a long, thin closed polyline, which outlines a straight slit.

    Return None if it is wider than `max_width`, or too short for its width. The axis comes from the second
    moments of the area, since a lens-shaped outline has no straight side.
    """
    starts = loop[:-1] - loop[0]
    stops = loop[1:] - loop[0]
    areas = cross(starts, stops)  # of triangles from its first point, doubled
    if not areas.sum():
        return None
    centre = np.average(starts + stops, weights=areas) / 3
    second_moment = np.average(starts**2 + starts * stops + stops**2, weights=areas) / 6 - centre**2
    heading = np.exp(0.5j * np.angle(second_moment))
    turned = (starts - centre) / heading
    width = np.ptp(turned.imag)
    if width > max_width or np.ptp(turned.real) < MIN_ASPECT_RATIO * width:
        return None
    ends: Complexes = loop[0] + centre + heading * np.array([turned.real.min(), turned.real.max()])
    return ends


def _split_isolated_loops(lines: list[Complexes], snap_distance: float) -> tuple[list[Any], list[Complexes]]:
    """Separate the closed loops that touch no other line, even if they were drawn in pieces.

    Return those loops as shapely lines, and all else as polylines. Lines within `snap_distance` touch.
    """
    segments = segments_of(lines)
    if not len(segments):
        return [], []
    graph = PlanarGraph.from_segments(segments, snap_distance)
    chains = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(as_linestrings(graph.segments))))
    starts = points_of(shapely.get_point(chains, 0))
    is_isolated = shapely.is_closed(chains) & (graph.degrees[graph.nearest_nodes(starts)] == 2)
    # Closed lines that touch others are kept whole as well, since such a line may outline a void.
    closed_lines = [line for line in lines if is_closed(line)]
    others = [
        *map(points_of, chains[~is_isolated]),
        *_lines_not_on_loops(closed_lines, chains[is_isolated], snap_distance),
    ]
    return list(chains[is_isolated]), others


def _lines_not_on_loops(lines: list[Complexes], loops: Any, snap_distance: float) -> list[Complexes]:
    """Return the polylines whose first point is not within `snap_distance` of any of the shapely `loops`."""
    starts = shapely.points(as_pairs(np.array([line[0] for line in lines], complex)))
    among, _ = intersecting_pairs(starts, loops, snap_distance)
    return [lines[index] for index in np.setdiff1d(np.arange(len(lines)), among)]


def _centre_lines_between_walls(slot: Any, max_width: float, snap_distance: float) -> Complexes:
    """Return segments [segment, end] midway between straight sides of a polygon that face each other.

    `slot` is the shapely polygon of slits that were drawn with a width, of up to `max_width`. It is first
    simplified to within `snap_distance`.
    """
    walls = segments_of(rings_of(shapely.orient_polygons(slot.simplify(snap_distance))))
    shapes = as_linestrings(walls)
    one, other = intersecting_pairs(shapes, shapes, max_width)
    headings = np.sign(walls[:, 1] - walls[:, 0])
    # The inside of the slot is on the left of each wall.
    is_across = cross(headings[one], walls[other].mean(axis=1) - walls[one, 0]) > 0
    is_pair = (one < other) & ((headings[one] * headings[other].conj()).real < FACING_COSINE) & is_across
    one, other = one[is_pair], other[is_pair]
    along = np.sign(headings[one] - headings[other])[:, None]
    near = walls[one] / along
    far = walls[other][:, ::-1] / along
    shared = np.column_stack(
        [np.maximum(near[:, 0].real, far[:, 0].real), np.minimum(near[:, 1].real, far[:, 1].real)]
    )
    on_near = _points_at_x(near, shared)
    on_far = _points_at_x(far, shared)
    is_long = shared[:, 1] - shared[:, 0] > np.abs(on_near - on_far).max(axis=1, initial=0)
    centre_lines: Complexes = ((on_near + on_far) / 2 * along)[is_long]
    return centre_lines


def _points_at_x(walls: Complexes, xs: Any) -> Complexes:
    """Return the points at the x coordinates `xs` on the infinite line through each segment of `walls`.

    `walls` is [segment, end], and `xs` and the result are [segment, point].
    """
    starts = walls[:, :1]
    steps = walls[:, 1:] - starts
    points: Complexes = starts + steps * (xs - starts.real) / steps.real
    return points
