"""The commands that choose a symmetry for edits to keep."""

from collections.abc import Callable
from functools import partial

from kirigui.gui.common.commands import SEPARATOR, Command, Entry, requires
from kirigui.gui.editor.editor import Editor
from kirigui.model.designs.symmetry import Symmetry


class SymmetryCommands:
    """`SymmetryCommands` provides the Symmetry menu, which has each further edit mirrored or rotated.

    Choosing a symmetry changes nothing that is already in the design.
    """

    def __init__(self, editor: Editor, show_status: Callable[[str], None]) -> None:
        self._editor = editor
        self._choice = editor.symmetry
        self._show_status = show_status

    def entries(self) -> list[Entry]:
        """Return one menu entry for each symmetry, and one that makes the existing design symmetric."""
        is_chosen = requires(lambda: self._choice.scope.is_symmetric, "choose a symmetry first")
        apply = Command(
            "symmetry.apply",
            "&Make the design symmetric",
            "Add the images of the moves that are made already",
            lambda: self._editor.edit("make symmetric", self._choice.scope.with_all_images),
            needs=[is_chosen],
        )
        return [*map(self._symmetry_command, Symmetry), SEPARATOR, apply]

    def _symmetry_command(self, symmetry: Symmetry) -> Command:
        """Return the checkable command that chooses `symmetry`."""
        is_none = symmetry is Symmetry.NONE
        return Command(
            f"symmetry.{symmetry.name.lower()}",
            symmetry.capitalize(),
            "Each edit stays where it is made" if is_none else "Each edit is made in its images too",
            partial(self._choose, symmetry),
            needs=[self._editor.document.condition(lambda design: symmetry.why_unavailable(design.sheet))],
            is_checked=lambda: self._choice.value is symmetry,
            choice="symmetry",
        )

    def _choose(self, symmetry: Symmetry) -> None:
        """Make further edits keep `symmetry`, and say so in the status bar."""
        self._choice.set_symmetry(symmetry)
        if symmetry is not Symmetry.NONE:
            self._show_status(f"Clicks, pastes, Complete and Prune now keep the symmetry: {symmetry}.")
