"""The cache of machine code is used when it is sound and current, and otherwise costs only time."""

import ast
import inspect
import shutil
import sys
from pathlib import Path

import pytest

import kirigui.api  # noqa: F401  # it imports every kernel
from kirigui.rigidity.jit import cache, compiler
from kirigui.rigidity.jit.entry_points import Kernel
from kirigui.rigidity.jit.subroutines import list_implementations
from tests.rigidity.jit.processes import output_of, run_python, start_python


def zero_the_middle(content):
    third = len(content) // 3
    return content[:third] + bytes(third) + content[2 * third :]


DAMAGES = {
    "zeroed": lambda path: path.write_bytes(zero_the_middle(path.read_bytes())),
    "truncated": lambda path: path.write_bytes(path.read_bytes()[:10]),
    "empty": lambda path: path.write_bytes(b""),
    "missing": Path.unlink,
}
FILES = {"module/kernel.nbi": b"index " * 20, "module/kernel.1.nbc": b"machine code " * 20}


def save(entry):
    with cache.working_copy(entry) as folder:
        (folder / "module").mkdir(exist_ok=True)
        for name, content in FILES.items():
            (folder / name).write_bytes(content)


def load(entry):
    with cache.working_copy(entry) as folder:
        return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.*")}


@pytest.mark.parametrize("damage", DAMAGES)
@pytest.mark.parametrize("name", [*FILES, cache.CHECKSUM_FILE])
def test_numba_sees_nothing_of_a_damaged_entry_and_can_replace_it(name, damage, tmp_path):
    entry = tmp_path / "entry"
    save(entry)
    assert load(entry) == FILES
    DAMAGES[damage](entry / name)
    assert load(entry) == {}
    save(entry)
    assert load(entry) == FILES


def test_an_entry_that_numba_fails_on_is_dropped(tmp_path):
    save(tmp_path / "entry")
    with pytest.raises(EOFError), cache.working_copy(tmp_path / "entry"):
        raise EOFError
    assert load(tmp_path / "entry") == {}


def test_saving_where_no_folder_can_be_made_is_no_error(tmp_path):
    (tmp_path / "file").touch()
    save(tmp_path / "file" / "entry")
    assert load(tmp_path / "file" / "entry") == {}


def test_machines_with_unlike_processors_keep_their_code_apart(monkeypatch):
    def entry():
        return cache.entry_folder(save, compiler.describe_platform())

    first = entry()
    assert entry() == first
    monkeypatch.setattr(compiler.binding, "get_host_cpu_name", lambda: "another")
    second = entry()
    monkeypatch.setenv("NUMBA_CPU_NAME", "generic")
    assert len({first, second, entry()}) == 3


def test_the_key_covers_every_kernel_and_subroutine_and_all_that_they_import():
    modules = [module for name, module in list(sys.modules.items()) if name.startswith("kirigui.")]
    kernels = [each.function for module in modules for each in vars(module).values() if type(each) is Kernel]
    functions = [*kernels, *(implementation for _, implementation in list_implementations())]
    assert len(kernels) > 20
    for module in set(map(inspect.getmodule, functions)):
        used = {
            name
            for each in functions
            if each.__module__ == module.__name__
            for name in each.__code__.co_names
        }
        sources = [module]
        for node in ast.parse(inspect.getsource(module)).body:
            if isinstance(node, ast.ImportFrom) and node.module.startswith("kirigui"):
                for name in used.intersection(alias.asname or alias.name for alias in node.names):
                    value = getattr(module, name)
                    sources.append(value if inspect.ismodule(value) else sys.modules[node.module])
        assert {Path(source.__file__) for source in sources} <= set(cache.kernel_sources())


STEP = """
from kirigui.rigidity.jit.subroutines import subroutine

@subroutine
def step(value: int):
    return value + {}
"""
TOTAL = """
from kirigui.rigidity.jit.entry_points import kernel
from step import step

@kernel
def total(table):
    return step(table[0])
"""
CALL = """
import numpy as np
from numba.core import event
from total import total
with event.install_recorder("numba:compile") as recorder:
    result = total(np.array([{}]))
print(result, "compiled" if recorder.buffer else "loaded")
"""


@pytest.fixture
def call(tmp_path, monkeypatch):
    """Return a script that calls a tiny kernel, and prints its result and whether it had to be compiled."""
    (tmp_path / "step.py").write_text(STEP.format(1))
    (tmp_path / "total.py").write_text(TOTAL)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    return CALL.format(1)


@pytest.mark.slow
def test_damaged_machine_code_is_compiled_afresh(call, tmp_path):
    folder = tmp_path / "cache"
    assert run_python(call, folder) == ["2 compiled"]
    for suffix in ("nbc", "nbi"):
        for damage in ("zeroed", "truncated", "empty"):
            (path,) = folder.rglob(f"*.{suffix}")
            DAMAGES[damage](path)
            assert run_python(call, folder) == ["2 compiled"]
    assert run_python(call, folder) == ["2 loaded"]


@pytest.mark.slow
def test_an_unwritable_cache_costs_only_time(call, tmp_path):
    assert run_python(call, tmp_path / "step.py" / "not-a-folder") == ["2 compiled"]


@pytest.mark.slow
def test_a_change_to_a_subroutine_in_any_file_is_noticed(call, tmp_path):
    assert run_python(call, tmp_path / "cache") == ["2 compiled"]
    (tmp_path / "step.py").write_text(STEP.format(10))
    shutil.rmtree(tmp_path / "__pycache__", ignore_errors=True)
    assert run_python(call, tmp_path / "cache") == ["11 compiled"]


@pytest.mark.slow
def test_processes_that_save_at_once_all_get_their_own_result(call, tmp_path):
    scripts = [call, CALL.format("np.int8(5)")] * 2
    for _ in range(2):
        processes = [start_python(script, tmp_path / "cache") for script in scripts]
        assert [output_of(process)[0].split()[0] for process in processes] == ["2", "6"] * 2
