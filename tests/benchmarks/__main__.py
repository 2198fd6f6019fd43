"""Measures kirigui against the paper's method written plainly, and beside its first release.

    python -m tests.benchmarks [PART ...]

With no part it runs them all, which needs a quiet machine and about half an hour.
"""

import os
import platform
import sys
import tempfile

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program has its bytecode
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from tests.benchmarks import beside, engine, files, window

PARTS = {
    "runs": engine.runs,
    "growth": engine.growth,
    "clusters": engine.clusters,
    "study": engine.study,
    "files": files.patterns_in_and_out,
    "clicks": window.clicks,
    "verdicts": window.verdicts,
    "drags": window.drags,
    "stalls": window.stalls,
    "start": beside.start,
    "compile": beside.compiling,
    "large": beside.large_clicks,
    "links": beside.link_runs,
    "memory": beside.memory,
    "complete": beside.completion,
}

with tempfile.TemporaryDirectory() as state:
    os.environ["KIRIGUI_STATE"] = state
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    for name in sys.argv[1:] or PARTS:
        print(f"\n{name}: {PARTS[name].__doc__}", flush=True)
        PARTS[name]()
