"""Marks the functions that only kernels call. They stay plain Python, and the compiler finds them here."""

from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

# Those that the compiler has yet to be told of.
INNER: list[Callable[..., Any]] = []
PRIMITIVES: list[Callable[..., Any]] = []
CHOICES: list[tuple[Callable[..., Any], Callable[[type], Any]]] = []


def inner(function: Function) -> Function:
    """A step that is compiled into each kernel that calls it."""
    INNER.append(function)
    return function


def primitive(function: Function) -> Function:
    """A step whose compiled form is written apart."""
    PRIMITIVES.append(function)
    return function


def by_state(implementations: dict[type, Any], otherwise: Any = None) -> Callable[..., Any]:
    """One step for several engines, chosen at compile time by its first argument's class."""

    def dispatch(state: Any, *arguments: Any) -> Any:
        return implementations.get(type(state), otherwise)(state, *arguments)

    CHOICES.append((dispatch, lambda kind: implementations.get(kind, otherwise)))
    return dispatch
