"""Drag out a block of tiles for the Edit menu to work on."""

import numpy as np

from kirigui.gui.drawing.scene import Patches
from kirigui.gui.editor.presenter import Presenter
from kirigui.gui.editor.tools.tool import Tool
from kirigui.model.arrays import Floats, Ints
from kirigui.model.design import Design
from kirigui.model.edits import Block
from kirigui.model.lattice import Lattice


class SelectTool(Tool):
    label = "Select"
    shortcut = "S"
    tip = "Drag over a block of tiles, to copy, paste, mirror, rotate, clear or invert it"

    def __init__(self, presenter: Presenter) -> None:
        super().__init__(presenter)
        self.block: Block | None = None
        self._anchor: Floats | None = None
        presenter.shown.connect(self._draw)

    def suits(self, design: Design) -> bool:
        return isinstance(design.sheet, Lattice)

    def end(self) -> None:
        self.select(None)

    def design_changed(self, before: Design) -> None:
        if before.sheet != self.document.design.sheet:
            self.select(None)

    def select(self, block: Block | None) -> None:
        self.block = block
        self._draw()

    def hover(self, point: Floats | None) -> None:
        chosen = (
            self.block and f"{self.block.rows}×{self.block.cols} tiles selected. The Edit menu works on them."
        )
        self.said.emit(chosen or self.tip)

    def press(self, point: Floats) -> None:
        self._anchor = point
        self.drag(point)

    def drag(self, point: Floats) -> None:
        layout = self.presenter.layout
        sheet = self.document.design.sheet
        if layout is None or self._anchor is None or not isinstance(sheet, Lattice):
            return
        centres = layout.centres[: sheet.tile_count]
        ends = np.array([self._anchor, point])
        inside = ((centres >= ends.min(axis=0)) & (centres <= ends.max(axis=0))).all(axis=1)
        inside[[tile for end in ends if (tile := layout.tile_at(end)) is not None]] = True
        self.select(Block.around(sheet, np.flatnonzero(inside)) if inside.any() else None)
        self.hover(point)

    def _draw(self) -> None:
        layout = self.presenter.layout
        sheet = self.document.design.sheet
        tiles: Ints = np.zeros(0, int)
        if self.block and isinstance(sheet, Lattice):
            tiles = np.flatnonzero(self.block.holds(sheet))
        if layout is None or not len(tiles):
            self.canvas.highlight("selection")
            return
        corners = layout.polygons[tiles].reshape(-1, 2)
        (left, top) = corners.min(axis=0) - 0.08
        (right, bottom) = corners.max(axis=0) + 0.08
        box = np.array([[(left, top), (right, top), (right, bottom), (left, bottom)]])
        self.canvas.highlight(
            "selection", [Patches(box, box.mean(axis=1), None, self.presenter.look.palette.accent, weight=3)]
        )
