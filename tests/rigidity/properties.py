"""Property tests that run on a few examples by default, and on many as a slow test."""

import pytest
from hypothesis import given, settings


def given_quick_and_full(*strategies, quick, full):
    """Act as hypothesis's `given`, but make two tests: one of `quick` examples, and a slow one of `full`."""

    def decorate(check):
        @pytest.mark.parametrize("example_count", [quick, pytest.param(full, marks=pytest.mark.slow)])
        def test(example_count):
            settings(max_examples=example_count)(given(*strategies)(check))()

        return test

    return decorate
