"""The dialog that imports a cut drawing, and previews the tiles and hinges found in it."""

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QDoubleSpinBox, QListWidget, QListWidgetItem, QWidget

from kirigui.files.importers.drawings.drawing import Drawing, Layer
from kirigui.files.importers.options import ImportOptions, ImportResult
from kirigui.files.importers.tracing.pipeline import Tracing, trace_drawing
from kirigui.gui.common.widgets.controls import with_description
from kirigui.gui.common.workers import Worker
from kirigui.gui.drawing.previews import import_preview
from kirigui.gui.drawing.scene import Scene
from kirigui.gui.editor.dialogs.preview_dialog import SceneDialog
from kirigui.model.options.cut_options import LONGEST_TILE
from kirigui.model.progress import ProgressCallback
from kirigui.model.wording import as_sentence, pluralize

LAYER_LIST_SIZE = QSize(290, 140)


class DrawingDialog(SceneDialog):
    """A `DrawingDialog` imports an SVG or DXF drawing of cuts, and previews the tiles and hinges in it.

    The user chooses which layers are cuts, and the widest uncut gap that counts as a hinge. Once the dialog
    is accepted, `imported` holds the design.
    """

    def __init__(self, parent: QWidget, drawing: Drawing, worker: Worker) -> None:
        super().__init__(parent, "Import a cut drawing", "Import", worker)
        self._drawing = drawing
        self._typed_largest_hinge: float | None = None  # until the user types one, the tracing chooses it
        self.imported: ImportResult | None = None
        self.layers = with_description(QListWidget(), "Layers", "Tick the layers and colours that are cut")
        self.layers.setFixedSize(LAYER_LIST_SIZE)
        usual = drawing.default_layers()
        self._items = {
            layer: self._add_layer_item(layer, count, layer in usual)
            for layer, count in drawing.layers.items()
        }
        self.largest_hinge = with_description(
            QDoubleSpinBox(minimum=0.01, maximum=LONGEST_TILE, suffix=" mm", singleStep=0.5),
            "Largest hinge",
            "A slit that stops further than this from another cut leaves no link",
        )
        self.lay_out([self.layers, self.largest_hinge])
        self.layers.itemChanged.connect(self._retrace)
        self.largest_hinge.valueChanged.connect(self._on_largest_hinge_edited)
        self._retrace()

    def _add_layer_item(self, layer: Layer, line_count: int, is_chosen: bool) -> QListWidgetItem:
        """Add a list item for a layer of `line_count` lines, ticked if `is_chosen`, and return it."""
        item = QListWidgetItem(f"{layer} ({pluralize(line_count, 'line')})", self.layers)
        item.setData(Qt.ItemDataRole.DecorationRole, QColor(layer.colour))
        item.setCheckState(Qt.CheckState.Checked if is_chosen else Qt.CheckState.Unchecked)
        return item

    def _on_largest_hinge_edited(self, largest: float) -> None:
        """Find the tiles again, with `largest` millimetres as the widest uncut gap that counts as a hinge."""
        self._typed_largest_hinge = largest
        self._retrace()

    def _retrace(self) -> None:
        """Start finding the tiles and hinges in the drawing's ticked layers, on a background thread."""
        drawing = self._drawing
        layers = frozenset(
            layer for layer, item in self._items.items() if item.checkState() is Qt.CheckState.Checked
        )
        options = ImportOptions(largest_hinge=self._typed_largest_hinge)
        self.imported = None
        self.summary.setText("Looking for tiles…")

        def work(report: ProgressCallback) -> tuple[Tracing, Scene]:
            tracing = trace_drawing(drawing, layers, options, report)
            return tracing, import_preview(tracing)

        self.compute_preview(work, self._on_traced)

    def _on_traced(self, result: tuple[Tracing, Scene]) -> None:
        """Show the tiles and hinges found in the drawing, and enable Import if they make a design.

        `result` holds what was found, and its picture for the preview.
        """
        tracing, scene = result
        self.preview.show_scene(scene)
        if self._typed_largest_hinge is None:
            with QSignalBlocker(self.largest_hinge):
                self.largest_hinge.setValue(tracing.largest_hinge)
        self.imported = tracing.imported() if tracing.design else None
        self.summary.setText(f"Read as {self.imported.read_as}." if self.imported else "")
        self.warning.setText(
            "\n".join(tracing.notes) if self.imported else as_sentence(tracing.why_unreadable)
        )
        self.set_accept_enabled(self.imported is not None)
