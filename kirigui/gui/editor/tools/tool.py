"""What all tools share."""

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from kirigui.gui.drawing.scene import Layer, Marks, Patches, Symbol
from kirigui.gui.drawing.sheet_geometry import Geometry
from kirigui.gui.editor.presenter import Presenter
from kirigui.model.arrays import Floats, Ints
from kirigui.model.choices import Method
from kirigui.model.design import Design

STROKE_STEP = 0.1


class Tool(QObject):
    said = Signal(str)  # what a click here would do
    refused = Signal(object)

    label = ""
    shortcut = ""
    tip = ""

    def __init__(self, presenter: Presenter) -> None:
        super().__init__(presenter)
        self.presenter = presenter
        self.document = presenter.document
        self.canvas = presenter.canvas
        self.bar: QWidget | None = None  # shown below the canvas while the tool is in use

    def suits(self, design: Design) -> bool:
        return True

    def begin(self) -> None:
        """The tool was chosen."""

    def end(self) -> None:
        """Another was."""

    def design_changed(self, before: Design) -> None:
        """Called only while the tool is in use."""

    def hover(self, point: Floats | None) -> None:
        self.said.emit(self.tip)

    def press(self, point: Floats) -> None:
        """The button went down."""

    def drag(self, point: Floats) -> None:
        """It moved while down."""

    def release(self) -> None:
        """It came up."""

    def stops(self) -> Floats:
        """Where the key cursor can go."""
        layout = self.presenter.layout
        return layout.centres if layout else np.zeros((0, 2))


def stroke(start: Floats, end: Floats) -> Floats:
    """Points along the way, since a fast mouse skips over targets."""
    steps = min(int(np.linalg.norm(end - start) / STROKE_STEP), 1000) + 1
    return np.linspace(start, end, steps + 1)[1:]


def outlines(layout: Geometry, cells: Ints, colour: int, fill: int | None = None) -> Patches:
    return Patches(layout.polygons[cells], layout.centres[cells], fill, colour, weight=2.5)


def circled(layout: Geometry, moves: Ints, colour: int) -> Layer:
    """A ring around link sites, or an outline around cells."""
    if layout.method is Method.CONNECTION:
        return Marks(layout.targets[moves], Symbol.RING, 0.5, colour, least_pixels=12)
    return outlines(layout, moves, colour)
