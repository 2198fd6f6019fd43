"""What the window does, and does without, before its first figures."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from kirigui import analyze, new_design
from kirigui.model.designs import patterns

ROOT = Path(__file__).parents[2]
HEAVY = {"numba", "scipy", "pyqtgraph", "shapely", "matplotlib", "highspy", "networkx", "ezdxf", "PIL"}
START = """
import gc, json, sys
from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication
from kirigui import new_design
from kirigui.gui.shell import app
from kirigui.model.options.choices import Method
from tests.gui.driver import Driver

application = QApplication([])
app.warm_up = lambda report: None
window = app.open_window()
driver = Driver(window)
window.editor.presenter._first_paint.setInterval(10**8)
headlines = []
for method in Method:
    window.document.edit("mode", window.document.design.in_method(method))
    driver.wait_until(lambda: window.document.current and window.editor.presenter.geometry)
    driver.drag(driver.target(7), settles=False)
    driver.wait_until(lambda: window.document.current)
    window.repaint()
    headlines.append(window.readout.headline.text())
print(json.dumps([headlines, sorted(sys.modules)]))

window.editor.presenter._first_paint.start(0)
driver.wait_until(lambda: window.editor.presenter.has_started)
driver.settle()
driver.wait_until(lambda: window.plots.panels[0].view.chart.traces)
strays = [each for each in gc.get_objects() if isinstance(each, QObject) and each.thread() != window.thread()]
print(json.dumps([len(strays), "numba" in sys.modules]))

note = window.findChild(app.Housekeeper).compiling_note
seen = [note.isVisible()]
window.document.open(new_design(40, method="angle").with_fixed([0]))
driver.wait_until(lambda: note.isVisible() or window.document.current)
seen.append(note.isVisible())
driver.wait_until(lambda: window.document.current and not note.isVisible())
print(json.dumps(seen))
window.shut_down()
app.destroy(window)
"""


@pytest.fixture(scope="module")
def started(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("KIRIGUI_STATE", str(tmp_path_factory.mktemp("state")))
        patch.setenv("KIRIGUI_CACHE", str(tmp_path_factory.mktemp("cache")))
        done = subprocess.run(
            [sys.executable, "-c", START], cwd=ROOT, capture_output=True, text=True, timeout=300
        )
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_every_mode_shows_figures_and_takes_a_click_with_no_heavy_library(started):
    headlines, modules = started[0]
    assert [headline.split()[0] for headline in headlines] == ["DOF", "N", "N", "DOF"]
    assert HEAVY.isdisjoint(modules)


def test_the_plots_follow_without_the_compiler_and_leave_no_qt_object_in_a_worker(started):
    strays, has_numba = started[1]
    assert (strays, has_numba) == (0, False)


def test_the_window_says_so_while_a_large_sheet_waits_for_the_compiler(started):
    assert started[2] == [False, True]


def test_clicks_and_undos_on_a_large_sheet_draw_on_the_last_analysis(app):
    app.open(patterns.with_random_moves(new_design(40), 0.42, seed=0))
    tape = app.document.current.facts.solution.basis.tape
    for step, move in enumerate(np.random.default_rng(0).integers(app.design.move_count, size=9)):
        before = app.design
        app.click(move) if step % 3 < 2 else app.do("Undo")
        assert app.design != before
        assert app.document.current.summary() == analyze(app.design).summary()
        assert app.window.readout.headline.text() == analyze(app.design).headline
    assert app.document.current.facts.solution.basis.tape is tape
