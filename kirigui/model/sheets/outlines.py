"""The outlines that a lattice can be cut to."""

from abc import ABC, abstractmethod

import numpy as np

from kirigui.model.arrays import Bools, Floats
from kirigui.model.errors import InputError
from kirigui.model.options.choices import Shape


class Outline(ABC):
    """An outline is a region of the sheet's bounding box, which runs from −1 to 1 both ways."""

    is_whole = False  # It keeps every tile, so none need be tested.

    @abstractmethod
    def contains(self, points: Floats, aspect: float) -> Bools:
        """Return which of the points lie inside. The box is really `aspect` times as wide as high."""


class Rectangle(Outline):
    """The outline that keeps every tile."""

    is_whole = True

    def contains(self, points: Floats, aspect: float) -> Bools:
        return np.ones(len(points), bool)


class Ellipse(Outline):
    """The ellipse inscribed in the box, less a central void whose radius is `void_radius` times its own."""

    def __init__(self, void_radius: float = 0) -> None:
        self._void_radius = void_radius

    def contains(self, points: Floats, aspect: float) -> Bools:
        radii: Floats = np.hypot(*points.T).round(9)  # so that a centre on the rim counts as inside
        return (radii >= self._void_radius) & (radii <= 1)


class Silhouette(Outline):
    """The marked pixels of a picture, scaled to be as large as fits the box without stretching."""

    def __init__(self, pixels: Bools) -> None:
        rows = np.flatnonzero(pixels.any(axis=1))
        cols = np.flatnonzero(pixels.any(axis=0))
        if not len(rows):
            raise InputError("it shows no shape")
        self._pixels = pixels[rows[0] : rows[-1] + 1, cols[0] : cols[-1] + 1]

    def contains(self, points: Floats, aspect: float) -> Bools:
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
