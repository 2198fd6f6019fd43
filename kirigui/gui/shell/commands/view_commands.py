"""The View menu's commands for zoom and playback, and for hiding the answer."""

from functools import partial

from kirigui.gui.common.commands import Command, Entry, Place, Submenu
from kirigui.gui.studies.canvas_area import CanvasArea


class ViewCommands:
    """`ViewCommands` provides zoom and playback for the design or the replayed runs, whichever is shown.

    It also provides "Hide the answer", which conceals the design's rigidity so that a class can guess it.
    """

    def __init__(self, area: CanvasArea) -> None:
        self._area = area

    def entries(self) -> list[Entry]:
        """Return the menu entries for zooming, the Playback submenu, and Hide the answer."""
        presenter = self._area.editor.presenter
        return [
            Command(
                "view.zoom-in",
                "Zoom &in",
                "Or turn the wheel, or pinch; two fingers or the right button pan",
                partial(self._zoom, 1),
                keys=["+", "=", "Ctrl++"],
            ),
            Command(
                "view.zoom-out", "Zoom o&ut", "Or turn the wheel", partial(self._zoom, -1), ["-", "Ctrl+-"]
            ),
            Command(
                "view.fit",
                "&Fit",
                "Show the whole sheet",
                self._fit,
                ["F", "Ctrl+0"],
                "fit",
                place=Place.VIEW | Place.CONTEXT,
            ),
            Submenu("Play&back", self._playback_entries()),
            Command(
                "view.hide-answer",
                "Hide the &answer",
                "Show only the moves, and no DOF, until the class has guessed",
                lambda: presenter.update_view_options(hides_answer=not presenter.view_options.hides_answer),
                keys="Q",
                is_checked=lambda: presenter.view_options.hides_answer,
            ),
        ]

    def _playback_entries(self) -> list[Entry]:
        """Return the Playback submenu's entries, which play, step and pace the canvas's animation.

        That is the spread of rigidity, the opening of the sheet, or the replay of a run.
        """
        area = self._area
        command = partial(Command, needs=[area.why_nothing_plays])
        one_step = "One wave, one pose, or one phase of a run"
        return [
            Command(
                "play.toggle",
                "Play or pause",
                "The cascade, the opening or the run",
                lambda: area.playback_bar.toggle(),
                keys="P",
                needs=[self._why_no_playback],
            ),
            command("play.back", "Step back", one_step, lambda: area.playback_bar.step(-1), ","),
            command("play.forward", "Step forward", one_step, lambda: area.playback_bar.step(1), "."),
            command(
                "play.faster", "Faster", "Raise the speed", lambda: area.playback_bar.change_speed(1), ">"
            ),
            command(
                "play.slower", "Slower", "Lower the speed", lambda: area.playback_bar.change_speed(-1), "<"
            ),
            Command(
                "play.largest",
                "Largest cascade",
                "Jump to it, in the run that you are watching",
                area.player.show_largest_cascade,
                keys="L",
                needs=[area.player.why_no_cascades],
            ),
        ]

    def _zoom(self, steps: int) -> None:
        """Zoom every visible view of a sheet in by `steps` wheel notches, or out if that is negative."""
        for view in self._area.views:
            view.zoom(steps)

    def _fit(self) -> None:
        """Fit the whole sheet into every visible view."""
        for view in self._area.views:
            view.fit()

    def _why_no_playback(self) -> str | None:
        """Return why the "Play or pause" command cannot run, or None if it can."""
        area = self._area
        is_shearing = area.editor.tool is area.editor.pull_tool and not (
            area.plays_opening or area.is_watching
        )
        return "this motion follows only the hand" if is_shearing else area.why_nothing_plays()
