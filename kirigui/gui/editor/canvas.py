"""The editable view of the design, which passes mouse and keyboard input to the active tool."""

from typing import Protocol

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication

from kirigui.figures.charts.palette import Symbol
from kirigui.gui.common.widgets.controls import with_description
from kirigui.gui.drawing.painting.scene_view import SceneView
from kirigui.gui.drawing.scene import Marks
from kirigui.model.arrays import Complexes, Floats, as_complex

# Directions are complex numbers, and y runs downwards.
ARROW_DIRECTIONS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Up: -1j, Qt.Key.Key_Down: 1j}
PAN_PIXELS = 60
LOWEST_HIGHLIGHTS = ("symmetry", "near")  # all other highlights are painted over these
KEYBOARD_HELP = (
    "Arrow keys move a cursor, Space clicks there, Shift with arrows drags, and Ctrl with arrows pans."
)


class CanvasTool(Protocol):
    """A `CanvasTool` is an object that receives the canvas's mouse and keyboard-cursor events.

    Points are (x, y) on the sheet, with a tile's edge as the unit of length and y running downwards.
    """

    def hover(self, point: Floats | None) -> None:
        """Handle the pointer resting at `point`, an (x, y) on the sheet, with no button down.

        None means that the pointer has left the canvas.
        """

    def press(self, point: Floats) -> None:
        """Handle a press of the left button at `point`, an (x, y) on the sheet."""

    def drag(self, point: Floats) -> None:
        """Handle the pointer moving to `point`, an (x, y) on the sheet, while the left button is down."""

    def release(self) -> None:
        """Handle the release of the left button."""

    def cursor_targets(self) -> Floats:
        """Return the points on the sheet between which the arrow keys move the cursor, as an (n, 2) array."""


