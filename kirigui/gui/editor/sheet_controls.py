"""The size and outline of the sheet, in the toolbar."""

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QWidget

from kirigui.gui.common.widgets import Chooser, spin_box
from kirigui.gui.editor.document import Document
from kirigui.model.choices import Shape
from kirigui.model.lattice import Lattice
from kirigui.model.limits import MAX_SIDE


class SheetControls(QWidget):
    resize_asked = Signal(int, int)
    shape_asked = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.rows, self.cols = (
            spin_box(name, f"{name}; moves that still fit are kept", 1, MAX_SIDE, 1)
            for name in ("Rows", "Columns")
        )
        self.shape = Chooser("Outline", "The sheet's outline; the Outline tool changes it tile by tile")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(4, 0, 4, 0)
        layout.setSpacing(4)
        for widget in (self.rows, QLabel("×"), self.cols, self.shape):
            layout.addWidget(widget)
        for box in (self.rows, self.cols):
            box.valueChanged.connect(lambda: self.resize_asked.emit(self.rows.value(), self.cols.value()))
        self.shape.currentIndexChanged.connect(lambda: self.shape_asked.emit(self.shape.value))
        document.changed.connect(self.refresh)

    def refresh(self) -> None:
        sheet = self._document.design.sheet
        self.setEnabled(isinstance(sheet, Lattice))
        shape = sheet.shape if isinstance(sheet, Lattice) else None
        self.shape.offer({each: str(each) for each in Shape} | ({} if shape else {None: "custom"}))
        self.shape.choose(shape)
        for axis, box in enumerate((self.rows, self.cols)):
            with QSignalBlocker(box):
                box.setSpecialValueText("" if isinstance(sheet, Lattice) else "–")
                box.setValue((sheet.rows, sheet.cols)[axis] if isinstance(sheet, Lattice) else 1)
