"""The caption above a scene and the legend below it."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from kirigui.gui.drawing.painting.symbols import shape
from kirigui.gui.drawing.scene import LegendEntry, Scene

PADDING = 6
STRIPE = 0.35  # of a line: what each further colour adds to a swatch


class Surround:
    """Shares out an area between the caption, the sheet and the legend."""

    def __init__(self, scene: Scene, area: QRectF, font: QFont) -> None:
        self._scene = scene
        self._area = area
        self._font = font
        metrics = QFontMetricsF(font)
        self._line = round(1.25 * metrics.height())
        self._rows: list[list[tuple[LegendEntry, float]]] = [[]]
        for entry in scene.legend:
            width = metrics.horizontalAdvance(entry.text) + 1.7 * self._line + self._extra_width(entry)
            taken = _width(self._rows[-1])
            if taken and taken + width > area.width() - PADDING:
                self._rows.append([])
            self._rows[-1].append((entry, width))
        caption_lines = scene.caption.count("\n") + 1
        above = caption_lines * self._line + PADDING if scene.caption else 0
        below = len(self._rows) * self._line + PADDING
        self.sheet_area = area.adjusted(0, above, 0, -below)

    def _extra_width(self, entry: LegendEntry) -> float:
        return STRIPE * self._line * max(len(entry.fills) - 1, 0)

    def paint(self, painter: QPainter) -> None:
        palette = self._scene.palette
        area = self._area
        line = self._line
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self._font)
        header = QRectF(area.topLeft(), self.sheet_area.topRight())
        for strip in (header, QRectF(self.sheet_area.bottomLeft(), area.bottomRight())):
            painter.fillRect(strip, QColor(palette.background))
        painter.setPen(QColor(palette.ink))
        painter.drawText(header, Qt.AlignmentFlag.AlignCenter, self._scene.caption)
        for number, row in enumerate(self._rows):
            x = area.center().x() - _width(row) / 2
            y = self.sheet_area.bottom() + PADDING / 2 + number * line
            for entry, width in row:
                self._paint_entry(painter, entry, QRectF(x, y, width, line))
                x += width

    def _paint_entry(self, painter: QPainter, entry: LegendEntry, box: QRectF) -> None:
        palette = self._scene.palette
        side = 0.7 * self._line
        extra = self._extra_width(entry)
        middle = QPointF(box.left() + (self._line + extra) / 2, box.center().y())
        swatch = QRectF(0, 0, side + extra, side)
        swatch.moveCenter(middle)
        for number, fill in enumerate(entry.fills):
            painter.fillRect(
                swatch.adjusted(number * swatch.width() / len(entry.fills), 0, 0, 0), QColor(fill)
            )
        if palette.hole in entry.fills:  # which is all but the background's colour
            painter.setPen(QColor(palette.faint))
            painter.drawRect(swatch)
        if entry.symbol:
            bare_share = 1 if entry.symbol.isdigit() or entry.symbol == "·" else 0.75
            share = bare_share if entry.fill is None else 0.55
            painter.fillPath(shape(entry.symbol, share * side).translated(middle), QColor(entry.colour))
        painter.setPen(QColor(palette.ink))
        painter.drawText(
            box.adjusted(1.1 * self._line + extra, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, entry.text
        )


def _width(row: list[tuple[LegendEntry, float]]) -> float:
    return sum(width for _, width in row)
