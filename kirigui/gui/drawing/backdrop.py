"""Keeps the tiles painted between scenes, so that a click repaints only those that changed colour."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QImage, QPainter

from kirigui.gui.drawing.painters import MOST_SHAPES, Camera, paint_layers, pixels_of
from kirigui.gui.drawing.scene import Patches, Scene


class Backdrop:
    """Fills and outlines are kept apart, since a smoothed outline darkens each time it is drawn over."""

    def __init__(self) -> None:
        self._tiles: Patches | None = None
        self._key: object = None
        self._fills = self._outlines = QImage()

    def paint(self, image: QImage, scene: Scene, camera: Camera, ratio: float) -> None:
        """The whole scene."""
        tiles, *others = scene.layers
        key = (camera, ratio, image.size(), scene.palette)
        before = self._tiles
        is_kept = isinstance(tiles, Patches) and tiles.fills is not None and len(tiles.centres) <= MOST_SHAPES
        self._tiles = tiles if isinstance(tiles, Patches) and is_kept else None
        if not (self._tiles and before and before.polygons is self._tiles.polygons and key == self._key):
            # Nothing is kept of a picture until it is seen twice: during a zoom or a drag it never is.
            self._key = key
            self._fills = QImage()
            image.fill(QColor(scene.palette.background))
            paint_layers(image, scene.layers, camera, ratio)
            return
        fills = np.broadcast_to(np.asarray(self._tiles.fills), len(self._tiles.centres))
        changed = fills != before.fills
        if self._fills.isNull():
            self._start(image, scene, self._tiles, camera, ratio)
            changed[:] = True
        repainted = Patches(self._tiles.polygons[changed], self._tiles.centres[changed], fills[changed], None)
        paint_layers(self._fills, [repainted], camera, ratio)
        pixels_of(image)[:] = pixels_of(self._fills)
        with QPainter(image) as painter:
            painter.drawImage(0, 0, self._outlines)
        paint_layers(image, others, camera, ratio)

    def _start(self, like: QImage, scene: Scene, tiles: Patches, camera: Camera, ratio: float) -> None:
        self._fills = QImage(like.size(), like.format())
        self._fills.fill(QColor(scene.palette.background))
        self._outlines = QImage(like.size(), QImage.Format.Format_ARGB32_Premultiplied)
        self._outlines.fill(Qt.GlobalColor.transparent)
        paint_layers(self._outlines, [replace(tiles, fills=None)], camera, ratio)
