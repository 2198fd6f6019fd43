"""main.py, with a stand-in for pip so that nothing is downloaded."""

import importlib.util
import subprocess
from pathlib import Path

import pytest


@pytest.fixture
def launcher(tmp_path, monkeypatch):
    spec = importlib.util.spec_from_file_location("launcher", Path(__file__).parents[1] / "main.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    module.VENV, module.VENV_PYTHON, module.RECEIPT = tmp_path, tmp_path / "python", tmp_path / "receipt"
    module.steps, module.failure = [], None

    def run(command, **_):
        module.steps.append(command[2])
        module.VENV_PYTHON.touch()
        if command[2] == "pip" and module.failure:
            raise module.failure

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


def test_it_understands_every_declared_requirement(launcher):
    assert all(map(launcher.is_installed, launcher.requirements(["test"])))
    assert not any(
        map(launcher.is_installed, ["no-such-package>=1", "numpy>=999", f"pytest>=1,!={pytest.__version__}"])
    )
