"""The base class of the canvas's tools."""

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from kirigui.gui.editor.presenter import Presenter
from kirigui.model.arrays import Floats
from kirigui.model.designs.design import Design

STROKE_STEP = 0.1  # the spacing of the points sampled along a drag, in tile edges
MAX_STROKE_STEPS = 1000


class Tool(QObject):
    """A `Tool` decides what the mouse and the keyboard cursor do on the canvas.

    A subclass sets `id`, `label`, `shortcut` and `tip`, from which its menu command is made, and overrides
    the handlers that it needs. Points are (x, y) on the sheet, with a tile's edge as the unit of length.
    """

    status_changed = Signal(str)  # carries text for the status bar, such as what a click would do
    failed = Signal(object)  # carries the exception that stopped an edit

    id = ""  # names the tool's command and its icon
    label = ""
    shortcut = ""
    tip = ""

    def __init__(self, presenter: Presenter) -> None:
        super().__init__(presenter)
        self.presenter = presenter
        self.document = presenter.document
        self.canvas = presenter.canvas
        self.bar: QWidget | None = None  # shown below the canvas while the tool is active

    def why_unavailable(self, design: Design) -> str | None:
        """Return why the tool cannot be used on `design`, or None if it can."""
        return None

    def activate(self) -> None:
        """Prepare the tool when it becomes the active tool."""

    def deactivate(self) -> None:
        """Clean up when another tool becomes the active tool."""

    def on_design_changed(self, before: Design) -> None:
        """Handle a change of design while the tool is active. `before` is the previous design."""

    def hover(self, point: Floats | None) -> None:
        """Handle the pointer resting at `point`, an (x, y) on the sheet, or leaving if that is None.

        The default shows the tool's tip in the status bar.
        """
        self.status_changed.emit(self.tip)

    def press(self, point: Floats) -> None:
        """Handle a press of the left button at `point`, an (x, y) on the sheet."""

    def drag(self, point: Floats) -> None:
        """Handle the pointer moving to `point`, an (x, y) on the sheet, while the left button is down."""

    def release(self) -> None:
        """Handle the release of the left button."""

    def cursor_targets(self) -> Floats:
        """Return the points between which the arrow keys move the cursor, as an (n, 2) array of (x, y).

        By default they are the centres of the tiles and of any holes.
        """
        geometry = self.presenter.geometry
        return geometry.centres if geometry else np.zeros((0, 2))


def sample_segment(start: Floats, end: Floats) -> Floats:
    """Return points about `STROKE_STEP` apart from just after `start` up to `end`, as an (n, 2) array.

    A fast drag needs them, because the mouse's own events skip over what it crosses.
    """
    length = np.linalg.norm(end - start)
    steps = min(int(length / STROKE_STEP), MAX_STROKE_STEPS) + 1
    return np.linspace(start, end, steps + 1)[1:]
