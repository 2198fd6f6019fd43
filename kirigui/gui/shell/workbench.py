"""The parts of a window, for its commands to work with."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QStackedWidget

from kirigui.gui.common.notices import Notices
from kirigui.gui.common.tasks import Tasks
from kirigui.gui.common.widgets import yielding_label
from kirigui.gui.editor.document import Document
from kirigui.gui.editor.editor import Editor
from kirigui.gui.editor.readout_panel import ReadoutPanel
from kirigui.gui.editor.recovery import Recovery
from kirigui.gui.studies.live_plots import LivePlots
from kirigui.gui.studies.open_sweeps import OpenSweeps
from kirigui.gui.studies.run_player import RunPlayer
from kirigui.gui.studies.sweep_panel import SweepPanel
from kirigui.gui.teaching.lesson_panel import LessonPanel
from kirigui.model.design import Design
from kirigui.model.errors import InputError
from kirigui.percolation.replay import Replay


class Workbench:
    def __init__(self, window: QMainWindow, design: Design) -> None:
        self.window = window
        self.actions: dict[str, QAction] = {}  # by their text, without & and …
        self.notices = Notices()
        self.status = yielding_label()
        self.tasks = Tasks(window)
        self.document = Document(window, design)
        self.recovery = Recovery(window, self.document)
        self.sweeps = OpenSweeps(window, self.recovery)
        self.editor = Editor(self.document, self.tasks)
        self.presenter = self.editor.presenter
        self.player = RunPlayer(lambda: self.presenter.look)
        self.plots = LivePlots(window, self.sweeps, self.presenter, self.player)
        self.readout, self.large_readout = (
            ReadoutPanel(self.presenter),
            ReadoutPanel(self.presenter, is_large=True),
        )
        self.sweep_panel = SweepPanel(self.sweeps)
        self.lesson = LessonPanel(self.editor, self.player, self.sweeps)
        self.pages = QStackedWidget()
        self.pages.addWidget(self.editor)
        self.pages.addWidget(self.player)

        for tool in self.editor.tools:
            tool.said.connect(self.status.setText)
            tool.refused.connect(self.notices.show_error)
        self.sweeps.failed.connect(self.notices.show_error)
        self.presenter.look_changed.connect(self.player.refresh)
        self.player.closed.connect(self.stop_watching)
        self.document.changed.connect(lambda _: self.stop_watching())
        self.lesson.sweep_suggested.connect(self.sweep_panel.fill)

    @property
    def is_watching(self) -> bool:
        return bool(self.player.replays)

    def watch(self, replays: list[Replay], step: int = 0) -> None:
        self.player.watch(replays, step)
        self.pages.setCurrentWidget(self.player)
        self.player.setFocus()
        self.readout.setEnabled(False)
        self.readout.say("Of your design, not of the run.")
        self.status.setText("Watching a run. Your design is untouched: Close returns to it.")

    def stop_watching(self) -> None:
        if self.is_watching:
            self.player.watch([])
            self.pages.setCurrentWidget(self.editor)
            self.editor.canvas.setFocus()
            self.status.clear()
            self.readout.setEnabled(True)
            self.readout.say("")

    def focus_canvas(self) -> None:
        (self.player if self.is_watching else self.editor.canvas).setFocus()

    def say(self, outcome: str) -> None:
        self.readout.say(outcome)
        self.status.setText(outcome)

    def edit(self, name: str, change: Callable[[Design], Design]) -> None:
        """One undo step, worked out off the GUI thread."""
        design = self.document.design
        self.document.edit(name, self.tasks.run(name.capitalize(), lambda _: change(design)))

    def command(
        self,
        menu: QMenu,
        text: str,
        tip: str,
        run: Callable[[], object],
        keys: Any = (),
        checked: bool | None = None,
    ) -> QAction:
        """A menu entry. It belongs to the window too, so that its keys work while the menus are hidden."""
        action = QAction(text, self.window, checkable=checked is not None, checked=bool(checked))
        if isinstance(keys, QKeySequence.StandardKey):
            action.setShortcuts(keys)
        else:
            action.setShortcuts([QKeySequence(key) for key in ([keys] if isinstance(keys, str) else keys)])
        action.setShortcutContext(Qt.ShortcutContext.WindowShortcut)
        shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(f"{tip} ({shortcut})" if shortcut else tip)
        action.setStatusTip(tip)
        action.triggered.connect(lambda: self.notices.attempt(run))
        menu.addAction(action)
        self.window.addAction(action)
        self.actions[text.replace("&", "").removesuffix("…")] = action
        return action

    def design_command(
        self, menu: QMenu, text: str, tip: str, run: Callable[[], object], *more: Any
    ) -> QAction:
        """One that works on the design, and so must not run while a watched run hides it."""

        def run_if_shown() -> None:
            if self.is_watching:
                self.editor.tool_changed.emit()  # puts back any tick that the click moved
                raise InputError("that works on your design: close the run first (Esc), or edit this step")
            run()

        return self.command(menu, text, tip, run_if_shown, *more)

    def exclusive(self, actions: list[QAction]) -> None:
        group = QActionGroup(self.window)
        for action in actions:
            group.addAction(action)
