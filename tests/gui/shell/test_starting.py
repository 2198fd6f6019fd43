"""Tests of what a newly started program loads and compiles, before and after its first figures."""

import json

import pytest

from tests.gui.shell import programs

HEAVY = {"numba", "scipy", "pyqtgraph", "shapely", "matplotlib", "highspy", "networkx", "ezdxf", "PIL"}


def output_of_first_start(scenario, tmp_path_factory):
    """Run a scenario with no settings and an empty kernel cache, and return its lines of JSON."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("KIRIGUI_STATE", str(tmp_path_factory.mktemp("state")))
        patch.setenv("KIRIGUI_CACHE", str(tmp_path_factory.mktemp("cache")))
        output = programs.run(scenario)
    return [json.loads(line) for line in output.splitlines()]


@pytest.fixture(scope="module")
def started(tmp_path_factory):
    return output_of_first_start(programs.click_in_every_mode, tmp_path_factory)


def test_every_mode_shows_figures_and_takes_a_click_with_no_heavy_library(started):
    headlines, modules = started[0]
    assert [headline.split()[0] for headline in headlines] == ["DOF", "N", "N", "DOF"]
    assert HEAVY.isdisjoint(modules)


def test_the_plots_follow_without_the_compiler_and_leave_no_qt_object_in_a_worker(started):
    strays, has_numba = started[1]
    assert (strays, has_numba) == (0, False)


def test_no_worker_creates_a_qt_class_that_the_gui_thread_could_meet_half_made(tmp_path_factory):
    assert output_of_first_start(programs.list_qt_enums_made_by_workers, tmp_path_factory) == [[]]


@pytest.mark.slow
def test_the_window_says_so_while_a_large_sheet_waits_for_the_compiler(tmp_path_factory):
    assert output_of_first_start(programs.open_a_large_sheet, tmp_path_factory) == [[False, True]]
