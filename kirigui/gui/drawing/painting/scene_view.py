"""This module provides the widget that shows a scene, with zoom and pan."""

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

from kirigui.gui.drawing.painting.legend import SceneLayout
from kirigui.gui.drawing.painting.painters import Camera, paint_layers, pixels_of
from kirigui.gui.drawing.painting.raster_cache import TileRasterCache
from kirigui.gui.drawing.scene import Layer, Rect, Scene
from kirigui.model.arrays import Floats

ZOOM_STEP = 1.25
NOTCH = 120  # one notch of a mouse wheel, in eighths of a degree
PINCH = Qt.NativeGestureType.ZoomNativeGesture
MIN_ZOOM = 0.4
MAX_PIXELS_PER_EDGE = 600
PAN_BUTTONS = Qt.MouseButton.MiddleButton | Qt.MouseButton.RightButton


def _is_swipe(event: QWheelEvent) -> bool:
    """Return whether a wheel event comes from two fingers on a touchpad, rather than from a mouse wheel.

    The device type is not enough to tell, as some desktops report every wheel as a touchpad.
    """
    turn = event.angleDelta()
    is_fine = event.deviceType() == QInputDevice.DeviceType.TouchPad and turn.y() % NOTCH != 0
    return event.phase() != Qt.ScrollPhase.NoScrollPhase or turn.x() != 0 or is_fine


def _layout_key(scene: Scene) -> tuple[object, ...]:
    """Return the parts of a scene that decide how its caption and legend look, for comparison."""
    return scene.legend, scene.caption, scene.palette


