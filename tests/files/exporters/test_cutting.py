"""Cut files, read back and cut out of a sheet with shapely."""

import re
from dataclasses import replace
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import shapely
from hypothesis import example
from hypothesis import strategies as st

from kirigui import Design, InputError, analyze, load_design, new_design, save_design
from kirigui.files.exporters.cutting.plan import check_cuttable, plan_cuts, plan_test_strip
from kirigui.files.exporters.cutting.writers import write_dxf, write_svg
from kirigui.files.importers.precision import tiling_from_polygons
from kirigui.model.designs import patterns
from kirigui.model.designs.borders import Border, bordered
from kirigui.model.options.cut_options import PRESETS, CutOptions
from tests.files.patterns import KINDS, closed_design, tiling_of
from tests.properties import given_quick_and_slow
from tests.strategies import link_designs, seeds

BLADE = 0.004  # a cut with no kerf still has to part the sheet
ALLOWANCE = 0.01


def read_svg(path):
    root = ElementTree.parse(path).getroot()
    width = root.get("width").removesuffix("mm")
    height = root.get("height").removesuffix("mm")
    assert root.get("viewBox") == f"0 0 {width} {height}"
    assert b"transform" not in path.read_bytes()
    cuts = []
    for operation in root.findall("{*}path"):
        assert operation.get("fill") == "none"
        for part in operation.get("d").split("M")[1:]:
            points = np.array(re.findall(r"[-\d.]+", part), float).reshape(-1, 2)
            assert ((points >= 0) & (points <= (float(width), float(height)))).all()
            cuts.append((operation.get("id"), np.vstack([points, points[:1]]) if "Z" in part else points))
    return cuts


def read_dxf(path):
    drawing = ezdxf.readfile(path)
    assert drawing.header["$INSUNITS"] == 4
    assert not drawing.audit().has_errors
    top = drawing.header["$EXTMAX"][1]
    cuts = []
    for line in drawing.modelspace():
        points = np.array([(x, top - y) for x, y in line.get_points("xy")])
        cuts.append((line.dxf.layer.lower(), np.vstack([points, points[:1]]) if line.closed else points))
    return cuts


FORMATS = {"svg": (write_svg, read_svg), "dxf": (write_dxf, read_dxf)}


def cut_out(design, options, kind, folder):
    """Return a cut file's path names and lines, the tiles, the sheet, and the material that is removed."""
    write, read = FORMATS[kind]
    plan = plan_cuts(design, options)
    write(plan, folder / "cut")
    cuts = read(folder / "cut")
    assert np.vstack([points for _, points in cuts]).min(axis=0) == pytest.approx((0, 0), abs=1e-3)
    tiles = [shapely.Polygon(corners * options.tile) for corners in design.sheet.corners]
    # Grown a little, or rounding could leave a hairline between two tiles.
    sheet = shapely.union_all(shapely.buffer(tiles, 1e-7, join_style="mitre"))
    shift = design.sheet.corners[0, 0] * options.tile - plan.tiles[0, 0]
    lines = [shapely.LineString(points + shift) for _, points in cuts]
    removed = shapely.union_all([line.buffer(max(options.kerf, BLADE) / 2, quad_segs=32) for line in lines])
    return [name for name, _ in cuts], lines, tiles, sheet, removed


@pytest.mark.parametrize("kind", FORMATS)
@given_quick_and_slow(
    quick=5,
    slow=50,
    design=link_designs(5),
    tile=st.sampled_from([12, 25.4]),
    hinge=st.sampled_from([0.6, 2]),
    kerf=st.sampled_from([0, 0.3]),
    relief=st.sampled_from([0, 1]),
)
def test_cutting_the_sheet_leaves_the_design(design, tile, hinge, kerf, relief, kind, tmp_path):
    check_cut(design, CutOptions(tile, hinge, kerf, relief=relief), kind, tmp_path)


@pytest.mark.parametrize("kind", KINDS)
@given_quick_and_slow(
    quick=4,
    slow=30,
    seed=seeds,
    has_voids=st.booleans(),
    kerf=st.sampled_from([0, 0.3]),
    relief=st.sampled_from([0, 1]),
)
@example(seed=471, has_voids=True, kerf=0, relief=0)  # a vertex on a tie in rounding
@example(seed=2285, has_voids=False, kerf=0.3, relief=0)  # needles, and voids between them
def test_cutting_a_tiling_leaves_the_design(kind, seed, has_voids, kerf, relief, tmp_path):
    design = closed_design(kind, seed, has_voids, only_at_seams=False)
    options = CutOptions(30, 0.8, kerf, relief=relief)
    if plan_cuts(design, options).crossings:
        design = closed_design(kind, seed, has_voids, only_at_seams=True)
    check_cut(design, options, "svg", tmp_path)


