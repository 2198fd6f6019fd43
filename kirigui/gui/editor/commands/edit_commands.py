"""Undo, and edits to the selected block or else the whole sheet."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtGui import QKeySequence

from kirigui.gui.common.commands import Command, Condition, Entry, Place, requires
from kirigui.gui.editor.editor import Editor
from kirigui.model.designs import edits
from kirigui.model.designs.design import Design
from kirigui.model.designs.edits import Block
from kirigui.model.sheets.lattice import Lattice

Key = QKeySequence.StandardKey


class EditCommands:
    """The Edit menu, but for the clipboard."""

    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._document = editor.document
        self._selection = editor.select_tool

    def history(self) -> list[Entry]:
        history = self._document.history
        return [
            Command(
                "edit.undo",
                "&Undo",
                "Take back the last edit",
                history.undo,
                keys=Key.Undo,
                icon="undo",
                needs=[requires(history.canUndo, "there is nothing to undo")],
                place=Place.HISTORY,
                live_text=lambda: f"&Undo {history.undoText()}".strip(),
            ),
            Command(
                "edit.redo",
                "&Redo",
                "Make it again",
                history.redo,
                keys=["Ctrl+Shift+Z", "Ctrl+Y"],
                icon="redo",
                needs=[requires(history.canRedo, "there is nothing to redo")],
                place=Place.HISTORY,
                live_text=lambda: f"&Redo {history.redoText()}".strip(),
            ),
        ]

    def block_edits(self) -> list[Entry]:
        rows = [self._document.condition(edits.why_no_rows)]
        edit = self._block_edit
        return [
            Command(
                "block.all",
                "Select &all",
                "Select the whole sheet",
                lambda: self._editor.select(Block.all_of(Lattice.of(self._document.design.sheet))),
                keys=Key.SelectAll,
                needs=rows,
            ),
            edit("block.mirror-x", "Mirror &left to right", "Shift+H", partial(edits.mirrored, axis=0), rows),
            edit("block.mirror-y", "Mirror top to &bottom", "Shift+V", partial(edits.mirrored, axis=1), rows),
            edit("block.rotate", "R&otate", "Shift+R", edits.rotated, rows),
            edit("block.invert", "&Invert", "Shift+I", edits.inverted),
            edit("block.clear", "Cl&ear", "Delete", edits.cleared),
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
        run = partial(self._apply, name.lower(), change)
        return Command(id, text, tip, run, key, needs=needs, place=Place.SELECTION)

    def _apply(self, name: str, change: Callable[[Design], Design]) -> None:
        block = self._selection.block
        self._editor.edit_block(name, partial(edits.apply_to_block, block=block, edit=change), block)
        if block and change is edits.rotated:
            self._editor.select(block.turned(Lattice.of(self._document.design.sheet)))
