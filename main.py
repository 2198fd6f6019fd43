#!/usr/bin/env python3
"""Start kirigui from a checkout, installing what it needs into .venv if necessary.

    python3 main.py [ARGUMENTS]      the window, or any kirigui command
    python3 main.py --test [...]     the tests; further arguments go to pytest
    python3 main.py --lint           ruff, mypy and import-linter

Standard library only: this runs before anything is installed.
"""

from __future__ import annotations

import contextlib
import importlib.metadata
import os
import re
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
VENV_PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# Written last, so that an interrupted install is never taken for a finished one.
RECEIPT = VENV / "installed-requirements.txt"
EXTRAS = {"--test": ["test"], "--lint": ["lint"]}
LINTERS = [
    ["-m", "ruff", "check", "."],
    ["-m", "ruff", "format", "--check", "."],
    ["-m", "mypy"],
    ["-c", "from importlinter.cli import lint_imports_command; lint_imports_command()"],
]


def say(message: str) -> None:
    print(f"kirigui: {message}", file=sys.stderr, flush=True)


def requirements(extras: list[str]) -> list[str]:
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    optional = [line for extra in extras for line in project["optional-dependencies"][extra]]
    return [*project["dependencies"], *optional]


def release(version: str) -> tuple[int, ...]:
    numbers = [int(part) for part in re.findall(r"\d+", version)]
    padded = [*numbers, 0, 0, 0]
    return tuple(padded[:4])


def is_installed(requirement: str) -> bool:
    """Understands >= and !=, the only operators that pyproject.toml uses."""
    name, *_ = re.split("[>!]", requirement)
    try:
        found = release(importlib.metadata.version(name))
    except importlib.metadata.PackageNotFoundError:
        return False
    return all(
        found >= release(version) if operator == ">=" else found != release(version)
        for operator, version in re.findall(r"(>=|!=)([\d.]+)", requirement)
    )


def receipt() -> set[str]:
    if not (RECEIPT.exists() and VENV_PYTHON.exists()):
        return set()
    return set(RECEIPT.read_text(encoding="utf-8").splitlines())


@contextlib.contextmanager
def sole_installer() -> Iterator[None]:
    """Make a second launcher wait, instead of clearing the folder that the first is filling."""
    with Path(__file__).open("rb") as handle:
        if sys.platform != "win32":
            import fcntl

            with contextlib.suppress(OSError):  # network shares may have no locks
                fcntl.flock(handle, fcntl.LOCK_EX)
        yield


@contextlib.contextmanager
def noting_interrupt() -> Iterator[threading.Event]:
    """Ctrl-C reaches a child too. Raised here, it would have the child killed while that saves its work."""
    interrupt = threading.Event()
    before = signal.getsignal(signal.SIGINT)
    if before is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, lambda *_: interrupt.set())  # a child would inherit SIG_IGN
    try:
        yield interrupt
    finally:
        signal.signal(signal.SIGINT, before)


def run_install_step(command: list[str]) -> None:
    with noting_interrupt() as interrupt:
        done = subprocess.run(command, stdout=sys.stderr)
    if interrupt.is_set():
        raise KeyboardInterrupt
    done.check_returncode()


def install(needed: list[str]) -> None:
    installed = receipt()
    if installed.issuperset(needed):
        return
    say(f"installing dependencies into {VENV}; this takes a minute or two, once")
    RECEIPT.unlink(missing_ok=True)
    if not installed:
        run_install_step([sys.executable, "-m", "venv", "--clear", str(VENV)])
    pip = [str(VENV_PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    # The newest release may have no wheel for this machine, as with numba on Intel Macs.
    run_install_step([*pip, "--prefer-binary", *needed])
    still_declared = installed.intersection(requirements(["test", "lint"]))
    RECEIPT.write_text("\n".join(sorted(still_declared.union(needed))), encoding="utf-8")
    say("installed")


def restart_in_venv(needed: list[str]) -> int:
    try:
        with sole_installer():
            install(needed)
    except (subprocess.CalledProcessError, OSError) as error:
        say(f"could not install the dependencies ({error}). Check the network and start again.")
        say("On Debian or Ubuntu, .venv also needs: sudo apt-get install python3-venv")
        say("A network share may be unable to hold .venv; if so, move this folder to a local disk.")
        return 1
    except KeyboardInterrupt:
        from kirigui.commands.console.exit_codes import (
            INTERRUPTED,  # not at the top: Python's version comes first
        )

        say("install interrupted; the next start does it again")
        return INTERRUPTED
    command = [str(VENV_PYTHON), str(ROOT / "main.py"), *sys.argv[1:]]
    if os.name != "nt":
        os.execv(command[0], command)
    with noting_interrupt():
        return subprocess.call(command)


def lint() -> int:
    from kirigui.commands.console.exit_codes import INTERRUPTED

    statuses = []
    with noting_interrupt() as interrupt:
        for linter in LINTERS:
            statuses.append(subprocess.call([sys.executable, *linter], cwd=ROOT))
            if interrupt.is_set():
                return INTERRUPTED
    return max(statuses)


def run(arguments: list[str]) -> int:
    if arguments[:1] == ["--lint"]:
        return lint()
    if arguments[:1] == ["--test"]:
        from kirigui.gui.common.qt_startup import missing_libraries_message

        if message := missing_libraries_message(windowed=False):
            say(message)
            return 1
        side_by_side = ["--numprocesses=logical", "--maxprocesses=4", "--dist=worksteal"]
        for_pytest = arguments[1:] or side_by_side
        with noting_interrupt():
            return subprocess.call([sys.executable, "-m", "pytest", *for_pytest], cwd=ROOT)
    from kirigui.cli import main as command_line

    return command_line(arguments)


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - an older Python deserves a plain message
        say(f"Python 3.11 or newer is needed, and this is {sys.version.split()[0]}")
        return 1
    arguments = sys.argv[1:]
    extras = EXTRAS.get(arguments[0], []) if arguments else []
    needed = requirements(extras)
    in_venv = Path(sys.prefix).resolve() == VENV.resolve()
    has_receipt = in_venv and RECEIPT.exists()
    ready = receipt().issuperset(needed) if has_receipt else all(map(is_installed, needed))
    return run(arguments) if ready else restart_in_venv(needed)


if __name__ == "__main__":
    sys.exit(main())
