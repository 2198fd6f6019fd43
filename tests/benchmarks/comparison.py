"""Benchmarks that measure this checkout beside a git revision, each in processes of its own.

Every benchmark takes `trees`, which maps a label to the root of a source tree: this checkout first, and
then the revision, if there is one. The trees take turns, so that they meet the same noise.
"""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from kirigui import analyze, load_design, new_design, save_design
from kirigui.model.designs import patterns

OLDEST_REVISION = "ec67787"
ROOT = Path(__file__).parents[2]
PROBES = Path(__file__).with_name("probes.py")
DEFAULT_EXAMPLE = "rotating-blocks"  # which the window shows when no file is named
EXAMPLES = {
    "links": "rotating-squares",
    "angles": "avalanche",
    "coordinates": "eight-tiles",
    "origami": "miura-avalanche",
}


def export_revision(revision, folder):
    """Write the files of a git revision into the folder, and return the folder."""
    archive = subprocess.run(["git", "archive", revision], cwd=ROOT, capture_output=True)
    if archive.returncode:
        sys.exit(f"git cannot export {revision}: {archive.stderr.decode().strip()}")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder


def run_python(tree, *arguments, empty_cache=False):
    """Run Python in a source tree with fresh settings, and return its output."""
    with tempfile.TemporaryDirectory() as scratch:
        variables = {"KIRIGUI_STATE": scratch} | ({"KIRIGUI_CACHE": scratch} if empty_cache else {})
        command = [sys.executable, *map(str, arguments)]
        done = subprocess.run(command, cwd=tree, env=os.environ | variables, capture_output=True, timeout=900)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


def run_probe(tree, name, *arguments, empty_cache=False):
    """Call a function of probes.py on a source tree, and return its result."""
    return json.loads(run_python(tree, PROBES, name, json.dumps(arguments), empty_cache=empty_cache))


def best_by_turns(measurements, rounds):
    """Call the functions in turn for some rounds, and return the least result of each."""
    return np.min([[measure() for measure in measurements] for _ in range(rounds)], axis=0)


def print_row(name, trees, values, unit, digits=2):
    """Print a value for each tree, and this checkout's value over the revision's."""
    cells = [f"{label} {value:7.{digits}f} {unit}" for label, value in zip(trees, values, strict=True)]
    if len(values) == 2:
        cells.append(f"ratio {values[0] / values[1]:.2f}")
    print(f"  {name:30} {'; '.join(cells)}", flush=True)


def print_first_and_later(name, trees, measure, rounds):
    """Print the seconds that `measure(tree, empty_cache)` gives with an empty and a full kernel cache."""
    for tree in trees.values():
        measure(tree, False)  # this fills the usual cache, and writes the bytecode
    measurements = [partial(measure, tree, empty) for empty in (True, False) for tree in trees.values()]
    first, later = best_by_turns(measurements, rounds).reshape(2, -1)
    print_row(f"{name}, first", trees, first, "s")
    print_row(f"{name}, later", trees, later, "s")
    print_row("  first over later", trees, first / later, "×")


def example_path(name):
    return ROOT / "resources" / "examples" / f"{name}.kiri"


def start_seconds(example, tree, empty_cache):
    """Return the time from launching the program until it shows the example's figures."""
    headline = analyze(load_design(example_path(example))).headline
    files = [] if example == DEFAULT_EXAMPLE else [str(example_path(example))]
    began = time.time()
    return run_probe(tree, "time_of_first_figures", headline, files, empty_cache=empty_cache) - began


def command_seconds(arguments, tree, empty_cache):
    began = time.perf_counter()
    run_python(tree, "-m", "kirigui", *arguments, empty_cache=empty_cache)
    return time.perf_counter() - began


def starts(trees):
    """Time a start until the figures are on screen, with an empty kernel cache and with a full one."""
    print_first_and_later("the window", trees, partial(start_seconds, DEFAULT_EXAMPLE), rounds=4)
    for mode, example in EXAMPLES.items():
        print_first_and_later(f"opening {mode}", trees, partial(start_seconds, example), rounds=2)


def commands(trees):
    """Time `analyze` and `sweep --preset paper`, with an empty kernel cache and with a full one."""
    for name, arguments in {
        "analyze": ["analyze", example_path(EXAMPLES["links"])],
        "sweep --preset paper": ["sweep", "--preset", "paper"],
    }.items():
        print_first_and_later(name, trees, partial(command_seconds, arguments), rounds=2)


def run_times(trees):
    """Time one run at L = 20 and L = 100, at k = 25 and on one core."""
    cases = list(product(("connection", "angle", "coordinate", "origami"), ("most", "least"), (20, 100)))
    measurements = [partial(run_probe, tree, "seconds_per_run", cases) for tree in trees.values()]
    for (method, rule, side), seconds in zip(cases, best_by_turns(measurements, rounds=3).T, strict=True):
        print_row(f"{method:10} {rule:5} L = {side}", trees, 1e3 * seconds, "ms")


def click_times(trees):
    """Time a click with 42% of the links, until the canvas has been painted with its gains and clusters."""
    for side, count in ((20, 15), (100, 15), (300, 9)):
        with tempfile.TemporaryDirectory() as folder:
            path = str(Path(folder, "random.kiri"))
            save_design(patterns.with_random_moves(new_design(side), 0.42, seed=0), path)
            seconds = [run_probe(tree, "click_seconds", path, count) for tree in trees.values()]
        print_row(f"{side}×{side}, median", trees, 1e3 * np.median(seconds, axis=1), "ms", digits=0)


def memory(trees):
    """Measure the peak resident memory of a process that makes one run at k = 25."""
    for method, side in (("connection", 5), ("connection", 200), ("connection", 1000), ("angle", 500)):
        for tree in trees.values():
            run_probe(tree, "peak_megabytes", method, 30)  # so that compiling does not count
        peaks = [run_probe(tree, "peak_megabytes", method, side) for tree in trees.values()]
        print_row(f"{method:10} L = {side}", trees, peaks, "MB", digits=0)


def completion(trees):
    """Time Complete on an empty sheet with links, and check that it meets the bound up to L = 100."""
    sides = [30, 64, 100]
    found = np.array([run_probe(tree, "completions", sides) for tree in trees.values()])
    for side, seconds in zip(sides, found[:, :, 1].T, strict=True):
        print_row(f"L = {side}", trees, seconds, "s")
    sides = list(range(2, 101))
    found = run_probe(ROOT, "completions", sides)
    missed = [side for side, (excess, _) in zip(sides, found, strict=True) if excess]
    print(f"  this checkout is over the bound at {missed or 'none'} of {len(sides)} sizes")
