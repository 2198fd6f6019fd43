"""Scenes as pictures."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QColor, QImage, QPainter

from kirigui.gui.drawing.painting.legend import Surround
from kirigui.gui.drawing.painting.painters import Camera, ShapePainter, paint_layers
from kirigui.gui.drawing.painting.surfaces import font_of, surface
from kirigui.gui.drawing.scene import Scene

PICTURE_WIDTH = 640


def picture_size(scene: Scene, width: int) -> QSize:
    left, top, right, bottom = scene.bounds
    aspect = min(max((bottom - top) / (right - left), 0.25), 1.5)
    legend_height = width / 10
    height = width * aspect + legend_height
    return QSize(width + width % 2, 2 * round(height / 2))  # even, as video encoders like it


def _side_by_side(scenes: Sequence[Scene], size: QSize) -> Iterator[tuple[Scene, Surround]]:
    font = font_of(max(round(size.width() / 48), 12))
    for place, scene in enumerate(scenes):
        yield scene, Surround(scene, QRectF(place * size.width(), 0, size.width(), size.height()), font)


def write_picture(scenes: Sequence[Scene], path: Path) -> None:
    size = picture_size(scenes[0], PICTURE_WIDTH)
    whole = QSize(size.width() * len(scenes), size.height())
    with surface(path, whole, scenes[0].title or "Kirigami design") as painter:
        painter.fillRect(0, 0, whole.width(), whole.height(), QColor(scenes[0].palette.background))
        for scene, surround in _side_by_side(scenes, size):
            camera = Camera.fitting(scene.bounds, surround.sheet_area)
            ShapePainter(painter, camera, surround.sheet_area).draw(scene.layers)
            surround.paint(painter)


def render(scenes: Sequence[Scene], size: QSize, has_legend: bool = True) -> QImage:
    image = QImage(size.width() * len(scenes), size.height(), QImage.Format.Format_RGB32)
    image.fill(QColor(scenes[0].palette.background))
    for scene, surround in _side_by_side(scenes, size):
        area = surround.sheet_area if has_legend else QRectF(image.rect())
        paint_layers(image, scene.layers, Camera.fitting(scene.bounds, area))
        if has_legend:
            with QPainter(image) as painter:
                surround.paint(painter)
    return image
