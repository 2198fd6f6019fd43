"""This module caches the painted tiles between scenes, so that an edit repaints only those that changed."""

from dataclasses import replace
from itertools import takewhile

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QImage, QPainter

from kirigui.gui.drawing.painting.painters import MAX_SHAPES, Camera, paint_layers, pixels_of
from kirigui.gui.drawing.scene import Layer, Lines, Patches, Scene


def _cacheable_tiles(layer: Layer) -> Patches | None:
    """Return the layer if it holds filled polygons, few enough to be painted as shapes, or else None."""
    if isinstance(layer, Patches) and layer.fills is not None and len(layer.centres) <= MAX_SHAPES:
        return layer
    return None


def _static_layers(scene: Scene) -> list[Layer]:
    """Return the line layers directly above the tiles that change only with the tiles' shapes.

    They are flagged `is_static`, as creases are, and are cached with the tiles' outlines.
    """
    return list(takewhile(lambda layer: isinstance(layer, Lines) and layer.is_static, scene.layers[1:]))


class TileRasterCache:
    """A `TileRasterCache` paints drawings of a sheet, and repaints only the tiles whose colour changed.

    It keeps fills and outlines as separate images, as an antialiased outline darkens each time it is drawn
    over.
    """

    def __init__(self) -> None:
        self._tiles: Patches | None = None
        self._key: object = None
        self._fills = QImage()
        self._outlines = QImage()

    def paint(self, image: QImage, scene: Scene, camera: Camera, ratio: float) -> None:
        """Paint all of a scene's layers on `image`, and reuse the cached tiles if the view has not changed.

        `ratio` is the device pixel ratio.
        """
        before = self._tiles
        tiles = _cacheable_tiles(scene.layers[0]) if scene.layers else None
        self._tiles = tiles
        key = (camera, ratio, image.size(), scene.palette)
        if tiles is None or before is None or before.polygons is not tiles.polygons or key != self._key:
            # A view is cached only when it is painted twice, which never happens during a zoom or a drag.
            self._key = key
            self._fills = QImage()
            image.fill(QColor(scene.palette.background))
            paint_layers(image, scene.layers, camera, ratio, scene.bounds)
            return
        fills = np.broadcast_to(np.asarray(tiles.fills), len(tiles.centres))
        changed = fills != before.fills
        if self._fills.isNull():
            self._start_cache(image, scene, tiles, camera, ratio)
            changed[:] = True
        repainted = Patches(tiles.polygons[changed], tiles.centres[changed], fills[changed], None)
        paint_layers(self._fills, [repainted], camera, ratio)
        pixels_of(image)[:] = pixels_of(self._fills)
        with QPainter(image) as painter:
            painter.drawImage(0, 0, self._outlines)
        paint_layers(image, scene.layers[1 + len(_static_layers(scene)) :], camera, ratio, scene.bounds)

    def _start_cache(self, like: QImage, scene: Scene, tiles: Patches, camera: Camera, ratio: float) -> None:
        """Create the cache's two images, at the size of `like`; `ratio` is the device pixel ratio.

        One is blank, for the fills. The other holds the outlines of `tiles`, and the lines that change only
        with them, such as creases.
        """
        self._fills = QImage(like.size(), like.format())
        self._fills.fill(QColor(scene.palette.background))
        self._outlines = QImage(like.size(), QImage.Format.Format_ARGB32_Premultiplied)
        self._outlines.fill(Qt.GlobalColor.transparent)
        paint_layers(self._outlines, [replace(tiles, fills=None), *_static_layers(scene)], camera, ratio)
