"""This module lays out and paints the caption above a scene and the legend below it."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from kirigui.gui.drawing.painting.symbols import symbol_path
from kirigui.gui.drawing.scene import LegendEntry, Scene

PADDING = 6
STRIPE_WIDTH = 0.35  # the width that each further colour adds to a swatch, in line heights


class SceneLayout:
    """A `SceneLayout` divides a pixel rectangle among a drawing's caption, its sheet and its legend.

    It paints the caption above and the legend below. `sheet_area` is the rectangle that is left for the
    sheet.
    """

    def __init__(self, scene: Scene, area: QRectF, font: QFont) -> None:
        self._scene = scene
        self._area = area
        self._font = font
        metrics = QFontMetricsF(font)
        self._line_height = round(1.25 * metrics.height())
        self._rows: list[list[tuple[LegendEntry, float]]] = [[]]
        for entry in scene.legend:
            width = metrics.horizontalAdvance(entry.text) + 1.7 * self._line_height + self._extra_width(entry)
            taken = _row_width(self._rows[-1])
            if taken and taken + width > area.width() - PADDING:
                self._rows.append([])
            self._rows[-1].append((entry, width))
        caption_lines = scene.caption.count("\n") + 1
        above = caption_lines * self._line_height + PADDING if scene.caption else 0
        below = len(self._rows) * self._line_height + PADDING
        self.sheet_area = area.adjusted(0, above, 0, -below)

    def _extra_width(self, entry: LegendEntry) -> float:
        """Return the pixels by which an entry's swatch is widened to show more than one colour."""
        return STRIPE_WIDTH * self._line_height * max(len(entry.fills) - 1, 0)

    def paint(self, painter: QPainter) -> None:
        """Paint the caption and the legend, over anything that has spilled out of `sheet_area`."""
        palette = self._scene.palette
        area = self._area
        line = self._line_height
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self._font)
        header = QRectF(area.topLeft(), self.sheet_area.topRight())
        for strip in (header, QRectF(self.sheet_area.bottomLeft(), area.bottomRight())):
            painter.fillRect(strip, QColor(palette.background))
        painter.setPen(QColor(palette.ink))
        painter.drawText(header, Qt.AlignmentFlag.AlignCenter, self._scene.caption)
        for number, row in enumerate(self._rows):
            x = area.center().x() - _row_width(row) / 2
            y = self.sheet_area.bottom() + PADDING / 2 + number * line
            for entry, width in row:
                self._paint_entry(painter, entry, QRectF(x, y, width, line))
                x += width

    def _paint_entry(self, painter: QPainter, entry: LegendEntry, box: QRectF) -> None:
        """Paint one legend entry in `box`: its swatch, its symbol and its text."""
        palette = self._scene.palette
        side = 0.7 * self._line_height
        extra = self._extra_width(entry)
        middle = QPointF(box.left() + (self._line_height + extra) / 2, box.center().y())
        swatch = QRectF(0, 0, side + extra, side)
        swatch.moveCenter(middle)
        for number, fill in enumerate(entry.fills):
            painter.fillRect(
                swatch.adjusted(number * swatch.width() / len(entry.fills), 0, 0, 0), QColor(fill)
            )
        if palette.hole in entry.fills:  # A hole is nearly the background's colour, so it is outlined.
            painter.setPen(QColor(palette.faint))
            painter.drawRect(swatch)
        if entry.symbol:
            scale_without_swatch = 1 if entry.symbol.isdigit() or entry.symbol == "·" else 0.75
            scale = scale_without_swatch if entry.fill is None else 0.55
            painter.fillPath(symbol_path(entry.symbol, scale * side).translated(middle), QColor(entry.colour))
        painter.setPen(QColor(palette.ink))
        painter.drawText(
            box.adjusted(1.1 * self._line_height + extra, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, entry.text
        )


def _row_width(row: list[tuple[LegendEntry, float]]) -> float:
    """Return the total width in pixels of a legend row of (entry, width) pairs."""
    return sum(width for _, width in row)
