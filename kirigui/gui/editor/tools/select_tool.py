"""The Select tool: drag out a block of tiles for the Edit menu's commands to work on."""

import numpy as np
from PySide6.QtCore import Signal

from kirigui.gui.editor.presenter import Presenter
from kirigui.gui.editor.tools.tool import Tool
from kirigui.model.arrays import Floats, Ints
from kirigui.model.designs.design import Design
from kirigui.model.designs.edits import Block, why_no_rows
from kirigui.model.sheets.lattice import Lattice


class SelectTool(Tool):
    """The `SelectTool` selects a rectangular block of tiles, and holds it in `block`.

    The selection is cleared when the tool or the sheet changes.
    """

    id = "select"
    label = "Select"
    shortcut = "S"
    tip = "Drag over a block of tiles, to copy, repeat, turn, complete or prune it"
    selected = Signal()  # the selection has been changed or cleared

    def __init__(self, presenter: Presenter) -> None:
        super().__init__(presenter)
        self.block: Block | None = None
        self._anchor: Floats | None = None  # where the drag began
        presenter.shown.connect(self._draw_selection)

    def why_unavailable(self, design: Design) -> str | None:
        """Return why `design` has no rows and columns to select from, or None if it has."""
        return why_no_rows(design)

    def deactivate(self) -> None:
        """Clear the selection."""
        self.select(None)

    def on_design_changed(self, before: Design) -> None:
        """Clear the selection if the sheet has changed."""
        if before.sheet != self.document.design.sheet:
            self.select(None)

    def select(self, block: Block | None) -> None:
        """Select the rectangle of tiles `block`, or nothing if it is None. Emit `selected` on a change."""
        if block is not self.block:
            self.block = block
            self._draw_selection()
            self.selected.emit()

    def hover(self, point: Floats | None) -> None:
        """Show the size of the selection in the status bar, or the tool's tip if nothing is selected."""
        if block := self.block:
            self.status_changed.emit(
                f"{block.rows}×{block.cols} tiles selected. Right-click for what can be done with them."
            )
        else:
            self.status_changed.emit(self.tip)

    def press(self, point: Floats) -> None:
        """Start a new selection, with one corner at `point`, an (x, y) on the sheet."""
        self._anchor = point
        self.drag(point)

    def drag(self, point: Floats) -> None:
        """Select the smallest rectangle of tiles that holds those between the drag's start and `point`."""
        geometry = self.presenter.geometry
        if geometry is None or self._anchor is None:
            return
        sheet = Lattice.of(geometry.sheet)
        centres = geometry.to_grid_axes(geometry.centres[: sheet.tile_count])
        ends = np.array([self._anchor, point])
        low, high = np.sort(geometry.to_grid_axes(ends), axis=0)
        is_between = (centres >= low) & (centres <= high)
        is_inside = is_between.all(axis=1)
        for end in ends:
            if (tile := geometry.tile_at(end)) is not None:
                is_inside[tile] = True
        tiles = np.flatnonzero(is_inside)
        self.select(Block.around(sheet, tiles) if len(tiles) else None)
        self.hover(point)

    def _draw_selection(self) -> None:
        """Draw a frame around the selected tiles, or clear it if nothing is selected."""
        geometry = self.presenter.geometry
        tiles: Ints = np.zeros(0, int)
        if geometry and self.block and geometry.sheet.has_rows:
            tiles = np.flatnonzero(self.block.contains_tiles(Lattice.of(geometry.sheet)))
        if geometry is None or not len(tiles):
            self.canvas.highlight("selection")
            return
        frame = self.presenter.artist.selection(geometry, tiles, self.presenter.view_options.palette.accent)
        self.canvas.highlight("selection", [frame])