@given_quick_and_slow(quick=4, slow=30, design=link_designs(5), seed=seeds, border=st.sampled_from(Border))
def test_uncut_regions_and_borders_stay_whole(design, seed, border, tmp_path):
    numbers = design.sheet.tile_numbers
    design = design.with_uncut(numbers[np.random.default_rng(seed).random(len(numbers)) < 0.4].tolist())
    design = bordered(design, border, 1, is_held_all_along=seed % 2 == 0, make_tiling=tiling_from_polygons)
    options = CutOptions(20, 1, 0.2)
    check_cut(design, options, "svg", tmp_path)
    *_, tiles, _, removed = cut_out(design, options, "svg", tmp_path)
    for one, other in design.sheet.site_tiles[design.welds]:
        assert not shapely.LineString([tiles[one].centroid, tiles[other].centroid]).intersects(removed)


def check_cut(design, options, kind, folder):
    hinge = options.hinge
    kerf = options.kerf
    names, lines, tiles, sheet, removed = cut_out(design, options, kind, folder)
    largest_crumb = max(kerf, options.relief) ** 2 + 1e-6
    left = [part for part in shapely.get_parts(sheet.difference(removed)) if part.area > largest_crumb]
    middles = shapely.point_on_surface(tiles)
    pieces = analyze(design).pieces
    assert len(left) == pieces.max() + 1
    found = [next(place for place, part in enumerate(left) if part.contains(one)) for one in middles]
    assert len(set(zip(found, pieces.tolist(), strict=True))) == len(left)

    assert shapely.MultiPolygon(left).bounds == pytest.approx(sheet.bounds, abs=2 * kerf + ALLOWANCE)
    length_cut = shapely.length(shapely.set_precision(lines, 1e-3)).sum()  # on the grid of the union
    length_without_repeats = shapely.union_all(lines, grid_size=1e-3).length
    assert length_without_repeats == pytest.approx(length_cut, abs=0.05)
    assert names == sorted(names) and names[-1] == "outline"

    # Nowhere is a piece narrower than a hinge: shrinking by just under half of one parts nothing.
    cores = shapely.get_parts([part.buffer(ALLOWANCE - hinge / 2, quad_segs=32) for part in left])
    assert sum(any(core.contains(one) for one in middles) for core in cores) == len(left)


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("grid", ["square", "triangle", "rectangle", "hexagon"])
@pytest.mark.parametrize(("kerf", "relief"), [(0, 0), (0.3, 0), (0.3, 1.2)])
def test_hinges_are_no_wider_than_asked_and_the_size_is_true(kerf, relief, grid, kind, tmp_path):
    design = patterns.with_alternating_links(new_design(4, 5, grid=grid))
    *_, tiles, sheet, removed = cut_out(design, CutOptions(20, 1.5, kerf, relief=relief), kind, tmp_path)
    left = sheet.difference(removed)
    assert left.bounds[1::2] == pytest.approx(sheet.bounds[1::2], abs=ALLOWANCE)
    parts = shapely.get_parts(left.buffer(-ALLOWANCE - 1.5 / 2, quad_segs=32))
    assert sum(part.area > 20 for part in parts) == len(tiles)


@pytest.mark.parametrize("degrees", [12, 35, 90, 130, 170])
@pytest.mark.parametrize("kerf", [0, 0.3])
def test_a_hinge_has_its_width_at_any_corner_angle(degrees, kerf, tmp_path):
    """Two wedges meet a third tile in a T-junction, and are linked there."""
    up = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    right = [(0, 0), (1, 0), np.add(up, (1, 0)), up]
    left = [(0, 0), up, up - (2, 0), (-2, 0)]
    below = [(-2, 0), (1, 0), (1, -1), (-2, -1)]
    design = Design(tiling_of([right, left, below])).with_links([[0, 0, 1, 0]])
    *_, tiles, sheet, removed = cut_out(design, CutOptions(60, 1, kerf), "svg", tmp_path)

    def are_joined_when_shrunk(by):
        parts = shapely.get_parts(sheet.difference(removed).buffer(-by / 2, quad_segs=64))
        return any(part.contains(tiles[0].centroid) and part.contains(tiles[1].centroid) for part in parts)

    assert are_joined_when_shrunk(0.98)
    assert not are_joined_when_shrunk(1.02)


def four_squares():
    square = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    return Design(tiling_of([square + shift for shift in ((0, 0), (1, 0), (0, 1), (1, 1))]))


def test_links_that_cross_are_cut_as_one_hinge_with_a_warning():
    diagonal = four_squares().with_links([[0, 2, 3, 0]])
    assert plan_cuts(diagonal, CutOptions()).pieces == 3
    plan = plan_cuts(diagonal.with_links([[1, 3, 2, 1]]), CutOptions())
    (warning,) = plan.warnings(for_pdf=False)
    assert plan.pieces == 1 and warning.startswith("Links cross at 1 point")


@pytest.mark.parametrize(
    ("polygons", "link", "reason"),
    [
        ([[(0, 0), (1, 0), (1, 1)], [(1, 1), (2, 1), (2, 2)]], [0, 2, 1, 0], "lies open: tiles 0 and 1"),
        ([[(0, 0), (2, 0), (0, 2)], [(0, 0), (2, 1), (1, 2)]], [0, 0, 1, 0], "on top of each other"),
        ([[(0, 0), (1, 1), (1, 0), (0, 1)], [(1, 1), (2, 1), (2, 2)]], [0, 1, 1, 0], "tile 0 crosses itself"),
        ([[(0, 0), (1, 0), (1, 1)], [(2, 1), (3, 1), (3, 2)]], [0, 2, 1, 0], "it has bars"),
    ],
)
def test_what_is_not_one_closed_sheet_is_refused_with_the_reason(polygons, link, reason):
    design = Design(tiling_of(polygons).with_bars((tuple(link),))).with_links([link])
    for attempt in (check_cuttable, lambda design: plan_cuts(design, CutOptions())):
        with pytest.raises(InputError, match=reason):
            attempt(design)


