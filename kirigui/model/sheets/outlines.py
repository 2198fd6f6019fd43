"""The outlines that a lattice can be cut to."""

from abc import ABC, abstractmethod

import numpy as np

from kirigui.model.arrays import Bools, Floats
from kirigui.model.errors import InputError
from kirigui.model.options.choices import Shape


class Outline(ABC):
    """A region that picks which tiles a sheet keeps. Its coordinates run from −1 to 1 across the sheet."""

    is_whole = False  # It keeps every tile, so none need be tested.

    @abstractmethod
    def contains(self, points: Floats, aspect: float) -> Bools:
        """Return which `points` [point, xy] lie inside the outline.

        Both coordinates run from −1 to 1 across the sheet, whose real width over height is `aspect`.
        """


class Rectangle(Outline):
    """The outline that keeps every tile."""

    is_whole = True

    def contains(self, points: Floats, aspect: float) -> Bools:
        """Return True for each of the `points` [point, xy], whatever the sheet's `aspect` ratio."""
        return np.ones(len(points), bool)


class Ellipse(Outline):
    """The outline of the ellipse inscribed in a sheet, less a central gap `void_radius` times as large."""

    def __init__(self, void_radius: float = 0) -> None:
        self._void_radius = void_radius

    def contains(self, points: Floats, aspect: float) -> Bools:
        """Return which `points` [point, xy] lie in the unit disk, but not in its central gap.

        Both coordinates run from −1 to 1 across the sheet, so its `aspect` ratio is not needed.
        """
        radii: Floats = np.hypot(*points.T).round(9)  # so that a centre on the rim counts as inside
        return (radii >= self._void_radius) & (radii <= 1)


class Silhouette(Outline):
    """A sheet's outline taken from a [row, column] mask of pixels, scaled to fit without stretching."""

    def __init__(self, pixels: Bools) -> None:
        rows = np.flatnonzero(pixels.any(axis=1))
        cols = np.flatnonzero(pixels.any(axis=0))
        if not len(rows):
            raise InputError("it shows no shape")
        self._pixels = pixels[rows[0] : rows[-1] + 1, cols[0] : cols[-1] + 1]

    def contains(self, points: Floats, aspect: float) -> Bools:
        """Return which `points` [point, xy] fall on a marked pixel of the picture, centred on the sheet.

        Both coordinates run from −1 to 1 across the sheet, whose real width over height is `aspect`.
        """
        size = np.array(self._pixels.shape[::-1])
        box = np.array([aspect, 1])
        scale = (size / box).max()
        places = np.floor((points * box * scale + size) / 2).astype(int)
        is_on_picture = ((places >= 0) & (places < size)).all(axis=1)
        x, y = places.clip(0, size - 1).T
        is_inside: Bools = is_on_picture & self._pixels[y, x]
        return is_inside


OUTLINES = Shape.table(
    "outline",
    {
        Shape.RECTANGLE: Rectangle(),
        Shape.DISK: Ellipse(),
        Shape.ANNULUS: Ellipse(void_radius=0.4),
        Shape.TUBE: Rectangle(),
    },
)
