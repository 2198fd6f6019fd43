"""Importing tilings in both dialects, and reading back the ones that are exported."""

import re

import numpy as np
import pytest

from kirigui import InputError, Sweep, analyze, complete, deploy, new_design, run_sweep
from kirigui.files.exporters.tilings import export_tiling
from kirigui.files.importers.options import AmbiguousImportError, ImportOptions
from kirigui.files.importers.tilings.reader import import_tiling
from kirigui.files.native.designs import parse_design, serialize_design
from kirigui.mechanics.bodies.poses import posed_corners
from kirigui.model.designs import patterns
from kirigui.model.options.choices import Dialect
from tests.fuzzing import damaged_text
from tests.properties import given_quick_and_slow
from tests.strategies import link_designs

VERTICES = "0 0 1.5 0 1.5 1.5 0 1.5\n1.5 0 3 0 3 1.5 1.5 1.5\n4 0 5.5 0 4.5 -1.5\n"
CONSTRAINTS = "1 2 2 1\n2 3 3 1\n"  # a pin, and a bar


def read(folder, vertices=VERTICES, constraints=CONSTRAINTS, encoding="utf-8", **options):
    for name, text in (("v.txt", vertices), ("c.txt", constraints)):
        (folder / name).write_bytes(text.encode(encoding))
    return import_tiling(folder / "v.txt", folder / "c.txt", ImportOptions(**options))


def test_pins_bars_and_offered_sites(tmp_path):
    design = read(tmp_path).design
    assert design.links == [[0, 1, 1, 0], [1, 2, 2, 0]]
    assert design.sheet.is_bar.tolist() == [False, False, True]
    assert analyze(design).dof == 9 - 2 - 1
    assert parse_design(serialize_design(design.toggling(2))).move_count == 3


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


# Squares, triangles and a pentagon. One square ends at the origin, as a row padded with zeros does.
MIXED = [
    [(1, 0), (1, 1), (0, 1), (0, 0)],
    [(1, 0), (2, 0), (2, 1), (1, 1)],
    [(0, 1), (1, 1), (0.5, 2)],
    [(2, 0), (3, 0.5), (2, 1)],
    [(1, 1), (2, 1), (2, 2), (1.5, 2.5), (1, 2)],
]
MIXED_LINKS = [[0, 0, 1, 0], [0, 2, 2, 0], [1, 2, 3, 2], [1, 3, 4, 0], [2, 1, 4, 0]]