@given_quick_and_slow(quick=15, slow=150, seed=seeds, kind=st.sampled_from(KINDS))
def test_a_tiling_with_slivers_is_cut_or_refused(seed, kind):
    rng = np.random.default_rng(seed)
    polygons = list(kind(rng))
    for tile in rng.choice(len(polygons), 3):
        start, end, *_ = np.array(polygons[tile], float)
        polygons.append([start, end, (start + end) / 2 + rng.normal(0, 1e-3, 2)])
    try:
        plan = plan_cuts(Design(tiling_of(polygons)), CutOptions(kerf=0.2))
    except InputError as error:
        assert "cannot be cut" in str(error)
    else:
        assert np.isfinite(np.vstack(plan.inner + plan.outline)).all()


def test_the_size_comes_from_a_flag_or_else_from_the_design(cli, tmp_path):
    def exported(*flags):
        status, output, errors = cli("export", tmp_path / "a.kiri", "--out", tmp_path / "a.svg", *flags)
        assert status == 0, errors
        return output.split(",")[0], ElementTree.parse(tmp_path / "a.svg").find("{*}desc").text

    wide = Design(tiling_of([[(0, 0), (3, 0), (3, 3), (0, 3)], [(3, 0), (12, 0), (12, 3), (3, 3)]]))
    save_design(wide, tmp_path / "a.kiri")
    assert exported("--tile-mm", 10)[0] == "Finished size 40.0 × 10.0 mm"
    assert exported("--width-mm", 100)[0] == "Finished size 100.0 × 25.0 mm"
    saved = replace(wide, cut=replace(PRESETS["laser"], tile=7, relief=1))
    save_design(saved, tmp_path / "a.kiri")
    assert load_design(tmp_path / "a.kiri") == saved
    assert "tile 7.0000, hinge 0.8000, kerf 0.1500, relief 1.0000" in exported()[1]
    assert "tile 7.0000, hinge 1.5000, kerf 0.1000" in exported("--preset", "craft", "--kerf-mm", 0.1)[1]


def test_collinear_slits_are_one_path_and_travel_is_short():
    assert len(plan_cuts(new_design(6, 9), CutOptions()).inner) == 5 + 8
    plan = plan_cuts(patterns.with_random_moves(new_design(20), 0.4, seed=0), CutOptions())
    travel = sum(
        np.linalg.norm(after[0] - before[-1])
        for before, after in zip(plan.inner, plan.inner[1:], strict=False)
    )
    assert travel < 0.15 * plan.length


def test_the_test_strip_s_hinges_widen():
    plan = plan_test_strip(CutOptions(20, 1))
    slits = sorted(plan.inner, key=lambda slit: slit[0, 0])
    assert [20 - np.ptp(slit[:, 1]) for slit in slits] == pytest.approx([0.5, 0.75, 1, 1.5, 2])


def test_refusals_and_warnings():
    with pytest.raises(InputError, match=r"the limit is 9\.3 mm"):
        plan_cuts(patterns.with_alternating_links(new_design(3)), CutOptions(20, 9.5, 0.2))
    with pytest.raises(InputError, match=r"no cut pattern of its own.*--picture"):
        plan_cuts(new_design(2, method="angle"), CutOptions())
    plan = plan_cuts(new_design(12).with_links([[0, 1, 1, 0]]), CutOptions(page="a4"))
    falling, too_small = plan.warnings(for_pdf=True)
    assert falling.startswith("142 tiles will fall out")
    assert "takes 2 pages" in too_small
    (thin,) = plan_cuts(patterns.with_all_moves(new_design(2)), CutOptions(20, 0.1, 0.2)).warnings(
        for_pdf=False
    )
    assert "thinner than the kerf" in thin


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tile": 0}, "tile size must be above 0"),
        ({"hinge": 0}, "hinge width must be above 0"),
        ({"hinge": float("nan")}, "hinge width must be above 0"),
        ({"kerf": 5}, "under a quarter of a tile"),
        ({"kerf": 0.3, "relief": 0.2}, "relief hole must be wider than the kerf"),
        ({"page": "napkin"}, "unknown page 'napkin'"),
    ],
)
def test_impossible_cut_options_are_refused_with_the_cause(options, message):
    with pytest.raises(InputError, match=message):
        CutOptions(**options)


def test_a_title_stays_text(tmp_path):
    write_svg(plan_cuts(replace(new_design(2), title="<b>&\x01</title>"), CutOptions()), tmp_path / "t.svg")
    assert ElementTree.parse(tmp_path / "t.svg").find("{*}title").text == "<b>& </title>"
