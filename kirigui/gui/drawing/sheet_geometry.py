"""This module holds where a sheet's polygons and click targets lie in the scene, and hit-tests them."""

import numpy as np

from kirigui.model.arrays import Floats, Ints, as_complex
from kirigui.model.designs.design import Design
from kirigui.model.options.choices import Method
from kirigui.model.sheets.sheet import Sheet

CENTRE_HIT_RADIUS = 0.6  # A point outside every polygon still hits one whose centre is this near.
NO_PERIOD = np.zeros(2)
IDENTITY_AXES = np.eye(2)


class PointIndex:
    """A `PointIndex` finds which of a fixed [point, xy] array of points lie near a position.

    They are sorted by y, so a search scans one band.
    """

    def __init__(self, points: Floats) -> None:
        self._order = np.argsort(points[:, 1], kind="stable")
        self._x, self._y = np.ascontiguousarray(points[self._order].T)

    def near(self, point: Floats, radius: float) -> Ints:
        """Return the indices of the points within `radius` of `point`, nearest first."""
        band = slice(*np.searchsorted(self._y, [point[1] - radius, point[1] + radius]))
        distances = np.hypot(self._x[band] - point[0], self._y[band] - point[1])
        within = np.flatnonzero(distances <= radius)
        nearest_first = within[np.argsort(distances[within])]
        found: Ints = self._order[band][nearest_first]
        return found


class SheetGeometry:
    """A `SheetGeometry` holds where a sheet's polygons are drawn, and where to click for each move.

    A move is an edit, such as adding one link. `polygons` is [polygon, corner, xy], tiles and then any holes,
    and `targets` is [move, xy], both in tile edges. It is cached and shared, so treat it as read-only.
    """

    mark_scale = 1.0  # scales the marks; it is less where the polygons are foreshortened

    def __init__(
        self,
        sheet: Sheet,
        method: Method,
        polygons: Floats,
        centres: Floats,
        targets: Floats,
        period_vector: Floats = NO_PERIOD,
        axes: Floats = IDENTITY_AXES,
    ) -> None:
        self.sheet = sheet
        self.method = method
        self.polygons = polygons  # [polygon, corner, xy]: the tiles, and then any holes
        self.centres = centres
        self.targets = targets  # [move, xy]: the point to click for each move
        self.period_vector = period_vector  # from a point of an unrolled tube to its next image
        self.axes = axes  # the scene vectors of one step along a row and one down a column
        self._radius = float(np.abs(polygons - centres[:, None]).max()) * 2**0.5  # of the largest polygon
        self._centre_index = PointIndex(centres)

    @property
    def extent(self) -> Floats:
        """Return the [..., xy] points that a view of the whole sheet must contain: the polygons' corners."""
        return self.polygons

    def matches(self, design: Design) -> bool:
        """Return whether this geometry is for the design's sheet and method."""
        return self.method is design.method and self.sheet == design.sheet

    def to_grid_axes(self, points: Floats) -> Floats:
        """Return drawn [..., xy] points in the sheet's grid axes: x along a row, and y down a column.

        This undoes the slanted view of origami, and changes nothing for other sheets. Multiplying by `axes`
        maps points back.
        """
        return points @ np.linalg.inv(self.axes)

    def polygon_at(self, point: Floats) -> int | None:
        """Return the index of the tile or hole drawn at `point` (x, y), or else of a close one, or None.

        A polygon is close if its centre is within `CENTRE_HIT_RADIUS`.
        """
        near = self._centre_index.near(point, self._radius)
        arms = as_complex(self.polygons[near] - point)
        turns = np.angle(np.roll(arms, -1, axis=1) * arms.conj())
        containing = near[np.abs(turns.sum(axis=1)) > np.pi]
        found = containing if len(containing) else self._centre_index.near(point, CENTRE_HIT_RADIUS)
        return int(found[0]) if len(found) else None

    def tile_at(self, point: Floats) -> int | None:
        """Return the index of the tile drawn at or close to `point` (x, y), or None for a hole or nothing."""
        found = self.polygon_at(point)
        return found if found is not None and found < self.sheet.tile_count else None

    def move_at(self, point: Floats, is_passing: bool = False) -> int | None:
        """Return the index of the move that a click at `point` (x, y) would make or take back, or None.

        Here move i makes polygon i rigid. `is_passing` marks a point in mid-drag, which a subclass may test
        more strictly.
        """
        found = self.polygon_at(point)
        return found if found is not None and found < len(self.targets) else None
