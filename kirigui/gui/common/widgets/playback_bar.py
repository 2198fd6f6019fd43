"""Back, play, next, a timeline and a speed: the controls of anything that plays."""

from collections.abc import Iterator
from itertools import cycle, islice

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtWidgets import QHBoxLayout, QSlider, QWidget

from kirigui.gui.common.widgets.controls import Chooser, described, icon_button, plain_label

SPEEDS = {0.25: "¼×", 0.5: "½×", 1: "1×", 2: "2×", 4: "4×", 16: "16×"}
SHORTEST_MS = 15
REST_TICKS = 12


class Transport(QWidget):
    """Moves a position between 0 and the last. Its timeline counts `stride` positions as one."""

    moved = Signal(int)
    handled = Signal()  # by the user, as against playing by itself

    def __init__(self, unit: str, stride: int = 1, bounces: bool = False) -> None:
        """One that `bounces` plays to and fro until it is paused, resting at each end."""
        super().__init__()
        self._bounces = bounces
        self._way: Iterator[int] = iter(())
        self.position = 0
        self._last = 0
        self._stride = stride
        self._seconds = 0.3
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._tick)
        self.back_button = icon_button("back", "Back", f"One {unit} back (,)", lambda: self.step(-1))
        self.play_button = icon_button("play", "Play", "Play or pause (P)", self.toggle)
        self.play_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.play_button.setFixedWidth(self.fontMetrics().horizontalAdvance("Pause") + 40)
        self.next_button = icon_button("next", "Next", f"One {unit} on (.)", lambda: self.step(1))
        self.slider = described(QSlider(Qt.Orientation.Horizontal), "Timeline", f"Scrub through the {unit}s")
        self.slider.valueChanged.connect(self._scrub)
        self.label = plain_label()
        # Fixed, so that a new text does not lay the window out again.
        self.label.setFixedSize(self.fontMetrics().size(0, "wave 000 of 000"))
        self.speed = Chooser("Speed", "How fast it plays", SPEEDS)
        self.speed.choose(1)
        self.speed.currentIndexChanged.connect(self._set_pace)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for control in (self.back_button, self.play_button, self.next_button):
            layout.addWidget(control)
        layout.addWidget(self.slider, 1)
        layout.addWidget(self.label)
        layout.addWidget(self.speed)

    @property
    def is_playing(self) -> bool:
        return self._timer.isActive()

    def load(self, last: int, position: int, seconds_each: float) -> None:
        self.pause()
        self._last = last
        self._seconds = seconds_each
        self._set_pace()
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, last // self._stride)
        self.setEnabled(last > 0)
        self.go_to(position)

    def go_to(self, position: int) -> None:
        self.position = min(max(position, 0), self._last)
        with QSignalBlocker(self.slider):
            self.slider.setValue(self.position // self._stride)
        self.moved.emit(self.position)

    def step(self, by: int) -> None:
        self.pause()
        self.go_to(self.position + by)
        self.handled.emit()

    def play(self) -> None:
        if self._last:
            self._timer.start()
            self._name_button("Pause")
            if self._bounces:
                there = [*range(self._last), *[self._last] * REST_TICKS]
                back = [*range(self._last, 0, -1), *[0] * REST_TICKS]
                self._way = islice(cycle(there + back), self.position + 1, None)
            elif self.position == self._last:
                self.go_to(0)

    def pause(self) -> None:
        self._timer.stop()
        self._name_button("Play")

    def toggle(self) -> None:
        if self.is_playing:
            self.pause()
        else:
            self.play()
        self.handled.emit()

    def hasten(self, by: int) -> None:
        wanted = self.speed.currentIndex() + by
        if 0 <= wanted < self.speed.count():
            self.speed.setCurrentIndex(wanted)

    def _name_button(self, text: str) -> None:
        if text != self.play_button.text():
            self.play_button.setText(text)
            self.play_button.show_icon(text.lower())

    def _set_pace(self) -> None:
        interval = round(1000 * self._seconds / self.speed.value)
        self._timer.setInterval(max(interval, SHORTEST_MS))

    def _scrub(self, value: int) -> None:
        self.step(value * self._stride - self.position)

    def _tick(self) -> None:
        if self._bounces:
            self.go_to(next(self._way))
            return
        if self.position + 1 >= self._last:
            self.pause()
        self.go_to(self.position + 1)
