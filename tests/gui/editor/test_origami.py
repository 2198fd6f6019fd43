"""Tests of the Origami mode, through real clicks."""

import json

import numpy as np
import pytest
from PIL import Image

from kirigui import analyze, new_design
from kirigui.figures.charts.palette import LIGHT
from kirigui.files.native.lessons import example_design
from kirigui.gui.drawing.design_scene import geometry_of
from kirigui.model.designs.edits import Block
from kirigui.model.options.choices import Method
from tests.gui.driver import colours_in


def origami(rows, cols=None, fixed=()):
    return new_design(rows, cols, method="origami").with_fixed(fixed)


def signed_areas(polygons):
    x, y = np.moveaxis(polygons, -1, 0)
    return (x * np.roll(y, -1, axis=1) - y * np.roll(x, -1, axis=1)).sum(axis=1) / 2


@pytest.mark.parametrize("opening", np.linspace(0, 1, 6))
def test_no_quad_hides_another_at_any_fold(opening):
    geometry = geometry_of(origami(5, 6).sheet, Method.ORIGAMI, opening)
    assert (signed_areas(geometry.polygons) < -0.1).all()
    assert [geometry.move_at(centre) for centre in geometry.centres] == list(range(30))


def test_clicks_previews_and_the_three_looks(start):
    app = start(new_design(3))
    app.do("Origami")
    app.window.editor.cascade_player.animate.setChecked(False)
    assert app.window.readout.headline.text() == "DOF 9"
    app.click(1)
    app.click(3)
    app.hover(app.target(5))
    assert app.window.status.text() == "Fix this quad: DOF 7 to 6, and 2 quads would turn flat"
    spot = np.add(app.target(7), (0.15, -0.1))
    bendable = app.colour_at(spot)
    app.click(5)
    app.hover((-9, -9))
    assert app.window.readout.headline.text() == "DOF 6" and app.design.fixed_tiles == [1, 3, 5]
    implied = app.colour_at(spot)
    app.click(7)
    app.hover((-9, -9))
    assert len({bendable, implied, app.colour_at(spot)}) == 3
    assert LIGHT.mountain in colours_in(app.canvas), "the mountains are drawn above the kept quads"
    assert [entry.text for entry in app.canvas.scene.legend][-2:] == ["mountain", "valley"]
    app.hover(app.target(1))
    assert app.window.status.text() == "Release this quad: no change"


def test_the_slider_folds_it(start):
    app = start(origami(6))
    widths = []
    for value in (20, 10, 0):
        app.window.editor.opening.setValue(value)
        app.settle()
        widths.append(np.ptp(app.canvas.scene.geometry.polygons[..., 0]))
    assert widths[0] > widths[1] > widths[2] and widths[0] > 1.4 * widths[2]
    app.click(14)
    assert app.design.fixed_tiles == [14]


def test_bending_plays_through_edits_until_nothing_is_left(start, pick, tmp_path):
    app = start(origami(2, 2, [0]))
    at_rest = app.canvas.scene.geometry.polygons
    app.press("Bend")
    app.wait_until(lambda: np.abs(app.canvas.scene.geometry.polygons - at_rest).max() > 0.02)
    assert app.canvas.scene.caption == "Bending motion 1 of 3: first-order, and exaggerated"
    app.keys("N")
    app.wait_until(lambda: "motion 2 of 3" in app.canvas.scene.caption)
    pick(tmp_path / "bend.gif")
    app.do("Animated GIF", app.reply("Export…"))
    with Image.open(tmp_path / "bend.gif") as gif:
        assert gif.n_frames > 20
    app.click(3)
    app.wait_until(lambda: "of 2" in app.canvas.scene.caption)
    app.keys("Esc")
    assert not app.canvas.scene.caption and not app.window.editor.bend_player.button.isChecked()
    app.keys("Shift+P")
    app.do("Complete")
    assert app.window.editor.presenter.transient.pose is None and not app.canvas.scene.caption
    assert app.why_unavailable("Bend") == "No quad can bend: only the folding is left."


@pytest.mark.parametrize("leave", ["Angles", "Hide the answer"])
def test_bending_stops_where_it_has_no_place(start, leave):
    app = start(origami(4))
    app.do("Bend")
    app.do(leave)
    assert not app.action("Bend").isChecked() and app.window.editor.presenter.transient.pose is None


