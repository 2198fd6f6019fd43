"""Where the panels sit: the default layout, the remembered one, and presentation mode."""

from functools import partial

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QDockWidget, QMenu, QToolBar, QWidget

from kirigui.gui.common.preferences import recall, remember
from kirigui.gui.common.widgets import named, scale_font
from kirigui.gui.shell.workbench import Workbench

Area = Qt.DockWidgetArea
LAYOUT_VERSION = 1
PLOT_HEIGHT = 225


class Docks:
    def __init__(self, bench: Workbench, menu: QMenu) -> None:
        self._bench = bench
        self._window = bench.window
        self._before_presenting: tuple[QByteArray, Qt.WindowState] | None = None
        panels: dict[str, QWidget] = {
            "Design": bench.readout,
            "Sweep": bench.sweep_panel,
            "Left plot": bench.plots.panels[0],
            "Right plot": bench.plots.panels[1],
            "Table": bench.plots.table,
        }
        self.docks = {title: named(QDockWidget(title, self._window), title) for title in panels}
        listed = menu.addMenu("&Panels")
        for title, dock in self.docks.items():
            dock.setWidget(panels[title])
            listed.addAction(dock.toggleViewAction())
        for panel, title in zip(bench.plots.panels, ("Left plot", "Right plot"), strict=True):
            self.docks[title].setTitleBarWidget(panel.header)
        listed.addAction(bench.plots.filter_bar.toggleViewAction())
        add = partial(bench.command, menu)
        add(
            "Show or hide p&lots",
            "More room for the sheet; in a presentation, the plots",
            self.toggle_plots,
            "V",
        )
        add("&Reset layout", "Put every panel back in its place", self.reset)
        self._presenting = add(
            "P&resentation",
            "Full screen with large figures; every key still works",
            self.toggle_presenting,
            "F5",
            False,
        )
        bench.sweeps.added.connect(self._reveal_sweep)
        bench.large_readout.hide()
        self._window.setCorner(Qt.Corner.BottomRightCorner, Area.RightDockWidgetArea)
        bench.pages.currentChanged.connect(lambda _: self._show_large_readout())

    @property
    def is_presenting(self) -> bool:
        return self._before_presenting is not None

    def reset(self) -> None:
        self.stop_presenting()
        window = self._window
        (design, sweep, left, right, table) = self.docks.values()
        for dock in self.docks.values():
            dock.setFloating(False)
            window.addDockWidget(
                Area.RightDockWidgetArea if dock in (design, sweep) else Area.BottomDockWidgetArea, dock
            )
            dock.setVisible(dock is not table)
        window.addToolBar(Qt.ToolBarArea.BottomToolBarArea, self._bench.plots.filter_bar)
        for bar in window.findChildren(QToolBar):
            bar.show()
        window.resizeDocks([design, sweep], [1, window.height()], Qt.Orientation.Vertical)
        window.resizeDocks([sweep], [1], Qt.Orientation.Horizontal)
        window.resizeDocks([left, right], [PLOT_HEIGHT] * 2, Qt.Orientation.Vertical)
        window.resizeDocks([left, right], [window.width()] * 2, Qt.Orientation.Horizontal)

    def toggle_plots(self) -> None:
        self._show_plots(not self.docks["Left plot"].isVisible())

    def _show_plots(self, is_shown: bool) -> None:
        for widget in (self.docks["Left plot"], self.docks["Right plot"], self._bench.plots.filter_bar):
            widget.setVisible(is_shown)

    def _reveal_sweep(self) -> None:
        if not any(panel.isVisible() for panel in self._bench.plots.panels):
            self._show_plots(True)

    def show_table(self) -> None:
        """As a window of its own, since it is too wide to share the row of plots."""
        table = self.docks["Table"]
        if not table.isVisible():
            table.setFloating(True)
            table.resize(980, 420)
            table.move(self._window.geometry().center() - table.rect().center())
        table.show()
        table.raise_()

    def restore(self) -> None:
        self._window.restoreGeometry(QByteArray.fromBase64(recall("geometry", "").encode(errors="ignore")))
        self.reset()
        self._window.restoreState(
            QByteArray.fromBase64(recall("layout", "").encode(errors="ignore")), LAYOUT_VERSION
        )

    def save(self) -> None:
        self.stop_presenting()
        for key, state in (
            ("geometry", self._window.saveGeometry()),
            ("layout", self._window.saveState(LAYOUT_VERSION)),
        ):
            remember(key, bytes(state.toBase64().data()).decode())

    def toggle_presenting(self) -> None:
        if self.is_presenting:
            self.stop_presenting()
            return
        self._before_presenting = self._window.saveState(), self._window.windowState()
        for widget in (*self.docks.values(), *self._window.findChildren(QToolBar)):
            widget.hide()
        self._dress()
        self._window.showFullScreen()
        self._bench.focus_canvas()
        self._bench.status.setText("Presentation: ? lists the keys, and Esc leaves.")

    def stop_presenting(self) -> None:
        if self._before_presenting:
            (layout, state) = self._before_presenting
            self._before_presenting = None
            self._dress()
            self._window.setWindowState(state)
            self._window.restoreState(layout)

    def _dress(self) -> None:
        bench = self._bench
        is_large = self.is_presenting
        self._presenting.setChecked(is_large)
        self._window.menuBar().setVisible(not is_large)
        bench.lesson.enlarge(is_large)
        for widget in (
            bench.editor.canvas,
            bench.editor.why_tool.sentence,
            bench.editor.move_tool.message,
            *bench.player.pictures,
        ):
            scale_font(widget, 1.7 if is_large else 1)
        self._show_large_readout()

    def _show_large_readout(self) -> None:
        self._bench.large_readout.setVisible(self.is_presenting and not self._bench.is_watching)
