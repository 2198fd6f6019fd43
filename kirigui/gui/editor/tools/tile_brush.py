"""What the tools that paint whole tiles share."""

import numpy as np

from kirigui.gui.common.tasks import Tasks
from kirigui.gui.drawing.artists.artist import outlines
from kirigui.gui.drawing.sheet_geometry import Geometry
from kirigui.gui.editor.presenter import Presenter
from kirigui.gui.editor.symmetry_choice import SymmetryChoice
from kirigui.gui.editor.tools.tool import Tool, stroke
from kirigui.model.arrays import Floats, Ints
from kirigui.model.designs.design import Design
from kirigui.model.errors import CancelledError, InputError


class TileBrush(Tool):
    """A stroke marks tiles, or unmarks them if its first one is marked. It is applied when it ends."""

    marking = ""  # what a stroke does, in words
    unmarking = ""

    def __init__(self, presenter: Presenter, symmetry: SymmetryChoice, tasks: Tasks) -> None:
        super().__init__(presenter)
        self._symmetry = symmetry
        self._tasks = tasks
        self._last: Floats | None = None
        self._tiles: list[int] = []

    def geometry(self) -> Geometry | None:
        """The tiles that can be painted."""
        raise NotImplementedError

    def is_marked(self, number: int) -> bool:
        raise NotImplementedError

    def fill(self, is_marking: bool) -> int:
        """The colour of a stroke under way."""
        raise NotImplementedError

    @staticmethod
    def painted(design: Design, numbers: Ints, is_marking: bool) -> Design:
        raise NotImplementedError

    def end(self) -> None:
        self._tiles = []
        self.canvas.highlight("hover")

    def design_changed(self, before: Design) -> None:
        self._tiles = []
        self._last = None

    def stops(self) -> Floats:
        geometry = self.geometry()
        return geometry.centres[: geometry.sheet.tile_count] if geometry else super().stops()

    def _with_images(self, geometry: Geometry, tiles: list[int]) -> Ints:
        return self._symmetry.scope.tiles_with_images(geometry.sheet, np.array(tiles))

    def _mark(self, tiles: list[int]) -> None:
        geometry = self.geometry()
        if geometry is None or not tiles:
            self.canvas.highlight("hover")
            self.said.emit(self.tip)
            return
        is_marking = not self.is_marked(geometry.sheet.tile_numbers[tiles[0]])
        fill = self.fill(is_marking) if self._tiles else None
        accent = self.presenter.look.palette.accent
        self.canvas.highlight("hover", [outlines(geometry, self._with_images(geometry, tiles), accent, fill)])
        self.said.emit((self.marking if is_marking else self.unmarking).format("this tile").capitalize())

    def hover(self, point: Floats | None) -> None:
        geometry = self.geometry()
        tile = geometry.tile_at(point) if geometry and point is not None else None
        self._mark([] if tile is None else [tile])

    def press(self, point: Floats) -> None:
        self._last = point
        self.drag(point)

    def drag(self, point: Floats) -> None:
        geometry = self.geometry()
        if geometry is None or self._last is None:
            return
        found = map(geometry.tile_at, stroke(self._last, point))
        met = [tile for tile in found if tile is not None]
        self._tiles = list(dict.fromkeys([*self._tiles, *met]))
        self._last = point
        self._mark(self._tiles)

    def release(self) -> None:
        design = self.document.design
        geometry = self.geometry()
        tiles = self._tiles
        self._tiles = []
        self._mark([])
        if geometry is None or not tiles:
            return
        numbers = geometry.sheet.tile_numbers[self._with_images(geometry, tiles)]
        is_marking = not self.is_marked(geometry.sheet.tile_numbers[tiles[0]])
        try:
            edited = self._tasks.run(
                "Changing the sheet", lambda _: self.painted(design, numbers, is_marking)
            )
        except (InputError, CancelledError) as error:
            self.refused.emit(error)
        else:
            self.document.edit((self.marking if is_marking else self.unmarking).format("tiles"), edited)
