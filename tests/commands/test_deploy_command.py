"""`kirigui deploy`, and what `export` says of the real sheet."""

import json
from dataclasses import replace

import numpy as np
import pytest
import shapely
from PIL import Image

import kirigui
from kirigui.files.importers.precision import tiling_from_polygons
from kirigui.files.native.lessons import EXAMPLES, example_design

SQUARES = EXAMPLES / "rotating-squares.kiri"
JAMMED = EXAMPLES / "three-links-short.kiri"


def read_obj(path):
    rows = [line.split() for line in path.read_text().splitlines()]
    points = np.array([row[1:3] for row in rows if row[0] == "v"], float)
    return points, [[int(number) - 1 for number in row[1:]] for row in rows if row[0] == "f"]


def test_the_json_has_the_keys_of_the_api(cli):
    status, out, errors = cli("deploy", SQUARES, "--json")
    assert (status, errors) == (0, "")
    record = json.loads(out)
    known = {"dof": 11, "contact_dof": 11, "open_dof": 4, "motions": 1, "hinge_degrees": 180, "area_ratio": 2}
    assert record == {"state": "opens", "opens": True, **known}
    found = kirigui.deploy(kirigui.load_design(SQUARES))
    assert record == found.summary() == {key: getattr(found, key) for key in record}


def test_the_poses_are_meshes_in_order_and_replace_earlier_ones(cli, tmp_path):
    for name in ("pose-0399.obj", "mine.obj"):
        (tmp_path / name).write_text("v 0 0 0\n")
    assert cli("deploy", SQUARES, "--out", tmp_path)[0] == 0
    assert (tmp_path / "mine.obj").exists()
    design = kirigui.load_design(SQUARES)
    meshes = [read_obj(path) for path in sorted(tmp_path.glob("pose-*.obj"))]
    corners = np.array([points[faces] for points, faces in meshes])
    assert np.allclose(corners, kirigui.deploy(design).poses, atol=1e-6)
    assert np.array_equal(corners[0], design.sheet.points)
    for (points, faces), tiles in zip(meshes, corners, strict=True):
        assert len(points) == 4 * 25 - 40
        assert all(faces[one][corner] == faces[other][far] for one, corner, other, far in design.links)
        assert shapely.union_all(shapely.polygons(tiles), grid_size=1e-8).area == pytest.approx(25, abs=1e-4)


def test_a_tiling_keeps_its_own_units_and_corners(cli, tmp_path):
    polygons = (((10, 20), (13, 20), (13, 23), (10, 23)), ((13, 20), (16, 20), (13, 23)))
    kirigui.save_design(
        kirigui.Design(tiling_from_polygons(polygons)).with_links([[0, 1, 1, 0]]), tmp_path / "t.kiri"
    )
    cli("deploy", tmp_path / "t.kiri", "--out", tmp_path / "poses")
    first, *_, last = map(read_obj, sorted((tmp_path / "poses").iterdir()))
    assert [first[0][face].tolist() for face in first[1]] == [list(map(list, each)) for each in polygons]
    assert [shapely.Polygon(last[0][face]).area for face in last[1]] == pytest.approx([9, 4.5])


def test_a_gif_shows_the_opening(cli, tmp_path):
    status, out, _ = cli("deploy", SQUARES, "--out", tmp_path / "o.GIF")
    assert status == 0 and "opens: 1 motion" in out
    with Image.open(tmp_path / "o.GIF") as gif:
        assert gif.n_frames > 40


def test_a_jammed_sheet_has_only_its_closed_pose(cli, tmp_path):
    status, out, errors = cli("deploy", JAMMED, "--out", tmp_path / "poses", "--json")
    assert (status, json.loads(out)["state"]) == (0, "jammed")
    assert "only its closed pose" in errors
    assert len(list((tmp_path / "poses").iterdir())) == 1


@pytest.mark.parametrize(
    ("design", "out", "cause"),
    [
        ("one-click", "poses", "has no links"),
        ("kagome", "pose.obj", "takes a folder"),
        ("kagome", "missing/o.gif", "there is no folder"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(cli, tmp_path, design, out, cause):
    status, printed, errors = cli("deploy", EXAMPLES / f"{design}.kiri", "--out", tmp_path / out)
    assert (status, printed) == (2, "")
    assert cause in errors
    assert not (tmp_path / out).exists()


def test_export_warns_of_a_jam_or_of_pieces_and_still_writes(cli, tmp_path):
    kirigui.save_design(replace(example_design("kagome"), moves_by_method={}), tmp_path / "loose.kiri")
    for number, (design, warning) in enumerate(
        [(JAMMED, "be jammed"), (tmp_path / "loose.kiri", "fall out")]
    ):
        status, _, errors = cli("export", design, "--out", tmp_path / f"{number}.svg")
        assert status == 0 and warning in errors
        assert (tmp_path / f"{number}.svg").exists()
    assert cli("export", SQUARES, "--out", tmp_path / "cut.svg")[2] == ""


def test_a_picture_shows_the_slits(cli, tmp_path):
    cli("export", SQUARES, "--out", tmp_path / "s.png", "--overlay", "slits")
    with Image.open(tmp_path / "s.png") as picture:
        assert (np.array(picture.convert("RGB")) == (0x00, 0x7A, 0x59)).all(axis=2).sum() > 5000
