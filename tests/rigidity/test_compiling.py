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

from kirigui import analyze, load_design, new_design
from kirigui.files.locations import RESOURCES
from kirigui.model.designs import patterns
from kirigui.model.options.choices import Method
from kirigui.model.progress import ignore_progress
from kirigui.percolation.warm_up import warm_up
from kirigui.rigidity.completion.advice import hint
from kirigui.rigidity.jit import compiler, entry_points
from kirigui.rigidity.links import facts
from kirigui.rigidity.origami import engine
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
    engine.flat_quads.cache_clear()
    analysis = analyze(design)
    after = reanalyze(design.toggling(0, 1, 2), analysis)
    found = [(each.summary(), each.gains.tolist(), each.is_spare.tolist()) for each in (analysis, after)]
    if tracer := SOLVERS[design.method].tracer:
        found.append(tracer.trace(design).waves.tolist())
        found.append([tracer.explain(analysis, cell).sentence for cell in range(0, design.move_count, 7)])
    return found, hint(analysis)


@pytest.mark.parametrize("options", KINDS, ids=lambda options: "-".join(options.values()))
def test_plain_python_gives_what_machine_code_does(options, plainly, monkeypatch):
    monkeypatch.setattr(facts, "FEWEST_TILES_TO_AMEND", 0)
    designs = [
        patterns.with_random_moves(new_design(8, **options), share, seed=0) for share in (0, 0.15, 0.42, 0.7)
    ]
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
from kirigui.rigidity.jit.entry_points import ALLOWANCE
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
    monkeypatch.setattr(entry_points, "ALLOWANCE", entry_points.Allowance())
    monkeypatch.setattr(compiler, "entry_point", lambda function: lambda table: "compiled")
    return lambda length: entry_points.light_kernel(lambda table: "plain")(np.zeros(length, int))


def test_a_large_table_or_a_spent_allowance_calls_the_compiler(form):
    assert form(entry_points.LONGEST_PLAIN_TABLE) == "plain"
    assert form(entry_points.LONGEST_PLAIN_TABLE + 1) == "compiled"
    assert entry_points.ALLOWANCE.seconds < entry_points.PLAIN_SECONDS
    entry_points.ALLOWANCE.seconds = 0
    assert form(1) == "compiled"


def test_no_thread_waits_for_one_that_compiles_ahead(form):
    elsewhere = []
    with entry_points.compiling_ahead():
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
    script = "from kirigui.rigidity.jit.compiler import cache_folder; print(cache_folder())"
    other = python(script, tmp_path, NUMBA_CPU_NAME="generic", NUMBA_CPU_FEATURES="")
    assert python(script, tmp_path) == python(script, tmp_path) != other


def test_warming_up_leaves_nothing_that_a_click_needs_to_plain_python(monkeypatch):
    modules = [module for name, module in sys.modules.items() if ".kernels." in name]
    kernels = {
        each for module in modules for each in vars(module).values() if type(each) is entry_points.Kernel
    }
    for kernel in kernels:
        monkeypatch.setattr(kernel, "_compiled", {})
    engine.flat_quads.cache_clear()
    warm_up(ignore_progress)
    monkeypatch.setattr(entry_points.ALLOWANCE, "seconds", 1)
    for method, share in itertools.product(Method, (0.2, 0.6)):
        analysis = analyze(patterns.with_random_moves(new_design(6, method=method), share, seed=0))
        assert analysis.summary() and len(analysis.gains)
        if tracer := SOLVERS[method].tracer:
            tracer.trace(analysis.design)
    assert entry_points.ALLOWANCE.seconds == 1
