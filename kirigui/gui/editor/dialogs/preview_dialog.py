"""What the dialogs for writing cuts, reading them and printing figures have in common."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QFormLayout, QGridLayout, QPushButton, QVBoxLayout, QWidget

from kirigui.figures.charts.palette import LIGHT
from kirigui.gui.common.widgets.controls import described, plain_label, scale_font
from kirigui.gui.common.widgets.prompts import ok_and_cancel
from kirigui.gui.common.workers import BRIEF, Worker
from kirigui.gui.drawing.painting.scene_view import SceneView
from kirigui.gui.drawing.scene import Scene
from kirigui.model.errors import InputError
from kirigui.model.progress import ProgressCallback
from kirigui.model.wording import as_sentence

Preview = TypeVar("Preview", bound=QWidget)

SMALLEST_PREVIEW = QSize(480, 420)
FORM_WIDTH = 300
BLANK = Scene(None, LIGHT, (0, 0, 1, 1), (), ())


class PreviewDialog(QDialog, Generic[Preview]):
    """A form beside a preview, which a worker makes afresh at each change. Only a result can be accepted."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        verb: str,
        worker: Worker,
        preview: Preview,
        clear: Callable[[], object],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self._worker = worker
        self.summary = plain_label(wrap=True)
        self.warning = plain_label(wrap=True)
        scale_font(self.warning, 1, bold=True)
        self.preview = preview
        self.preview.setMinimumSize(SMALLEST_PREVIEW)
        self._clear_preview = clear
        clear()
        self._buttons = ok_and_cancel(self, verb)
        self._accept = next(each for each in self._buttons.findChildren(QPushButton) if each.isDefault())
        self.finished.connect(worker.cancel)
        self.resize(FORM_WIDTH + 600, 540)

    def lay_out(self, controls: Sequence[QWidget], below_preview: QWidget | None = None) -> None:
        """Each control is labelled with its accessible name."""
        side = QWidget()
        side.setFixedWidth(FORM_WIDTH)
        form = QFormLayout(rowWrapPolicy=QFormLayout.RowWrapPolicy.WrapLongRows)
        for control in controls:
            form.addRow(control.accessibleName(), control)
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 6, 0)
        column.addLayout(form)
        column.addWidget(self.summary)
        column.addWidget(self.warning)
        column.addStretch()
        layout = QGridLayout(self)
        layout.addWidget(side, 0, 0, 2, 1)
        layout.addWidget(self.preview, 0, 1, 1, 2)
        if below_preview:
            layout.addWidget(below_preview, 1, 1)
        layout.addWidget(self._buttons, 1, 2)
        layout.setColumnStretch(2, 1)
        controls[0].setFocus()  # or else Cancel has it while there is no result, and takes Enter

    def work_out(self, work: Callable[[ProgressCallback], Any], show: Callable[[Any], object]) -> None:
        self.allow(False)
        self._worker.submit(work, show, BRIEF, self._refuse)

    def allow(self, can_accept: bool) -> None:
        self._accept.setEnabled(can_accept)
        self._accept.setDefault(True)

    def _refuse(self, error: BaseException) -> None:
        self._clear_preview()
        self.summary.clear()
        self.warning.setText(as_sentence(str(error)))
        if not isinstance(error, InputError):
            self._worker.failed.emit(error)


class SceneDialog(PreviewDialog[SceneView]):
    """Its preview is a scene, to zoom and pan."""

    def __init__(self, parent: QWidget, title: str, verb: str, worker: Worker) -> None:
        view = described(
            SceneView(), "Preview", "The wheel or a pinch zooms; the right button or two fingers pan"
        )
        super().__init__(parent, title, verb, worker, view, lambda: view.show_scene(BLANK))
