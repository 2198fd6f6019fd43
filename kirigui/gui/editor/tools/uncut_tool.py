"""The Uncut tool, which marks regions that are left in one piece."""

from kirigui.gui.drawing.sheet_geometry import SheetGeometry
from kirigui.gui.editor.tools.tile_brush import TileBrush
from kirigui.model.arrays import Ints
from kirigui.model.designs.design import Design
from kirigui.model.designs.exports import why_no_slits


class UncutTool(TileBrush):
    """The `UncutTool` is a brush that marks tiles to be left uncut: those that touch form one rigid body."""

    id = "uncut"
    label = "Uncut"
    shortcut = "U"
    tip = "Drag over tiles to leave them in one solid piece, or to cut them apart again"
    mark_text = "leave {} uncut"
    unmark_text = "cut {} free"

    def why_unavailable(self, design: Design) -> str | None:
        """Return why `design` has no slits to leave uncut, or None if it has."""
        return why_no_slits(design)

    def geometry(self) -> SheetGeometry | None:
        """Return the polygons of the sheet as it is drawn on screen, or None if they are not ready."""
        return self.presenter.geometry

    def is_marked(self, number: int) -> bool:
        """Return whether a tile is left uncut.

        `number` is its number in files, which counts omitted tiles.
        """
        return any(number in region for region in self.document.design.uncut)

    def stroke_colour(self, is_marking: bool) -> int:
        """Return the 0xRRGGBB fill for the tiles dragged over so far.

        It is the colour of uncut material if `is_marking`, or the tiles' colour if they are being cut free.
        """
        palette = self.presenter.view_options.palette
        return palette.uncut if is_marking else palette.tile

    @staticmethod
    def apply_stroke(design: Design, numbers: Ints, is_marking: bool) -> Design:
        """Return `design` with the tiles `numbers` left uncut, or cut free if not `is_marking`.

        The numbers are those used in files, which count omitted tiles too.
        """
        return design.with_uncut(numbers.tolist(), is_marking)
