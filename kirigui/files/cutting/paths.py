"""The geometry of slits and outlines. Points are complex numbers, in millimetres.

A slit runs along each shared edge, and stops short of an end that has a link. The outline runs half
a kerf outside the tiles, so that the sheet comes out at its true size.
"""

import math
from collections import defaultdict

import numpy as np

from kirigui.model.arrays import Complexes, Flags, Floats, Ints, mask_of
from kirigui.model.lattice import point_keys
from kirigui.model.sheet import Sheet


def corner_angle(sides: int) -> float:
    return math.pi - 2 * math.pi / sides


class Edges:
    """Every tile's edges, clockwise, as pairs of vertices."""

    def __init__(self, sheet: Sheet, tile: float) -> None:
        self.sides = sheet.corners.shape[1]
        keys = point_keys(sheet.whole_corners)
        _, first_corners, vertices = np.unique(keys, return_index=True, return_inverse=True)
        places = sheet.corners.reshape(-1, 2)[first_corners]
        self.points: Complexes = np.asarray(tile * (places @ [1, 1j]))
        starts = vertices.reshape(-1, self.sides)
        ends = np.roll(starts, -1, axis=1)
        every = np.stack([starts, ends], axis=-1).reshape(-1, 2)
        twins = sheet.shared_edges[:, ::2] * self.sides + sheet.shared_edges[:, 1::2]
        self.shared: Ints = every[twins[:, 0]]  # its ends are in the order of its two sites
        self.rim: Ints = every[~mask_of(twins.ravel(), len(every))]
        self.ray_count = round(2 * math.pi / corner_angle(self.sides))

    def headings(self, edges: Ints) -> Complexes:
        """[edge, end]: unit vectors from each end towards the other."""
        along = self.points[edges[:, ::-1]] - self.points[edges]
        return np.asarray(along / np.abs(along))

    def rays(self, edges: Ints) -> Ints:
        """[edge, end]: each heading as one of the `ray_count` directions in which edges leave a vertex."""
        turns = np.angle(self.headings(edges)) / corner_angle(self.sides)
        return np.asarray(np.rint(turns).astype(int) % self.ray_count)


def slit_setbacks(edges: Edges, is_linked: Flags, hinges: Floats, kerf: float) -> Floats:
    """[edge, end]: how far a slit stops short, so that the hinge's neck has the width asked for."""
    rays = edges.rays(edges.shared)
    is_pinch = np.bincount(edges.rim[:, 0], minlength=len(edges.points)) > 1
    reach = np.full((len(edges.points), edges.ray_count), -np.inf)  # of each cut through a vertex, sideways
    reach[edges.rim, edges.rays(edges.rim)] = np.where(is_pinch[edges.rim], kerf / 2, 0)
    reach[edges.shared[~is_linked], rays[~is_linked]] = kerf / 2
    is_hinge = np.zeros(reach.shape, bool)
    is_hinge[edges.shared[is_linked], rays[is_linked]] = True

    setbacks = hinges + kerf / 2
    for turn in range(1, edges.ray_count):
        angle = min(turn, edges.ray_count - turn) * corner_angle(edges.sides)
        other_rays = (rays + turn) % edges.ray_count
        from_cut = (hinges + kerf / 2 + reach[edges.shared, other_rays]) / math.sin(min(angle, math.pi / 2))
        between_tips = (hinges + kerf) / (2 * math.sin(angle / 2))
        from_tip = np.where(is_hinge[edges.shared, other_rays], between_tips, 0)
        setbacks = np.maximum.reduce([setbacks, from_cut, from_tip])
    return np.where(is_linked, setbacks, 0)


def slit_paths(
    edges: Edges, is_linked: Flags, setbacks: Floats, rim_points: dict[int, complex]
) -> list[Complexes]:
    """Collinear slits joined, and cut line by line, back and forth."""
    direction_count = edges.ray_count // 2
    rays = edges.rays(edges.shared)[:, 0]
    tips = edges.points[edges.shared] + setbacks * edges.headings(edges.shared)

    # From here on, all the edges of a line point the same way.
    is_forwards = rays < direction_count
    end_order = np.where(is_forwards[:, None], [0, 1], [1, 0])
    vertices = np.take_along_axis(edges.shared, end_order, axis=1)
    is_linked = np.take_along_axis(is_linked, end_order, axis=1)
    tips = np.take_along_axis(tips, end_order, axis=1)
    lines = _lines(edges, vertices[:, 0], rays % direction_count)

    def onto_outline(edge: int, end: int) -> list[complex]:
        """A slit that reaches the rim goes on to meet the outline, which lies outside it."""
        vertex = vertices[edge, end]
        if is_linked[edge, end] or vertex not in rim_points:
            return []
        return [rim_points.pop(vertex)]

    def slit_path(first: int, last: int) -> Complexes:
        points = [*onto_outline(first, 0), tips[first, 0], tips[last, 1], *onto_outline(last, 1)]
        return _straightened(np.array(points))

    paths: list[Complexes] = []
    cutter = 0j  # where the last cut ended
    for direction in range(direction_count):
        parallels = [line for (heading, _), line in sorted(lines.items()) if heading == direction]
        starts = [tips[line[0], 0] for line in parallels]
        if parallels and abs(starts[-1] - cutter) < abs(starts[0] - cutter):
            parallels.reverse()
        for line in parallels:
            slits = [slit_path(first, last) for first, last in _joined(line, vertices, is_linked)]
            paths += _from_nearer_end(slits, cutter)
            cutter = paths[-1][-1]
    return paths


