"""This module takes a learner through a lesson: it sets up each step, and checks the step's goal."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from kirigui.files.native.lessons import Lesson, Step
from kirigui.gui.studies.canvas_area import CanvasArea
from kirigui.gui.studies.open_sweeps import OpenSweeps
from kirigui.gui.teaching.fact_tracker import FactTracker
from kirigui.model.designs.design import Design


class Guide(QObject):
    """The `Guide` holds the current lesson and step, loads each step's design, and checks its goal.

    A lesson's designs are scratch work, which the user is never asked to save.
    """

    changed = Signal()  # The lesson, the step or the state of its goals has changed.
    stepped = Signal()  # A step has begun.
    sweep_suggested = Signal(object)  # the `Sweep` that a step wants in the sweep panel

    def __init__(self, area: CanvasArea, sweeps: OpenSweeps, ask_to_save: Callable[[], None]) -> None:
        """Create the guide. It calls `ask_to_save` before a lesson's design replaces the open one."""
        super().__init__(area)
        self._area = area
        self._editor = area.editor
        self._document = area.editor.document
        self._ask_to_save = ask_to_save
        self._tracker = FactTracker(area, sweeps)
        self._is_loading = False
        self.lesson: Lesson | None = None
        self.number = 0  # the index of the current step
        self.is_done = False  # Once the goal is met, this stays true whatever the learner tries next.
        self.goals: list[tuple[str, bool]] = []  # each goal's text, and whether it is met
        self._tracker.changed.connect(self._check_goals)
        self._document.replaced.connect(self._on_design_replaced)

    @property
    def step(self) -> Step:
        """Return the current step of the open lesson."""
        assert self.lesson
        return self.lesson.steps[self.number]

    @property
    def is_last(self) -> bool:
        """Return whether the current step is the lesson's last, or no lesson is open."""
        return self.lesson is None or self.number + 1 == len(self.lesson.steps)

    def start(self, lesson: Lesson) -> None:
        """Begin a lesson at its first step."""
        self._go_to_step(lesson, 0, lesson.steps[0].design)

    def next(self) -> None:
        """Go to the next step, whether or not the goal is met. After the last step, leave the lesson."""
        if self.lesson and not self.is_last:
            self._go_to_step(self.lesson, self.number + 1, self.lesson.steps[self.number + 1].design)
        else:
            self.leave()

    def back(self) -> None:
        """Go to the previous step, and reload the design that was last set up at or before it."""
        if self.lesson and self.number:
            earlier = reversed(self.lesson.steps[: self.number])
            self._go_to_step(
                self.lesson, self.number - 1, next((step.design for step in earlier if step.design), None)
            )

    def leave(self) -> None:
        """End the lesson. Its design stays open, and further changes to it count as unsaved work."""
        self.lesson = None
        self._document.end_scratch()
        self.changed.emit()

    def _on_design_replaced(self) -> None:
        """Leave the lesson when the user opens another design, since going on would replace that design."""
        if self.lesson and not self._is_loading:
            self.leave()

    def _go_to_step(self, lesson: Lesson, number: int, design: Design | None) -> None:
        """Begin step `number` (from 0) of a lesson, and open `design` if there is one.

        If the step comes with a sweep, emit `sweep_suggested` so that the sweep panel is filled in with it.
        """
        if design:
            self._ask_to_save()
        self.lesson = lesson
        self.number = number
        self._is_loading = True
        if design:
            self._editor.set_tool(self._editor.edit_tool)
            self._editor.presenter.update_view_options(overlays=frozenset())
            self._document.open(design, is_scratch=True)
        self.stepped.emit()
        if self.step.sweep:
            self._area.stop_watching()
            self.sweep_suggested.emit(self.step.sweep)
        self._is_loading = False
        self.is_done = False
        self._tracker.restart()
        self._check_goals()

    def _check_goals(self) -> None:
        """Test the lesson step's goals against the design and the learner's actions, and emit `changed`.

        It does nothing once the step is done.
        """
        if not self.lesson or self._is_loading or self.is_done:
            return
        facts = self._tracker.facts
        self.is_done = self.step.is_met(facts)
        self.goals = self.step.goals(
            facts, show_progress=not self._editor.presenter.view_options.hides_answer
        )
        self.changed.emit()
