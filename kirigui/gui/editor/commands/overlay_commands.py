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
    """Return the entries of the Overlays menu: one for each overlay, and one for each colouring."""
    overlays = [_overlay_command(editor, overlay) for overlay in Overlay]
    colourings = [_colouring_command(editor.presenter, colouring) for colouring in Colouring]
    return [*overlays, SEPARATOR, *colourings]


def _overlay_command(editor: Editor, overlay: Overlay) -> Command:
    """Return the checkable command that turns `overlay` on and off."""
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
    """Return the command that colours the cells by `colouring`."""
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
    """Return the message that an overlay or a colouring does not apply to the current mode."""
    return f"that has no meaning in the {presenter.document.design.definition.mode} mode"
