"""Where the panels sit: three layouts, each remembered as the user leaves it."""

from enum import StrEnum
from functools import partial

from PySide6.QtCore import QByteArray, QObject, Qt, Signal
from PySide6.QtWidgets import QDockWidget, QMainWindow

from kirigui.gui.common.commands import Command, Entry, Place
from kirigui.gui.common.preferences import recall, remember
from kirigui.gui.shell.docks import Docks
from kirigui.gui.shell.presentation import Presentation
from kirigui.gui.studies.live_plots import LivePlots

Area = Qt.DockWidgetArea
ACROSS = Qt.Orientation.Horizontal
DOWN = Qt.Orientation.Vertical
STATE_VERSION = 1
PLOT_SHARE = 0.27  # of the window's height, below the canvas
PANEL_WIDTH = 310
LOWEST_SCREEN = 600  # that has room for plots below the canvas


class Layout(StrEnum):
    """What the window gives its room to."""

    DEFAULT = "default"
    DESIGN = "design"
    STUDY = "study"

    @property
    def setting(self) -> str:
        return "layout" if self is Layout.DEFAULT else f"layout-{self}"


KEYS_AND_TIPS = {
    Layout.DEFAULT: ("F2", "Default layout: the sheet, the sweep and two plots"),
    Layout.DESIGN: ("F3", "Design layout: the window goes to the sheet"),
    Layout.STUDY: ("F4", "Study layout: the window goes to the plots and the table"),
}


class Layouts(QObject):
    """Switches between them. A presentation ends first, as it has put the panels away."""

    changed = Signal()

    def __init__(
        self, window: QMainWindow, docks: Docks, presentation: Presentation, plots: LivePlots
    ) -> None:
        super().__init__(window)
        self._window = window
        self._docks = docks
        self._presentation = presentation
        self._plots = plots
        self.current = Layout.DEFAULT
        for signal in (self.changed, presentation.changed, plots.rebuilt):
            signal.connect(self._show_filter)
        for dock in docks.plots:
            dock.toggleViewAction().toggled.connect(self._show_filter)

    def entries(self) -> list[Entry]:
        reset = Command("view.reset", "&Reset layout", "Put every panel back in its place", self.reset)
        return [*map(self._command, Layout), reset]

    def _command(self, layout: Layout) -> Command:
        key, tip = KEYS_AND_TIPS[layout]
        return Command(
            f"layout.{layout}",
            f"{layout.capitalize()} layout",
            tip,
            partial(self.choose, layout),
            keys=key,
            icon=f"layout-{layout}",
            is_checked=lambda: self.current is layout,
            choice="layout",
            place=Place.WINDOW,
        )

    def hides_canvas(self) -> str | None:
        """The condition of commands that work on what the canvas shows."""
        return "the Study layout hides the sheet: press F2 or F3" if self.current is Layout.STUDY else None

    def show_canvas(self) -> None:
        if self.current is Layout.STUDY:
            self.choose(Layout.DEFAULT)

    def choose(self, layout: Layout) -> None:
        self.save()
        self._enter(layout)

    def restore(self) -> None:
        self._window.restoreGeometry(_recall_state("geometry"))
        last = recall("last-layout", "")
        usual = Layout.DEFAULT if self._window.screen().size().height() >= LOWEST_SCREEN else Layout.DESIGN
        self._enter(Layout(last) if last in list(Layout) else usual)

    def save(self) -> None:
        self._presentation.stop()
        _remember_state("geometry", self._window.saveGeometry())
        _remember_state(self.current.setting, self._window.saveState(STATE_VERSION))
        remember("last-layout", str(self.current))

    def reset(self) -> None:
        self._presentation.stop()
        self._arrange()
        self.changed.emit()

    def _arrange(self) -> None:
        window = self._window
        docks = self._docks
        window.addToolBar(Qt.ToolBarArea.BottomToolBarArea, self._plots.filter_bar)
        for dock in (docks.design, *docks.of_studies):
            dock.setFloating(False)
            window.removeDockWidget(dock)
        if centre := window.centralWidget():  # only now, or the window would grow to hold everything
            centre.setVisible(self.current is not Layout.STUDY)
        self._add(Area.RightDockWidgetArea, docks.design, is_shown=self.current is not Layout.STUDY)
        self._add(Area.RightDockWidgetArea, docks.sweep, is_shown=self.current is not Layout.DESIGN)
        if self.current is Layout.STUDY:
            self._arrange_study()
        else:
            for dock in (*docks.plots, docks.table):
                is_shown = self.current is Layout.DEFAULT and dock is not docks.table
                self._add(Area.BottomDockWidgetArea, dock, is_shown)
            window.resizeDocks([docks.design, docks.sweep], [window.height()] * 2, DOWN)
            window.resizeDocks([docks.design, docks.sweep], [PANEL_WIDTH] * 2, ACROSS)
            window.resizeDocks(docks.plots, [round(PLOT_SHARE * window.height())] * 2, DOWN)
            window.resizeDocks(docks.plots, [window.width()] * 2, ACROSS)

    def _arrange_study(self) -> None:
        window = self._window
        docks = self._docks
        left, right = docks.plots
        for dock in (left, docks.table, right):
            self._add(Area.LeftDockWidgetArea, dock, is_shown=True)
        window.splitDockWidget(left, right, ACROSS)
        half = (window.width() - PANEL_WIDTH) // 2
        window.resizeDocks([left, right, docks.sweep], [half, half, PANEL_WIDTH], ACROSS)
        window.resizeDocks([left, docks.table], [2 * window.height() // 3, window.height() // 4], DOWN)

    def _show_filter(self) -> None:
        """Only where it has something to choose."""
        is_wanted = self.current is Layout.STUDY or self._plots.needs_filter
        self._plots.filter_bar.setVisible(
            is_wanted and self._docks.shows_plots and not self._presentation.is_on
        )

    def _add(self, area: Area, dock: QDockWidget, is_shown: bool) -> None:
        self._window.addDockWidget(area, dock)
        dock.setVisible(is_shown)

    def _enter(self, layout: Layout) -> None:
        self.current = layout
        self._arrange()
        self._window.restoreState(_recall_state(layout.setting), STATE_VERSION)
        self.changed.emit()


def _recall_state(key: str) -> QByteArray:
    return QByteArray.fromBase64(recall(key, "").encode(errors="ignore"))


def _remember_state(key: str, state: QByteArray) -> None:
    remember(key, bytes(state.toBase64().data()).decode())
