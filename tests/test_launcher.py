"""main.py, with a stand-in for pip so that nothing is downloaded."""

import errno
import importlib.util
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.fixture
def launcher(tmp_path, monkeypatch):
    spec = importlib.util.spec_from_file_location("launcher", ROOT / "main.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.VENV = tmp_path
    module.VENV_PYTHON = tmp_path / "python"
    module.RECEIPT = tmp_path / "receipt"
    module.steps = []
    module.commands = []
    module.failure = None
    module.status = 0

    def run(command, **_):
        _python, _flag, tool, *_arguments = command
        module.steps.append(tool)
        module.commands.append(command)
        module.VENV_PYTHON.touch()
        if tool == "pip" and module.failure:
            raise module.failure
        return subprocess.CompletedProcess(command, module.status)

    monkeypatch.setattr(module.subprocess, "run", run)
    return module


def test_it_installs_once_and_again_when_the_dependencies_change(launcher, capsys):
    needed = launcher.requirements([])
    launcher.install(needed)
    launcher.install(needed)
    assert launcher.steps == ["venv", "pip"]
    launcher.install([*needed, "new>=1"])
    assert launcher.steps == ["venv", "pip", "pip"]
    printed = capsys.readouterr()
    assert printed.out == "" and "installing dependencies" in printed.err


@pytest.mark.parametrize(
    ("failure", "status"), [(KeyboardInterrupt(), 130), (subprocess.CalledProcessError(1, "pip"), 1)]
)
def test_a_broken_install_is_done_again_from_the_start(launcher, failure, status):
    launcher.failure = failure
    assert launcher.restart_in_venv(["a>=1"]) == status
    launcher.failure = None
    launcher.install(["a>=1"])
    assert launcher.steps == ["venv", "pip"] * 2


def test_a_step_that_exits_with_an_error_leaves_no_receipt(launcher):
    launcher.status = 1
    assert launcher.restart_in_venv(["a>=1"]) == 1
    assert not launcher.RECEIPT.exists()


def test_an_older_wheel_is_preferred_to_compiling(launcher):
    launcher.install(["numba>=0.61"])
    assert "--prefer-binary" in launcher.commands[-1]


def test_it_installs_on_a_share_without_locks(launcher, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", refuse)
    with launcher.sole_installer():
        launcher.install(["a>=1"])
    assert launcher.receipt() == {"a>=1"}


def test_it_understands_every_declared_requirement(launcher):
    assert all(map(launcher.is_installed, launcher.requirements(["test"])))
    assert launcher.release("6.8") == launcher.release("6.8.0") < launcher.release("6.8.0.2")
    assert not any(
        map(launcher.is_installed, ["no-such-package>=1", "numpy>=999", f"pytest>=1,!={pytest.__version__}"])
    )


def run_with_no_packages(script):
    return subprocess.run([sys.executable, "-S", "-c", script], cwd=ROOT, capture_output=True, text=True)


def test_an_install_can_be_interrupted_before_any_package_exists():
    done = run_with_no_packages(
        "import main, signal;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        "main.install = lambda needed: signal.raise_signal(signal.SIGINT);"
        "raise SystemExit(main.restart_in_venv([]))"
    )
    assert done.returncode == 130
    assert done.stderr == "kirigui: install interrupted; the next start does it again\n"


def test_an_older_python_is_told_so_before_the_package_is_imported():
    done = run_with_no_packages(
        "import sys; sys.modules['kirigui'] = None; import main;"
        "sys.version_info = (3, 10); sys.exit(main.main())"
    )
    assert done.returncode == 1
    assert done.stderr.startswith("kirigui: Python 3.11 or newer is needed")


# Stands in for Python. It presses Ctrl-C, and then takes longer to save than subprocess would wait.
SLOW_SAVER = """#!/bin/sh
trap 'sleep 0.5; echo saved; exit 7' INT
sleep 0.1
kill -INT $PPID $$
"""
AS_ON_WINDOWS = "main.os = types.SimpleNamespace(name='nt'); main.install = lambda needed: None"


@pytest.mark.skipif(os.name == "nt", reason="the child is a shell script")
@pytest.mark.parametrize(
    ("call", "status"),
    [
        (f"{AS_ON_WINDOWS}; status = main.restart_in_venv([])", 7),
        ("status = main.restart_in_venv(['a>=1'])", 130),
        ("status = main.run(['--test'])", 7),
        ("status = main.run(['--lint'])", 130),
    ],
    ids=["program", "install", "tests", "linters"],
)
def test_ctrl_c_lets_the_child_finish(call, status, tmp_path):
    child = tmp_path / "python"
    child.write_text(SLOW_SAVER)
    child.chmod(0o700)
    done = run_with_no_packages(
        "import main, pathlib, signal, sys, types;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        f"sys.executable = main.VENV_PYTHON = pathlib.Path({str(child)!r});"
        "main.VENV = main.VENV_PYTHON.parent; main.RECEIPT = main.VENV / 'receipt';"
        f"{call}; sys.exit(status)"
    )
    assert done.returncode == status, done.stderr
    assert (done.stdout + done.stderr).count("saved") == 1