def as_written(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def padded(filler):
    return lambda rows, _: [row + [filler] * (max(map(len, rows)) - len(row)) for row in rows]


def closed(rows, axes):
    return [row + row[:axes] for row in rows]


def by_pandas(rows, _=None, index=False):
    width = max(map(len, rows))
    full = [[number] * index + row + [""] * (width - len(row)) for number, row in enumerate(rows)]
    return [[""] * index + list(range(width)), *full]


def by_r(rows, _=None):
    width = max(map(len, rows))
    names = ['""', *(f'"V{column}"' for column in range(1, width + 1))]
    return [
        names,
        *([f'"{number}"', *row, *["NA"] * (width - len(row))] for number, row in enumerate(rows, 1)),
    ]


def unchanged(rows, _=None):
    return rows


# How each treats the vertices, given the number of axes, and the constraints.
STYLES = {
    "plain": (unchanged, unchanged),
    "NaN": (padded("NaN"), unchanged),
    "zeros": (padded(0), unchanged),
    "closed": (closed, unchanged),
    "closed, then zeros": (lambda rows, axes: padded(0)(closed(rows, axes), axes), unchanged),
    "last corner repeated": (
        lambda rows, axes: [(row + row[-axes:] * 2)[: 5 * axes] for row in rows],
        unchanged,
    ),
    "pandas": (by_pandas, by_pandas),
    "pandas with its index": (
        lambda rows, _: by_pandas(rows, index=True),
        lambda rows: by_pandas(rows, index=True),
    ),
    "R": (by_r, by_r),
    "bare row numbers": (lambda rows, _: [[number, *row] for number, row in enumerate(rows, 1)], unchanged),
}


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("height", [[], [0], [2]], ids=["xy", "xyz", "xyz, raised"])
@pytest.mark.parametrize("shift", [0, 5])
def test_each_style_with_each_numbering_and_number_of_axes(style, first, height, shift, tmp_path):
    tiles = np.array([corner for tile in MIXED for corner in tile]) + shift
    rows = [[value for x, y in tile for value in (x + shift, y + shift, *height)] for tile in MIXED]
    of_vertices, of_constraints = STYLES[style]
    vertices = as_written(of_vertices(rows, 2 + len(height)))
    constraints = as_written(of_constraints((np.array(MIXED_LINKS) + first).tolist()))
    try:
        design = read(tmp_path, vertices, constraints).design
    except AmbiguousImportError as error:
        assert (style, shift, error.default_answer) == ("zeros", 0, "A corner") and "--zeros" in str(error)
        design = read(tmp_path, vertices, constraints, zeros_are_padding=False).design
    assert np.array_equal(np.vstack(design.sheet.polygons), tiles)
    assert design.links == MIXED_LINKS


def rotating_squares(side, degrees):
    """Return the corners [tile, corner, xy] of rotating squares turned by `degrees`, and their links."""
    design = patterns.with_alternating_links(new_design(side))
    sheet = design.sheet
    turn = np.radians(degrees)
    first_link_is_low = design.links[0][1] == 2
    signs = (-1) ** (sheet.places.sum(axis=1) + first_link_is_low)
    pose = np.column_stack([sheet.centres * (np.cos(turn) + np.sin(turn)), signs * turn])
    return posed_corners(sheet, pose), design.links


def written_with(corners, digits):
    return as_written([f"{value:{digits}}" for value in tile.ravel()] for tile in corners)


def test_quadrilaterals_in_xyz_from_1_are_not_taken_for_hexagons(tmp_path):
    corners, links = rotating_squares(3, 17)
    raised = np.dstack([corners, np.zeros((9, 4))])
    imported = read(tmp_path, written_with(raised, ".8f"), as_written(np.add(links, 1)))
    assert imported.read_as == "PyKirigami, but counting from 1"
    assert analyze(imported.design).dof == 4
    raised[4:, :, 2] = 0.3 * (raised[4:, :, 0] - 1) ** 2
    with pytest.raises(InputError, match="not flat"):
        read(tmp_path, written_with(raised, ".8f"), as_written(np.add(links, 1)))


@pytest.mark.parametrize("side", [3, 4, 8])
@pytest.mark.parametrize("degrees", [8, 17, 31])
def test_five_significant_digits_keep_a_mechanism(side, degrees, tmp_path):
    corners, links = rotating_squares(side, degrees)
    for edge, offset in ((1, 0), (1, 8), (1, 97), (20, 0), (20, 990), (7.5, -101), (0.01, 0.98)):
        vertices = written_with(corners * edge + offset, ".5g")
        assert analyze(read(tmp_path, vertices, as_written(np.add(links, 1))).design).dof == 4, (edge, offset)


@pytest.mark.parametrize("pixels", [9, 15, 19, 40, 100])
def test_whole_pixels_give_a_range_that_holds_the_mechanism(pixels, tmp_path):
    corners, links = rotating_squares(4, 17)
    design = read(tmp_path, written_with(corners * pixels, ".0f"), as_written(np.add(links, 1))).design
    fewest, most = analyze(design).summary()["dof_range"]
    assert fewest <= 4 <= most


def test_links_that_all_meet_vouch_for_hexagons_that_touch_themselves(tmp_path):
    pinched = "0 0 2 0 1 1 2 2 0 2 1 1\n2 0 4 0 5 1 4 2 3 2 3 1\n"
    assert read(tmp_path, pinched, "1 2 2 1\n").design.sheet.corner_counts.tolist() == [6, 6]


def test_linked_corners_a_little_apart_are_pins(tmp_path):
    corners, links = rotating_squares(3, 17)
    corners[1::2, :, 0] += 0.004
    imported = read(tmp_path, written_with(corners, ".8f"), as_written(np.add(links, 1)))
    assert analyze(imported.design).dof == 4 and not imported.design.sheet.is_bar.any()
    assert "pulled together at 12 links" in imported.notes[0]


def test_a_numbering_that_nothing_decides_is_asked_for_or_warned_of(cli, tmp_path):
    apart = "0 0 1 0 0 1\n3 0 4 0 3 1\n6 0 7 0 6 1\n"
    with pytest.raises(AmbiguousImportError, match="--count-from 0 or 1"):
        read(tmp_path, apart, "1 2 2 1\n")
    assert read(tmp_path, apart, "1 2 2 1\n", first_number=0).design.links == [[1, 2, 2, 1]]
    status, _, errors = cli("import", tmp_path / "v.txt", tmp_path / "c.txt", "--out", tmp_path / "a.kiri")
    assert status == 0 and "Taken: from 1. Choose with --count-from" in errors
    assert parse_design((tmp_path / "a.kiri").read_text()).links == [[0, 1, 1, 0]]


@pytest.mark.parametrize("grid", ["triangle", "hexagon"])
@pytest.mark.parametrize("digits", [".17g", ".6f"])
@pytest.mark.parametrize("degrees", [pytest.param(0, marks=pytest.mark.slow), 23.4])
def test_regular_tilings_with_irrational_coordinates_are_exact(grid, digits, degrees, tmp_path):
    design = patterns.with_random_moves(new_design(4, 5, grid=grid), 0.45, seed=2)
    turn = np.radians(degrees)
    turned = design.sheet.points @ [[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]]
    imported = read(tmp_path, written_with(np.pi * turned - 7, digits), as_written(design.links)).design
    assert imported.sheet.is_exact
    assert (analyze(imported).dof, deploy(imported).contact_dof) == (
        analyze(design).dof,
        deploy(design).contact_dof,
    )
    assert analyze(complete(imported).design).rigid
    assert len(run_sweep(Sweep(start=imported, ks=2, runs=3)).series[0]) == 3


def test_a_tiling_that_is_only_nearly_regular_keeps_its_tolerance(tmp_path):
    corners = new_design(4, 5, grid="triangle").sheet.points
    corners[..., 0] += 1e-3 * corners[..., 1] ** 2
    assert not read(tmp_path, written_with(corners, ".17g"), "").design.sheet.is_exact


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
        (VERTICES[:-6], "", "v.txt: line 3: 5 numbers cannot make a tile"),
        (VERTICES + "7\n", "", "v.txt: line 4: 1 number cannot make a tile"),
        ("", "", "v.txt: it holds no tiles"),
        ("0 0 0 1 0 0 0 1 0\n0 0 0 1 0 0 0 0 1\n", "0 0 1 0", "not flat"),
    ],
)
def test_wrong_files(vertices, constraints, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read(tmp_path, vertices, constraints)


def test_files_that_fit_both_dialects_need_the_option(tmp_path):
    both = "0 0 0 2 1 3 4 3 7 2 -3 -1\n"  # a simple hexagon, and a quadrilateral in the plane z = x + y
    with pytest.raises(AmbiguousImportError, match="--dialect"):
        read(tmp_path, both, "")
    sheets = [read(tmp_path, both, "", dialect=dialect).design.sheet for dialect in Dialect]
    assert [len(sheet.polygons[0]) for sheet in sheets] == [6, 4]


@pytest.mark.parametrize("dialect", Dialect)
@given_quick_and_slow(quick=4, slow=30, design=link_designs())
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
    rounded = import_tiling(*paths, ImportOptions(tolerance=1e-4)).design
    assert complete(exact).added == 12
    assert run_sweep(Sweep(start=exact, ks=25, runs=5)).series[0].rigid_at.min() >= 12
    for work in (lambda: complete(rounded), lambda: run_sweep(Sweep(start=rounded))):
        with pytest.raises(InputError, match="coordinates are rounded"):
            work()


@given_quick_and_slow(
    quick=40, slow=400, vertices=damaged_text(VERTICES), constraints=damaged_text(CONSTRAINTS)
)
def test_fuzzed_tilings_open_and_analyse_or_are_refused(vertices, constraints, tmp_path):
    for pair in ((vertices, CONSTRAINTS), (VERTICES, constraints)):
        try:
            design = read(tmp_path, *pair).design
        except InputError as error:
            assert ".txt" in str(error)
        else:
            assert 3 <= analyze(design).dof <= 3 * design.sheet.tile_count
