"""A cache for tables that are derived from one immutable object, such as a sheet."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

MOST_RESULTS = 4  # of one function on one object, so that calls with ever new arguments cannot fill memory
_ATTRIBUTE = "_cached_results"


def cached_on_instance(function: Function) -> Function:
    """Keep a function's results on its first argument, as `functools.cached_property` does for a method.

    Unlike a global `lru_cache`, this never hashes the object, and the results are freed with it. Further
    arguments must be positional and hashable. Callers share a result, so they must not change it.

    >>> from types import SimpleNamespace
    >>> @cached_on_instance
    ... def multiples(owner, count):
    ...     return [owner.step * index for index in range(count)]
    >>> owner = SimpleNamespace(step=2)
    >>> multiples(owner, 3) is multiples(owner, 3)
    True
    """

    @functools.wraps(function)
    def cached(owner: object, *arguments: object) -> Any:
        """Return the result that is stored on `owner` for these arguments, computing it if there is none."""
        by_function = vars(owner).setdefault(_ATTRIBUTE, {})
        results = by_function.get(function, {})
        if arguments in results:
            return results[arguments]
        result = function(owner, *arguments)
        # The dictionary is replaced, never changed, so other threads can read it without a lock.
        entries = [*results.items(), (arguments, result)]
        by_function[function] = dict(entries[-MOST_RESULTS:])
        return result

    return cast(Function, cached)


def clear_cached(owner: object) -> None:
    """Drop the results that functions marked `cached_on_instance` have stored on `owner`, to free memory."""
    vars(owner).pop(_ATTRIBUTE, None)
