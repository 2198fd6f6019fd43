"""The size and outline of the sheet, in the toolbar."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSpinBox, QWidget

from kirigui.gui.common.widgets.controls import Chooser, spin_box
from kirigui.gui.common.widgets.notices import Notices
from kirigui.gui.editor.editor import Editor
from kirigui.model.designs import edits
from kirigui.model.designs.design import Design
from kirigui.model.limits import MAX_SIDE
from kirigui.model.methods.registry import DEFINITIONS, why_method_unavailable
from kirigui.model.options.choices import Propagation, Shape
from kirigui.model.sheets.lattice import Lattice
from kirigui.model.wording import as_sentence

OUTLINE_TIP = "The Outline tool changes it tile by tile, and the Design menu takes it from a picture"
TUBE_REMARK = "The mode has changed too, since a tube takes no links. Undo brings them back."


def _side_box(name: str) -> QSpinBox:
    return spin_box(name, f"{name}; moves that still fit are kept", 1, MAX_SIDE, 1)


@dataclass
class _Series:
    """Changes of size and outline in a row. Each is made to `start`, so no move is lost on the way."""

    start: Design
    latest: Design
    shape: Shape | None = None  # once one is chosen


class SheetControls(QWidget):
    """Boxes that show the sheet's rows, columns and outline, and edit the design when they are changed."""

    remarked = Signal(str)

    def __init__(self, editor: Editor, notices: Notices) -> None:
        super().__init__()
        self._editor = editor
        self._document = editor.document
        self._notices = notices
        self._is_locked = False
        self._series: _Series | None = None
        self.rows = _side_box("Rows")
        self.cols = _side_box("Columns")
        self.shape = Chooser("Outline", OUTLINE_TIP)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(4, 0, 4, 0)
        layout.setSpacing(4)
        for widget in (self.rows, QLabel("×"), self.cols, self.shape):
            layout.addWidget(widget)
        self.rows.valueChanged.connect(self._resize)
        self.cols.valueChanged.connect(self._resize)
        self.shape.currentIndexChanged.connect(self._reshape)
        self._document.changed.connect(self._follow)
        self._document.replaced.connect(self._refresh)
        self._document.edited.connect(self._tell_of_dropped_moves)

    def lock(self, is_locked: bool) -> None:
        """For as long as the design is out of sight."""
        self._is_locked = is_locked
        self._refresh()

    def _follow(self, before: Design) -> None:
        """Setting the boxes has them painted again, which a mere move can do without."""
        if not self._document.is_like(before):
            self._refresh()

    def _refresh(self) -> None:
        sheet = self._document.design.sheet
        self.setEnabled(sheet.has_rows and not self._is_locked)
        shape = Lattice.of(sheet).shape if sheet.has_rows else None
        names: dict[Shape | None, str] = {each: str(each) for each in Shape}
        if shape is None:
            names[None] = "custom"
        self.shape.offer(names)
        self.shape.choose(shape)
        reason = edits.why_no_outline(self._document.design)
        self.shape.setEnabled(not reason)
        self.shape.setToolTip(as_sentence(reason) if reason else OUTLINE_TIP)
        self.cols.setSingleStep(2 if sheet.is_tube else 1)
        for box, count in zip((self.rows, self.cols), sheet.size, strict=True):
            with QSignalBlocker(box):
                box.setSpecialValueText("" if sheet.has_rows else "–")
                box.setValue(count if sheet.has_rows else box.minimum())

    def _tell_of_dropped_moves(self, before: Design) -> None:
        """Those of another mode would otherwise go unseen."""
        sheet = self._document.design.sheet
        for method, moves in before.moves_by_method.items():
            if len(moves) and method is not before.method and why_method_unavailable(sheet, method):
                mode = DEFINITIONS[method].mode
                self.remarked.emit(f"This sheet drops the moves of the {mode} mode. Undo brings them back.")

    def _resize(self) -> None:
        self._change("resize", None)

    def _reshape(self) -> None:
        if shape := self.shape.value:
            self._change("change of outline", shape)

    def _change(self, name: str, shape: Shape | None) -> None:
        before = self._document.design
        if self._series is None or self._series.latest is not before:
            self._series = _Series(before, before)
        self._notices.attempt(self._extend, self._series, name, shape or self._series.shape)
        self._refresh()  # puts the boxes back if it was refused
        if before.has_links and not self._document.design.has_links:
            self.remarked.emit(TUBE_REMARK)
        elif (
            before.propagation is Propagation.EXACT and self._document.design.propagation is Propagation.FULL
        ):
            self.remarked.emit("Propagation is now full: the exact rule does not hold around a void.")

    def _extend(self, series: _Series, name: str, shape: Shape | None) -> None:
        resize = partial(edits.resized, series.start, self.rows.value(), self.cols.value(), shape)
        self._editor.edit(name, lambda _: resize(), stroke=series)
        series.latest = self._document.design
        series.shape = shape
