"""Undo, the clipboard, and edits to the selected block or else the whole sheet."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import SignalInstance
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu

from kirigui.files.designs import design_text, parse_design
from kirigui.gui.shell.workbench import Workbench
from kirigui.model import edits
from kirigui.model.design import Design
from kirigui.model.edits import Block
from kirigui.model.errors import InputError

Key = QKeySequence.StandardKey


class EditActions:
    def __init__(self, bench: Workbench, menu: QMenu) -> None:
        self._bench = bench
        self._selection = bench.editor.select_tool
        self._copied: Block | None = None
        history = bench.document.history
        add = partial(bench.design_command, menu)
        undo = add("&Undo", "Take back the last edit", history.undo, Key.Undo)
        redo = add("&Redo", "Make it again", history.redo, ["Ctrl+Shift+Z", "Ctrl+Y"])
        _follow(undo, history.canUndoChanged, history.undoTextChanged)
        _follow(redo, history.canRedoChanged, history.redoTextChanged)
        menu.addSeparator()
        add("Cu&t", "Copy the selected block, and clear it", self.cut, Key.Cut)
        add("&Copy", "Copy the selected block, or the whole design", self.copy, Key.Copy)
        add("&Paste", "Lay the copied block at the selection, or else at the pointer", self.paste, Key.Paste)
        add("Select &all", "Select the whole sheet", self.select_all, Key.SelectAll)
        menu.addSeparator()
        changes: list[tuple[str, str, Callable[[Design], Design]]] = [
            ("Mirror &left to right", "Shift+H", partial(edits.mirrored, axis=0)),
            ("Mirror top to &bottom", "Shift+V", partial(edits.mirrored, axis=1)),
            ("R&otate", "Shift+R", edits.rotated),
            ("&Invert", "Shift+I", edits.inverted),
            ("Cl&ear", "Delete", edits.cleared),
        ]
        for text, keys, change in changes:
            name = text.replace("&", "")
            add(
                text,
                f"{name}: the selected block, or else the whole sheet",
                partial(self.apply, name.lower(), change),
                keys,
            )

    def apply(self, name: str, change: Callable[[Design], Design]) -> None:
        self._bench.edit(name, partial(edits.within, block=self._selection.block, edit=change))

    def select_all(self) -> None:
        sheet = edits.lattice_of(self._bench.document.design)
        self._bench.editor.use(self._selection)
        self._selection.select(Block(0, 0, sheet.rows, sheet.cols))

    def copy(self) -> None:
        """As the text of a design file, so that it pastes into another window, or into an editor."""
        design = self._bench.document.design
        block = self._selection.block
        text = self._bench.tasks.run(
            "Copying", lambda _: design_text(edits.cropped(design, block) if block else design)
        )
        QApplication.clipboard().setText(text)
        self._copied = block
        self._bench.status.setText(
            "Copied. Point at, or select, where its top left tile should go, and paste."
        )

    def cut(self) -> None:
        self.copy()
        self.apply("cut", edits.cleared)

    def paste(self) -> None:
        text = QApplication.clipboard().text()
        (top, left) = self._corner()
        if "kirigui-design" not in text:
            raise InputError("the clipboard holds no block of a design")
        self._bench.edit("paste", lambda design: edits.pasted(design, parse_design(text), top, left))

    def _corner(self) -> tuple[int, int]:
        """The selection's, unless that is still the block just copied and the pointer is on the canvas."""
        sheet = edits.lattice_of(self._bench.document.design)
        block = self._selection.block
        layout = self._bench.presenter.layout
        pointer = self._bench.editor.canvas.pointer
        if layout is None or pointer is None or (block and block is not self._copied):
            return (block.top, block.left) if block else (0, 0)
        top, left = sheet.places[
            np.argmin(np.hypot(*(layout.centres[: sheet.tile_count] - pointer).T))
        ].tolist()
        return top, left


def _follow(action: QAction, possible: SignalInstance, renamed: SignalInstance) -> None:
    """The menu names the edit; the toolbar's button keeps its width."""
    verb = action.text()
    action.setEnabled(False)
    action.setIconText(action.iconText())
    possible.connect(action.setEnabled)
    renamed.connect(lambda name: action.setText(f"{verb} {name}".strip()))
