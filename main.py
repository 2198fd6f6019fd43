#!/usr/bin/env python3
"""Start kirigui from a checkout, installing what it needs into .venv if necessary.

    python3 main.py [ARGUMENTS]      the window, or any kirigui command
    python3 main.py --test           the tests, except those marked slow
    python3 main.py --test --slow    only the tests marked slow
    python3 main.py --test --all     both kinds, in one session
    python3 main.py --lint           ruff, mypy and import-linter

Further arguments of --test go to pytest; see `pytest_arguments`.
This file uses only the standard library, because it runs before anything is installed.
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
# The receipt lists the requirements that .venv meets. It is written last, so that an interrupted
# install is never taken for a finished one.
RECEIPT = VENV / "installed-requirements.txt"
CONSTRAINTS = ROOT / "constraints.txt"  # the known good version of every package
EXTRAS = {"--test": ["test"], "--lint": ["lint"]}  # the optional dependencies that each flag needs
MARKER_EXPRESSIONS = {"--slow": "slow", "--all": ""}  # what each flag of --test passes to pytest's -m
IN_PARALLEL = ["--numprocesses=logical", "--maxprocesses=4", "--dist=worksteal"]
LINTERS = [
    ["-m", "ruff", "check", "."],
    ["-m", "ruff", "format", "--check", "."],
    ["-m", "mypy"],
    ["-c", "from importlinter.cli import lint_imports_command; lint_imports_command()"],
]


def say(message: str) -> None:
    """Print a message on standard error, since standard output belongs to the command's results."""
    print(f"kirigui: {message}", file=sys.stderr, flush=True)


def requirements(extras: list[str]) -> list[str]:
    """Return the requirements that pyproject.toml declares for the program and for the given extras."""
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    optional = [line for extra in extras for line in project["optional-dependencies"][extra]]
    return [*project["dependencies"], *optional]


def parse_version(version: str) -> tuple[int, ...]:
    """Return the first four numbers of a version, padded with zeros so that 6.8 equals 6.8.0."""
    numbers = [int(part) for part in re.findall(r"\d+", version)]
    padded = [*numbers, 0, 0, 0]
    return tuple(padded[:4])


def is_installed(requirement: str) -> bool:
    """Return whether the running Python has a package that meets the requirement.

    Only >= and != are understood, since pyproject.toml uses no other operator.
    """
    name, *_ = re.split("[>!]", requirement)
    try:
        found = parse_version(importlib.metadata.version(name))
    except importlib.metadata.PackageNotFoundError:
        return False
    return all(
        found >= parse_version(version) if operator == ">=" else found != parse_version(version)
        for operator, version in re.findall(r"(>=|!=)([\d.]+)", requirement)
    )


def read_receipt() -> set[str]:
    """Return the requirements that were installed into .venv, or none if no install has finished."""
    if not (RECEIPT.exists() and VENV_PYTHON.exists()):
        return set()
    return set(RECEIPT.read_text(encoding="utf-8").splitlines())


@contextlib.contextmanager
def install_lock() -> Iterator[None]:
    """Hold a file lock, so that a second launcher waits instead of clearing a .venv that is being filled."""
    with Path(__file__).open("rb") as handle:
        if sys.platform != "win32":
            import fcntl

            with contextlib.suppress(OSError):  # network shares may have no locks
                fcntl.flock(handle, fcntl.LOCK_EX)
        yield


@contextlib.contextmanager
def deferred_interrupt() -> Iterator[threading.Event]:
    """Make Ctrl-C set the event that is yielded, instead of raising KeyboardInterrupt.

    Ctrl-C reaches a child process too. If it raised here, `subprocess` would kill the child while the
    child was still saving its work.
    """
    interrupt = threading.Event()
    previous_handler = signal.getsignal(signal.SIGINT)
    if previous_handler is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, lambda *_: interrupt.set())  # a child would inherit SIG_IGN
    try:
        yield interrupt
    finally:
        signal.signal(signal.SIGINT, previous_handler)


def run_install_step(command: list[str]) -> None:
    """Run a command to its end. Raise KeyboardInterrupt after Ctrl-C, or CalledProcessError if it fails."""
    with deferred_interrupt() as interrupt:
        done = subprocess.run(command, stdout=sys.stderr)
    if interrupt.is_set():
        raise KeyboardInterrupt
    done.check_returncode()


