"""Property tests that try a few examples by default, and many more as a slow test."""

import functools
import inspect

import pytest
from hypothesis import given, settings


def given_quick_and_slow(*strategies, quick, slow, **named_strategies):
    """Act as hypothesis's `given`, but make two tests: one of `quick` examples, and a slow one of `slow`."""

    def decorate(test):
        @functools.wraps(test, updated=())
        def run(example_count, **fixtures):
            settings(max_examples=example_count)(given(*strategies, **named_strategies)(test))(**fixtures)

        # pytest reads the fixtures to pass from the signature. Positional strategies fill it from the right.
        names = [name for name in inspect.signature(test).parameters if name not in named_strategies]
        fixture_names = [*names[: len(names) - len(strategies)], "example_count"]
        run.__signature__ = inspect.Signature(
            [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY) for name in fixture_names]
        )
        counts = [pytest.param(quick, id="quick"), pytest.param(slow, id="slow", marks=pytest.mark.slow)]
        return pytest.mark.parametrize("example_count", counts)(run)

    return decorate
