"""Keeps the two plots and the table in step with the sweeps, the filter and the design."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QObject, QTimer

from kirigui.gui.common.workers import Worker
from kirigui.gui.drawing.scene import Symbol
from kirigui.gui.editor.presenter import Presenter
from kirigui.gui.studies.filter_bar import FilterBar
from kirigui.gui.studies.open_sweeps import OpenSweeps
from kirigui.gui.studies.plots.chart_data import Chart, Style, Trace
from kirigui.gui.studies.plots.plot_kinds import AGAINST_R, Kind, build_chart
from kirigui.gui.studies.plots.plot_panel import PlotPanel
from kirigui.gui.studies.run_player import RunPlayer
from kirigui.gui.studies.table_panel import TablePanel

MARK_DELAY_MS = 120  # so that a click repaints the canvas alone
RUN_POINTS = 600


class LivePlots(QObject):
    def __init__(self, parent: QObject, sweeps: OpenSweeps, presenter: Presenter, player: RunPlayer) -> None:
        super().__init__(parent)
        self._sweeps = sweeps
        self._presenter = presenter
        self._player = player
        self.filter_bar = FilterBar(sweeps)
        self.table = TablePanel(sweeps)
        self.panels = [PlotPanel(Kind.CURVES), PlotPanel(Kind.P)]
        self._charts: list[tuple[Kind, Chart]] = []
        self._turn = 0
        self._worker = Worker(self, patient=True)
        self._mark_timer = QTimer(self, singleShot=True, interval=MARK_DELAY_MS)
        self._mark_timer.timeout.connect(self._show)
        self._palette = presenter.look.palette
        self.filter_bar.changed.connect(self.rebuild)
        for panel in self.panels:
            panel.chooser.currentIndexChanged.connect(self.rebuild)
        presenter.look_changed.connect(self._follow_palette)
        presenter.document.updated.connect(self._follow_design)
        player.stepped.connect(self._mark_soon)
        self.rebuild()

    def rebuild(self) -> None:
        every = self._sweeps.plotted
        palette = self._palette
        chosen = replace(self.filter_bar.filter, has_intervals=not self._sweeps.is_running)
        kinds = [panel.kind for panel in self.panels]
        self._worker.submit(
            lambda report: [(kind, build_chart(kind, every, chosen, palette, report)) for kind in kinds],
            self._take,
        )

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

    def _take(self, charts: list[tuple[Kind, Chart]]) -> None:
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
        kind, chart = self._charts[place]
        self.panels[place].show_chart(kind, chart, tuple(self._marks(kind)) if kind in AGAINST_R else ())

    def _marks(self, kind: Kind) -> list[Trace]:
        """The watched runs with their cursor, or else the user's own design."""
        ink = self._palette.ink
        analysis = self._presenter.document.analysis
        if replays := self._player.replays:
            r = self._player.step / len(replays[0].moves)
            marks = [Trace(np.array([(r, -1), (r, 2)]), Style(self._palette.accent))]
            for number, replay in enumerate(replays if kind is Kind.CURVES else ()):
                steps = np.unique(np.linspace(0, len(replay.moves), RUN_POINTS).round().astype(int))
                points = np.column_stack([steps / len(replay.moves), replay.curve[steps]])
                marks.append(
                    Trace(points, Style(ink, number), f"run {replay.number}, <i>k</i> = {replay.setting.k}")
                )
            return marks
        if not analysis or analysis.design.method is not self.filter_bar.filter.method:
            return []
        r = len(analysis.design.moves) / max(analysis.design.move_count, 1)
        height = analysis.normalised if kind is Kind.CURVES else float(analysis.rigid)
        mark = Trace(
            np.array([(r, height)]),
            Style(ink, None, Symbol.PIN),
            f"your design,<br>{analysis.design.sheet.label}",
        )
        return [] if kind is Kind.P_PRIME else [mark]
