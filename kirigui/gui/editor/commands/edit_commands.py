"""Undo and Redo, and the commands that transform the selected block or the whole sheet."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtGui import QKeySequence

from kirigui.gui.common.commands import Command, Condition, Entry, Place, requires
from kirigui.gui.editor.editor import Editor
from kirigui.model.designs import edits
from kirigui.model.designs.design import Design
from kirigui.model.designs.edits import Block

Key = QKeySequence.StandardKey


class EditCommands:
    """`EditCommands` provides the Edit menu's commands, except for those that use the clipboard."""

    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._document = editor.document
        self._select_tool = editor.select_tool

    def undo_entries(self) -> list[Entry]:
        """Return the menu entries for Undo and Redo."""
        undo_stack = self._document.undo_stack
        return [
            Command(
                "edit.undo",
                "&Undo",
                "Take back the last edit",
                undo_stack.undo,
                keys=Key.Undo,
                icon="undo",
                needs=[requires(undo_stack.canUndo, "there is nothing to undo")],
                place=Place.HISTORY,
                live_text=lambda: f"&Undo {undo_stack.undoText()}".strip(),
            ),
            Command(
                "edit.redo",
                "&Redo",
                "Make it again",
                undo_stack.redo,
                keys=["Ctrl+Shift+Z", "Ctrl+Y"],
                icon="redo",
                needs=[requires(undo_stack.canRedo, "there is nothing to redo")],
                place=Place.HISTORY,
                live_text=lambda: f"&Redo {undo_stack.redoText()}".strip(),
            ),
        ]

    def block_entries(self) -> list[Entry]:
        """Return the menu entries for Select all, Mirror, Rotate, Invert and Clear."""
        needs_rows = [self._document.condition(edits.why_no_rows)]
        edit = self._block_command
        return [
            Command(
                "block.all",
                "Select &all",
                "Select the whole sheet",
                lambda: self._editor.select(Block.all_of(self._document.design.lattice)),
                keys=Key.SelectAll,
                needs=needs_rows,
            ),
            edit(
                "block.mirror-x",
                "Mirror &left to right",
                "Shift+H",
                partial(edits.mirrored, axis=0),
                needs_rows,
            ),
            edit(
                "block.mirror-y",
                "Mirror top to &bottom",
                "Shift+V",
                partial(edits.mirrored, axis=1),
                needs_rows,
            ),
            edit("block.rotate", "R&otate", "Shift+R", edits.rotated, needs_rows),
            edit("block.invert", "&Invert", "Shift+I", edits.inverted),
            edit("block.clear", "Cl&ear", "Delete", edits.cleared),
        ]

    def _block_command(
        self,
        id: str,
        text: str,
        key: str,
        change: Callable[[Design], Design],
        needs: Sequence[Condition] = (),
    ) -> Command:
        """Return a command that applies `change` to the selected tiles, or else the whole sheet.

        `text` is its menu text, `key` is its shortcut, and `needs` are the conditions for it to be enabled.
        """
        name = text.replace("&", "")
        tip = f"{name}: the selected block, or else the whole sheet"
        run = partial(self._apply_to_selection, name.lower(), change)
        return Command(id, text, tip, run, key, needs=needs, place=Place.SELECTION)

    def _apply_to_selection(self, name: str, change: Callable[[Design], Design]) -> None:
        """Apply `change` to the selected tiles, or else the whole sheet, as the undo step `name`.

        After a rotation, the selection turns with the tiles.
        """
        block = self._select_tool.block
        self._editor.edit_block(name, partial(edits.apply_to_block, block=block, edit=change), block)
        if block and change is edits.rotated:
            self._editor.select(block.turned(self._document.design.lattice))
