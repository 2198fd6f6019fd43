"""This module provides the playback controls that cascades, openings and runs share."""

from collections.abc import Iterator
from itertools import cycle, islice

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtWidgets import QHBoxLayout, QSlider, QWidget

from kirigui.gui.common.widgets.controls import ValueComboBox, icon_button, plain_label, with_description

SPEEDS = {0.25: "¼×", 0.5: "½×", 1: "1×", 2: "2×", 4: "4×", 16: "16×"}
MIN_INTERVAL_MS = 15  # the shortest interval between two positions
REST_TICKS = 12  # how long back-and-forth playback waits at each end


class PlaybackBar(QWidget):
    """A `PlaybackBar` has Back, Play and Next buttons, a timeline slider and a choice of speed.

    It moves an integer `position` between 0 and a last position, and its owner shows the matching frame.
    """

    moved = Signal(int)  # the new position
    user_interacted = Signal()  # The user stepped, scrubbed, or pressed Play or Pause.

    def __init__(self, unit: str, stride: int = 1, bounces: bool = False) -> None:
        """Create the bar. `unit` names one position in the tooltips, such as "wave".

        One step of the slider is `stride` positions. If `bounces` is set, playback goes back and forth until
        it is paused, and rests at each end.
        """
        super().__init__()
        self._bounces = bounces
        self._bounce_positions: Iterator[int] = iter(())
        self.position = 0
        self._last = 0
        self._stride = stride
        self._seconds = 0.3
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._on_timer)
        self.back_button = icon_button("back", "Back", f"One {unit} back (,)", lambda: self.step(-1))
        self.play_button = icon_button("play", "Play", "Play or pause (P)", self.toggle)
        self.play_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.play_button.setFixedWidth(self.fontMetrics().horizontalAdvance("Pause") + 40)
        self.next_button = icon_button("next", "Next", f"One {unit} on (.)", lambda: self.step(1))
        self.slider = with_description(
            QSlider(Qt.Orientation.Horizontal), "Timeline", f"Scrub through the {unit}s"
        )
        self.slider.valueChanged.connect(self._on_slider_changed)
        self.label = plain_label()
        # The size is fixed, so that a new text does not lay the window out again.
        self.label.setFixedSize(self.fontMetrics().size(0, "wave 000 of 000"))
        self.speed = ValueComboBox("Speed", "How fast it plays", SPEEDS)
        self.speed.select_value(1)
        self.speed.currentIndexChanged.connect(self._update_interval)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for control in (self.back_button, self.play_button, self.next_button):
            layout.addWidget(control)
        layout.addWidget(self.slider, 1)
        layout.addWidget(self.label)
        layout.addWidget(self.speed)

    @property
    def is_playing(self) -> bool:
        """Whether the timeline is advancing by itself, rather than paused."""
        return self._timer.isActive()

    def load(self, last: int, position: int, frame_seconds: float) -> None:
        """Pause, and set up a timeline from 0 to `last`, at `position`.

        At normal speed, each position is shown for `frame_seconds`.
        """
        self.pause()
        self._last = last
        self._seconds = frame_seconds
        self._update_interval()
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, last // self._stride)
        self.setEnabled(last > 0)
        self.go_to(position)

    def go_to(self, position: int) -> None:
        """Move to the frame number `position`, clamped to the timeline, and emit `moved`."""
        self.position = min(max(position, 0), self._last)
        with QSignalBlocker(self.slider):
            self.slider.setValue(self.position // self._stride)
        self.moved.emit(self.position)

    def step(self, by: int) -> None:
        """Pause, move `by` frames (backwards if negative), and emit `user_interacted`."""
        self.pause()
        self.go_to(self.position + by)
        self.user_interacted.emit()

    def play(self) -> None:
        """Start playback. One-way playback that has reached its end starts again from 0."""
        if self._last:
            self._timer.start()
            self._update_play_button("Pause")
            if self._bounces:
                there = [*range(self._last), *[self._last] * REST_TICKS]
                back = [*range(self._last, 0, -1), *[0] * REST_TICKS]
                self._bounce_positions = islice(cycle(there + back), self.position + 1, None)
            elif self.position == self._last:
                self.go_to(0)

    def pause(self) -> None:
        """Stop playback at the current position."""
        self._timer.stop()
        self._update_play_button("Play")

    def toggle(self) -> None:
        """Switch between playing and paused, at the user's request."""
        if self.is_playing:
            self.pause()
        else:
            self.play()
        self.user_interacted.emit()

    def change_speed(self, by: int) -> None:
        """Select the speed that is `by` entries faster, or slower if negative, if there is one."""
        wanted = self.speed.currentIndex() + by
        if 0 <= wanted < self.speed.count():
            self.speed.setCurrentIndex(wanted)

    def _update_play_button(self, text: str) -> None:
        """Label the play button "Play" or "Pause", and give it the matching icon."""
        if text != self.play_button.text():
            self.play_button.setText(text)
            self.play_button.show_icon(text.lower())

    def _update_interval(self) -> None:
        """Set the playback timer's interval from the selected speed."""
        interval = round(1000 * self._seconds / self.speed.value)
        self._timer.setInterval(max(interval, MIN_INTERVAL_MS))

    def _on_slider_changed(self, value: int) -> None:
        """Pause, and move to the frame for the `value` to which the user has dragged the slider."""
        self.step(value * self._stride - self.position)

    def _on_timer(self) -> None:
        """Advance playback by one position. One-way playback pauses at the end."""
        if self._bounces:
            self.go_to(next(self._bounce_positions))
            return
        if self.position + 1 >= self._last:
            self.pause()
        self.go_to(self.position + 1)
