"""Entry points, and whether each call runs compiled or as plain Python, from the same source.

Loading numba takes most of a second, and compiling takes many. A small design is done long before.
"""

import contextlib
import functools
import math
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any, cast

from kirigui.rigidity.jit.memory import longest_table, plain_view
from kirigui.rigidity.jit.subroutines import Function

LONGEST_PLAIN_TABLE = 2048  # the sites of about 23 × 23 tiles
PLAIN_SECONDS = 1.0


class Allowance:
    """The time that a process may still spend in plain kernels, before the compiler pays its way."""

    def __init__(self) -> None:
        self.seconds = PLAIN_SECONDS
        self.preparing: set[threading.Thread] = set()

    def lift(self) -> None:
        """For as long as the compiler is at work in the background, so that no small design waits for it."""
        self.seconds = math.inf

    def renew(self) -> None:
        """Ends `lift`, so that no rarer kernel stays slow for good."""
        self.seconds = PLAIN_SECONDS

    @property
    def is_open(self) -> bool:
        return self.seconds > 0 and threading.current_thread() not in self.preparing


ALLOWANCE = Allowance()


@contextlib.contextmanager
def compiling_ahead() -> Iterator[None]:
    """This thread's calls are made for the sake of compiling them."""
    ALLOWANCE.preparing.add(threading.current_thread())
    try:
        yield
    finally:
        ALLOWANCE.preparing.discard(threading.current_thread())


class Kernel:
    """A function of tables, which releases the GIL once it is compiled."""

    def __init__(self, function: Callable[..., Any], is_light: Callable[..., bool]) -> None:
        functools.update_wrapper(self, function)
        self.function = function
        self._is_light = is_light
        self._compiled: dict[type, Any] = {}  # by the class of the first argument, such as an engine's

    def __call__(self, *arguments: Any) -> Any:
        kind = type(arguments[0])
        if kind in self._compiled:
            return self._compiled[kind](*arguments)
        if ALLOWANCE.is_open and self._is_light(*arguments):
            return self._run_plainly(arguments)
        from kirigui.rigidity.jit import compiler

        compiled = compiler.entry_point(self.function)
        result = compiled(*arguments)
        self._compiled[kind] = compiled
        return result

    def _run_plainly(self, arguments: tuple[Any, ...]) -> Any:
        start = time.thread_time()
        try:
            return self.function(*plain_view(arguments))
        finally:
            ALLOWANCE.seconds -= time.thread_time() - start


def light_kernel_if(is_light: Callable[..., bool]) -> Callable[[Function], Function]:
    """An entry point that can do without the compiler, given arguments for which its work is short."""

    def mark(function: Function) -> Function:
        return cast(Function, Kernel(function, is_light))

    return mark


def light_kernel(function: Function) -> Function:
    """One that makes about one pass over its tables."""
    return cast(Function, Kernel(function, lambda *tables: longest_table(tables) <= LONGEST_PLAIN_TABLE))


def kernel(function: Function) -> Function:
    """One whose work can be long even on a small sheet. It is always compiled."""
    return cast(Function, Kernel(function, lambda *_: False))


def bound(entry_point: Any, *state: Any) -> Callable[[int], int]:
    """A kernel of some state and one integer, quick to call: numba would look up the types each time."""
    from kirigui.rigidity.jit import compiler

    return compiler.bound(entry_point.function, *state)