class Canvas(SceneView):
    """The `Canvas` is the widget that draws the design, and passes mouse and key input to the active tool.

    A keyboard cursor can stand in for the mouse: the arrow keys move it, Space clicks, and Shift drags.
    """

    context_menu_requested = Signal(QPoint)  # carries the position in screen coordinates

    def __init__(self) -> None:
        super().__init__()
        with_description(self, "Design canvas", "")
        self.setAccessibleDescription(KEYBOARD_HELP)
        self.tool: CanvasTool | None = None
        self.pointer: Floats | None = None  # where the mouse or the keyboard cursor last pointed
        self._key_cursor: Floats | None = None
        self._is_pressed = False
        self._pressed_at = QPointF()
        self.highlights = dict.fromkeys(LOWEST_HIGHLIGHTS, ())
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def set_tool(self, tool: CanvasTool) -> None:
        """Send further input to `tool`, after ending any drag with the previous tool."""
        self.end_drag()
        self.tool = tool

    def end_drag(self) -> None:
        """End the drag in progress, if there is one, as if the button had been released."""
        if self._is_pressed and self.tool:
            self._is_pressed = False
            self.tool.release()
            self.tool.hover(self.pointer)

    def set_key_cursor(self, point: Floats) -> None:
        """Put the keyboard cursor at `point`, an (x, y) on the sheet, show it, and take the focus."""
        self._key_cursor = point
        self._ensure_cursor_visible()
        self.activateWindow()  # the command may have come from a floating panel
        self.setFocus()

    def _ensure_cursor_visible(self) -> None:
        """Pan the keyboard cursor to the middle of the view if it is out of sight."""
        if self._key_cursor is None:
            return
        pixel = QPointF(*self.camera.to_pixels(self._key_cursor))
        if not self.scene_layout.sheet_area.contains(pixel):
            middle = self.scene_layout.sheet_area.center()
            self.pan(self._key_cursor - self.camera.to_scene(middle.x(), middle.y()))

    def refresh_hover(self, hide_preview: bool) -> None:
        """Send the tool a new hover event at the pointer, unless a drag is in progress.

        With `hide_preview`, the tool is told that the pointer is off the canvas.
        """
        if self.tool and not self._is_pressed:
            self.tool.hover(None if hide_preview else self.pointer)

    def _begin_drag(self) -> None:
        """Send the tool a press at the pointer, unless a drag is already in progress."""
        if self.tool and self.pointer is not None and not self._is_pressed:
            self._is_pressed = True
            self.tool.press(self.pointer)

    def _move_pointer(self, point: Floats | None) -> None:
        """Record the pointer's (x, y) on the sheet, and send it to the tool as a hover or as a drag.

        None means that the pointer is off the canvas.
        """
        self.pointer = point
        if self.tool and not self._is_pressed:
            self.tool.hover(point)
        elif self.tool and point is not None:
            self.tool.drag(point)

    def _scene_point(self, event: QMouseEvent) -> Floats:
        """Return the position of a mouse event as (x, y) on the sheet, in tile edge lengths, not pixels."""
        return self.camera.to_scene(event.position().x(), event.position().y())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Start a drag with the tool if the left button is pressed within the sheet's area."""
        super().mousePressEvent(event)
        self._pressed_at = event.position()
        is_on_sheet = self.scene and self.scene_layout.sheet_area.contains(event.position())
        if event.button() == Qt.MouseButton.LeftButton and is_on_sheet:
            self.highlight("cursor")
            self.pointer = self._scene_point(event)
            self._key_cursor = self.pointer
            self._begin_drag()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Pass the mouse's new position to the tool."""
        super().mouseMoveEvent(event)
        self._move_pointer(self._scene_point(event))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """End a drag with the left button, or request the context menu after a right click."""
        is_click = (event.position() - self._pressed_at).manhattanLength() < QApplication.startDragDistance()
        if event.button() == Qt.MouseButton.LeftButton:
            self.end_drag()
        elif event.button() == Qt.MouseButton.RightButton and is_click:
            self._move_pointer(self._scene_point(event))
            self.context_menu_requested.emit(event.globalPosition().toPoint())

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """Request the context menu when the keyboard asks for it.

        The right button is handled in `mouseReleaseEvent` instead, since dragging with it pans.
        """
        if event.reason() == QContextMenuEvent.Reason.Keyboard:
            if self.pointer is None:
                position = QPointF(self.rect().center())
            else:
                position = QPointF(*self.camera.to_pixels(self.pointer))
            self.context_menu_requested.emit(self.mapToGlobal(position.toPoint()))

    def leaveEvent(self, event: QEvent) -> None:
        """Tell the tool that the pointer has left the canvas, unless a popup menu is open."""
        if not QApplication.activePopupWidget():  # the context menu's Paste needs the pointer
            self._move_pointer(None)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        """End any drag, and hide the keyboard cursor."""
        self.end_drag()
        self.highlight("cursor")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Move the keyboard cursor, click or drag with it, or pan the view."""
        direction = ARROW_DIRECTIONS.get(Qt.Key(event.key()))
        modifiers = event.modifiers()
        if direction and modifiers & Qt.KeyboardModifier.ControlModifier:
            self.pan(np.array([direction.real, direction.imag]) * PAN_PIXELS / self.camera.scale)
        elif direction:
            if modifiers & Qt.KeyboardModifier.ShiftModifier:
                self._move_key_cursor(0)
                self._begin_drag()
            else:
                self.end_drag()
            self._move_key_cursor(direction if self.highlights.get("cursor") else 0)
        elif event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if self._key_cursor is None and self.pointer is not None:
                self._key_cursor = self.pointer
            self._move_key_cursor(0)
            self._begin_drag()
            self.end_drag()
        else:
            super().keyPressEvent(event)

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        """End a keyboard drag when Shift is released."""
        if event.key() == Qt.Key.Key_Shift:
            self.end_drag()

    def _move_key_cursor(self, direction: complex) -> None:
        """Move the keyboard cursor to the next point in `direction` that the active tool can act on.

        `direction` is a unit x + iy, or 0 to snap to the nearest such point. The tool gets a hover or a drag.
        """
        if not (self.tool and self.scene):
            return
        targets = as_complex(self.tool.cursor_targets())
        if self._key_cursor is not None:
            here = complex(*self._key_cursor)
        else:
            here = complex(targets.mean()) if len(targets) else 0j
        if direction:
            ahead = _next_target(targets, here, direction)
            if ahead is not None:
                here = ahead
            elif self._is_pressed:
                here += direction / 2  # a drag may leave the sheet
        elif len(targets) and not self._is_pressed:
            here = targets[np.argmin(np.abs(targets - here))]
        self._key_cursor = np.array([here.real, here.imag])
        self._ensure_cursor_visible()
        self.highlight(
            "cursor", [Marks(self._key_cursor[None], Symbol.RING, 0.6, self.scene.palette.ink, 16)]
        )
        self._move_pointer(self._key_cursor)


def _next_target(targets: Complexes, here: complex, direction: complex) -> complex | None:
    """Return the closest of `targets` within about 60° of `direction` from `here`, or None.

    Points are x + iy, and `direction` has length 1.
    """
    offsets = (targets - here) / direction
    forwards = offsets.real
    sideways = np.abs(offsets.imag)
    is_ahead = (forwards > 0.01) & (sideways < 1.8 * forwards)
    if not is_ahead.any():
        return None
    # A sideways offset costs only slightly more, so that staggered targets can all be reached.
    costs = np.where(is_ahead, forwards + 1.1 * sideways, np.inf)
    return complex(targets[np.argmin(costs)])