def test_cascade_why_hint_and_overlays(start):
    app = start(example_design("miura-avalanche"))
    app.click(16)
    assert app.window.editor.cascade_player.cascade.wave_count == 14
    app.do("Hint")
    app.keys("Space")
    assert analyze(app.design).rigid
    app.open(example_design("miura-hidden"))
    app.do("Gains")
    assert len(app.canvas.scene.layers[-1].points) == 36 - 16
    app.do("Why?")
    app.click(14)
    assert "hold it flat together" in app.window.editor.why_tool.sentence.text()


def test_a_selection_follows_the_slanted_rows_and_one_row_can_be_pasted(start):
    app = start(origami(8, 8, [9, 11]))
    app.do("Select")
    app.drag(app.centre(9), app.centre(14))
    assert app.window.editor.select_tool.block == Block(1, 1, 1, 6)
    app.do("Copy")
    app.drag(app.centre(40))
    app.do("Paste")
    assert app.design.fixed_tiles == [9, 11, 40, 42]


def test_what_does_not_apply_says_why(start):
    app = start(origami(4))
    for name in ("Outline", "Outline from a letter"):
        assert "needs the whole rectangle" in app.why_unavailable(name)
    assert not app.window.sheet_controls.shape.isEnabled()
    assert "folded and not cut" in app.why_unavailable("Uncut")
    app.open(new_design(4, grid="triangle"))
    assert "needs a sheet of squares" in app.why_unavailable("Origami")
    app.open(new_design(6, shape="disk"))
    assert "needs a whole rectangle" in app.why_unavailable("Origami")
    assert "has no creases" in app.why_unavailable("Export origami")


def test_the_cut_file_button_leads_to_the_folded_sheet_as_shown(start, pick, tmp_path):
    app = start(origami(3))
    app.window.editor.opening.setValue(0)
    pick(tmp_path / "m.fold")
    app.do("Export cut file", app.reply("Export origami"), app.reply("Export…", Edge_in_mm="10"))
    heights = np.array(json.loads((tmp_path / "m.fold").read_text())["vertices_coords"])[:, 2]
    assert heights.max() == pytest.approx(10 * np.sin(np.radians(54)))


def test_the_study_s_menu_entry_shows_the_fit_and_its_runs_can_be_watched(app):
    app.do("Reproduce the origami study")
    assert sum(series.plan.runs for series in app.window.sweeps.latest.results.series) == 36_000
    left = app.window.plots.panels[0].view
    app.wait_until(lambda: left.chart.name == "origami-most-origami-fit" and len(left.chart.traces) == 37)
    app.do("Cancel sweep")
    app.settle()
    app.sweep()
    app.settle()
    assert left.chart.name == "connection-most-curves"

    app.open(origami(4))
    app.do("Watch runs", app.reply("Watch"))
    app.window.area.player.playback_bar.slider.setValue(1)
    app.settle()
    assert app.window.area.views[0].scene.caption.endswith("step 1: DOF 12, 1 quad turned flat")


@pytest.mark.parametrize("outline", ["disk", "tube"])
def test_an_outline_in_another_mode_says_that_it_drops_the_quads(start, outline):
    app = start(origami(6, 6, [14]))
    app.do("Angles")
    app.window.sheet_controls.shape.setCurrentText(outline)
    app.settle()
    assert "drops the moves of the Origami mode" in app.window.readout.outcome_label.text()
    app.keys("Ctrl+Z")
    app.do("Origami")
    assert app.design.fixed_tiles == [14]


@pytest.mark.parametrize(("method", "shape"), [("origami", "rectangle"), ("angle", "tube")])
def test_a_mirror_is_drawn_halfway_between_a_tile_and_its_image(app, method, shape):
    app.open(new_design(4, method=method, shape=shape))
    app.do("Left–right mirror")
    (line,) = app.canvas.highlights["symmetry"]
    start, end = line.ends[0]
    halfway = (app.centre(0) + app.centre(3)) / 2
    assert np.linalg.det([end - start, halfway - start]) == pytest.approx(0, abs=1e-9)
