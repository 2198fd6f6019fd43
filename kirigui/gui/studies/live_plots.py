"""Keeps the two plots and the table in step with the sweeps, the filter and the design."""

import importlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from kirigui.figures.charts.chart_data import Chart, Style, Trace
from kirigui.figures.charts.palette import Palette, Symbol
from kirigui.figures.plots.registry import PLOTS, Against, Plot
from kirigui.gui.common.workers import Worker
from kirigui.gui.editor.editor import Editor
from kirigui.gui.studies.filter_bar import FilterBar
from kirigui.gui.studies.open_sweeps import OpenSweep, OpenSweeps
from kirigui.gui.studies.plots.plot_panel import PlotPanel
from kirigui.gui.studies.run_player import RunPlayer
from kirigui.gui.studies.table_panel import TablePanel
from kirigui.model.arrays import evenly_spaced
from kirigui.model.progress import ProgressCallback
from kirigui.percolation.replay import Replay
from kirigui.percolation.settings import Setting

MARK_DELAY_MS = 120  # so that a click repaints the canvas alone
RUN_POINTS = 600
USUAL_PLOTS = (PLOTS["curves"], PLOTS["p"])
MEASURED_PLOTS = (PLOTS["largest"], PLOTS["jammed"])  # in their places, for a sweep that can fill them


def _is_among(run: Setting, shown: list[Setting]) -> bool:
    """Whether it differs from one of them in k alone. With k = 1 it follows any rule."""
    return any(replace(setting, k=run.k).canonical == run.canonical for setting in shown)


def _charts(
    jobs: list[tuple[Plot, Callable[[ProgressCallback], Chart]]], report: ProgressCallback
) -> list[tuple[Plot, Chart]]:
    importlib.import_module("pyqtgraph")  # here, so that the window does not wait for it
    return [(plot, draw(report)) for plot, draw in jobs]


