"""Where a sheet's tiles, holes and link sites lie on the canvas."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from kirigui.mechanics.poses import posed_corners
from kirigui.model.arrays import Floats, Ints
from kirigui.model.choices import Method
from kirigui.model.design import Design, cells_of
from kirigui.model.lattice import Lattice
from kirigui.model.sheet import Sheet

TILE_SHRINK = 0.82  # drawn apart, so that each site is a target of its own
SITE_INSET = 0.5  # of the way from the corner to the tile's centre
SITE_REACH = 0.3
PASSING_REACH = 0.2  # so that a stroke along one slit leaves the sites of those that it crosses


class Finder:
    """Points in order of y, so that a search looks at one band of them."""

    def __init__(self, points: Floats) -> None:
        self._order = np.argsort(points[:, 1], kind="stable")
        self._x, self._y = np.ascontiguousarray(points[self._order].T)

    def near(self, point: Floats, reach: float) -> Ints:
        """The nearest first."""
        band = slice(*np.searchsorted(self._y, [point[1] - reach, point[1] + reach]))
        distances = np.hypot(self._x[band] - point[0], self._y[band] - point[1])
        within = np.flatnonzero(distances <= reach)
        found: Ints = self._order[band][within[np.argsort(distances[within])]]
        return found


@dataclass(frozen=True, eq=False)
class Geometry:
    sheet: Sheet
    method: Method
    polygons: Floats  # the tiles, and then any holes
    centres: Floats
    targets: Floats  # by move
    link_ends: Floats  # by site, where links are drawn as lines
    radius: float  # of the largest polygon
    polygon_finder: Finder
    target_finder: Finder

    def shows(self, design: Design) -> bool:
        return self.method is design.method and self.sheet == design.sheet

    def polygon_at(self, point: Floats) -> int | None:
        """The one that holds the point, or else one whose centre is close."""
        near = self.polygon_finder.near(point, self.radius)
        arms = (self.polygons[near] - point) @ [1, 1j]
        winding = np.angle(np.roll(arms, -1, axis=1) * arms.conj()).sum(axis=1)
        for found in (near[np.abs(winding) > np.pi], self.polygon_finder.near(point, 0.6)):
            if len(found):
                return int(found[0])
        return None

    def tile_at(self, point: Floats) -> int | None:
        found = self.polygon_at(point)
        return found if found is not None and found < self.sheet.tile_count else None

    def move_at(self, point: Floats, is_passing: bool = False) -> int | None:
        if self.method is not Method.CONNECTION:
            return self.polygon_at(point) if self.method is Method.ANGLE else self.tile_at(point)
        near = self.target_finder.near(point, PASSING_REACH if is_passing else SITE_REACH)
        return int(near[0]) if len(near) else None


def geometry_of(sheet: Sheet, method: Method, opening: float, pose: Floats | None = None) -> Geometry:
    """A pose is the tiles' (x, y, angle) for links, and the vertices for cells."""
    if pose is None:
        return _resting(sheet, method, 0 if method is Method.CONNECTION else opening)
    if method is Method.CONNECTION:
        return _of_links(sheet, posed_corners(sheet, pose), pose[:, :2], shrink=1, inset=0)
    return _of_cells(sheet, method, pose)


@lru_cache(maxsize=6)
def _resting(sheet: Sheet, method: Method, opening: float) -> Geometry:
    if method is Method.CONNECTION:
        return _of_links(sheet, sheet.corners, sheet.centres, TILE_SHRINK, SITE_INSET)
    return _of_cells(sheet, method, cells_of(sheet).opened(opening))


def _of_links(sheet: Sheet, corners: Floats, centres: Floats, shrink: float, inset: float) -> Geometry:
    arms = corners - centres[:, None]
    polygons = centres[:, None] + shrink * arms
    if isinstance(sheet, Lattice):
        link_ends = np.zeros((0, 2, 2))
        targets = sheet.site_ends(corners - inset * arms).mean(axis=1)
    else:
        # Off the middle, since links across one point would otherwise share it.
        link_ends = sheet.site_ends(corners - 0.7 * inset * arms)
        targets = 0.62 * link_ends[:, 0] + 0.38 * link_ends[:, 1]
    return _layout(sheet, Method.CONNECTION, polygons, centres, targets, link_ends)


def _of_cells(sheet: Sheet, method: Method, vertices: Floats) -> Geometry:
    polygons = vertices[cells_of(sheet).vertices]
    centres = polygons.mean(axis=1)
    targets = centres if method is Method.ANGLE else centres[: sheet.tile_count]
    return _layout(sheet, method, polygons, centres, targets, np.zeros((0, 2, 2)))


def _layout(
    sheet: Sheet, method: Method, polygons: Floats, centres: Floats, targets: Floats, ends: Floats
) -> Geometry:
    radius = float(np.abs(polygons - centres[:, None]).max()) * 2**0.5
    return Geometry(sheet, method, polygons, centres, targets, ends, radius, Finder(centres), Finder(targets))
