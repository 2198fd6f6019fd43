"""This module provides one plot panel: a choice of plot, its chart, and a read-out of hovered values."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from PySide6.QtCore import QPointF, QSize, Qt, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QVBoxLayout, QWidget

from kirigui.figures.charts.chart_data import Chart, PlottedSeries, Trace, TraceRole
from kirigui.figures.plots.registry import PLOTS, Plot, XQuantity
from kirigui.gui.common.widgets.controls import (
    ElidedLabel,
    ValueComboBox,
    icon_button,
    row,
    scale_font,
    with_description,
)
from kirigui.model.arrays import Floats, as_complex

if TYPE_CHECKING:
    from kirigui.gui.studies.plots.chart_view import ChartView

HIT_RADIUS_PIXELS = 12


@dataclass(frozen=True)
class _Hit:
    """A `_Hit` is the point of a plotted curve or point set (`trace`) that is nearest to the pointer.

    `point` is in data values, `distance` is in pixels, and `curve` indexes the polylines that were tested.
    """

    distance: float  # from the pointer, in pixels
    trace: Trace
    curve: int  # the index among the curves that were tested
    point: Floats  # in data values


def _closest_hit(hits: Iterable[_Hit]) -> _Hit | None:
    """Return the hit that is nearest to the pointer, or None if none is within the hit radius."""
    within_reach = (hit for hit in hits if hit.distance < HIT_RADIUS_PIXELS)
    return min(within_reach, key=lambda hit: hit.distance, default=None)


class PlotPanel(QWidget):
    """A `PlotPanel` shows a chart, reads out the values under the pointer, and signals a click on a run."""

    run_clicked = Signal(object, int, float)  # the PlottedSeries, the run's number, and r
    save_requested = Signal()

    def __init__(self, plot: Plot) -> None:
        super().__init__()
        self.chooser = ValueComboBox(
            "Plot", "What this plot shows", {each: each.text for each in PLOTS.values()}
        )
        self.chooser.select_value(plot)
        self.chooser.setMaxVisibleItems(len(PLOTS))
        self._text_scale = 1.0
        self.read_out = ElidedLabel()
        self._note = ""
        self._shown = plot  # This lags behind the combo box until the new chart is built.
        tip = "Save this plot for print, as PDF, SVG or PNG, with its data"
        save = icon_button("save", "Save…", tip, self.save_requested.emit)
        save.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.header = row([self.chooser, self.read_out, save], self.read_out)  # for its dock's title bar
        self.setMinimumSize(260, 130)
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)

    @cached_property
    def view(self) -> "ChartView":
        """Return the chart view, which is created on first use because pyqtgraph is slow to import."""
        from kirigui.gui.studies.plots.chart_view import ChartView

        view = with_description(ChartView(self._chart_font(self._text_scale), self._text_scale), "Plot", "")
        view.scene().sigMouseMoved.connect(self._on_mouse_moved)
        view.scene().sigMouseClicked.connect(self._on_mouse_clicked)
        self._layout.addWidget(view, 1)
        return view

    def sizeHint(self) -> QSize:
        return QSize(500, 225)

    @property
    def plot(self) -> Plot:
        """Return the kind of plot that is selected in the panel's combo box."""
        plot: Plot = self.chooser.value
        return plot

    def scale_text(self, factor: float) -> None:
        """Scale the plot's text, lines and symbols by `factor`, as for a projector."""
        scale_font(self.chooser, factor)
        self._text_scale = factor
        if not self._layout.isEmpty():
            self.view.rescale(self._chart_font(factor), factor)

    def _chart_font(self, factor: float) -> QFont:
        """Return the font for the chart: a little smaller than the panel's, and scaled by `factor`."""
        font = QFont(self.font())
        font.setPointSizeF(0.92 * factor * font.pointSizeF())
        return font

    def show_chart(self, plot: Plot, chart: Chart, extras: tuple[Trace, ...]) -> None:
        """Show `chart`, the data for the kind of plot `plot`, with markers such as a cursor (`extras`)."""
        self._shown = plot
        self._note = chart.note if chart.traces else ""  # An empty plot shows the note in its middle.
        self.view.show_chart(chart, extras)
        self.read_out.setToolTip(self._note)
        self.view.setToolTip("" if plot.against is XQuantity.R else self._note)
        self.read_out.set_full_text(self._note)

    def _on_mouse_moved(self, position: QPointF) -> None:
        """Show the values under the pointer in the header's label, snapped to plotted data if it is near."""
        values = self.view.values_at(position)
        if not values:
            self.read_out.set_full_text(self._note)
            return
        near = self._nearest_data_point(position)
        x, y = near.point if near else values
        text = f"{self._shown.against} = {x:.3g}: {y:.3g}"
        self.read_out.set_full_text(f"{text} ({near.trace.label})" if near else text)

    def _nearest_data_point(self, position: QPointF) -> _Hit | None:
        """Return the plotted data point nearest to a pixel position, or None if none is near.

        Any point along a curve counts, but lines that are not data, such as fits, do not.
        """
        assert self.view.chart
        named = [
            trace for trace in self.view.chart.traces if trace.role is TraceRole.DATA and len(trace.points)
        ]
        return _closest_hit(self._hit_test(trace, trace.points[None], position) for trace in named)

    def _hit_test(self, trace: Trace, curves: Floats, position: QPointF) -> _Hit:
        """Return the point of `curves`, [curve, point, xy] in data values, nearest to a pixel position.

        If `trace`, the plotted item that they belong to, is a curve, points between the vertices count too.
        """
        offsets = as_complex(self.view.to_pixels(curves)) - complex(position.x(), position.y())
        if trace.is_curve:
            steps = np.diff(offsets, append=offsets[:, -1:])
            squared_lengths = (np.abs(steps) ** 2).clip(min=1e-9)
            along = (-(offsets * steps.conj()).real / squared_lengths).clip(0, 1)
            offsets = offsets + along * steps
        else:
            along = np.zeros(offsets.shape)
        distances = np.abs(offsets)
        curve, index = np.unravel_index(np.argmin(distances), distances.shape)
        start = curves[curve, index]
        end = curves[curve, min(index + 1, curves.shape[1] - 1)]
        point = start + along[curve, index] * (end - start)
        return _Hit(float(distances[curve, index]), trace, int(curve), point)

    def _on_mouse_clicked(self, event: Any) -> None:
        """Emit `run_clicked` for a left click on a run.

        A double click or another button resets the zoom. `event` is pyqtgraph's `MouseClickEvent`. Runs can
        be clicked only on plots against the density of moves r.
        """
        if event.button() != Qt.MouseButton.LeftButton or event.double():
            self.view.fit()
            return
        position = event.scenePos()
        values = self.view.values_at(position)
        if self._shown.against is not XQuantity.R or not values:
            return
        run = self._run_through(position) if self._shown.shows_runs else self._run_ending_at(position)
        if run:
            r, _ = values
            self.run_clicked.emit(*run, r)

    def _run_through(self, position: QPointF) -> tuple[PlottedSeries, int] | None:
        """Return the run whose own curve is nearest to a pixel position, or None if none is near.

        It is given as its series (the runs with the same parameters) and its run number.
        """
        assert self.view.chart
        hits = []
        for trace in self.view.chart.traces:
            if trace.source and len(trace.source.series.curves):
                series = trace.source.series
                r, heights = np.broadcast_arrays(series.sample_r, series.normalised(series.curves))
                hits.append(self._hit_test(trace, np.stack([r, heights], axis=-1), position))
        near = _closest_hit(hits)
        if near is None or near.trace.source is None:
            return None
        return near.trace.source, int(near.trace.source.series.numbers[near.curve])

    def _run_ending_at(self, position: QPointF) -> tuple[PlottedSeries, int] | None:
        """Return the run behind the data point at a pixel position, on a plot that summarises many runs.

        It is given as its series (the runs with the same parameters) and its run number, or is None if no
        such data is near. On a curve, it is the run whose plotted event, such as turning rigid, is nearest in
        x.
        """
        near = self._nearest_data_point(position)
        if near is None or near.trace.source is None or near.trace.run_steps is None:
            return None
        trace = near.trace
        series = near.trace.source.series
        if trace.is_curve:
            run = np.argmin(np.abs(near.trace.run_steps - near.point[0] * series.setting.move_count))
        else:
            run = np.argmax((trace.points == near.point).all(axis=1))
        return near.trace.source, int(series.numbers[run])
