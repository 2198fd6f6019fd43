"""Rocks an origami sheet through the bending motions that it has left."""

import time

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QHBoxLayout, QWidget

from kirigui.gui.common.widgets.controls import flat_button, icon_button
from kirigui.gui.common.workers import BRIEF, Worker
from kirigui.gui.drawing.animations import SWING_SECONDS
from kirigui.gui.editor.presenter import Presenter
from kirigui.mechanics.bending import Bending, find_bending, why_no_bending
from kirigui.model.methods.miura import why_no_creases
from kirigui.model.wording import as_sentence

FRAME_MS = 33
TIP = "Play a motion that bends some quads: one of the DOF"


class BendPlayer(QWidget):
    """It goes on through edits, each time with a motion of the new design, until none is left."""

    changed = Signal()

    def __init__(self, presenter: Presenter) -> None:
        super().__init__()
        self._presenter = presenter
        self._document = presenter.document
        self._worker = Worker(self)
        self.is_on = False
        self.bending: Bending | None = None
        self._number = 0
        self._question: object = None  # what the bending is the answer to
        self._started = 0.0
        self._timer = QTimer(self, interval=FRAME_MS)
        self._timer.timeout.connect(self._swing)
        self.button = icon_button("bend", "Bend", TIP, self.toggle)
        self.button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.button.setCheckable(True)
        self.next_button = flat_button("Another", "Play the next bending motion (N)", self.next_motion)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.button)
        layout.addWidget(self.next_button)
        self._document.changing.connect(self._forget)
        self._document.replaced.connect(self.stop)
        self._document.updated.connect(self._follow)
        presenter.look_changed.connect(self._follow)

    def why_unavailable(self) -> str | None:
        """The condition of its commands."""
        if self._presenter.look.hides_answer:
            return "that would give the answer away"
        return why_no_bending(self._document.design, self._document.of_this_sheet)

    def toggle(self) -> None:
        self._switch(not self.is_on)

    def stop(self) -> None:
        if self.is_on:
            self._switch(False)

    def next_motion(self) -> None:
        self._number += self.is_on
        self._switch(True)

    def _switch(self, is_on: bool) -> None:
        self.is_on = is_on
        if not is_on:
            self._number = 0
            self._forget()
            if self._presenter.stage.bending:
                self._presenter.restage(pose=None, bending=None)
        self._follow()
        self.changed.emit()

    def _forget(self) -> None:
        self._worker.cancel()
        self._timer.stop()
        self.bending = None
        self._question = None

    def _follow(self) -> None:
        design = self._document.design
        reason = self.why_unavailable()
        if self.is_on and reason:
            self.stop()
            return
        if not why_no_creases(design):
            self.setEnabled(not reason)
            self.button.setChecked(self.is_on)
            self.next_button.setEnabled(self.is_on)
            self.button.setToolTip(as_sentence(reason) if reason else f"{TIP} (Shift+P)")
        question = (design, self._presenter.look.opening, self._number)
        if self.is_on and question != self._question:
            self._question = question
            self._worker.submit(lambda report: find_bending(*question, report), self._take, BRIEF)

    def _take(self, bending: Bending | None) -> None:
        self.bending = bending
        if bending:
            self._started = time.monotonic()
            self._timer.start()
            self._swing()

    def _swing(self) -> None:
        if self.bending and self.isVisible():
            pose = self.bending.pose((time.monotonic() - self._started) / SWING_SECONDS)
            self._presenter.restage(pose=pose, bending=self.bending)
