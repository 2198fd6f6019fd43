"""Rows of a form that stay out of sight until they are asked for."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QWidget

from kirigui.gui.common.appearance.icons import IconButton
from kirigui.gui.common.widgets.controls import described


class Fold(IconButton):
    """Adds itself and its rows to the form. Folded, it says how many of them have been changed."""

    def __init__(self, form: QFormLayout, rows: Sequence[tuple[str, QWidget]]) -> None:
        super().__init__("right")
        described(self, "More", "The settings that are seldom needed")
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setIconSize(self.iconSize() * 0.7)
        self._form = form
        self._fields = [field for _, field in rows]
        self._usual = list(map(_values, self._fields))
        form.addRow(self)
        for label, field in rows:
            if label:
                form.addRow(label, field)
            else:
                form.addRow(field)
        self._show_rows(False)
        self.clicked.connect(lambda: self._show_rows(not self.is_open))

    def count_changes(self) -> None:
        changed = sum(_values(field) != usual for field, usual in zip(self._fields, self._usual, strict=True))
        self.setText(f"More ({changed} changed)" if changed and not self.is_open else "More")

    def _show_rows(self, is_open: bool) -> None:
        self.is_open = is_open
        self.show_icon("down" if is_open else "right")
        for field in self._fields:
            self._form.setRowVisible(field, is_open)
        self.count_changes()


def _values(field: QWidget) -> list[object]:
    """Qt marks the property that users edit: a text, a tick or a number."""
    named = [widget for widget in (field, *field.findChildren(QWidget)) if widget.accessibleName()]
    return [widget.metaObject().userProperty().read(widget) for widget in named]
