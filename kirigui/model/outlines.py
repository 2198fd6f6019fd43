"""The named outlines that a lattice can be cut to."""

from abc import ABC, abstractmethod

import numpy as np

from kirigui.model.arrays import Flags, Floats
from kirigui.model.choices import Shape


class Outline(ABC):
    """A region of the sheet's bounding box, which runs from −1 to 1 both ways."""

    is_whole = False  # so that the tiles need not be looked at

    @abstractmethod
    def holds(self, points: Floats) -> Flags:
        """Which points lie inside. A tile is kept if its centre does."""


class Rectangle(Outline):
    """Every tile."""

    is_whole = True

    def holds(self, points: Floats) -> Flags:
        return np.ones(len(points), bool)


class Ellipse(Outline):
    """The inscribed ellipse, less a void whose radius is that share of its own."""

    def __init__(self, void_radius: float = 0) -> None:
        self._void_radius = void_radius

    def holds(self, points: Floats) -> Flags:
        radii: Floats = np.hypot(*points.T).round(9)  # so that a centre on the rim counts as inside
        return (radii >= self._void_radius) & (radii <= 1)


OUTLINES = Shape.table(
    "outline", {Shape.RECTANGLE: Rectangle(), Shape.DISK: Ellipse(), Shape.ANNULUS: Ellipse(void_radius=0.4)}
)
