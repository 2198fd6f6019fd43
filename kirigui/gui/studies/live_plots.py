"""This module keeps the two plots and the table up to date with the sweeps, the filter and the design."""

import importlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from kirigui.figures.charts.chart_data import Chart, Style, Trace
from kirigui.figures.charts.palette import Palette, Symbol
from kirigui.figures.plots.registry import PLOTS, Plot, XQuantity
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

MARK_DELAY_MS = 120  # The plots' markers wait, so that a click repaints only the canvas.
RUN_POINTS = 600  # the most points in the curve of a watched run
DEFAULT_PLOTS = (PLOTS["curves"], PLOTS["p"])
# These replace the default plots for a sweep that measured clusters or jamming.
MEASURED_PLOTS = (PLOTS["largest"], PLOTS["jammed"])


def _matches_shown_setting(run: Setting, shown: list[Setting]) -> bool:
    """Return whether a run's parameters equal one of those `shown`, apart from k (candidates per move).

    A run with k = 1 matches any rule for picking a candidate, since the rules then coincide.
    """
    return any(replace(setting, k=run.k).canonical == run.canonical for setting in shown)


def _build_charts(
    jobs: list[tuple[Plot, Callable[[ProgressCallback], Chart]]], report: ProgressCallback
) -> list[tuple[Plot, Chart]]:
    """Call each plot's chart-building function with `report`, and return (plot, chart) pairs.

    It is meant for a background thread, and imports pyqtgraph there so that the GUI thread need not.
    """
    # pyqtgraph is imported here so that the GUI thread does not wait for it.
    importlib.import_module("pyqtgraph")
    return [(plot, draw(report)) for plot, draw in jobs]


