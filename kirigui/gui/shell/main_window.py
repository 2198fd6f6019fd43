"""The main window: it puts the parts together, and closes them down."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QVBoxLayout, QWidget

from kirigui.files.lessons import example_design
from kirigui.files.places import RESOURCES
from kirigui.gui.common.commands import SEPARATOR, Command, Commands
from kirigui.gui.common.notices import Notices
from kirigui.gui.common.saving import Writer
from kirigui.gui.common.tasks import Tasks
from kirigui.gui.common.widgets import Insulated, yielding_label
from kirigui.gui.common.workers import Worker
from kirigui.gui.drawing.painted_formats import register_painted_formats
from kirigui.gui.editor.advice_commands import AdviceCommands
from kirigui.gui.editor.design_commands import DesignCommands
from kirigui.gui.editor.document import Document
from kirigui.gui.editor.edit_commands import EditCommands
from kirigui.gui.editor.editor import Editor
from kirigui.gui.editor.mode_commands import mode_entries
from kirigui.gui.editor.motion_commands import MotionCommands
from kirigui.gui.editor.overlay_commands import overlay_entries
from kirigui.gui.editor.readout_panel import ReadoutPanel
from kirigui.gui.editor.recovery import Recovery
from kirigui.gui.editor.sheet_commands import SheetCommands
from kirigui.gui.editor.sheet_controls import SheetControls
from kirigui.gui.shell.docks import Docks
from kirigui.gui.shell.export_commands import ExportCommands
from kirigui.gui.shell.file_commands import FileCommands
from kirigui.gui.shell.presentation import Presentation
from kirigui.gui.shell.recovery_offer import RecoveryOffer
from kirigui.gui.shell.theme_commands import ThemeCommands
from kirigui.gui.shell.toolbar import make_toolbar
from kirigui.gui.shell.view_commands import ViewCommands
from kirigui.gui.studies.canvas_area import CanvasArea
from kirigui.gui.studies.live_plots import LivePlots
from kirigui.gui.studies.open_sweeps import OpenSweeps
from kirigui.gui.studies.result_commands import ResultCommands
from kirigui.gui.studies.sweep_commands import SweepCommands
from kirigui.gui.studies.sweep_panel import SweepPanel
from kirigui.gui.studies.watch_commands import WatchCommands
from kirigui.gui.teaching.help_commands import help_entries
from kirigui.gui.teaching.lesson_commands import LessonCommands
from kirigui.gui.teaching.lesson_panel import LessonPanel
from kirigui.model.wording import printable
from kirigui.percolation.results import Results

FIRST_EXAMPLE = "rotating-blocks"
PREFERRED_SIZE = QSize(1366, 860)
FRAME_HEIGHT = 32
WATCHING = "Watching a run. Your design is untouched: Close returns to it."


class MainWindow(QMainWindow):
    """The one place that knows every part. It hands each of them only the few others that it uses."""

    def __init__(self) -> None:
        super().__init__()
        register_painted_formats()
        self.setWindowIcon(QIcon(str(RESOURCES / "icon.svg")))
        self.setAcceptDrops(True)
        self.setAnimated(False)
        self._make_parts()
        self._make_menus()
        self._lay_out()
        self._connect_parts()
        self._follow_state()
        self.document.open(self.document.design)
        self.area.take_focus()

    def _make_parts(self) -> None:
        self.notices = Notices()
        self.status = yielding_label()
        # Before all that it follows, so that it is destroyed first and never asks what is gone.
        self.commands = Commands(self, self.notices.attempt)
        self.tasks = Tasks(self)
        self.document = Document(self, example_design(FIRST_EXAMPLE))
        self.recovery = Recovery(self, self.document)
        self.sweeps = OpenSweeps(self, self.recovery)
        self.editor = Editor(self.document, self.tasks)
        self.area = CanvasArea(self.editor)
        presenter = self.editor.presenter
        self.plots = LivePlots(self, self.sweeps, self.editor, self.area.player)
        self.readout = ReadoutPanel(presenter)
        self.large_readout = ReadoutPanel(presenter, is_large=True)
        self.sheet_controls = SheetControls(self.editor, self.notices)
        self.sweep_panel = SweepPanel(self.sweeps)
        self.lesson = LessonPanel(self.editor, self.area.player, self.sweeps)
        self.presentation = Presentation(self)
        self.docks = Docks(self, self.readout, self.sweep_panel, self.plots, self.presentation)

        say = self.status.setText
        self.files = FileCommands(self.editor, self._show_results, self.tasks, self.notices, say)
        self.lessons = LessonCommands(self.lesson, self.tasks, self.notices, self.files.settle_design)
        self.recovery_offer = RecoveryOffer(self.recovery, self.files, self.sweeps, self.tasks, self.notices)
        self._watching = WatchCommands(self.area, self.sweep_panel, self.tasks)
        self._results = ResultCommands(self, self.sweeps, self.plots, self.tasks, say)

    def _make_menus(self) -> None:
        editor = self.editor
        say = self.status.setText
        add = self.menuBar().addMenu
        fill = self.commands.fill
        on_the_design = [self.area.design_is_hidden]

        exports = ExportCommands(self.area, self.tasks, Writer(self.tasks, say))
        close = Command("file.quit", "&Quit", "Close the window", self.close, keys="Ctrl+Q")
        fill(add("&File"), [*self.files.entries(), SEPARATOR, *exports.entries(), SEPARATOR, close])

        fill(add("&Edit"), EditCommands(editor, self.tasks, say).entries(), on_the_design)

        design = fill(add("&Design"), [*mode_entries(editor), SEPARATOR], on_the_design)
        fill(design, AdviceCommands(editor, self.tasks, say, self._remark).entries(), on_the_design)
        motion = MotionCommands(editor, self.tasks, self._remark, self._explain, self._plot_opening)
        fill(design, [fill(editor.opening_player.menu, motion.entries(), on_the_design)])
        sheet = SheetCommands(editor, self._remark)
        fill(design, [SEPARATOR, *sheet.entries(), *DesignCommands(editor).entries()], on_the_design)

        self._overlay_menu = fill(QMenu("&Overlays", self), overlay_entries(editor))
        leave_tip = "Close the run, the selection, the pose or the presentation"
        leave = Command("view.leave", "&Leave", leave_tip, self._leave, keys="Esc")
        view = fill(add("&View"), [self._overlay_menu, *ViewCommands(self.area).entries(), SEPARATOR])
        fill(view, ThemeCommands(editor.presenter).entries())
        fill(view, [*self.docks.entries(), *self.presentation.entries(), leave])

        sweeping = SweepCommands(self.sweeps, self.sweep_panel, self.document, self.tasks)
        sweep = fill(add("&Sweep"), [*sweeping.entries(), SEPARATOR, *self._watching.entries(), SEPARATOR])
        fill(sweep, [*self._results.entries(), SEPARATOR, self.docks.table_command()])

        fill(add("&Help"), [*self.lessons.entries(), SEPARATOR, *help_entries(self, self.commands)])

    def _lay_out(self) -> None:
        self.addToolBar(make_toolbar(self.commands, self.sheet_controls, self._overlay_menu))
        for id in ("sweep.table", "sweep.watch"):
            self.plots.filter_bar.addAction(self.commands.action(id))
        centre = QWidget()
        layout = QVBoxLayout(centre)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for widget in (self.notices, self.lesson, self.large_readout):
            layout.addWidget(widget)
        layout.addWidget(self.area, 1)
        self.large_readout.hide()
        self.setCentralWidget(centre)
        self.statusBar().addWidget(Insulated(self.status), 1)
        self.resize(PREFERRED_SIZE.boundedTo(self.screen().availableSize() - QSize(0, FRAME_HEIGHT)))
        self.docks.restore()

    def _connect_parts(self) -> None:
        attempt = self.notices.attempt
        for tool in self.editor.tools:
            tool.said.connect(self.status.setText)
            tool.refused.connect(self.notices.show_error)
        for worker in self.findChildren(Worker):
            worker.failed.connect(self.notices.show_error)
        self.sweeps.failed.connect(self.notices.show_error)
        for panel in self.plots.panels:
            panel.save_asked.connect(lambda plot: attempt(self._results.save_plot, plot))
            panel.run_clicked.connect(lambda *run: attempt(self._watching.replay, *run))
        self.area.player.taken_over.connect(lambda design: attempt(self._watching.take_over, design))
        self.sweep_panel.run_asked.connect(self.commands.action("sweep.run").trigger)
        self.sweeps.added.connect(self.docks.reveal_plots)
        self.lesson.sweep_suggested.connect(self.sweep_panel.fill)
        self.sheet_controls.remarked.connect(self._remark)
        self.document.updated.connect(self._show_title)
        self.area.watching_changed.connect(self._show_watching)
        self.presentation.changed.connect(self._show_presenting)

    def _follow_state(self) -> None:
        """All that a command's conditions, tick or text can depend on."""
        for signal in (
            self.document.updated,
            self.document.history.indexChanged,
            self.editor.tool_changed,
            self.editor.opening_player.changed,
            self.editor.move_tool.settled,
            self.editor.presenter.look_changed,
            self.area.watching_changed,
            self.sweeps.changed,
            self.lesson.changed,
            self.presentation.changed,
        ):
            signal.connect(self.commands.refresh)

    def _remark(self, outcome: str) -> None:
        self.readout.say(outcome)
        self.status.setText(outcome)

    def _explain(self) -> None:
        (self.large_readout if self.presentation.is_on else self.readout).real_verdict.explain()

    def _plot_opening(self) -> None:
        self.plots.show_opening()
        self.docks.reveal_plots()

    def _show_results(self, results: Results, path: Path | None) -> None:
        self.sweeps.add(results, self.sweep_panel.overlay.isChecked(), path)

    def _show_title(self) -> None:
        name = printable(self.document.name).replace("[*]", "[*][*]")  # Qt's mark for unsaved changes
        self.setWindowTitle(f"{name}[*] – kirigui")
        self.setWindowModified(self.document.is_modified)

    def _show_watching(self, is_watching: bool) -> None:
        self.sheet_controls.lock(is_watching)
        self.readout.setEnabled(not is_watching)
        self.readout.say("Of your design, not of the run." if is_watching else "")
        self.status.setText(WATCHING if is_watching else "")
        self.large_readout.setVisible(self.presentation.is_on and not is_watching)

    def _show_presenting(self, is_on: bool) -> None:
        self.lesson.scale_text(1.8 if is_on else 1)
        self.editor.scale_text(1.7 if is_on else 1)
        self.area.player.scale_text(1.7 if is_on else 1)
        self.large_readout.setVisible(is_on and not self.area.is_watching)
        if is_on:
            self.area.take_focus()
            self.status.setText("Presentation: ? lists the keys, and Esc leaves.")

    def _leave(self) -> None:
        editor = self.editor
        if self.area.is_watching:
            self.area.stop_watching()
        elif editor.presenter.stage.pose is not None:
            editor.close_sheet()
        elif editor.tool is not editor.edit_tool:
            editor.use(editor.edit_tool)
        else:
            self.presentation.stop()
        self.area.take_focus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Qt passes on the keys of disabled commands, whose tips a presenter cannot see."""
        if reason := self.commands.refusal_of_key(QKeySequence(event.keyCombination())):
            self.status.setText(reason)
        else:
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
        self.docks.save()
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
