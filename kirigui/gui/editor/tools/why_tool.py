"""Click a cell to see why it is rigid."""

from PySide6.QtCore import Signal

from kirigui.gui.common.widgets.controls import plain_label
from kirigui.gui.common.workers import BRIEF, Worker
from kirigui.gui.drawing.scene import Layer
from kirigui.gui.editor.presenter import Presenter
from kirigui.gui.editor.tools.tool import Tool
from kirigui.model.arrays import Floats
from kirigui.model.designs.design import Design
from kirigui.rigidity.core.solver import Explanation
from kirigui.rigidity.solvers import analyze, has_cascades, tracer_of


class WhyTool(Tool):
    """Marks the fixed cells and the steps that make the clicked cell rigid, and says so in words."""

    id = "why"
    label = "Why?"
    shortcut = "W"
    tip = "Click a cell or a quad to see why it is rigid"
    explained = Signal(object)

    def __init__(self, presenter: Presenter) -> None:
        super().__init__(presenter)
        self.sentence = plain_label(wrap=True)
        self.bar = self.sentence
        self.explanation: Explanation | None = None
        self._worker = Worker(self)
        presenter.shown.connect(self._draw)

    def why_unavailable(self, design: Design) -> str | None:
        if has_cascades(design.method):
            return None
        return f"{design.definition.move_noun}s make no cascade to explain"

    @property
    def _prompt(self) -> str:
        words = self.document.design.definition
        return f"Click a {words.cell_noun} to see why it is {words.rigid_word}"

    def begin(self) -> None:
        self._take(None)

    def hover(self, point: Floats | None) -> None:
        self.said.emit(self._prompt)

    def end(self) -> None:
        self._worker.cancel()
        self._take(None)

    def design_changed(self, before: Design) -> None:
        self.end()

    def press(self, point: Floats) -> None:
        design = self.document.design
        geometry = self.presenter.geometry
        cell = geometry.polygon_at(point) if geometry else None
        if cell is None:
            self.end()
            return
        tracer = tracer_of(design)
        self._worker.submit(lambda _: tracer.explain(analyze(design), cell), self._take, BRIEF)

    def _take(self, explanation: Explanation | None) -> None:
        self.explanation = explanation
        self.sentence.setText(explanation.sentence if explanation else f"{self._prompt}.")
        self._draw()
        if explanation:
            self.explained.emit(explanation)

    def _draw(self) -> None:
        geometry = self.presenter.geometry
        marks: list[Layer] = []
        if geometry and self.explanation and not self.presenter.look.hides_answer:
            marks = self.presenter.artist.explanation(geometry, self.explanation, self.presenter.look.palette)
        self.canvas.highlight("why", marks)
