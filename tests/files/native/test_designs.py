"""Design files: saved and opened, typed by hand, wrong and damaged."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import strategies as st

from kirigui import InputError, analyze, load_design, new_design, save_design
from kirigui.files import disk
from kirigui.files.native.designs import parse_design, serialize_design
from kirigui.model.options.choices import Method
from tests.fuzzing import damaged_text, mutated_json
from tests.properties import given_quick_and_slow
from tests.strategies import designs

FIXTURE = Path(__file__).parents[2] / "fixtures" / "design-v1.kiri"
CLEAN = """{"format": "kirigui-design", "version": 1, "method": "connection", "title": "Café",
 "lattice": {"kind": "square", "rows": 2, "cols": 2},
 "links": [[0, 1, 1, 0], [0, 3, 2, 0]]}"""


@given_quick_and_slow(quick=10, slow=100, design=designs(5), title=st.text())
def test_a_design_survives_saving(design, title):
    design = replace(design, title=title)
    assert parse_design(serialize_design(design)) == design


def test_the_version_1_fixture_opens_whole():
    design = load_design(FIXTURE)
    assert (design.title, design.propagation, design.sheet.omit) == ("Fixture é", "exact", {3})
    assert (design.fixed_tiles, design.fixed_holes) == ([0, 5], [1])
    assert design.with_method(Method.CONNECTION).links == [[0, 1, 1, 0], [5, 2, 9, 1]]
    assert design.with_method(Method.COORDINATE).fixed_tiles == [11]


@pytest.mark.parametrize(
    "data",
    [
        *(
            CLEAN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.upper().replace("CAFÉ", "Café").encode(),
        CLEAN.replace("[0, 1, 1, 0]", "[1, 0, 0, 1], [0, 1, 1, 0]").encode(),
        CLEAN.replace("2", "2.0").replace(": 1,", ": 1.0,").encode(),
        CLEAN.replace("]]}", "],],}").encode(),
    ],
)
def test_a_design_saved_by_hand_reads_like_the_clean_one(data, tmp_path):
    path = tmp_path / "mön dessin.kiri"
    path.write_bytes(data)
    assert load_design(path) == parse_design(CLEAN)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2, 0]]}", "", "line 3, column .*stops short"),
        ("[0, 3, 2, 0]", "[0, 3, 7, 0]", r"link \[0, 3, 7, 0\]: there is no tile 7"),
        ("[0, 3, 2, 0]", "[0, 0, 2, 0]", "do not meet"),
        ("[0, 3, 2, 0]", "[0, 2, 3, 0]", "share no edge"),
        ("[0, 3, 2, 0]", "[0, 3, 2]", "link 2 must have 4"),
        ("[0, 3, 2, 0]", "[0, 3, 2.5, 0]", "item 3 of link 2 must be a whole number"),
        ("[0, 3, 2, 0]", "[0, 3, 2, true]", "whole number"),
        ('"links"', '"link"', 'did you mean "links"'),
        ('"links"', '"links": [], "Links"', "appears twice"),
        ('"connection"', '"angle"', "has no links"),
        ('"version": 1', '"version": 4, "new": 0', "please upgrade"),
        ('"rows": 2', '"rows": 1e9', "rows must be from 1 to 1,000"),
        ('"cols": 2', '"cols": 2, "omit": [0]', "there is no tile 0"),
        ("kirigui-design", "other", 'expected "format"'),
    ],
)
def test_a_wrong_design_names_the_file_the_place_and_the_cause(old, new, message, tmp_path):
    path = tmp_path / "wrong.kiri"
    path.write_text(CLEAN.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=f"wrong.kiri: .*{message}"):
        load_design(path)


TILING = {
    "format": "kirigui-design",
    "version": 1,
    "method": "connection",
    "lattice": {
        "kind": "tiling",
        "tolerance": 0.001,
        "tiles": [[[0, 0], [1, 0], [0, 1]], [[1, 0], [1, 1], [0, 1]]],
        "bars": [[0, 0, 1, 1]],
    },
    "links": [[0, 1, 1, 0], [0, 0, 1, 1]],
}
SAMPLES = [json.loads(FIXTURE.read_text(encoding="utf-8")), json.loads(CLEAN), TILING]


@given_quick_and_slow(
    quick=50,
    slow=500,
    text=st.sampled_from(SAMPLES).flatmap(
        lambda sample: mutated_json(sample).map(json.dumps) | damaged_text(json.dumps(sample))
    ),
)
def test_fuzzed_designs_open_and_analyse_or_are_refused(text):
    try:
        design = parse_design(text)
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert parse_design(serialize_design(design)) == design
        assert design.sheet.tile_count > 2000 or analyze(design).summary()["moves"] == len(design.moves)


def test_an_oversized_file_is_refused_unread(tmp_path):
    path = tmp_path / "huge.kiri"
    with path.open("wb") as handle:
        handle.truncate(disk.MAX_TEXT_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit of 200 MB"):
        load_design(path)


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path):
    resource = pytest.importorskip("resource")
    path = tmp_path / "kept.kiri"
    save_design(new_design(2), path)
    before = path.read_bytes()
    soft_limit, hard_limit = resource.getrlimit(resource.RLIMIT_FSIZE)
    large = new_design(20).with_moves(range(1000))
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, hard_limit))  # as good as a full disk
    try:
        with pytest.raises(InputError, match=r"cannot write .*kept\.kiri: File too large"):
            save_design(large, path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, (soft_limit, hard_limit))
    assert path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [path]


def test_saving_keeps_a_file_s_mode_and_follows_a_link(tmp_path):
    real = tmp_path / "real.kiri"
    link = tmp_path / "link.kiri"
    real.touch(0o640)
    link.symlink_to(real)
    save_design(new_design(2), link)
    assert link.is_symlink()
    assert (load_design(real), real.stat().st_mode & 0o777) == (new_design(2), 0o640)
