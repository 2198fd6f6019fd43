"""The toolbar's controls for the size and outline of the sheet."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSpinBox, QWidget

from kirigui.gui.common.widgets.controls import ValueComboBox, spin_box
from kirigui.gui.common.widgets.notices import Notices
from kirigui.gui.editor.editor import Editor
from kirigui.model.designs import edits
from kirigui.model.designs.design import Design
from kirigui.model.limits import MAX_SIDE
from kirigui.model.methods.registry import DEFINITIONS, why_method_unavailable
from kirigui.model.options.choices import Propagation, Shape
from kirigui.model.wording import as_sentence

OUTLINE_TIP = "The Outline tool changes it tile by tile, and the Design menu takes it from a picture"
TUBE_MESSAGE = "The mode has changed too, since a tube takes no links. Undo brings them back."


def _make_size_box(name: str) -> QSpinBox:
    """Return a spin box for the sheet's rows or columns, with `name` as its accessible name and tip."""
    return spin_box(name, f"{name}; moves that still fit are kept", 1, MAX_SIDE, 1)


@dataclass
class _ResizeSeries:
    """A `_ResizeSeries` records consecutive changes of the sheet's size and shape, as one undo step.

    Each change is applied to `start`, the design before them all, so shrinking the sheet and enlarging it
    again loses no constraint.
    """

    start: Design  # the design before the first change
    latest: Design  # the design after the last change
    shape: Shape | None = None  # the outline that was chosen during the series, if any


class SheetControls(QWidget):
    """`SheetControls` is the toolbar widget that sets the sheet's rows, columns and overall shape."""

    side_effect_reported = Signal(str)  # carries a message about what else an edit has changed

    def __init__(self, editor: Editor, notices: Notices) -> None:
        super().__init__()
        self._editor = editor
        self._document = editor.document
        self._notices = notices
        self._is_locked = False
        self._series: _ResizeSeries | None = None
        self.rows = _make_size_box("Rows")
        self.cols = _make_size_box("Columns")
        self.shape = ValueComboBox("Outline", OUTLINE_TIP)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(4, 0, 4, 0)
        layout.setSpacing(4)
        for widget in (self.rows, QLabel("×"), self.cols, self.shape):
            layout.addWidget(widget)
        self.rows.valueChanged.connect(self._on_size_changed)
        self.cols.valueChanged.connect(self._on_size_changed)
        self.shape.currentIndexChanged.connect(self._on_outline_chosen)
        self._document.changed.connect(self._on_design_changed)
        self._document.replaced.connect(self._refresh)
        self._document.edited.connect(self._report_dropped_moves)

    def set_locked(self, is_locked: bool) -> None:
        """Disable the controls while the design is out of sight, or enable them again."""
        self._is_locked = is_locked
        self._refresh()

    def _on_design_changed(self, before: Design) -> None:
        """Refresh the size and shape boxes if the sheet or the kind of constraint differs from `before`.

        Merely adding or removing a constraint is not worth their repaint.
        """
        if not self._document.has_same_sheet_and_method(before):
            self._refresh()

    def _refresh(self) -> None:
        """Set the row, column and shape boxes from the current sheet, and disable those that do not apply."""
        sheet = self._document.design.sheet
        self.setEnabled(sheet.has_rows and not self._is_locked)
        shape = sheet.shape
        names: dict[Shape | None, str] = {each: str(each) for each in Shape}
        if shape is None:
            names[None] = "custom"
        self.shape.set_options(names)
        self.shape.select_value(shape)
        reason = edits.why_no_outline(self._document.design)
        self.shape.setEnabled(not reason)
        self.shape.setToolTip(as_sentence(reason) if reason else OUTLINE_TIP)
        self.cols.setSingleStep(2 if sheet.is_tube else 1)
        for box, count in zip((self.rows, self.cols), sheet.size, strict=True):
            with QSignalBlocker(box):
                box.setSpecialValueText("" if sheet.has_rows else "–")
                box.setValue(count if sheet.has_rows else box.minimum())

    def _report_dropped_moves(self, before: Design) -> None:
        """Tell the user if the new sheet drops constraints that the previous design, `before`, kept unseen.

        A design keeps a set of constraints of each kind, and a sheet may not support every kind.
        """
        sheet = self._document.design.sheet
        for method, moves in before.moves_by_method.items():
            if len(moves) and method is not before.method and why_method_unavailable(sheet, method):
                mode = DEFINITIONS[method].mode
                self.side_effect_reported.emit(
                    f"This sheet drops the moves of the {mode} mode. Undo brings them back."
                )

    def _on_size_changed(self) -> None:
        """Resize the sheet to the rows and columns in the boxes."""
        self._edit_sheet("resize", None)

    def _on_outline_chosen(self) -> None:
        """Give the sheet the chosen outline, unless the choice is "custom"."""
        if shape := self.shape.value:
            self._edit_sheet("change of outline", shape)

    def _edit_sheet(self, name: str, shape: Shape | None) -> None:
        """Resize the sheet to the rows and columns in the spin boxes, as an undo step called `name`.

        `shape` is its new outline, or None to keep the outline. The user is told of any side effect, such as
        lost links.
        """
        before = self._document.design
        if self._series is None or self._series.latest is not before:
            self._series = _ResizeSeries(before, before)
        self._notices.attempt(self._extend_series, self._series, name, shape or self._series.shape)
        self._refresh()  # this resets the boxes if the edit was refused
        if before.has_links and not self._document.design.has_links:
            self.side_effect_reported.emit(TUBE_MESSAGE)
        elif (
            before.propagation is Propagation.EXACT and self._document.design.propagation is Propagation.FULL
        ):
            self.side_effect_reported.emit(
                "Propagation is now full: the exact rule does not hold around a void."
            )

    def _extend_series(self, series: _ResizeSeries, name: str, shape: Shape | None) -> None:
        """Add one more change to `series`, a chain of consecutive resizes that share the undo step `name`.

        The design from before them all gets the spin boxes' size, and the outline `shape` unless that is
        None.
        """
        resize = partial(edits.resized, series.start, self.rows.value(), self.cols.value(), shape)
        self._editor.edit(name, lambda _: resize(), merge_key=series)
        series.latest = self._document.design
        series.shape = shape
