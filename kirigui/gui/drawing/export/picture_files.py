"""This module renders scenes as still pictures, in files and in memory."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QColor, QImage, QPainter

from kirigui.gui.drawing.painting.legend import SceneLayout
from kirigui.gui.drawing.painting.painters import Camera, ShapePainter, paint_layers
from kirigui.gui.drawing.painting.surfaces import file_painter, pixel_font
from kirigui.gui.drawing.scene import Scene

PICTURE_WIDTH = 640


def picture_size(scene: Scene, width: int) -> QSize:
    """Return the size in pixels, rounded to even numbers, for a drawing and its legend at `width` pixels."""
    left, top, right, bottom = scene.bounds
    aspect = min(max((bottom - top) / (right - left), 0.25), 1.5)
    legend_height = width / 10
    height = width * aspect + legend_height
    return QSize(width + width % 2, 2 * round(height / 2))  # Video encoders need even sizes.


def _lay_out_side_by_side(scenes: Sequence[Scene], size: QSize) -> Iterator[tuple[Scene, SceneLayout]]:
    """Yield each drawing with the layout of its caption, sheet and legend, in a row of panels of `size`."""
    font = pixel_font(max(round(size.width() / 48), 12))
    for index, scene in enumerate(scenes):
        yield scene, SceneLayout(scene, QRectF(index * size.width(), 0, size.width(), size.height()), font)


def write_picture(scenes: Sequence[Scene], path: Path) -> None:
    """Write drawings side by side, with captions and legends, as PNG, SVG or PDF by the path's suffix."""
    size = picture_size(scenes[0], PICTURE_WIDTH)
    total_size = QSize(size.width() * len(scenes), size.height())
    with file_painter(path, total_size, scenes[0].title or "Kirigami design") as painter:
        painter.fillRect(0, 0, total_size.width(), total_size.height(), QColor(scenes[0].palette.background))
        for scene, surround in _lay_out_side_by_side(scenes, size):
            camera = Camera.fitting(scene.bounds, surround.sheet_area)
            ShapePainter(painter, camera, surround.sheet_area).draw(scene.layers)
            surround.paint(painter)


def render_image(scenes: Sequence[Scene], size: QSize, has_legend: bool = True) -> QImage:
    """Return an image of drawings side by side, each in a panel of `size` pixels.

    If `has_legend` is False, pass one drawing: it fills the image with no caption or legend, as a thumbnail.
    """
    image = QImage(size.width() * len(scenes), size.height(), QImage.Format.Format_RGB32)
    image.fill(QColor(scenes[0].palette.background))
    for scene, surround in _lay_out_side_by_side(scenes, size):
        area = surround.sheet_area if has_legend else QRectF(image.rect())
        paint_layers(image, scene.layers, Camera.fitting(scene.bounds, area))
        if has_legend:
            with QPainter(image) as painter:
                surround.paint(painter)
    return image
