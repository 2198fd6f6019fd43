"""Settings and fixtures that all the tests share."""

import functools
import os
import threading
import time

import pytest
from hypothesis import HealthCheck, settings

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from kirigui import Sweep, run_sweep
from kirigui.model.options.choices import Method
from kirigui.rigidity.jit.entry_points import Mode, execution_mode, reset_tiers

# Examples are seeded. They have no deadline, since the first example may compile a kernel.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def sweep_kernels():
    """Have the second of several test processes start by compiling the kernels of sweeps.

    The others start with the kernels of analysis. With an empty cache, all would otherwise compile the same
    kernels at the same time.
    """
    if os.environ.get("PYTEST_XDIST_WORKER") == "gw1":
        for clusters in (False, True):
            run_sweep(Sweep(methods=list(Method), sizes=3, ks=2, runs=1, clusters=clusters), jobs=1)


@pytest.fixture(autouse=True)
def state(tmp_path, monkeypatch):
    """Give each test its own folder for settings and recovery files, and return it."""
    monkeypatch.setenv("KIRIGUI_STATE", str(tmp_path / "state"))
    return tmp_path / "state"


@pytest.fixture(autouse=True)
def compiled():
    """Compile every kernel by default, so that how a test runs does not depend on the tests before it."""
    with execution_mode(Mode.COMPILED):
        yield


@pytest.fixture
def plainly():
    """Return a function that gives a context in which every kernel is interpreted as plain Python."""
    return functools.partial(execution_mode, Mode.INTERPRETED)


@pytest.fixture(params=[Mode.INTERPRETED, Mode.COMPILED], ids=["plain", "compiled"])
def both_ways(request, compiled):
    """Run the test twice: with every kernel interpreted as plain Python, and with every kernel compiled."""
    with execution_mode(request.param):
        yield request.param


@pytest.fixture
def tiered(compiled):
    """Let kernels choose how to run as they do for users, starting as in a new process."""
    reset_tiers()
    with execution_mode(Mode.TIERED):
        yield
    reset_tiers()


@pytest.fixture(autouse=True)
def no_leaked_threads():
    """Fail a test if any of kirigui's threads is still running a minute after it."""
    yield
    deadline = time.monotonic() + 60
    for thread in threading.enumerate():
        if thread.name.startswith("kirigui"):
            thread.join(max(deadline - time.monotonic(), 0))
            assert not thread.is_alive(), f"{thread.name} is still running"


@pytest.fixture
def cli(capsys):
    """Return a function that runs a command in this process, and returns its status, output and errors."""
    from kirigui.cli import main

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run
