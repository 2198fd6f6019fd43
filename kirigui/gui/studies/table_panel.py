"""This module lists the statistics and fits of the shown sweeps, in a table to sort and to copy."""

import re
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QSortFilterProxyModel, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QApplication, QTableView, QVBoxLayout, QWidget

from kirigui.gui.common.widgets.controls import ValueComboBox, button, row, with_description
from kirigui.gui.common.workers import Worker
from kirigui.gui.studies.open_sweeps import OpenSweeps
from kirigui.model.methods.registry import DEFINITIONS
from kirigui.model.options.choices import Method
from kirigui.model.progress import ProgressCallback
from kirigui.model.wording import escape_formula
from kirigui.percolation.statistics.text_tables import (
    Table,
    scaling_table,
    settings_table,
    slopes_table,
    without_empty_columns,
)

Index = QModelIndex | QPersistentModelIndex
SORT_ROLE = Qt.ItemDataRole.UserRole
TOP_LEVEL = QModelIndex()


class _TextTableModel(QAbstractTableModel):
    """This read-only table model holds rows of text, and gives sort keys that order numbers by value."""

    header: tuple[str, ...] = ()
    rows: tuple[list[str], ...] = ()

    def rowCount(self, parent: Index = TOP_LEVEL) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = TOP_LEVEL) -> int:
        return len(self.header)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        """Return a column's heading. Rows have no headings."""
        is_title = role == Qt.ItemDataRole.DisplayRole and orientation is Qt.Orientation.Horizontal
        return self.header[section] if is_title else None

    def data(self, index: Index, role: int = 0) -> Any:
        """Return a table cell's text, or for `SORT_ROLE` that text with each number made to sort by value.

        Other roles give None.
        """
        if role not in (Qt.ItemDataRole.DisplayRole, SORT_ROLE):
            return None
        text = self.rows[index.row()][index.column()]
        if role == SORT_ROLE:  # Numbers sort by value, even inside a name such as 5×5.
            return re.sub(r"-?\d+\.?\d*", lambda number: f"{float(number[0]) + 1e9:020.6f}", text)
        return text


class TablePanel(QWidget):
    """The `TablePanel` shows a table of the shown sweeps' statistics, computed only while it is visible."""

    def __init__(self, sweeps: OpenSweeps) -> None:
        super().__init__()
        self._sweeps = sweeps
        self._worker = Worker(self)
        self._model = _TextTableModel(self)
        self.sorted = QSortFilterProxyModel(self)
        self.sorted.setSourceModel(self._model)
        self.sorted.setSortRole(SORT_ROLE)
        self.view = with_description(QTableView(sortingEnabled=True), "Table", "Click a heading to sort")
        self.view.setAlternatingRowColors(True)
        self.view.setModel(self.sorted)
        self.view.sortByColumn(-1, Qt.SortOrder.AscendingOrder)
        self.view.verticalHeader().hide()
        self.view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.view.horizontalHeader().setResizeContentsPrecision(0)
        self.view.setTabKeyNavigation(False)
        self.view.keyPressEvent = self._on_key_press  # type: ignore[method-assign]
        self.chooser = ValueComboBox(
            "Table",
            "Which table to show",
            {
                settings_table: "Each setting",
                slopes_table: "Slopes against k",
                scaling_table: "Scaling with L",
            },
        )
        self.chooser.currentIndexChanged.connect(self._rebuild)
        self.copy_button = button(
            "Copy", "Copy the selection, or the whole table, for a spreadsheet", self.copy
        )
        self.header = row([self.chooser, self.copy_button])  # for its dock's title bar
        self.setFocusProxy(self.view)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.view)
        sweeps.changed.connect(self._rebuild)

    def copy(self) -> None:
        """Copy the selection, or else the whole table, to the clipboard as tab-separated text.

        The column headings are included, unless a single cell is selected.
        """
        chosen = self.view.selectionModel().selectedIndexes()
        rows = sorted({index.row() for index in chosen}) or range(self.sorted.rowCount())
        columns = sorted({index.column() for index in chosen}) or range(self.sorted.columnCount())
        lines = [[self.sorted.index(line, column).data() for column in columns] for line in rows]
        if len(chosen) != 1:
            lines.insert(0, [self._model.header[column] for column in columns])
        text = "".join("\t".join(map(escape_formula, line)) + "\n" for line in lines)
        QApplication.clipboard().setText(text)

    def showEvent(self, event: QShowEvent) -> None:
        """Rebuild the table, which is not kept up to date while it is hidden."""
        self._rebuild()

    def _on_key_press(self, event: QKeyEvent) -> None:
        """Copy for the Copy shortcut, and pass any other key to the table view."""
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            QTableView.keyPressEvent(self.view, event)

    def _rebuild(self) -> None:
        """Start computing the selected table in the background, if the panel is visible."""
        if not self.isVisible():
            return
        make = self.chooser.value
        has_intervals = not self._sweeps.is_running
        shown = [(sweep.name, sweep.results.series) for sweep in self._sweeps.shown]

        def build(report: ProgressCallback) -> Table:
            """Return one table for all the shown sweeps, with each row's sweep in its first column."""
            header, _ = make((), has_intervals)
            rows = []
            for name, series in shown:
                _, lines = make(series, has_intervals, report)
                rows += [[name, DEFINITIONS[Method(method)].mode, *rest] for method, *rest in lines]
            table = ["sweep", *header], rows
            return without_empty_columns(table) if rows else table

        self._worker.submit(build, self._on_table_built)

    def _on_table_built(self, table: Table) -> None:
        """Put a computed table into the model, and fit the columns to it."""
        header, rows = table
        self._model.beginResetModel()
        self._model.header = tuple(header)
        self._model.rows = tuple(rows)
        self._model.endResetModel()
        self.view.resizeColumnsToContents()
