"""The tiles and hinges found in a cut drawing, with the choices that decide them."""

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QDoubleSpinBox, QListWidget, QListWidgetItem, QWidget

from kirigui.files.importers.drawings.strokes import Drawing, Layer
from kirigui.files.importers.options import Imported, ImportOptions
from kirigui.files.importers.tracing.pipeline import Tracing, trace
from kirigui.gui.common.widgets.controls import described
from kirigui.gui.common.workers import Worker
from kirigui.gui.drawing.previews import tracing_scene
from kirigui.gui.drawing.scene import Scene
from kirigui.gui.editor.dialogs.preview_dialog import SceneDialog
from kirigui.model.options.cut_options import LONGEST_TILE
from kirigui.model.progress import ProgressCallback
from kirigui.model.wording import as_sentence, pluralize

LAYER_LIST = QSize(290, 140)


class DrawingDialog(SceneDialog):
    """Traces the drawing afresh at each change. Once accepted, `imported` is the design."""

    def __init__(self, parent: QWidget, drawing: Drawing, worker: Worker) -> None:
        super().__init__(parent, "Import a cut drawing", "Import", worker)
        self._drawing = drawing
        self._largest: float | None = None  # until it is typed, it follows the chosen layers
        self.imported: Imported | None = None
        self.layers = described(QListWidget(), "Layers", "Tick the layers and colours that are cut")
        self.layers.setFixedSize(LAYER_LIST)
        usual = drawing.usual_layers()
        self._items = {
            layer: self._listed(layer, count, layer in usual) for layer, count in drawing.layers.items()
        }
        self.largest_hinge = described(
            QDoubleSpinBox(minimum=0.01, maximum=LONGEST_TILE, suffix=" mm", singleStep=0.5),
            "Largest hinge",
            "A slit that stops further than this from another cut leaves no link",
        )
        self.lay_out([self.layers, self.largest_hinge])
        self.layers.itemChanged.connect(self._retrace)
        self.largest_hinge.valueChanged.connect(self._set_largest)
        self._retrace()

    def _listed(self, layer: Layer, line_count: int, is_chosen: bool) -> QListWidgetItem:
        item = QListWidgetItem(f"{layer} ({pluralize(line_count, 'line')})", self.layers)
        item.setData(Qt.ItemDataRole.DecorationRole, QColor(layer.colour))
        item.setCheckState(Qt.CheckState.Checked if is_chosen else Qt.CheckState.Unchecked)
        return item

    def _set_largest(self, largest: float) -> None:
        self._largest = largest
        self._retrace()

    def _retrace(self) -> None:
        drawing = self._drawing
        layers = frozenset(
            layer for layer, item in self._items.items() if item.checkState() is Qt.CheckState.Checked
        )
        options = ImportOptions(largest_hinge=self._largest)
        self.imported = None
        self.summary.setText("Looking for tiles…")

        def work(report: ProgressCallback) -> tuple[Tracing, Scene]:
            tracing = trace(drawing, layers, options, report)
            return tracing, tracing_scene(tracing)

        self.work_out(work, self._show)

    def _show(self, found: tuple[Tracing, Scene]) -> None:
        tracing, scene = found
        self.preview.show_scene(scene)
        if self._largest is None:
            with QSignalBlocker(self.largest_hinge):
                self.largest_hinge.setValue(tracing.largest_hinge)
        self.imported = tracing.imported() if tracing.design else None
        self.summary.setText(f"Read as {self.imported.read_as}." if self.imported else "")
        self.warning.setText(
            "\n".join(tracing.notes) if self.imported else as_sentence(tracing.why_unreadable)
        )
        self.allow(self.imported is not None)
