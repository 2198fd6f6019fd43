"""The caption above a scene and the legend below it."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from kirigui.gui.drawing.scene import LegendEntry, Scene
from kirigui.gui.drawing.symbols import shape

PADDING = 6


class Surround:
    """Shares out an area between the caption, the picture and the legend."""

    def __init__(self, scene: Scene, area: QRectF, font: QFont) -> None:
        self._scene = scene
        self._area = area
        self._font = font
        metrics = QFontMetricsF(font)
        self._line = round(1.25 * metrics.height())
        self._rows: list[list[tuple[LegendEntry, float]]] = [[]]
        for key in scene.legend:
            width = metrics.horizontalAdvance(key.text) + 1.7 * self._line
            if self._rows[-1] and width + sum(taken for _, taken in self._rows[-1]) > area.width() - PADDING:
                self._rows.append([])
            self._rows[-1].append((key, width))
        above = (scene.caption.count("\n") + 1) * self._line + PADDING if scene.caption else 0
        self.picture = area.adjusted(0, above, 0, -len(self._rows) * self._line - PADDING)

    def paint(self, painter: QPainter) -> None:
        palette = self._scene.palette
        area = self._area
        line = self._line
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self._font)
        header = QRectF(area.topLeft(), self.picture.topRight())
        for strip in (header, QRectF(self.picture.bottomLeft(), area.bottomRight())):
            painter.fillRect(strip, QColor(palette.background))
        painter.setPen(QColor(palette.ink))
        painter.drawText(header, Qt.AlignmentFlag.AlignCenter, self._scene.caption)
        for number, row in enumerate(self._rows):
            x = area.center().x() - sum(width for _, width in row) / 2
            for key, width in row:
                self._paint_key(
                    painter, key, QRectF(x, self.picture.bottom() + PADDING / 2 + number * line, width, line)
                )
                x += width

    def _paint_key(self, painter: QPainter, key: LegendEntry, box: QRectF) -> None:
        palette = self._scene.palette
        side = 0.7 * self._line
        middle = QPointF(box.left() + self._line / 2, box.center().y())
        if key.fill is not None:
            painter.setPen(QColor(palette.faint))
            painter.setBrush(QColor(key.fill))
            painter.drawRect(QRectF(middle.x() - side / 2, middle.y() - side / 2, side, side))
        if key.symbol:
            size = side * (0.55 if key.fill is not None else 1 if key.symbol.isdigit() else 0.75)
            painter.fillPath(shape(key.symbol, size).translated(middle), QColor(key.colour))
        painter.setPen(QColor(palette.ink))
        painter.drawText(box.adjusted(1.1 * self._line, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, key.text)
