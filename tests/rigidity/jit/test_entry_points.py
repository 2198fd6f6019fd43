"""The compiler is called on only when it pays, and a broken one is reported in one line."""

import itertools
import json
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from kirigui import InputError, analyze, load_design, new_design
from kirigui.files.locations import RESOURCES
from kirigui.model.designs import patterns
from kirigui.model.options.choices import Method
from kirigui.model.progress import ignore_progress
from kirigui.percolation.warm_up import warm_up
from kirigui.rigidity.jit import compiler, entry_points
from kirigui.rigidity.jit.entry_points import (
    HOT_WORK,
    MAX_LIGHT_WORK,
    compiling_ahead,
    is_compiling,
    kernel,
    light_kernel,
    light_kernel_if,
)
from kirigui.rigidity.origami import engine
from kirigui.rigidity.solvers import SOLVERS
from tests.rigidity.jit.processes import run_python, start_python

EXAMPLES = sorted((RESOURCES / "examples").glob("*.kiri"))
SHORT = np.zeros(1000, int)
LONG = np.zeros(MAX_LIGHT_WORK + 1, int)
CALLS_UNTIL_HOT = HOT_WORK // len(SHORT)


def say_plain(table):
    return "plain"


@pytest.fixture
def fake_compiler(tiered, monkeypatch):
    """Make every kernel return "compiled" once it is compiled."""
    monkeypatch.setattr(compiler, "compile_kernel", lambda *_: lambda table: "compiled")


@pytest.fixture
def hot_kernel(fake_compiler):
    """Return a light kernel that is due to be compiled at its next call."""
    light = light_kernel(say_plain)
    assert {light(SHORT) for _ in range(CALLS_UNTIL_HOT)} == {"plain"}
    return light


def test_a_call_that_may_be_long_is_compiled_at_once(fake_compiler):
    light = light_kernel(say_plain)
    assert [light(LONG[:-1]), light(LONG), light(SHORT)] == ["plain", "compiled", "compiled"]
    assert kernel(say_plain)(SHORT) == "compiled"
    light_if_long = light_kernel_if(lambda table: table is LONG)(say_plain)
    assert [light_if_long(LONG), light_if_long(SHORT)] == ["plain", "compiled"]


def test_each_kernel_counts_its_own_work_for_each_type_of_argument(hot_kernel):
    assert hot_kernel(SHORT) == "compiled"
    assert hot_kernel(SHORT.astype(np.uint8)) == light_kernel(say_plain)(SHORT) == "plain"


def test_no_light_call_waits_for_a_thread_that_compiles_ahead(hot_kernel):
    with compiling_ahead(), ThreadPoolExecutor() as other_thread:
        assert other_thread.submit(hot_kernel, SHORT).result() == "plain"
        assert light_kernel(say_plain)(SHORT) == "compiled"
    assert hot_kernel(SHORT) == "compiled"


def test_no_light_call_waits_for_another_kernel_to_compile(hot_kernel, monkeypatch):
    started, may_finish = threading.Event(), threading.Event()

    def compile_slowly(_function, _arguments, on_compile):
        on_compile()
        started.set()
        assert may_finish.wait(60)
        return lambda table: "compiled"

    monkeypatch.setattr(compiler, "compile_kernel", compile_slowly)
    with ThreadPoolExecutor() as other_thread:
        other_thread.submit(kernel(say_plain), SHORT)
        started.wait(60)
        meanwhile = is_compiling(), hot_kernel(SHORT)
        may_finish.set()
    assert meanwhile == (True, "plain")
    assert (is_compiling(), hot_kernel(SHORT)) == (False, "compiled")


def test_a_compiler_that_fails_is_tried_once_and_stops_only_long_calls(hot_kernel, monkeypatch):
    attempts = []

    def fail(*_):
        attempts.append(None)
        raise RuntimeError("no such pass\nand many more lines")

    monkeypatch.setattr(compiler, "compile_kernel", fail)
    assert hot_kernel(SHORT) == hot_kernel(SHORT) == "plain"
    with pytest.raises(InputError, match=r"failed to compile \(RuntimeError: no such pass\).*pip install"):
        hot_kernel(LONG)
    assert len(attempts) == 1


