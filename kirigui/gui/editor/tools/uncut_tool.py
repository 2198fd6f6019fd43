"""The Uncut tool, which marks regions that are left in one piece."""

from kirigui.gui.drawing.sheet_geometry import SheetGeometry
from kirigui.gui.editor.tools.tile_brush import TileBrush
from kirigui.model.arrays import Ints
from kirigui.model.designs.design import Design
from kirigui.model.designs.exports import why_no_slits


class UncutTool(TileBrush):
    """The `UncutTool` is a brush for uncut regions: marked tiles that touch are one body, with no slits."""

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
        """Return the geometry on screen, or None if it is not ready."""
        return self.presenter.geometry

    def is_marked(self, number: int) -> bool:
        """Return whether the tile with this number is in an uncut region."""
        return any(number in region for region in self.document.design.uncut)

    def stroke_colour(self, is_marking: bool) -> int:
        """Return the colour of uncut material for a stroke that marks, and otherwise the tiles' colour."""
        palette = self.presenter.view_options.palette
        return palette.uncut if is_marking else palette.tile

    @staticmethod
    def apply_stroke(design: Design, numbers: Ints, is_marking: bool) -> Design:
        """Return `design` with the tiles of these numbers left uncut, or cut free if not `is_marking`."""
        return design.with_uncut(numbers.tolist(), is_marking)
