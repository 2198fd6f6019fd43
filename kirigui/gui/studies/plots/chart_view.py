"""A chart in a pyqtgraph view."""

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QFont, QPen

from kirigui.gui.drawing.polylines import pyqtgraph
from kirigui.gui.studies.plots.chart_data import Axis, Chart, Trace
from kirigui.gui.studies.plots.graphics_items import DataItem, LegendItem
from kirigui.model.arrays import Floats

MOST_TICKS = 9
MOST_ZOOM = 1000
NARROW_RANGE = 4  # of a log axis, below which every digit has room for a label


class ChartView(pyqtgraph.GraphicsLayoutWidget):  # type: ignore[misc]
    """Axes, data and legend of one chart, with pyqtgraph's zoom and pan. For the window and for files."""

    def __init__(self, font: QFont, is_for_print: bool = False) -> None:
        super().__init__()
        self._font = font
        self.chart: Chart | None = None
        self.plot = self.addPlot(row=0, col=0, enableMenu=False)
        self.plot.hideButtons()
        self.data = DataItem(is_for_print)
        self.legend = LegendItem(font)
        self.plot.addItem(self.data, ignoreBounds=True)
        self.addItem(self.legend, row=0, col=1)
        self.ci.setContentsMargins(4, 8, 2, 2)
        self.ci.setSpacing(2)
        for side in ("bottom", "left"):
            # Once only, and before there is a label: the call itself picks a scale from the current range.
            self.plot.getAxis(side).enableAutoSIPrefix(False)
        for side in ("top", "right"):
            self.plot.showAxis(side)
            self.plot.getAxis(side).setStyle(showValues=False)
            self.plot.getAxis(side).setTicks([])

    def show_chart(self, chart: Chart, extras: tuple[Trace, ...] = ()) -> None:
        """The zoom is kept for as long as the axes are."""
        before = self.chart
        self.chart = chart
        self.data.chart = chart
        self.data.extras = extras
        if not before or (before.x, before.y, before.palette) != (chart.x, chart.y, chart.palette):
            self.setBackground(QColor(chart.palette.background))
            for side, axis in (("bottom", chart.x), ("left", chart.y), ("top", None), ("right", None)):
                self._set_axis(side, axis, QColor(chart.palette.ink))
            self.fit()
        legend = chart.legend + tuple((trace.label, trace.style) for trace in extras if trace.label)
        self.legend.set_entries(legend, chart.palette.ink)
        self.data.update()

    def rescale(self, font: QFont, weight: float) -> None:
        """`weight` is for lines and symbols."""
        self._font = font
        self.legend.restyle(font, weight)
        self.data.weight = weight
        if chart := self.chart:
            self.chart = None
            self.show_chart(chart, self.data.extras)

    def fit(self) -> None:
        """Show the whole of both axes, and let the user pan as far again."""
        if self.chart is None:
            return
        left, right = self.chart.x.ends
        bottom, top = self.chart.y.ends
        width = right - left
        height = top - bottom
        self.plot.setLimits(
            xMin=left - width,
            xMax=right + width,
            yMin=bottom - height,
            yMax=top + height,
            minXRange=width / MOST_ZOOM,
            minYRange=height / MOST_ZOOM,
        )
        self.plot.setRange(xRange=(left, right), yRange=(bottom, top), padding=0.025)

    def pixels(self, points: Floats) -> Floats:
        return self.data.pixels(points, self.data.sceneTransform())

    def values_at(self, position: QPointF) -> tuple[float, float] | None:
        if not (self.chart and self.plot.vb.sceneBoundingRect().contains(position)):
            return None
        place = self.plot.vb.mapSceneToView(position)
        return self.chart.x.value(place.x()), self.chart.y.value(place.y())

    def _set_axis(self, side: str, axis: Axis | None, ink: QColor) -> None:
        item = self.plot.getAxis(side)
        item.setPen(QPen(ink, 1))
        item.setTextPen(QPen(ink))
        if axis:
            item.setStyle(
                tickFont=self._font,
                maxTickLevel=1,
                maxTextLevel=0,
                tickAlpha=255,
                hideOverlappingLabels=False,
            )
            item.label.setFont(self._font)
            item.setLabel(axis.label, color=ink.name())
            item.setTicks(_ticks(axis))


def _ticks(axis: Axis) -> list[list[tuple[float, str]]] | None:
    """Plain numbers at 1, 2 and 5 on a log axis, where pyqtgraph would write powers."""
    if not axis.is_log:
        return None
    powers = np.arange(np.floor(np.log10(axis.low)) - 1, np.ceil(np.log10(axis.high)) + 1)
    decades = 10.0**powers
    every_digit = np.outer(decades, np.arange(1, 10)).ravel()
    is_narrow = axis.high < NARROW_RANGE * axis.low
    round_values = every_digit if is_narrow else np.outer(decades, (1, 2, 5)).ravel()

    def count(values: Floats) -> int:
        return int(((values >= axis.low) & (values <= axis.high)).sum())

    if axis.ticks and count(np.array(axis.ticks)) <= MOST_TICKS:
        labelled = np.array(axis.ticks)
    elif not axis.ticks and count(round_values) < 2:
        inner = np.geomspace(axis.low, axis.high, 5)[1:-1]
        labelled = np.array([float(f"{value:.2g}") for value in inner])
    elif count(round_values) <= MOST_TICKS:
        labelled = round_values
    else:
        labelled = decades
    major = [(float(np.log10(value)), f"{value:g}") for value in labelled]
    minor = [] if axis.ticks else [(float(np.log10(value)), "") for value in every_digit]
    return [major, minor]
