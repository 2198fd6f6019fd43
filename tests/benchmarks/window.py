"""Benchmarks of how quickly the window responds."""

import math
import time

import numpy as np
from PySide6.QtCore import QCoreApplication, QEvent, QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from kirigui import new_design
from kirigui.gui.editor.tools.pull_tool import DRAG_PIXELS
from kirigui.gui.shell.app import Housekeeper, open_window
from kirigui.model.designs import patterns
from kirigui.model.options.overlays import Overlay
from tests.gui.driver import LEFT, Driver

FRAME = 1 / 60
DRAG_STEP = 0.1  # in edges
SHARES = (0.1, 0.2, 0.3, 0.42, 0.6)
DENSITIES = {"connection": 0.42, "angle": 0.15, "coordinate": 0.08, "origami": 0.17}


def new_app():
    """Open the window as the program does, and return its driver once the kernels are loaded."""
    application = QApplication.instance() or QApplication([])
    window = open_window()
    window.resize(1366, 736)
    driver = Driver(window)
    driver.application = application
    driver.wait_until(lambda: window.findChild(Housekeeper).is_warm)
    return driver


def time_click(app, move):
    """Click a move; return the seconds until it is on screen, and until its figures and overlays are."""
    presenter, shown = app.window.editor.presenter, []

    def note():
        QCoreApplication.sendPostedEvents()  # among them the request to paint
        shown.append((time.perf_counter(), app.document.current_analysis is not None))

    presenter.shown.connect(note, Qt.ConnectionType.QueuedConnection)
    start = time.perf_counter()
    app.drag(app.target(move), settles=False)
    app.wait_until(lambda: shown and shown[-1][1])
    presenter.shown.disconnect(note)
    app.settle()
    return shown[0][0] - start, shown[-1][0] - start


def clicks():
    """Time a click until its repaint, with every overlay but the ribbons on. A frame is 1/60 s."""
    app, rng = new_app(), np.random.default_rng(0)
    app.window.editor.cascade_player.animate.setChecked(False)
    app.window.editor.presenter.update_view_options(overlays=frozenset(Overlay) - {Overlay.RIBBONS})
    for side, count in ((20, 60), (100, 15), (300, 5)):
        for method, density in DENSITIES.items():
            app.open(
                patterns.with_random_moves(
                    new_design(side, method=method),
                    density * (20 / side) ** (0.3 * (method != "connection")),
                    seed=0,
                )
            )
            times = np.array(
                [time_click(app, move) for move in rng.integers(app.design.move_count, size=count)]
            )
            (first, final), most = np.median(times, axis=0), np.quantile(times[:, 1], 0.9)
            print(
                f"  {side:3}×{side:<3} {method:10} shown {first * 1e3:5.1f} ms; "
                f"with figures {final * 1e3:6.1f} ms = "
                f"{final / FRAME:5.2f} frames (9 in 10 within {most / FRAME:.2f})"
            )
    app.window.shut_down()
    app.window.hide()


def verdicts():
    """Time a click at 20×20 until the verdict on jamming and until the opening, against its repaint."""
    app, rng = new_app(), np.random.default_rng(0)
    presenter = app.window.editor.presenter
    presenter.update_view_options(overlays=frozenset({Overlay.GAINS, Overlay.SPARE, Overlay.CLUSTERS}))
    found = []
    presenter.deployment_checker.changed.connect(lambda: found.append(time.perf_counter()))
    designs = {
        f"{share:.0%} of links": patterns.with_random_moves(new_design(20), share, seed=0) for share in SHARES
    }
    squares = patterns.with_alternating_links(new_design(20))
    designs |= {"rotating squares": squares, "those, less one": squares.toggling(squares.moves[400])}
    for name, design in designs.items():
        times = []
        for move in rng.integers(design.move_count, size=9):
            app.open(design.toggling(move))
            found.clear()
            start = time.perf_counter()
            _, repaint = time_click(app, move)
            times.append((repaint, found[0] - start, found[-1] - start))
        repaint, jamming, opening = np.median(times, axis=0)
        print(
            f"  {name:16} repaint {repaint * 1e3:4.1f} ms; jammed or not {jamming * 1e3:3.0f} ms = "
            f"{jamming / repaint:3.1f}×; opening {opening:4.2f} s = {opening / repaint:3.0f}×"
        )
    app.window.shut_down()
    app.window.hide()


def drags():
    """Time one step of dragging a corner of 20×20 rotating squares until its repaint, in 60 Hz frames."""
    app, times = new_app(), []
    app.open(patterns.with_alternating_links(new_design(20)))
    app.do("Pull")
    corner = app.centre(399)
    app.mouse(QEvent.Type.MouseButtonPress, corner, LEFT)
    longest_click = DRAG_PIXELS / app.canvas.camera.scale  # a pull no longer than this moves nothing
    first_step = math.ceil(longest_click / DRAG_STEP)
    for step in range(first_step, 38):  # the corner can go 3.9
        before, start = app.canvas.scene, time.perf_counter()
        app.mouse(QEvent.Type.MouseMove, corner + DRAG_STEP * step, LEFT)
        app.wait_until(lambda before=before: app.canvas.scene is not before)
        QCoreApplication.sendPostedEvents()
        times.append((time.perf_counter() - start) / FRAME)
        app.settle()
    print(f"  the first, out of the closed pose, {times[0]:.1f}; then a median of {np.median(times):.1f}")
    app.window.shut_down()
    app.window.hide()


def stalls():
    """Measure the pauses of the event loop during the paper's study, and the time to cancel a sweep."""
    app, ticks, loop = new_app(), [], QEventLoop()
    timer = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    app.window.sweeps.ended.connect(lambda: QTimer.singleShot(500, loop.quit))
    timer.start()
    QTimer.singleShot(50, app.action("Reproduce the paper").trigger)
    loop.exec()
    timer.stop()
    gaps = np.diff(ticks) * 1e3
    print(f"  longest {gaps.max():.0f} ms; {(gaps > 50).sum()} over 50 ms in {ticks[-1] - ticks[0]:.1f} s")

    app.window.sweep_panel.runs.setValue(10_000)
    app.action("Run sweep").trigger()
    app.wait_until(lambda: app.window.sweeps.running.results.finished_runs)
    start = time.perf_counter()
    app.action("Cancel sweep").trigger()
    app.wait_until(lambda: not app.window.sweeps.is_running)
    print(f"  cancelling took {(time.perf_counter() - start) * 1e3:.0f} ms")
    app.window.shut_down()
    app.window.hide()
