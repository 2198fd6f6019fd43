"""What keeps an addition in one place. import-linter holds the layers."""

import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from kirigui.gui.drawing.design_scene import ARTISTS
from kirigui.model.options.choices import Method
from kirigui.model.options.overlays import Overlay
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.core.analysis import Analysis
from kirigui.rigidity.core.kernels.engine import Engine
from kirigui.rigidity.core.solver import Solver

PACKAGE = Path(__file__).parents[1] / "kirigui"
SOURCES = {
    path.relative_to(PACKAGE).as_posix(): ast.parse(path.read_text(encoding="utf-8"))
    for path in PACKAGE.rglob("*.py")
}
# Each part of a method, and the file in which it is registered.
TABLES = {
    "definition": "model/methods/registry.py",
    "solver": "rigidity/solvers.py",
    "motion": "mechanics/dragging/motions.py",
    "artist": "gui/drawing/design_scene.py",
}


def files_where(holds):
    return sorted(name for name, tree in SOURCES.items() if any(map(holds, ast.walk(tree))))


def subclass_names(base):
    return {name for kind in base.__subclasses__() for name in (kind.__name__, *subclass_names(kind))}


def is_isinstance_of(node, names):
    if not (isinstance(node, ast.Call) and ast.unparse(node.func) == "isinstance"):
        return False
    return any(isinstance(part, ast.Name) and part.id in names for part in ast.walk(node.args[1]))


def test_few_files_name_a_particular_method():
    members = {f"Method.{method.name}" for method in Method}
    own_classes = (
        subclass_names(Analysis) | subclass_names(Solver) | {kind.__name__ for kind in Engine.__args__}
    )

    def names_one(node):
        if isinstance(node, ast.Attribute):
            return ast.unparse(node) in members
        if isinstance(node, ast.Constant):
            return node.value in list(Method)
        return is_isinstance_of(node, own_classes)

    naming = files_where(names_one)
    assert set(TABLES.values()) <= set(naming)
    assert len(naming) <= 10, naming


def test_only_a_sheet_s_own_module_asks_for_its_class():
    asking = files_where(lambda node: is_isinstance_of(node, subclass_names(Sheet)))
    assert asking == ["model/sheets/lattice.py", "model/sheets/tiling.py"]


@pytest.mark.parametrize("missing", [*TABLES, None])
def test_a_new_method_needs_every_part_and_no_more(missing, tmp_path):
    """In a copy of the package, a further method borrows the parts of the first, but for the missing one."""
    copy = shutil.copytree(PACKAGE, tmp_path / "kirigui", ignore=shutil.ignore_patterns("__pycache__"))

    def change(name, old, new):
        text = (copy / name).read_text(encoding="utf-8")
        assert text.count(old) == 1
        (copy / name).write_text(text.replace(old, new), encoding="utf-8")

    last = '    ORIGAMI = "origami"\n'
    change("model/options/choices.py", last, f'{last}    FURTHER = "further"\n')
    borrow = "(lambda what, parts: Method.table(what, parts | {Method.FURTHER: parts[Method.CONNECTION]}))("
    for part, name in TABLES.items():
        if part != missing:
            change(name, "Method.table(", borrow)
    program = """
import kirigui.gui.shell.main_window
from kirigui import analyze, complete, load_design, new_design, save_design
save_design(complete(new_design(3, method="further")).design, "further.kiri")
design = load_design("further.kiri")
print(design.method, analyze(design).dof, len(design.links))
"""
    environment = os.environ | {"PYTHONPATH": str(tmp_path), "KIRIGUI_CACHE": str(tmp_path / "cache")}
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    if missing:
        assert f"NotImplementedError: the further method has no {missing}" in done.stderr
    else:
        assert done.stdout == "further 3 12\n", done.stderr


def test_every_overlay_is_drawn_for_some_method():
    assert {overlay for artist in ARTISTS.values() for overlay in artist.overlays} == set(Overlay)


def test_every_public_class_says_what_it_is():
    def is_silent(node):
        return (
            isinstance(node, ast.ClassDef) and not node.name.startswith("_") and not ast.get_docstring(node)
        )

    assert files_where(is_silent) == []
