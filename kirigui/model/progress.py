"""The callback through which long work reports its progress and is cancelled."""

from collections.abc import Callable
from typing import TypeAlias

# Called now and then with the share done. It stops the work by raising CancelledError.
ProgressCallback: TypeAlias = Callable[[float], None]


def ignore_progress(_share: float) -> None:
    """Do nothing. This is the progress callback of work that nobody follows."""


def progress_between(report: ProgressCallback, start: float, stop: float) -> ProgressCallback:
    """Return a subtask's progress callback, which rescales 0…1 to `start`…`stop` and calls `report`."""
    return lambda share: report(start + share * (stop - start))
