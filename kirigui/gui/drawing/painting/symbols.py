"""This module makes the small symbols and numbers that mark sites and cells, as paths and as sprites."""

import math
from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QImage,
    QPainter,
    QPainterPath,
    QPainterPathStroker,
    QPolygonF,
    QTransform,
)

from kirigui.figures.charts.palette import Symbol

CORNERS = {
    Symbol.DIAMOND: [(0, -0.5), (0.5, 0), (0, 0.5), (-0.5, 0)],
    Symbol.TRIANGLE: [(0, -0.48), (0.48, 0.38), (-0.48, 0.38)],
    Symbol.SQUARE: [(-0.45, -0.45), (0.45, -0.45), (0.45, 0.45), (-0.45, 0.45)],
    Symbol.LINE: [(-0.7, -0.12), (0.7, -0.12), (0.7, 0.12), (-0.7, 0.12)],
    Symbol.HAIRLINE: [(-0.7, -0.05), (0.7, -0.05), (0.7, 0.05), (-0.7, 0.05)],
    Symbol.SLASH: [(-0.9, -0.75), (-0.75, -0.9), (0.9, 0.75), (0.75, 0.9)],
    Symbol.WEDGE: [(-0.7, 0), (0.7, -0.28), (0.7, 0.28)],
}
RADII = {Symbol.DOT: [0.5], Symbol.RING: [0.5, 0.37], Symbol.PIN: [0.5, 0.36, 0.2], "·": [0.2]}
TEXT_PIXELS = 64


@lru_cache(maxsize=2048)
def _unit_path(symbol: str) -> QPainterPath:
    """Return the path of a `Symbol`, or of other text, about one unit across and centred on the origin."""
    path = QPainterPath()
    if symbol in RADII:
        for radius in RADII[symbol]:
            path.addEllipse(QPointF(), radius, radius)
    elif symbol == Symbol.CROSS:
        for slope in (-1, 1):
            path.moveTo(-0.36, -0.36 * slope)
            path.lineTo(0.36, 0.36 * slope)
        stroker = QPainterPathStroker()
        stroker.setWidth(0.18)
        return stroker.createStroke(path)
    elif symbol == Symbol.FRAME:
        for half in (0.45, 0.25):
            path.addRect(-half, -half, 2 * half, 2 * half)
    elif symbol == Symbol.BRIDGE:
        for top in (-0.95, 0.3):
            path.addRect(-0.17, top, 0.34, 0.65)
    elif symbol == Symbol.DASHES:
        for left in (-0.8, -0.18, 0.44):
            path.addRect(left, -0.07, 0.36, 0.14)
    elif symbol in CORNERS:
        path.addPolygon(QPolygonF([QPointF(*corner) for corner in CORNERS[Symbol(symbol)]]))
    else:
        font = QFont()
        font.setPixelSize(TEXT_PIXELS)
        font.setBold(True)
        path.addText(0, 0, font, symbol)
        box = path.boundingRect()
        scale = 1 / max(TEXT_PIXELS, box.width() / 1.35)
        return QTransform.fromScale(scale, scale).map(path.translated(-box.center()))
    return path


def symbol_path(symbol: str, size: float) -> QPainterPath:
    """Return the path of a `Symbol`, or of other text, about `size` across and centred on the origin."""
    return QTransform.fromScale(size, size).map(_unit_path(symbol))


def sprite_side(size: float) -> int:
    """Return the side in pixels of the square sprite for a symbol that is `size` pixels across."""
    return math.ceil(1.4 * size) + 1


@lru_cache(maxsize=1024)
def sprite(symbol: str, size: float, colour: int) -> QImage:
    """Return a cached, transparent square image with a `Symbol` or text at its centre.

    The symbol is `size` pixels across, in a 0xRRGGBB colour.
    The image is many times quicker to stamp than the symbol's path is to fill.
    """
    side = sprite_side(size)
    image = QImage(side, side, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillPath(symbol_path(symbol, size).translated(QRectF(image.rect()).center()), QColor(colour))
    return image
