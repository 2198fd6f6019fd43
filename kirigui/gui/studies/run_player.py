"""This module replays one run of a sweep on the canvas, or two side by side."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from kirigui.gui.common.widgets.controls import flat_button, icon_button, row, scale_font, with_description
from kirigui.gui.common.widgets.playback_bar import PlaybackBar
from kirigui.gui.common.workers import BRIEF_WAIT_SECONDS, Worker
from kirigui.gui.drawing.animations import Phase, run_scene
from kirigui.gui.drawing.painting.scene_view import SceneView
from kirigui.gui.drawing.scene import Scene, ViewOptions
from kirigui.percolation.replay import Replay

PHASE_SECONDS = 0.4


class RunPlayer(QWidget):
    """The `RunPlayer` is a widget that replays one run, or two side by side, on a timeline.

    For each step it shows the candidate moves, the one that is picked, and its effect on the sheet.
    """

    stepped = Signal(int)  # the step that is shown
    edit_requested = Signal(object)  # the Design at that step, which the user wants to edit
    closed = Signal()

    def __init__(self, view_options: Callable[[], ViewOptions]) -> None:
        """Create the player. It calls `view_options` for the current options each time that it draws."""
        super().__init__()
        self._view_options = view_options
        self.replays: list[Replay] = []
        self._worker = Worker(self, lets_job_finish=True)
        self.views = [with_description(SceneView(), name, "") for name in ("The run", "The second run")]
        self.playback_bar = PlaybackBar("step", stride=len(Phase))
        self.playback_bar.moved.connect(self.refresh)
        self.largest_button = flat_button(
            "Largest cascade", "Jump to the step that added the most (L)", self.show_largest_cascade
        )
        self.edit_buttons = [
            flat_button(
                "Edit this step", "Take this step over as a design", lambda: self._on_edit_clicked(0)
            ),
            flat_button(
                "Edit right",
                "Take the right-hand run's step over as a design",
                lambda: self._on_edit_clicked(1),
            ),
        ]
        close = icon_button("close", "Close", "Back to your design (Esc)", self.closed.emit)
        views = QHBoxLayout()
        views.setSpacing(2)
        for view in self.views:
            views.addWidget(view)
        bar = row(
            [self.playback_bar, self.largest_button, *self.edit_buttons, close], self.playback_bar, spacing=2
        )
        bar.setContentsMargins(6, 3, 6, 3)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(views, 1)
        layout.addWidget(bar)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    @property
    def step(self) -> int:
        """Return the step of the runs that is shown, which is the number of moves made so far."""
        return self.playback_bar.position // len(Phase)

    def why_no_cascades(self) -> str | None:
        """Return why there is no jumping to the move that spread rigidity furthest, or None if there is.

        It needs a loaded run of a method in which rigidity spreads, which that of links is not.
        """
        if not self.replays:
            return "no run is on the canvas: use Sweep ▸ Watch runs"
        setting = self.replays[0].setting
        return None if setting.solver.tracer else f"{setting.definition.move_noun}s make no cascade"

    def watch(self, replays: list[Replay], step: int = 0) -> None:
        """Load one or two runs, paused after `step` moves. An empty list clears the player."""
        self.replays = replays
        self._worker.cancel()
        for second in (self.views[1], self.edit_buttons[1]):
            second.setVisible(len(replays) > 1)
        self.largest_button.setVisible(self.why_no_cascades() is None)
        self.edit_buttons[0].setText("Edit left" if len(replays) > 1 else "Edit this step")
        steps = max((len(replay.moves) for replay in replays), default=0)
        self.playback_bar.load(len(Phase) * steps, len(Phase) * step, PHASE_SECONDS)

    def show_largest_cascade(self) -> None:
        """Pause at the step whose move turned the most tiles, holes or origami quads rigid.

        With two runs, repeated calls alternate between the two runs' steps.
        """
        steps = sorted(replay.largest_step for replay in self.replays)
        if steps:
            later = [step for step in steps if step > self.step]
            step = later[0] if later else steps[0]
            self.playback_bar.pause()
            self.playback_bar.go_to(len(Phase) * step)

    def scale_text(self, factor: float) -> None:
        """Scale the captions and legends by `factor`, as for a projector."""
        for view in self.views:
            scale_font(view, factor)

    def refresh(self) -> None:
        """Redraw the runs at the timeline's position, in the background, and emit `stepped`."""
        replays = self.replays
        position = self.playback_bar.position
        view_options = self._view_options()
        if replays:
            self.playback_bar.label.setText(f"r = {self.step / len(replays[0].moves):.3f}")
            self._worker.submit(
                lambda _: [run_scene(replay, position, view_options) for replay in replays],
                self._on_scenes_built,
                BRIEF_WAIT_SECONDS,
            )
        self.stepped.emit(self.step)

    def _on_scenes_built(self, scenes: list[Scene]) -> None:
        """Show each run's new drawing in its own view, from left to right."""
        for view, scene in zip(self.views, scenes, strict=False):
            view.show_scene(scene)

    def _on_edit_clicked(self, index: int) -> None:
        """Emit the design that the left (0) or right (1) run has reached, for the editor to open."""
        self.edit_requested.emit(self.replays[index].design_at(self.step))
