import contextlib
import os
import threading
import time

import pytest
from hypothesis import HealthCheck, settings

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from kirigui.rigidity.jit import entry_points

# Seeded, and with no deadline, since the first example may compile a kernel.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def state(tmp_path, monkeypatch):
    """Settings and recovery files of this test's own."""
    monkeypatch.setenv("KIRIGUI_STATE", str(tmp_path / "state"))
    return tmp_path / "state"


@pytest.fixture(autouse=True)
def compiled(monkeypatch):
    """Small designs would run as plain Python for a while, and so never try the machine code."""
    monkeypatch.setattr(entry_points.ALLOWANCE, "seconds", 0)


@pytest.fixture
def plainly(monkeypatch):
    """A context in which kernels run as they do before any is compiled."""

    @contextlib.contextmanager
    def context():
        with monkeypatch.context() as patch:
            patch.setattr(
                entry_points.Kernel, "__call__", lambda self, *arguments: self._run_plainly(arguments)
            )
            yield

    return context


@pytest.fixture(autouse=True)
def no_leaked_threads():
    yield
    deadline = time.monotonic() + 60
    for thread in threading.enumerate():
        if thread.name.startswith("kirigui"):
            thread.join(max(deadline - time.monotonic(), 0))
            assert not thread.is_alive(), f"{thread.name} is still running"


@pytest.fixture
def cli(capsys):
    """Runs a command in this process, and gives its status, output and errors."""
    from kirigui.cli import main

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run
