"""The geometry of slits and outlines. Points are complex numbers, in millimetres.

A slit runs along each shared edge, and stops short of an end that has a link. The outline runs half
a kerf outside the tiles, so that the sheet comes out at its true size.
"""

import math
from collections import defaultdict

import numpy as np

from kirigui.model.arrays import Flags, Floats, Ints, mask_of
from kirigui.model.lattice import point_keys
from kirigui.model.sheet import Sheet


def corner_angle(sides: int) -> float:
    return math.pi - 2 * math.pi / sides


class Edges:
    """Every tile's edges, clockwise, as pairs of vertices."""

    def __init__(self, sheet: Sheet, tile: float) -> None:
        self.sides = sheet.corners.shape[1]
        _, first, vertices = np.unique(
            point_keys(sheet.whole_corners), return_index=True, return_inverse=True
        )
        self.points: Floats = tile * (sheet.corners.reshape(-1, 2)[first] @ [1, 1j])
        corners = vertices.reshape(-1, self.sides)
        every = np.stack([corners, np.roll(corners, -1, axis=1)], axis=-1).reshape(-1, 2)
        numbers = sheet.shared_edges[:, ::2] * self.sides + sheet.shared_edges[:, 1::2]
        self.shared: Ints = every[numbers[:, 0]]  # its ends are in the order of its two sites
        self.rim: Ints = every[~mask_of(numbers.ravel(), len(every))]
        self.ray_count = round(2 * math.pi / corner_angle(self.sides))

    def headings(self, edges: Ints) -> Floats:
        """[edge, end]: unit vectors from each end towards the other."""
        along = self.points[edges[:, ::-1]] - self.points[edges]
        return np.asarray(along / np.abs(along))

    def rays(self, edges: Ints) -> Ints:
        return np.asarray(
            np.rint(np.angle(self.headings(edges)) / corner_angle(self.sides)).astype(int) % self.ray_count
        )


def slit_setbacks(edges: Edges, is_linked: Flags, hinges: Floats, kerf: float) -> Floats:
    """[edge, end]: how far a slit stops short, so that the hinge's neck has the width asked for."""
    reach = np.full((len(edges.points), edges.ray_count), -np.inf)  # of each cut through a vertex, sideways
    is_hinge = np.zeros(reach.shape, bool)
    rays = edges.rays(edges.shared)
    is_pinch = np.bincount(edges.rim[:, 0], minlength=len(edges.points)) > 1
    reach[edges.rim, edges.rays(edges.rim)] = is_pinch[edges.rim] * kerf / 2
    reach[edges.shared[~is_linked], rays[~is_linked]] = kerf / 2
    is_hinge[edges.shared[is_linked], rays[is_linked]] = True
    setbacks = hinges + kerf / 2
    for turn in range(1, edges.ray_count):
        angle = min(turn, edges.ray_count - turn) * corner_angle(edges.sides)
        other = edges.shared, (rays + turn) % edges.ray_count
        from_cut = (hinges + kerf / 2 + reach[other]) / math.sin(min(angle, math.pi / 2))
        from_tip = is_hinge[other] * (hinges + kerf) / (2 * math.sin(angle / 2))
        setbacks = np.maximum.reduce([setbacks, from_cut, from_tip])
    return setbacks * is_linked


