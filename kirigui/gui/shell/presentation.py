"""The full-screen mode for a projector."""

from PySide6.QtCore import QByteArray, QObject, Qt, Signal
from PySide6.QtWidgets import QDockWidget, QMainWindow, QToolBar

from kirigui.gui.common.commands import Command, Entry, Place
from kirigui.gui.shell.docks import Docks

LINES_ON_SCREEN = 26  # text is scaled until the screen holds about this many
PLOT_SHARE = 0.42  # of the screen's height


class Presentation(QObject):
    """Hides the menus, bars and panels, and brings them back as they were."""

    changed = Signal(bool)

    def __init__(self, window: QMainWindow, docks: Docks) -> None:
        super().__init__(window)
        self._window = window
        self._docks = docks
        self._before: tuple[QByteArray, Qt.WindowState] | None = None

    @property
    def is_on(self) -> bool:
        return self._before is not None

    @property
    def text_scale(self) -> float:
        """By the screen's height, since a projector fills the same wall whatever its pixels."""
        line = self._window.screen().size().height() / LINES_ON_SCREEN
        return max(line / self._window.fontMetrics().height(), 1.5) if self.is_on else 1

    def entries(self) -> list[Entry]:
        return [
            Command(
                "view.presentation",
                "P&resentation",
                "Present: full screen with large text; every key still works",
                self._toggle,
                keys="F5",
                icon="present",
                is_checked=lambda: self.is_on,
                place=Place.WINDOW,
            )
        ]

    def stop(self) -> None:
        if self._before is None:
            return
        layout, state = self._before
        self._before = None
        self._window.menuBar().show()
        self.changed.emit(False)
        self._window.setWindowState(state)
        self._window.restoreState(layout)

    def _start(self) -> None:
        window = self._window
        plots = self._docks.plots
        self._before = window.saveState(), window.windowState()
        height = round(PLOT_SHARE * window.screen().size().height())
        window.resizeDocks(plots, [height] * len(plots), Qt.Orientation.Vertical)
        centre = window.centralWidget()
        kept = plots if centre and centre.isHidden() else []  # in a study, they are what there is to show
        for widget in (*window.findChildren(QDockWidget), *window.findChildren(QToolBar), window.menuBar()):
            if widget not in kept:
                widget.hide()
        self.changed.emit(True)
        window.showFullScreen()

    def _toggle(self) -> None:
        if self.is_on:
            self.stop()
        else:
            self._start()
