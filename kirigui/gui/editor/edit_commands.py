"""Undo, the clipboard, and edits to the selected block or else the whole sheet."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication

from kirigui.files.designs import design_text, parse_design
from kirigui.gui.common.commands import SEPARATOR, Command, Condition, Entry, Toolbar, requires
from kirigui.gui.common.tasks import Tasks
from kirigui.gui.editor.editor import Editor
from kirigui.model import edits
from kirigui.model.design import Design
from kirigui.model.edits import Block
from kirigui.model.errors import InputError
from kirigui.model.lattice import Lattice

Key = QKeySequence.StandardKey


class EditCommands:
    """The Edit menu. A block is copied as the text of a design file, so it pastes into another window too."""

    def __init__(self, editor: Editor, tasks: Tasks, say: Callable[[str], None]) -> None:
        self._editor = editor
        self._document = editor.document
        self._selection = editor.select_tool
        self._tasks = tasks
        self._say = say
        self._copied: Block | None = None
        self._has_rows = editor.document.condition(edits.lack_of_rows)

    def entries(self) -> list[Entry]:
        return [*self._history(), SEPARATOR, *self._clipboard(), SEPARATOR, *self._block_edits()]

    def _history(self) -> list[Command]:
        history = self._document.history
        return [
            Command(
                "edit.undo",
                "&Undo",
                "Take back the last edit",
                history.undo,
                keys=Key.Undo,
                needs=[requires(history.canUndo, "there is nothing to undo")],
                toolbar=Toolbar.HISTORY,
                live_text=lambda: f"&Undo {history.undoText()}".strip(),
            ),
            Command(
                "edit.redo",
                "&Redo",
                "Make it again",
                history.redo,
                keys=["Ctrl+Shift+Z", "Ctrl+Y"],
                needs=[requires(history.canRedo, "there is nothing to redo")],
                toolbar=Toolbar.HISTORY,
                live_text=lambda: f"&Redo {history.redoText()}".strip(),
            ),
        ]

    def _clipboard(self) -> list[Command]:
        return [
            Command("edit.cut", "Cu&t", "Copy the selected block, and clear it", self._cut, Key.Cut),
            Command(
                "edit.copy", "&Copy", "Copy the selected block, or the whole design", self._copy, Key.Copy
            ),
            Command(
                "edit.paste",
                "&Paste",
                "Lay the copied block at the selection, or else at the pointer",
                self._paste,
                keys=Key.Paste,
                needs=[self._has_rows],
            ),
            Command(
                "edit.select-all",
                "Select &all",
                "Select the whole sheet",
                self._select_all,
                keys=Key.SelectAll,
                needs=[self._has_rows],
            ),
        ]

    def _block_edits(self) -> list[Command]:
        edit = self._block_edit
        rows = [self._has_rows]
        return [
            edit("edit.mirror-x", "Mirror &left to right", "Shift+H", partial(edits.mirrored, axis=0), rows),
            edit("edit.mirror-y", "Mirror top to &bottom", "Shift+V", partial(edits.mirrored, axis=1), rows),
            edit("edit.rotate", "R&otate", "Shift+R", edits.rotated, rows),
            edit("edit.invert", "&Invert", "Shift+I", edits.inverted),
            edit("edit.clear", "Cl&ear", "Delete", edits.cleared),
        ]

    def _block_edit(
        self,
        id: str,
        text: str,
        key: str,
        change: Callable[[Design], Design],
        needs: Sequence[Condition] = (),
    ) -> Command:
        name = text.replace("&", "")
        tip = f"{name}: the selected block, or else the whole sheet"
        return Command(id, text, tip, partial(self._apply, name.lower(), change), key, needs=needs)

    def _apply(self, name: str, change: Callable[[Design], Design]) -> None:
        self._editor.edit(name, partial(edits.within, block=self._selection.block, edit=change))

    def _select_all(self) -> None:
        sheet = Lattice.of(self._document.design.sheet)
        self._editor.use(self._selection)
        self._selection.select(Block(0, 0, sheet.rows, sheet.cols))

    def _copy(self) -> None:
        design = self._document.design
        block = self._selection.block

        def as_text(_: object) -> str:
            return design_text(edits.cropped(design, block) if block else design)

        QApplication.clipboard().setText(self._tasks.run("Copying", as_text))
        self._copied = block
        self._say("Copied. Point at, or select, where its top left tile should go, and paste.")

    def _cut(self) -> None:
        self._copy()
        self._apply("cut", edits.cleared)

    def _paste(self) -> None:
        text = QApplication.clipboard().text()
        top, left = self._corner()
        if "kirigui-design" not in text:
            raise InputError("the clipboard holds no block of a design")
        self._editor.edit("paste", lambda design: edits.pasted(design, parse_design(text), top, left))

    def _corner(self) -> tuple[int, int]:
        """The selection's, unless that is still the block just copied and the pointer is on the canvas."""
        sheet = Lattice.of(self._document.design.sheet)
        block = self._selection.block
        geometry = self._editor.presenter.geometry
        pointer = self._editor.canvas.pointer
        is_newly_selected = block is not None and block is not self._copied
        if geometry is None or pointer is None or is_newly_selected:
            return (block.top, block.left) if block else (0, 0)
        offsets = geometry.centres[: sheet.tile_count] - pointer
        nearest = np.argmin(np.hypot(*offsets.T))
        top, left = sheet.places[nearest].tolist()
        return top, left
