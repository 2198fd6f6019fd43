"""A chart in a pyqtgraph view."""

import numpy as np
import pyqtgraph
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QFont, QPen

from kirigui.figures.charts.chart_data import Axis, Chart, Trace, tick_text
from kirigui.gui.studies.plots.graphics_items import DataItem, LegendItem
from kirigui.model.arrays import Floats

MOST_ZOOM = 1000


class ChartView(pyqtgraph.GraphicsLayoutWidget):  # type: ignore[misc]
    """Axes, data and legend of one chart, with pyqtgraph's zoom and pan."""

    def __init__(self, font: QFont, weight: float) -> None:
        super().__init__()
        self.chart: Chart | None = None
        self.plot = self.addPlot(row=0, col=0, enableMenu=False)
        self.plot.hideButtons()
        self._is_zoomed = False
        self.plot.vb.sigRangeChangedManually.connect(self._note_zoom)
        self.data = DataItem()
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
        self.rescale(font, weight)

    def show_chart(self, chart: Chart, extras: tuple[Trace, ...] = ()) -> None:
        """A zoom is kept while runs come in or the theme changes, and dropped for another chart."""
        before = self.chart
        self.chart = chart
        self.data.chart = chart
        self.data.extras = extras
        has_new_axes = not before or (before.x, before.y, before.palette) != (chart.x, chart.y, chart.palette)
        if has_new_axes:
            self.setBackground(QColor(chart.palette.background))
            for side, axis in (("bottom", chart.x), ("left", chart.y), ("top", None), ("right", None)):
                self._set_axis(side, axis, QColor(chart.palette.ink))
        is_another = not before or _subject(before) != _subject(chart)
        if is_another or (has_new_axes and not self._is_zoomed):
            self.fit()
        legend = chart.headed.legend + tuple((trace.label, trace.style) for trace in extras if trace.label)
        self.legend.set_entries(legend, chart.palette.ink)
        self.data.update()

    @property
    def zoom(self) -> tuple[Axis, Axis] | None:
        """The axes as they are on screen, if the user has zoomed or panned."""
        if not (self.chart and self._is_zoomed):
            return None
        across, up = self.plot.vb.viewRange()
        return self.chart.x.zoomed(*across), self.chart.y.zoomed(*up)

    def _note_zoom(self) -> None:
        self._is_zoomed = True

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
        self._is_zoomed = False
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
        self.plot.setRange(xRange=self.chart.x.padded_ends, yRange=self.chart.y.padded_ends, padding=0)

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


def _subject(chart: Chart) -> object:
    """Its kind and filter, and which series it has."""
    return chart.name, {trace.label for trace in chart.traces}


def _ticks(axis: Axis) -> list[list[tuple[float, str]]] | None:
    """Plain numbers on a log axis, where pyqtgraph would write powers."""
    if not axis.is_log:
        return None
    labelled, unlabelled = axis.log_ticks()
    major = [(float(np.log10(value)), tick_text(value)) for value in labelled]
    return [major, [(float(np.log10(value)), "") for value in unlabelled]]
