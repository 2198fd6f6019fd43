"""The paths of slits, holes and outlines. Points are complex numbers, in millimetres.

The outline runs half a kerf outside the tiles, so that the sheet comes out at its true size.
"""

import math
from collections import defaultdict

import numpy as np

from kirigui.files.exporters.cutting.joints import Bypass, Joints
from kirigui.files.exporters.cutting.necks import ARC_STEP
from kirigui.files.exporters.cutting.seams import TOO_THIN, Seams
from kirigui.files.plane_geometry import mitres
from kirigui.model.arrays import Bools, Complexes, Floats, Ints
from kirigui.model.errors import InputError
from kirigui.model.options.cut_options import CutOptions

DIRECTIONS = 12  # slits are sorted into so many, each of which is cut line by line
LINES_PER_EDGE = 2
IN_LINE = 1e-3  # radians: slits that meet at less are one path
FEWEST_ARC_STEPS = 4


def slit_tips(seams: Seams, tile: float, distances: Floats) -> Complexes:
    """[seam, end]: that far from its vertices."""
    tips: Complexes = tile * seams.points[seams.ends] + distances * np.sign(seams.steps(seams.ends))
    return tips


def slit_paths(
    seams: Seams, joints: Joints, tips: Complexes, stops_short: Bools, rim_points: dict[int, complex]
) -> list[Complexes]:
    """Collinear slits joined, and cut line by line, back and forth."""
    cut = np.flatnonzero(joints.is_cut)
    if not len(cut):
        return []
    directions, alongs = _directions(seams.steps(seams.ends[cut])[:, 0])

    # From here on, all the slits of one direction point the same way.
    turned = seams.points[seams.ends[cut]] * alongs.conj()[:, None]
    end_order = np.argsort(turned.real, axis=1)
    offsets = np.rint(LINES_PER_EDGE * turned.imag.mean(axis=1) + 0.25).astype(int)
    order = np.lexsort((turned.real.min(axis=1), offsets, directions))
    places = (cut[order, None], end_order[order])
    vertices = seams.ends[places]
    stops_short = stops_short[places]
    tips = tips[places]
    steps = tips[:, 1] - tips[:, 0]
    goes_on = (vertices[:-1, 1] == vertices[1:, 0]) & ~(stops_short[:-1, 1] | stops_short[1:, 0])
    goes_on &= np.abs(np.angle(steps[1:] / steps[:-1])) < IN_LINE

    def onto_outline(slit: int, end: int) -> list[complex]:
        """A slit that reaches the rim goes on to meet the outline, which lies outside it."""
        vertex = vertices[slit, end]
        return [] if stops_short[slit, end] or vertex not in rim_points else [rim_points.pop(vertex)]

    lines: dict[int, dict[int, list[Complexes]]] = defaultdict(lambda: defaultdict(list))
    breaks = (np.flatnonzero(~goes_on) + 1).tolist()
    for first, stop in zip([0, *breaks], [*breaks, len(cut)], strict=True):
        points = [*onto_outline(first, 0), tips[first, 0], *tips[first:stop, 1], *onto_outline(stop - 1, 1)]
        lines[directions[order[first]]][offsets[order[first]]].append(_straightened(np.array(points)))
    return _back_and_forth([list(parallels.values()) for parallels in lines.values()])


def _directions(steps: Complexes) -> tuple[Ints, Complexes]:
    """By slit: its direction, counted from the first slit's, and the mean heading of that direction."""
    doubled = np.sign(steps) ** 2  # so that opposite headings are alike
    directions = np.rint(np.angle(doubled / doubled[0]) / math.tau * DIRECTIONS).astype(int) % DIRECTIONS
    sums = np.zeros(DIRECTIONS, complex)
    np.add.at(sums, directions, doubled)
    return directions, np.sqrt(np.sign(sums))[directions]


def _back_and_forth(directions: list[list[list[Complexes]]]) -> list[Complexes]:
    paths: list[Complexes] = []
    cutter = 0j  # where the last cut ended
    for lines in directions:
        if abs(lines[-1][0][0] - cutter) < abs(lines[0][0][0] - cutter):
            lines.reverse()
        for slits in lines:
            is_far_end_nearer = abs(slits[-1][-1] - cutter) < abs(slits[0][0] - cutter)
            paths += [slit[::-1] for slit in reversed(slits)] if is_far_end_nearer else slits
            cutter = paths[-1][-1]
    return paths


def relief_holes(centres: Complexes, meeting_points: Complexes) -> list[Complexes]:
    """Each starts and ends where its slit meets it."""
    turns = np.exp(1j * np.arange(0, math.tau - ARC_STEP / 2, ARC_STEP))
    rings = centres[:, None] + (meeting_points - centres)[:, None] * np.append(turns, 1)
    return list(rings)


def bypass_arc(bypass: Bypass, centre: complex, radius: float) -> Complexes:
    steps = max(math.ceil(bypass.sweep / ARC_STEP), FEWEST_ARC_STEPS)
    arc: Complexes = centre + radius * np.exp(1j * (bypass.start + np.linspace(0, bypass.sweep, steps + 1)))
    return arc


def rim_loops(seams: Seams, options: CutOptions) -> tuple[list[Complexes], dict[int, list[complex]]]:
    """Closed paths around the sheet and its voids, and where the kerf has moved each rim vertex to.

    A vertex moves to several places at a *pinch*, where tiles touch in a point only.
    """
    rim = seams.rim
    steps = options.tile * seams.steps(rim)[:, 0]
    leaving = defaultdict(list)
    for side, start in enumerate(rim[:, 0].tolist()):
        leaving[start].append(side)
    # At a pinch, keep to the same gap.
    onward = [
        min(leaving[end], key=lambda following: np.angle(steps[following] / steps[side]))
        for side, end in enumerate(rim[:, 1].tolist())
    ]
    corners = options.tile * seams.points[rim[:, 1]] + mitres(steps, steps[onward], options.kerf / 2)
    moved = defaultdict(list)
    for vertex, corner in zip(rim[:, 1].tolist(), corners.tolist(), strict=True):
        moved[vertex].append(corner)

    loops = []
    unvisited = set(range(len(rim)))
    for side in range(len(rim)):
        points = []
        while side in unvisited:
            unvisited.remove(side)
            points.append(corners[side])
            side = onward[side]
        if points:
            wrapped = np.array([points[-1], *points, points[0]])  # so that both ends have neighbours
            turning = _straightened(wrapped)[1:-1]
            if len(turning) < 3:
                raise InputError(TOO_THIN)
            loops.append(np.append(turning, turning[0]))
    return loops, moved if options.kerf else {}


def pinch_cuts(points: Complexes, moved: dict[int, list[complex]]) -> list[Complexes]:
    """The outline passes a pinch on both sides, which would leave its tiles joined."""
    cuts = []
    for vertex, places in moved.items():
        if len(places) > 1:
            pinch = points[vertex]
            first, second, *others = places
            cuts.append(np.array([first, pinch, second]))
            cuts += [np.array([pinch, other]) for other in others]
    return cuts


def _straightened(points: Complexes) -> Complexes:
    """Without the points at which the path does not turn."""
    steps = np.diff(points)
    is_turn = np.abs(np.angle(steps[1:] * steps[:-1].conj())) > 1e-6
    is_kept = np.concatenate([[True], is_turn, [True]])
    return np.asarray(points[is_kept])
