"""Benchmarks of percolation runs and sweeps, with no window."""

import subprocess
import sys
import time
from functools import partial
from itertools import product

import numpy as np

from kirigui import Sweep, analyze, new_design
from kirigui.model.designs import patterns
from kirigui.percolation.execution.batches import Batch, run_batch
from kirigui.percolation.plans import RunPlan
from kirigui.percolation.replay import Replay
from kirigui.percolation.sweeps import expand_sweep
from tests.benchmarks.plain import PlainCells, PlainLinks, pyrigi_dof

VARIANTS = [("connection", "full"), *(("angle", name) for name in ("full", "one-wave", "exact"))]
VARIANTS += [("coordinate", "full"), ("coordinate", "exact")]
SAMPLED_STEPS = 8


def timed(work):
    """Call a function, and return the seconds that it took and its result."""
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def setting_of(method, propagation, rule, side, k=25):
    return expand_sweep(Sweep(methods=method, propagation=propagation, rules=rule, sizes=side, ks=k))[0]


def name_of(setting):
    return f"{setting.method:10} {setting.propagation:8} {setting.rule:5}"


def seconds_per_run(setting, count, repeats=3, clusters=False):
    """Return the time of one run in the quickest of a few batches, since noise only ever adds time."""
    batch = Batch(setting, RunPlan.for_seed(0, clusters=clusters), np.arange(count, dtype=np.int32))
    return min(timed(lambda: run_batch(batch))[0] for _ in range(repeats)) / count


def plain_seconds(setting):
    """Return the time that the plain method needs for one run, up to rigidity.

    The time is extrapolated from a few evenly spaced steps, whose scores are checked against the engine's.
    """
    replay = Replay(setting, 0, 0)
    plain = (
        PlainLinks(setting.sheet)
        if setting.method == "connection"
        else PlainCells(setting.sheet, setting.method, setting.propagation)
    )
    steps, total = ((np.arange(SAMPLED_STEPS) + 0.5) * replay.rigid_at / SAMPLED_STEPS).astype(int) + 1, 0
    for step in steps.tolist():
        draw, made = replay.draw_at(step), replay.moves[: step - 1]
        if isinstance(plain, PlainCells):
            plain.advance_to(made)
        seconds, found = timed(
            lambda draw=draw, made=made: [plain.progress(np.append(made, move)) for move in draw.candidates]
        )
        assert found == (replay.progress[step - 1] + draw.scores).tolist(), "the answers differ"
        total += seconds
    return total / SAMPLED_STEPS * replay.rigid_at


def runs():
    """Time one run at L = 20, k = 25, on one core. The plain times are EXTRAPOLATED from 8 steps."""
    for method, propagation in VARIANTS:
        for rule in ("most", "least") if method != "connection" else ("most",):
            setting = setting_of(method, propagation, rule, 20)
            ours, plain = seconds_per_run(setting, 100), plain_seconds(setting)
            print(f"  {name_of(setting)} {ours * 1e3:5.2f} ms; plain {plain:7.1f} s; {plain / ours:11,.0f}×")
    design = patterns.with_random_moves(new_design(10), 0.42, seed=0)
    theirs, dof = timed(lambda: pyrigi_dof(design))
    if dof is not None:
        ours = min(timed(lambda: analyze(design))[0] for _ in range(5))
        assert dof == analyze(design).dof, "PyRigi differs"
        print(f"  one 10×10 DOF: {ours * 1e3:.2f} ms; PyRigi {theirs:.1f} s; {theirs / ours:,.0f}×")


def growth():
    """Compare the time of a run at L = 200 with that at L = 20, at k = 25."""
    for method, propagation in VARIANTS:
        for rule in ("most", "least"):
            setting = setting_of(method, propagation, rule, 20)
            small, large = (
                seconds_per_run(setting, 100),
                seconds_per_run(setting_of(method, propagation, rule, 200), 2),
            )
            print(
                f"  {name_of(setting)} {small * 1e3:5.2f} ms to {large * 1e3:6.0f} ms; {large / small:4.0f}×"
            )


def clusters():
    """Compare the time of a run with --clusters and without, at L = 20 and L = 100."""
    for (method, propagation), (rule, k) in product(
        [*VARIANTS, ("origami", "full")], [("most", 1), ("most", 25), ("least", 25)]
    ):
        ratios = []
        for side, count in ((20, 200), (100, 4)):
            setting = setting_of(method, propagation, rule, side, k)
            # By turns, so that both meet the same noise.
            pairs = [[seconds_per_run(setting, count, 1, each) for each in (False, True)] for _ in range(5)]
            untracked, tracked = np.min(pairs, axis=0)
            ratios.append(f"{untracked * 1e3:7.2f} ms, {tracked / untracked:.2f}×")
        print(f"  {name_of(setting)} k = {k:2} {'; '.join(ratios)}")


def command(*arguments):
    return subprocess.run(
        [sys.executable, "-m", "kirigui", *map(str, arguments)], check=True, capture_output=True
    )


def study():
    """Time `sweep --preset paper` and `--preset origami`, as whole processes."""
    seconds = {
        jobs: min(
            timed(lambda jobs=jobs: command("sweep", "--preset", "paper", "--jobs", jobs))[0]
            for _ in range(3)
        )
        for jobs in (1, 2)
    }
    idle = min(timed(lambda: command("sweep", "--preset", "paper", "--runs", 1))[0] for _ in range(3))
    print(f"  one core {seconds[1]:.2f} s; two cores {seconds[2]:.2f} s; {seconds[1] / seconds[2]:.2f}×")
    print(f"  of that, start-up and output {idle:.2f} s")
    for jobs, paper in seconds.items():
        origami = min(
            timed(partial(command, "sweep", "--preset", "origami", "--jobs", jobs))[0] for _ in range(3)
        )
        print(f"  origami with --jobs {jobs}: {origami:.2f} s; {origami / paper:.2f}× the paper's")
    for side in (20, 200):
        one_run = seconds_per_run(setting_of("origami", "full", "most", side), 2000 // side)
        print(f"  one origami run at L = {side}, k = 25: {one_run * 1e3:.2f} ms")
