"""How long work reports on itself, and is stopped."""

from collections.abc import Callable
from typing import TypeAlias

# Called now and then with the share done. It stops the work by raising CancelledError.
Report: TypeAlias = Callable[[float], None]


def unwatched(_share: float) -> None:
    """The report of work that nobody follows."""


def part_of(report: Report, start: float, stop: float) -> Report:
    return lambda share: report(start + share * (stop - start))
