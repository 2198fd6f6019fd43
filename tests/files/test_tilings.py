"""Tilings in and out in both dialects, and the exports of the matrix and the graph."""

import re

import networkx
import numpy as np
import pytest
from hypothesis import given, settings
from scipy.io import loadmat, mmread

from kirigui import InputError, Sweep, analyze, complete, new_design, run_sweep
from kirigui.files import matrices
from kirigui.files.designs import design_text, parse_design
from kirigui.files.tilings import AmbiguousDialectError, export_tiling, import_tiling
from kirigui.model import patterns
from kirigui.model.choices import Dialect
from tests.fuzzing import damaged_text
from tests.strategies import link_designs

VERTICES = "0 0 1.5 0 1.5 1.5 0 1.5\n1.5 0 3 0 3 1.5 1.5 1.5\n4 0 5.5 0 4.5 -1.5\n"
CONSTRAINTS = "1 2 2 1\n2 3 3 1\n"  # a pin, and a bar


def read(folder, vertices=VERTICES, constraints=CONSTRAINTS, encoding="utf-8", **options):
    for name, text in (("v.txt", vertices), ("c.txt", constraints)):
        (folder / name).write_bytes(text.encode(encoding))
    return import_tiling(folder / "v.txt", folder / "c.txt", **options)


def test_pins_bars_and_offered_sites(tmp_path):
    design = read(tmp_path).design
    assert design.links == [[0, 1, 1, 0], [1, 2, 2, 0]]
    assert design.sheet.is_bar.tolist() == [False, False, True]
    assert analyze(design).dof == 9 - 2 - 1
    assert parse_design(design_text(design.toggling(2))).move_count == 3