def _lines(edges: Edges, starts: Ints, directions: Ints) -> dict[tuple[int, int], list[int]]:
    """The edges in order along each straight line, by its direction and its offset across that."""
    turned = edges.points[starts] * np.exp(-1j * directions * corner_angle(edges.sides))
    one_end, other_end = edges.points[edges.rim[0]]
    edge_length = abs(other_end - one_end)
    lines = defaultdict(list)
    for edge in np.argsort(turned.real).tolist():
        offset = round(turned[edge].imag / edge_length * 8)  # in eighths of an edge, to absorb rounding
        lines[int(directions[edge]), offset].append(edge)
    return lines


def _joined(line: list[int], vertices: Ints, is_linked: Flags) -> list[tuple[int, int]]:
    """The first and last edge of each unbroken slit."""
    slits = [(line[0], line[0])]
    for edge in line[1:]:
        first, last = slits[-1]
        if vertices[last, 1] == vertices[edge, 0] and not (is_linked[last, 1] or is_linked[edge, 0]):
            slits[-1] = first, edge
        else:
            slits.append((edge, edge))
    return slits


def _from_nearer_end(slits: list[Complexes], cutter: complex) -> list[Complexes]:
    start = slits[0][0]
    end = slits[-1][-1]
    if abs(end - cutter) < abs(start - cutter):
        return [slit[::-1] for slit in reversed(slits)]
    return slits


def rim_loops(edges: Edges, kerf: float) -> tuple[list[Complexes], dict[int, list[complex]]]:
    """Closed paths around the sheet and its voids, and where the kerf has moved each rim vertex to.

    A vertex moves to several places at a *pinch*, where tiles touch in a point only.
    """
    starts, ends = edges.rim.T.tolist()
    headings = edges.headings(edges.rim)[:, 0]
    leaving = defaultdict(list)
    for edge, start in enumerate(starts):
        leaving[start].append(edge)

    loops = []
    moved = defaultdict(list)
    unvisited = set(range(len(edges.rim)))
    for edge in range(len(edges.rim)):
        points = []
        while edge in unvisited:
            unvisited.remove(edge)
            vertex = ends[edge]
            arriving = headings[edge]
            # At a pinch, keep to the same gap.
            edge = min(leaving[vertex], key=lambda onward: np.angle(headings[onward] / arriving))
            departing = headings[edge]
            mitre = -1j * (arriving + departing) / (1 + (departing / arriving).real)
            point = edges.points[vertex] + kerf / 2 * mitre
            points.append(point)
            moved[vertex].append(point)
        if points:
            wrapped = np.array([points[-1], *points, points[0]])  # so that both ends have neighbours
            corners = _straightened(wrapped)[1:-1]
            loops.append(np.append(corners, corners[0]))
    return loops, moved if kerf else {}


def pinch_cuts(edges: Edges, moved: dict[int, list[complex]]) -> list[Complexes]:
    """The outline passes a pinch on both sides, which would leave its tiles joined."""
    cuts = []
    for vertex, places in moved.items():
        if len(places) > 1:
            pinch = edges.points[vertex]
            first, second, *others = places
            cuts.append(np.array([first, pinch, second]))
            cuts += [np.array([pinch, other]) for other in others]
    return cuts


def _straightened(points: Complexes) -> Complexes:
    """Without the points at which the path does not turn."""
    steps = np.diff(points)
    is_turn = np.abs(np.angle(steps[1:] / steps[:-1])) > 1e-6
    is_kept = np.concatenate([[True], is_turn, [True]])
    return np.asarray(points[is_kept])


def signed_area(loop: Complexes) -> float:
    """Negative around a void."""
    cross_products = (loop[:-1].conj() * loop[1:]).imag
    return float(cross_products.sum()) / 2
