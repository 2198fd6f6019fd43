"""This module provides the window's central widget, which shows either the editor or replayed runs."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QStackedWidget

from kirigui.gui.common.widgets.playback_bar import PlaybackBar
from kirigui.gui.drawing.painting.scene_view import SceneView
from kirigui.gui.editor.editor import Editor
from kirigui.gui.studies.run_player import RunPlayer
from kirigui.mechanics.dragging.motions import why_no_deployment
from kirigui.percolation.replay import Replay
from kirigui.rigidity.solvers import why_no_cascades


class CanvasArea(QStackedWidget):
    """The `CanvasArea` is the central widget, which shows the design editor or else a replay of runs."""

    watching_changed = Signal(bool)

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self.editor = editor
        self.player = RunPlayer(lambda: editor.presenter.view_options)
        self.addWidget(editor)
        self.addWidget(self.player)
        editor.presenter.view_options_changed.connect(self.player.refresh)
        editor.document.changed.connect(lambda _: self.stop_watching())
        self.player.closed.connect(self.stop_watching)

    @property
    def is_watching(self) -> bool:
        """Return whether replayed runs are shown in place of the editor."""
        return bool(self.player.replays)

    @property
    def views(self) -> list[SceneView]:
        """Return the drawing widgets on screen: one for each replayed run, or else the editor's canvas."""
        return self.player.views[: len(self.player.replays)] if self.is_watching else [self.editor.canvas]

    @property
    def playback_bar(self) -> PlaybackBar:
        """Return the playback bar that Play and the other playback commands act on.

        It is that of the replayed runs if any are shown, else of a linked sheet's opening motion, or else of
        the spread of rigidity.
        """
        if self.is_watching:
            return self.player.playback_bar
        editor = self.editor
        return (editor.opening_player if self.plays_opening else editor.cascade_player).playback_bar

    @property
    def plays_opening(self) -> bool:
        """Return whether Play would open a linked sheet, rather than play a run or the spread of rigidity."""
        return not (self.is_watching or why_no_deployment(self.editor.document.design))

    def why_design_is_hidden(self) -> str | None:
        """Return why commands cannot work on the design while a run hides it, or None if it is shown."""
        if self.is_watching:
            return "that works on your design: close the run first (Esc), or edit this step"
        return None

    def why_nothing_plays(self) -> str | None:
        """Return why Play has no run, opening motion or spread of rigidity to show, or None if it has one."""
        if self.plays_opening:
            return self.editor.opening_player.why_no_motion()
        return None if self.is_watching else why_no_cascades(self.editor.document.design)

    def watch(self, replays: list[Replay], step: int = 0) -> None:
        """Show one or two replayed runs in place of the editor, paused after `step` moves."""
        self.player.watch(replays, step)
        self.setCurrentWidget(self.player)
        self.take_focus()
        self.watching_changed.emit(True)

    def stop_watching(self) -> None:
        """Close any replayed runs, and show the editor again."""
        if self.is_watching:
            self.player.watch([])
            self.setCurrentWidget(self.editor)
            self.take_focus()
            self.watching_changed.emit(False)

    def take_focus(self) -> None:
        """Give the keyboard focus to the run player or the editor's canvas, whichever is shown."""
        if self.is_watching:
            self.player.setFocus()
        else:
            self.editor.canvas.setFocus()
