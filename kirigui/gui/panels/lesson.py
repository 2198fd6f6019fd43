"""A lesson above the canvas. Each step waits until its goal is really met."""

from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout

from kirigui.files.lessons import Lesson
from kirigui.gui.canvas.editor import Editor
from kirigui.gui.canvas.run_player import RunPlayer
from kirigui.gui.palette import LIGHT
from kirigui.gui.studies import Studies, Study
from kirigui.gui.widgets import Banner, button, plain_label, row, scale_font
from kirigui.rigidity.cascades import Explanation


class LessonPanel(Banner):
    sweep_suggested = Signal(object)

    def __init__(self, editor: Editor, player: RunPlayer, studies: Studies) -> None:
        super().__init__(LIGHT.good)
        self._editor, self._document, self._player = editor, editor.presenter.document, player
        self.lesson: Lesson | None = None
        self.number, self.is_done, self._is_loading = 0, False, False
        self._events: dict[str, Any] = {}  # what has happened during this step
        self.title, self.text, self.state = plain_label(), plain_label(wrap=True), plain_label()
        self.back_button = button("Back", "The step before (Page Up)", self.back)
        self.next_button = button("Next", "The next step, once this one is done (Page Down)", self.next)
        buttons = row(
            [self.state, self.back_button, self.next_button, button("Leave", "End the lesson", self.leave)]
        )
        layout = QGridLayout(self)
        layout.setContentsMargins(12, 4, 6, 6)
        layout.setVerticalSpacing(2)
        layout.addWidget(self.title, 0, 0)
        layout.addWidget(buttons, 0, 1)
        layout.addWidget(self.text, 1, 0, 1, 2)
        layout.setColumnStretch(0, 1)
        self.enlarge(False)
        self.hide()
        for signal in (self._document.updated, editor.tool_changed, editor.presenter.look_changed):
            signal.connect(self._check)
        self._document.replaced.connect(self._leave_for_other_design)
        editor.why_tool.explained.connect(self._note_explanation)
        editor.move_tool.moved.connect(lambda: self._note(moved=True))
        editor.playback.transport.handled.connect(lambda: self._note(replayed=True))
        player.stepped.connect(self._note_step)
        studies.ended.connect(self._note_sweep)

    def enlarge(self, is_large: bool) -> None:
        scale_font(self.title, 1.8 if is_large else 1, bold=True)
        scale_font(self.text, 1.8 if is_large else 1)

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

    def _leave_for_other_design(self) -> None:
        """Going on would replace that design."""
        if not self._is_loading:
            self.leave()

    def _go_to(self, number: int) -> None:
        assert self.lesson
        steps, is_going_back = self.lesson.steps, number < self.number
        design = steps[number].design
        if is_going_back:
            design = next((step.design for step in steps[number::-1] if step.design), None)
        self.number, self._is_loading = number, True
        if design:
            self._editor.use(self._editor.edit_tool)
            self._editor.presenter.restyle(overlays=frozenset())
            self._document.open(design)
        if steps[number].sweep:
            self.sweep_suggested.emit(steps[number].sweep)
        self.is_done, self._is_loading, self._events = False, False, {}
        self.title.setText(f"{self.lesson.title}: step {number + 1} of {len(steps)}")
        self.back_button.setEnabled(number > 0)
        self.next_button.setText("Next" if number + 1 < len(steps) else "Finish")
        self._check()

    def _note(self, **events: Any) -> None:
        self._events |= events
        self._check()

    def _note_explanation(self, explanation: Explanation) -> None:
        self._note(
            explained="exact" if len(explanation.ribbons) else "local" if len(explanation.arrows) else "other"
        )

    def _note_step(self, step: int) -> None:
        if self._player.replays:
            self._note(watched_steps=step, watched_runs=len(self._player.replays))

    def _note_sweep(self, study: Study) -> None:
        if study.results.is_complete:
            self._note(swept_k=[series.setting.k for series in study.results.series])

    def _check(self) -> None:
        if not self.lesson or self._is_loading:
            return
        step, analysis = self.lesson.steps[self.number], self._document.current
        facts = {"overlays": list(self._editor.presenter.look.overlays), **self._events}
        self.is_done |= step.is_met(facts | (analysis.summary() if analysis else {}))
        self.text.setText(step.then if self.is_done and step.then else step.text)
        self.state.setText("" if not step.until else "Done ✓" if self.is_done else "Your turn")
        self.next_button.setEnabled(self.is_done)
