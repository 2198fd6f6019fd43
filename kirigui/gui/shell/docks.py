"""The panels, each in a dock with a title bar of our own."""

from functools import partial

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtWidgets import QApplication, QDockWidget, QMainWindow, QMenu, QWidget

from kirigui.gui.common.commands import Command, Entry, Place
from kirigui.gui.common.widgets.controls import icon_button, named, plain_label, row, scale_font
from kirigui.gui.studies.live_plots import LivePlots

TABLE_SIZE = QSize(980, 420)
SMALLEST_FLOATING = QSize(320, 360)


class Docks:
    """Saved layouts know a dock by its title, so titles must stay."""

    def __init__(self, window: QMainWindow, readout: QWidget, sweep_panel: QWidget, plots: LivePlots) -> None:
        self._window = window
        self._menu = QMenu("&Panels", window)
        self.design = self._dock("Design", readout)
        self.sweep = self._dock("Sweep", sweep_panel)
        self.plots = [
            self._dock(title, panel, panel.header)
            for title, panel in zip(("Left plot", "Right plot"), plots.panels, strict=True)
        ]
        self.table = self._dock("Table", plots.table, plots.table.header)
        self.table.setFocusProxy(plots.table)
        self.table.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        window.setCorner(Qt.Corner.BottomRightCorner, Qt.DockWidgetArea.RightDockWidgetArea)

    @property
    def of_studies(self) -> list[QDockWidget]:
        return [self.sweep, *self.plots, self.table]

    @property
    def shows_plots(self) -> bool:
        return not all(dock.isHidden() for dock in self.plots)

    def entries(self) -> list[Entry]:
        return [
            self._menu,
            Command(
                "view.plots",
                "Show or hide p&lots",
                "More room for the sheet; in a presentation, the plots",
                lambda: self._show_plots(not self.shows_plots),
                keys="V",
            ),
        ]

    def table_command(self) -> Command:
        tip = "The table: r_c and slopes with their intervals, to sort and copy"
        return Command("sweep.table", "&Table", tip, self._show_table, "Ctrl+T", "table", place=Place.SWEEP)

    def reveal_plots(self) -> None:
        if not self.shows_plots:
            self._show_plots(True)

    def _dock(self, title: str, panel: QWidget, header: QWidget | None = None) -> QDockWidget:
        dock = named(QDockWidget(title, self._window), title)
        dock.setWidget(panel)
        if header is None:
            header = plain_label(title)
            scale_font(header, 1, bold=True)
        buttons = [
            icon_button(
                "float", "Float", "Take this panel out, or put it back", lambda: self._toggle_floating(dock)
            ),
            icon_button("close", "Hide", "Hide this panel; View ▸ Panels brings it back", dock.close),
        ]
        for control in buttons:
            control.setIconSize(control.iconSize() * 0.8)
        bar = row([header, *buttons], header, spacing=0)
        bar.setContentsMargins(10, 2, 2, 2)
        dock.setTitleBarWidget(bar)
        for signal in (dock.topLevelChanged, dock.visibilityChanged):
            signal.connect(lambda: QTimer.singleShot(0, dock, partial(_frame, dock)))
        self._menu.addAction(dock.toggleViewAction())
        return dock

    def _show_plots(self, is_shown: bool) -> None:
        for dock in self.plots:
            dock.setVisible(is_shown)

    def _show_table(self) -> None:
        """As a window of its own, unless the layout has room for it."""
        table = self.table
        if not table.isVisible():
            self._float(table, TABLE_SIZE)
        table.show()
        table.raise_()
        table.activateWindow()
        table.setFocus()

    def _toggle_floating(self, dock: QDockWidget) -> None:
        if dock.isFloating():
            dock.setFloating(False)
        else:
            self._float(dock, dock.size().expandedTo(SMALLEST_FLOATING))

    def _float(self, dock: QDockWidget, size: QSize) -> None:
        dock.setFloating(True)
        dock.resize(size)
        dock.move(self._window.geometry().center() - dock.rect().center())


def _frame(dock: QDockWidget) -> None:
    """Qt floats a dock with its own title bar without a frame, and restores it behind the window."""
    is_bare = dock.isFloating() and dock.windowFlags() & Qt.WindowType.FramelessWindowHint
    if is_bare and dock.isVisible() and not QApplication.mouseButtons():  # a drag must not be cut short
        dock.setWindowFlag(Qt.WindowType.FramelessWindowHint, False)
        dock.show()
        dock.activateWindow()
