"""Where the panels sit: the default layout, and the remembered one."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QMenu, QToolBar, QWidget

from kirigui.gui.common.commands import Command, Entry
from kirigui.gui.common.preferences import recall, remember
from kirigui.gui.common.widgets import named
from kirigui.gui.shell.presentation import Presentation
from kirigui.gui.studies.live_plots import LivePlots

Area = Qt.DockWidgetArea
LAYOUT_VERSION = 1
PLOT_HEIGHT = 225


class Docks:
    """Puts each panel in a dock. Saved layouts know a dock by its title, so titles must stay."""

    def __init__(
        self,
        window: QMainWindow,
        readout: QWidget,
        sweep_panel: QWidget,
        plots: LivePlots,
        presentation: Presentation,
    ) -> None:
        self._window = window
        self._filter_bar = plots.filter_bar
        self._presentation = presentation
        self._menu = QMenu("&Panels", window)
        self.design = self._dock("Design", readout)
        self.sweep = self._dock("Sweep", sweep_panel)
        self.plots = []
        for title, panel in zip(("Left plot", "Right plot"), plots.panels, strict=True):
            dock = self._dock(title, panel)
            dock.setTitleBarWidget(panel.header)
            self.plots.append(dock)
        self.table = self._dock("Table", plots.table)
        self._menu.addAction(plots.filter_bar.toggleViewAction())
        window.setCorner(Qt.Corner.BottomRightCorner, Area.RightDockWidgetArea)

    def entries(self) -> list[Entry]:
        return [
            self._menu,
            Command(
                "view.plots",
                "Show or hide p&lots",
                "More room for the sheet; in a presentation, the plots",
                lambda: self._show_plots(not self.plots[0].isVisible()),
                keys="V",
            ),
            Command("view.reset", "&Reset layout", "Put every panel back in its place", self.reset),
        ]

    def table_command(self) -> Command:
        tip = "r_c and slopes with their intervals, to sort and copy"
        return Command("sweep.table", "&Table", tip, self._show_table, keys="Ctrl+T")

    def reset(self) -> None:
        self._presentation.stop()
        window = self._window
        at_the_right = [self.design, self.sweep]
        for dock in (*at_the_right, *self.plots, self.table):
            area = Area.RightDockWidgetArea if dock in at_the_right else Area.BottomDockWidgetArea
            dock.setFloating(False)
            window.addDockWidget(area, dock)
            dock.setVisible(dock is not self.table)
        window.addToolBar(Qt.ToolBarArea.BottomToolBarArea, self._filter_bar)
        for bar in window.findChildren(QToolBar):
            bar.show()
        window.resizeDocks(at_the_right, [1, window.height()], Qt.Orientation.Vertical)
        window.resizeDocks([self.sweep], [1], Qt.Orientation.Horizontal)
        window.resizeDocks(self.plots, [PLOT_HEIGHT] * 2, Qt.Orientation.Vertical)
        window.resizeDocks(self.plots, [window.width()] * 2, Qt.Orientation.Horizontal)

    def reveal_plots(self) -> None:
        if not any(dock.isVisible() for dock in self.plots):
            self._show_plots(True)

    def restore(self) -> None:
        self._window.restoreGeometry(_recall_state("geometry"))
        self.reset()
        self._window.restoreState(_recall_state("layout"), LAYOUT_VERSION)

    def save(self) -> None:
        self._presentation.stop()
        _remember_state("geometry", self._window.saveGeometry())
        _remember_state("layout", self._window.saveState(LAYOUT_VERSION))

    def _dock(self, title: str, panel: QWidget) -> QDockWidget:
        dock = named(QDockWidget(title, self._window), title)
        dock.setWidget(panel)
        self._menu.addAction(dock.toggleViewAction())
        return dock

    def _show_plots(self, is_shown: bool) -> None:
        for widget in (*self.plots, self._filter_bar):
            widget.setVisible(is_shown)

    def _show_table(self) -> None:
        """As a window of its own, since it is too wide to share the row of plots."""
        table = self.table
        if not table.isVisible():
            table.setFloating(True)
            table.resize(980, 420)
            table.move(self._window.geometry().center() - table.rect().center())
        table.show()
        table.raise_()


def _recall_state(key: str) -> QByteArray:
    return QByteArray.fromBase64(recall(key, "").encode(errors="ignore"))


def _remember_state(key: str, state: QByteArray) -> None:
    remember(key, bytes(state.toBase64().data()).decode())
