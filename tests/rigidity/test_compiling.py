"""Kernels give the same answers as plain Python, and the compiler is called on only when it pays."""

import itertools
import json
import os
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

from kirigui import Sweep, analyze, load_design, new_design, run_sweep
from kirigui.files.places import RESOURCES
from kirigui.model import patterns
from kirigui.model.choices import Method
from kirigui.model.progress import unwatched
from kirigui.percolation import head_start
from kirigui.percolation.results import Results
from kirigui.percolation.runner import run_missing
from kirigui.percolation.warm_up import warm_up
from kirigui.rigidity import link_facts, quad_engines
from kirigui.rigidity.advice import hint
from kirigui.rigidity.kernels import cache, compiler, jit
from kirigui.rigidity.solvers import SOLVERS, reanalyze
from tests.mechanics.tilings import with_bars

ROOT = Path(__file__).parents[2]
EXAMPLES = sorted((RESOURCES / "examples").glob("*.kiri"))
KINDS = [
    {"method": "connection", "grid": "triangle"},
    {"method": "connection", "shape": "disk"},
    {"method": "angle"},
    {"method": "angle", "shape": "tube"},
    {"method": "angle", "propagation": "exact"},
    {"method": "coordinate"},
    {"method": "coordinate", "propagation": "exact"},
    {"method": "origami"},
]


def everything(design):
    quad_engines.flat_quads.cache_clear()
    analysis = analyze(design)
    after = reanalyze(design.toggling(0, 1, 2), analysis)
    found = [(each.summary(), each.gains.tolist(), each.is_spare.tolist()) for each in (analysis, after)]
    if tracer := SOLVERS[design.method].tracer:
        found.append(tracer.trace(design).waves.tolist())
        found.append([tracer.explain(analysis, cell).sentence for cell in range(0, design.move_count, 7)])
    return found, hint(analysis)


@pytest.mark.parametrize("options", KINDS, ids=lambda options: "-".join(options.values()))
def test_plain_python_gives_what_machine_code_does(options, plainly, monkeypatch):
    monkeypatch.setattr(link_facts, "FEWEST_TILES_TO_AMEND", 0)
    designs = [patterns.scattered(new_design(8, **options), share, seed=0) for share in (0, 0.15, 0.42, 0.7)]
    for design in (*designs, with_bars()):
        with plainly():
            plain = everything(design)
        assert plain == everything(design)


def python(script, cache, **variables):
    environment = os.environ | {"KIRIGUI_CACHE": str(cache), **variables}
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, env=environment, capture_output=True, text=True
    )
    assert done.stderr == ""
    return done.stdout.splitlines()


def test_every_example_is_analysed_without_numba(tmp_path):
    script = f"""
import sys
from kirigui.cli import main
from kirigui.rigidity.kernels.jit import ALLOWANCE
ALLOWANCE.seconds = 600
for path in {list(map(str, EXAMPLES))}:
    main(["analyze", path, "--json"])
print("numba" in sys.modules)
"""
    *printed, has_numba = python(script, tmp_path)
    assert has_numba == "False"
    assert list(map(json.loads, printed)) == [analyze(load_design(path)).summary() for path in EXAMPLES]


@pytest.fixture
def form(monkeypatch):
    """Tells how a new light kernel runs on a table of some length."""
    monkeypatch.setattr(jit, "ALLOWANCE", jit.Allowance())
    monkeypatch.setattr(compiler, "entry_point", lambda function: lambda table: "compiled")
    return lambda length: jit.light_kernel(lambda table: "plain")(np.zeros(length, int))


def test_a_large_table_or_a_spent_allowance_calls_the_compiler(form):
    assert form(jit.LONGEST_PLAIN_TABLE) == "plain"
    assert form(jit.LONGEST_PLAIN_TABLE + 1) == "compiled"
    assert jit.ALLOWANCE.seconds < jit.PLAIN_SECONDS
    jit.ALLOWANCE.seconds = 0
    assert form(1) == "compiled"


def test_no_thread_waits_for_one_that_compiles_ahead(form):
    elsewhere = []
    with jit.compiling_ahead():
        thread = threading.Thread(target=lambda: elsewhere.append(form(1)))
        thread.start()
        thread.join()
        assert (form(1), elsewhere) == ("compiled", ["plain"])