class LivePlots(QObject):
    """Owns the plots, their filter and the table. It marks the design or the watched run on the plots."""

    rebuilt = Signal()

    def __init__(self, parent: QObject, sweeps: OpenSweeps, editor: Editor, player: RunPlayer) -> None:
        super().__init__(parent)
        presenter = editor.presenter
        self._opening_player = editor.opening_player
        self._sweeps = sweeps
        self._presenter = presenter
        self._player = player
        self.filter_bar = FilterBar(sweeps)
        self.table = TablePanel(sweeps)
        self.panels = [PlotPanel(plot) for plot in USUAL_PLOTS]
        self._charts: list[tuple[Plot, Chart]] = []
        self._turn = 0
        self._worker = Worker(self, patient=True)
        self._mark_timer = QTimer(self, singleShot=True, interval=MARK_DELAY_MS)
        self._mark_timer.timeout.connect(self._show)
        self._palette = presenter.look.palette
        self.filter_bar.changed.connect(self.rebuild)
        sweeps.added.connect(self._show_what_was_measured)
        for panel in self.panels:
            panel.chooser.currentIndexChanged.connect(self.rebuild)
        presenter.look_changed.connect(self._follow_palette)
        presenter.look_changed.connect(self._mark_soon)
        presenter.document.updated.connect(self._follow_design)
        player.stepped.connect(self._mark_soon)
        self._opening_player.changed.connect(self._follow_opening)
        self._opening_player.transport.moved.connect(self._follow_slider)
        presenter.started.connect(self.rebuild)

    def charting(self, plot: Plot, palette: Palette, **changes: Any) -> Callable[[ProgressCallback], Chart]:
        """Draws the plot as things stand now, in a worker. The changes are to the filter."""
        chosen = replace(self.filter_bar.filter, **changes)
        opening = self._opening_player.opening
        measures = opening.measures if opening else ()
        return partial(plot.chart, self._sweeps.plotted, chosen, palette, opening=measures)

    def rebuild(self) -> None:
        has_intervals = not self._sweeps.is_running
        jobs = [
            (panel.plot, self.charting(panel.plot, self._palette, has_intervals=has_intervals))
            for panel in self.panels
        ]
        if self._presenter.has_started:
            self._worker.submit(partial(_charts, jobs), self._take)
        self.rebuilt.emit()

    @property
    def needs_filter(self) -> bool:
        return self.filter_bar.has_choice or any(panel.plot is PLOTS["p-prime"] for panel in self.panels)

    def show_usual(self) -> None:
        for panel, plot in zip(self.panels, USUAL_PLOTS, strict=True):
            panel.chooser.choose(plot)
        self.rebuild()

    def _show_what_was_measured(self, sweep: OpenSweep) -> None:
        for panel, usual, measured in zip(self.panels, USUAL_PLOTS, MEASURED_PLOTS, strict=True):
            is_stranded = not any(map(panel.plot.needs.is_met, sweep.results.series))
            if panel.plot in (usual, measured) or (is_stranded and panel.plot is PLOTS["origami-fit"]):
                can_fill = any(measured.needs.is_met(series) for series in sweep.results.series)
                panel.chooser.choose(measured if can_fill else usual)
        self.rebuild()

    def show(self, plot: Plot) -> None:
        """On the left, unless it is on show already."""
        if all(panel.plot is not plot for panel in self.panels):
            self.panels[0].chooser.choose(plot)
            self.rebuild()

    @property
    def _shows_opening(self) -> bool:
        return any(panel.plot.against is Against.OPENING for panel in self.panels)

    def _follow_opening(self) -> None:
        if self._shows_opening:
            self.rebuild()

    def _follow_slider(self) -> None:
        if self._shows_opening:
            self._mark_soon()

    def _follow_palette(self) -> None:
        if self._palette != self._presenter.look.palette:
            self._palette = self._presenter.look.palette
            self.rebuild()

    def _follow_design(self) -> None:
        self.filter_bar.suggest(self._presenter.document.design.method)
        self._mark_timer.start()

    def _mark_soon(self) -> None:
        if not self._mark_timer.isActive():
            self._mark_timer.start()

    def _take(self, charts: list[tuple[Plot, Chart]]) -> None:
        self._charts = charts
        if self._sweeps.is_running:
            # By turns, since painting both at once would hold up the window for too long.
            self._turn = 1 - self._turn
            self._show_one(self._turn)
        else:
            self._show()

    def _show(self) -> None:
        for place in range(len(self._charts)):
            self._show_one(place)

    def _show_one(self, place: int) -> None:
        plot, chart = self._charts[place]
        if plot.against is Against.OPENING:
            marks = [self._cursor(chart, self._opening_player.share)] if chart.traces else []
        else:
            marks = self._run_marks(plot, chart) if self._player.replays else self._design_marks(plot, chart)
        self.panels[place].show_chart(plot, chart, tuple(marks))

    def _cursor(self, chart: Chart, x: float) -> Trace:
        beyond = chart.y.high - chart.y.low  # as far as the user can pan
        ends = np.array([(x, chart.y.low - beyond), (x, chart.y.high + beyond)])
        return Trace(ends, Style(self._palette.accent))

    def _run_marks(self, plot: Plot, chart: Chart) -> list[Trace]:
        """A cursor at the step that is being watched, and the runs themselves, beside runs of their kind."""
        shown = [trace.source.series.setting for trace in chart.traces if trace.source]
        replays = [replay for replay in self._player.replays if _is_among(replay.setting, shown)]
        if plot.against is not Against.R or not replays:
            return []
        r = self._player.step / len(replays[0].moves)
        cursor = self._cursor(chart, r)
        if not plot.shows_runs:
            return [cursor]
        return [cursor, *(self._run_curve(replay, dash) for dash, replay in enumerate(replays))]

    def _run_curve(self, replay: Replay, dash: int) -> Trace:
        steps = evenly_spaced(len(replay.moves), RUN_POINTS)
        points = np.column_stack([steps / len(replay.moves), replay.curve[steps]])
        label = f"run {replay.number}, <i>k</i> = {replay.setting.k}"
        return Trace(points, Style(self._palette.ink, dash), label)

    def _design_marks(self, plot: Plot, chart: Chart) -> list[Trace]:
        analysis = None if self._presenter.look.hides_answer else self._presenter.document.analysis
        methods = {trace.source.series.setting.method for trace in chart.traces if trace.source}
        if not (analysis and plot.height_of and analysis.design.method in methods):
            return []
        design = analysis.design
        r = len(design.moves) / max(design.move_count, 1)
        point = np.array([(r, plot.height_of(analysis))])
        pin = Style(self._palette.ink, None, Symbol.PIN)
        return [Trace(point, pin, f"your design,<br>{design.sheet.label}")]
