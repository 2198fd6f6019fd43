"""Turning overlays on and off, and choosing what the colours tell."""

from functools import partial

from kirigui.gui.common.commands import SEPARATOR, Command, Entry
from kirigui.gui.drawing.scene import Colouring
from kirigui.gui.editor.editor import Editor
from kirigui.gui.editor.presenter import Presenter
from kirigui.model.options.overlays import Overlay

COLOURING_TIPS = {
    Colouring.STATE: "Fixed, implied and floppy",
    Colouring.WAVE: "The wave in which each cell follows from all the fixed ones",
    Colouring.MOVE: "The move that made each cell rigid",
}


def overlay_entries(editor: Editor) -> list[Entry]:
    overlays = [_overlay(editor, overlay) for overlay in Overlay]
    colourings = [_colouring(editor.presenter, colouring) for colouring in Colouring]
    return [*overlays, SEPARATOR, *colourings]


def _overlay(editor: Editor, overlay: Overlay) -> Command:
    presenter = editor.presenter

    def toggle() -> None:
        editor.cascade_player.finish()
        presenter.restyle(overlays=presenter.look.overlays ^ {overlay})

    return Command(
        f"overlay.{overlay}",
        overlay.text,
        overlay.tip,
        toggle,
        keys=overlay.key,
        needs=[lambda: None if overlay in presenter.artist.overlays else _not_in_this_mode(presenter)],
        is_checked=lambda: overlay in presenter.look.overlays,
    )


def _colouring(presenter: Presenter, colouring: Colouring) -> Command:
    return Command(
        f"colouring.{colouring}",
        f"Colour by {colouring}",
        COLOURING_TIPS[colouring],
        partial(presenter.restyle, colouring=colouring),
        needs=[lambda: None if presenter.artist.has_colourings else _not_in_this_mode(presenter)],
        is_checked=lambda: presenter.look.colouring is colouring,
        choice="colouring",
    )


def _not_in_this_mode(presenter: Presenter) -> str:
    return f"that has no meaning in the {presenter.document.design.definition.mode} mode"
