"""Where a sheet's tiles, holes and targets lie on the canvas, and which is under the pointer."""

import numpy as np

from kirigui.model.arrays import Floats, Ints, as_complex
from kirigui.model.designs.design import Design
from kirigui.model.options.choices import Method
from kirigui.model.sheets.sheet import Sheet

CENTRE_REACH = 0.6
FLAT = np.zeros(2)
UPRIGHT = np.eye(2)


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
        nearest_first = within[np.argsort(distances[within])]
        found: Ints = self._order[band][nearest_first]
        return found


class Geometry:
    """The polygons of a sheet as one method draws it, and the target of each move. Read only."""

    mark_scale = 1.0  # less where the polygons are foreshortened

    def __init__(
        self,
        sheet: Sheet,
        method: Method,
        polygons: Floats,
        centres: Floats,
        targets: Floats,
        once_round: Floats = FLAT,
        axes: Floats = UPRIGHT,
    ) -> None:
        self.sheet = sheet
        self.method = method
        self.polygons = polygons  # the tiles, and then any holes
        self.centres = centres
        self.targets = targets  # by move
        self.period_vector = once_round  # from a point of an unrolled tube to its next image
        self.axes = axes  # where a step along a row, and one down a column, go in a slanted view
        self._radius = float(np.abs(polygons - centres[:, None]).max()) * 2**0.5  # of the largest polygon
        self._finder = Finder(centres)

    @property
    def extent(self) -> Floats:
        """Points that a view of the whole sheet must hold."""
        return self.polygons

    def shows(self, design: Design) -> bool:
        return self.method is design.method and self.sheet == design.sheet

    def upright(self, points: Floats) -> Floats:
        """With the rows running across. `@ axes` takes them back."""
        return points @ np.linalg.inv(self.axes)

    def polygon_at(self, point: Floats) -> int | None:
        """The one that holds the point, or else one whose centre is close."""
        near = self._finder.near(point, self._radius)
        arms = as_complex(self.polygons[near] - point)
        turns = np.angle(np.roll(arms, -1, axis=1) * arms.conj())
        holding = near[np.abs(turns.sum(axis=1)) > np.pi]
        found = holding if len(holding) else self._finder.near(point, CENTRE_REACH)
        return int(found[0]) if len(found) else None

    def tile_at(self, point: Floats) -> int | None:
        found = self.polygon_at(point)
        return found if found is not None and found < self.sheet.tile_count else None

    def move_at(self, point: Floats, is_passing: bool = False) -> int | None:
        """The first polygons are the moves. `is_passing` is for the middle of a stroke."""
        found = self.polygon_at(point)
        return found if found is not None and found < len(self.targets) else None
