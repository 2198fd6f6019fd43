"""Decorators that mark the functions that only kernels call.

The functions stay plain Python. They are only listed here, for the compiler to find if it is needed.
"""

import functools
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])
AnyFunction: TypeAlias = Callable[..., Any]

SUBROUTINES: list[AnyFunction] = []


def subroutine(function: Function) -> Function:
    """Register a helper function so that numba-compiled kernels can call it, and return it unchanged.

    The compiler inlines it into each kernel. There a parameter that is annotated `int` is a signed 64-bit
    integer, however narrow the argument is.
    """
    SUBROUTINES.append(function)
    return function


def singledispatch(default: AnyFunction) -> Any:
    """Return a `functools.singledispatch` function that kernels can call.

    Compiled code chooses the implementation at compile time, by the class of the first argument, which is a
    named tuple. Modules that are imported later can register further implementations.
    """
    return subroutine(functools.singledispatch(default))


def list_implementations() -> list[tuple[AnyFunction, AnyFunction]]:
    """Return (function, implementation) pairs for the helpers registered so far for numba kernels.

    A `singledispatch` function has a pair for each overload. Any other function is its own implementation.
    """
    return [
        (function, implementation)
        for function in list(SUBROUTINES)
        for implementation in list(getattr(function, "registry", {object: function}).values())
    ]
