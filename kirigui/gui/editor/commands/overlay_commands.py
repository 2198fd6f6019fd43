"""The commands that turn overlays on and off, and that choose what the cells' colours show."""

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
    """Return the Overlays menu's entries, which turn extra layers of marks on the canvas on and off.

    They are followed by the entries that choose what the colours of tiles and holes show.
    """
    overlays = [_overlay_command(editor, overlay) for overlay in Overlay]
    colourings = [_colouring_command(editor.presenter, colouring) for colouring in Colouring]
    return [*overlays, SEPARATOR, *colourings]


def _overlay_command(editor: Editor, overlay: Overlay) -> Command:
    """Return the checkable command that shows and hides `overlay`, a layer of marks on the canvas."""
    presenter = editor.presenter

    def toggle() -> None:
        editor.cascade_player.finish()
        presenter.update_view_options(overlays=presenter.view_options.overlays ^ {overlay})

    return Command(
        f"overlay.{overlay}",
        overlay.text,
        overlay.tip,
        toggle,
        keys=overlay.key,
        needs=[lambda: None if overlay in presenter.artist.overlays else _wrong_mode_message(presenter)],
        is_checked=lambda: overlay in presenter.view_options.overlays,
    )


def _colouring_command(presenter: Presenter, colouring: Colouring) -> Command:
    """Return the checkable command that makes `colouring` the way to colour rigid tiles and holes."""
    return Command(
        f"colouring.{colouring}",
        f"Colour by {colouring}",
        COLOURING_TIPS[colouring],
        partial(presenter.update_view_options, colouring=colouring),
        needs=[lambda: None if presenter.artist.has_colourings else _wrong_mode_message(presenter)],
        is_checked=lambda: presenter.view_options.colouring is colouring,
        choice="colouring",
    )


def _wrong_mode_message(presenter: Presenter) -> str:
    """Return the message that a display option does not apply to the design's kind of constraint."""
    return f"that has no meaning in the {presenter.document.design.definition.mode} mode"
