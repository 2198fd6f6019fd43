"""One plot in the window: a choice of kind, the chart, and a read-out."""

from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QSize, Qt, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QVBoxLayout, QWidget

from kirigui.gui.common.widgets import Chooser, button, described, row, yielding_label
from kirigui.gui.studies.plots.chart_data import Chart, Plotted, Trace
from kirigui.gui.studies.plots.chart_view import ChartView
from kirigui.gui.studies.plots.plot_kinds import AGAINST_K, AGAINST_R, Kind
from kirigui.model.arrays import Floats

REACH_PIXELS = 12


class PlotPanel(QWidget):
    run_clicked = Signal(object, int, float)  # the Plotted, the run's number, and r
    save_asked = Signal()

    def __init__(self, kind: Kind) -> None:
        super().__init__()
        self.chooser = Chooser("Plot", "What this plot shows", {each: each.value for each in Kind})
        self.chooser.choose(kind)
        font = QFont(self.font())
        font.setPointSizeF(0.92 * font.pointSizeF())
        self.view = described(ChartView(font), "Plot", "")
        self.view.setMinimumSize(260, 130)
        self.view.scene().sigMouseMoved.connect(self._read_out)
        self.view.scene().sigMouseClicked.connect(self._click)
        self.read_out = yielding_label()
        self._note = ""
        self._kind = kind
        save = button("Save…", "Save this plot as PNG, SVG or PDF", self.save_asked.emit)
        save.setFixedWidth(save.fontMetrics().horizontalAdvance(save.text()) + 20)
        self.header = row([self.chooser, self.read_out, save], self.read_out)  # its dock's title bar
        self.header.setContentsMargins(4, 2, 4, 2)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.view, 1)

    def sizeHint(self) -> QSize:
        return QSize(500, 225)

    @property
    def kind(self) -> Kind:
        kind: Kind = self.chooser.value
        return kind

    def show_chart(self, kind: Kind, chart: Chart, extras: tuple[Trace, ...]) -> None:
        self._kind = kind
        self._note = chart.note or ("" if chart.traces else "Run a sweep to fill this plot.")
        self.view.show_chart(chart, extras)
        self.read_out.setToolTip(self._note)
        self.view.setToolTip("" if self._kind in AGAINST_R else self._note)
        self._say(self._note)

    def _say(self, text: str) -> None:
        """What does not fit is left to the tooltip, by whole sentences if it can be."""
        room = max(self.read_out.width(), 200)
        metrics = self.fontMetrics()
        while ". " in text and metrics.horizontalAdvance(text) > room:
            text = text.rpartition(". ")[0] + "."
        self.read_out.setText(metrics.elidedText(text, Qt.TextElideMode.ElideRight, room))

    def _read_out(self, position: QPointF) -> None:
        if not (values := self.view.values_at(position)):
            self._say(self._note)
            return
        x_name = "r" if self._kind in AGAINST_R else "k" if self._kind in AGAINST_K else "L"
        near = self._nearest(position)
        x, y = near[1] if near else values
        self._say(f"{x_name} = {x:.3g}: {y:.3g}" + (f" ({near[0].label})" if near else ""))

    def _nearest(self, position: QPointF) -> tuple[Trace, Floats] | None:
        assert self.view.chart
        traces = [trace for trace in self.view.chart.traces if trace.label and len(trace.points)]
        found = [(*self._distance(trace.points[None], position, trace.is_curve), trace) for trace in traces]
        distance, _, point, trace = min(found, key=lambda each: each[0], default=(np.inf, 0, None, None))
        return (trace, point) if trace and point is not None and distance < REACH_PIXELS else None

    def _distance(self, curves: Floats, position: QPointF, is_line: bool) -> tuple[float, int, Floats]:
        """To the nearest of [curve, point, xy], in pixels; which curve that is; and its nearest point."""
        offsets = (self.view.pixels(curves) - (position.x(), position.y())) @ [1, 1j]
        steps = np.diff(offsets, append=offsets[:, -1:]) * is_line
        along = (-(offsets * steps.conj()).real / (np.abs(steps) ** 2).clip(min=1e-9)).clip(0, 1)
        distances = np.abs(offsets + along * steps)
        curve, place = np.unravel_index(np.argmin(distances), distances.shape)
        start = curves[curve, place]
        end = curves[curve, min(place + 1, curves.shape[1] - 1)]
        return float(distances[curve, place]), int(curve), start + along[curve, place] * (end - start)

    def _click(self, event: Any) -> None:
        position = event.scenePos()
        if event.button() != Qt.MouseButton.LeftButton or event.double():
            self.view.fit()
        elif (
            self._kind in AGAINST_R
            and (values := self.view.values_at(position))
            and (run := self._run_at(position))
        ):
            self.run_clicked.emit(*run, values[0])

    def _run_at(self, position: QPointF) -> tuple[Plotted, int] | None:
        """The run whose curve is there; on P(r), the one that became rigid there."""
        assert self.view.chart
        if self._kind is not Kind.CURVES:
            if not ((near := self._nearest(position)) and (source := near[0].source)):
                return None
            misses = np.abs(source.series.rigid_at - near[1][0] * source.series.setting.move_count)
            return source, int(source.series.numbers[np.argmin(misses)])
        best = float(REACH_PIXELS)
        found = None
        for source in (trace.source for trace in self.view.chart.traces if trace.source):
            series = source.series
            if len(series.curves):
                curves = np.stack(
                    np.broadcast_arrays(series.sample_r, series.normalised(series.curves)), axis=-1
                )
                distance, run, _ = self._distance(curves, position, True)
                if distance < best:
                    best = distance
                    found = (source, int(series.numbers[run]))
        return found
