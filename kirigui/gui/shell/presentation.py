"""The presentation mode: full screen with large text, for a projector."""

from PySide6.QtCore import QByteArray, QObject, Qt, Signal
from PySide6.QtWidgets import QDockWidget, QMainWindow, QToolBar

from kirigui.gui.common.commands import Command, Entry, Place
from kirigui.gui.shell.docks import Docks

LINES_ON_SCREEN = 26  # text is scaled until the screen holds about this many lines
PLOT_HEIGHT_FRACTION = 0.42  # the height of the plots, as a fraction of the screen's


class Presentation(QObject):
    """A `Presentation` is the full-screen mode for a projector, which hides menus, toolbars and docks."""

    changed = Signal(bool)  # carries whether the presentation is on

    def __init__(self, window: QMainWindow, docks: Docks) -> None:
        super().__init__(window)
        self._window = window
        self._docks = docks
        self._saved_state: tuple[QByteArray, Qt.WindowState] | None = None

    @property
    def is_on(self) -> bool:
        """Whether the window is in presentation mode."""
        return self._saved_state is not None

    @property
    def text_scale(self) -> float:
        """The factor by which text is enlarged: 1 outside a presentation, and at least 1.5 in one.

        It follows the screen's height, since a projector fills the same wall whatever its resolution.
        """
        line = self._window.screen().size().height() / LINES_ON_SCREEN
        return max(line / self._window.fontMetrics().height(), 1.5) if self.is_on else 1

    def entries(self) -> list[Entry]:
        """Return the View menu's entry that starts and ends a presentation."""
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
        """End the presentation, if one is on, and put the window back as it was."""
        if self._saved_state is None:
            return
        layout, state = self._saved_state
        self._saved_state = None
        self._window.menuBar().show()
        self.changed.emit(False)
        self._window.setWindowState(state)
        self._window.restoreState(layout)

    def _start(self) -> None:
        """Save the window's state, hide its menus, toolbars and docks, and go full screen."""
        window = self._window
        plots = self._docks.plots
        self._saved_state = window.saveState(), window.windowState()
        height = round(PLOT_HEIGHT_FRACTION * window.screen().size().height())
        window.resizeDocks(plots, [height] * len(plots), Qt.Orientation.Vertical)
        centre = window.centralWidget()
        # The Study layout hides the canvas, so there the plots stay.
        kept = plots if centre and centre.isHidden() else []
        for widget in (*window.findChildren(QDockWidget), *window.findChildren(QToolBar), window.menuBar()):
            if widget not in kept:
                widget.hide()
        self.changed.emit(True)
        window.showFullScreen()

    def _toggle(self) -> None:
        """Start a presentation, or end the one that is on."""
        if self.is_on:
            self.stop()
        else:
            self._start()
