"""Make one measurement of the kirigui in the working folder, and print it as JSON.

    python probes.py FUNCTION ARGUMENTS_AS_JSON

This file must suit other revisions too. So it uses only what users see: the public API, the command line,
the texts of menu entries and the accessible names of widgets.
"""

import json
import os
import random
import runpy
import sys
import time
import traceback
from pathlib import Path

IDLE_SHARE = 0.05  # a process that uses less of a core than this has nothing left to do


def print_and_exit(result):
    """Print the result, and end at once, without asking to save or waiting for the window's threads."""
    print(json.dumps(result), flush=True)
    os._exit(0)


def run_window(files, use_window):
    """Start the program on the files, and call `use_window` with its main window from the event loop."""
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication, QMainWindow

    def begin():
        try:
            use_window(next(each for each in application.topLevelWidgets() if isinstance(each, QMainWindow)))
        except Exception:  # the window would show it in a notice, and stay open
            traceback.print_exc()
            os._exit(1)

    application = QApplication(["kirigui"])
    QTimer.singleShot(0, begin)
    sys.argv = ["kirigui", *files]
    runpy.run_module("kirigui", run_name="__main__")


def find_widget(window, accessible_name):
    from PySide6.QtWidgets import QWidget

    widgets = window.findChildren(QWidget)
    return next(each for each in widgets if each.accessibleName() == accessible_name and each.isVisible())


def call_after_each_paint(widget, callback):
    from PySide6.QtCore import QEvent, QObject

    class PaintFilter(QObject):
        def eventFilter(self, watched, event):
            if event.type() != QEvent.Type.Paint:
                return False
            watched.event(event)
            callback()
            return True

    widget.installEventFilter(PaintFilter(widget))


def wait_until_idle(seconds):
    """Run the event loop until the process has been idle for the given time."""
    from PySide6.QtCore import QEventLoop, QTimer

    while True:
        loop = QEventLoop()
        QTimer.singleShot(round(1000 * seconds), loop.quit)
        used = time.process_time()
        loop.exec()
        if time.process_time() - used < IDLE_SHARE * seconds:
            return


def time_of_first_figures(headline, files):
    """Print the time of day at which the canvas is first painted while the read-out shows the headline."""

    def watch(window):
        label = find_widget(window, "Main figure")
        canvas = find_widget(window, "Design canvas")
        call_after_each_paint(canvas, lambda: label.text() == headline and print_and_exit(time.time()))
        canvas.update()

    run_window(files, watch)


def click_seconds(file, count):
    """Print the seconds from each of `count` random clicks on a design until the canvas is last painted."""
    from PySide6.QtCore import QEvent, QPoint, Qt
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    def click(window):
        window.resize(1366, 736)
        wait_until_idle(2)  # the window loads or compiles its kernels after a pause
        for action in window.actions():
            if action.iconText() in ("Gains", "Clusters and pieces"):
                action.trigger()
        wait_until_idle(0.5)
        canvas, details = find_widget(window, "Design canvas"), find_widget(window, "Details")
        paint_times, seconds, rng = [], [], random.Random(0)
        call_after_each_paint(canvas, lambda: paint_times.append(time.perf_counter()))
        reach = canvas.height() // 4
        for _ in range(20 * count):
            offset = QPoint(rng.randint(-reach, reach), rng.randint(-reach, reach))
            details_before, began = details.text(), time.perf_counter()
            QTest.mouseClick(canvas, Qt.MouseButton.LeftButton, pos=canvas.rect().center() + offset)
            QApplication.sendEvent(canvas, QEvent(QEvent.Type.Leave))  # or a preview would be painted later
            wait_until_idle(0.2)
            if details.text() != details_before:  # otherwise the click hit no site
                seconds.append(paint_times[-1] - began)
            if len(seconds) == count:
                print_and_exit(seconds)
        raise AssertionError("too few clicks changed the design")

    run_window([file], click)


def seconds_per_run(cases):
    """Return the seconds of one run at k = 25 on one core, for each (method, rule, L)."""
    from kirigui import Sweep, run_sweep

    def measure(method, rule, side, runs):
        began = time.perf_counter()
        run_sweep(Sweep(methods=method, rules=rule, sizes=side, ks=25, runs=runs), jobs=1)
        return (time.perf_counter() - began) / runs

    found = []
    for method, rule, side in cases:
        measure(method, rule, side, runs=1)  # this loads the kernels
        found.append(min(measure(method, rule, side, runs=40_000 // side**2) for _ in range(2)))
    return found


def peak_megabytes(method, side):
    """Return the peak resident memory of this process after one run at k = 25. It needs Linux."""
    from kirigui import Sweep, run_sweep

    run_sweep(Sweep(methods=method, sizes=side, ks=25, runs=1))
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1000


def completions(sides):
    """Complete an empty sheet of each side; return the links over the lower bound, and the seconds."""
    from kirigui import complete, new_design

    complete(new_design(30))  # this loads the kernels
    found = []
    for side in sides:
        began = time.perf_counter()
        done = complete(new_design(side))
        found.append((done.added - done.lower_bound, time.perf_counter() - began))
    return found


if __name__ == "__main__":
    sys.path[0] = str(Path.cwd())
    name, arguments = sys.argv[1:]
    print(json.dumps(globals()[name](*json.loads(arguments))))
