"""Mark regions that are left in one piece."""

from kirigui.gui.drawing.sheet_geometry import Geometry
from kirigui.gui.editor.tools.tile_brush import TileBrush
from kirigui.model.arrays import Ints
from kirigui.model.designs.design import Design, why_no_slits


class UncutTool(TileBrush):
    """Marked tiles that touch are one rigid body, with no slit between them."""

    id = "uncut"
    label = "Uncut"
    shortcut = "U"
    tip = "Drag over tiles to leave them in one solid piece, or to cut them apart again"
    marking = "leave {} uncut"
    unmarking = "cut {} free"

    def why_unavailable(self, design: Design) -> str | None:
        return why_no_slits(design)

    def geometry(self) -> Geometry | None:
        return self.presenter.geometry

    def is_marked(self, number: int) -> bool:
        return any(number in region for region in self.document.design.uncut)

    def fill(self, is_marking: bool) -> int:
        palette = self.presenter.look.palette
        return palette.uncut if is_marking else palette.tile

    @staticmethod
    def painted(design: Design, numbers: Ints, is_marking: bool) -> Design:
        return design.with_uncut(numbers.tolist(), is_marking)
