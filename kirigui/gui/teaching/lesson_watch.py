"""What a learner has done, as the facts that a lesson's steps wait for."""

from typing import Any

from PySide6.QtCore import QObject, Signal

from kirigui.gui.studies.canvas_area import CanvasArea
from kirigui.gui.studies.open_sweeps import OpenSweep, OpenSweeps
from kirigui.rigidity.core.solver import Explanation


class LessonWatch(QObject):
    """Follows the design, the tools, the watched runs and the sweeps."""

    changed = Signal()

    def __init__(self, area: CanvasArea, sweeps: OpenSweeps) -> None:
        super().__init__(area)
        editor = area.editor
        self._editor = editor
        self._player = area.player
        self._events: dict[str, Any] = {}
        for signal in (
            editor.document.updated,
            editor.presenter.look_changed,
            editor.presenter.deployer.found,
        ):
            signal.connect(self.changed)
        editor.why_tool.explained.connect(self._note_explanation)
        editor.pull_tool.moved.connect(lambda: self._note(moved=True))
        editor.bend_player.changed.connect(self._note_bending)
        editor.opening_player.transport.moved.connect(self._note_opening)
        editor.cascade_player.transport.handled.connect(lambda: self._note(replayed=True))
        area.player.stepped.connect(self._note_step)
        sweeps.ended.connect(self._note_sweep)

    def restart(self) -> None:
        self._events = {"moved": False, "replayed": False, "bent": False}

    @property
    def facts(self) -> dict[str, Any]:
        presenter = self._editor.presenter
        facts = {"overlays": list(presenter.look.overlays), **self._events}
        if analysis := presenter.document.current:
            facts |= analysis.summary()
        if deployment := presenter.deployer.finished:
            facts |= {"state": str(deployment.state), "motions": deployment.motions}
        return facts

    def _note(self, **events: Any) -> None:
        self._events |= events
        self.changed.emit()

    def _note_explanation(self, explanation: Explanation) -> None:
        if len(explanation.implied):
            self._note(explained="local")
        elif len(explanation.fixed):
            self._note(explained="exact")
        else:
            self._note(explained="other")

    def _note_opening(self) -> None:
        share = self._editor.opening_player.share
        if share > self._events.get("opened", 0):
            self._note(opened=share, moved=True)

    def _note_bending(self) -> None:
        if self._editor.bend_player.is_on:
            self._note(bent=True)

    def _note_step(self, step: int) -> None:
        if self._player.replays:
            self._note(watched_steps=step, watched_runs=len(self._player.replays))

    def _note_sweep(self, sweep: OpenSweep) -> None:
        if sweep.results.is_complete:
            self._note(swept_k=[series.setting.k for series in sweep.results.series])
