"""Slits that were drawn with a width, as thin closed slots, turned into the lines along their middles."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from kirigui.files.importers.tracing.network import Network, lengths, meeting, rings_of, shapes_of
from kirigui.files.plane_geometry import cross, is_closed, points_of, segments_of
from kirigui.model.arrays import Complexes, as_pairs

SLENDER = 4  # a slot is at least so many times as long as it is wide
FACING = -0.97  # the cosine between a slot's two walls
EXPLAINED = 0.6  # of a slot's length must lie between straight walls
MITRE = {"join_style": "mitre", "mitre_limit": 50}


@dataclass(frozen=True, eq=False)
class Slotless:
    """Lines with no width, and what the slots had taken away."""

    lines: list[Complexes]
    slots: list[Any]  # polygons
    unused: list[Complexes]  # slots whose middle was not found

    @property
    def width(self) -> float:
        """The usual one of a slot."""
        return (
            float(np.median(2 * shapely.area(self.slots) / shapely.length(self.slots))) if self.slots else 0.0
        )


def without_slots(lines: list[Complexes], widest: float, slack: float) -> Slotless:
    """First each slot that is one closed line, then those that run into each other or the outline."""
    slots = []
    middles = []
    others = []
    for line in lines:
        axis = _axis(line, widest) if is_closed(line) else None
        if axis is None:
            others.append(line)
        else:
            slots.append(shapely.make_valid(shapely.Polygon(as_pairs(line))))
            middles.append(axis)
    loops, others = _lone_loops(others, slack)
    gaps, outlines = _thin_gaps(loops, widest, slack)
    if not (slots or gaps):
        return Slotless(lines, [], [])
    unused = []
    for gap in gaps:
        found = _between_walls(gap, widest, slack)
        if lengths(found).sum() > EXPLAINED * gap.length / 2:
            middles += list(found)
        elif (axis := _axis(points_of(gap.exterior), widest)) is not None:
            middles.append(axis)
        else:
            unused += rings_of(gap)
    return Slotless([*outlines, *others, *middles], [*slots, *gaps], unused)


def _thin_gaps(loops: list[Any], widest: float, slack: float) -> tuple[list[Any], list[Complexes]]:
    """What is thin within or between the loops, or is a notch in one; and the loops without all that."""

    def slender(polygons: Any) -> Any:
        areas = shapely.area(polygons)
        rims = shapely.length(polygons)
        return polygons[(areas > slack * rims / 2) & (rims**2 > 4 * (SLENDER + 2) * areas)]

    faces = slender(shapely.get_parts(shapely.polygonize(loops)))
    enclosed = faces[shapely.is_empty(shapely.buffer(faces, -widest / 2, **MITRE))]
    starts = shapely.get_point(np.array(loops, object), 0)
    of_slots, _ = meeting(starts, shapely.boundary(enclosed), slack)
    rest = list(np.delete(np.array(loops, object), of_slots))
    material = shapely.build_area(shapely.MultiLineString(rest))
    whole = material.buffer(widest / 2, **MITRE).buffer(-widest / 2, **MITRE)
    filled = (
        whole.difference(material).buffer(-slack / 4, **MITRE).buffer(slack / 4, **MITRE)
    )  # less its hairs
    notches = slender(shapely.get_parts(filled))
    if not len(notches):
        return list(enclosed), list(map(points_of, rest))
    return [*enclosed, *notches], [ring for part in shapely.get_parts(whole) for ring in rings_of(part)]


def _axis(loop: Complexes, widest: float) -> Complexes | None:
    """The ends of a straight slot. They come from its area's moments, as a lens has no straight wall."""
    starts = loop[:-1] - loop[0]
    stops = loop[1:] - loop[0]
    areas = cross(starts, stops)  # of triangles from its first point, doubled
    if not areas.sum():
        return None
    centre = np.average(starts + stops, weights=areas) / 3
    spread = np.average(starts**2 + starts * stops + stops**2, weights=areas) / 6 - centre**2
    heading = np.exp(0.5j * np.angle(spread))
    turned = (starts - centre) / heading
    width = np.ptp(turned.imag)
    if width > widest or np.ptp(turned.real) < SLENDER * width:
        return None
    ends: Complexes = loop[0] + centre + heading * np.array([turned.real.min(), turned.real.max()])
    return ends


def _lone_loops(lines: list[Complexes], slack: float) -> tuple[list[Any], list[Complexes]]:
    """The closed lines that touch no other, even if drawn in pieces; and all else."""
    segments = segments_of(lines)
    if not len(segments):
        return [], []
    network = Network.of(segments, slack)
    chains = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(shapes_of(network.segments))))
    starts = points_of(shapely.get_point(chains, 0))
    is_lone = shapely.is_closed(chains) & (network.degrees[network.nodes_at(starts)] == 2)
    closed_lines = [line for line in lines if is_closed(line)]
    return list(chains[is_lone]), [
        *map(points_of, chains[~is_lone]),
        *_not_among(closed_lines, chains[is_lone], slack),
    ]


def _not_among(lines: list[Complexes], loops: Any, slack: float) -> list[Complexes]:
    """They are kept whole as well, since a closed line may be a void."""
    starts = shapely.points(as_pairs(np.array([line[0] for line in lines], complex)))
    among, _ = meeting(starts, loops, slack)
    return [lines[place] for place in np.setdiff1d(np.arange(len(lines)), among)]


def _between_walls(gap: Any, widest: float, slack: float) -> Complexes:
    """[line, end]: midway between each two straight walls, for as long as they face each other."""
    walls = segments_of(rings_of(shapely.orient_polygons(gap.simplify(slack))))
    shapes = shapes_of(walls)
    one, other = meeting(shapes, shapes, widest)
    headings = np.sign(walls[:, 1] - walls[:, 0])
    is_across = cross(headings[one], walls[other].mean(axis=1) - walls[one, 0]) > 0  # the gap is on the left
    is_pair = (one < other) & ((headings[one] * headings[other].conj()).real < FACING) & is_across
    one, other = one[is_pair], other[is_pair]
    along = np.sign(headings[one] - headings[other])[:, None]
    near = walls[one] / along
    far = walls[other][:, ::-1] / along
    shared = np.column_stack(
        [np.maximum(near[:, 0].real, far[:, 0].real), np.minimum(near[:, 1].real, far[:, 1].real)]
    )
    on_near = _at(near, shared)
    on_far = _at(far, shared)
    is_long = shared[:, 1] - shared[:, 0] > np.abs(on_near - on_far).max(axis=1, initial=0)
    middles: Complexes = ((on_near + on_far) / 2 * along)[is_long]
    return middles


def _at(walls: Complexes, places: Any) -> Complexes:
    """The points of each wall's line that have these real parts."""
    starts = walls[:, :1]
    steps = walls[:, 1:] - starts
    points: Complexes = starts + steps * (places - starts.real) / steps.real
    return points