HABITS = {
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "commas": lambda text: text.replace(" ", ","),
    "commas and spaces": lambda text: text.replace(" ", ", "),
    "semicolons": lambda text: text.replace(" ", ";"),
    "decimal commas": lambda text: text.replace(".", ","),
    "semicolons and decimal commas": lambda text: text.replace(".", ",").replace(" ", ";"),
    "quoted decimal commas": lambda text: re.sub(r"(-?\d+)\.(\d+)", r'"\1,\2"', text.replace(" ", ",")),
    "padded cells": lambda text: text.replace(" ", ",").replace("\n", ",,\n"),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n \n"),
    "comments": lambda text: "# 1 2 3\n% note\n" + text.replace("\n", " # end\n"),
    "title": lambda text: "Pattern 3, version 2.1 of my tiles\n" + text,
    "exponents": lambda text: re.sub(r"[-\d.]+", lambda number: f"{float(number[0]):.6e}", text),
    "no final newline": str.rstrip,
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("habit", HABITS)
def test_files_as_people_save_them(habit, encoding, tmp_path):
    change = HABITS[habit]
    assert read(tmp_path, change(VERTICES), change(CONSTRAINTS), encoding).design == read(tmp_path).design


def test_no_constraints(tmp_path):
    assert analyze(read(tmp_path, constraints="").design).dof == 9


def test_pykirigami_lists_a_pin_twice_and_may_stand_upright(tmp_path):
    imported = read(tmp_path, "0 7 0 1 7 0 1 7 1\n1 7 0 2 7 0 2 7 1\n", "0 1 1 0 1\n0 1 1 0 top\n")
    assert (imported.dialect, imported.design.links) == (Dialect.PYKIRIGAMI, [[0, 1, 1, 0]])


@pytest.mark.parametrize(
    ("vertices", "constraints", "message"),
    [
        (VERTICES, "1 2 4 1", "c.txt: line 1: there is no tile 4"),
        (VERTICES, "1 2 2 1\n3 4 1 1", "c.txt: line 2: tile 3 has no corner 4"),
        (VERTICES, "#N/A 2 2 1", "c.txt: line 1: '#N/A' is not a number"),
        (VERTICES, "1 2 2", "c.txt: line 1: expected tile corner"),
        (VERTICES, "1 2 2.5 1", "line 1: 2.5 is not a whole number"),
        (VERTICES.replace("5.5", "5.5.1"), "", "v.txt: line 3: '5.5.1' is not a number"),
        (VERTICES.replace("5.5", "nan"), "", "line 3: 'nan'"),
        (VERTICES[:-6], "", "v.txt: line 3: 5 numbers do not make a tile"),
        ("", "", "v.txt: it holds no tiles"),
        ("0 0 0 1 0 0 0 1 0\n0 0 0 1 0 0 0 0 1\n", "0 0 1 0", "not flat"),
    ],
)
def test_wrong_files(vertices, constraints, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read(tmp_path, vertices, constraints)


def test_files_that_fit_both_dialects_need_the_option(tmp_path):
    both = "0 0 0 2 1 3 4 3 7 2 -3 -1\n"  # a simple hexagon, and a quadrilateral in the plane z = x + y
    with pytest.raises(AmbiguousDialectError, match="--dialect"):
        read(tmp_path, both, "")
    sheets = [read(tmp_path, both, "", dialect=dialect).design.sheet for dialect in Dialect]
    assert [len(sheet.polygons[0]) for sheet in sheets] == [6, 4]


@pytest.mark.parametrize("dialect", Dialect)
@settings(max_examples=30)
@given(design=link_designs())
def test_an_exported_design_comes_back_with_its_rigidity(design, dialect, tmp_path):
    export_tiling(design, tmp_path, dialect)
    imported = import_tiling(tmp_path / "vertices.txt", tmp_path / "constraints.txt")
    before = analyze(design).summary()
    after = analyze(imported.design).summary()
    assert imported.dialect is dialect
    assert all(after[key] == before[key] for key in ("dof", "moves", "pieces", "clusters", "redundant_links"))


def test_sweeps_and_completion_need_exact_coordinates(tmp_path):
    export_tiling(new_design(3), tmp_path, Dialect.KIRIGAMI_SIM)
    paths = tmp_path / "vertices.txt", tmp_path / "constraints.txt"
    exact = import_tiling(*paths).design
    rounded = import_tiling(*paths, tolerance=1e-4).design
    assert complete(exact).added == 12
    assert run_sweep(Sweep(start=exact, ks=25, runs=5)).series[0].rigid_at.min() >= 12
    for work in (lambda: complete(rounded), lambda: run_sweep(Sweep(start=rounded))):
        with pytest.raises(InputError, match="coordinates are rounded"):
            work()


@settings(max_examples=400)
@given(vertices=damaged_text(VERTICES), constraints=damaged_text(CONSTRAINTS))
def test_fuzzed_tilings_open_and_analyse_or_are_refused(vertices, constraints, tmp_path):
    for pair in ((vertices, CONSTRAINTS), (VERTICES, constraints)):
        try:
            design = read(tmp_path, *pair).design
        except InputError as error:
            assert ".txt" in str(error)
        else:
            assert 3 <= analyze(design).dof <= 3 * design.sheet.tile_count


def test_the_matrix_and_the_graph(tmp_path):
    design = patterns.scattered(new_design(5, shape="disk"), 0.5, seed=3)
    summary = analyze(design).summary()
    matrices.write_matrix_market(design, tmp_path / "a.mtx")
    matrices.write_matrix_mat(design, tmp_path / "a.mat")
    matrices.write_graphml(design, tmp_path / "a.graphml")
    matrix = mmread(tmp_path / "a.mtx", spmatrix=False).toarray()
    assert matrix.shape[1] - np.linalg.matrix_rank(matrix) == summary["dof"]
    assert np.array_equal(loadmat(tmp_path / "a.mat", spmatrix=False)["A"].toarray(), matrix)
    graph = networkx.read_graphml(tmp_path / "a.graphml", int, force_multigraph=True)
    assert sorted(map(sorted, graph.edges())) == sorted(link[::2] for link in design.links)
    assert sum(redundant for *_, redundant in graph.edges(data="redundant")) == summary["redundant_links"]
