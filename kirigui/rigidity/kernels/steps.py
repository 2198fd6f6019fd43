"""Marks the functions that only kernels call. They stay plain Python, and the compiler finds them here."""

import threading
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

Choice: TypeAlias = Callable[[Any], Callable[..., Any]]  # from its first argument's class to a step's source

# Those that the compiler has yet to be told of.
STEPS: list[tuple[Callable[..., Any], Choice]] = []
PRIMITIVES: list[Callable[..., Any]] = []
COMPILING = threading.Event()  # set while machine code is being made, as opposed to loaded


def inner(function: Function) -> Function:
    """A step that is compiled into each kernel that calls it."""
    STEPS.append((function, lambda _: function))
    return function


def primitive(function: Function) -> Function:
    """A step whose compiled form is written apart."""
    PRIMITIVES.append(function)
    return function


def by_state(implementations: dict[type, Any], otherwise: Any = None) -> Callable[..., Any]:
    """One step for several engines, chosen at compile time by its first argument's class."""

    def dispatch(state: Any, *arguments: Any) -> Any:
        return implementations.get(type(state), otherwise)(state, *arguments)

    STEPS.append((dispatch, lambda kind: implementations.get(kind, otherwise)))
    return dispatch
