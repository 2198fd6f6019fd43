"""The Outline tool, which removes tiles from the sheet and restores them."""

from kirigui.gui.drawing.design_scene import geometry_of
from kirigui.gui.drawing.sheet_geometry import SheetGeometry
from kirigui.gui.editor.tools.tile_brush import TileBrush
from kirigui.model.arrays import Ints
from kirigui.model.designs.design import Design
from kirigui.model.designs.edits import why_no_outline, with_tiles


class OutlineTool(TileBrush):
    """The `OutlineTool` is a brush that omits tiles from the sheet, or restores omitted tiles."""

    id = "outline"
    label = "Outline"
    shortcut = "O"
    tip = "Click or drag to remove tiles from the sheet, or to restore them"
    mark_text = "remove {}"
    unmark_text = "restore {}"

    def why_unavailable(self, design: Design) -> str | None:
        """Return why tiles cannot be omitted from the sheet of `design`, or None if they can."""
        return why_no_outline(design)

    def activate(self) -> None:
        """Show the omitted tiles, so that they can be restored."""
        self.presenter.update_view_options(shows_omitted=True)

    def deactivate(self) -> None:
        """Abandon any drag in progress, and hide the omitted tiles again."""
        super().deactivate()
        self.presenter.update_view_options(shows_omitted=False)

    def geometry(self) -> SheetGeometry | None:
        """Return the polygons of the full sheet, omitted tiles included.

        Return None if the canvas is not ready, or if tiles cannot be omitted from this sheet.
        """
        design = self.document.design
        if self.presenter.geometry is None or self.why_unavailable(design):
            return None
        return geometry_of(design.sheet.full_sheet, design.method, self.presenter.view_options.opening)

    def is_marked(self, number: int) -> bool:
        """Return whether a tile is omitted from the sheet. `number` counts the omitted tiles too."""
        return number in self.document.design.lattice.omit

    def stroke_colour(self, is_marking: bool) -> int:
        """Return the 0xRRGGBB fill for the tiles dragged over so far.

        It is the background colour if they are being omitted (`is_marking`), or the tiles' colour if
        restored.
        """
        palette = self.presenter.view_options.palette
        return palette.background if is_marking else palette.tile

    @staticmethod
    def apply_stroke(design: Design, numbers: Ints, is_marking: bool) -> Design:
        """Return `design` with the tiles `numbers` omitted, or restored if not `is_marking`.

        The numbers are those used in files, which count omitted tiles too.
        """
        return with_tiles(design, numbers, present=not is_marking)
