"""Watch one run, or two in step."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from kirigui.gui.common.widgets.controls import described, flat_button, icon_button, row, scale_font
from kirigui.gui.common.widgets.playback_bar import Transport
from kirigui.gui.common.workers import BRIEF, Worker
from kirigui.gui.drawing.animations import Phase, run_scene
from kirigui.gui.drawing.painting.scene_view import SceneView
from kirigui.gui.drawing.scene import Scene, ViewOptions
from kirigui.percolation.replay import Replay

PHASE_SECONDS = 0.4


class RunPlayer(QWidget):
    """Replays runs on a timeline, with each step's candidates, its choice and what followed."""

    stepped = Signal(int)
    taken_over = Signal(object)
    closed = Signal()

    def __init__(self, look: Callable[[], ViewOptions]) -> None:
        super().__init__()
        self._look = look
        self.replays: list[Replay] = []
        self._worker = Worker(self, patient=True)
        self.views = [described(SceneView(), name, "") for name in ("The run", "The second run")]
        self.transport = Transport("step", stride=len(Phase))
        self.transport.moved.connect(self.refresh)
        self.largest_button = flat_button(
            "Largest cascade", "Jump to the step that added the most (L)", self.show_largest
        )
        self.edit_buttons = [
            flat_button("Edit this step", "Take this step over as a design", lambda: self._take_over(0)),
            flat_button(
                "Edit right", "Take the right-hand run's step over as a design", lambda: self._take_over(1)
            ),
        ]
        close = icon_button("close", "Close", "Back to your design (Esc)", self.closed.emit)
        views = QHBoxLayout()
        views.setSpacing(2)
        for view in self.views:
            views.addWidget(view)
        bar = row([self.transport, self.largest_button, *self.edit_buttons, close], self.transport, spacing=2)
        bar.setContentsMargins(6, 3, 6, 3)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(views, 1)
        layout.addWidget(bar)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    @property
    def step(self) -> int:
        return self.transport.position // len(Phase)

    def why_no_cascades(self) -> str | None:
        """The condition of Largest cascade."""
        if not self.replays:
            return "no run is on the canvas: use Sweep ▸ Watch runs"
        setting = self.replays[0].setting
        return None if setting.solver.tracer else f"{setting.definition.move_noun}s make no cascade"

    def watch(self, replays: list[Replay], step: int = 0) -> None:
        self.replays = replays
        self._worker.cancel()
        for second in (self.views[1], self.edit_buttons[1]):
            second.setVisible(len(replays) > 1)
        self.largest_button.setVisible(self.why_no_cascades() is None)
        self.edit_buttons[0].setText("Edit left" if len(replays) > 1 else "Edit this step")
        steps = max((len(replay.moves) for replay in replays), default=0)
        self.transport.load(len(Phase) * steps, len(Phase) * step, PHASE_SECONDS)

    def show_largest(self) -> None:
        """Of two runs, the one that comes next, so that pressing again shows the other's."""
        steps = sorted(replay.largest_step for replay in self.replays)
        if steps:
            later = [step for step in steps if step > self.step]
            step = later[0] if later else steps[0]
            self.transport.pause()
            self.transport.go_to(len(Phase) * step)

    def scale_text(self, factor: float) -> None:
        for view in self.views:
            scale_font(view, factor)

    def refresh(self) -> None:
        replays = self.replays
        position = self.transport.position
        look = self._look()
        if replays:
            self.transport.label.setText(f"r = {self.step / len(replays[0].moves):.3f}")
            self._worker.submit(
                lambda _: [run_scene(replay, position, look) for replay in replays], self._show, BRIEF
            )
        self.stepped.emit(self.step)

    def _show(self, scenes: list[Scene]) -> None:
        for view, scene in zip(self.views, scenes, strict=False):
            view.show_scene(scene)

    def _take_over(self, which: int) -> None:
        self.taken_over.emit(self.replays[which].design_at(self.step))