class SceneView(QWidget):
    """A `SceneView` is a widget that shows a drawing (a `Scene`) and its legend, and can zoom and pan.

    The drawing is painted once into a cached image. Highlights, which change with each hover, go on top.
    """

    def __init__(self) -> None:
        super().__init__()
        self.scene: Scene | None = None
        self.highlights: dict[str, Sequence[Layer]] = {}
        self._zoom = 1.0
        self._pan_offset = np.zeros(2)
        self._pan_from: QPointF | None = None
        self._scene_image = QImage()
        self._highlighted_image = QImage()
        self._is_painted = False
        self._raster_cache = TileRasterCache()
        self._scene_layout: SceneLayout | None = None
        self._camera: Camera | None = None
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(200, 120)

    def sizeHint(self) -> QSize:
        return QSize(700, 450)

    def show_scene(self, scene: Scene) -> None:
        """Show a new drawing. The zoom and pan are kept, unless its bounds differ from the last one's."""
        before = self.scene
        self.scene = scene
        if before and before.bounds != scene.bounds:
            self.fit()
        elif before and _layout_key(before) == _layout_key(scene):
            self._is_painted = False
            self._update_sheet_area()
        else:
            self._invalidate()

    def _update_sheet_area(self) -> None:
        """Schedule a repaint of the sheet alone, because the legend's text is slow to draw."""
        self.update(self.scene_layout.sheet_area.toRect() if self.scene else self.rect())

    def highlight(self, name: str, layers: Sequence[Layer] = ()) -> None:
        """Set the layers that are drawn on top under the key `name`, such as hover marks.

        Passing no layers clears that key.
        """
        if layers or self.highlights.get(name):
            self.highlights[name] = layers
            self._update_sheet_area()

    @property
    def scene_layout(self) -> SceneLayout:
        """Return how the widget's area is divided among the caption, the sheet and the legend."""
        assert self.scene
        self._scene_layout = self._scene_layout or SceneLayout(self.scene, QRectF(self.rect()), self.font())
        return self._scene_layout

    @property
    def camera(self) -> Camera:
        """Return the mapping from the drawing's coordinates to widget pixels, at the current zoom and pan."""
        if not self.scene:
            return Camera(1, 0, 0)
        if self._camera is None:
            fitted = Camera.fitting(self.scene.bounds, self.scene_layout.sheet_area)
            middle = self.scene_layout.sheet_area.center()
            scale = fitted.scale * self._zoom
            x, y = (fitted.to_scene(middle.x(), middle.y()) + self._pan_offset).tolist()
            self._camera = Camera(scale, middle.x() - scale * x, middle.y() - scale * y)
        return self._camera

    @property
    def is_fitted(self) -> bool:
        """Return whether the scene is fitted to the widget, as it is until the user zooms or pans."""
        return self._zoom == 1 and not self._pan_offset.any()

    @property
    def visible_bounds(self) -> Rect:
        """Return the part of the drawing that is in view: (left, top, right, bottom) in tile edges."""
        area = self.scene_layout.sheet_area
        left, top = self.camera.to_scene(area.left(), area.top()).tolist()
        right, bottom = self.camera.to_scene(area.right(), area.bottom()).tolist()
        return left, top, right, bottom

    def fit(self) -> None:
        """Reset the zoom and pan, so that the whole scene is in view."""
        self._zoom = 1.0
        self._pan_offset = np.zeros(2)
        self._invalidate()

    def zoom(self, steps: float, about: QPointF | None = None) -> None:
        """Zoom in by `steps` wheel notches, or out if negative, about a pixel position or the centre."""
        about = about or QRectF(self.rect()).center()
        before = self.camera.to_scene(about.x(), about.y())
        max_zoom = max(self._zoom * MAX_PIXELS_PER_EDGE / self.camera.scale, 1)
        self._zoom = float(np.clip(self._zoom * ZOOM_STEP**steps, MIN_ZOOM, max_zoom))
        self._invalidate()
        self.pan(before - self.camera.to_scene(about.x(), about.y()))

    def pan(self, by: Floats) -> None:
        """Move the viewport by (x, y) in tile edges, to at most the drawing's size away from its centre."""
        if self.scene:
            left, top, right, bottom = self.scene.bounds
            limit = np.array([right - left, bottom - top])
            self._pan_offset = np.clip(self._pan_offset + by, -limit, limit)
        self._invalidate()

    def _invalidate(self) -> None:
        """Discard the cached image, layout and camera, and schedule a repaint."""
        self._is_painted = False
        self._scene_layout = None
        self._camera = None
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint the scene's image, and the caption and legend unless only the sheet needs repainting."""
        with QPainter(self) as painter:
            if self.scene:
                painter.drawImage(self.rect(), self._render_scene(self.scene))
                if not self.scene_layout.sheet_area.toRect().contains(event.rect()):
                    self.scene_layout.paint(painter)
            else:
                painter.fillRect(self.rect(), self.palette().base())

    def _render_scene(self, scene: Scene) -> QImage:
        """Return an image of the drawing, repainted only if it has changed, with any hover marks on top.

        The images with and without those marks are reused, since allocating one costs as much as painting a
        small drawing.
        """
        ratio = self.devicePixelRatioF()
        size = self.size() * ratio
        if self._scene_image.size() != size:
            self._scene_image = QImage(size, QImage.Format.Format_RGB32)
            self._highlighted_image = QImage(size, QImage.Format.Format_RGB32)
            self._is_painted = False
        if not self._is_painted:
            self._raster_cache.paint(self._scene_image, scene, self.camera, ratio)
            self._is_painted = True
        above = [layer for layers in self.highlights.values() for layer in layers]
        if not above:
            return self._scene_image
        pixels_of(self._highlighted_image)[:] = pixels_of(self._scene_image)
        paint_layers(self._highlighted_image, above, self.camera, ratio)
        return self._highlighted_image

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Lay out and repaint the scene for the widget's new size."""
        self._invalidate()

    def changeEvent(self, event: QEvent) -> None:
        """Lay the legend out again when the font changes."""
        if event.type() == QEvent.Type.FontChange:
            self._invalidate()

    def event(self, event: QEvent) -> bool:
        """Zoom on a touchpad's pinch gesture, and pass every other event on."""
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == PINCH:
            self.zoom(math.log(max(1 + event.value(), 0.1), ZOOM_STEP), event.position())
            return True
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Zoom for a mouse wheel, and pan for a two-finger swipe. Windows sends a pinch as Ctrl+wheel."""
        is_zooming = event.modifiers() & Qt.KeyboardModifier.ControlModifier or not _is_swipe(event)
        if is_zooming:
            self.zoom(event.angleDelta().y() / NOTCH, event.position())
        else:
            pixels = event.angleDelta() / 2 if event.pixelDelta().isNull() else event.pixelDelta()
            self.pan(-np.array([pixels.x(), pixels.y()]) / self.camera.scale)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Start panning if the middle or right button is pressed."""
        if event.button() & PAN_BUTTONS:
            self._pan_from = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Pan the view while the middle or right button is held."""
        if self._pan_from is not None and event.buttons() & PAN_BUTTONS:
            moved = self._pan_from - event.position()
            self._pan_from = event.position()
            self.pan(np.array([moved.x(), moved.y()]) / self.camera.scale)
