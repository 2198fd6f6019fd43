"""One plot in the window: a choice of kind, the chart, and a read-out."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from PySide6.QtCore import QPointF, QSize, Qt, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QVBoxLayout, QWidget

from kirigui.figures.charts.chart_data import Chart, Plotted, Role, Trace
from kirigui.figures.plots.registry import PLOTS, Against, Plot
from kirigui.gui.common.widgets.controls import (
    Chooser,
    ElidedLabel,
    described,
    icon_button,
    row,
    scale_font,
)
from kirigui.model.arrays import Floats, as_complex

if TYPE_CHECKING:
    from kirigui.gui.studies.plots.chart_view import ChartView

REACH_PIXELS = 12


@dataclass(frozen=True)
class _Hit:
    pixels: float  # from the pointer
    trace: Trace
    curve: int
    point: Floats


def _closest(hits: Iterable[_Hit]) -> _Hit | None:
    within_reach = (hit for hit in hits if hit.pixels < REACH_PIXELS)
    return min(within_reach, key=lambda hit: hit.pixels, default=None)


class PlotPanel(QWidget):
    """Shows the chart that it is given, names what is under the pointer, and reports a click on a run."""

    run_clicked = Signal(object, int, float)  # the Plotted, the run's number, and r
    save_asked = Signal()

    def __init__(self, plot: Plot) -> None:
        super().__init__()
        self.chooser = Chooser("Plot", "What this plot shows", {each: each.text for each in PLOTS.values()})
        self.chooser.choose(plot)
        self.chooser.setMaxVisibleItems(len(PLOTS))
        self._text_scale = 1.0
        self.read_out = ElidedLabel()
        self._note = ""
        self._shown = plot  # lags behind the chooser
        tip = "Save this plot for print, as PDF, SVG or PNG, with its data"
        save = icon_button("save", "Save…", tip, self.save_asked.emit)
        save.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.header = row([self.chooser, self.read_out, save], self.read_out)  # for its dock's title bar
        self.setMinimumSize(260, 130)
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)

    @cached_property
    def view(self) -> "ChartView":
        """Made for the first chart, as importing pyqtgraph would hold up the start."""
        from kirigui.gui.studies.plots.chart_view import ChartView

        view = described(ChartView(self._font(self._text_scale), self._text_scale), "Plot", "")
        view.scene().sigMouseMoved.connect(self._read_out)
        view.scene().sigMouseClicked.connect(self._click)
        self._layout.addWidget(view, 1)
        return view

    def sizeHint(self) -> QSize:
        return QSize(500, 225)

    @property
    def plot(self) -> Plot:
        plot: Plot = self.chooser.value
        return plot

    def scale_text(self, factor: float) -> None:
        scale_font(self.chooser, factor)
        self._text_scale = factor
        if not self._layout.isEmpty():
            self.view.rescale(self._font(factor), factor)

    def _font(self, factor: float) -> QFont:
        font = QFont(self.font())
        font.setPointSizeF(0.92 * factor * font.pointSizeF())
        return font

    def show_chart(self, plot: Plot, chart: Chart, extras: tuple[Trace, ...]) -> None:
        self._shown = plot
        self._note = chart.note if chart.traces else ""  # an empty plot has it in the middle
        self.view.show_chart(chart, extras)
        self.read_out.setToolTip(self._note)
        self.view.setToolTip("" if plot.against is Against.R else self._note)
        self.read_out.say(self._note)

    def _read_out(self, position: QPointF) -> None:
        values = self.view.values_at(position)
        if not values:
            self.read_out.say(self._note)
            return
        near = self._nearest(position)
        x, y = near.point if near else values
        text = f"{self._shown.against} = {x:.3g}: {y:.3g}"
        self.read_out.say(f"{text} ({near.trace.label})" if near else text)

    def _nearest(self, position: QPointF) -> _Hit | None:
        assert self.view.chart
        named = [trace for trace in self.view.chart.traces if trace.role is Role.DATA and len(trace.points)]
        return _closest(self._hit(trace, trace.points[None], position) for trace in named)

    def _hit(self, trace: Trace, curves: Floats, position: QPointF) -> _Hit:
        """The nearest point of [curve, point, xy], which belong to the trace."""
        offsets = as_complex(self.view.pixels(curves)) - complex(position.x(), position.y())
        if trace.is_curve:
            steps = np.diff(offsets, append=offsets[:, -1:])
            squared_lengths = (np.abs(steps) ** 2).clip(min=1e-9)
            along = (-(offsets * steps.conj()).real / squared_lengths).clip(0, 1)
            offsets = offsets + along * steps
        else:
            along = np.zeros(offsets.shape)
        distances = np.abs(offsets)
        curve, place = np.unravel_index(np.argmin(distances), distances.shape)
        start = curves[curve, place]
        end = curves[curve, min(place + 1, curves.shape[1] - 1)]
        point = start + along[curve, place] * (end - start)
        return _Hit(float(distances[curve, place]), trace, int(curve), point)

    def _click(self, event: Any) -> None:
        if event.button() != Qt.MouseButton.LeftButton or event.double():
            self.view.fit()
            return
        position = event.scenePos()
        values = self.view.values_at(position)
        if self._shown.against is not Against.R or not values:
            return
        run = self._run_through(position) if self._shown.shows_runs else self._run_ending_at(position)
        if run:
            r, _ = values
            self.run_clicked.emit(*run, r)

    def _run_through(self, position: QPointF) -> tuple[Plotted, int] | None:
        assert self.view.chart
        hits = []
        for trace in self.view.chart.traces:
            if trace.source and len(trace.source.series.curves):
                series = trace.source.series
                r, heights = np.broadcast_arrays(series.sample_r, series.normalised(series.curves))
                hits.append(self._hit(trace, np.stack([r, heights], axis=-1), position))
        near = _closest(hits)
        if near is None or near.trace.source is None:
            return None
        return near.trace.source, int(near.trace.source.series.numbers[near.curve])

    def _run_ending_at(self, position: QPointF) -> tuple[Plotted, int] | None:
        """The one that the nearest point stands for, or whose step is nearest to it."""
        near = self._nearest(position)
        if near is None or near.trace.source is None or near.trace.run_steps is None:
            return None
        trace = near.trace
        series = near.trace.source.series
        if trace.is_curve:
            run = np.argmin(np.abs(near.trace.run_steps - near.point[0] * series.setting.move_count))
        else:
            run = np.argmax((trace.points == near.point).all(axis=1))
        return near.trace.source, int(series.numbers[run])
