"""What all tools share."""

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from kirigui.gui.editor.presenter import Presenter
from kirigui.model.arrays import Floats
from kirigui.model.designs.design import Design

STROKE_STEP = 0.1
MOST_STROKE_STEPS = 1000


class Tool(QObject):
    """What the pointer and the key cursor do on the canvas. Points are in tile edges."""

    said = Signal(str)  # what a click here would do
    refused = Signal(object)

    id = ""
    label = ""
    shortcut = ""
    tip = ""

    def __init__(self, presenter: Presenter) -> None:
        super().__init__(presenter)
        self.presenter = presenter
        self.document = presenter.document
        self.canvas = presenter.canvas
        self.bar: QWidget | None = None  # shown below the canvas while the tool is in use

    def why_unavailable(self, design: Design) -> str | None:
        """Why the tool cannot be used on the design, if it cannot."""
        return None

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
        geometry = self.presenter.geometry
        return geometry.centres if geometry else np.zeros((0, 2))


def stroke(start: Floats, end: Floats) -> Floats:
    """Points along the way, since a fast mouse skips over targets."""
    length = np.linalg.norm(end - start)
    steps = min(int(length / STROKE_STEP), MOST_STROKE_STEPS) + 1
    return np.linspace(start, end, steps + 1)[1:]