@pytest.fixture
def interpreted(tiered, monkeypatch):
    """Return a list that gains an entry whenever a kernel is interpreted."""
    calls = []
    view = entry_points.interpreter_view
    monkeypatch.setattr(entry_points, "interpreter_view", lambda value: calls.append(None) or view(value))
    return calls


def test_a_script_that_analyses_many_small_designs_ends_up_compiled(interpreted, monkeypatch):
    monkeypatch.setattr(entry_points, "HOT_WORK", 2000)
    design = patterns.with_random_moves(new_design(12, method="angle"), 0.4, seed=0)
    first = analyze(design).summary()
    assert interpreted
    for _ in range(2000 // design.move_count + 1):
        interpreted.clear()
        assert analyze(design).summary() == first
    assert not interpreted


def test_warming_up_leaves_nothing_that_a_click_needs_to_plain_python(interpreted):
    engine.flat_quads.cache_clear()
    warm_up(ignore_progress)
    for method, share in itertools.product(Method, (0.2, 0.6)):
        analysis = analyze(patterns.with_random_moves(new_design(6, method=method), share, seed=0))
        assert analysis.summary() and len(analysis.gains)
        if tracer := SOLVERS[method].tracer:
            tracer.trace(analysis.design)
    assert not interpreted


def test_every_example_is_analysed_without_numba(tmp_path):
    script = f"""
import sys
from kirigui.cli import main
for path in {list(map(str, EXAMPLES))}:
    main(["analyze", path, "--json"])
print("numba" in sys.modules)
"""
    *printed, has_numba = run_python(script, tmp_path)
    assert has_numba == "False"
    assert list(map(json.loads, printed)) == [analyze(load_design(path)).summary() for path in EXAMPLES]


HIDE_NUMBA = "import sys; sys.modules['numba'] = None"
BREAK_NUMBA = "import numba; numba.carray = None"


@pytest.mark.parametrize(
    ("sabotage", "problem"),
    [
        (HIDE_NUMBA, "cannot be imported"),
        pytest.param(BREAK_NUMBA, "failed to compile", marks=pytest.mark.slow),
    ],
    ids=["missing", "broken"],
)
def test_the_command_line_says_in_one_line_that_numba_does_not_work(sabotage, problem, tmp_path):
    script = f"""
{sabotage}
from kirigui.cli import main
raise SystemExit(main(["sweep", "--size", "4", "--runs", "2", "--json"]))
"""
    process = start_python(script, tmp_path)
    output, errors = process.communicate()
    (message,) = errors.splitlines()
    assert (process.returncode, output) == (2, "")
    assert f"numba, which {problem}" in message and "pip install" in message


WINDOW_WITHOUT_NUMBA = f"""
{HIDE_NUMBA}
import json, time
from PySide6.QtWidgets import QApplication
from kirigui.gui.shell import app
from tests.gui.driver import Driver

application = QApplication([])
window = app.open_window()
failures = []
window.findChild(app.Housekeeper).warmer.failed.connect(failures.append)
driver = Driver(window)
driver.wait_until(lambda: failures)
notices = [driver.error]
before = driver.design
driver.click(0)
window.notices.dismiss("error")
deadline = time.monotonic() + 3 * app.TICK_MS / 1000
driver.wait_until(lambda: time.monotonic() > deadline)
notices.append(driver.error)
print(json.dumps([notices, len(failures), driver.design != before, bool(window.document.current_analysis)]))
window.shut_down()
app.destroy(window)
"""


@pytest.mark.slow
def test_the_window_says_once_that_numba_is_missing_and_goes_on_working(tmp_path):
    process = start_python(WINDOW_WITHOUT_NUMBA, tmp_path)
    output, errors = process.communicate()
    assert process.returncode == 0 and "Traceback" not in errors, errors
    (first, later), *rest = json.loads(output)
    assert first.startswith("Sweeps and large sheets need numba") and not later
    assert rest == [1, True, True]
