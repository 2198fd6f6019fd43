"""How long work reports on itself, and is stopped."""

from collections.abc import Callable
from typing import TypeAlias

# Called now and then with the share done. It stops the work by raising CancelledError.
ProgressCallback: TypeAlias = Callable[[float], None]


def ignore_progress(_share: float) -> None:
    """The report of work that nobody follows."""


def progress_between(report: ProgressCallback, start: float, stop: float) -> ProgressCallback:
    return lambda share: report(start + share * (stop - start))
