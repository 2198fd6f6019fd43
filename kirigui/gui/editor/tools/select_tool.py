"""Drag out a block of tiles for the Edit menu to work on."""

import numpy as np
from PySide6.QtCore import Signal

from kirigui.gui.editor.presenter import Presenter
from kirigui.gui.editor.tools.tool import Tool
from kirigui.model.arrays import Floats, Ints
from kirigui.model.designs.design import Design
from kirigui.model.designs.edits import Block, why_no_rows
from kirigui.model.sheets.lattice import Lattice


class SelectTool(Tool):
    """Holds the selected block, which lasts until another tool or another sheet is taken."""

    id = "select"
    label = "Select"
    shortcut = "S"
    tip = "Drag over a block of tiles, to copy, repeat, turn, complete or prune it"
    selected = Signal()

    def __init__(self, presenter: Presenter) -> None:
        super().__init__(presenter)
        self.block: Block | None = None
        self._anchor: Floats | None = None
        presenter.shown.connect(self._draw)

    def why_unavailable(self, design: Design) -> str | None:
        return why_no_rows(design)

    def end(self) -> None:
        self.select(None)

    def design_changed(self, before: Design) -> None:
        if before.sheet != self.document.design.sheet:
            self.select(None)

    def select(self, block: Block | None) -> None:
        if block is not self.block:
            self.block = block
            self._draw()
            self.selected.emit()

    def hover(self, point: Floats | None) -> None:
        if block := self.block:
            self.said.emit(
                f"{block.rows}×{block.cols} tiles selected. Right-click for what can be done with them."
            )
        else:
            self.said.emit(self.tip)

    def press(self, point: Floats) -> None:
        self._anchor = point
        self.drag(point)

    def drag(self, point: Floats) -> None:
        geometry = self.presenter.geometry
        if geometry is None or self._anchor is None:
            return
        sheet = Lattice.of(geometry.sheet)
        centres = geometry.upright(geometry.centres[: sheet.tile_count])
        ends = np.array([self._anchor, point])
        low, high = np.sort(geometry.upright(ends), axis=0)
        is_between = (centres >= low) & (centres <= high)
        is_inside = is_between.all(axis=1)
        for end in ends:
            if (tile := geometry.tile_at(end)) is not None:
                is_inside[tile] = True
        tiles = np.flatnonzero(is_inside)
        self.select(Block.around(sheet, tiles) if len(tiles) else None)
        self.hover(point)

    def _draw(self) -> None:
        geometry = self.presenter.geometry
        tiles: Ints = np.zeros(0, int)
        if geometry and self.block and geometry.sheet.has_rows:
            tiles = np.flatnonzero(self.block.contains_tiles(Lattice.of(geometry.sheet)))
        if geometry is None or not len(tiles):
            self.canvas.highlight("selection")
            return
        frame = self.presenter.artist.selection(geometry, tiles, self.presenter.look.palette.accent)
        self.canvas.highlight("selection", [frame])
