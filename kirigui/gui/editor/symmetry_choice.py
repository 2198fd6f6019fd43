"""The symmetry that edits keep, and its marks on the canvas."""

from PySide6.QtCore import QObject, Signal

from kirigui.gui.common.workers import BRIEF, Worker
from kirigui.gui.drawing.artists.symmetry_marks import symmetry_marks
from kirigui.gui.drawing.design_scene import geometry_of
from kirigui.gui.drawing.scene import Layer
from kirigui.gui.editor.presenter import Presenter
from kirigui.model.designs.scope import Scope
from kirigui.model.designs.symmetry import Symmetry


class SymmetryChoice(QObject):
    """It lapses while the sheet lacks it, as on the way from 8×8 to 10×10, and ends with the document."""

    changed = Signal()

    def __init__(self, presenter: Presenter) -> None:
        super().__init__(presenter)
        self._presenter = presenter
        self._chosen = Symmetry.NONE
        self._worker = Worker(self)
        self._prepared: object = None
        presenter.document.changed.connect(self._prepare)
        presenter.shown.connect(self._draw)
        presenter.document.replaced.connect(lambda: self.choose(Symmetry.NONE))

    @property
    def value(self) -> Symmetry:
        return (
            Symmetry.NONE
            if self._chosen.why_unavailable(self._presenter.document.design.sheet)
            else self._chosen
        )

    @property
    def scope(self) -> Scope:
        """Of the whole sheet."""
        return Scope(symmetry=self.value)

    @property
    def is_ready(self) -> bool:
        """Whether the images of moves can be had at once. On a large sheet they take a while to find."""
        return not self._worker.is_busy

    def choose(self, symmetry: Symmetry) -> None:
        self._chosen = symmetry
        self._prepare()
        self._draw()
        self.changed.emit()

    def _prepare(self) -> None:
        design = self._presenter.document.design
        scope = self.scope
        wanted = (design.sheet, design.method, scope)
        if scope.is_symmetric and wanted != self._prepared:
            self._worker.submit(lambda _: scope.images(design), lambda _: self.changed.emit(), BRIEF)
        self._prepared = wanted

    def _draw(self) -> None:
        presenter = self._presenter
        shown = presenter.geometry
        marks: list[Layer] = []
        if shown and self.value is not Symmetry.NONE and presenter.stage.pose is None:
            whole = geometry_of(shown.sheet.full_sheet, shown.method, presenter.look.opening)
            marks = symmetry_marks(self.value, whole, presenter.artist.guide_colour(presenter.look.palette))
        presenter.canvas.highlight("symmetry", marks)
