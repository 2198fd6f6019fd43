"""The three arrangements of the docks, each of which is remembered as the user leaves it."""

from enum import StrEnum
from functools import partial

from PySide6.QtCore import QByteArray, QObject, Qt, Signal
from PySide6.QtWidgets import QDockWidget, QMainWindow

from kirigui.gui.common.commands import Command, Entry, Place
from kirigui.gui.common.preferences import load_preference, save_preference
from kirigui.gui.shell.docks import Docks
from kirigui.gui.shell.presentation import Presentation
from kirigui.gui.studies.live_plots import LivePlots

Area = Qt.DockWidgetArea
HORIZONTAL = Qt.Orientation.Horizontal
VERTICAL = Qt.Orientation.Vertical
STATE_VERSION = 1
PLOT_HEIGHT_FRACTION = 0.27  # the height of the plots below the canvas, as a fraction of the window's
PANEL_WIDTH = 310
MIN_SCREEN_HEIGHT_FOR_PLOTS = 600  # in pixels; a lower screen starts in the Design layout


class Layout(StrEnum):
    """A `Layout` is one of the three arrangements of the main window's docks.

    `DEFAULT` shows the sheet with the sweep panel and plots, `DESIGN` gives the window to the sheet, and
    `STUDY` hides the sheet to make room for the plots and the table.
    """

    DEFAULT = "default"
    DESIGN = "design"
    STUDY = "study"

    @property
    def settings_key(self) -> str:
        """The key under which the preferences store this layout's dock positions."""
        return "layout" if self is Layout.DEFAULT else f"layout-{self}"


KEYS_AND_TIPS = {
    Layout.DEFAULT: ("F2", "Default layout: the sheet, the sweep and two plots"),
    Layout.DESIGN: ("F3", "Design layout: the window goes to the sheet"),
    Layout.STUDY: ("F4", "Study layout: the window goes to the plots and the table"),
}


