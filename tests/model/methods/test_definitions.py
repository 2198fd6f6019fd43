"""What a method declares is what the rest of the program does, whichever method it is."""

import json
from dataclasses import replace

import pytest

from kirigui import InputError, Sweep, load_design, new_design, run_sweep, save_design
from kirigui.model.methods.cells import FixedTilesKey, TileMoves
from kirigui.model.methods.definition import Export
from kirigui.model.methods.origami import LI_AND_CHOI_STUDY
from kirigui.model.methods.registry import DEFINITIONS, MOVE_KEYS
from kirigui.model.options.choices import Method, Rule


@pytest.fixture
def redefine(monkeypatch):
    def change(method, **changes):
        monkeypatch.setitem(DEFINITIONS, method, replace(DEFINITIONS[method], **changes))

    return change


@pytest.mark.parametrize("missing", Method)
def test_a_table_of_parts_names_the_method_that_it_lacks(missing):
    parts = {method: object() for method in Method if method is not missing}
    with pytest.raises(NotImplementedError, match=f"the {missing} method has no solver"):
        Method.table("solver", parts)


def test_a_method_brings_its_own_file_key(redefine, monkeypatch, tmp_path):
    class NailsKey(FixedTilesKey):
        name = "nails"

    class NailMoves(TileMoves):
        keys = (NailsKey(),)
        empty_keys = ()

    (key,) = NailMoves.keys
    redefine(Method.COORDINATE, moves=NailMoves())
    monkeypatch.setitem(MOVE_KEYS, key.name, key)
    design = new_design(3, method="coordinate").with_entries(key, [4, 2])
    save_design(design, tmp_path / "nails.kiri")
    saved = json.loads((tmp_path / "nails.kiri").read_text())
    assert saved["nails"] == [2, 4] and "fixed_tiles" not in saved
    assert load_design(tmp_path / "nails.kiri") == design


def test_a_method_brings_its_own_exports(redefine, cli, tmp_path):
    save_design(new_design(3, method="coordinate"), tmp_path / "a.kiri")
    export = ("export", tmp_path / "a.kiri", "--out", tmp_path / "a.fold")
    assert cli(*export)[0] == 2
    redefine(Method.COORDINATE, exports=(Export.CREASES,))
    assert cli(*export)[0] == 0
    assert len(json.loads((tmp_path / "a.fold").read_text())["vertices_coords"]) == 16


def test_a_method_brings_its_own_presets(redefine):
    redefine(Method.ANGLE, studies=(LI_AND_CHOI_STUDY,))
    assert Sweep.paper().methods == ("connection", "coordinate")
    assert Sweep.origami().methods == ("angle", "origami")


def test_a_method_brings_its_own_rules(redefine):
    redefine(Method.CONNECTION, rules=(Rule.MOST, Rule.LEAST))
    with pytest.raises(InputError, match="the product rule"):
        run_sweep(Sweep(sizes=3, rules="product", runs=1))
