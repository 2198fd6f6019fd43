"""Click a cell to see why it is rigid."""

from PySide6.QtCore import Signal

from kirigui.gui.common.widgets import plain_label
from kirigui.gui.common.workers import BRIEF, Worker
from kirigui.gui.drawing.cell_artist import arrows, ribbon_lines
from kirigui.gui.drawing.scene import Layer, Lines, Marks, Symbol
from kirigui.gui.editor.presenter import Presenter
from kirigui.gui.editor.tools.tool import Tool, outlines
from kirigui.model.arrays import Floats
from kirigui.model.choices import Method
from kirigui.model.design import Design
from kirigui.rigidity.analysis import analyze_cells
from kirigui.rigidity.cascades import Explanation, explain


class WhyTool(Tool):
    label = "Why?"
    shortcut = "W"
    tip = "Click a cell to see why it is rigid"
    explained = Signal(object)

    def __init__(self, presenter: Presenter) -> None:
        super().__init__(presenter)
        self.bar = self.sentence = plain_label(f"{self.tip}.", wrap=True)
        self.explanation: Explanation | None = None
        self._worker = Worker(self)
        presenter.shown.connect(self._draw)

    def suits(self, design: Design) -> bool:
        return design.method is not Method.CONNECTION

    def end(self) -> None:
        self._worker.cancel()
        self._take(None)

    def design_changed(self, before: Design) -> None:
        self.end()

    def press(self, point: Floats) -> None:
        design = self.document.design
        layout = self.presenter.layout
        if layout is None or (cell := layout.polygon_at(point)) is None:
            self.end()
            return
        self._worker.submit(lambda _: explain(analyze_cells(design), cell), self._take, BRIEF)

    def _take(self, explanation: Explanation | None) -> None:
        self.explanation = explanation
        self.sentence.setText(explanation.sentence if explanation else f"{self.tip}.")
        self._draw()
        if explanation:
            self.explained.emit(explanation)

    def _draw(self) -> None:
        layout = self.presenter.layout
        found = self.explanation
        palette = self.presenter.look.palette
        layers: list[Layer] = []
        if layout and found:
            layers = [
                outlines(layout, found.implied, palette.accent, palette.tint(palette.accent, 0.35)),
                outlines(layout, found.fixed, palette.accent),
                Lines(ribbon_lines(layout, self.document.design, found.ribbons)[0], palette.accent, 0.12),
                arrows(layout.centres, found.arrows, palette.ink),
                Marks(layout.centres[[found.cell]], Symbol.PIN, 0.7, palette.ink, least_pixels=12),
            ]
        self.canvas.highlight("why", layers)
