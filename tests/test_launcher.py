"""Tests of main.py. They use stand-ins for pip, so that nothing is downloaded."""

import errno
import importlib.util
import os
import re
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.fixture
def script(tmp_path):
    """A fresh copy of the module main.py, with its .venv and constraints.txt in a temporary folder."""
    spec = importlib.util.spec_from_file_location("launcher", ROOT / "main.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.VENV = tmp_path
    module.VENV_PYTHON = tmp_path / "python"
    module.RECEIPT = tmp_path / "receipt"
    module.CONSTRAINTS = tmp_path / "constraints.txt"
    module.CONSTRAINTS.write_text("a==2\n")
    return module


@pytest.fixture
def launcher(script, monkeypatch):
    """The module main.py, whose commands are recorded in `steps` and `commands` instead of being run.

    pip raises `failure` if that is set, and every command exits with `status`.
    """
    module = script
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
    ("failure", "status", "attempts"),
    [
        (KeyboardInterrupt(), 130, 1),
        (subprocess.CalledProcessError(-signal.SIGTERM, "pip"), 1, 1),
        (subprocess.CalledProcessError(1, "pip"), 1, 2),
    ],
    ids=["interrupted", "killed", "failed"],
)
def test_a_broken_install_is_done_again_from_the_start(launcher, failure, status, attempts):
    launcher.failure = failure
    assert launcher.restart_in_venv(["a>=1"]) == status
    launcher.failure = None
    launcher.install(["a>=1"])
    assert launcher.steps == ["venv", *["pip"] * attempts, "venv", "pip"]


def test_a_step_that_exits_with_an_error_leaves_no_receipt(launcher):
    launcher.status = 1
    assert launcher.restart_in_venv(["a>=1"]) == 1
    assert not launcher.RECEIPT.exists()


def test_an_older_wheel_is_preferred_to_compiling(launcher):
    launcher.CONSTRAINTS.unlink()
    launcher.install(["numba>=0.61"])
    assert "--prefer-binary" in launcher.commands[-1]


def test_the_known_good_versions_are_asked_for_first_and_as_wheels_only(launcher, capsys):
    launcher.install(["a>=1"])
    assert {str(launcher.CONSTRAINTS), "--only-binary=:all:"} < set(launcher.commands[-1])
    assert launcher.steps == ["venv", "pip"] and "falling back" not in capsys.readouterr().err


def test_a_working_venv_is_left_alone_when_only_the_constraints_change(launcher):
    launcher.VENV_PYTHON.touch()
    launcher.RECEIPT.write_text("a>=1")
    launcher.install(["a>=1"])
    assert launcher.steps == []
    launcher.install(["a>=2"])
    launcher.CONSTRAINTS.write_text("a==3\n")
    launcher.install(["a>=2"])
    assert launcher.steps == ["pip"]


def write_wheel(folder, version, tag="py3-none-any", python=">=3"):
    """Write a wheel of the empty package `a`, for the given platform tag and versions of Python."""
    with zipfile.ZipFile(folder / f"a-{version}-{tag}.whl", "w") as wheel:
        for name, text in {
            "METADATA": f"Metadata-Version: 2.1\nName: a\nVersion: {version}\nRequires-Python: {python}\n",
            "WHEEL": f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}\n",
            "RECORD": "",
        }.items():
            wheel.writestr(f"a-{version}.dist-info/{name}", text)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("pinned_wheel", "expected"),
    [({}, "2"), ({"python": "<3"}, "3"), ({"tag": "py3-none-other_machine"}, "3")],
    ids=["fits", "other Python", "other machine"],
)
def test_real_pip_installs_the_known_good_version_or_else_the_newest(
    script, pinned_wheel, expected, tmp_path, monkeypatch, capfd
):
    script.VENV = tmp_path / "venv"
    script.VENV_PYTHON = script.VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    write_wheel(tmp_path, "2", **pinned_wheel)
    write_wheel(tmp_path, "3")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", tmp_path.as_uri())
    script.install(["a>=1"])
    assert [path.name for path in script.VENV.rglob("a-*.dist-info")] == [f"a-{expected}.dist-info"]
    assert ("falling back" in capfd.readouterr().err) == (expected == "3")
    assert script.read_receipt() == {"a>=1"}


def test_it_falls_back_to_the_declared_ranges_and_says_so(launcher, monkeypatch, capsys):
    def refuse_constraints(command, **_):
        launcher.status = int("--constraint" in command)
        return record(command)

    record = subprocess.run
    monkeypatch.setattr(subprocess, "run", refuse_constraints)
    launcher.install(["a>=1"])
    assert launcher.steps == ["venv", "pip", "pip"] and launcher.read_receipt() == {"a>=1"}
    assert "--prefer-binary" in launcher.commands[-1] and "falling back" in capsys.readouterr().err


SAMPLE_TESTS = """
import pytest
def test_quick(): pass
@pytest.mark.slow
def test_long(): pass
"""


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ([], {"quick"}),
        pytest.param(["--slow"], {"long"}, marks=pytest.mark.slow),
        pytest.param(["--all"], {"quick", "long"}, marks=pytest.mark.slow),
        (["test_sample.py"], {"quick"}),
        (["test_sample.py", "--slow"], {"long"}),
        (["test_sample.py::test_long"], {"long"}),
        (["-k", "long"], {"long"}),
        (["-m", "slow"], {"long"}),
    ],
    ids=lambda words: " ".join(sorted(words)),
)
def test_slow_tests_run_only_when_asked_for(script, arguments, expected, tmp_path, monkeypatch, capfd):
    script.ROOT = tmp_path
    (tmp_path / "test_sample.py").write_text(SAMPLE_TESTS)
    (tmp_path / "pytest.ini").write_text("[pytest]\nmarkers = slow\naddopts = -v -rp -p xdist.plugin\n")
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")  # Qt and hypothesis are slow to import
    monkeypatch.delenv("PYTEST_ADDOPTS", raising=False)
    assert script.run(["--test", *arguments]) == 0
    output = capfd.readouterr().out
    assert set(re.findall(r"PASSED test_sample.py::test_(\w+)", output)) == expected
    is_parallel = "[gw" in output
    assert is_parallel == (set(arguments) <= {"--slow", "--all"})


def test_it_installs_on_a_share_without_locks(launcher, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", refuse)
    with launcher.install_lock():
        launcher.install(["a>=1"])
    assert launcher.read_receipt() == {"a>=1"}


def test_it_understands_every_declared_requirement(launcher):
    assert all(map(launcher.is_installed, launcher.requirements(["test"])))
    assert (
        launcher.parse_version("6.8") == launcher.parse_version("6.8.0") < launcher.parse_version("6.8.0.2")
    )
    assert not any(
        map(launcher.is_installed, ["no-such-package>=1", "numpy>=999", f"pytest>=1,!={pytest.__version__}"])
    )


def run_with_no_packages(code):
    return subprocess.run([sys.executable, "-S", "-c", code], cwd=ROOT, capture_output=True, text=True)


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
        ("main.read_receipt = lambda: {'b'}; status = main.restart_in_venv(['a>=1'])", 130),
        ("status = main.run(['--test'])", 7),
        ("status = main.run(['--lint'])", 130),
    ],
    ids=["program", "venv", "pip with no fallback", "tests", "linters"],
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
