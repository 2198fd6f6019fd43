"""Tables that are kept on the sheet that they were derived from."""

import gc
import pickle
import weakref

import numpy as np

from kirigui import new_design
from kirigui.model.caching import MOST_RESULTS, cached_on_instance, clear_cached


@cached_on_instance
def table(sheet, value):
    return np.full(sheet.tile_count, value)


def test_each_sheet_and_argument_has_its_own_result_until_it_is_cleared():
    sheet = new_design(2).sheet
    first = table(sheet, 1)
    assert table(sheet, 2).tolist() == [2] * 4
    assert table(new_design(3).sheet, 1).tolist() == [1] * 9
    assert table(sheet, 1) is first
    clear_cached(sheet)
    assert table(sheet, 1) is not first


def test_the_oldest_result_is_dropped():
    sheet = new_design(2).sheet
    results = [weakref.ref(table(sheet, value)) for value in range(MOST_RESULTS + 1)]
    assert [result() is None for result in results] == [True] + [False] * MOST_RESULTS


def test_results_are_not_pickled_and_go_with_their_sheet_without_a_collection():
    sheet = new_design(2).sheet
    bare = pickle.dumps(sheet)
    result = weakref.ref(table(sheet, 1))
    assert len(sheet.sites) == 8 and pickle.dumps(sheet) == bare
    gc.disable()
    try:
        del sheet
        assert result() is None
    finally:
        gc.enable()
