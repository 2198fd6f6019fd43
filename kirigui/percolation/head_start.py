"""On a first sweep, another process compiles the link engine, while this one compiles and runs the rest.

Threads cannot share that work, as numba compiles one kernel at a time. The other process only fills
the kernel cache, so if it fails, this one compiles as it would have done anyway.
"""

import contextlib
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from kirigui.model.choices import Rule
from kirigui.percolation.results import Series
from kirigui.percolation.running import make_runs, rules_of
from kirigui.percolation.settings import Setting, Sweep, settings_of
from kirigui.rigidity.kernels import cache, runs

CACHE_VARIABLE = "KIRIGUI_CACHE"
# Collecting garbage, on the way and at the end, would only make so short a process longer.
SCRIPT = """
import gc, os
gc.disable()
from kirigui.percolation.head_start import compile_runs
compile_runs("{method}", {is_watched})
os._exit(0)
"""


class HeadStart:
    """The other process, if it is worth having."""

    def __init__(self, unfinished: Sequence[Series], threads: int) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        slow = [series for series in unfinished if series.setting.solver.is_slow_to_compile]
        if threads > 1 and 0 < len(slow) < len(unfinished) and cache.awaits(runs.run_batch):
            self._process = _launch(slow[0])

    def holds_back(self, setting: Setting) -> bool:
        is_at_work = self._process is not None and self._process.poll() is None
        return is_at_work and setting.solver.is_slow_to_compile

    def close(self) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()


def _is_watched(series: Series) -> bool:
    return series.plan.clusters or series.plan.jamming or series.setting.rule is Rule.PRODUCT


def _launch(series: Series) -> subprocess.Popen[bytes] | None:
    if not Path(sys.executable or "").name.lower().startswith("python"):
        return None  # it is a program that embeds Python, which must not be started again
    script = SCRIPT.format(method=series.setting.method.value, is_watched=_is_watched(series))
    command = [sys.executable, "-c", script]
    package_folder = Path(__file__).parents[2]  # so that it imports this very copy
    variables = dict(os.environ)
    if root := variables.get(CACHE_VARIABLE):
        variables[CACHE_VARIABLE] = str(Path(root).absolute())
    nothing = subprocess.DEVNULL
    with contextlib.suppress(OSError):
        return subprocess.Popen(
            command, cwd=package_folder, env=variables, stdin=nothing, stdout=nothing, stderr=nothing
        )
    return None


def compile_runs(method: str, is_watched: bool) -> None:
    """In the other process."""
    sys.modules["scipy.linalg"] = None  # type: ignore[assignment]  # numba would load it, and can do without
    setting = settings_of(Sweep(methods=method, sizes=2))[0]
    make_runs(setting, rules_of(setting), np.zeros(1, np.int64), is_watched)
