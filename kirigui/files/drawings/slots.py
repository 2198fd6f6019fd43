"""Slits that were drawn with a width, as thin closed slots, turned into the lines along their middles."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from kirigui.files.drawings.network import Network, lengths, meeting, rings_of, shapes_of
from kirigui.files.plane import cross, is_closed, points_of, segments_of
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
        slot = shapely.make_valid(shapely.Polygon(as_pairs(line))) if is_closed(line) else None
        axis = None if slot is None else _axis(slot, widest)
        if axis is None:
            others.append(line)
        else:
            slots.append(slot)
            middles.append(axis)
    loops, others = _lone_loops(others, slack)
    material = shapely.build_area(shapely.MultiLineString(loops))
    whole = material.buffer(widest / 2, **MITRE).buffer(-widest / 2, **MITRE)
    gaps = shapely.get_parts(whole.difference(material))
    gaps = gaps[shapely.area(gaps) > slack * shapely.length(gaps) / 2]
    gaps = gaps[shapely.length(gaps) ** 2 > 4 * (SLENDER + 2) * shapely.area(gaps)]
    if not len(gaps):
        return Slotless([*others, *map(points_of, loops), *middles] if slots else lines, slots, [])
    unused = []
    for gap in gaps:
        axis = _axis(gap, widest)
        found = _between_walls(gap, widest, slack) if axis is None else axis[None]
        if lengths(found).sum() > EXPLAINED * gap.length / 2:
            middles += list(found)
        else:
            unused += rings_of(gap)
    outlines = [ring for part in shapely.get_parts(whole) for ring in rings_of(part)]
    return Slotless([*outlines, *others, *middles], [*slots, *gaps], unused)


def _axis(slot: Any, widest: float) -> Complexes | None:
    """The ends of a straight slot, whatever their shape."""
    box = points_of(shapely.oriented_envelope(slot))
    if len(box) < 5:
        return None
    if abs(box[1] - box[0]) > abs(box[2] - box[1]):
        box = np.roll(box[:4], 1)
    width = abs(box[1] - box[0])
    is_slot = width <= widest and abs(box[2] - box[1]) >= SLENDER * width
    return np.array([box[0] + box[1], box[2] + box[3]]) / 2 if is_slot else None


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
