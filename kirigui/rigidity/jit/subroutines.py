"""Marks the functions that only kernels call. They stay plain Python, and the compiler finds them here."""

import functools
import threading
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

Choice: TypeAlias = Callable[[Any], Callable[..., Any]]  # from its first argument's class to a step's source

# Those that the compiler has yet to be told of.
STEPS: list[tuple[Callable[..., Any], Choice]] = []
PRIMITIVES: list[Callable[..., Any]] = []
COMPILING = threading.Event()  # set while machine code is being made, as opposed to loaded


def subroutine(function: Function) -> Function:
    """A step that is compiled into each kernel that calls it."""
    STEPS.append((function, lambda _: function))
    return function


def primitive(function: Function) -> Function:
    """A step whose compiled form is written apart."""
    PRIMITIVES.append(function)
    return function


def singledispatch(default: Callable[..., Any]) -> Any:
    """Return a `functools.singledispatch` function that kernels can call.

    Compiled code chooses the implementation at compile time, by the class of the first argument.
    """
    generic = functools.singledispatch(default)
    STEPS.append((generic, generic.dispatch))
    return generic


def by_state(implementations: dict[type, Any], otherwise: Any = None) -> Callable[..., Any]:
    def unsupported(state: Any, *arguments: Any) -> Any:
        raise NotImplementedError

    generic = singledispatch(otherwise or unsupported)
    for kind, implementation in implementations.items():
        generic.register(kind, implementation)
    return generic  # type: ignore[no-any-return]
