"""Measures kirigui against the paper's method written plainly, all in one run.

    python -m tests.benchmarks [runs growth clusters study memory files clicks verdicts drags stalls start]

It needs a quiet machine, and takes about five minutes.
"""

import os
import platform
import sys
import tempfile

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program has its bytecode
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from tests.benchmarks import engine, files, window

PARTS = {
    "runs": engine.runs,
    "growth": engine.growth,
    "clusters": engine.clusters,
    "study": engine.study,
    "memory": engine.memory,
    "files": files.patterns_in_and_out,
    "clicks": window.clicks,
    "verdicts": window.verdicts,
    "drags": window.drags,
    "stalls": window.stalls,
    "start": window.start,
}

with tempfile.TemporaryDirectory() as state:
    os.environ["KIRIGUI_STATE"] = state
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    for name in sys.argv[1:] or PARTS:
        print(f"\n{name}: {PARTS[name].__doc__}", flush=True)
        PARTS[name]()
