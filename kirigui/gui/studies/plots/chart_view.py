"""This module shows a `Chart` in a pyqtgraph widget."""

import numpy as np
import pyqtgraph
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QFont, QPen

from kirigui.figures.charts.chart_data import Axis, Chart, Trace, tick_text
from kirigui.gui.studies.plots.graphics_items import DataItem, LegendItem
from kirigui.model.arrays import Floats

MAX_ZOOM = 1000


class ChartView(pyqtgraph.GraphicsLayoutWidget):  # type: ignore[misc]
    """A `ChartView` shows the axes, data and legend of one chart, with pyqtgraph's zoom and pan."""

    def __init__(self, font: QFont, weight: float) -> None:
        """Create an empty view. `weight` scales the widths of lines and the sizes of symbols."""
        super().__init__()
        self.chart: Chart | None = None
        self.plot = self.addPlot(row=0, col=0, enableMenu=False)
        self.plot.hideButtons()
        self._is_zoomed = False
        self.plot.vb.sigRangeChangedManually.connect(self._on_range_changed_manually)
        self.data = DataItem()
        self.legend = LegendItem(font)
        self.plot.addItem(self.data, ignoreBounds=True)
        self.addItem(self.legend, row=0, col=1)
        self.ci.setContentsMargins(4, 8, 2, 2)
        self.ci.setSpacing(2)
        for side in ("bottom", "left"):
            # Call this once, before there is a label, since it picks a scale from the current range.
            self.plot.getAxis(side).enableAutoSIPrefix(False)
        for side in ("top", "right"):
            self.plot.showAxis(side)
            self.plot.getAxis(side).setStyle(showValues=False)
            self.plot.getAxis(side).setTicks([])
        self.rescale(font, weight)

    def show_chart(self, chart: Chart, extras: tuple[Trace, ...] = ()) -> None:
        """Show a chart, with `extras` on top: further lines or points, such as a cursor or a pin.

        The zoom is kept while runs come in or the theme changes, and is reset for a different chart.
        """
        before = self.chart
        self.chart = chart
        self.data.chart = chart
        self.data.extras = extras
        has_new_axes = not before or (before.x, before.y, before.palette) != (chart.x, chart.y, chart.palette)
        if has_new_axes:
            self.setBackground(QColor(chart.palette.background))
            for side, axis in (("bottom", chart.x), ("left", chart.y), ("top", None), ("right", None)):
                self._set_axis(side, axis, QColor(chart.palette.ink))
        is_another = not before or _chart_identity(before) != _chart_identity(chart)
        if is_another or (has_new_axes and not self._is_zoomed):
            self.fit()
        legend = chart.with_title_in_legend.legend + tuple(
            (trace.label, trace.style) for trace in extras if trace.label
        )
        self.legend.set_entries(legend, chart.palette.ink)
        self.data.update()

    @property
    def zoom(self) -> tuple[Axis, Axis] | None:
        """Return the x and y axes as they are on screen, or None unless the user has zoomed or panned."""
        if not (self.chart and self._is_zoomed):
            return None
        x_range, y_range = self.plot.vb.viewRange()
        return self.chart.x.zoomed(*x_range), self.chart.y.zoomed(*y_range)

    def _on_range_changed_manually(self) -> None:
        """Record that the user has zoomed or panned."""
        self._is_zoomed = True

    def rescale(self, font: QFont, weight: float) -> None:
        """Redraw the chart with a new font, and with lines and symbols scaled by `weight`; reset the zoom."""
        self._font = font
        self.legend.restyle(font, weight)
        self.data.weight = weight
        if chart := self.chart:
            self.chart = None
            self.show_chart(chart, self.data.extras)

    def fit(self) -> None:
        """Show the full range of both axes, and limit panning to one more range on each side."""
        if self.chart is None:
            return
        self._is_zoomed = False
        left, right = self.chart.x.limits
        bottom, top = self.chart.y.limits
        width = right - left
        height = top - bottom
        self.plot.setLimits(
            xMin=left - width,
            xMax=right + width,
            yMin=bottom - height,
            yMax=top + height,
            minXRange=width / MAX_ZOOM,
            minYRange=height / MAX_ZOOM,
        )
        self.plot.setRange(xRange=self.chart.x.padded_limits, yRange=self.chart.y.padded_limits, padding=0)

    def to_pixels(self, points: Floats) -> Floats:
        """Convert [..., xy] points from data values to pixel positions in the graphics scene."""
        return self.data.to_pixels(points, self.data.sceneTransform())

    def values_at(self, position: QPointF) -> tuple[float, float] | None:
        """Return the data values (x, y) at a pixel position, or None if it lies outside the axes."""
        if not (self.chart and self.plot.vb.sceneBoundingRect().contains(position)):
            return None
        place = self.plot.vb.mapSceneToView(position)
        return self.chart.x.value(place.x()), self.chart.y.value(place.y())

    def _set_axis(self, side: str, axis: Axis | None, ink: QColor) -> None:
        """Colour the axis on `side`, such as "left", and give it the label and ticks of `axis`, if any."""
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
            item.setTicks(_log_ticks(axis))


def _chart_identity(chart: Chart) -> object:
    """Return a value that stays equal while a chart only gains data: its name and its curves' labels.

    The name includes the user's choice of which results to plot.
    """
    return chart.name, {trace.label for trace in chart.traces}


def _log_ticks(axis: Axis) -> list[list[tuple[float, str]]] | None:
    """Return [major, minor] lists of (log10 position, label) ticks, or None for a linear axis.

    None leaves the ticks to pyqtgraph. The labels are plain numbers, where pyqtgraph would write powers.
    """
    if not axis.is_log:
        return None
    labelled, unlabelled = axis.log_ticks()
    major = [(float(np.log10(value)), tick_text(value)) for value in labelled]
    return [major, [(float(np.log10(value)), "") for value in unlabelled]]
