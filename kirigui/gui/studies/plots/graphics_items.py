"""This module paints the data and the legend of a plot, as two items in a pyqtgraph scene.

One item draws all the data, in pixels. That is far quicker than an item for each run.
"""

from typing import Any

import numpy as np
import pyqtgraph
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen, QStaticText, QTransform

from kirigui.figures.charts.chart_data import DASHES, Chart, Style, Trace, symbol_positions
from kirigui.gui.drawing.painting.polylines import polylines
from kirigui.gui.drawing.painting.symbols import symbol_path
from kirigui.model.arrays import Floats

LINE_WIDTH = 1.6
SYMBOL_SIZE = 7.5
BAND_ALPHA = 45
SAMPLE_WIDTH = 30  # of the sample line in a legend entry, in pixels
NOTE_MARGIN = 16
MAX_DASHED_PIXELS = 5000  # A line that reaches further is drawn solid, as dashing it takes noticeable time.


def _dashed_pen(colour: int, dash: int, width: float = LINE_WIDTH) -> QPen:
    """Return a pen `width` pixels wide with pattern `dash` of `DASHES`, which wraps around; 0 is solid."""
    pen = QPen(QColor(colour), width, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.BevelJoin)
    if pattern := DASHES[dash % len(DASHES)]:
        pen.setDashPattern(list(pattern))
    return pen


class DataItem(pyqtgraph.GraphicsObject):  # type: ignore[misc]
    """A `DataItem` is one graphics item that paints all of a chart's data.

    That is the curves of single runs, vertical guide lines, confidence bands, and the labelled lines and
    points.
    """

    def __init__(self) -> None:
        super().__init__()
        self.chart: Chart | None = None
        self.extras: tuple[Trace, ...] = ()
        self.weight = 1.0

    def boundingRect(self) -> QRectF:
        """Return the whole visible range of the plot, since the item may paint anywhere in it."""
        return QRectF(self.viewRect() or QRectF())

    def viewRangeChanged(self) -> None:
        """Tell Qt that the item's bounds have changed, after a zoom or a pan."""
        self.prepareGeometryChange()

    def to_pixels(self, points: Floats, transform: QTransform) -> Floats:
        """Convert [..., xy] points from data values to pixels, through any log axes and then `transform`."""
        assert self.chart
        scale = (transform.m11(), transform.m22())
        shift = (transform.dx(), transform.dy())
        pixels: Floats = self.chart.to_plot_coordinates(points) * scale + shift
        return pixels

    def paint(self, painter: QPainter, *_: Any) -> None:
        """Paint the chart's data and any markers on top, or its explanatory note if it has no data."""
        if not (chart := self.chart):
            return
        transform = painter.worldTransform()
        area = transform.mapRect(self.boundingRect())
        painter.setWorldTransform(QTransform())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        for segments, colour in chart.run_segments:
            pen = QPen(QColor(colour), 0)
            painter.strokePath(polylines(self.to_pixels(segments, transform)), pen)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for r, dash in chart.guides:
            x = self.to_pixels(np.array([r, 1]), transform)[0]
            painter.setPen(_dashed_pen(chart.palette.faint, dash, 1))
            painter.drawLine(QLineF(x, area.top(), x, area.bottom()))
        for trace in chart.traces:
            if trace.band is not None:
                lower = np.column_stack([trace.points[:, 0], trace.band[:, 0]])
                upper = np.column_stack([trace.points[:, 0], trace.band[:, 1]])
                edge = np.concatenate([lower, upper[::-1]])
                shade = QColor(trace.style.colour)
                shade.setAlpha(BAND_ALPHA)
                painter.fillPath(polylines(self.to_pixels(edge, transform)[None]), shade)
        for number, trace in enumerate(chart.traces + self.extras):
            self._paint_trace(painter, trace, transform, number)
        if not chart.traces:
            painter.setPen(QColor(chart.palette.faint))
            centred = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(area.adjusted(NOTE_MARGIN, 0, -NOTE_MARGIN, 0), centred, chart.note)

    def _paint_trace(self, painter: QPainter, trace: Trace, transform: QTransform, number: int) -> None:
        """Paint the line, error bars and symbols of one curve or set of points.

        `transform` maps plot coordinates to pixels. `number`, its index in the chart, shifts the symbols
        along a curve so that those of different curves do not coincide.
        """
        pixels = self.to_pixels(trace.points, transform)
        style = trace.style
        if style.dash is not None:
            is_huge = np.abs(pixels).max(initial=0) > MAX_DASHED_PIXELS
            pen = _dashed_pen(
                style.colour, 0 if is_huge else style.dash, self.weight * style.weight * LINE_WIDTH
            )
            painter.strokePath(polylines(pixels[None]), pen)
        if trace.errors is not None:
            bars = np.stack([np.repeat(trace.points[:, :1], 2, axis=1), trace.errors], axis=-1)
            bars = self.to_pixels(bars[np.isfinite(trace.errors).all(axis=1)], transform)
            caps = bars.reshape(-1, 1, 2) + np.array([(-3, 0), (3, 0)])
            painter.strokePath(polylines(np.concatenate([bars, caps])), _dashed_pen(style.colour, 0, 1))
        if style.symbol:
            scale = 1.9 if trace in self.extras else 1
            if trace.is_curve:
                scale = 0.85
                pixels = symbol_positions(pixels, number)
            outline = symbol_path(style.symbol, self.weight * style.weight * scale * SYMBOL_SIZE)
            for x, y in pixels.tolist():
                painter.fillPath(outline.translated(x, y), QColor(style.colour))


