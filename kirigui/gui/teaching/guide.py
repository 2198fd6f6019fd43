"""Takes a learner through a lesson: it sets each step up, and checks its goal."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from kirigui.files.native.lessons import Lesson, Step
from kirigui.gui.studies.canvas_area import CanvasArea
from kirigui.gui.studies.open_sweeps import OpenSweeps
from kirigui.gui.teaching.lesson_watch import LessonWatch
from kirigui.model.designs.design import Design


class Guide(QObject):
    """A lesson's designs are scratch work, which is never asked about. The user's own goes to `settle`."""

    changed = Signal()
    stepped = Signal()
    sweep_suggested = Signal(object)

    def __init__(self, area: CanvasArea, sweeps: OpenSweeps, settle: Callable[[], None]) -> None:
        super().__init__(area)
        self._area = area
        self._editor = area.editor
        self._document = area.editor.document
        self._settle = settle
        self._watch = LessonWatch(area, sweeps)
        self._is_loading = False
        self.lesson: Lesson | None = None
        self.number = 0
        self.is_done = False  # it stays so, whatever the learner goes on to try
        self.goals: list[tuple[str, bool]] = []  # in words, and whether each is met
        self._watch.changed.connect(self._check)
        self._document.replaced.connect(self._leave_for_other_design)

    @property
    def step(self) -> Step:
        assert self.lesson
        return self.lesson.steps[self.number]

    @property
    def is_last(self) -> bool:
        return self.lesson is None or self.number + 1 == len(self.lesson.steps)

    def start(self, lesson: Lesson) -> None:
        self._go_to(lesson, 0, lesson.steps[0].design)

    def next(self) -> None:
        """Whether or not the goal is met."""
        if self.lesson and not self.is_last:
            self._go_to(self.lesson, self.number + 1, self.lesson.steps[self.number + 1].design)
        else:
            self.leave()

    def back(self) -> None:
        if self.lesson and self.number:
            earlier = reversed(self.lesson.steps[: self.number])
            self._go_to(
                self.lesson, self.number - 1, next((step.design for step in earlier if step.design), None)
            )

    def leave(self) -> None:
        self.lesson = None
        self._document.end_scratch()
        self.changed.emit()

    def _leave_for_other_design(self) -> None:
        """Going on would replace that design."""
        if self.lesson and not self._is_loading:
            self.leave()

    def _go_to(self, lesson: Lesson, number: int, design: Design | None) -> None:
        if design:
            self._settle()
        self.lesson = lesson
        self.number = number
        self._is_loading = True
        if design:
            self._editor.use(self._editor.edit_tool)
            self._editor.presenter.restyle(overlays=frozenset())
            self._document.open(design, is_scratch=True)
        self.stepped.emit()
        if self.step.sweep:
            self._area.stop_watching()
            self.sweep_suggested.emit(self.step.sweep)
        self._is_loading = False
        self.is_done = False
        self._watch.restart()
        self._check()

    def _check(self) -> None:
        if not self.lesson or self._is_loading or self.is_done:
            return
        facts = self._watch.facts
        self.is_done = self.step.is_met(facts)
        self.goals = self.step.goals(facts, tells_progress=not self._editor.presenter.look.hides_answer)
        self.changed.emit()
