"""The dock widgets that hold the panels, each with a custom title bar."""

from functools import partial

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtWidgets import QApplication, QDockWidget, QMainWindow, QMenu, QWidget

from kirigui.gui.common.commands import Command, Entry, Place
from kirigui.gui.common.widgets.controls import icon_button, plain_label, row, scale_font, with_object_name
from kirigui.gui.studies.live_plots import LivePlots

TABLE_SIZE = QSize(980, 420)
MIN_FLOATING_SIZE = QSize(320, 360)


class Docks:
    """`Docks` creates the dock widgets for the design's results, the sweep form, two plots and a table.

    Saved layouts identify a dock by its title, so the titles must not change.
    """

    def __init__(self, window: QMainWindow, readout: QWidget, sweep_panel: QWidget, plots: LivePlots) -> None:
        self._window = window
        self._menu = QMenu("&Panels", window)
        self.design = self._make_dock("Design", readout)
        self.sweep = self._make_dock("Sweep", sweep_panel)
        self.plots = [
            self._make_dock(title, panel, panel.header)
            for title, panel in zip(("Left plot", "Right plot"), plots.panels, strict=True)
        ]
        self.table = self._make_dock("Table", plots.table, plots.table.header)
        self.table.setFocusProxy(plots.table)
        self.table.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        window.setCorner(Qt.Corner.BottomRightCorner, Qt.DockWidgetArea.RightDockWidgetArea)

    @property
    def study_docks(self) -> list[QDockWidget]:
        """The docks that concern sweeps: the sweep panel, the two plots and the table."""
        return [self.sweep, *self.plots, self.table]

    @property
    def shows_plots(self) -> bool:
        """Whether at least one of the plot docks is shown."""
        return not all(dock.isHidden() for dock in self.plots)

    def entries(self) -> list[Entry]:
        """Return the View menu's entries for the docks: the Panels submenu, and a toggle for the plots."""
        return [
            self._menu,
            Command(
                "view.plots",
                "Show or hide p&lots",
                "More room for the sheet; in a presentation, the plots",
                lambda: self._set_plots_visible(not self.shows_plots),
                keys="V",
            ),
        ]

    def table_command(self) -> Command:
        """Return the Sweep menu's command that shows the table of results."""
        tip = "The table: r_c and slopes with their intervals, to sort and copy"
        return Command("sweep.table", "&Table", tip, self._show_table, "Ctrl+T", "table", place=Place.SWEEP)

    def reveal_plots(self) -> None:
        """Show both plot docks if both are hidden."""
        if not self.shows_plots:
            self._set_plots_visible(True)

    def _make_dock(self, title: str, panel: QWidget, header: QWidget | None = None) -> QDockWidget:
        """Return a new dock for `panel`, and list it in the Panels menu.

        Its title bar holds `header`, or else the title, and the Float and Hide buttons.
        """
        dock = with_object_name(QDockWidget(title, self._window), title)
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
            signal.connect(lambda: QTimer.singleShot(0, dock, partial(_add_window_frame, dock)))
        self._menu.addAction(dock.toggleViewAction())
        return dock

    def _set_plots_visible(self, is_shown: bool) -> None:
        """Show or hide both plot docks."""
        for dock in self.plots:
            dock.setVisible(is_shown)

    def _show_table(self) -> None:
        """Raise and focus the table's dock, as a floating window if it is not already visible."""
        table = self.table
        if not table.isVisible():
            self._float_centred(table, TABLE_SIZE)
        table.show()
        table.raise_()
        table.activateWindow()
        table.setFocus()

    def _toggle_floating(self, dock: QDockWidget) -> None:
        """Float `dock`, or put it back in the window if it is floating."""
        if dock.isFloating():
            dock.setFloating(False)
        else:
            self._float_centred(dock, dock.size().expandedTo(MIN_FLOATING_SIZE))

    def _float_centred(self, dock: QDockWidget, size: QSize) -> None:
        """Float `dock` at the given size, centred over the main window."""
        dock.setFloating(True)
        dock.resize(size)
        dock.move(self._window.geometry().center() - dock.rect().center())


def _add_window_frame(dock: QDockWidget) -> None:
    """Give a floating dock a window frame, and activate it.

    Qt floats a dock that has a custom title bar without a frame, and restores it behind the main window.
    """
    is_bare = dock.isFloating() and dock.windowFlags() & Qt.WindowType.FramelessWindowHint
    if is_bare and dock.isVisible() and not QApplication.mouseButtons():  # a drag must not be cut short
        dock.setWindowFlag(Qt.WindowType.FramelessWindowHint, False)
        dock.show()
        dock.activateWindow()
