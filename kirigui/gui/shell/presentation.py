"""The full-screen mode for a projector."""

from PySide6.QtCore import QByteArray, QObject, Qt, Signal
from PySide6.QtWidgets import QDockWidget, QMainWindow, QToolBar

from kirigui.gui.common.commands import Command, Entry


class Presentation(QObject):
    """Hides the menus, bars and panels, and brings them back as they were."""

    changed = Signal(bool)

    def __init__(self, window: QMainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._before: tuple[QByteArray, Qt.WindowState] | None = None

    @property
    def is_on(self) -> bool:
        return self._before is not None

    def entries(self) -> list[Entry]:
        return [
            Command(
                "view.presentation",
                "P&resentation",
                "Full screen with large figures; every key still works",
                self._toggle,
                keys="F5",
                is_checked=lambda: self.is_on,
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
        self._before = window.saveState(), window.windowState()
        for widget in (*window.findChildren(QDockWidget), *window.findChildren(QToolBar), window.menuBar()):
            widget.hide()
        self.changed.emit(True)
        window.showFullScreen()

    def _toggle(self) -> None:
        if self.is_on:
            self.stop()
        else:
            self._start()