COMPILE_ONE = """
import numpy as np
from kirigui.rigidity.kernels import jit, readings, tapes
twists = tapes.Lanes(np.ones(2, tapes.VECTOR), np.arange(2), np.zeros(1, int))
lowest = np.empty(2, int)
with jit.compiling_ahead():
    readings.read_clusters(twists, np.full(4, -1), lowest)
print(lowest)
"""


def test_a_damaged_or_unwritable_cache_costs_only_time(tmp_path):
    assert python(COMPILE_ONE, tmp_path) == ["[0 0]"]
    cached = list(tmp_path.rglob("*.nb?"))
    for path in cached:
        path.write_bytes(path.read_bytes()[:50])
    assert python(COMPILE_ONE, tmp_path) == python(COMPILE_ONE, cached[0] / "not-a-folder") == ["[0 0]"]


def test_machines_with_unlike_processors_keep_their_code_apart(tmp_path):
    script = "from kirigui.rigidity.kernels.compiler import cache_folder; print(cache_folder())"
    other = python(script, tmp_path, NUMBA_CPU_NAME="generic", NUMBA_CPU_FEATURES="")
    assert python(script, tmp_path) == python(script, tmp_path) != other


def test_warming_up_leaves_nothing_that_a_click_needs_to_plain_python(monkeypatch):
    modules = [module for name, module in sys.modules.items() if ".kernels." in name]
    kernels = {each for module in modules for each in vars(module).values() if type(each) is jit.Kernel}
    for kernel in kernels:
        monkeypatch.setattr(kernel, "_compiled", {})
    quad_engines.flat_quads.cache_clear()
    warm_up(unwatched)
    monkeypatch.setattr(jit.ALLOWANCE, "seconds", 1)
    for method, share in itertools.product(Method, (0.2, 0.6)):
        analysis = analyze(patterns.scattered(new_design(6, method=method), share, seed=0))
        assert analysis.summary() and len(analysis.gains)
        if tracer := SOLVERS[method].tracer:
            tracer.trace(analysis.design)
    assert jit.ALLOWANCE.seconds == 1


FIRST_SWEEP = """
import os, sys
from numba.core import event
from kirigui import Sweep, run_sweep
sys.path.insert(0, os.getcwd())
os.chdir(os.environ["KIRIGUI_CACHE"])
os.environ["KIRIGUI_CACHE"] = "a-relative-path"
{prelude}
with event.install_recorder("numba:compile") as recorder:
    results = run_sweep(Sweep(methods=["connection", "angle"], sizes=4, ks=2, runs=3), jobs=2)
print([series.near_at.tolist() for series in results.series])
kinds = [each.data["args"][0] for _, each in recorder.buffer]
print(sorted({{kind.instance_class.__name__ for kind in kinds if hasattr(kind, "instance_class")}}))
"""


@pytest.mark.parametrize(
    ("prelude", "compiled_here"),
    [("", ["CascadeEngine"]), ("sys.executable = 'no-such-folder/python'", ["CascadeEngine", "LinkEngine"])],
    ids=["helped", "alone"],
)
def test_a_first_sweep_has_the_link_engine_compiled_elsewhere_if_it_can(tmp_path, prelude, compiled_here):
    runs, engines = python(FIRST_SWEEP.format(prelude=prelude), tmp_path)
    usual = run_sweep(Sweep(methods=["connection", "angle"], sizes=4, ks=2, runs=3))
    assert runs == str([series.near_at.tolist() for series in usual.series])
    assert engines == str(compiled_here)


def test_cancelling_a_first_sweep_ends_the_other_process(monkeypatch):
    sleeper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
    monkeypatch.setattr(cache, "awaits", lambda kernel: True)
    monkeypatch.setattr(head_start, "_launch", lambda series: sleeper)
    cancel = threading.Event()

    def cancel_once_the_cells_are_done(update):
        if len(update.results.series[1]) == 3:
            cancel.set()

    empty = Results.planned(Sweep(methods=["connection", "angle"], sizes=4, ks=2, rules="most", runs=3))
    results = run_missing(empty, jobs=2, on_update=cancel_once_the_cells_are_done, cancel=cancel)
    assert list(map(len, results.series)) == [0, 3]
    assert sleeper.poll() is not None
