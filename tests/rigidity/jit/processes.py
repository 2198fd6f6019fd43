"""Runs scripts in new processes, each with a kernel cache that the test chooses."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[3]


def start_python(script, cache, **variables):
    environment = os.environ | {"KIRIGUI_CACHE": str(cache), **variables}
    return subprocess.Popen(
        [sys.executable, "-c", script],
        cwd=ROOT,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def output_of(process):
    """Wait for a process that must succeed with no complaint, and return the lines that it printed."""
    output, errors = process.communicate()
    assert (process.returncode, errors) == (0, "")
    return output.splitlines()


def run_python(script, cache, **variables):
    return output_of(start_python(script, cache, **variables))