class LivePlots(QObject):
    """`LivePlots` owns the two plot panels, their filter bar and the table of the sweeps' results.

    It keeps them up to date, and marks the user's design, or the runs being replayed, on the plots.
    """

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
        self.panels = [PlotPanel(plot) for plot in DEFAULT_PLOTS]
        self._charts: list[tuple[Plot, Chart]] = []
        self._last_painted = 0
        self._worker = Worker(self, lets_job_finish=True)
        self._mark_timer = QTimer(self, singleShot=True, interval=MARK_DELAY_MS)
        self._mark_timer.timeout.connect(self._update_panels)
        self._palette = presenter.view_options.palette
        self.filter_bar.changed.connect(self.rebuild)
        sweeps.added.connect(self._on_sweep_added)
        for panel in self.panels:
            panel.chooser.currentIndexChanged.connect(self.rebuild)
        presenter.view_options_changed.connect(self._on_view_options_changed)
        presenter.view_options_changed.connect(self._schedule_markers)
        presenter.document.updated.connect(self._on_design_updated)
        player.stepped.connect(self._schedule_markers)
        self._opening_player.changed.connect(self._on_opening_changed)
        self._opening_player.playback_bar.moved.connect(self._on_opening_slider_moved)
        presenter.started.connect(self.rebuild)

    def chart_job(
        self, plot: Plot, palette: Palette, **filter_changes: Any
    ) -> Callable[[ProgressCallback], Chart]:
        """Return a function that builds a plot's chart, on any thread, from the sweeps as they are now.

        It takes a progress callback. `filter_changes` overrides fields of the filter bar's `SeriesFilter`.
        """
        chosen = replace(self.filter_bar.filter, **filter_changes)
        opening = self._opening_player.opening
        measures = opening.measures if opening else ()
        return partial(plot.chart, self._sweeps.plotted, chosen, palette, opening=measures)

    def rebuild(self) -> None:
        """Start rebuilding both charts in the background, and emit `rebuilt`."""
        has_intervals = not self._sweeps.is_running
        jobs = [
            (panel.plot, self.chart_job(panel.plot, self._palette, has_intervals=has_intervals))
            for panel in self.panels
        ]
        if self._presenter.has_started:
            self._worker.submit(partial(_build_charts, jobs), self._on_charts_built)
        self.rebuilt.emit()

    @property
    def needs_filter(self) -> bool:
        """Return whether the filter bar should be shown: it has choices, or the plot of P′ is on screen.

        P′ is the share of runs that are nearly rigid, and the bar sets how near that is.
        """
        return self.filter_bar.has_choice or any(panel.plot is PLOTS["p-prime"] for panel in self.panels)

    def show_default_plots(self) -> None:
        """Switch both panels back to their default plots."""
        for panel, plot in zip(self.panels, DEFAULT_PLOTS, strict=True):
            panel.chooser.select_value(plot)
        self.rebuild()

    def _on_sweep_added(self, sweep: OpenSweep) -> None:
        """Switch each panel to its largest-cluster or jamming plot if a new sweep measured that.

        Otherwise the panel gets its default plot. A plot that the user chose stays, except that of the fitted
        origami thresholds when the sweep has no data for it.
        """
        for panel, default, measured in zip(self.panels, DEFAULT_PLOTS, MEASURED_PLOTS, strict=True):
            has_no_data = not any(map(panel.plot.needs.is_met, sweep.results.series))
            if panel.plot in (default, measured) or (has_no_data and panel.plot is PLOTS["origami-fit"]):
                can_fill = any(measured.needs.is_met(series) for series in sweep.results.series)
                panel.chooser.select_value(measured if can_fill else default)
        self.rebuild()

    def show(self, plot: Plot) -> None:
        """Show a plot in the left panel, unless either panel shows it already."""
        if all(panel.plot is not plot for panel in self.panels):
            self.panels[0].chooser.select_value(plot)
            self.rebuild()

    @property
    def _shows_opening(self) -> bool:
        """Return whether either panel plots a measure against how far the sheet has opened."""
        return any(panel.plot.against is XQuantity.OPENING for panel in self.panels)

    def _on_opening_changed(self) -> None:
        """Rebuild the charts when the sheet's opening motion changes, if a plot shows it."""
        if self._shows_opening:
            self.rebuild()

    def _on_opening_slider_moved(self) -> None:
        """Schedule a move of the cursor that marks how far the sheet has opened, if a plot has one."""
        if self._shows_opening:
            self._schedule_markers()

    def _on_view_options_changed(self) -> None:
        """Rebuild the charts if the theme's colours have changed."""
        if self._palette != self._presenter.view_options.palette:
            self._palette = self._presenter.view_options.palette
            self.rebuild()

    def _on_design_updated(self) -> None:
        """Let the plots follow the edited design's method, and put off redrawing its pin for a moment."""
        self.filter_bar.suggest(self._presenter.document.design.method)
        self._mark_timer.start()

    def _schedule_markers(self) -> None:
        """Redraw the plots' markers after a short delay, unless that is scheduled already."""
        if not self._mark_timer.isActive():
            self._mark_timer.start()

    def _on_charts_built(self, charts: list[tuple[Plot, Chart]]) -> None:
        """Keep the new charts and show them. While a sweep runs, only one panel is repainted each time."""
        self._charts = charts
        if self._sweeps.is_running:
            # The panels take turns, since painting both at once would hold up the window for too long.
            self._last_painted = 1 - self._last_painted
            self._update_panel(self._last_painted)
        else:
            self._update_panels()

    def _update_panels(self) -> None:
        """Show the latest charts, with their markers, in both panels."""
        for index in range(len(self._charts)):
            self._update_panel(index)

    def _update_panel(self, index: int) -> None:
        """Show the latest chart in panel `index`, 0 or 1, with its markers.

        These show how far the sheet has opened, or else the replayed runs, or else the user's design.
        """
        plot, chart = self._charts[index]
        if plot.against is XQuantity.OPENING:
            marks = [self._cursor_trace(chart, self._opening_player.share)] if chart.traces else []
        else:
            marks = self._run_marks(plot, chart) if self._player.replays else self._design_marks(plot, chart)
        self.panels[index].show_chart(plot, chart, tuple(marks))

    def _cursor_trace(self, chart: Chart, x: float) -> Trace:
        """Return a vertical line at `x`, long enough to cross the chart however it is panned."""
        beyond = chart.y.high - chart.y.low  # as far as the user can pan
        ends = np.array([(x, chart.y.low - beyond), (x, chart.y.high + beyond)])
        return Trace(ends, Style(self._palette.accent))

    def _run_marks(self, plot: Plot, chart: Chart) -> list[Trace]:
        """Return a cursor at the replayed runs' current step, and their curves if the plot shows runs.

        A run is marked only on a plot against the density of moves r that has results with the run's
        parameters, apart from k (candidates per move).
        """
        shown = [trace.source.series.setting for trace in chart.traces if trace.source]
        replays = [replay for replay in self._player.replays if _matches_shown_setting(replay.setting, shown)]
        if plot.against is not XQuantity.R or not replays:
            return []
        r = self._player.step / len(replays[0].moves)
        cursor = self._cursor_trace(chart, r)
        if not plot.shows_runs:
            return [cursor]
        return [cursor, *(self._run_curve(replay, dash) for dash, replay in enumerate(replays))]

    def _run_curve(self, replay: Replay, dash: int) -> Trace:
        """Return a replayed run's curve against the density of moves r, with dash pattern number `dash`.

        Its y is the share of the tiles and holes that are rigid, or of the removable DOF that are left.
        """
        steps = evenly_spaced(len(replay.moves), RUN_POINTS)
        points = np.column_stack([steps / len(replay.moves), replay.curve[steps]])
        label = f"run {replay.number}, <i>k</i> = {replay.setting.k}"
        return Trace(points, Style(self._palette.ink, dash), label)

    def _design_marks(self, plot: Plot, chart: Chart) -> list[Trace]:
        """Return a pin for the user's design on a chart, at x = the share of its possible moves made.

        The list is empty if the chart has no y for a design, or no results for its method, or if the design's
        analysis is missing or hidden.
        """
        analysis = None if self._presenter.view_options.hides_answer else self._presenter.document.analysis
        methods = {trace.source.series.setting.method for trace in chart.traces if trace.source}
        if not (analysis and plot.height_of and analysis.design.method in methods):
            return []
        design = analysis.design
        r = len(design.moves) / max(design.move_count, 1)
        point = np.array([(r, plot.height_of(analysis))])
        pin = Style(self._palette.ink, None, Symbol.PIN)
        return [Trace(point, pin, f"your design,<br>{design.sheet.label}")]
