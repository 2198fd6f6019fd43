"""This module provides a "More" button that shows and hides the rarely used rows of a form."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QWidget

from kirigui.gui.common.appearance.icons import IconButton
from kirigui.gui.common.widgets.controls import with_description


class CollapsibleRows(IconButton):
    """A `CollapsibleRows` is a "More" button that shows or hides some rows of a form.

    While the rows are hidden, the button's text says how many of them differ from their defaults.
    """

    def __init__(self, form: QFormLayout, rows: Sequence[tuple[str, QWidget]]) -> None:
        """Append the button to `form`, and then the `rows`, which are (label, field) pairs, hidden."""
        super().__init__("right")
        with_description(self, "More", "The settings that are seldom needed")
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setIconSize(self.iconSize() * 0.7)
        self._form = form
        self._fields = [field for _, field in rows]
        self._defaults = list(map(_field_values, self._fields))
        form.addRow(self)
        for label, field in rows:
            if label:
                form.addRow(label, field)
            else:
                form.addRow(field)
        self._set_expanded(False)
        self.clicked.connect(lambda: self._set_expanded(not self.is_open))

    def update_changed_count(self) -> None:
        """Update the button's text with the number of hidden rows that differ from their defaults."""
        changed = sum(
            _field_values(field) != default
            for field, default in zip(self._fields, self._defaults, strict=True)
        )
        self.setText(f"More ({changed} changed)" if changed and not self.is_open else "More")

    def _set_expanded(self, is_open: bool) -> None:
        """Show or hide the rows, and turn the button's arrow to match."""
        self.is_open = is_open
        self.show_icon("down" if is_open else "right")
        for field in self._fields:
            self._form.setRowVisible(field, is_open)
        self.update_changed_count()


def _field_values(field: QWidget) -> list[object]:
    """Return the values of a field and its children, for those that have an accessible name.

    A widget's value is its Qt user property, such as its text, check state or number.
    """
    named = [widget for widget in (field, *field.findChildren(QWidget)) if widget.accessibleName()]
    return [widget.metaObject().userProperty().read(widget) for widget in named]