class Layouts(QObject):
    """`Layouts` switches the window between its arrangements of docks, and remembers the positions in each.

    The full-screen presentation mode is ended before any switch, because it has hidden the docks.
    """

    changed = Signal()

    def __init__(
        self, window: QMainWindow, docks: Docks, presentation: Presentation, plots: LivePlots
    ) -> None:
        super().__init__(window)
        self._window = window
        self._docks = docks
        self._presentation = presentation
        self._plots = plots
        self.active = Layout.DEFAULT
        for signal in (self.changed, presentation.changed, plots.rebuilt):
            signal.connect(self._update_filter_bar)
        for dock in docks.plots:
            dock.toggleViewAction().toggled.connect(self._update_filter_bar)

    def entries(self) -> list[Entry]:
        """Return the View menu's entries that choose a layout, and the one that resets it."""
        reset = Command("view.reset", "&Reset layout", "Put every panel back in its place", self.reset)
        return [*map(self._layout_command, Layout), reset]

    def _layout_command(self, layout: Layout) -> Command:
        """Return the checkable command that switches to `layout`."""
        key, tip = KEYS_AND_TIPS[layout]
        return Command(
            f"layout.{layout}",
            f"{layout.capitalize()} layout",
            tip,
            partial(self.switch_to, layout),
            keys=key,
            icon=f"layout-{layout}",
            is_checked=lambda: self.active is layout,
            choice="layout",
            place=Place.WINDOW,
        )

    def why_canvas_hidden(self) -> str | None:
        """Return why commands that need the canvas cannot run in this layout, or None if they can."""
        return "the Study layout hides the sheet: press F2 or F3" if self.active is Layout.STUDY else None

    def show_canvas(self) -> None:
        """Switch to the default layout if the active one hides the canvas."""
        if self.active is Layout.STUDY:
            self.switch_to(Layout.DEFAULT)

    def switch_to(self, layout: Layout) -> None:
        """Save the active layout, and switch to `layout`."""
        self.save()
        self._apply_layout(layout)

    def restore(self) -> None:
        """Restore the window's geometry and the layout that was last used.

        If none was saved, use the default layout, or the Design layout on a low screen.
        """
        self._window.restoreGeometry(_recall_state("geometry"))
        last = load_preference("last-layout", "")
        is_tall_enough = self._window.screen().size().height() >= MIN_SCREEN_HEIGHT_FOR_PLOTS
        usual = Layout.DEFAULT if is_tall_enough else Layout.DESIGN
        self._apply_layout(Layout(last) if last in list(Layout) else usual)

    def save(self) -> None:
        """Store the window's geometry and its docks' arrangement in the preferences.

        The full-screen presentation mode is ended first.
        """
        self._presentation.stop()
        _remember_state("geometry", self._window.saveGeometry())
        _remember_state(self.active.settings_key, self._window.saveState(STATE_VERSION))
        save_preference("last-layout", str(self.active))

    def reset(self) -> None:
        """Leave presentation mode, and put every dock back in its standard place for the active layout."""
        self._presentation.stop()
        self._arrange_docks()
        self.changed.emit()

    def _arrange_docks(self) -> None:
        """Put the docks in their standard places and sizes for the active layout."""
        window = self._window
        docks = self._docks
        window.addToolBar(Qt.ToolBarArea.BottomToolBarArea, self._plots.filter_bar)
        for dock in (docks.design, *docks.study_docks):
            dock.setFloating(False)
            window.removeDockWidget(dock)
        # The docks must be removed first, or the window would grow to hold everything.
        if centre := window.centralWidget():
            centre.setVisible(self.active is not Layout.STUDY)
        self._add_dock(Area.RightDockWidgetArea, docks.design, is_shown=self.active is not Layout.STUDY)
        self._add_dock(Area.RightDockWidgetArea, docks.sweep, is_shown=self.active is not Layout.DESIGN)
        if self.active is Layout.STUDY:
            self._arrange_study()
        else:
            for dock in (*docks.plots, docks.table):
                is_shown = self.active is Layout.DEFAULT and dock is not docks.table
                self._add_dock(Area.BottomDockWidgetArea, dock, is_shown)
            window.resizeDocks([docks.design, docks.sweep], [window.height()] * 2, VERTICAL)
            window.resizeDocks([docks.design, docks.sweep], [PANEL_WIDTH] * 2, HORIZONTAL)
            window.resizeDocks(docks.plots, [round(PLOT_HEIGHT_FRACTION * window.height())] * 2, VERTICAL)
            window.resizeDocks(docks.plots, [window.width()] * 2, HORIZONTAL)

    def _arrange_study(self) -> None:
        """Put the two plots side by side above the table, for the Study layout."""
        window = self._window
        docks = self._docks
        left, right = docks.plots
        for dock in (left, docks.table, right):
            self._add_dock(Area.LeftDockWidgetArea, dock, is_shown=True)
        window.splitDockWidget(left, right, HORIZONTAL)
        half = (window.width() - PANEL_WIDTH) // 2
        window.resizeDocks([left, right, docks.sweep], [half, half, PANEL_WIDTH], HORIZONTAL)
        window.resizeDocks([left, docks.table], [2 * window.height() // 3, window.height() // 4], VERTICAL)

    def _update_filter_bar(self) -> None:
        """Show the toolbar that filters the plotted results, if it offers a choice.

        The Study layout shows it even if not. It is always hidden in presentation mode, and while the plots
        are hidden.
        """
        is_wanted = self.active is Layout.STUDY or self._plots.needs_filter
        self._plots.filter_bar.setVisible(
            is_wanted and self._docks.shows_plots and not self._presentation.is_on
        )

    def _add_dock(self, area: Area, dock: QDockWidget, is_shown: bool) -> None:
        """Add `dock` to an area of the window, either shown or hidden."""
        self._window.addDockWidget(area, dock)
        dock.setVisible(is_shown)

    def _apply_layout(self, layout: Layout) -> None:
        """Make `layout` the active one, with the dock positions that were saved for it, if any."""
        self.active = layout
        self._arrange_docks()
        self._window.restoreState(_recall_state(layout.settings_key), STATE_VERSION)
        self.changed.emit()


def _recall_state(key: str) -> QByteArray:
    """Return the Qt window state or geometry that the preferences hold under `key`; it is empty if none."""
    return QByteArray.fromBase64(load_preference(key, "").encode(errors="ignore"))


def _remember_state(key: str, state: QByteArray) -> None:
    """Store a Qt window state or geometry in the preferences under `key`, as Base64 text."""
    save_preference(key, bytes(state.toBase64().data()).decode())
