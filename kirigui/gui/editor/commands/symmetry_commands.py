"""Choosing a symmetry for the edits to keep."""

from collections.abc import Callable
from functools import partial

from kirigui.gui.common.commands import SEPARATOR, Command, Entry, requires
from kirigui.gui.editor.editor import Editor
from kirigui.model.designs.symmetry import Symmetry


class SymmetryCommands:
    """The entries of the Symmetry menu. Choosing one changes no move that is made already."""

    def __init__(self, editor: Editor, say: Callable[[str], None]) -> None:
        self._editor = editor
        self._choice = editor.symmetry
        self._say = say

    def entries(self) -> list[Entry]:
        is_chosen = requires(lambda: self._choice.scope.is_symmetric, "choose a symmetry first")
        apply = Command(
            "symmetry.apply",
            "&Make the design symmetric",
            "Add the images of the moves that are made already",
            lambda: self._editor.edit("make symmetric", self._choice.scope.with_all_images),
            needs=[is_chosen],
        )
        return [*map(self._command, Symmetry), SEPARATOR, apply]

    def _command(self, symmetry: Symmetry) -> Command:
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
        self._choice.choose(symmetry)
        if symmetry is not Symmetry.NONE:
            self._say(f"Clicks, pastes, Complete and Prune now keep the symmetry: {symmetry}.")
