"""Click to make or take back a move, drag to paint, hover to preview."""

import numpy as np

from kirigui.gui.common.workers import Worker
from kirigui.gui.drawing.scene import Layer
from kirigui.gui.drawing.sheet_geometry import Geometry
from kirigui.gui.editor.presenter import Presenter
from kirigui.gui.editor.symmetry_choice import SymmetryChoice
from kirigui.gui.editor.tools.tool import Tool, stroke
from kirigui.model.arrays import Floats, Ints
from kirigui.rigidity.core.analysis import Analysis

NEAR_STEP = 0.25  # edges that the pointer goes before the marks around it are drawn again


class EditTool(Tool):
    """Makes and takes back moves. A whole stroke is one undo step."""

    id = "edit"
    label = "Edit"
    shortcut = "E"
    tip = "Click to make or take back a move; drag to paint"

    def __init__(self, presenter: Presenter, symmetry: SymmetryChoice) -> None:
        super().__init__(presenter)
        self._symmetry = symmetry
        self._worker = Worker(self)
        self._last: Floats | None = None
        self._stroke: object = None
        self._is_adding: bool | None = None
        self._clicked: int | None = None
        self._previewed: tuple[object, ...] = ()
        self._surrounded: tuple[object, ...] = ()

    @property
    def _geometry(self) -> Geometry | None:
        """None while there is nothing to point at yet."""
        return self.presenter.geometry if self._symmetry.is_ready else None

    def stops(self) -> Floats:
        geometry = self._geometry
        return geometry.targets if geometry else super().stops()

    def end(self) -> None:
        self.hover(None)
        self._previewed = ()

    def hover(self, point: Floats | None) -> None:
        self._mark_near(point)
        design = self.document.design
        geometry = self._geometry
        analysis = self._shown_analysis
        scope = self._symmetry.scope
        move = geometry.move_at(point) if geometry and point is not None else None
        previewed = (move, geometry, analysis, design.method, scope)
        if previewed == self._previewed:
            return
        self._previewed = previewed
        self._worker.cancel()
        # Straight after a click, marking all that a second one would undo only hides the result.
        is_quiet = move == self._clicked
        if not is_quiet and point is not None:
            self._clicked = None
        if move is None or self.presenter.look.hides_answer:
            self.said.emit(f"{design.definition.prompt} Drag to paint.")
        if geometry is None or move is None:
            self.canvas.highlight("hover")
            return
        artist = self.presenter.artist
        palette = self.presenter.look.palette
        moves = scope.with_images(design, np.array([move]))
        pointer_marks = artist.pointer_marks(geometry, moves, palette.accent)
        self.canvas.highlight("hover", [pointer_marks])

        def show(preview: tuple[list[Layer], str]) -> None:
            marks, words = preview
            self.canvas.highlight("hover", [pointer_marks] if is_quiet else [pointer_marks, *marks])
            self.said.emit(words)

        if analysis:
            self._worker.submit(lambda _: artist.preview(geometry, analysis, moves, palette), show)

    @property
    def _shown_analysis(self) -> Analysis | None:
        return None if self.presenter.look.hides_answer else self.document.current

    def _mark_near(self, point: Floats | None) -> None:
        geometry = self._geometry
        if geometry is None or point is None:
            self._surrounded = ()
            self.canvas.highlight("near")
            return
        centre = (point / NEAR_STEP).round() * NEAR_STEP
        surrounded = (self.canvas.scene, *centre.tolist())
        if surrounded != self._surrounded:
            self._surrounded = surrounded
            parts = (geometry, self.document.design, self._shown_analysis, centre, self.presenter.look)
            self.canvas.highlight("near", self.presenter.artist.marks_near(*parts))

    def press(self, point: Floats) -> None:
        self._last = point
        self._stroke = object()
        self._is_adding = None
        self.drag(point)

    def drag(self, point: Floats) -> None:
        geometry = self._geometry
        if geometry is None or self._last is None:
            return
        is_passing = point is not self._last
        found = (geometry.move_at(at, is_passing) for at in stroke(self._last, point))
        met = [move for move in found if move is not None]
        self._last = point
        if met:
            self._clicked = met[-1]
            self._paint(self._symmetry.scope.with_images(self.document.design, np.array(met)))

    def _paint(self, moves: Ints) -> None:
        """The first move of a stroke decides whether it adds or removes."""
        design = self.document.design
        if self._is_adding is None:
            self._is_adding = not design.is_made[moves[0]]
        changed = moves[design.is_made[moves] != self._is_adding]
        if not len(changed):
            return
        verb = "add" if self._is_adding else "remove"
        edited = design.adding(changed) if self._is_adding else design.removing(changed)
        self.canvas.highlight("hover")
        self._mark_near(None)
        self.document.edit(f"{verb} {design.definition.move_noun}s", edited, self._stroke)

    def release(self) -> None:
        self._last = None
