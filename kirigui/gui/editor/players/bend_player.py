"""The control that animates the bending motions of an origami sheet."""

import time

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QHBoxLayout, QWidget

from kirigui.gui.common.widgets.controls import flat_button, icon_button
from kirigui.gui.common.workers import BRIEF_WAIT_SECONDS, Worker
from kirigui.gui.drawing.animations import SWING_SECONDS
from kirigui.gui.editor.presenter import Presenter
from kirigui.mechanics.bending import BendingMode, find_bending_mode, why_no_bending
from kirigui.model.designs.exports import why_no_creases
from kirigui.model.wording import as_sentence

FRAME_MS = 33
TIP = "Play a motion that bends some quads: one of the DOF"


class BendPlayer(QWidget):
    """A `BendPlayer` is the pair of buttons that rock an origami sheet to and fro in a quad-bending motion.

    It keeps playing through edits, each time with a motion of the new design, until no motion is left.
    """

    changed = Signal()  # playing has started or stopped, or has moved on to another motion

    def __init__(self, presenter: Presenter) -> None:
        super().__init__()
        self._presenter = presenter
        self._document = presenter.document
        self._worker = Worker(self)
        self.is_on = False
        self.bending: BendingMode | None = None
        self._motion_index = 0
        self._search_key: object = None  # the arguments of the last search for a motion
        self._start_time = 0.0
        self._timer = QTimer(self, interval=FRAME_MS)
        self._timer.timeout.connect(self._show_frame)
        self.button = icon_button("bend", "Bend", TIP, self.toggle)
        self.button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.button.setCheckable(True)
        self.next_button = flat_button("Another", "Play the next bending motion (N)", self.next_motion)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.button)
        layout.addWidget(self.next_button)
        self._document.changing.connect(self._discard_motion)
        self._document.replaced.connect(self.stop)
        self._document.updated.connect(self._refresh)
        presenter.view_options_changed.connect(self._refresh)

    def why_unavailable(self) -> str | None:
        """Return why no bending motion can be played, or None if one can."""
        if self._presenter.view_options.hides_answer:
            return "that would give the answer away"
        return why_no_bending(self._document.design, self._document.same_sheet_analysis)

    def toggle(self) -> None:
        """Start playing, or stop if a motion is already playing."""
        self._set_playing(not self.is_on)

    def stop(self) -> None:
        """Stop playing, and return the sheet to its rest pose."""
        if self.is_on:
            self._set_playing(False)

    def next_motion(self) -> None:
        """Play the next bending motion, or the first if none is playing."""
        self._motion_index += self.is_on
        self._set_playing(True)

    def _set_playing(self, is_on: bool) -> None:
        """Turn playing on or off. Turning it off rewinds to the first motion and clears the pose."""
        self.is_on = is_on
        if not is_on:
            self._motion_index = 0
            self._discard_motion()
            if self._presenter.transient.bending:
                self._presenter.update_transient(pose=None, bending=None)
        self._refresh()
        self.changed.emit()

    def _discard_motion(self) -> None:
        """Cancel the search for a bending motion, stop the animation, and drop the current motion."""
        self._worker.cancel()
        self._timer.stop()
        self.bending = None
        self._search_key = None

    def _refresh(self) -> None:
        """Update the buttons and, while playing, search for a bending motion if the last is out of date.

        That is so when the design, how far it is unfolded, or the number of the wanted motion has changed.
        """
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
        search_key = (design, self._presenter.view_options.opening, self._motion_index)
        if self.is_on and search_key != self._search_key:
            self._search_key = search_key
            self._worker.submit(
                lambda report: find_bending_mode(*search_key, report),
                self._on_motion_found,
                BRIEF_WAIT_SECONDS,
            )

    def _on_motion_found(self, bending: BendingMode | None) -> None:
        """Start animating the bending motion that the background search found, unless that is None."""
        self.bending = bending
        if bending:
            self._start_time = time.monotonic()
            self._timer.start()
            self._show_frame()

    def _show_frame(self) -> None:
        """Pose the sheet for the current time in its oscillation."""
        if self.bending and self.isVisible():
            pose = self.bending.pose((time.monotonic() - self._start_time) / SWING_SECONDS)
            self._presenter.update_transient(pose=pose, bending=self.bending)
