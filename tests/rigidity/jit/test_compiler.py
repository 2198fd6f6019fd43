"""Compiled subroutines mean what the interpreted ones do, and numba is left as it was found."""

import gc
import weakref

import numba
import numpy as np
import pytest

from kirigui.rigidity.jit.entry_points import bind_arguments, kernel
from kirigui.rigidity.jit.machine_words import prefetch, signed, split_dot, unsigned
from tests.rigidity.jit.processes import run_python


@kernel
def use_machine_words(narrow, left, right):
    prefetch(narrow, 10**9)
    return signed(narrow[0]), unsigned(narrow[0]), split_dot((left, right), (right, left))


def test_machine_words_mean_the_same_both_ways(both_ways):
    largest = 2**61 - 1
    expected = -1, 2**64 - 1, divmod(2 * largest * (largest - 1), 2**61)
    assert use_machine_words(np.full(1, -1, np.int32), largest, largest - 1) == expected


@kernel
def element_at(tables, row, column):
    return tables[0][row, column] + tables[1][row, column]


def test_a_bound_kernel_keeps_its_arrays_whether_or_not_they_are_contiguous(both_ways):
    element = bind_arguments(element_at, (np.arange(6).reshape(2, 3), np.arange(6).reshape(3, 2).T))
    overwriting = [np.full(6, -1) for _ in range(20)]
    assert element(1, 1) == 4 + 3 and overwriting


@kernel
def raise_midway(table):
    if table[0]:
        raise MemoryError
    table[0] = 1


def test_a_kernel_that_raises_does_not_keep_its_arrays_alive():
    table = np.ones(1, int)
    reference = weakref.ref(table)
    with pytest.raises(MemoryError):
        raise_midway(table)
    del table
    gc.collect(0)
    assert reference() is None


def test_numbas_cache_folder_is_left_as_the_user_set_it(monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", "theirs")
    raise_midway(np.zeros(1, np.uint8))
    assert numba.config.CACHE_DIR == "theirs"


# Subroutines that are marked outside the package change the cache's key, so these get a process of their own.
SUBROUTINES = """
from typing import NamedTuple
import numpy as np
from kirigui import InputError
from kirigui.rigidity.jit.entry_points import kernel
from kirigui.rigidity.jit.subroutines import singledispatch, subroutine

class Early(NamedTuple):
    table: object

class Late(NamedTuple):
    table: object

@singledispatch
def combine(state, left: int, right: int):
    return left - right

@kernel
def run(state):
    return combine(state, state.table[0], state.table[1])

table = np.array([2, 3], np.uint32)
print(run(Early(table)))

@combine.register(Late)
def multiply(state, left: int, right: int):
    return left * right

print(run(Late(table)))

@subroutine
def unannotated(value):
    return value

@kernel
def misuse(table):
    return unannotated(table[0])

try:
    misuse(table)
except InputError as error:
    print("must annotate value as int" in str(error))
"""


@pytest.mark.slow
def test_subroutines_widen_their_integers_and_take_late_implementations(tmp_path):
    assert run_python(SUBROUTINES, tmp_path) == ["-1", "6", "True"]


@pytest.mark.slow
def test_with_numbas_jit_disabled_a_sweep_is_interpreted(tmp_path):
    script = "import kirigui; print(kirigui.run_sweep(kirigui.Sweep(sizes=3, ks=2, runs=2)).finished_runs)"
    assert run_python(script, tmp_path / "cache", NUMBA_DISABLE_JIT="1") == ["2"]
    assert not (tmp_path / "cache").exists()
