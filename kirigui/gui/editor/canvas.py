"""The view that can be edited: it turns mouse and keys into a tool's gestures."""

from typing import Protocol

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication

from kirigui.figures.charts.palette import Symbol
from kirigui.gui.common.widgets.controls import described
from kirigui.gui.drawing.painting.scene_view import SceneView
from kirigui.gui.drawing.scene import Marks
from kirigui.model.arrays import Complexes, Floats, as_complex

ARROWS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Up: -1j, Qt.Key.Key_Down: 1j}
PAN_PIXELS = 60
LOWEST_HIGHLIGHTS = ("symmetry", "near")  # the others are painted over these


class Gestures(Protocol):
    """What the canvas asks of a tool."""

    def hover(self, point: Floats | None) -> None: ...
    def press(self, point: Floats) -> None: ...
    def drag(self, point: Floats) -> None: ...
    def release(self) -> None: ...
    def stops(self) -> Floats: ...


class Canvas(SceneView):
    """Arrow keys move a cursor, Space clicks there, Shift with arrows drags, and Ctrl with arrows pans."""

    menu_asked = Signal(QPoint)  # on the screen

    def __init__(self) -> None:
        super().__init__()
        described(self, "Design canvas", "")
        self.setAccessibleDescription(self.__doc__ or "")
        self.tool: Gestures | None = None
        self.pointer: Floats | None = None  # of the mouse or the key cursor
        self._cursor: Floats | None = None
        self._is_pressed = False
        self._pressed_at = QPointF()
        self.highlights = dict.fromkeys(LOWEST_HIGHLIGHTS, ())
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def use(self, tool: Gestures) -> None:
        self.let_go()
        self.tool = tool

    def let_go(self) -> None:
        if self._is_pressed and self.tool:
            self._is_pressed = False
            self.tool.release()
            self.tool.hover(self.pointer)

    def put_cursor(self, point: Floats) -> None:
        self._cursor = point
        self._reveal_cursor()
        self.activateWindow()  # the command may have come from a floating panel
        self.setFocus()

    def _reveal_cursor(self) -> None:
        if self._cursor is None:
            return
        pixel = QPointF(*self.camera.pixels(self._cursor))
        if not self.surround.sheet_area.contains(pixel):
            middle = self.surround.sheet_area.center()
            self.pan(self._cursor - self.camera.point(middle.x(), middle.y()))

    def hover_again(self, is_busy: bool) -> None:
        if self.tool and not self._is_pressed:
            self.tool.hover(None if is_busy else self.pointer)

    def _press(self) -> None:
        if self.tool and self.pointer is not None and not self._is_pressed:
            self._is_pressed = True
            self.tool.press(self.pointer)

    def _move(self, point: Floats | None) -> None:
        self.pointer = point
        if self.tool and not self._is_pressed:
            self.tool.hover(point)
        elif self.tool and point is not None:
            self.tool.drag(point)

    def _point(self, event: QMouseEvent) -> Floats:
        return self.camera.point(event.position().x(), event.position().y())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        self._pressed_at = event.position()
        is_on_sheet = self.scene and self.surround.sheet_area.contains(event.position())
        if event.button() == Qt.MouseButton.LeftButton and is_on_sheet:
            self.highlight("cursor")
            self.pointer = self._point(event)
            self._cursor = self.pointer
            self._press()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        self._move(self._point(event))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        is_click = (event.position() - self._pressed_at).manhattanLength() < QApplication.startDragDistance()
        if event.button() == Qt.MouseButton.LeftButton:
            self.let_go()
        elif event.button() == Qt.MouseButton.RightButton and is_click:
            self._move(self._point(event))
            self.menu_asked.emit(event.globalPosition().toPoint())

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """The right button is heeded on release instead, since a drag with it pans."""
        if event.reason() == QContextMenuEvent.Reason.Keyboard:
            at = self.rect().center() if self.pointer is None else QPointF(*self.camera.pixels(self.pointer))
            self.menu_asked.emit(self.mapToGlobal(QPointF(at).toPoint()))

    def leaveEvent(self, event: QEvent) -> None:
        if not QApplication.activePopupWidget():  # Paste, in the context menu, goes to the pointer
            self._move(None)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.let_go()
        self.highlight("cursor")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        direction = ARROWS.get(Qt.Key(event.key()))
        modifiers = event.modifiers()
        if direction and modifiers & Qt.KeyboardModifier.ControlModifier:
            self.pan(np.array([direction.real, direction.imag]) * PAN_PIXELS / self.camera.scale)
        elif direction:
            if modifiers & Qt.KeyboardModifier.ShiftModifier:
                self._step(0)
                self._press()
            else:
                self.let_go()
            self._step(direction if self.highlights.get("cursor") else 0)
        elif event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if self._cursor is None and self.pointer is not None:
                self._cursor = self.pointer
            self._step(0)
            self._press()
            self.let_go()
        else:
            super().keyPressEvent(event)

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Shift:
            self.let_go()

    def _step(self, direction: complex) -> None:
        """To the tool's next stop in a direction, or with none, to the nearest."""
        if not (self.tool and self.scene):
            return
        stops = as_complex(self.tool.stops())
        if self._cursor is not None:
            here = complex(*self._cursor)
        else:
            here = complex(stops.mean()) if len(stops) else 0j
        if direction:
            ahead = _next_stop(stops, here, direction)
            if ahead is not None:
                here = ahead
            elif self._is_pressed:
                here += direction / 2  # a drag may leave the sheet
        elif len(stops) and not self._is_pressed:
            here = stops[np.argmin(np.abs(stops - here))]
        self._cursor = np.array([here.real, here.imag])
        self._reveal_cursor()
        self.highlight("cursor", [Marks(self._cursor[None], Symbol.RING, 0.6, self.scene.palette.ink, 16)])
        self._move(self._cursor)


def _next_stop(stops: Complexes, here: complex, direction: complex) -> complex | None:
    offsets = (stops - here) / direction
    forwards = offsets.real
    sideways = np.abs(offsets.imag)
    is_ahead = (forwards > 0.01) & (sideways < 1.8 * forwards)
    if not is_ahead.any():
        return None
    # Sideways counts against a stop only slightly, so that staggered ones are all in reach.
    costs = np.where(is_ahead, forwards + 1.1 * sideways, np.inf)
    return complex(stops[np.argmin(costs)])
