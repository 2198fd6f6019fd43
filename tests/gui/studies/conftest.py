import pytest

from kirigui import new_design
from kirigui.model.designs import patterns


@pytest.fixture
def app(start):
    """The `Driver` of a window on a small rigid design, which has no motion to wait for."""
    return start(patterns.with_all_moves(new_design(2)))