def _text_indent(style: Style) -> int:
    """Return the pixels to the left of a legend entry's text, which hold any sample line or symbol."""
    has_sample = style.dash is not None or style.symbol
    return SAMPLE_WIDTH + 2 if has_sample else 4


class LegendItem(pyqtgraph.GraphicsWidget):  # type: ignore[misc]
    """A `LegendItem` is a plot's legend. It has its own column of the layout, so it never covers a curve."""

    def __init__(self, font: QFont) -> None:
        super().__init__()
        self._font = font
        self._weight = 1.0
        self._ink = 0
        self._entries: list[tuple[QStaticText, Style]] = []

    def restyle(self, font: QFont, weight: float) -> None:
        """Set the font, and the factor `weight` on lines and symbols, for the entries that are set next."""
        self._font = font
        self._weight = weight

    def set_entries(self, entries: tuple[tuple[str, Style], ...], ink: int) -> None:
        """Replace the entries with (HTML label, style) pairs in the text colour `ink`, and resize to fit."""
        self._ink = ink
        self._entries = [(self._prepare_label(html), style) for html, style in entries]
        width = max(
            (text.size().width() + _text_indent(style) + 6 for text, style in self._entries), default=0
        )
        self.setMinimumWidth(width)
        self.setMaximumWidth(width)
        self.update()

    def _prepare_label(self, html: str) -> QStaticText:
        """Return a label's HTML laid out for painting, with no wrapping except a break within ", with"."""
        text = QStaticText(f"<nobr>{html.replace(', with', ',<br>with')}</nobr>")
        text.setTextFormat(Qt.TextFormat.RichText)
        text.prepare(font=self._font)
        return text

    def paint(self, painter: QPainter, *_: Any) -> None:
        """Paint the entries in a column, scaled down if they would not all fit."""
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self._font)
        needed = max(sum(text.size().height() for text, _ in self._entries), 1)
        scale = min(self.size().height() / needed, 1)
        painter.scale(scale, scale)
        y = 0.0
        for text, style in self._entries:
            middle = y + painter.fontMetrics().height() / 2
            if style.dash is not None:
                painter.setPen(
                    _dashed_pen(style.colour, style.dash, self._weight * style.weight * LINE_WIDTH)
                )
                painter.drawLine(QLineF(4, middle, SAMPLE_WIDTH - 2, middle))
            if style.symbol:
                outline = symbol_path(style.symbol, self._weight * (SYMBOL_SIZE + 1))
                painter.fillPath(outline.translated(SAMPLE_WIDTH / 2, middle), QColor(style.colour))
            painter.setPen(QColor(self._ink))
            painter.drawStaticText(QPointF(_text_indent(style), y), text)
            y += text.size().height()
