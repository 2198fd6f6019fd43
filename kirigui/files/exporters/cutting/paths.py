"""The polylines of slits, relief holes, bypasses and outlines.

Points are complex numbers, in millimetres.

The outline is offset half a kerf outside the tiles, so that the sheet comes out at its true size.
"""

import math
from collections import defaultdict

import numpy as np

from kirigui.files.exporters.cutting.hinge_setbacks import ARC_STEP
from kirigui.files.exporters.cutting.joints import Bypass, Joints
from kirigui.files.exporters.cutting.seams import TOO_THIN_MESSAGE, Seams
from kirigui.files.plane_geometry import mitre_offsets
from kirigui.model.arrays import Bools, Complexes, Floats, Ints
from kirigui.model.errors import InputError
from kirigui.model.options.cut_options import CutOptions

DIRECTION_BINS = 12  # slits are binned by direction, and each bin is cut row by row
ROWS_PER_EDGE = 2  # the rows of parallel slits within one tile's edge
COLLINEAR_ANGLE = 1e-3  # radians: slits that meet at a smaller angle are one path
MIN_ARC_STEPS = 4


def slit_tips(seams: Seams, tile: float, distances: Floats) -> Complexes:
    """Return the points that lie `distances` in from the two ends of each seam (shared tile edge).

    `distances` and the result are [seam, end], in mm. `tile` is the length of a tile's edge in mm.
    """
    tips: Complexes = tile * seams.points[seams.ends] + distances * np.sign(seams.edge_vectors(seams.ends))
    return tips


def slit_paths(
    seams: Seams, joints: Joints, tips: Complexes, stops_short: Bools, rim_points: dict[int, complex]
) -> list[Complexes]:
    """Return the slits as polylines in cutting order: row by row, back and forth, with collinear ones merged.

    For each seam (shared tile edge), `tips` [seam, end] has the slit's ends in mm, and `stops_short` says
    which ends do not reach their vertex. `rim_points` maps boundary vertices to their places on the outline,
    which is offset by half a kerf. The first slit that reaches such a vertex is extended there, and the entry
    is removed from `rim_points`.
    """
    cut = np.flatnonzero(joints.is_cut)
    if not len(cut):
        return []
    directions, headings = _bin_directions(seams.edge_vectors(seams.ends[cut])[:, 0])

    # From here on, all the slits of one direction point the same way.
    turned = seams.points[seams.ends[cut]] * headings.conj()[:, None]
    end_order = np.argsort(turned.real, axis=1)
    offsets = np.rint(ROWS_PER_EDGE * turned.imag.mean(axis=1) + 0.25).astype(int)
    order = np.lexsort((turned.real.min(axis=1), offsets, directions))
    seam_ends = (cut[order, None], end_order[order])
    vertices = seams.ends[seam_ends]
    stops_short = stops_short[seam_ends]
    tips = tips[seam_ends]
    steps = tips[:, 1] - tips[:, 0]
    continues = (vertices[:-1, 1] == vertices[1:, 0]) & ~(stops_short[:-1, 1] | stops_short[1:, 0])
    continues &= np.abs(np.angle(steps[1:] / steps[:-1])) < COLLINEAR_ANGLE

    def extension_to_outline(slit: int, end: int) -> list[complex]:
        """Return the point on the kerf-offset outline that this end (0 or 1) of a slit runs on to, or [].

        The point is removed from `rim_points`, so that only one slit uses it.
        """
        vertex = vertices[slit, end]
        return [] if stops_short[slit, end] or vertex not in rim_points else [rim_points.pop(vertex)]

    lines: dict[int, dict[int, list[Complexes]]] = defaultdict(lambda: defaultdict(list))
    breaks = (np.flatnonzero(~continues) + 1).tolist()
    for first, stop in zip([0, *breaks], [*breaks, len(cut)], strict=True):
        points = [
            *extension_to_outline(first, 0),
            tips[first, 0],
            *tips[first:stop, 1],
            *extension_to_outline(stop - 1, 1),
        ]
        lines[directions[order[first]]][offsets[order[first]]].append(
            _drop_collinear_points(np.array(points))
        )
    return _serpentine_order([list(parallels.values()) for parallels in lines.values()])


