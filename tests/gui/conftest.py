import gc

import pytest
from PySide6.QtCore import QCoreApplication, QEvent
from PySide6.QtWidgets import QFileDialog

from kirigui.gui.common.appearance.style import use_own_style
from kirigui.gui.shell.main_window import MainWindow
from tests.gui.driver import Driver


@pytest.fixture(scope="session")
def style(qapp):
    use_own_style()


@pytest.fixture
def start(qtbot, style):
    """Opens windows. Garbage is collected between tests only, on this thread, as in the program."""
    windows = []

    def open_window():
        windows.append(window := MainWindow())
        window.resize(1366, 736)
        window.show()
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow)
        driver = Driver(window)
        driver.settle()
        return driver

    gc.disable()
    yield open_window
    for window in windows:
        window.shut_down()
        window.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(1)
    gc.enable()


@pytest.fixture
def app(start):
    return start()


@pytest.fixture
def pick(monkeypatch):
    """Stands in for the system's file dialogs."""

    def choose(*paths):
        names = [str(path) for path in paths]
        monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (names, ""))
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (names[0], ""))
        monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: names[0])
        return paths[0]

    return choose
