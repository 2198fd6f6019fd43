"""Remove and restore tiles."""

import numpy as np

from kirigui.gui.common.tasks import Tasks
from kirigui.gui.drawing.artist import outlines
from kirigui.gui.drawing.design_scene import geometry_of
from kirigui.gui.drawing.sheet_geometry import Geometry
from kirigui.gui.editor.presenter import Presenter
from kirigui.gui.editor.tools.tool import Tool, stroke
from kirigui.model.arrays import Floats
from kirigui.model.design import Design
from kirigui.model.edits import lack_of_rows, with_tiles
from kirigui.model.errors import CancelledError, InputError
from kirigui.model.lattice import Lattice


class OutlineTool(Tool):
    """Leaves tiles out. A stroke is applied when it ends, since each new outline needs its tables built."""

    id = "outline"
    label = "Outline"
    shortcut = "O"
    tip = "Click or drag to remove tiles from the sheet, or to restore them"

    def __init__(self, presenter: Presenter, tasks: Tasks) -> None:
        super().__init__(presenter)
        self._tasks = tasks
        self._last: Floats | None = None
        self._tiles: list[int] = []

    def refusal(self, design: Design) -> str | None:
        return lack_of_rows(design)

    def begin(self) -> None:
        self.presenter.restyle(shows_omitted=True)

    def end(self) -> None:
        self._tiles = []
        self.canvas.highlight("hover")
        self.presenter.restyle(shows_omitted=False)

    def design_changed(self, before: Design) -> None:
        self._tiles = []
        self._last = None

    def stops(self) -> Floats:
        whole = self._whole()
        return whole.centres[: whole.sheet.tile_count] if whole else super().stops()

    def _whole(self) -> Geometry | None:
        design = self.document.design
        if self.presenter.geometry is None or self.refusal(design):
            return None
        return geometry_of(design.sheet.whole, design.method, self.presenter.look.opening)

    def _is_omitted(self, tile: int) -> bool:
        return tile in Lattice.of(self.document.design.sheet).omit

    def _mark(self, tiles: list[int]) -> None:
        whole = self._whole()
        palette = self.presenter.look.palette
        if whole is None or not tiles:
            self.canvas.highlight("hover")
            self.said.emit(self.tip)
            return
        is_restoring = self._is_omitted(tiles[0])
        fill = None
        if self._tiles:
            fill = palette.tile if is_restoring else palette.background
        self.canvas.highlight("hover", [outlines(whole, np.array(tiles), palette.accent, fill)])
        self.said.emit("Restore this tile" if is_restoring else "Remove this tile")

    def hover(self, point: Floats | None) -> None:
        whole = self._whole()
        tile = whole.tile_at(point) if whole and point is not None else None
        self._mark([] if tile is None else [tile])

    def press(self, point: Floats) -> None:
        self._last = point
        self.drag(point)

    def drag(self, point: Floats) -> None:
        whole = self._whole()
        if whole is None or self._last is None:
            return
        found = map(whole.tile_at, stroke(self._last, point))
        met = [tile for tile in found if tile is not None]
        self._tiles = list(dict.fromkeys([*self._tiles, *met]))
        self._last = point
        self._mark(self._tiles)

    def release(self) -> None:
        design = self.document.design
        tiles = np.array(self._tiles)
        self._tiles = []
        self._mark([])
        if not len(tiles):
            return
        is_restoring = self._is_omitted(tiles[0])
        try:
            edited = self._tasks.run(
                "Changing the outline", lambda _: with_tiles(design, tiles, is_restoring)
            )
        except (InputError, CancelledError) as error:
            self.refused.emit(error)
        else:
            self.document.edit("restore tiles" if is_restoring else "remove tiles", edited)
