"""Remove and restore tiles."""

from kirigui.gui.drawing.design_scene import geometry_of
from kirigui.gui.drawing.sheet_geometry import Geometry
from kirigui.gui.editor.tools.tile_brush import TileBrush
from kirigui.model.arrays import Ints
from kirigui.model.designs.design import Design
from kirigui.model.designs.edits import why_no_outline, with_tiles
from kirigui.model.sheets.lattice import Lattice


class OutlineTool(TileBrush):
    """Leaves tiles out."""

    id = "outline"
    label = "Outline"
    shortcut = "O"
    tip = "Click or drag to remove tiles from the sheet, or to restore them"
    marking = "remove {}"
    unmarking = "restore {}"

    def why_unavailable(self, design: Design) -> str | None:
        return why_no_outline(design)

    def begin(self) -> None:
        self.presenter.restyle(shows_omitted=True)

    def end(self) -> None:
        super().end()
        self.presenter.restyle(shows_omitted=False)

    def geometry(self) -> Geometry | None:
        design = self.document.design
        if self.presenter.geometry is None or self.why_unavailable(design):
            return None
        return geometry_of(design.sheet.full_sheet, design.method, self.presenter.look.opening)

    def is_marked(self, number: int) -> bool:
        return number in Lattice.of(self.document.design.sheet).omit

    def fill(self, is_marking: bool) -> int:
        palette = self.presenter.look.palette
        return palette.background if is_marking else palette.tile

    @staticmethod
    def painted(design: Design, numbers: Ints, is_marking: bool) -> Design:
        return with_tiles(design, numbers, present=not is_marking)
