"""Takes out of a drawing what was only added for the cutter: relief holes, bypasses and the kerf."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from kirigui.files.importers.tracing.hinges import Hinge
from kirigui.files.importers.tracing.network import meeting
from kirigui.files.plane_geometry import cross, is_closed, mitres, signed_area
from kirigui.model.arrays import Complexes, as_pairs

ROUND = 0.03  # of the radius: how far a circle's points may stray
FEWEST_CIRCLE_POINTS = 9
FEWEST_ARC_POINTS = 5
BESIDE = np.exp(0.05j)  # a small turn, to look just past the end of an arc


class _Ends:
    """The ends of the open lines, which can be found and drawn out."""

    def __init__(self, lines: list[Complexes]) -> None:
        self.lines = [line.copy() for line in lines]
        self._places = [(line, end) for line in self.lines if not is_closed(line) for end in (0, -1)]
        self._tree = KDTree(as_pairs(np.array([line[end] for line, end in self._places], complex)))

    def near(self, centre: complex, radius: float) -> list[tuple[Complexes, int]]:
        found = self._tree.query_ball_point((centre.real, centre.imag), radius * (1 + ROUND))
        return [self._places[place] for place in found]


def _draw_out(line: Complexes, end: int, target: complex) -> None:
    """Along its own direction, until it is level with the target."""
    heading = np.sign(line[end] - line[1 if end == 0 else -2])
    line[end] += heading * ((target - line[end]) * heading.conjugate()).real


def without_relief_holes(lines: list[Complexes], largest_radius: float) -> list[Complexes]:
    """A slit that ends in a small round hole is taken to end at its centre."""
    ends = _Ends(lines)
    kept = []
    for line in ends.lines:
        circle = _circle(line) if is_closed(line) and len(line) >= FEWEST_CIRCLE_POINTS else None
        slits = ends.near(*circle) if circle and circle[1] <= largest_radius else []
        if not (circle and slits):
            kept.append(line)
            continue
        for slit, end in slits:
            _draw_out(slit, end, circle[0])
    return kept


def without_bypasses(lines: list[Complexes], largest_radius: float) -> tuple[list[Complexes], list[Hinge]]:
    """In our files, slits that end on a small arc go on to its centre, which links the tiles beside it."""
    ends = _Ends(lines)
    kept = []
    hinges = []
    for line in ends.lines:
        circle = _circle(line) if not is_closed(line) and len(line) >= FEWEST_ARC_POINTS else None
        if not circle or circle[1] > largest_radius:
            kept.append(line)
            continue
        centre, radius = circle
        arms = line - centre
        turn = BESIDE if cross(arms[:1], arms[1:2])[0] > 0 else BESIDE.conjugate()
        hinges.append(Hinge(centre, (centre + arms[0] / turn / 2, centre + arms[-1] * turn / 2), radius))
        arc = shapely.LineString(as_pairs(line))
        for slit, end in ends.near(centre, radius):
            if (
                slit is not line
                and arc.distance(shapely.Point(slit[end].real, slit[end].imag)) < ROUND * radius
            ):
                _draw_out(slit, end, centre)
    return kept, hinges


def _circle(line: Complexes) -> tuple[complex, float] | None:
    """Its centre and radius, if all its points lie on one."""
    offsets = line - line.mean()
    terms = np.column_stack([2 * as_pairs(offsets), np.ones(len(line))])
    x, y, _ = np.linalg.lstsq(terms, np.abs(offsets) ** 2)[0]
    radii = np.abs(offsets - complex(x, y))
    is_round = np.ptp(radii) < ROUND * radii.mean()
    return (complex(line.mean()) + complex(x, y), float(radii.mean())) if is_round else None


def without_kerf(lines: list[Complexes], kerf: float) -> list[Complexes]:
    """Closed lines are moved half a kerf towards the material. A slit that ends at a corner goes with it."""
    loops = [line[np.append(True, np.diff(line) != 0)] for line in lines if is_closed(line)]
    loops = [loop for loop in loops if is_closed(loop)]
    polygons = shapely.make_valid(np.array([shapely.Polygon(as_pairs(loop)) for loop in loops], object))
    inner, outer = meeting(shapely.point_on_surface(polygons), polygons)
    is_around = shapely.area(polygons)[outer] > shapely.area(polygons)[inner]
    depths = np.bincount(inner[is_around], minlength=len(loops))
    moved = []
    goes_to: dict[complex, complex] = {}
    for loop, depth in zip(loops, depths, strict=True):
        has_material_on_the_left = (signed_area(loop) > 0) == (depth % 2 == 0)
        steps = np.diff(loop)
        corners = loop[:-1] + mitres(
            np.roll(steps, 1), steps, -kerf / 2 if has_material_on_the_left else kerf / 2
        )
        moved.append(np.append(corners, corners[0]))
        goes_to |= zip(loop.tolist(), corners.tolist(), strict=False)
    slits = [line.copy() for line in lines if not is_closed(line)]
    for slit in slits:
        slit[[0, -1]] = [goes_to.get(end, end) for end in slit[[0, -1]].tolist()]
    return [*moved, *slits]
