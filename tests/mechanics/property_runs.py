"""Property tests that have a short run by default, and a full run that is marked as slow."""

import pytest
from hypothesis import given, settings


def given_short_and_full(*strategies, short, full):
    """Like `given`, but make two tests, which try `short` and `full` examples."""

    def decorate(check):
        @pytest.mark.parametrize("examples", [short, pytest.param(full, marks=pytest.mark.slow)])
        def test(examples):
            settings(max_examples=examples)(given(*strategies)(check))()

        return test

    return decorate
