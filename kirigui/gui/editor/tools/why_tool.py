"""The Why? tool: click a cell to see why it is rigid."""

from PySide6.QtCore import Signal

from kirigui.gui.common.widgets.controls import plain_label
from kirigui.gui.common.workers import BRIEF_WAIT_SECONDS, Worker
from kirigui.gui.drawing.scene import Layer
from kirigui.gui.editor.presenter import Presenter
from kirigui.gui.editor.tools.tool import Tool
from kirigui.model.arrays import Floats
from kirigui.model.designs.design import Design
from kirigui.rigidity.core.solver import Explanation
from kirigui.rigidity.solvers import analyze, has_cascades, tracer_of


class WhyTool(Tool):
    """The `WhyTool` explains why the clicked cell (a tile, a hole or an origami quad) is rigid.

    It marks and describes the cells that the user has fixed, and the steps by which they force that one.
    """

    id = "why"
    label = "Why?"
    shortcut = "W"
    tip = "Click a cell or a quad to see why it is rigid"
    explained = Signal(object)  # carries the `Explanation` that has just been shown

    def __init__(self, presenter: Presenter) -> None:
        super().__init__(presenter)
        self.sentence = plain_label(wrap=True)
        self.bar = self.sentence
        self.explanation: Explanation | None = None
        self._worker = Worker(self)
        presenter.shown.connect(self._draw_explanation)

    def why_unavailable(self, design: Design) -> str | None:
        """Return why the tool cannot be used on `design`, or None if it can.

        It needs a kind of constraint under which rigidity spreads between neighbours, which links are not.
        """
        if has_cascades(design.method):
            return None
        return f"{design.definition.move_noun}s make no cascade to explain"

    @property
    def _prompt(self) -> str:
        """The instruction to click a tile, hole or origami quad, whichever suits the design."""
        definition = self.document.design.definition
        return f"Click a {definition.cell_noun} to see why it is {definition.rigid_word}"

    def activate(self) -> None:
        """Show the tool's instruction below the canvas, with no explanation yet."""
        self._set_explanation(None)

    def hover(self, point: Floats | None) -> None:
        """Show the tool's instruction in the status bar, wherever the pointer is."""
        self.status_changed.emit(self._prompt)

    def deactivate(self) -> None:
        """Cancel any explanation that is being computed, and clear the one that is shown."""
        self._worker.cancel()
        self._set_explanation(None)

    def on_design_changed(self, before: Design) -> None:
        """Clear the explanation, which was of the previous design."""
        self.deactivate()

    def press(self, point: Floats) -> None:
        """Work out in the background why the tile, hole or origami quad at `point` is rigid, and show that.

        `point` is (x, y) on the sheet. If nothing is there, clear the explanation.
        """
        design = self.document.design
        geometry = self.presenter.geometry
        cell = geometry.polygon_at(point) if geometry else None
        if cell is None:
            self.deactivate()
            return
        tracer = tracer_of(design)
        self._worker.submit(
            lambda _: tracer.explain(analyze(design), cell), self._set_explanation, BRIEF_WAIT_SECONDS
        )

    def _set_explanation(self, explanation: Explanation | None) -> None:
        """Show why a tile or hole is rigid, as marks and as a sentence, and emit `explained`.

        If `explanation` is None, show only the tool's instruction.
        """
        self.explanation = explanation
        self.sentence.setText(explanation.sentence if explanation else f"{self._prompt}.")
        self._draw_explanation()
        if explanation:
            self.explained.emit(explanation)

    def _draw_explanation(self) -> None:
        """Draw the marks that show why the clicked tile or hole is rigid.

        Clear them if nothing is being explained, or if "Hide the answer" is turned on.
        """
        geometry = self.presenter.geometry
        marks: list[Layer] = []
        if geometry and self.explanation and not self.presenter.view_options.hides_answer:
            marks = self.presenter.artist.explanation(
                geometry, self.explanation, self.presenter.view_options.palette
            )
        self.canvas.highlight("why", marks)
