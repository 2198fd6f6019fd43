"""This module records what a learner has done, as the facts that a lesson's goals are tested against."""

from typing import Any

from PySide6.QtCore import QObject, Signal

from kirigui.gui.studies.canvas_area import CanvasArea
from kirigui.gui.studies.open_sweeps import OpenSweep, OpenSweeps
from kirigui.rigidity.core.solver import Explanation


class FactTracker(QObject):
    """Collects the named values ("facts") that a lesson's goals are tested against.

    They describe the open design, and what the learner has done in the editor and with runs and sweeps.
    """

    changed = Signal()

    def __init__(self, area: CanvasArea, sweeps: OpenSweeps) -> None:
        super().__init__(area)
        editor = area.editor
        self._editor = editor
        self._player = area.player
        self._events: dict[str, Any] = {}
        for signal in (
            editor.document.updated,
            editor.presenter.view_options_changed,
            editor.presenter.deployment_checker.changed,
        ):
            signal.connect(self.changed)
        editor.why_tool.explained.connect(self._on_explained)
        editor.pull_tool.moved.connect(lambda: self._record(moved=True))
        editor.bend_player.changed.connect(self._on_bending_changed)
        editor.opening_player.playback_bar.moved.connect(self._on_opening_moved)
        editor.cascade_player.playback_bar.user_interacted.connect(lambda: self._record(replayed=True))
        area.player.stepped.connect(self._on_run_stepped)
        sweeps.ended.connect(self._on_sweep_ended)

    def restart(self) -> None:
        """Forget what the learner has done so far, at the start of a lesson's step."""
        self._events = {"moved": False, "replayed": False, "bent": False}

    @property
    def facts(self) -> dict[str, Any]:
        """Return the named values that a lesson's goals are tested against.

        They are the overlays shown, the learner's actions in this step and, once known, the design's rigidity
        summary and whether it can open.
        """
        presenter = self._editor.presenter
        facts = {"overlays": list(presenter.view_options.overlays), **self._events}
        if analysis := presenter.document.current_analysis:
            facts |= analysis.summary()
        if deployment := presenter.deployment_checker.final_result:
            facts |= {"state": str(deployment.state), "motions": deployment.motions}
        return facts

    def _record(self, **events: Any) -> None:
        """Store named values that say what the learner did, such as `moved=True`, and emit `changed`."""
        self._events |= events
        self.changed.emit()

    def _on_explained(self, explanation: Explanation) -> None:
        """Record for the lesson's goals how the "Why?" tool explained that a tile or hole is rigid.

        The value is "local" if rigidity spread there through neighbours, "exact" if it follows from fixed
        tiles and holes without such a chain, and otherwise "other".
        """
        if len(explanation.implied):
            self._record(explained="local")
        elif len(explanation.fixed):
            self._record(explained="exact")
        else:
            self._record(explained="other")

    def _on_opening_moved(self) -> None:
        """Record the furthest that the learner has opened the sheet, from 0 (closed) to 1 (fully)."""
        fraction = self._editor.opening_player.share
        if fraction > self._events.get("opened", 0):
            self._record(opened=fraction, moved=True)

    def _on_bending_changed(self) -> None:
        """Record that the learner has played a bending motion of an origami sheet."""
        if self._editor.bend_player.is_on:
            self._record(bent=True)

    def _on_run_stepped(self, step: int) -> None:
        """Record for the lesson's goals which step of a replay is shown, and in how many runs."""
        if self._player.replays:
            self._record(watched_steps=step, watched_runs=len(self._player.replays))

    def _on_sweep_ended(self, sweep: OpenSweep) -> None:
        """Record for the lesson's goals each k (candidate moves per step) of a completed sweep."""
        if sweep.results.is_complete:
            self._record(swept_k=[series.setting.k for series in sweep.results.series])
