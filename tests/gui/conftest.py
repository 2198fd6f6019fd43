"""Fixtures that open the real window. The folders beside this file mirror those of kirigui/gui."""

import gc

import pytest
from PySide6.QtCore import QCoreApplication, QEvent
from PySide6.QtWidgets import QApplication, QFileDialog

from kirigui.gui.common.appearance.style import install_style
from kirigui.gui.shell.main_window import MainWindow
from tests.gui.driver import Driver


@pytest.fixture(scope="session")
def style(qapp):
    install_style()


@pytest.fixture
def start(qtbot, style):
    """A function that opens a window, on a design if one is given, and returns its `Driver`.

    Passing a design is quicker than opening it afterwards, since nothing waits for the first example's
    motion. Garbage is collected only between tests, and on this thread, as the program does it.
    """
    windows = []

    def open_window(design=None):
        windows.append(window := MainWindow())
        window.editor.presenter._first_paint.setInterval(0)  # no person is waiting to see the figures
        if design is not None:
            window.document.open(design)
        window.resize(1366, 736)
        window.show()
        window.activateWindow()
        driver = Driver(window)
        driver.wait_until(window.isActiveWindow)
        driver.settle()
        return driver

    gc.disable()
    yield open_window
    for window in windows:
        window.shut_down()
        window.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    QApplication.clipboard().clear()  # a copied block that is left there crashes Python as it exits
    gc.collect(1)
    gc.enable()


@pytest.fixture
def app(start):
    """The `Driver` of a window that shows the first example."""
    return start()


@pytest.fixture
def pick(monkeypatch):
    """A function that makes the system's file dialogs answer with the given paths, and returns the first."""

    def choose(*paths):
        names = [str(path) for path in paths]
        monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (names, ""))
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (names[0], ""))
        monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: names[0])
        return paths[0]

    return choose
