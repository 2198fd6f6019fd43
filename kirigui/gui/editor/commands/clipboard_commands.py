"""The commands that cut, copy, paste and repeat a block of the design.

A copied block is a motif. Its seams are the moves that join it to the tiles around it.
"""

import json
from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QMimeData
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication

from kirigui.files.json_records import as_integers, as_list, parse_json
from kirigui.files.native.designs import parse_design, serialize_design
from kirigui.gui.common.commands import Command, Entry, Place, requires
from kirigui.gui.common.tasks import TaskRunner
from kirigui.gui.editor.editor import Editor
from kirigui.model.designs import edits, motifs
from kirigui.model.designs.design import Design
from kirigui.model.designs.edits import Block
from kirigui.model.designs.motifs import NO_SEAMS, Motif
from kirigui.model.errors import InputError
from kirigui.model.sheets.lattice import Lattice

Key = QKeySequence.StandardKey
SEAMS_MIME_TYPE = "application/x-kirigui-seams"


class ClipboardCommands:
    """`ClipboardCommands` provides Cut, Copy, Paste, Fill and Repeat, for a rectangle of tiles.

    The clipboard's text is a design file, so other windows and text editors can take it. The seams (the
    constraints that join the rectangle to the tiles around it) go beside it, under their own MIME type.
    """

    def __init__(self, editor: Editor, tasks: TaskRunner, show_status: Callable[[str], None]) -> None:
        self._editor = editor
        self._document = editor.document
        self._select_tool = editor.select_tool
        self._tasks = tasks
        self._show_status = show_status
        self._last_used_block: Block | None = None  # the block that was last copied or pasted

    def entries(self) -> list[Entry]:
        """Return the menu entries for Cut, Copy, Paste, Fill and Repeat."""
        has_rows = self._document.condition(edits.why_no_rows)
        has_block = requires(lambda: self._select_tool.block, "select the motif first, with the Select tool")
        command = partial(Command, place=Place.SELECTION)
        return [
            command("edit.cut", "Cu&t", "Copy the selected block, and clear it", self._cut, Key.Cut),
            command(
                "edit.copy",
                "&Copy",
                "Copy the selected block with its seams, or else the whole design",
                self._copy,
                keys=Key.Copy,
            ),
            command(
                "edit.paste",
                "&Paste",
                "Lay the copied block at the selection, or else at the pointer",
                self._paste,
                keys=Key.Paste,
                place=Place.CONTEXT,
                needs=[has_rows],
            ),
            command(
                "edit.fill",
                "&Fill with the copy",
                "Repeat the copied block over the selection, or else the whole sheet",
                self._fill_with_copy,
                keys="Ctrl+Shift+V",
                needs=[has_rows],
            ),
            command(
                "edit.repeat",
                "Repeat over the &sheet",
                "Fill the sheet with the selected motif, seams included",
                self._repeat_selection,
                keys="Ctrl+D",
                needs=[has_rows, has_block],
            ),
        ]

    @property
    def _sheet(self) -> Lattice:
        """The current design's sheet, which must be a grid with rows and columns, not an imported tiling."""
        return self._document.design.lattice

    def _copy(self) -> None:
        """Put the selected rectangle of tiles, or else the whole design, on the clipboard.

        The links or other constraints that join the rectangle to the tiles around it are copied too.
        """
        design = self._document.design
        block = self._select_tool.block

        def write(_: object) -> tuple[str, str]:
            motif = Motif.of(design, block) if block else Motif(design, NO_SEAMS)
            return serialize_design(motif.piece), json.dumps(motif.seams.tolist())

        text, seams = self._tasks.run("Copying", write)
        content = QMimeData()
        content.setText(text)
        content.setData(SEAMS_MIME_TYPE, seams.encode())
        QApplication.clipboard().setMimeData(content)
        self._last_used_block = block
        self._show_status("Copied. Point at, or select, where its top left tile should go, and paste.")

    def _cut(self) -> None:
        """Copy the selected tiles, or else the whole design, and remove their links or other constraints."""
        self._copy()
        block = self._select_tool.block
        self._editor.edit_block(
            "cut", partial(motifs.cut_out, block=block) if block else edits.cleared, block
        )

    def _read_clipboard(self) -> Motif:
        """Return the piece of a design that is on the clipboard, with the constraints on its boundary.

        Raise `InputError` if the clipboard holds no design.
        """
        content = QApplication.clipboard().mimeData()
        if not (content and "kirigui-design" in content.text()):
            raise InputError("the clipboard holds no block of a design")
        text = content.text()
        seams = bytes(content.data(SEAMS_MIME_TYPE).data()).decode(errors="replace") or "[]"

        def read(_: object) -> Motif:
            anchors = [as_integers("a seam", each, 2) for each in as_list("the seams", parse_json(seams))]
            return Motif(parse_design(text), np.array(anchors, int).reshape(-1, 2))

        return self._tasks.run("Pasting", read)

    def _paste(self) -> None:
        """Paste the copied piece of a design at the selection or the pointer, and select the pasted tiles."""
        top, left = self._paste_position()
        motif = self._read_clipboard()
        block = motif.block_at(self._sheet, top, left)
        self._editor.edit_block("paste", partial(motifs.pasted, motif=motif, top=top, left=left), block)
        self._editor.select(block)
        self._last_used_block = block

    def _fill_with_copy(self) -> None:
        """Repeat the copied piece of a design over the selected tiles, or else over the whole sheet."""
        motif = self._read_clipboard()
        target = self._select_tool.block or Block.all_of(self._sheet)
        fill = partial(motifs.repeated, motif=motif, top=target.top, left=target.left, target=target)
        self._editor.edit_block("fill", fill, target)

    def _repeat_selection(self) -> None:
        """Repeat the pattern of the selected rectangle of tiles over the whole sheet, as one undo step.

        The constraints that join the rectangle to the tiles around it are repeated too.
        """
        block = self._select_tool.block
        assert block
        whole = Block.all_of(self._sheet)

        def repeat(design: Design) -> Design:
            return motifs.repeated(design, Motif.of(design, block), block.top, block.left, whole)

        self._editor.edit_block("repeat", repeat, whole)

    def _paste_position(self) -> tuple[int, int]:
        """Return the row and column at which the top left tile of a pasted rectangle of tiles goes.

        A selection made since the last copy or paste gives its own top left corner. Otherwise the tile
        nearest to the pointer is used. If the pointer is off the canvas, the selection's corner is used, or
        else (0, 0).
        """
        block = self._select_tool.block
        geometry = self._editor.presenter.geometry
        pointer = self._editor.canvas.pointer
        is_newly_selected = block is not None and block is not self._last_used_block
        if geometry is None or pointer is None or is_newly_selected:
            return (block.top, block.left) if block else (0, 0)
        offsets = geometry.centres[: self._sheet.tile_count] - pointer
        nearest = np.argmin(np.hypot(*offsets.T))
        top, left = self._sheet.places[nearest].tolist()
        return top, left
