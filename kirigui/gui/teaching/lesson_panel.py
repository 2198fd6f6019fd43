"""A lesson's step, its goal and its progress, beside the canvas."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from kirigui.figures.charts.palette import LIGHT
from kirigui.gui.common.widgets.controls import (
    Banner,
    button,
    described,
    icon_button,
    plain_label,
    row,
    scale_font,
    scrolling,
)
from kirigui.gui.teaching.guide import Guide

LETTERS_ACROSS = 36
WIDEST_SHARE = 0.42  # of the screen
SHRINK_STEP = 0.9


class LessonPanel(Banner):
    """Shows what the guide has come to. Enlarged text shrinks to fit before it has to be scrolled."""

    def __init__(self, guide: Guide, attempt: Callable[[Callable[[], None]], object]) -> None:
        super().__init__(LIGHT.good)
        self._guide = guide
        self._scale = 1.0
        self.title = plain_label(wrap=True)
        self.count = plain_label()
        self.text = plain_label(wrap=True)
        self.goals = described(plain_label(wrap=True), "Goal", "")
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
        self._scroll = scrolling(page)
        for clear in (page, self._scroll.viewport()):
            clear.setAutoFillBackground(False)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(14, 6, 6, 8)
        layout.addWidget(row([self.title, leave_button], self.title))
        layout.addWidget(self._scroll, 1)
        layout.addWidget(row([self.count, self.back_button, self.next_button], self.count))
        self.scale_text(1)
        self.hide()
        guide.changed.connect(self._refresh)

    def scale_text(self, factor: float) -> None:
        self._scale = factor
        width = factor * LETTERS_ACROSS * self.fontMetrics().horizontalAdvance("n")
        self.setFixedWidth(round(min(width, WIDEST_SHARE * self.screen().size().width())))
        scale_font(self.title, 1.1 * factor, bold=True)
        for widget in (self.count, self.back_button, self.next_button):
            scale_font(widget, max(0.7 * factor, 1))
        self._fit_text()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_text()

    def _fit_text(self) -> None:
        factor = self._scale
        room = self._scroll.size()
        while True:
            scale_font(self.text, 1.05 * factor)
            scale_font(self.goals, factor, bold=True)
            if factor == 1 or self._page.totalHeightForWidth(room.width()) <= room.height():
                return
            factor = max(SHRINK_STEP * factor, 1)

    def _refresh(self) -> None:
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
        onwards = "Finish" if guide.is_last else "Next"
        self.next_button.setText(onwards if guide.is_done else "Skip")
        self.next_button.setDefault(guide.is_done)
        self._fit_text()
