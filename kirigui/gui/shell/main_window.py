"""The main window: it puts the parts together, and closes them down."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QMainWindow, QToolBar, QToolButton, QVBoxLayout, QWidget

from kirigui.files.lessons import example_design
from kirigui.files.places import RESOURCES
from kirigui.gui.common.widgets import Insulated, menu_button, named
from kirigui.gui.common.workers import Worker
from kirigui.gui.editor.design_commands import DesignActions
from kirigui.gui.editor.edit_commands import EditActions
from kirigui.gui.shell.docks import Docks
from kirigui.gui.shell.export_commands import ExportActions
from kirigui.gui.shell.file_commands import FileActions
from kirigui.gui.shell.view_commands import ViewActions
from kirigui.gui.shell.workbench import Workbench
from kirigui.gui.studies.sweep_commands import SweepActions
from kirigui.gui.teaching.help_commands import HelpActions
from kirigui.model.wording import printable

FIRST_EXAMPLE = "three-links-short"
PREFERRED_SIZE = QSize(1366, 860)
FRAME_HEIGHT = 32


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowIcon(QIcon(str(RESOURCES / "icon.svg")))
        self.setAcceptDrops(True)
        self.setAnimated(False)
        first = example_design(FIRST_EXAMPLE)
        self.bench = bench = Workbench(self, first)
        file, edit, design, view, sweep, help_ = map(
            self.menuBar().addMenu, ("&File", "&Edit", "&Design", "&View", "&Sweep", "&Help")
        )
        self.files = FileActions(bench, file)
        self.exports = ExportActions(bench, file)
        self.edits = EditActions(bench, edit)
        self.designing = DesignActions(bench, design)
        self.viewing = ViewActions(bench, view)
        self.sweeping, self.helping = (
            SweepActions(bench, sweep, self.files),
            HelpActions(bench, help_, self.files),
        )
        self.docks = Docks(bench, view)
        file.addSeparator()
        bench.command(file, "&Quit", "Close the window", self.close, "Ctrl+Q")
        bench.command(
            view, "&Leave", "Close the run, the selection, the pose or the presentation", self._leave, "Esc"
        )
        table = bench.command(
            sweep,
            "&Table",
            "r_c and slopes with their intervals, to sort and copy",
            self.docks.show_table,
            "Ctrl+T",
        )
        bench.plots.filter_bar.addActions([table, bench.actions["Watch runs"]])
        self._build_toolbar()
        self._build_centre()
        self.resize(PREFERRED_SIZE.boundedTo(self.screen().availableSize() - QSize(0, FRAME_HEIGHT)))
        self.docks.restore()
        bench.document.updated.connect(self._show_title)
        for worker in self.findChildren(Worker):
            worker.failed.connect(bench.notices.show_error)
        bench.document.open(first)
        bench.editor.canvas.setFocus()

    def _build_toolbar(self) -> None:
        bar = named(QToolBar("Tools", movable=False), "tools")
        actions = self.bench.actions
        self.addToolBar(bar)
        groups: list[Iterable[QAction] | QWidget] = [
            self.designing.modes.values(),
            self.designing.sheet_controls,
            self.designing.tools.values(),
            menu_button("Overlays", "Show what is loose and what is wasted", self.viewing.overlay_menu),
            self.designing.helpers,
            [actions["Undo"], actions["Redo"]],
            [actions["Examples"]],
        ]
        for group in groups:
            if isinstance(group, QWidget):
                bar.addWidget(group)
            else:
                bar.addActions(list(group))
            bar.addSeparator()
        for control in bar.findChildren(QToolButton):
            control.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def _build_centre(self) -> None:
        centre = QWidget()
        layout = QVBoxLayout(centre)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for widget in (self.bench.notices, self.bench.lesson, self.bench.large_readout, self.bench.pages):
            layout.addWidget(widget, int(widget is self.bench.pages))
        self.setCentralWidget(centre)
        self.statusBar().addWidget(Insulated(self.bench.status), 1)

    def _show_title(self) -> None:
        document = self.bench.document
        self.setWindowTitle(f"{printable(document.name).replace('[*]', '[*][*]')}[*] – kirigui")
        self.setWindowModified(document.is_modified)

    def _leave(self) -> None:
        bench = self.bench
        editor = self.bench.editor
        if bench.is_watching:
            bench.stop_watching()
        elif bench.presenter.stage.pose is not None:
            editor.move_tool.close_sheet()
        elif editor.tool is not editor.edit_tool:
            editor.use(editor.edit_tool)
        else:
            self.docks.stop_presenting()
        bench.focus_canvas()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.acceptProposedAction()
        # Afterwards, so that the program that the files came from is not kept waiting.
        QTimer.singleShot(0, self, partial(self.bench.notices.attempt, partial(self.files.open, paths)))

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.bench.tasks.is_busy or not self.bench.notices.attempt(self._settle):
            event.ignore()
            return
        self.docks.save()
        self.hide()
        self.shut_down()

    def _settle(self) -> None:
        self.files.settle_design()
        for study in list(self.bench.sweeps.all):
            self.files.settle_study(study)

    def shut_down(self) -> None:
        """Cancel everything, then wait: Qt aborts if a thread outlives the objects it signals."""
        self.bench.sweeps.cancel()
        workers = self.findChildren(Worker)
        for timer in self.findChildren(QTimer):
            timer.stop()
        for worker in workers:
            worker.close()
        for worker in workers:
            worker.join()
        self.bench.recovery.end()
