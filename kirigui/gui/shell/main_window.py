"""The main window: it puts the parts together, and closes them down."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QFocusEvent, QIcon, QKeyEvent
from PySide6.QtWidgets import QApplication, QMainWindow

from kirigui.figures.plots.registry import PLOTS
from kirigui.files.locations import RESOURCES
from kirigui.files.native.lessons import example_design
from kirigui.gui.common.appearance.theme import apply_theme
from kirigui.gui.common.commands import SEPARATOR, Command, Commands, Place
from kirigui.gui.common.saving import Writer
from kirigui.gui.common.tasks import Tasks
from kirigui.gui.common.widgets.controls import Insulated, plain_label, scale_font
from kirigui.gui.common.widgets.notices import PASSING, WELCOME, Notices
from kirigui.gui.common.workers import Worker
from kirigui.gui.drawing.export.painted_formats import register_painted_formats
from kirigui.gui.editor.commands.overlay_commands import overlay_entries
from kirigui.gui.editor.document import Document
from kirigui.gui.editor.editor import Editor
from kirigui.gui.editor.readout_panel import ReadoutPanel
from kirigui.gui.editor.recovery import Recovery
from kirigui.gui.editor.sheet_controls import SheetControls
from kirigui.gui.shell.bars import top_bar
from kirigui.gui.shell.commands.command_search import search_command
from kirigui.gui.shell.commands.design_menus import Outlets, add_design_menus
from kirigui.gui.shell.commands.export_commands import ExportCommands
from kirigui.gui.shell.commands.file_commands import FileCommands
from kirigui.gui.shell.commands.recovery_offer import RecoveryOffer
from kirigui.gui.shell.commands.theme_commands import ThemeCommands, remembered_theme
from kirigui.gui.shell.commands.view_commands import ViewCommands
from kirigui.gui.shell.docks import Docks
from kirigui.gui.shell.keys import KeyRouter
from kirigui.gui.shell.layouts import Layouts
from kirigui.gui.shell.presentation import Presentation
from kirigui.gui.shell.workspace import Workspace
from kirigui.gui.studies.canvas_area import CanvasArea
from kirigui.gui.studies.live_plots import LivePlots
from kirigui.gui.studies.open_sweeps import OpenSweeps
from kirigui.gui.studies.result_commands import ResultCommands
from kirigui.gui.studies.sweep_commands import SweepCommands
from kirigui.gui.studies.sweep_panel import SweepPanel
from kirigui.gui.studies.watch_commands import WatchCommands
from kirigui.gui.teaching.guide import Guide
from kirigui.gui.teaching.help_commands import help_entries
from kirigui.gui.teaching.lesson_commands import LessonCommands
from kirigui.gui.teaching.lesson_panel import LessonPanel
from kirigui.model.designs.design import Design
from kirigui.model.wording import printable
from kirigui.percolation.results import Results
from kirigui.percolation.settings import Sweep

FIRST_EXAMPLE = "rotating-blocks"
PREFERRED_SIZE = QSize(1366, 860)
FRAME_HEIGHT = 32
BELOW_PLOT_TITLES = 90
WATCHING = "Watching a run. Your design is untouched: Esc returns to it."
STUDYING = "Click a curve to watch that run. F2 brings the sheet back."
PRESENTING = "Q hides the answer, V shows the plots, ? lists the keys, and Esc leaves."
SMALL_PRINT = 0.8  # of a presentation's text size, for legends, plots and the status line


class MainWindow(QMainWindow):
    """The one place that knows every part. It hands each of them only the few others that it uses."""

    def __init__(self) -> None:
        super().__init__()
        register_painted_formats()
        self.setWindowIcon(QIcon(str(RESOURCES / "icon.svg")))
        self.setAcceptDrops(True)
        self.setAnimated(False)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)  # for clicks on all that takes no keys itself
        apply_theme(remembered_theme())  # before any icon is drawn
        self._make_parts()
        self._make_menus()
        self._lay_out()
        self.document.open(self.document.design)
        self._connect_parts()
        self._follow_state()
        self._show_title()
        self._show_layout()

    def _make_parts(self) -> None:
        self.notices = Notices(self)
        self.status = plain_label()
        say = self._say
        # Before all that it follows, so that it is destroyed first and never asks what is gone.
        self.commands = Commands(self, self.notices.attempt)
        self.tasks = Tasks(self)
        self.document = Document(self, example_design(FIRST_EXAMPLE))
        self.recovery = Recovery(self, self.document)
        self.sweeps = OpenSweeps(self, self.recovery)
        self.editor = Editor(self.document, self.tasks)
        self.area = CanvasArea(self.editor)
        self.plots = LivePlots(self, self.sweeps, self.editor, self.area.player)
        self.readout = ReadoutPanel(self.editor.presenter)
        self.sheet_controls = SheetControls(self.editor, self.notices)
        self.sweep_panel = SweepPanel(self.sweeps)
        self.docks = Docks(self, self.readout, self.sweep_panel, self.plots)
        self.presentation = Presentation(self, self.docks)
        self.layouts = Layouts(self, self.docks, self.presentation, self.plots)
        panels = [*self.docks.of_studies, self.plots.filter_bar, self.notices]
        self._keys = KeyRouter(self, self.commands, panels, self.area.take_focus, say)
        self.files = FileCommands(self.editor, self._show_results, self.tasks, self.notices, say)
        self.guide = Guide(self.area, self.sweeps, self.files.settle_design)
        self.lesson = LessonPanel(self.guide, self.notices.attempt)
        self.lessons = LessonCommands(self, self.guide, self.tasks, self.notices)
        self.recovery_offer = RecoveryOffer(self.recovery, self.files, self.sweeps, self.tasks, self.notices)
        self._watching = WatchCommands(self.area, self.sweep_panel, self.tasks)
        self._results = ResultCommands(self, self.sweeps, self.plots, self.tasks, say)

    def _make_menus(self) -> None:
        editor = self.editor
        say = self._say
        bar = self.menuBar()
        fill = self.commands.fill

        exports = ExportCommands(self.area, self.tasks, Writer(self.tasks, say))
        close = Command("file.quit", "&Quit", "Close the window", self.close, keys="Ctrl+Q")
        fill(bar.addMenu("&File"), [*self.files.entries(), SEPARATOR, *exports.entries(), SEPARATOR, close])

        outlets = Outlets(say, self._remark, self._explain, self._plot_opening)
        in_sight = [self.layouts.hides_canvas, self.area.design_is_hidden]
        self._symmetry_menu = add_design_menus(bar, self.commands, editor, self.tasks, outlets, in_sight)

        view = bar.addMenu("&View")
        self._overlay_menu = fill(view.addMenu("&Overlays"), overlay_entries(editor))
        leave_tip = "Close the run, the selection, the pose or the presentation"
        leave = Command("view.leave", "&Leave", leave_tip, self._leave, keys="Esc")
        fill(view, [*ViewCommands(self.area).entries(), SEPARATOR, *self.layouts.entries()])
        fill(view, [*self.docks.entries(), *self.presentation.entries(), leave, SEPARATOR])
        fill(view, ThemeCommands(editor.presenter, self.commands.follow_theme).entries())

        sweeping = SweepCommands(self.sweeps, self.sweep_panel, self.plots, self.document, self.tasks)
        sweep = fill(bar.addMenu("&Sweep"), [*sweeping.entries(), SEPARATOR, *self._watching.entries()])
        fill(sweep, [SEPARATOR, *self._results.entries(), SEPARATOR, self.docks.table_command()])

        pages = help_entries(self, self.commands)
        search = search_command(self, self.commands)
        fill(bar.addMenu("&Help"), [*self.lessons.entries(), SEPARATOR, search, *pages])

    def _lay_out(self) -> None:
        self._top_bar = top_bar(self.commands, self.sheet_controls)
        self.addToolBar(self._top_bar)
        self.readout.offer(self.commands.at(Place.ADVICE))
        self.sweep_panel.offer(self.commands.at(Place.SWEEP))
        self.workspace = Workspace(
            self.commands, self.area, self.lesson, self._symmetry_menu, self._overlay_menu
        )
        self.setCentralWidget(self.workspace)
        self._status_holder = Insulated(self.status)
        self.statusBar().addWidget(self._status_holder, 1)
        self.resize(PREFERRED_SIZE.boundedTo(self.screen().availableSize() - QSize(0, FRAME_HEIGHT)))
        self.layouts.restore()

    def _connect_parts(self) -> None:
        attempt = self.notices.attempt
        for tool in self.editor.tools:
            tool.said.connect(self._prompt)
            tool.refused.connect(self.notices.show_error)
        for worker in self.findChildren(Worker):
            worker.failed.connect(self.notices.show_error)
        self.sweeps.failed.connect(self.notices.show_error)
        for panel in self.plots.panels:
            panel.save_asked.connect(partial(attempt, self._results.save_plot, panel))
            panel.run_clicked.connect(lambda *run: attempt(self._watching.replay, *run))
        self.area.player.taken_over.connect(lambda design: attempt(self._watching.take_over, design))
        self.sweep_panel.run_asked.connect(self.commands.action("sweep.run").trigger)
        self.sweeps.added.connect(self.docks.reveal_plots)
        self.guide.sweep_suggested.connect(self._suggest_sweep)
        self.sheet_controls.remarked.connect(self._remark)
        self.document.updated.connect(self._show_title)
        self.area.watching_changed.connect(self._show_watching)
        self.presentation.changed.connect(self._show_presenting)
        self.layouts.changed.connect(self._show_layout)
        for signal in (self.document.replaced, self.guide.stepped):
            signal.connect(self.layouts.show_canvas)
        for signal in (self.document.changing, self.guide.stepped):
            signal.connect(lambda: self.notices.dismiss(*PASSING))
        for signal in (self.editor.opening_player.started, self.sweeps.added, self.layouts.changed):
            signal.connect(lambda *_: self.notices.dismiss(WELCOME))

    def _follow_state(self) -> None:
        """All that a command's conditions, tick or text can depend on."""
        self.document.updated.connect(self.commands.refresh_soon)
        self.document.edited.connect(self._refresh_unless_a_move)
        for signal in (
            self.document.replaced,
            self.editor.tool_changed,
            self.editor.select_tool.selected,
            self.editor.symmetry.changed,
            self.editor.opening_player.changed,
            self.editor.bend_player.changed,
            self.editor.pull_tool.settled,
            self.editor.presenter.look_changed,
            self.area.watching_changed,
            self.sweeps.changed,
            self.guide.changed,
            self.presentation.changed,
            self.layouts.changed,
        ):
            signal.connect(self._refresh_commands)
        self.document.history.indexChanged.connect(self._refresh_history)
        self.commands.refresh()

    def _refresh_commands(self) -> None:
        if not self.document.is_changing:
            self.commands.refresh()

    def _refresh_unless_a_move(self, before: Design) -> None:
        if not self.document.is_like(before):
            self.commands.refresh()

    def _refresh_history(self) -> None:
        self.commands.refresh(Place.HISTORY)

    def _say(self, text: str) -> None:
        self.statusBar().clearMessage()  # the tip of the button that is still under the pointer
        self.status.setText(text)

    def _prompt(self, text: str) -> None:
        if self.editor.isVisibleTo(self):
            self.status.setText(text)

    def _remark(self, outcome: str) -> None:
        self.readout.say(outcome)
        self._say(outcome)

    def _explain(self) -> None:
        (self.workspace.readout if self.presentation.is_on else self.readout).real_verdict.explain()

    def _plot_opening(self) -> None:
        self.plots.show(PLOTS["opening"])
        self.docks.reveal_plots()

    def _suggest_sweep(self, sweep: Sweep) -> None:
        self.sweep_panel.overlay.setChecked(False)
        self.sweep_panel.fill(sweep)
        self.plots.show_usual()
        if not self.presentation.is_on:
            self.docks.sweep.show()

    def _show_results(self, results: Results, path: Path | None) -> None:
        self.sweeps.add(results, self.sweep_panel.overlay.isChecked(), path)

    def _show_title(self) -> None:
        name = printable(self.document.name).replace("[*]", "[*][*]")  # Qt's mark for unsaved changes
        self.setWindowTitle(f"{name}[*] – kirigui")
        self.setWindowModified(self.document.is_modified)

    def _show_layout(self) -> None:
        is_hidden = self.workspace.isHidden()
        self.sheet_controls.lock(is_hidden or self.area.is_watching)
        self._top_bar.setVisible(not self.presentation.is_on)  # a layout that was saved may have hidden it
        if is_hidden:
            self.notices.float_over(self, drop=BELOW_PLOT_TITLES)
            self.status.setText(STUDYING)
        else:
            self.notices.float_over(self.area)
            self.status.setText(WATCHING if self.area.is_watching else "")
        self._hand_over_keys()

    def _show_watching(self, is_watching: bool) -> None:
        if is_watching:
            self.layouts.show_canvas()
            self.notices.dismiss(*PASSING)
        self.readout.setEnabled(not is_watching)
        self.readout.say("Of your design, not of the run." if is_watching else "")
        self._show_layout()

    def _show_presenting(self, is_on: bool) -> None:
        scale = self.presentation.text_scale
        small_scale = max(SMALL_PRINT * scale, 1)
        self.workspace.present(is_on, scale, small_scale)
        for panel in self.plots.panels:
            panel.scale_text(small_scale)
        scale_font(self.status, small_scale)
        self._status_holder.setMinimumHeight(self.status.sizeHint().height())
        self._hand_over_keys()
        self.status.setText(PRESENTING if is_on else "")

    def _hand_over_keys(self) -> None:
        if self.workspace.isHidden():
            self.plots.table.setFocus()
        else:
            self.area.take_focus()

    def _leave(self) -> None:
        editor = self.editor
        if self.workspace.isHidden():
            self.presentation.stop()
        elif self._keys.is_in_panel(QApplication.focusWidget()):
            self.activateWindow()  # from a floating panel
        elif self.area.is_watching:
            self.area.stop_watching()
        elif editor.presenter.stage.pose is not None:
            editor.close_sheet()
        elif editor.tool is not editor.edit_tool:
            editor.use(editor.edit_tool)
        else:
            self.presentation.stop()
        self._hand_over_keys()

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._hand_over_keys()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Qt passes on the keys of disabled commands, whose tips a presenter cannot see."""
        if not self._keys.explain(event):
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.acceptProposedAction()
        # Afterwards, so that the program that the files came from is not kept waiting.
        QTimer.singleShot(0, self, partial(self.notices.attempt, self.files.open, paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.tasks.is_busy or not self.notices.attempt(self._settle):
            event.ignore()
            return
        self.layouts.save()
        self.hide()
        self.shut_down()

    def _settle(self) -> None:
        self.files.settle_design()
        for sweep in list(self.sweeps.all):
            self._results.settle(sweep)

    def shut_down(self) -> None:
        """Cancel everything, then wait: Qt aborts if a thread outlives the objects it signals."""
        self.sweeps.cancel()
        workers = self.findChildren(Worker)
        for timer in self.findChildren(QTimer):
            timer.stop()
        for worker in workers:
            worker.close()
        for worker in workers:
            worker.join()
        self.recovery.end()
