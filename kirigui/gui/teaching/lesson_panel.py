"""A lesson above the canvas. Each step waits until its goal is really met."""

from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout

from kirigui.files.lessons import Lesson
from kirigui.gui.common.palette import LIGHT
from kirigui.gui.common.widgets import Banner, button, plain_label, row, scale_font
from kirigui.gui.editor.editor import Editor
from kirigui.gui.studies.open_sweeps import OpenSweep, OpenSweeps
from kirigui.gui.studies.run_player import RunPlayer
from kirigui.rigidity.interface import Explanation


class LessonPanel(Banner):
    """Shows one step at a time, and watches the design and the user's actions for its goal."""

    changed = Signal()
    sweep_suggested = Signal(object)

    def __init__(self, editor: Editor, player: RunPlayer, sweeps: OpenSweeps) -> None:
        super().__init__(LIGHT.good)
        self._editor = editor
        self._document = editor.document
        self._player = player
        self.lesson: Lesson | None = None
        self.number = 0
        self.is_done = False
        self._is_loading = False
        self._events: dict[str, Any] = {}  # what has happened during this step
        self.title = plain_label()
        self.text = plain_label(wrap=True)
        self.state = plain_label()
        self.back_button = button("Back", "The step before (Page Up)", self.back)
        self.next_button = button("Next", "The next step, once this one is done (Page Down)", self.next)
        leave_button = button("Leave", "End the lesson", self.leave)
        buttons = row([self.state, self.back_button, self.next_button, leave_button])
        layout = QGridLayout(self)
        layout.setContentsMargins(12, 4, 6, 6)
        layout.setVerticalSpacing(2)
        layout.addWidget(self.title, 0, 0)
        layout.addWidget(buttons, 0, 1)
        layout.addWidget(self.text, 1, 0, 1, 2)
        layout.setColumnStretch(0, 1)
        self.scale_text(1)
        self.hide()
        for signal in (self._document.updated, editor.tool_changed, editor.presenter.look_changed):
            signal.connect(self._check)
        editor.presenter.deployer.found.connect(self._check)
        self._document.replaced.connect(self._leave_for_other_design)
        editor.why_tool.explained.connect(self._note_explanation)
        editor.move_tool.moved.connect(lambda: self._note(moved=True))
        editor.opening_player.transport.moved.connect(self._note_opening)
        editor.cascade_player.transport.handled.connect(lambda: self._note(replayed=True))
        player.stepped.connect(self._note_step)
        sweeps.ended.connect(self._note_sweep)

    def scale_text(self, factor: float) -> None:
        scale_font(self.title, factor, bold=True)
        scale_font(self.text, factor)

    def start(self, lesson: Lesson) -> None:
        self.lesson = lesson
        self.show()
        self._go_to(0)

    def next(self) -> None:
        if self.lesson and self.is_done:
            if self.number + 1 < len(self.lesson.steps):
                self._go_to(self.number + 1)
            else:
                self.leave()

    def back(self) -> None:
        if self.lesson and self.number:
            self._go_to(self.number - 1)

    def leave(self) -> None:
        self.lesson = None
        self.hide()
        self.changed.emit()

    def _leave_for_other_design(self) -> None:
        """Going on would replace that design."""
        if not self._is_loading:
            self.leave()

    def _go_to(self, number: int) -> None:
        assert self.lesson
        steps = self.lesson.steps
        is_going_back = number < self.number
        design = steps[number].design
        if is_going_back:
            design = next((step.design for step in steps[number::-1] if step.design), None)
        self.number = number
        self._is_loading = True
        if design:
            self._editor.use(self._editor.edit_tool)
            self._editor.presenter.restyle(overlays=frozenset())
            self._document.open(design)
        if steps[number].sweep:
            self.sweep_suggested.emit(steps[number].sweep)
        self.is_done = False
        self._is_loading = False
        self._events = {}
        self.title.setText(f"{self.lesson.title}: step {number + 1} of {len(steps)}")
        self.back_button.setEnabled(number > 0)
        self.next_button.setText("Next" if number + 1 < len(steps) else "Finish")
        self._check()

    def _note(self, **events: Any) -> None:
        self._events |= events
        self._check()

    def _note_explanation(self, explanation: Explanation) -> None:
        if len(explanation.ribbons):
            self._note(explained="exact")
        elif len(explanation.arrows):
            self._note(explained="local")
        else:
            self._note(explained="other")

    def _note_opening(self) -> None:
        share = self._editor.opening_player.share
        if share > self._events.get("opened", 0):
            self._note(opened=share, moved=True)

    def _note_step(self, step: int) -> None:
        if self._player.replays:
            self._note(watched_steps=step, watched_runs=len(self._player.replays))

    def _note_sweep(self, sweep: OpenSweep) -> None:
        if sweep.results.is_complete:
            self._note(swept_k=[series.setting.k for series in sweep.results.series])

    def _check(self) -> None:
        if not self.lesson or self._is_loading:
            return
        step = self.lesson.steps[self.number]
        analysis = self._document.current
        facts = {"overlays": list(self._editor.presenter.look.overlays), **self._events}
        if analysis:
            facts |= analysis.summary()
        if deployment := self._editor.presenter.deployer.finished:
            facts |= {"state": str(deployment.state), "motions": deployment.motions}
        self.is_done |= step.is_met(facts)
        self.text.setText(step.then if self.is_done and step.then else step.text)
        state = "Done ✓" if self.is_done else "Your turn"
        self.state.setText(state if step.until else "")
        self.next_button.setEnabled(self.is_done)
        self.changed.emit()
