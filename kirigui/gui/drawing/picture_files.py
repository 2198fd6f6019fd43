"""Scenes as pictures, as animated GIFs, and as numbered frames."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QColor, QImage, QPainter

from kirigui.files.disk import make_folder, replacing
from kirigui.gui.drawing.animations import Animation
from kirigui.gui.drawing.legend import Surround
from kirigui.gui.drawing.painters import Camera, ShapePainter, paint_layers
from kirigui.gui.drawing.scene import Scene
from kirigui.gui.drawing.surfaces import font_of, surface
from kirigui.model.progress import Report, unwatched

PICTURE_WIDTH = 640
GIF_WIDTH = 420
FRAME_WIDTH = 1000
GIF_COLOURS = 96
LAST_FRAME_MS = 2000


def _size(scene: Scene, width: int) -> QSize:
    left, top, right, bottom = scene.bounds
    aspect = min(max((bottom - top) / (right - left), 0.25), 1.5)
    legend_height = width / 10
    height = width * aspect + legend_height
    return QSize(width, 2 * round(height / 2))  # even, as video encoders like it


def _side_by_side(scenes: Sequence[Scene], size: QSize) -> Iterator[tuple[Scene, Surround]]:
    font = font_of(max(round(size.width() / 48), 12))
    for place, scene in enumerate(scenes):
        yield scene, Surround(scene, QRectF(place * size.width(), 0, size.width(), size.height()), font)


def write_picture(scenes: Sequence[Scene], path: Path) -> None:
    size = _size(scenes[0], PICTURE_WIDTH)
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


def _images(animation: Animation, width: int, report: Report) -> Iterator[Image.Image]:
    size = _size(animation.frame(0)[0], width)
    for number in range(animation.length):
        report(number / animation.length)
        image = render(animation.frame(number), size).convertToFormat(QImage.Format.Format_RGB888)
        dimensions = (image.width(), image.height())
        yield Image.frombytes("RGB", dimensions, bytes(image.constBits()), "raw", "RGB", image.bytesPerLine())


def write_gif(animation: Animation, path: Path, report: Report = unwatched) -> None:
    images = _images(animation, GIF_WIDTH, report)
    first, *rest = [image.quantize(GIF_COLOURS, dither=Image.Dither.NONE) for image in images]
    frame_ms = round(1000 * animation.seconds_each)
    durations = [frame_ms] * len(rest) + [LAST_FRAME_MS]
    with replacing(path) as handle:
        first.save(handle, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)


def write_frames(animation: Animation, folder: Path, report: Report = unwatched) -> None:
    make_folder(folder)
    for number, image in enumerate(_images(animation, FRAME_WIDTH, report)):
        with replacing(folder / f"frame-{number:04}.png") as handle:
            image.save(handle, "PNG")
