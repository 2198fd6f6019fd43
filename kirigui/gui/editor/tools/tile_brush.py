"""The base class of the tools that paint whole tiles."""

import numpy as np

from kirigui.gui.common.tasks import TaskRunner
from kirigui.gui.drawing.artists.artist import cell_outlines
from kirigui.gui.drawing.sheet_geometry import SheetGeometry
from kirigui.gui.editor.presenter import Presenter
from kirigui.gui.editor.symmetry_choice import SymmetryChoice
from kirigui.gui.editor.tools.tool import Tool, sample_segment
from kirigui.model.arrays import Floats, Ints
from kirigui.model.designs.design import Design
from kirigui.model.errors import CancelledError, InputError


class TileBrush(Tool):
    """A `TileBrush` is a tool that marks the tiles dragged over, or unmarks them if the first is marked.

    A subclass defines what being marked means, such as omitted or uncut. The design is edited when the drag
    ends. A tile's *number* is the one used in files, which counts omitted tiles too, and is not its index.
    """

    mark_text = ""  # describes a stroke that marks; {} stands for the tiles
    unmark_text = ""  # describes a stroke that unmarks

    def __init__(self, presenter: Presenter, symmetry: SymmetryChoice, tasks: TaskRunner) -> None:
        super().__init__(presenter)
        self._symmetry = symmetry
        self._tasks = tasks
        self._last_point: Floats | None = None
        self._stroke_tiles: list[int] = []

    def geometry(self) -> SheetGeometry | None:
        """Return the polygons of the tiles that the brush can act on, or None if they are not ready."""
        raise NotImplementedError

    def is_marked(self, number: int) -> bool:
        """Return whether a tile has the state that this brush applies, such as being omitted or uncut.

        `number` is the tile's number in files, which counts omitted tiles too.
        """
        raise NotImplementedError

    def stroke_colour(self, is_marking: bool) -> int:
        """Return the 0xRRGGBB colour that fills the tiles dragged over so far.

        `is_marking` is True if the drag applies the brush's state, such as being omitted, and False if it
        takes that away.
        """
        raise NotImplementedError

    @staticmethod
    def apply_stroke(design: Design, numbers: Ints, is_marking: bool) -> Design:
        """Return `design` with the brush's state, such as being omitted, applied to the tiles `numbers`.

        If not `is_marking`, the state is taken away. The numbers are those in files, which count omitted
        tiles too.
        """
        raise NotImplementedError

    def deactivate(self) -> None:
        """Abandon the drag in progress without editing the design, and clear its highlight."""
        self._stroke_tiles = []
        self.canvas.highlight("hover")

    def on_design_changed(self, before: Design) -> None:
        """Abandon the drag in progress, whose tiles belong to the previous design."""
        self._stroke_tiles = []
        self._last_point = None

    def cursor_targets(self) -> Floats:
        """Return the centres of the tiles that the brush can act on, as (n, 2), for the keyboard cursor."""
        geometry = self.geometry()
        return geometry.centres[: geometry.sheet.tile_count] if geometry else super().cursor_targets()

    def _with_images(self, geometry: SheetGeometry, tiles: list[int]) -> Ints:
        """Return the indices of `tiles` and of their mirrored or rotated copies under the chosen symmetry."""
        return self._symmetry.scope.tiles_with_images(geometry.sheet, np.array(tiles))

    def _highlight_tiles(self, tiles: list[int]) -> None:
        """Outline the tiles with these indices and their symmetric copies, or clear that if there are none.

        The status bar says what the brush would do to them.
        """
        geometry = self.geometry()
        if geometry is None or not tiles:
            self.canvas.highlight("hover")
            self.status_changed.emit(self.tip)
            return
        is_marking = not self.is_marked(geometry.sheet.tile_numbers[tiles[0]])
        fill = self.stroke_colour(is_marking) if self._stroke_tiles else None
        accent = self.presenter.view_options.palette.accent
        self.canvas.highlight(
            "hover", [cell_outlines(geometry, self._with_images(geometry, tiles), accent, fill)]
        )
        self.status_changed.emit(
            (self.mark_text if is_marking else self.unmark_text).format("this tile").capitalize()
        )

    def hover(self, point: Floats | None) -> None:
        """Highlight the tile at `point`, if there is one."""
        geometry = self.geometry()
        tile = geometry.tile_at(point) if geometry and point is not None else None
        self._highlight_tiles([] if tile is None else [tile])

    def press(self, point: Floats) -> None:
        """Start collecting the tiles that are dragged over, from `point`, an (x, y) on the sheet."""
        self._last_point = point
        self.drag(point)

    def drag(self, point: Floats) -> None:
        """Collect and highlight the tiles that the pointer has crossed on its way to `point`, an (x, y)."""
        geometry = self.geometry()
        if geometry is None or self._last_point is None:
            return
        found = map(geometry.tile_at, sample_segment(self._last_point, point))
        crossed = [tile for tile in found if tile is not None]
        self._stroke_tiles = list(dict.fromkeys([*self._stroke_tiles, *crossed]))
        self._last_point = point
        self._highlight_tiles(self._stroke_tiles)

    def release(self) -> None:
        """Apply the brush to the dragged-over tiles and their symmetric copies, as one undo step.

        Emit `failed` instead if the edit is refused or cancelled.
        """
        design = self.document.design
        geometry = self.geometry()
        tiles = self._stroke_tiles
        self._stroke_tiles = []
        self._highlight_tiles([])
        if geometry is None or not tiles:
            return
        numbers = geometry.sheet.tile_numbers[self._with_images(geometry, tiles)]
        is_marking = not self.is_marked(geometry.sheet.tile_numbers[tiles[0]])
        try:
            edited = self._tasks.run(
                "Changing the sheet", lambda _: self.apply_stroke(design, numbers, is_marking)
            )
        except (InputError, CancelledError) as error:
            self.failed.emit(error)
        else:
            self.document.edit((self.mark_text if is_marking else self.unmark_text).format("tiles"), edited)