def _bin_directions(vectors: Complexes) -> tuple[Ints, Complexes]:
    """Sort the slits' direction `vectors` into `DIRECTION_BINS` bins by angle, modulo 180°.

    Return, for each slit, its bin (the first slit's is 0) and the mean unit vector of that bin.
    """
    doubled = np.sign(vectors) ** 2  # so that opposite headings are alike
    directions = (
        np.rint(np.angle(doubled / doubled[0]) / math.tau * DIRECTION_BINS).astype(int) % DIRECTION_BINS
    )
    sums = np.zeros(DIRECTION_BINS, complex)
    np.add.at(sums, directions, doubled)
    return directions, np.sqrt(np.sign(sums))[directions]


def _serpentine_order(directions: list[list[list[Complexes]]]) -> list[Complexes]:
    """Return the slits in an order that saves travel, by starting each row at its nearer end.

    `directions[direction][row]` lists the polylines along one row of parallel slits. The order of the rows
    may be reversed in place.
    """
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
    """Return a closed circular polyline around each of `centres`, for the round hole at a slit's tip.

    Each starts and ends at its entry in `meeting_points`, where the slit meets it.
    """
    turns = np.exp(1j * np.arange(0, math.tau - ARC_STEP / 2, ARC_STEP))
    rings = centres[:, None] + (meeting_points - centres)[:, None] * np.append(turns, 1)
    return list(rings)


def bypass_arc(bypass: Bypass, centre: complex, radius: float) -> Complexes:
    """Return, as a polyline, the arc that is cut around the vertex at `centre` to join two tiles across it.

    `bypass` gives the angles at which it starts and ends. Lengths are in mm.
    """
    steps = max(math.ceil(bypass.sweep_angle / ARC_STEP), MIN_ARC_STEPS)
    arc: Complexes = centre + radius * np.exp(
        1j * (bypass.start_angle + np.linspace(0, bypass.sweep_angle, steps + 1))
    )
    return arc


def rim_loops(seams: Seams, options: CutOptions) -> tuple[list[Complexes], dict[int, list[complex]]]:
    """Return the sheet's outer and inner boundaries as closed polylines in mm, offset by half a kerf.

    They move away from the material. The second result maps each boundary vertex to its offset positions, and
    is empty if there is no kerf. A vertex has several where tiles touch in a point only.
    """
    rim = seams.rim
    steps = options.tile * seams.edge_vectors(rim)[:, 0]
    leaving = defaultdict(list)
    for side, start in enumerate(rim[:, 0].tolist()):
        leaving[start].append(side)
    # Find the edge that follows each one. At a pinch, the sharpest turn keeps to the same void.
    next_side = [
        min(leaving[end], key=lambda following: np.angle(steps[following] / steps[side]))
        for side, end in enumerate(rim[:, 1].tolist())
    ]
    corners = options.tile * seams.points[rim[:, 1]] + mitre_offsets(
        steps, steps[next_side], options.kerf / 2
    )
    offset_vertices = defaultdict(list)
    for vertex, corner in zip(rim[:, 1].tolist(), corners.tolist(), strict=True):
        offset_vertices[vertex].append(corner)

    loops = []
    unvisited = set(range(len(rim)))
    for side in range(len(rim)):
        points = []
        while side in unvisited:
            unvisited.remove(side)
            points.append(corners[side])
            side = next_side[side]
        if points:
            wrapped = np.array([points[-1], *points, points[0]])  # so that both ends have neighbours
            turning = _drop_collinear_points(wrapped)[1:-1]
            if len(turning) < 3:
                raise InputError(TOO_THIN_MESSAGE)
            loops.append(np.append(turning, turning[0]))
    return loops, offset_vertices if options.kerf else {}


def pinch_cuts(points: Complexes, offset_vertices: dict[int, list[complex]]) -> list[Complexes]:
    """Return short polylines that cut through each pinch: a vertex where tiles touch in a point only.

    The outline, offset by half a kerf, passes a pinch on both sides, which would leave those tiles joined.
    `points` has the position of each vertex, and `offset_vertices` maps each boundary vertex to its positions
    on that outline, all in mm.
    """
    cuts = []
    for vertex, positions in offset_vertices.items():
        if len(positions) > 1:
            pinch = points[vertex]
            first, second, *others = positions
            cuts.append(np.array([first, pinch, second]))
            cuts += [np.array([pinch, other]) for other in others]
    return cuts


def _drop_collinear_points(points: Complexes) -> Complexes:
    """Return a polyline without the interior points at which it does not turn."""
    steps = np.diff(points)
    is_turn = np.abs(np.angle(steps[1:] * steps[:-1].conj())) > 1e-6
    is_kept = np.concatenate([[True], is_turn, [True]])
    return np.asarray(points[is_kept])
