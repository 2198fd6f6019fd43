"""The main window, which creates the application's parts, connects them, and shuts them down."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QFocusEvent, QIcon, QKeyEvent
from PySide6.QtWidgets import QApplication, QMainWindow

from kirigui.figures.plots.registry import PLOTS
from kirigui.files.locations import RESOURCES
from kirigui.files.native.lessons import example_design
from kirigui.gui.common.appearance.theme import apply_theme
from kirigui.gui.common.commands import SEPARATOR, Command, CommandRegistry, Place
from kirigui.gui.common.saving import FileWriter
from kirigui.gui.common.tasks import TaskRunner
from kirigui.gui.common.widgets.controls import LayoutBarrier, plain_label, scale_font
from kirigui.gui.common.widgets.notices import TRANSIENT_TOPICS, WELCOME, Notices
from kirigui.gui.common.workers import Worker
from kirigui.gui.drawing.export.painted_formats import register_painted_formats
from kirigui.gui.editor.commands.overlay_commands import overlay_entries
from kirigui.gui.editor.document import Document
from kirigui.gui.editor.editor import Editor
from kirigui.gui.editor.readout_panel import ReadoutPanel
from kirigui.gui.editor.recovery import Recovery
from kirigui.gui.editor.sheet_controls import SheetControls
from kirigui.gui.shell.commands.command_search import make_search_command
from kirigui.gui.shell.commands.design_menus import WindowCallbacks, add_design_menus
from kirigui.gui.shell.commands.export_commands import ExportCommands
from kirigui.gui.shell.commands.file_commands import FileCommands
from kirigui.gui.shell.commands.recovery_offer import RecoveryOffer
from kirigui.gui.shell.commands.theme_commands import ThemeCommands, remembered_theme
from kirigui.gui.shell.commands.view_commands import ViewCommands
from kirigui.gui.shell.docks import Docks
from kirigui.gui.shell.keys import KeyRouter
from kirigui.gui.shell.layouts import Layouts
from kirigui.gui.shell.presentation import Presentation
from kirigui.gui.shell.toolbars import make_top_bar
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
from kirigui.percolation.sweeps import Sweep

FIRST_EXAMPLE = "rotating-blocks"
PREFERRED_SIZE = QSize(1366, 860)
FRAME_HEIGHT = 32  # pixels allowed for the window's title bar
STUDY_NOTICE_OFFSET = 90  # pixels by which notices are lowered to clear the plots' titles
WATCHING_STATUS = "Watching a run. Your design is untouched: Esc returns to it."
STUDY_LAYOUT_STATUS = "Click a curve to watch that run. F2 brings the sheet back."
PRESENTATION_STATUS = "Q hides the answer, V shows the plots, ? lists the keys, and Esc leaves."
SMALL_TEXT_SCALE = 0.8  # legends, plots and the status bar, relative to a presentation's main text


class MainWindow(QMainWindow):
    """The `MainWindow` is the application's window, with the design editor, the sweep panel and the plots.

    It creates every part of the interface, connects their signals, and gives each only the parts that it
    uses.
    """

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
        self._connect_command_refresh()
        self._update_title()
        self._update_for_layout()

    def _make_parts(self) -> None:
        """Create the document, the editor, the panels and the objects that provide commands."""
        self.notices = Notices(self)
        self.status = plain_label()
        show_status = self._show_status
        # The registry is made before the parts that it queries, so that Qt destroys it before them.
        self.commands = CommandRegistry(self, self.notices.attempt)
        self.tasks = TaskRunner(self)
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
        panels = [*self.docks.study_docks, self.plots.filter_bar, self.notices]
        self._key_router = KeyRouter(self, self.commands, panels, self.area.take_focus, show_status)
        self.files = FileCommands(self.editor, self._show_results, self.tasks, self.notices, show_status)
        self.guide = Guide(self.area, self.sweeps, self.files.confirm_unsaved_design)
        self.lesson = LessonPanel(self.guide, self.notices.attempt)
        self.lessons = LessonCommands(self, self.guide, self.tasks, self.notices)
        self.recovery_offer = RecoveryOffer(self.recovery, self.files, self.sweeps, self.tasks, self.notices)
        self._watch_commands = WatchCommands(self.area, self.sweep_panel, self.tasks)
        self._result_commands = ResultCommands(self, self.sweeps, self.plots, self.tasks, show_status)

    def _make_menus(self) -> None:
        """Register every command, and build the menu bar from them."""
        editor = self.editor
        show_status = self._show_status
        bar = self.menuBar()
        fill = self.commands.fill

        exports = ExportCommands(self.area, self.tasks, FileWriter(self.tasks, show_status))
        close = Command("file.quit", "&Quit", "Close the window", self.close, keys="Ctrl+Q")
        fill(bar.addMenu("&File"), [*self.files.entries(), SEPARATOR, *exports.entries(), SEPARATOR, close])

        callbacks = WindowCallbacks(
            show_status, self._show_outcome, self._explain_verdict, self._plot_opening
        )
        design_is_visible = [self.layouts.why_canvas_hidden, self.area.why_design_is_hidden]
        self._symmetry_menu = add_design_menus(
            bar, self.commands, editor, self.tasks, callbacks, design_is_visible
        )

        view = bar.addMenu("&View")
        self._overlay_menu = fill(view.addMenu("&Overlays"), overlay_entries(editor))
        leave_tip = "Close the run, the selection, the pose or the presentation"
        leave = Command("view.leave", "&Leave", leave_tip, self._on_escape, keys="Esc")
        fill(view, [*ViewCommands(self.area).entries(), SEPARATOR, *self.layouts.entries()])
        fill(view, [*self.docks.entries(), *self.presentation.entries(), leave, SEPARATOR])
        fill(view, ThemeCommands(editor.presenter, self.commands.update_icons).entries())

        sweep_commands = SweepCommands(self.sweeps, self.sweep_panel, self.plots, self.document, self.tasks)
        sweep = fill(
            bar.addMenu("&Sweep"), [*sweep_commands.entries(), SEPARATOR, *self._watch_commands.entries()]
        )
        fill(sweep, [SEPARATOR, *self._result_commands.entries(), SEPARATOR, self.docks.table_command()])

        pages = help_entries(self, self.commands)
        search = make_search_command(self, self.commands)
        fill(bar.addMenu("&Help"), [*self.lessons.entries(), SEPARATOR, search, *pages])

    def _lay_out(self) -> None:
        """Add the toolbar, the central widget and the status bar, and restore the saved layout."""
        self._top_bar = make_top_bar(self.commands, self.sheet_controls)
        self.addToolBar(self._top_bar)
        self.readout.add_action_buttons(self.commands.actions_at(Place.ADVICE))
        self.sweep_panel.offer(self.commands.actions_at(Place.SWEEP))
        self.workspace = Workspace(
            self.commands, self.area, self.lesson, self._symmetry_menu, self._overlay_menu
        )
        self.setCentralWidget(self.workspace)
        self._status_holder = LayoutBarrier(self.status)
        self.statusBar().addWidget(self._status_holder, 1)
        self.resize(PREFERRED_SIZE.boundedTo(self.screen().availableSize() - QSize(0, FRAME_HEIGHT)))
        self.layouts.restore()

    def _connect_parts(self) -> None:
        """Connect each part's signals to the slots of the other parts."""
        attempt = self.notices.attempt
        for tool in self.editor.tools:
            tool.status_changed.connect(self._show_tool_status)
            tool.failed.connect(self.notices.show_error)
        for worker in self.findChildren(Worker):
            worker.failed.connect(self.notices.show_error)
        self.sweeps.failed.connect(self.notices.show_error)
        for panel in self.plots.panels:
            panel.save_requested.connect(partial(attempt, self._result_commands.save_plot, panel))
            panel.run_clicked.connect(lambda *run: attempt(self._watch_commands.replay, *run))
        self.area.player.edit_requested.connect(
            lambda design: attempt(self._watch_commands.edit_run_design, design)
        )
        self.sweep_panel.run_requested.connect(self.commands.action("sweep.run").trigger)
        self.sweeps.added.connect(self.docks.reveal_plots)
        self.guide.sweep_suggested.connect(self._suggest_sweep)
        self.sheet_controls.side_effect_reported.connect(self._show_outcome)
        self.document.updated.connect(self._update_title)
        self.area.watching_changed.connect(self._on_watching_changed)
        self.presentation.changed.connect(self._on_presentation_changed)
        self.layouts.changed.connect(self._update_for_layout)
        for signal in (self.document.replaced, self.guide.stepped):
            signal.connect(self.layouts.show_canvas)
        for signal in (self.document.changing, self.guide.stepped):
            signal.connect(lambda: self.notices.dismiss(*TRANSIENT_TOPICS))
        for signal in (self.editor.opening_player.started, self.sweeps.added, self.layouts.changed):
            signal.connect(lambda *_: self.notices.dismiss(WELCOME))

    def _connect_command_refresh(self) -> None:
        """Refresh the commands on every signal that can change their enabled state, tick or text."""
        self.document.updated.connect(self.commands.refresh_soon)
        self.document.edited.connect(self._on_design_edited)
        for signal in (
            self.document.replaced,
            self.editor.tool_changed,
            self.editor.select_tool.selected,
            self.editor.symmetry.changed,
            self.editor.opening_player.changed,
            self.editor.bend_player.changed,
            self.editor.pull_tool.settled,
            self.editor.presenter.view_options_changed,
            self.area.watching_changed,
            self.sweeps.changed,
            self.guide.changed,
            self.presentation.changed,
            self.layouts.changed,
        ):
            signal.connect(self._refresh_commands)
        self.document.undo_stack.indexChanged.connect(self._refresh_undo_commands)
        self.commands.refresh()

    def _refresh_commands(self) -> None:
        """Update every command's enabled state, tick and text, unless the design is in mid-change.

        In that case an update is due anyway.
        """
        if not self.document.is_changing:
            self.commands.refresh()

    def _on_design_edited(self, before: Design) -> None:
        """Update the commands at once if an edit changed the sheet or the kind of constraint from `before`.

        After merely adding or removing a constraint, they can wait.
        """
        if not self.document.has_same_sheet_and_method(before):
            self.commands.refresh()

    def _refresh_undo_commands(self) -> None:
        """Refresh only the Undo and Redo commands."""
        self.commands.refresh(Place.HISTORY)

    def _show_status(self, text: str) -> None:
        """Show `text` in the status bar, in place of any status tip."""
        self.statusBar().clearMessage()  # the button under the pointer may still be showing its tip
        self.status.setText(text)

    def _show_tool_status(self, text: str) -> None:
        """Show a tool's `text` in the status bar, unless the editor is hidden."""
        if self.editor.isVisibleTo(self):
            self.status.setText(text)

    def _show_outcome(self, outcome: str) -> None:
        """Show a command's result message in the status bar, and in the Design panel until the next edit."""
        self.readout.show_outcome(outcome)
        self._show_status(outcome)

    def _explain_verdict(self) -> None:
        """Open the popup that explains why the cut sheet opens or jams, beside the design's results."""
        readout = self.workspace.readout if self.presentation.is_on else self.readout
        readout.deployment_verdict.show_explanation()

    def _plot_opening(self) -> None:
        """Show the plot of the sheet's opening motion, and reveal the plot docks if they are hidden."""
        self.plots.show(PLOTS["opening"])
        self.docks.reveal_plots()

    def _suggest_sweep(self, sweep: Sweep) -> None:
        """Fill the sweep panel with the sweep that a lesson suggests, and go back to the usual plots."""
        self.sweep_panel.overlay.setChecked(False)
        self.sweep_panel.fill(sweep)
        self.plots.show_default_plots()
        if not self.presentation.is_on:
            self.docks.sweep.show()

    def _show_results(self, results: Results, path: Path | None) -> None:
        """Add sweep results to those that the window plots. `path` is their file, if they have one."""
        self.sweeps.add(results, self.sweep_panel.overlay.isChecked(), path)

    def _update_title(self) -> None:
        """Put the document's name in the title bar, marked if it has unsaved changes."""
        name = printable(self.document.name).replace("[*]", "[*][*]")  # Qt's mark for unsaved changes
        self.setWindowTitle(f"{name}[*] – kirigui")
        self.setWindowModified(self.document.is_modified)

    def _update_for_layout(self) -> None:
        """Adapt the toolbar, the notices, the status bar and the focus to what the window's centre shows.

        That is the design, the replay of a run, or no canvas at all.
        """
        is_hidden = self.workspace.isHidden()
        self.sheet_controls.set_locked(is_hidden or self.area.is_watching)
        self._top_bar.setVisible(not self.presentation.is_on)  # a layout that was saved may have hidden it
        if is_hidden:
            self.notices.float_over(self, drop=STUDY_NOTICE_OFFSET)
            self.status.setText(STUDY_LAYOUT_STATUS)
        else:
            self.notices.float_over(self.area)
            self.status.setText(WATCHING_STATUS if self.area.is_watching else "")
        self._focus_main_view()

    def _on_watching_changed(self, is_watching: bool) -> None:
        """Adapt the window when the replay of a run takes the design's place on the canvas, or ends."""
        if is_watching:
            self.layouts.show_canvas()
            self.notices.dismiss(*TRANSIENT_TOPICS)
        self.readout.setEnabled(not is_watching)
        self.readout.show_outcome("Of your design, not of the run." if is_watching else "")
        self._update_for_layout()

    def _on_presentation_changed(self, is_on: bool) -> None:
        """Scale the window's text, and update the focus and status bar, as a presentation starts or ends."""
        scale = self.presentation.text_scale
        small_scale = max(SMALL_TEXT_SCALE * scale, 1)
        self.workspace.set_presenting(is_on, scale, small_scale)
        for panel in self.plots.panels:
            panel.scale_text(small_scale)
        scale_font(self.status, small_scale)
        self._status_holder.setMinimumHeight(self.status.sizeHint().height())
        self._focus_main_view()
        self.status.setText(PRESENTATION_STATUS if is_on else "")

    def _focus_main_view(self) -> None:
        """Give the keyboard focus to the canvas area, or to the table if the layout hides the canvas."""
        if self.workspace.isHidden():
            self.plots.table.setFocus()
        else:
            self.area.take_focus()

    def _on_escape(self) -> None:
        """Handle Esc by leaving the first of these states that applies.

        They are: focus in a side panel, the replay of a run, a moved sheet, a tool other than Edit, and
        presentation mode. If the layout hides the canvas, only presentation mode is left.
        """
        editor = self.editor
        if self.workspace.isHidden():
            self.presentation.stop()
        elif self._key_router.is_in_panel(QApplication.focusWidget()):
            self.activateWindow()  # from a floating panel
        elif self.area.is_watching:
            self.area.stop_watching()
        elif editor.presenter.transient.pose is not None:
            editor.close_sheet()
        elif editor.tool is not editor.edit_tool:
            editor.set_tool(editor.edit_tool)
        else:
            self.presentation.stop()
        self._focus_main_view()

    def focusInEvent(self, event: QFocusEvent) -> None:
        """Pass the focus on to the canvas or the table, since the window itself takes no keys."""
        self._focus_main_view()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Say in the status bar why a shortcut did not run its command.

        Qt passes on the keys of disabled commands, whose tooltips cannot be seen during a presentation.
        """
        if not self._key_router.explain_ignored_key(event):
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        """Accept a drag that carries local files."""
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        """Open the files that are dropped on the window."""
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.acceptProposedAction()
        # The files are opened afterwards, so that the program they came from is not kept waiting.
        QTimer.singleShot(0, self, partial(self.notices.attempt, self.files.open, paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        """Save the layout and shut down, unless a task is running or the user cancels over unsaved work."""
        if self.tasks.is_busy or not self.notices.attempt(self._confirm_unsaved_work):
            event.ignore()
            return
        self.layouts.save()
        self.hide()
        self.shut_down()

    def _confirm_unsaved_work(self) -> None:
        """Ask whether to save a modified design, and any unsaved sweeps that took long to compute.

        Raise `CancelledError` if the user cancels.
        """
        self.files.confirm_unsaved_design()
        for sweep in list(self.sweeps.all):
            self._result_commands.ask_to_save(sweep)

    def shut_down(self) -> None:
        """Stop all timers and background jobs, wait for their threads, and delete the autosaved work.

        The wait is needed because Qt aborts if a thread outlives the objects that it signals.
        """
        self.sweeps.cancel()
        workers = self.findChildren(Worker)
        for timer in self.findChildren(QTimer):
            timer.stop()
        for worker in workers:
            worker.close()
        for worker in workers:
            worker.join()
        self.recovery.clean_up()
