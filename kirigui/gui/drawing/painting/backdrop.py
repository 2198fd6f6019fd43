"""Keeps the tiles painted between scenes, so that a click repaints only those that changed colour."""

from dataclasses import replace
from itertools import takewhile

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QImage, QPainter

from kirigui.gui.drawing.painting.painters import MOST_SHAPES, Camera, paint_layers, pixels_of
from kirigui.gui.drawing.scene import Layer, Lines, Patches, Scene


def _keepable(layer: Layer) -> Patches | None:
    if isinstance(layer, Patches) and layer.fills is not None and len(layer.centres) <= MOST_SHAPES:
        return layer
    return None


def _lasting(scene: Scene) -> list[Layer]:
    return list(takewhile(lambda layer: isinstance(layer, Lines) and layer.is_lasting, scene.layers[1:]))


class Backdrop:
    """The tiles as two images, fills and outlines: a smoothed outline darkens each time it is drawn over."""

    def __init__(self) -> None:
        self._tiles: Patches | None = None
        self._key: object = None
        self._fills = QImage()
        self._outlines = QImage()

    def paint(self, image: QImage, scene: Scene, camera: Camera, ratio: float) -> None:
        """The whole scene."""
        before = self._tiles
        tiles = _keepable(scene.layers[0]) if scene.layers else None
        self._tiles = tiles
        key = (camera, ratio, image.size(), scene.palette)
        if tiles is None or before is None or before.polygons is not tiles.polygons or key != self._key:
            # Nothing is kept of a view until it is seen twice: during a zoom or a drag it never is.
            self._key = key
            self._fills = QImage()
            image.fill(QColor(scene.palette.background))
            paint_layers(image, scene.layers, camera, ratio, scene.bounds)
            return
        fills = np.broadcast_to(np.asarray(tiles.fills), len(tiles.centres))
        changed = fills != before.fills
        if self._fills.isNull():
            self._start(image, scene, tiles, camera, ratio)
            changed[:] = True
        repainted = Patches(tiles.polygons[changed], tiles.centres[changed], fills[changed], None)
        paint_layers(self._fills, [repainted], camera, ratio)
        pixels_of(image)[:] = pixels_of(self._fills)
        with QPainter(image) as painter:
            painter.drawImage(0, 0, self._outlines)
        paint_layers(image, scene.layers[1 + len(_lasting(scene)) :], camera, ratio, scene.bounds)

    def _start(self, like: QImage, scene: Scene, tiles: Patches, camera: Camera, ratio: float) -> None:
        self._fills = QImage(like.size(), like.format())
        self._fills.fill(QColor(scene.palette.background))
        self._outlines = QImage(like.size(), QImage.Format.Format_ARGB32_Premultiplied)
        self._outlines.fill(Qt.GlobalColor.transparent)
        paint_layers(self._outlines, [replace(tiles, fills=None), *_lasting(scene)], camera, ratio)
