"""A widget that shows a scene, with zoom and pan."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from kirigui.gui.canvas.legend import Frame
from kirigui.gui.canvas.paint import View, paint_layers
from kirigui.gui.canvas.scene import Layer, Scene
from kirigui.model.arrays import Floats

ZOOM_STEP = 1.25
LEAST_ZOOM = 0.4
MOST_PIXELS_PER_EDGE = 600
PAN_BUTTONS = Qt.MouseButton.MiddleButton | Qt.MouseButton.RightButton


class Picture(QWidget):
    """The scene is painted once into an image; highlights, which change with each hover, go on top."""

    def __init__(self) -> None:
        super().__init__()
        self.scene: Scene | None = None
        self.highlights: dict[str, Sequence[Layer]] = {}
        self._zoom, self._shift = 1.0, np.zeros(2)
        self._pan_from: QPointF | None = None
        self._painted: QImage | None = None
        self._frame: Frame | None = None
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(200, 120)

    def sizeHint(self) -> QSize:
        return QSize(700, 450)

    def show_scene(self, scene: Scene) -> None:
        is_other_sheet = self.scene is not None and self.scene.bounds != scene.bounds
        self.scene = scene
        if is_other_sheet:
            self.fit()
        self._invalidate()

    def highlight(self, name: str, layers: Sequence[Layer] = ()) -> None:
        if layers or self.highlights.get(name):
            self.highlights[name] = layers
            self.update()

    @property
    def frame(self) -> Frame:
        assert self.scene
        self._frame = self._frame or Frame(self.scene, QRectF(self.rect()), self.font())
        return self._frame

    @property
    def view(self) -> View:
        if not self.scene:
            return View(1, 0, 0)
        fitted, middle = View.fitting(self.scene.bounds, self.frame.picture), self.frame.picture.center()
        scale = fitted.scale * self._zoom
        x, y = fitted.point(middle.x(), middle.y()) + self._shift
        return View(scale, middle.x() - scale * x, middle.y() - scale * y)

    def fit(self) -> None:
        self._zoom, self._shift = 1.0, np.zeros(2)
        self._invalidate()

    def zoom(self, steps: float, about: QPointF | None = None) -> None:
        about = about or QRectF(self.rect()).center()
        before = self.view.point(about.x(), about.y())
        most = max(self._zoom * MOST_PIXELS_PER_EDGE / self.view.scale, 1)
        self._zoom = float(np.clip(self._zoom * ZOOM_STEP**steps, LEAST_ZOOM, most))
        self.pan(before - self.view.point(about.x(), about.y()))

    def pan(self, by: Floats) -> None:
        if self.scene:  # never so far that the sheet is lost
            left, top, right, bottom = self.scene.bounds
            limit = np.array([right - left, bottom - top])
            self._shift = np.clip(self._shift + by, -limit, limit)
        self._invalidate()

    def _invalidate(self) -> None:
        self._painted = self._frame = None
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        ratio = self.devicePixelRatioF()
        if self.scene and (self._painted is None or self._painted.size() != self.size() * ratio):
            self._painted = QImage(self.size() * ratio, QImage.Format.Format_RGB32)
            self._painted.fill(QColor(self.scene.palette.background))
            paint_layers(self._painted, self.scene.layers, self.view, ratio)
        with QPainter(self) as painter:
            if not (self.scene and self._painted):
                painter.fillRect(self.rect(), self.palette().base())
                return
            image = self._painted
            if above := [layer for layers in self.highlights.values() for layer in layers]:
                image = image.copy()
                paint_layers(image, above, self.view, ratio)
            painter.drawImage(self.rect(), image)
            self.frame.paint(painter)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._invalidate()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._invalidate()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(event.angleDelta().y() / 120, event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() & PAN_BUTTONS:
            self._pan_from = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pan_from is not None and event.buttons() & PAN_BUTTONS:
            moved, self._pan_from = self._pan_from - event.position(), event.position()
            self.pan(np.array([moved.x(), moved.y()]) / self.view.scale)
