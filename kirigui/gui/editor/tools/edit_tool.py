"""The Edit tool: click to make or remove a move, drag to paint moves, and hover for a preview."""

import numpy as np

from kirigui.gui.common.workers import Worker
from kirigui.gui.drawing.scene import Layer
from kirigui.gui.drawing.sheet_geometry import SheetGeometry
from kirigui.gui.editor.presenter import Presenter
from kirigui.gui.editor.symmetry_choice import SymmetryChoice
from kirigui.gui.editor.tools.tool import Tool, sample_segment
from kirigui.model.arrays import Floats, Ints
from kirigui.rigidity.core.analysis import Analysis

NEAR_STEP = 0.25  # how far the pointer moves, in tile edges, before the marks around it are redrawn


class EditTool(Tool):
    """The `EditTool` adds and removes constraints, such as links or fixed angles, by a click or a drag.

    A whole drag is one undo step.
    """

    id = "edit"
    label = "Edit"
    shortcut = "E"
    tip = "Click to make or take back a move; drag to paint"

    def __init__(self, presenter: Presenter, symmetry: SymmetryChoice) -> None:
        super().__init__(presenter)
        self._symmetry = symmetry
        self._worker = Worker(self)
        self._last_point: Floats | None = None
        self._merge_key: object = None  # the key that merges this stroke's edits into one undo step
        self._is_adding: bool | None = None  # None until the stroke meets its first move
        self._clicked_move: int | None = None
        self._preview_key: tuple[object, ...] = ()  # what the hover preview was last drawn for
        self._nearby_key: tuple[object, ...] = ()  # what the nearby marks were last drawn for

    @property
    def _geometry(self) -> SheetGeometry | None:
        """The sheet's polygons and click targets on screen, or None until they are ready.

        It is also None while the tables for the chosen symmetry are being computed.
        """
        return self.presenter.geometry if self._symmetry.is_ready else None

    def cursor_targets(self) -> Floats:
        """Return the (x, y) of every possible constraint, as an (n, 2) array, for the keyboard cursor."""
        geometry = self._geometry
        return geometry.targets if geometry else super().cursor_targets()

    def deactivate(self) -> None:
        """Clear the hover preview."""
        self.hover(None)
        self._preview_key = ()

    def hover(self, point: Floats | None) -> None:
        """Highlight the possible constraint at `point`, and preview what clicking it would do.

        Its copies under the chosen symmetry are included. `point` is (x, y) on the sheet, or None to clear
        the preview.
        """
        self._draw_nearby_marks(point)
        design = self.document.design
        geometry = self._geometry
        analysis = self._shown_analysis
        scope = self._symmetry.scope
        move = geometry.move_at(point) if geometry and point is not None else None
        preview_key = (move, geometry, analysis, design.method, scope)
        if preview_key == self._preview_key:
            return
        self._preview_key = preview_key
        self._worker.cancel()
        # Straight after a click, a preview of what a second click would undo would only hide the result.
        was_just_clicked = move == self._clicked_move
        if not was_just_clicked and point is not None:
            self._clicked_move = None
        if move is None or self.presenter.view_options.hides_answer:
            self.status_changed.emit(f"{design.definition.prompt} Drag to paint.")
        if geometry is None or move is None:
            self.canvas.highlight("hover")
            return
        artist = self.presenter.artist
        palette = self.presenter.view_options.palette
        moves = scope.with_images(design, np.array([move]))
        pointer_marks = artist.pointer_marks(geometry, moves, palette.accent)
        self.canvas.highlight("hover", [pointer_marks])

        def show(preview: tuple[list[Layer], str]) -> None:
            marks, status = preview
            self.canvas.highlight("hover", [pointer_marks] if was_just_clicked else [pointer_marks, *marks])
            self.status_changed.emit(status)

        if analysis:
            self._worker.submit(lambda _: artist.preview(geometry, analysis, moves, palette), show)

    @property
    def _shown_analysis(self) -> Analysis | None:
        """The design's rigidity analysis, or None if it is not ready or "Hide the answer" is turned on."""
        return None if self.presenter.view_options.hides_answer else self.document.current_analysis

    def _draw_nearby_marks(self, point: Floats | None) -> None:
        """Draw the click targets, such as places for links, that are shown in full only near the pointer.

        `point` is the pointer's (x, y) on the sheet, or None to clear them.
        """
        geometry = self._geometry
        if geometry is None or point is None:
            self._nearby_key = ()
            self.canvas.highlight("near")
            return
        centre = (point / NEAR_STEP).round() * NEAR_STEP
        nearby_key = (self.canvas.scene, *centre.tolist())
        if nearby_key != self._nearby_key:
            self._nearby_key = nearby_key
            arguments = (
                geometry,
                self.document.design,
                self._shown_analysis,
                centre,
                self.presenter.view_options,
            )
            self.canvas.highlight("near", self.presenter.artist.marks_near(*arguments))

    def press(self, point: Floats) -> None:
        """Start a drag, and add or remove the constraint at `point`, an (x, y) on the sheet."""
        self._last_point = point
        self._merge_key = object()
        self._is_adding = None
        self.drag(point)

    def drag(self, point: Floats) -> None:
        """Add or remove the constraints that the pointer has crossed on its way to `point`, an (x, y).

        Their copies under the chosen symmetry change with them.
        """
        geometry = self._geometry
        if geometry is None or self._last_point is None:
            return
        is_passing = point is not self._last_point
        found = (geometry.move_at(sample, is_passing) for sample in sample_segment(self._last_point, point))
        crossed = [move for move in found if move is not None]
        self._last_point = point
        if crossed:
            self._clicked_move = crossed[-1]
            self._paint_moves(self._symmetry.scope.with_images(self.document.design, np.array(crossed)))

    def _paint_moves(self, moves: Ints) -> None:
        """Add the constraints with the indices `moves` to the design, or remove them.

        A drag adds if the first constraint that it met was absent, and otherwise removes. All its edits are
        one undo step.
        """
        design = self.document.design
        if self._is_adding is None:
            self._is_adding = not design.is_made[moves[0]]
        changed = moves[design.is_made[moves] != self._is_adding]
        if not len(changed):
            return
        verb = "add" if self._is_adding else "remove"
        edited = design.adding(changed) if self._is_adding else design.removing(changed)
        self.canvas.highlight("hover")
        self._draw_nearby_marks(None)
        self.document.edit(f"{verb} {design.definition.move_noun}s", edited, self._merge_key)

    def release(self) -> None:
        """End the drag that adds or removes constraints."""
        self._last_point = None
