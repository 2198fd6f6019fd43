"""The symmetry that the user has chosen for edits to keep, and its guides on the canvas."""

from PySide6.QtCore import QObject, Signal

from kirigui.gui.common.workers import BRIEF_WAIT_SECONDS, Worker
from kirigui.gui.drawing.artists.symmetry_marks import symmetry_marks
from kirigui.gui.drawing.design_scene import geometry_of
from kirigui.gui.drawing.scene import Layer
from kirigui.gui.editor.presenter import Presenter
from kirigui.model.designs.scope import Scope
from kirigui.model.designs.symmetry import Symmetry


class SymmetryChoice(QObject):
    """A `SymmetryChoice` holds the mirror or rotational symmetry that edits must keep, and marks it.

    The choice is suspended while the sheet lacks that symmetry, as on the way from 8×8 to 10×10. It is reset
    when another design is opened.
    """

    changed = Signal()

    def __init__(self, presenter: Presenter) -> None:
        super().__init__(presenter)
        self._presenter = presenter
        self._chosen = Symmetry.NONE
        self._worker = Worker(self)
        self._precomputed_for: object = None
        presenter.document.changed.connect(self._precompute_images)
        presenter.shown.connect(self._draw_guides)
        presenter.document.replaced.connect(lambda: self.set_symmetry(Symmetry.NONE))

    @property
    def value(self) -> Symmetry:
        """The symmetry in force: the chosen one, or `Symmetry.NONE` while the sheet lacks it."""
        return (
            Symmetry.NONE
            if self._chosen.why_unavailable(self._presenter.document.design.sheet)
            else self._chosen
        )

    @property
    def scope(self) -> Scope:
        """The limits on an edit that may reach the whole sheet, but must keep the symmetry in force."""
        return Scope(symmetry=self.value)

    @property
    def is_ready(self) -> bool:
        """Whether the table of each possible constraint's mirrored or rotated copies has been computed.

        That takes a while on a large sheet.
        """
        return not self._worker.is_busy

    def set_symmetry(self, symmetry: Symmetry) -> None:
        """Make further edits keep `symmetry`, draw its guides on the canvas, and emit `changed`."""
        self._chosen = symmetry
        self._precompute_images()
        self._draw_guides()
        self.changed.emit()

    def _precompute_images(self) -> None:
        """Start computing, in the background, the mirrored or rotated copies of every possible constraint.

        Nothing is done unless the sheet, the kind of constraint or the symmetry is new.
        """
        design = self._presenter.document.design
        scope = self.scope
        key = (design.sheet, design.method, scope)
        if scope.is_symmetric and key != self._precomputed_for:
            self._worker.submit(
                lambda _: scope.images(design), lambda _: self.changed.emit(), BRIEF_WAIT_SECONDS
            )
        self._precomputed_for = key

    def _draw_guides(self) -> None:
        """Mark the symmetry's axes or centre on the canvas.

        Clear the marks if there is no symmetry, or if the sheet has been moved from its rest pose.
        """
        presenter = self._presenter
        geometry = presenter.geometry
        marks: list[Layer] = []
        if geometry and self.value is not Symmetry.NONE and presenter.transient.pose is None:
            full_geometry = geometry_of(
                geometry.sheet.full_sheet, geometry.method, presenter.view_options.opening
            )
            marks = symmetry_marks(
                self.value, full_geometry, presenter.artist.guide_colour(presenter.view_options.palette)
            )
        presenter.canvas.highlight("symmetry", marks)
