"""Results files, sound and damaged, and the tables made from them."""

import csv
import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st
from scipy.io import loadmat

from kirigui import (
    InputError,
    Sweep,
    load_results,
    merge_results,
    new_design,
    replay,
    run_sweep,
    save_results,
    summarize,
)
from kirigui.files import formats
from kirigui.files.exporters import result_tables
from kirigui.percolation.replay import Replay
from kirigui.percolation.results import Results
from tests.fuzzing import mutated_json
from tests.properties import given_quick_and_slow

FIXTURE = Path(__file__).parents[2] / "fixtures" / "results-v1.kirisweep"
with zipfile.ZipFile(FIXTURE) as _archive:
    MEMBERS = {name: _archive.read(name) for name in _archive.namelist()}
HEADER = json.loads(MEMBERS["header.json"])
LATER_FIXTURE = FIXTURE.with_name("results-v3.kirisweep")
with zipfile.ZipFile(LATER_FIXTURE) as _archive:
    LATER_MEMBERS = {name: _archive.read(name) for name in _archive.namelist()}


def repacked(path, members=MEMBERS, **replaced):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, replaced.get(name.split(".")[0], data))
    return path


@pytest.mark.parametrize(
    "results",
    [
        lambda: run_sweep(
            Sweep.paper(sizes=[(4, 6)], shapes=["rectangle", "disk"], ks=[1, 3], runs=7, seed=2**62)
        ),
        lambda: run_sweep(Sweep(start=new_design(4, method="angle").with_fixed([1], [2]), ks=2, runs=600)),
        lambda: Results.planned(Sweep(grid="triangle")),
        lambda: Results.planned(Sweep(clusters=True, jamming=True)),
        lambda: run_sweep(
            Sweep(
                methods=["angles", "links"],
                sizes=4,
                shapes=["tube", "square"],
                runs=3,
                clusters=True,
                jamming=True,
            )
        ),
    ],
)
def test_results_survive_saving(results, tmp_path):
    before = results()
    save_results(before, tmp_path / "r")
    after = load_results(tmp_path / "r")
    assert summarize(after) == summarize(before)
    for old, new in zip(before.series, after.series, strict=True):
        assert old.setting == new.setting
        assert np.array_equal(old.curves, new.curves)


def test_the_version_1_fixture_opens_and_its_runs_can_still_be_made_again():
    results = load_results(FIXTURE)
    assert (results.seed, results.runs, len(results.series), results.version) == (7, 5, 12, "1.0.0")
    for series in results.series:
        assert [Replay(series.setting, 7, number).rigid_at for number in range(5)] == series.rigid_at.tolist()


def test_the_version_1_fixture_replays_through_the_api():
    results = load_results(FIXTURE)
    for place, series in enumerate(results.series):
        assert replay(results, place, 4).rigid_at == series.rigid_at[4]


@pytest.mark.parametrize(
    ("changes", "version"),
    [
        ({"rules": ["most", "least"]}, 1),
        ({"grid": "hexagon"}, 2),
        ({"rules": "product"}, 3),
        ({"clusters": True}, 3),
        ({"methods": "angle", "shapes": "tube"}, 3),
    ],
)
def test_a_file_has_the_lowest_version_that_can_hold_it(changes, version, tmp_path):
    save_results(run_sweep(Sweep(sizes=4, runs=1, **changes)), tmp_path / "r")
    with zipfile.ZipFile(tmp_path / "r") as archive:
        assert json.loads(archive.read("header.json"))["version"] == version


def test_the_version_3_fixture_holds_what_its_sweeps_give_again():
    def first(state, candidates):
        return candidates[0]

    sweep = Sweep(sizes=3, ks=2, rules=["product", first], runs=3, clusters=True, jamming=True)
    tube = Sweep(methods="angle", sizes=4, shapes="tube", ks=2, runs=2)
    again = merge_results(*map(run_sweep, (sweep, replace(sweep, seed=1), tube)))
    assert summarize(load_results(LATER_FIXTURE))["series"] == summarize(again)["series"]


def test_numpy_reads_it_without_pickle():
    with np.load(FIXTURE, allow_pickle=False) as arrays:
        assert arrays["near_at"].shape == (60, 21)


def test_a_newer_version_asks_for_an_upgrade(tmp_path):
    with pytest.raises(InputError, match="please upgrade"):
        load_results(repacked(tmp_path / "r", header=json.dumps(HEADER | {"version": 4, "more": 1})))


def test_a_member_that_unpacks_to_too_much_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"near_at\.npy unpacks to 50,000,000 bytes"):
        load_results(repacked(tmp_path / "r", near_at=bytes(50_000_000)))


def test_an_array_of_objects_is_refused(tmp_path):
    data = io.BytesIO()
    np.save(data, np.array([{}] * 60, object))
    with pytest.raises(InputError, match=r"numbers\.npy does not match"):
        load_results(repacked(tmp_path / "r", numbers=data.getvalue()))


def opens_or_is_refused(path):
    try:
        results = load_results(path)
    except InputError as error:
        assert str(path) in str(error)
    else:
        json.dumps(summarize(results), allow_nan=False)


@given_quick_and_slow(quick=20, slow=200, header=mutated_json(HEADER))
def test_fuzzed_headers(header, tmp_path):
    opens_or_is_refused(repacked(tmp_path / "r", header=json.dumps(header)))


@given_quick_and_slow(quick=20, slow=200, header=mutated_json(json.loads(LATER_MEMBERS["header.json"])))
def test_fuzzed_headers_of_version_3(header, tmp_path):
    opens_or_is_refused(repacked(tmp_path / "r", LATER_MEMBERS, header=json.dumps(header)))


@given_quick_and_slow(
    quick=30,
    slow=300,
    place=st.integers(0, FIXTURE.stat().st_size),
    noise=st.binary(max_size=3),
    is_cut=st.booleans(),
)
def test_fuzzed_bytes(tmp_path, place, noise, is_cut):
    data = FIXTURE.read_bytes()
    rest = b"" if is_cut else data[place + len(noise) :]
    (tmp_path / "r").write_bytes(data[:place] + noise + rest)
    opens_or_is_refused(tmp_path / "r")


def test_csv_and_mat_hold_the_runs(tmp_path):
    results = load_results(FIXTURE)
    expected = summarize(results)["series"]
    rows = {}
    for name in ("runs", "settings", "curves"):
        write = formats.by_id(formats.Kind.TABLE, name).write
        write(results, tmp_path / name)
        rows[name] = list(csv.DictReader((tmp_path / name).read_text(encoding="utf-8-sig").splitlines()))
    assert [int(row["rigid_at"]) for row in rows["runs"]] == [
        step for series in expected for step in series["rigid_at"]
    ]
    assert [float(row["r_c"]) for row in rows["settings"]] == [series["r_c"] for series in expected]
    assert {float(row["p"]) for row in rows["curves"] if row["r"] == "1.0"} == {1}

    result_tables.write_mat(results, tmp_path / "r.mat")
    saved = loadmat(tmp_path / "r.mat", simplify_cells=True)
    assert [series["rigid_at"].tolist() for series in saved["series"]] == [
        series["rigid_at"] for series in expected
    ]
    assert saved["series"][0]["method"] == "connection"
    assert saved["fits"][0]["slope"] == summarize(results)["fits"][0]["slope"]