def slit_paths(
    edges: Edges, is_linked: Flags, setbacks: Floats, rim_points: dict[int, complex]
) -> list[Floats]:
    """Collinear slits joined, and cut line by line, back and forth."""
    half = edges.ray_count // 2
    rays = edges.rays(edges.shared)[:, 0]
    forwards = np.where((rays < half)[:, None], [0, 1], [1, 0])
    tips = edges.points[edges.shared] + setbacks * edges.headings(edges.shared)
    vertices, linked, tips = (
        np.take_along_axis(at, forwards, axis=1) for at in (edges.shared, is_linked, tips)
    )
    turned = edges.points[vertices[:, 0]] * np.exp(-1j * (rays % half) * corner_angle(edges.sides))
    unit = np.abs(np.diff(edges.points[edges.rim[0]]))[0]
    lines = defaultdict(list)
    for edge in np.argsort(turned.real).tolist():
        lines[int(rays[edge] % half), round(turned[edge].imag / unit * 8)].append(edge)

    paths: list[Floats] = []
    for direction in range(half):
        group = [_joined(lines[key], vertices, linked) for key in sorted(lines) if key[0] == direction]
        here = paths[-1][-1] if paths else 0
        if group and abs(tips[group[-1][0][0], 0] - here) < abs(tips[group[0][0][0], 0] - here):
            group.reverse()
        for line in group:
            line_paths = []
            for first, last in line:
                # A slit that reaches the rim goes on to meet the outline, which lies outside it.
                before, after = (
                    [rim_points.pop(vertices[at])] if not linked[at] and vertices[at] in rim_points else []
                    for at in ((first, 0), (last, 1))
                )
                line_paths.append(_straightened(np.array([*before, tips[first, 0], tips[last, 1], *after])))
            here = paths[-1][-1] if paths else 0
            is_backwards = abs(line_paths[-1][-1] - here) < abs(line_paths[0][0] - here)
            paths += [path[::-1] for path in reversed(line_paths)] if is_backwards else line_paths
    return paths


def _joined(line: list[int], vertices: Ints, linked: Flags) -> list[tuple[int, int]]:
    """The first and last edge of each unbroken slit."""
    slits = [(line[0], line[0])]
    for edge in line[1:]:
        first, last = slits[-1]
        if vertices[last, 1] == vertices[edge, 0] and not (linked[last, 1] or linked[edge, 0]):
            slits[-1] = first, edge
        else:
            slits.append((edge, edge))
    return slits


def rim_loops(edges: Edges, kerf: float) -> tuple[list[Floats], dict[int, list[complex]]]:
    """Closed paths around the sheet and its voids, and where the kerf has moved each rim vertex to.

    A vertex moves to several places at a *pinch*, where tiles touch in a point only.
    """
    rim = edges.rim.tolist()
    headings = edges.headings(edges.rim)[:, 0]
    leaving = defaultdict(list)
    moved = defaultdict(list)
    for edge, (start, _) in enumerate(rim):
        leaving[start].append(edge)
    loops = []
    unvisited = set(range(len(rim)))
    for edge in range(len(rim)):
        points = []
        while edge in unvisited:
            unvisited.remove(edge)
            vertex = rim[edge][1]
            arriving = headings[edge]
            # At a pinch, keep to the same gap.
            edge = min(leaving[vertex], key=lambda onward: np.angle(headings[onward] / arriving))
            mitre = -1j * (arriving + headings[edge]) / (1 + (headings[edge] / arriving).real)
            points.append(edges.points[vertex] + kerf / 2 * mitre)
            moved[vertex].append(points[-1])
        if points:
            loop = _straightened(np.array([points[-1], *points, points[0]]))[1:-1]
            loops.append(np.append(loop, loop[0]))
    return loops, moved if kerf else {}


def pinch_cuts(edges: Edges, moved: dict[int, list[complex]]) -> list[Floats]:
    """The outline passes a pinch on both sides, which would leave its tiles joined."""
    cuts = []
    for vertex, (first, *others) in moved.items():
        cuts += [
            np.array([first, edges.points[vertex], other][bool(place) :])
            for place, other in enumerate(others)
        ]
    return cuts


def _straightened(points: Floats) -> Floats:
    """Without the points at which the path does not turn."""
    turns = np.abs(np.angle(np.diff(points)[1:] / np.diff(points)[:-1])) > 1e-6
    return np.asarray(points[np.concatenate([[True], turns, [True]])])


def signed_area(loop: Floats) -> float:
    """Negative around a void."""
    return float((loop[:-1].conj() * loop[1:]).imag.sum()) / 2
