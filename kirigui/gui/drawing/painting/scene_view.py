"""A widget that shows a scene, with zoom and pan."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import (
    QImage,
    QInputDevice,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QSizePolicy, QWidget

from kirigui.gui.drawing.painting.backdrop import Backdrop
from kirigui.gui.drawing.painting.legend import Surround
from kirigui.gui.drawing.painting.painters import Camera, paint_layers, pixels_of
from kirigui.gui.drawing.scene import Layer, Rect, Scene
from kirigui.model.arrays import Floats

ZOOM_STEP = 1.25
NOTCH = 120  # of a wheel, in eighths of a degree
PINCH = Qt.NativeGestureType.ZoomNativeGesture
LEAST_ZOOM = 0.4
MOST_PIXELS_PER_EDGE = 600
PAN_BUTTONS = Qt.MouseButton.MiddleButton | Qt.MouseButton.RightButton


def _is_swipe(event: QWheelEvent) -> bool:
    """The kind of device is not enough: some desktops report every wheel as a touchpad."""
    turn = event.angleDelta()
    is_fine = event.deviceType() == QInputDevice.DeviceType.TouchPad and turn.y() % NOTCH != 0
    return event.phase() != Qt.ScrollPhase.NoScrollPhase or turn.x() != 0 or is_fine


def _surround_of(scene: Scene) -> tuple[object, ...]:
    return scene.legend, scene.caption, scene.palette


class SceneView(QWidget):
    """Paints its scene once, into an image. Highlights, which change with each hover, go on top."""

    def __init__(self) -> None:
        super().__init__()
        self.scene: Scene | None = None
        self.highlights: dict[str, Sequence[Layer]] = {}
        self._zoom = 1.0
        self._shift = np.zeros(2)
        self._pan_from: QPointF | None = None
        self._plain = QImage()
        self._marked = QImage()
        self._is_painted = False
        self._backdrop = Backdrop()
        self._surround: Surround | None = None
        self._camera: Camera | None = None
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(200, 120)

    def sizeHint(self) -> QSize:
        return QSize(700, 450)

    def show_scene(self, scene: Scene) -> None:
        before = self.scene
        self.scene = scene
        if before and before.bounds != scene.bounds:
            self.fit()
        elif before and _surround_of(before) == _surround_of(scene):
            self._is_painted = False
            self._update_sheet_area()
        else:
            self._invalidate()

    def _update_sheet_area(self) -> None:
        """Without the legend, whose text is slow to draw."""
        self.update(self.surround.sheet_area.toRect() if self.scene else self.rect())

    def highlight(self, name: str, layers: Sequence[Layer] = ()) -> None:
        if layers or self.highlights.get(name):
            self.highlights[name] = layers
            self._update_sheet_area()

    @property
    def surround(self) -> Surround:
        assert self.scene
        self._surround = self._surround or Surround(self.scene, QRectF(self.rect()), self.font())
        return self._surround

    @property
    def camera(self) -> Camera:
        if not self.scene:
            return Camera(1, 0, 0)
        if self._camera is None:
            fitted = Camera.fitting(self.scene.bounds, self.surround.sheet_area)
            middle = self.surround.sheet_area.center()
            scale = fitted.scale * self._zoom
            x, y = (fitted.point(middle.x(), middle.y()) + self._shift).tolist()
            self._camera = Camera(scale, middle.x() - scale * x, middle.y() - scale * y)
        return self._camera

    @property
    def is_fitted(self) -> bool:
        """Or else the user has zoomed or panned."""
        return self._zoom == 1 and not self._shift.any()

    @property
    def visible(self) -> Rect:
        area = self.surround.sheet_area
        left, top = self.camera.point(area.left(), area.top()).tolist()
        right, bottom = self.camera.point(area.right(), area.bottom()).tolist()
        return left, top, right, bottom

    def fit(self) -> None:
        self._zoom = 1.0
        self._shift = np.zeros(2)
        self._invalidate()

    def zoom(self, steps: float, about: QPointF | None = None) -> None:
        about = about or QRectF(self.rect()).center()
        before = self.camera.point(about.x(), about.y())
        most = max(self._zoom * MOST_PIXELS_PER_EDGE / self.camera.scale, 1)
        self._zoom = float(np.clip(self._zoom * ZOOM_STEP**steps, LEAST_ZOOM, most))
        self._invalidate()
        self.pan(before - self.camera.point(about.x(), about.y()))

    def pan(self, by: Floats) -> None:
        if self.scene:  # never so far that the sheet is lost
            left, top, right, bottom = self.scene.bounds
            limit = np.array([right - left, bottom - top])
            self._shift = np.clip(self._shift + by, -limit, limit)
        self._invalidate()

    def _invalidate(self) -> None:
        self._is_painted = False
        self._surround = None
        self._camera = None
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self.scene:
                painter.drawImage(self.rect(), self._image(self.scene))
                if not self.surround.sheet_area.toRect().contains(event.rect()):
                    self.surround.paint(painter)
            else:
                painter.fillRect(self.rect(), self.palette().base())

    def _image(self, scene: Scene) -> QImage:
        """The two images are kept, since allocating one costs as much as a small scene."""
        ratio = self.devicePixelRatioF()
        size = self.size() * ratio
        if self._plain.size() != size:
            self._plain = QImage(size, QImage.Format.Format_RGB32)
            self._marked = QImage(size, QImage.Format.Format_RGB32)
            self._is_painted = False
        if not self._is_painted:
            self._backdrop.paint(self._plain, scene, self.camera, ratio)
            self._is_painted = True
        above = [layer for layers in self.highlights.values() for layer in layers]
        if not above:
            return self._plain
        pixels_of(self._marked)[:] = pixels_of(self._plain)
        paint_layers(self._marked, above, self.camera, ratio)
        return self._marked

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._invalidate()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._invalidate()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == PINCH:
            self.zoom(math.log(max(1 + event.value(), 0.1), ZOOM_STEP), event.position())
            return True
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Two fingers pan, and a wheel zooms. Windows sends a pinch as the wheel with Ctrl."""
        is_zooming = event.modifiers() & Qt.KeyboardModifier.ControlModifier or not _is_swipe(event)
        if is_zooming:
            self.zoom(event.angleDelta().y() / NOTCH, event.position())
        else:
            pixels = event.angleDelta() / 2 if event.pixelDelta().isNull() else event.pixelDelta()
            self.pan(-np.array([pixels.x(), pixels.y()]) / self.camera.scale)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() & PAN_BUTTONS:
            self._pan_from = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pan_from is not None and event.buttons() & PAN_BUTTONS:
            moved = self._pan_from - event.position()
            self._pan_from = event.position()
            self.pan(np.array([moved.x(), moved.y()]) / self.camera.scale)