def pip_install(needed: list[str]) -> None:
    """Install the requirements into .venv, at the known good versions of constraints.txt if possible.

    If pip cannot install all of those, it chooses the versions itself, within the declared ranges.
    """
    pip = [str(VENV_PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if CONSTRAINTS.exists():
        try:
            # A version with no wheel for this Python or machine must fail at once, and not be compiled.
            run_install_step([*pip, "--only-binary=:all:", "--constraint", str(CONSTRAINTS), *needed])
            return
        except subprocess.CalledProcessError as error:
            if error.returncode < 0:  # a signal ended pip, which says nothing about the versions
                raise
        say("could not install the known good versions in constraints.txt, which may not suit this")
        say("Python or machine; falling back to any versions that pyproject.toml allows")
    # The newest release may have no wheel for this machine, as with numba on Intel Macs.
    run_install_step([*pip, "--prefer-binary", *needed])


def install(needed: list[str]) -> None:
    """Make .venv meet the requirements, unless its receipt says that it does.

    A change to constraints.txt alone installs nothing, so that a working .venv still starts at once and
    offline after an update. A version that must not be used is excluded in pyproject.toml, and that does
    cause an install. Delete .venv to get the current known good versions.
    """
    installed = read_receipt()
    if installed.issuperset(needed):
        return
    say(f"installing dependencies into {VENV}; this takes a minute or two, once")
    RECEIPT.unlink(missing_ok=True)
    if not installed:
        run_install_step([sys.executable, "-m", "venv", "--clear", str(VENV)])
    pip_install(needed)
    still_declared = installed.intersection(requirements(["test", "lint"]))
    RECEIPT.write_text("\n".join(sorted(still_declared.union(needed))), encoding="utf-8")
    say("installed")


def restart_in_venv(needed: list[str]) -> int:
    """Install the requirements if necessary, and run this script again with the Python of .venv.

    Return the exit status. Except on Windows the new Python replaces this process, so the function
    returns only if the install fails or is interrupted.
    """
    try:
        with install_lock():
            install(needed)
    except (subprocess.CalledProcessError, OSError) as error:
        say(f"could not install the dependencies ({error}). Check the network and start again.")
        say("On Debian or Ubuntu, .venv also needs: sudo apt-get install python3-venv")
        say("A network share may be unable to hold .venv; if so, move this folder to a local disk.")
        return 1
    except KeyboardInterrupt:
        # The package is imported late, because Python's version must be checked first.
        from kirigui.commands.console.exit_codes import INTERRUPTED

        say("install interrupted; the next start does it again")
        return INTERRUPTED
    command = [str(VENV_PYTHON), str(ROOT / "main.py"), *sys.argv[1:]]
    if os.name != "nt":
        os.execv(command[0], command)
    with deferred_interrupt():
        return subprocess.call(command)


def run_linters() -> int:
    """Run every linter, even after one has failed, and return the highest exit status."""
    from kirigui.commands.console.exit_codes import INTERRUPTED

    statuses = []
    with deferred_interrupt() as interrupt:
        for linter in LINTERS:
            statuses.append(subprocess.call([sys.executable, *linter], cwd=ROOT))
            if interrupt.is_set():
                return INTERRUPTED
    return max(statuses)


def pytest_arguments(arguments: list[str]) -> list[str]:
    """Return the arguments for pytest, given those that follow --test.

    Slow tests are left out unless --slow or --all is given, or tests are chosen by name, with -k or
    as FILE::TEST. The tests run in parallel only if there is no argument for pytest, so that options
    such as -s and --pdb work; add `-n logical` to have both.
    """
    flags = [argument for argument in arguments if argument in MARKER_EXPRESSIONS]
    further = [argument for argument in arguments if argument not in MARKER_EXPRESSIONS]
    if flags:
        markers = MARKER_EXPRESSIONS[flags[-1]]
    elif any("::" in argument or argument.startswith("-k") for argument in further):
        markers = ""
    else:
        markers = "not slow"
    return ["-m", markers, *(further or IN_PARALLEL)]  # a later -m replaces this one


def run_tests(arguments: list[str]) -> int:
    """Run pytest for the arguments that follow --test, and return its exit status."""
    from kirigui.gui.common.qt_startup import missing_libraries_message

    if message := missing_libraries_message(windowed=False):
        say(message)
        return 1
    with deferred_interrupt():
        return subprocess.call([sys.executable, "-m", "pytest", *pytest_arguments(arguments)], cwd=ROOT)


def run(arguments: list[str]) -> int:
    """Run the linters, the tests or a kirigui command with this Python, and return the exit status."""
    if arguments[:1] == ["--lint"]:
        return run_linters()
    if arguments[:1] == ["--test"]:
        return run_tests(arguments[1:])
    from kirigui.cli import main as command_line

    return command_line(arguments)


def main() -> int:
    """Run the command line with this Python if it has all that is needed, and otherwise in .venv."""
    if sys.version_info < (3, 11):  # noqa: UP036 - an older Python deserves a plain message
        say(f"Python 3.11 or newer is needed, and this is {sys.version.split()[0]}")
        return 1
    arguments = sys.argv[1:]
    extras = EXTRAS.get(arguments[0], []) if arguments else []
    needed = requirements(extras)
    in_venv = Path(sys.prefix).resolve() == VENV.resolve()
    has_receipt = in_venv and RECEIPT.exists()
    ready = read_receipt().issuperset(needed) if has_receipt else all(map(is_installed, needed))
    return run(arguments) if ready else restart_in_venv(needed)


if __name__ == "__main__":
    sys.exit(main())
