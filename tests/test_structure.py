"""Rules on the package's shape that the linters cannot hold. import-linter holds the layers."""

import ast
from collections import Counter
from pathlib import Path

from kirigui.gui.drawing.design_scene import ARTISTS
from kirigui.model.options.overlays import Overlay
from kirigui.model.sheets.sheet import Sheet

PACKAGE = Path(__file__).parents[1] / "kirigui"
MODULES = sorted(path for path in PACKAGE.rglob("*.py") if path.name != "__init__.py")


def subclass_names(base):
    return {name for kind in base.__subclasses__() for name in (kind.__name__, *subclass_names(kind))}


def classes_tested_for(path):
    nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
    calls = (node for node in nodes if isinstance(node, ast.Call) and ast.unparse(node.func) == "isinstance")
    return {part.id for call in calls for part in ast.walk(call.args[1]) if isinstance(part, ast.Name)}


def test_only_a_sheet_s_own_module_asks_for_its_class():
    asking = [path.name for path in MODULES if classes_tested_for(path) & subclass_names(Sheet)]
    assert asking == ["lattice.py", "tiling.py"]


def test_no_folder_has_more_than_a_dozen_modules():
    counts = Counter(path.parent for path in MODULES)
    assert [folder for folder, count in counts.items() if count > 12] == []


def test_every_overlay_is_drawn_for_some_method():
    assert {overlay for artist in ARTISTS.values() for overlay in artist.overlays} == set(Overlay)
