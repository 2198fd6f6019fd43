"""Cut files, read back and cut out of a sheet with shapely."""

import re
from dataclasses import replace
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from kirigui import InputError, analyze, new_design
from kirigui.files.cutting.options import CutOptions
from kirigui.files.cutting.plan import plan_cuts, plan_test_strip
from kirigui.files.cutting.writers import write_dxf, write_svg
from kirigui.model import patterns
from tests.strategies import link_designs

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
    """The paths in the file, moved onto the sheet, and the material that they remove."""
    write, read = FORMATS[kind]
    write(plan_cuts(design, options), folder / "cut")
    cuts = read(folder / "cut")
    tiles = [shapely.Polygon(corners * options.tile) for corners in design.sheet.corners]
    sheet = shapely.union_all(tiles, grid_size=1e-7)
    shift = sheet.buffer(options.kerf / 2, join_style="mitre").bounds[:2]
    lines = [shapely.LineString(points + shift) for _, points in cuts]
    removed = shapely.union_all([line.buffer(max(options.kerf, BLADE) / 2, quad_segs=32) for line in lines])
    return [name for name, _ in cuts], lines, tiles, sheet, removed


@pytest.mark.parametrize("kind", FORMATS)
@settings(max_examples=50)
@given(
    design=link_designs(5),
    tile=st.sampled_from([12, 25.4]),
    hinge=st.sampled_from([0.6, 2]),
    kerf=st.sampled_from([0, 0.3]),
)
def test_cutting_the_sheet_leaves_the_design(design, tile, hinge, kerf, kind, tmp_path):
    names, lines, tiles, sheet, removed = cut_out(design, CutOptions(tile, hinge, kerf), kind, tmp_path)
    left = [part for part in shapely.get_parts(sheet.difference(removed)) if part.area > kerf**2 + 1e-6]
    pieces = analyze(design).pieces
    assert len(left) == pieces.max() + 1
    found = [next(place for place, part in enumerate(left) if part.contains(one.centroid)) for one in tiles]
    assert len(set(zip(found, pieces.tolist(), strict=True))) == len(left)

    assert shapely.MultiPolygon(left).bounds == pytest.approx(sheet.bounds, abs=2 * kerf + ALLOWANCE)
    length_cut = sum(line.length for line in lines)
    length_without_repeats = shapely.union_all(lines, grid_size=1e-3).length
    assert length_without_repeats == pytest.approx(length_cut, abs=0.05)
    assert names == sorted(names) and names[-1] == "outline"

    # Nowhere is a piece narrower than a hinge: shrinking by just under half of one parts nothing.
    cores = shapely.get_parts([part.buffer(ALLOWANCE - hinge / 2, quad_segs=32) for part in left])
    assert sum(any(core.contains(one.centroid) for one in tiles) for core in cores) == len(left)


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("grid", ["square", "triangle"])
@pytest.mark.parametrize("kerf", [0, 0.3])
def test_hinges_are_no_wider_than_asked_and_the_size_is_true(kerf, grid, kind, tmp_path):
    design = patterns.alternating(new_design(4, 5, grid=grid))
    *_, tiles, sheet, removed = cut_out(design, CutOptions(20, 1.5, kerf), kind, tmp_path)
    left = sheet.difference(removed)
    assert left.bounds[1::2] == pytest.approx(sheet.bounds[1::2], abs=ALLOWANCE)
    parts = shapely.get_parts(left.buffer(-ALLOWANCE - 1.5 / 2, quad_segs=32))
    assert sum(part.area > 20 for part in parts) == len(tiles)


def test_collinear_slits_are_one_path_and_travel_is_short():
    assert len(plan_cuts(new_design(6, 9), CutOptions()).inner) == 5 + 8
    plan = plan_cuts(patterns.scattered(new_design(20), 0.4, seed=0), CutOptions())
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
        plan_cuts(new_design(2), CutOptions(20, 9.5, 0.2))
    with pytest.raises(InputError, match=r"no cut pattern of its own.*--picture"):
        plan_cuts(new_design(2, method="angle"), CutOptions())
    plan = plan_cuts(new_design(12).with_links([[0, 1, 1, 0]]), CutOptions(page="a4"))
    falling, too_small = plan.warnings(for_pdf=True)
    assert falling.startswith("142 tiles will fall out")
    assert "takes 2 pages" in too_small


def test_a_title_stays_text(tmp_path):
    write_svg(plan_cuts(replace(new_design(2), title="<b>&\x01</title>"), CutOptions()), tmp_path / "t.svg")
    assert ElementTree.parse(tmp_path / "t.svg").find("{*}title").text == "<b>& </title>"
