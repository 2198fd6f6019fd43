"""This checkout beside the first release, which git provides. They take turns, to meet the same noise."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from functools import cache, partial
from pathlib import Path

import numpy as np

FIRST_RELEASE = "01a4cbe"
ROOT = Path(__file__).parents[2]
PROBES = Path(__file__).with_name("probes.py")
EXAMPLES = {
    "links": "rotating-squares",
    "angles": "avalanche",
    "coordinates": "eight-tiles",
    "origami": "miura-avalanche",
}


@cache
def trees():
    """The first release, and this."""
    archive = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=ROOT, check=True, capture_output=True)
    folder = Path(os.environ["KIRIGUI_STATE"], "first-release")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder, ROOT


def python(tree, *arguments, is_first=False):
    """Its output. `is_first` gives it an empty kernel cache."""
    with tempfile.TemporaryDirectory() as scratch:
        variables = {"KIRIGUI_STATE": scratch} | ({"KIRIGUI_CACHE": scratch} if is_first else {})
        command = [sys.executable, *map(str, arguments)]
        done = subprocess.run(command, cwd=tree, env=os.environ | variables, capture_output=True, timeout=900)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


def probe(tree, *arguments, is_first=False):
    return json.loads(python(tree, PROBES, *arguments, is_first=is_first))


def by_turns(measures, rounds):
    """The least of each."""
    return np.min([[measure() for measure in measures] for _ in range(rounds)], axis=0)


def example(name):
    return f"resources/examples/{name}.kiri"


def start_seconds(tree, *files, is_first=False):
    began = time.time()
    return probe(tree, "start", *files, is_first=is_first) - began


def command_seconds(tree, *arguments, is_first=False):
    began = time.perf_counter()
    python(tree, "-m", "kirigui", *arguments, is_first=is_first)
    return time.perf_counter() - began


def first_and_later(name, measure, rounds, only_this=False):
    """Prints both for both trees."""
    line = f"  {name:22}"
    for label, tree in list(zip(("then", "now"), trees(), strict=True))[only_this:]:
        measure(tree)
        first, later = by_turns([partial(measure, tree, is_first=True), partial(measure, tree)], rounds)
        line += f" {label}: first {first:5.2f} s, later {later:4.2f} s, {first / later:3.1f}×;"
    print(line, flush=True)


def start():
    """launch until the figures are on screen, with an empty kernel cache and with a full one"""
    first_and_later("the window", start_seconds, rounds=1)
    then, now = by_turns([partial(start_seconds, tree) for tree in trees()], rounds=7)
    print(f"  a later start: then {then:.2f} s, now {now:.2f} s, {now / then:.2f} of it")
    for mode, name in EXAMPLES.items():
        measure = partial(lambda name, tree, **how: start_seconds(tree, example(name), **how), name)
        first_and_later(f"opening {mode}", measure, rounds=3, only_this=True)


def compiling():
    """whole commands, with an empty kernel cache and with a full one"""
    for name, arguments, rounds in (
        ("analyze", ["analyze", example(EXAMPLES["links"])], 2),
        ("sweep --preset paper", ["sweep", "--preset", "paper"], 2),
    ):
        measure = partial(lambda arguments, tree, **how: command_seconds(tree, *arguments, **how), arguments)
        first_and_later(name, measure, rounds)


def large_clicks():
    """click to figures with links, overlays on: the median, and in brackets the mean and the longest"""
    for side, counts, rounds in ((20, (40, 40), 2), (100, (20, 100), 3), (300, (8, 100), 1)):
        measures = [partial(probe, tree, "clicks", side, n) for tree, n in zip(trees(), counts, strict=True)]
        by_round = [[np.array(measure()) * 1e3 for measure in measures] for _ in range(rounds)]
        then, now = (min(times, key=np.median) for times in zip(*by_round, strict=True))
        both = (f"{np.median(each):.0f} ms ({each.mean():.0f}, {each.max():.0f})" for each in (then, now))
        ratio = np.median(now) / np.median(then)
        print(f"  {side:3}×{side:<3} then {', now '.join(both)}: {ratio:.2f} of it", flush=True)


def link_runs():
    """one run with links at k = 25"""
    sizes = ((20, 60, 10), (200, 2, 1))
    measures = [partial(probe, tree, "run", *size) for size in sizes for tree in trees()]
    small_then, small, large_then, large = by_turns(measures, rounds=4)
    print(
        f"  L = 20: then {small_then * 1e3:.2f} ms, now {small * 1e3:.2f} ms, {small / small_then:.2f} of it"
    )
    print(f"  L = 200: then {large_then:.2f} s, now {large:.2f} s, {large / large_then:.2f} of it")
    print(f"  growth: then {large_then / small_then:.0f}×, now {large / small:.0f}×")


def memory():
    """peak resident memory of a process that makes one run at k = 25"""
    for method, side in (("connection", 5), ("connection", 200), ("connection", 1000), ("angle", 500)):
        for tree in trees():
            probe(tree, "memory", method, 3)  # so that compiling does not count
        then, now = (probe(tree, "memory", method, side) for tree in trees())
        print(f"  {method:10} L = {side:4}: then {then:4.0f} MB, now {now:4.0f} MB, {now / then:.2f} of it")


def completion():
    """Complete on an empty sheet"""
    first, this = trees()
    for label, tree, sides in (("then", first, [30, 64, 100]), ("now", this, range(2, 101))):
        found = dict(zip(sides, probe(tree, "completions", *sides), strict=True))
        missed = [side for side, (over, _) in found.items() if over]
        times = ", ".join(f"{found[side][1]:.1f} s" for side in (30, 64, 100))
        print(f"  {label}: over the bound at {missed} of {len(found)} sizes; L = 30, 64, 100 take {times}")
