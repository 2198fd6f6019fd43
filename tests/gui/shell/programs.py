"""Scenarios that need a process of their own, because they start, kill or close the whole program.

`launch` runs one of them, and each prints what it finds. The imports of kirigui are late, so that a
scenario loads only what the program does.
"""

import enum
import gc
import json
import subprocess
import sys
import threading
from pathlib import Path

ROOT = Path(__file__).parents[3]


def launch(scenario):
    """Start a process that runs a function of this module, with its output and errors in pipes."""
    command = [sys.executable, "-X", "faulthandler", "-m", __name__, scenario.__name__]
    return subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def run(scenario):
    """Run a scenario in a process that must succeed, and return its output."""
    with launch(scenario) as process:
        try:
            output, errors = process.communicate(timeout=300)
        finally:
            process.kill()
    assert process.returncode == 0, f"exit status {process.returncode}: {errors}"
    return output


def open_without_warming_up():
    """Open the window, with no kernels being compiled in the background, and return its driver."""
    from kirigui.gui.shell import app
    from tests.gui.driver import Driver

    app.warm_up = lambda report: None
    return Driver(app.open_window())


def close(window):
    from kirigui.gui.shell.app import destroy

    window.shut_down()
    destroy(window)


def click_in_every_mode(_application):
    """Print the headlines and modules after a click in each mode, and then what loading the plots leaves."""
    from PySide6.QtCore import QObject

    from kirigui.model.options.choices import Method

    driver = open_without_warming_up()
    window = driver.window
    window.editor.presenter._first_paint.setInterval(10**8)
    headlines = []
    for method in Method:
        window.document.edit("mode", window.document.design.with_method(method))
        driver.wait_until(lambda: window.document.current_analysis and window.editor.presenter.geometry)
        driver.drag(driver.target(7), settles=False)
        driver.wait_until(lambda: window.document.current_analysis)
        window.repaint()
        headlines.append(window.readout.headline.text())
    print(json.dumps([headlines, sorted(sys.modules)]))

    window.editor.presenter._first_paint.start(0)
    driver.settle()
    driver.wait_until(lambda: window.plots.panels[0].view.chart.traces)
    qt_objects = [each for each in gc.get_objects() if isinstance(each, QObject)]
    strays = [each for each in qt_objects if each.thread() != window.thread()]
    print(json.dumps([len(strays), "numba" in sys.modules]))
    close(window)


def list_qt_enums_made_by_workers(_application):
    """Print the names of the Qt enums that are created off the GUI thread, until the plots are there."""
    made = []

    def note_enum(enum_class, **_):
        if threading.current_thread() is not threading.main_thread():
            made.append(enum_class)

    enum.Enum.__init_subclass__ = classmethod(note_enum)
    driver = open_without_warming_up()
    driver.wait_until(lambda: "kirigui.gui.studies.plots.chart_view" in sys.modules)
    used_by_window = {"PySide6.QtCore", "PySide6.QtGui", "PySide6.QtWidgets", "PySide6.QtSvg"}
    print(json.dumps([each.__qualname__ for each in made if each.__module__ in used_by_window]))
    close(driver.window)


def open_a_large_sheet(_application):
    """Print whether the note about compiling is visible before a large sheet is opened, and after."""
    from kirigui import new_design
    from kirigui.gui.shell.app import Housekeeper

    driver = open_without_warming_up()
    window = driver.window
    driver.settle()
    note = window.findChild(Housekeeper).compiling_note
    seen = [note.isVisible()]
    window.document.open(new_design(40, method="angle").with_fixed([0]))
    driver.wait_until(lambda: note.isVisible() or window.document.current_analysis)
    seen.append(note.isVisible())
    driver.wait_until(lambda: window.document.current_analysis and not note.isVisible())
    print(json.dumps(seen))
    close(window)


def edit_and_wait(application):
    from kirigui.gui.shell.app import open_window

    window = open_window()
    window.document.edit("test", window.document.design.toggling(0))
    sys.exit(application.exec())


def raise_in_a_slot_and_close_during_a_sweep(application):
    """Print the notices that are showing when the window closes."""
    from PySide6.QtCore import QTimer

    from kirigui.gui.shell.app import open_window
    from kirigui.gui.studies import open_sweeps

    def close_once_under_way(update):
        if update.share:
            print(window.notices.texts)
            window.close()

    open_sweeps.WORTH_SAVING_SECONDS = 1e9
    window = open_window()
    window.sweep_panel.sizes.setText("40")
    window.sweep_panel.runs.setValue(100_000)
    window.sweeps.progressed.connect(close_once_under_way)
    QTimer.singleShot(10, window.commands.action("sweep.run").trigger)
    QTimer.singleShot(20, lambda: 1 / 0)
    sys.exit(application.exec())


if __name__ == "__main__":
    from PySide6.QtWidgets import QApplication

    application = QApplication([])
    globals()[sys.argv[1]](application)
