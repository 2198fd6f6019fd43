"""One measurement of the kirigui in the working folder, printed as JSON. It suits the first release too."""

import json
import os
import sys
import time
from pathlib import Path

sys.path[0] = str(Path.cwd())


def part_named(window, name):
    from PySide6.QtCore import QObject

    return next(child for child in window.findChildren(QObject) if type(child).__name__ == name)


def start(*files):
    """The time of day at which the figures of the design are on screen."""
    from kirigui.cli import main

    is_first_release = Path("kirigui/gui/app.py").exists()
    app = __import__("kirigui.gui.app" if is_first_release else "kirigui.gui.shell.app", fromlist=["app"])
    real_open = app.open_window

    def open_and_watch(opened):
        window = real_open(opened)
        presenter = part_named(window, "Presenter")

        def look():
            document = presenter.document
            if document.current and (document.path or not files):
                window.repaint()
                print(time.time(), flush=True)
                os._exit(0)

        presenter.shown.connect(lambda: app.QTimer.singleShot(0, look))
        app.QTimer.singleShot(0, look)
        return window

    app.open_window = open_and_watch
    main(list(files))


def clicks(side, count):
    """Seconds from each click until its figures and overlays are on screen."""
    import numpy as np

    from tests.benchmarks import window

    app = window.new_app()
    overlays = frozenset(window.Overlay) - {window.Overlay.RIBBONS}
    part_named(app.window, "Presenter").restyle(overlays=overlays)
    design = window.patterns.scattered(window.new_design(int(side)), 0.42, seed=0)
    app.open(design)
    moves = np.random.default_rng(0).integers(design.move_count, size=int(count) + 1)
    seconds = [window.time_click(app, move)[1] for move in moves]
    app.window.shut_down()
    return seconds[1:]


def run(side, count, repeats):
    """Seconds for a run with links at k = 25, on one core."""
    from tests.benchmarks import engine

    engine.seconds_per_run(engine.setting_of("connection", "full", "most", 3), 1, 1)
    setting = engine.setting_of("connection", "full", "most", int(side))
    return engine.seconds_per_run(setting, int(count), int(repeats))


def memory(method, side):
    """The peak, in MB, of a process that makes one run at k = 25."""
    from kirigui import Sweep, run_sweep

    run_sweep(Sweep(methods=method, sizes=int(side), ks=25, runs=1))
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1000


def completions(*sides):
    """For each empty sheet: the links over the bound, and the seconds."""
    from kirigui import complete, new_design

    complete(new_design(3))
    found = []
    for side in map(int, sides):
        began = time.perf_counter()
        done = complete(new_design(side))
        found.append((done.added - done.lower_bound, time.perf_counter() - began))
    return found


if __name__ == "__main__":
    name, *arguments = sys.argv[1:]
    print(json.dumps(globals()[name](*arguments)))
