"""Follows each slit past its tip, to the cut that it stops short of, or the point where slits meet."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from kirigui.files.importers.tracing.network import Network, crossing_distances, meeting, merged, shapes_of
from kirigui.model.arrays import Bools, Complexes, Floats, Ints, as_pairs

STRAY = 0.2  # of the usual gap: ends that miss each other by less were meant to meet
GENTLE = 0.5  # radians
IN_LINE = -0.97  # the cosine between two tips that face each other


@dataclass(frozen=True)
class Hinge:
    """A link at a point, between the tiles that hold two others."""

    point: complex
    sides: tuple[complex, complex]
    width: float
    is_in_line: bool = False  # it only interrupts a slit, where no others meet
    doubt: float = 0  # how far off its point may be, since its slit curves


@dataclass(frozen=True, eq=False)
class Closure:
    """The stretches by which slits fall short, and the hinges among them."""

    gaps: Complexes  # [gap, (tip, goal)]
    hinges: list[Hinge]


@dataclass(frozen=True, eq=False)
class _Tips:
    nodes: Ints
    edges: Ints
    points: Complexes
    headings: Complexes

    @classmethod
    def of(cls, network: Network) -> "_Tips":
        edges, ends = np.nonzero(network.degrees[network.edges] == 1)
        nodes = network.edges[edges, ends]
        points = network.points[nodes]
        return cls(nodes, edges, points, np.sign(points - network.points[network.edges[edges, 1 - ends]]))

    def do_face(self, one: Ints, other: Ints) -> Bools:
        return (self.headings[one] * self.headings[other].conj()).real < IN_LINE

    def rays(self, start: float, stop: float) -> Any:
        return shapes_of(self.points[:, None] + self.headings[:, None] * (start, stop))


def widest_miss(network: Network, largest: float, stray: float) -> float:
    """Of the slits that were meant to reach another cut: they come far closer to one than the others do."""
    tips = _Tips.of(network)
    points = shapely.points(as_pairs(tips.points))
    shapes = shapes_of(network.segments)
    tip, edge = meeting(points, shapes, largest)
    is_other = edge != tips.edges[tip]
    gaps = np.full(len(points), np.inf)
    np.minimum.at(gaps, tip[is_other], shapely.distance(points[tip[is_other]], shapes[edge[is_other]]))
    lengths = np.abs(np.diff(network.segments[tips.edges]))[:, 0]
    gaps = gaps[np.isfinite(gaps) & (gaps < 0.99 * lengths)]  # or it only found its own line, round a bend
    return float(gaps[gaps < _stray_among(gaps, stray)].max(initial=0)) if len(gaps) else 0.0


def _stray_among(gaps: Floats, most: float) -> float:
    return min(STRAY * float(np.quantile(gaps, 0.75)), most)


def close_gaps(network: Network, largest: float, slack: float, stray: float, slots: list[Any]) -> Closure:
    """`stray` is the most that a careless drawing may be off by. A gap inside slots is no hinge."""
    tips = _Tips.of(network)
    to_cuts = _distances_to_cuts(network, tips, largest, slack)
    distances = _first_meetings(tips, to_cuts, largest, stray)
    is_in_line = _join_facing(tips, distances, largest)
    found = np.flatnonzero(np.isfinite(distances))
    distances = distances[found].clip(min=0)
    real_gaps = distances[distances > slack]
    if not len(real_gaps):
        return Closure(np.zeros((0, 2), complex), [])
    stray = max(_stray_among(real_gaps, stray), slack)
    starts = tips.points[found]
    reached = starts + distances * tips.headings[found]
    goals = _gathered(network, reached, is_on_cut=distances >= to_cuts[found] - slack, stray=stray)
    gaps = np.column_stack([starts, goals])
    widths = _material_along(gaps, slots, slack)
    curvatures = _curvatures(network, tips, largest)[found]
    doubts = np.where(curvatures > 0, slack + curvatures * distances**2, 0)
    hinges = []
    for place in np.flatnonzero((widths > slack) & (distances > stray)).tolist():
        middle = gaps[place].mean()
        aside = 1j * tips.headings[found[place]] * slack / 2
        sides = (middle + aside, middle - aside)
        hinges.append(Hinge(goals[place], sides, widths[place], is_in_line[found[place]], doubts[place]))
    return Closure(gaps[starts != goals], hinges)


def _curvatures(network: Network, tips: _Tips, within: float) -> Floats:
    """By tip: how its slit turns just before it, unless that is a corner."""
    neighbour_sums = np.zeros(len(network.points), complex)
    np.add.at(neighbour_sums, network.edges, network.segments[:, ::-1])
    inner = network.edges[tips.edges].sum(axis=1) - tips.nodes
    last_step = tips.points - network.points[inner]
    step_before = network.points[inner] - (neighbour_sums[inner] - tips.points)
    turns = np.abs(np.angle(last_step * step_before.conj()))
    is_curve = (network.degrees[inner] == 2) & (turns < GENTLE) & (np.abs(last_step) < within)
    return np.where(is_curve, turns / np.abs(last_step), 0)


def _distances_to_cuts(network: Network, tips: _Tips, largest: float, slack: float) -> Floats:
    """By tip, or infinite. A ray may also just graze the corner of a cut."""
    distances = np.full(len(tips.nodes), np.inf)
    rays = tips.rays(0, largest)
    segments = network.segments
    tip, edge = meeting(rays, shapes_of(segments))
    headings = np.sign(segments[edge, 1] - segments[edge, 0])
    along, _, do_cross = crossing_distances(tips.points[tip], tips.headings[tip], segments[edge, 0], headings)
    # At a shallow angle, rounding moves the crossing far along the cut, so a grazed end is taken instead.
    ends = (segments[edge] - tips.points[tip, None]) / tips.headings[tip, None]
    is_grazed = (ends.real > 0) & (np.abs(ends.imag) < slack)
    along = np.minimum(along, np.where(is_grazed, ends.real, np.inf).min(axis=1))
    is_hit = do_cross & (edge != tips.edges[tip])
    np.minimum.at(distances, tip[is_hit], along[is_hit])
    corners = network.points[network.degrees > 1]
    tip, corner = meeting(rays, shapely.points(as_pairs(corners)), 2 * slack)
    along = ((corners[corner] - tips.points[tip]) / tips.headings[tip]).real
    np.minimum.at(distances, tip[along > 0], along[along > 0])
    return distances


def _first_meetings(tips: _Tips, to_cuts: Floats, largest: float, stray: float) -> Floats:
    """By tip: as if all slits grew at one speed, each until it met a cut or the line of another."""
    rays = tips.rays(-stray, largest)
    one, other = meeting(rays, rays)
    is_pair = (one < other) & ~tips.do_face(one, other)
    one, other = one[is_pair], other[is_pair]
    mine, theirs, do_cross = crossing_distances(
        tips.points[one], tips.headings[one], tips.points[other], tips.headings[other]
    )
    in_turn = np.flatnonzero(do_cross)[np.argsort(np.maximum(mine, theirs)[do_cross])]
    distances = to_cuts.tolist()
    columns = (column[in_turn].tolist() for column in (one, other, mine, theirs))
    for tip, other_tip, distance, other_distance in zip(*columns, strict=True):
        if distance <= distances[tip] + stray and other_distance <= distances[other_tip] + stray:
            for grown, length in ((tip, distance), (other_tip, other_distance)):
                if length < distances[grown] - stray:
                    distances[grown] = length
    return np.array(distances)


def _join_facing(tips: _Tips, distances: Floats, largest: float) -> Bools:
    """Tips that met nothing else meet halfway if they face each other. Returns which did."""
    free = np.flatnonzero(np.isinf(distances))
    points = shapely.points(as_pairs(tips.points[free]))
    one, other = (free[pair] for pair in meeting(points, points, largest))
    apart = (tips.points[other] - tips.points[one]) / tips.headings[one]
    is_ahead = (apart.real > 0) & (np.abs(apart.imag) < STRAY * apart.real)
    do_face = is_ahead & tips.do_face(one, other)
    np.minimum.at(distances, one[do_face], apart.real[do_face] / 2)
    is_in_line = np.zeros(len(distances), bool)
    is_in_line[one[do_face]] = True
    return is_in_line


def _gathered(network: Network, goals: Complexes, is_on_cut: Bools, stray: float) -> Complexes:
    """Goals that lie together become one point: a corner that is drawn, or else a point on a cut."""
    corners = network.points[network.degrees > 1]
    distances, nearest = KDTree(as_pairs(corners)).query(as_pairs(goals))
    is_at_corner = distances <= stray
    goals = goals.copy()
    goals[is_at_corner] = corners[nearest[is_at_corner]]
    best_first = np.lexsort((~is_on_cut, ~is_at_corner))
    points, labels = merged(goals[best_first], stray)
    goals[best_first] = points[labels]
    return goals


def _material_along(gaps: Complexes, slots: list[Any], slack: float) -> Floats:
    shapes = shapes_of(gaps)
    if slots:
        widened = shapely.buffer(np.array(slots, object), slack, quad_segs=2)
        for gap, slot in zip(*meeting(shapes, widened), strict=True):
            shapes[gap] = shapes[gap].difference(widened[slot])
    return np.asarray(shapely.length(shapes))
