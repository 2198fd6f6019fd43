"""Click to make or take back a move, drag to paint, hover to preview."""

from functools import partial

import numpy as np

from kirigui.gui.common.palette import Palette
from kirigui.gui.common.workers import Worker
from kirigui.gui.drawing.scene import Layer, Marks, Symbol
from kirigui.gui.drawing.sheet_geometry import Geometry
from kirigui.gui.editor.presenter import Presenter
from kirigui.gui.editor.tools.tool import Tool, circled, stroke
from kirigui.model.arrays import Floats
from kirigui.model.choices import Method
from kirigui.model.wording import counted
from kirigui.rigidity.analysis import Analysis, CellAnalysis, LinkAnalysis
from kirigui.rigidity.cascades import rigid_mask

PROMPTS = {
    Method.CONNECTION: "Click a site between two tiles to link them. Drag to paint.",
    Method.ANGLE: "Click a tile or a hole to fix its angles. Drag to paint.",
    Method.COORDINATE: "Click a tile to fix its corners. Drag to paint.",
}


class EditTool(Tool):
    label = "Edit"
    shortcut = "E"
    tip = "Click to make or take back a move; drag to paint"

    def __init__(self, presenter: Presenter) -> None:
        super().__init__(presenter)
        self._worker = Worker(self)
        self._last: Floats | None = None
        self._stroke: object = None
        self._is_adding: bool | None = None
        self._clicked: int | None = None
        self._previewed: tuple[object, ...] = ()

    def stops(self) -> Floats:
        return layout.targets if (layout := self.presenter.layout) else super().stops()

    def end(self) -> None:
        self.hover(None)
        self._previewed = ()

    def hover(self, point: Floats | None) -> None:
        layout = self.presenter.layout
        analysis = self.document.current
        palette = self.presenter.look.palette
        move = layout.move_at(point) if layout and point is not None else None
        if (previewed := (move, layout, analysis, self.document.design.method)) == self._previewed:
            return
        self._previewed = previewed
        self._worker.cancel()
        # Straight after a click, marking all that a second one would undo only hides the result.
        is_quiet = move == self._clicked
        if not is_quiet and point is not None:
            self._clicked = None
        if layout is None or move is None:
            self._show(False, ([], PROMPTS[self.document.design.method]))
            return
        self.canvas.highlight("hover", [circled(layout, np.array([move]), palette.accent)])
        if analysis:
            self._worker.submit(
                lambda _: _preview(layout, analysis, move, palette), partial(self._show, is_quiet)
            )

    def _show(self, is_quiet: bool, preview: tuple[list[Layer], str]) -> None:
        self.canvas.highlight("hover", preview[0][: 1 if is_quiet else None])
        self.said.emit(preview[1])

    def press(self, point: Floats) -> None:
        self._last = point
        self._stroke = object()
        self._is_adding = None
        self.drag(point)

    def drag(self, point: Floats) -> None:
        design = self.document.design
        layout = self.presenter.layout
        if layout is None or self._last is None:
            return
        found = (layout.move_at(at, is_passing=point is not self._last) for at in stroke(self._last, point))
        met = [move for move in found if move is not None]
        self._last = point
        if met:
            self._clicked = met[-1]
            if self._is_adding is None:
                self._is_adding = not design.is_made[met[0]]
            if len(changed := np.array(met)[design.is_made[met] != self._is_adding]):
                edited = design.adding(changed) if self._is_adding else design.removing(changed)
                name = f"{'add' if self._is_adding else 'remove'} {design.method.move_noun}s"
                self.canvas.highlight("hover")
                self.document.edit(name, edited, self._stroke)

    def release(self) -> None:
        self._last = None


def _preview(layout: Geometry, analysis: Analysis, move: int, palette: Palette) -> tuple[list[Layer], str]:
    is_made = bool(analysis.design.is_made[move])
    layers = [circled(layout, np.array([move]), palette.accent)]
    if isinstance(analysis, LinkAnalysis):
        change = int(analysis.facts.changes[move])
        effect = f"DOF {'+' if is_made else '−'}{change}" if change else "no change in DOF"
        if change:
            is_at_top = layout.targets[move, 1] < 0.6
            at = layout.targets[[move]] + (0, 0.48 if is_at_top else -0.48)
            tag = f"{'+' if is_made else '−'}{change}"
            layers += [
                Marks(at, Symbol.DOT, 0.46, palette.accent, 22, 34),
                Marks(at, tag, 0.26, 0x000000, 13, 19),
            ]
        return layers, f"{'Remove' if is_made else 'Add'} this link: {effect}"
    assert isinstance(analysis, CellAnalysis)
    changed = np.flatnonzero(rigid_mask(analysis.design.toggling(move)) != analysis.is_rigid)
    symbol, colour = (Symbol.CROSS, palette.bad) if is_made else (Symbol.DIAMOND, palette.accent)
    layers.append(Marks(layout.centres[changed], symbol, 0.55, colour))
    noun = "tile" if move < layout.sheet.tile_count else "hole"
    effect = (
        f"{counted(len(changed), 'cell')} would turn {'floppy' if is_made else 'rigid'}"
        if len(changed)
        else "no change"
    )
    return layers, f"{'Release' if is_made else 'Fix'} this {noun}: {effect}"
