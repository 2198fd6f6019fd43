"""This module shows a lesson's current step and its goals, in a panel beside the canvas."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from kirigui.figures.charts.palette import LIGHT
from kirigui.gui.common.widgets.controls import (
    Banner,
    button,
    icon_button,
    plain_label,
    row,
    scale_font,
    scroll_area,
    with_description,
)
from kirigui.gui.teaching.guide import Guide

WIDTH_IN_LETTERS = 36
MAX_SCREEN_FRACTION = 0.42
SHRINK_STEP = 0.9


class LessonPanel(Banner):
    """The `LessonPanel` shows the current step's text and goals, with Back and Next buttons."""

    def __init__(self, guide: Guide, attempt: Callable[[Callable[[], None]], object]) -> None:
        """Create the panel, hidden. Back and Next are run through `attempt`, which shows their errors."""
        super().__init__(LIGHT.good)
        self._guide = guide
        self._scale = 1.0
        self.title = plain_label(wrap=True)
        self.count = plain_label()
        self.text = plain_label(wrap=True)
        self.goals = with_description(plain_label(wrap=True), "Goal", "")
        self.back_button = button("Back", "The step before (Page Up)", partial(attempt, guide.back))
        self.next_button = button("Next", "The next step (Page Down)", partial(attempt, guide.next))
        leave_button = icon_button("close", "Leave", "End the lesson", guide.leave)
        page = QWidget()
        self._page = QVBoxLayout(page)
        self._page.setContentsMargins(0, 0, 4, 0)
        self._page.setSpacing(10)
        self._page.addWidget(self.text)
        self._page.addWidget(self.goals)
        self._page.addStretch()
        self._scroll = scroll_area(page)
        for widget in (page, self._scroll.viewport()):
            widget.setAutoFillBackground(False)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(14, 6, 6, 8)
        layout.addWidget(row([self.title, leave_button], self.title))
        layout.addWidget(self._scroll, 1)
        layout.addWidget(row([self.count, self.back_button, self.next_button], self.count))
        self.scale_text(1)
        self.hide()
        guide.changed.connect(self._on_guide_changed)

    def scale_text(self, factor: float) -> None:
        """Enlarge the panel's text and its width by `factor`, as for a projector."""
        self._scale = factor
        width = factor * WIDTH_IN_LETTERS * self.fontMetrics().horizontalAdvance("n")
        self.setFixedWidth(round(min(width, MAX_SCREEN_FRACTION * self.screen().size().width())))
        scale_font(self.title, 1.1 * factor, bold=True)
        for widget in (self.count, self.back_button, self.next_button):
            scale_font(widget, max(0.7 * factor, 1))
        self._fit_text()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Fit the step's text to the panel's new size."""
        self._fit_text()

    def _fit_text(self) -> None:
        """Shrink enlarged text until the step fits without scrolling, but never below its normal size."""
        factor = self._scale
        viewport = self._scroll.size()
        while True:
            scale_font(self.text, 1.05 * factor)
            scale_font(self.goals, factor, bold=True)
            if factor == 1 or self._page.totalHeightForWidth(viewport.width()) <= viewport.height():
                return
            factor = max(SHRINK_STEP * factor, 1)

    def _on_guide_changed(self) -> None:
        """Show the lesson's current step and goals, or hide the panel if no lesson is open."""
        guide = self._guide
        self.setVisible(guide.lesson is not None)
        if guide.lesson is None:
            return
        step = guide.step
        self.title.setText(guide.lesson.title)
        self.count.setText(f"Step {guide.number + 1} of {len(guide.lesson.steps)}")
        self.text.setText(step.then if guide.is_done and step.then else step.text)
        # A step stays done while the learner plays on, so its goals may no longer be true.
        goals = [("Done", True)] if guide.is_done and guide.goals else guide.goals
        self.goals.setText("\n".join(f"{'✓' if is_met else '○'} {words}" for words, is_met in goals))
        self.back_button.setEnabled(guide.number > 0)
        next_text = "Finish" if guide.is_last else "Next"
        self.next_button.setText(next_text if guide.is_done else "Skip")
        self.next_button.setDefault(guide.is_done)
        self._fit_text()
