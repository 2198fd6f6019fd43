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
LAST_FRAME_SECONDS = 2


def _size(scene: Scene, width: int) -> QSize:
    left, top, right, bottom = scene.bounds
    height = width * min(max((bottom - top) / (right - left), 0.25), 1.5)
    return QSize(width, 2 * round((height + width / 10) / 2))  # even, as video encoders like it


def _frames(scenes: Sequence[Scene], size: QSize) -> Iterator[tuple[Scene, Surround]]:
    font = font_of(max(round(size.width() / 48), 12))
    for place, scene in enumerate(scenes):
        yield scene, Surround(scene, QRectF(place * size.width(), 0, size.width(), size.height()), font)


def write_picture(scenes: Sequence[Scene], path: Path) -> None:
    size = _size(scenes[0], PICTURE_WIDTH)
    whole = QSize(size.width() * len(scenes), size.height())
    with surface(path, whole, scenes[0].title or "Kirigami design") as painter:
        painter.fillRect(0, 0, whole.width(), whole.height(), QColor(scenes[0].palette.background))
        for scene, frame in _frames(scenes, size):
            ShapePainter(painter, Camera.fitting(scene.bounds, frame.picture), frame.picture).draw(
                scene.layers
            )
            frame.paint(painter)


def render(scenes: Sequence[Scene], size: QSize, is_framed: bool = True) -> QImage:
    image = QImage(size.width() * len(scenes), size.height(), QImage.Format.Format_RGB32)
    image.fill(QColor(scenes[0].palette.background))
    for scene, frame in _frames(scenes, size):
        paint_layers(
            image,
            scene.layers,
            Camera.fitting(scene.bounds, frame.picture if is_framed else QRectF(image.rect())),
        )
        if is_framed:
            with QPainter(image) as painter:
                frame.paint(painter)
    return image


def _images(animation: Animation, width: int, report: Report) -> Iterator[Image.Image]:
    size = _size(animation.frame(0)[0], width)
    for number in range(animation.length):
        report(number / animation.length)
        image = render(animation.frame(number), size).convertToFormat(QImage.Format.Format_RGB888)
        yield Image.frombytes(
            "RGB",
            (image.width(), image.height()),
            bytes(image.constBits()),
            "raw",
            "RGB",
            image.bytesPerLine(),
        )


def write_gif(animation: Animation, path: Path, report: Report = unwatched) -> None:
    first, *rest = (
        image.quantize(96, dither=Image.Dither.NONE) for image in _images(animation, GIF_WIDTH, report)
    )
    durations = [round(1000 * animation.seconds_each)] * len(rest) + [1000 * LAST_FRAME_SECONDS]
    with replacing(path) as handle:
        first.save(handle, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)


def write_frames(animation: Animation, folder: Path, report: Report = unwatched) -> None:
    make_folder(folder)
    for number, image in enumerate(_images(animation, FRAME_WIDTH, report)):
        with replacing(folder / f"frame-{number:04}.png") as handle:
            image.save(handle, "PNG")
