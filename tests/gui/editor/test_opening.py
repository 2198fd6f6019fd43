"""Tests of the verdict on the cut sheet, the slider that opens it, and the tools that depend on them."""

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QApplication

from kirigui import deploy, new_design
from kirigui.files.native.lessons import example_design
from kirigui.gui.editor import deployment_checker
from kirigui.mechanics.deployment import result
from kirigui.model.designs import patterns
from tests.gui.driver import LEFT, colours_in
from tests.mechanics.measures import deepest_overlap, pin_gap


def badge(app):
    return app.window.readout.deployment_verdict.badge


def slide(app, share):
    slider = app.window.editor.opening_player.playback_bar.slider
    slider.setValue(round(share * slider.maximum()))
    app.settle()


def pose(app):
    return app.window.editor.presenter.transient.pose


def marked(app, symbol, colour):
    layers = app.canvas.scene.layers
    return sum(
        len(each.points) for each in layers if getattr(each, "symbol", 0) == symbol and each.colour == colour
    )


def is_in_view(app):
    low, high = np.reshape(app.canvas.visible_bounds, (2, 2))
    corners = app.canvas.scene.geometry.polygons
    return ((corners >= low) & (corners <= high)).all()


@pytest.mark.parametrize(
    ("name", "words", "grounds"),
    [
        ("rotating-squares", "opens: 1 motion", "Proved by moving it"),
        ("three-links-short", "jammed", "Proved: free in theory"),
        ("hinges-in-line", "no motion found", "Not proved"),
        ("minimal-4x4", "", "Proved: it cannot move"),
    ],
)
def test_the_verdict_stands_beside_the_dof_and_says_what_is_proved(start, name, words, grounds):
    app = start(example_design(name))
    verdict = app.window.readout.deployment_verdict
    assert verdict.badge.text().removesuffix("  ▸") == words
    assert verdict.badge.isVisible() == bool(words)
    assert verdict.grounds.text().startswith(grounds)
    assert "in the plane" in verdict.grounds.text()
    assert app.action("Play or pause").isEnabled() == words.startswith("opens")


def test_a_click_on_the_verdict_or_its_command_explains_the_dof(start):
    app = start(example_design("rotating-squares"))
    app.press(badge(app).text())
    popup = QApplication.activePopupWidget()
    explanation = popup.text()
    assert "DOF 11" in explanation and "straight lines" in explanation and "1 real motion" in explanation
    popup.close()
    app.action("Explain the verdict").trigger()  # off screen, the popup closes once events are processed
    popup = QApplication.activePopupWidget()
    assert popup.text() == explanation
    popup.close()
    app.do("Angles")
    assert not badge(app).isVisible()


def test_the_dof_is_on_screen_before_contact_is_looked_at(app, monkeypatch):
    seen = []

    def check(design, facts, report):
        free_sites = design.move_count - len(design.moves)
        seen.append(free_sites - marked(app, "dot", app.canvas.scene.palette.faint))
        return result.check_jamming(design, facts, report)

    monkeypatch.setattr(deployment_checker, "check_jamming", check)
    app.click(np.flatnonzero(app.document.current_analysis.gains)[0])
    assert seen == [0]
    assert not badge(app).text().startswith("opens")
    app.do("Undo")
    assert badge(app).text().startswith("opens")


def test_a_huge_sheet_is_checked_on_request(start):
    app = start(new_design(33))
    assert "Check" in badge(app).text()
    assert "press Check" in app.why_unavailable("Play or pause")
    app.press(badge(app).text())
    app.settle()
    assert badge(app).text().startswith("opens")
    app.open(new_design(101))
    assert "up to 10,000 tiles" in app.window.readout.deployment_verdict.grounds.text()


def test_the_slider_opens_the_sheet_to_its_contact_and_gives_the_tool_back(app):
    editor = app.window.editor
    app.open(example_design("rotating-rectangles"))
    app.do("Hint")
    bad = app.canvas.scene.palette.bad
    for share in (0.25, 0.5, 0.75):
        slide(app, share)
        assert is_in_view(app)
        assert not marked(app, "ring", bad) and not app.canvas.highlights["hint"]
    slide(app, 1)
    assert editor.tool is editor.pull_tool
    assert app.canvas.scene.caption.startswith("hinge 180°, 3.0 × 8.0 edges, area ×1.00")
    assert marked(app, "ring", bad)
    slide(app, 0)
    assert editor.tool is editor.edit_tool
    assert pose(app) is None
    assert not app.window.isWindowModified()


def test_play_goes_there_and_back_until_an_edit(app):
    player = app.window.editor.opening_player
    player.playback_bar.change_speed(2)
    app.key(Qt.Key.Key_P)
    app.wait_until(lambda: player.share == 1)
    app.wait_until(lambda: player.share < 0.9)
    app.do("Complete")
    assert not player.playback_bar.is_playing
    assert pose(app) is None
    assert "rigid" in app.why_unavailable("Play or pause")


def test_next_motion_steps_through_others(app):
    player = app.window.editor.opening_player
    app.open(example_design("kagome"))
    first = player.opening
    app.do("Next motion")
    assert player.opening is not first and player.playback_bar.is_playing
    assert player.description.startswith("Motion 2")
    app.open(example_design("rotating-squares"))
    app.do("Next motion")
    assert "No other motion" in player.description


def test_a_drag_stops_at_contact_unless_tiles_may_overlap(start):
    design = new_design(1, 2).with_links([[0, 1, 1, 0]])
    app = start(design)
    app.do("Pull")
    inwards = [app.centre(1) + np.array([-0.2, 0.1]) * step for step in range(4)]
    app.drag(*inwards)
    assert pose(app) is None
    assert "block each other" in app.window.editor.pull_tool.message.text()
    bad = app.canvas.scene.palette.bad
    assert marked(app, "ring", bad)
    app.do("Let tiles overlap")
    app.drag(*inwards)
    assert deepest_overlap(design, [pose(app)]) > 0.1
    assert app.colour_at((0.85, 0.8)) == bad


@pytest.mark.parametrize(
    ("tile", "pull"),
    [
        (399, (3, 3)),
        pytest.param(200, (-3, 0), marks=pytest.mark.slow),
        pytest.param(10, (0, -3), marks=pytest.mark.slow),
    ],
)
def test_a_sheet_with_one_motion_follows_any_pull_outwards(app, tile, pull):
    design = patterns.with_alternating_links(new_design(20))
    app.open(design)
    app.do("Pull")
    start = app.centre(tile)
    app.drag(*(start + np.array(pull) * step / 4 for step in range(5)))
    assert app.centre(tile) == pytest.approx(start + pull, abs=0.2)
    assert is_in_view(app)
    assert pin_gap(design, [pose(app)]) < 1e-6
    app.drag(app.centre(tile), start)
    assert app.centre(tile) == pytest.approx(start, abs=0.02)


def test_the_pull_tool_stops_looking_once_the_motion_is_in(app):
    app.do("Pull")
    app.do("Prune")
    assert app.window.editor.pull_tool.message.text().startswith("Pull at a tile")


def test_a_dragged_sheet_stays_in_view_and_under_the_pointer(app):
    app.open(patterns.with_alternating_links(new_design(1, 9)))
    app.do("Pull")
    start = app.centre(8)
    app.mouse(QEvent.Type.MouseButtonPress, start, LEFT)
    for step in range(1, 12):
        target = start + np.array([-0.5, -0.2]) * step
        pixel = app.canvas.camera.to_pixels(target)
        app.mouse(QEvent.Type.MouseMove, target, LEFT)
        app.settle()
        assert app.canvas.camera.to_pixels(target) == pytest.approx(pixel, abs=1)
    app.mouse(QEvent.Type.MouseMove, start + np.array([-6, -6]), LEFT)
    app.mouse(QEvent.Type.MouseButtonRelease, start)
    app.settle()
    assert app.centre(8)[1] < -3
    assert is_in_view(app)


def test_the_overlays_show_slits_hinges_and_both_kinds_of_spare_link(app):
    palette = app.canvas.scene.palette
    app.do("Slits")
    assert palette.good in colours_in(app.canvas)
    app.open(example_design("rigid-rim"))
    (wedges,) = (each for each in app.canvas.scene.layers if getattr(each, "fills", None) is palette.good)
    assert not len(wedges.polygons)
    app.open(example_design("rotating-squares"))
    app.do("Spare moves")
    app.do("Prune")
    assert deploy(app.design).open_dof == 4
    kept = app.document.current_analysis.is_spare.sum()
    assert (marked(app, "square", palette.bad), marked(app, "frame", palette.fixed)) == (0, kept)
    assert f"Kept {kept} links that the opened sheet" in app.window.readout.outcome_label.text()
    app.do("Hinge turns")
    slide(app, 0.5)
    assert marked(app, "dot", int(palette.ramp(np.array(0.5)))) == len(app.design.moves)


@pytest.mark.slow  # the Jamming lesson has a quick test of Hint on a jammed sheet
def test_hint_frees_a_jammed_sheet_and_then_stiffens_it(start):
    app = start(example_design("three-links-short"))
    app.do("Hint")
    app.do("Hint")
    app.key(Qt.Key.Key_Space)
    assert app.document.current_analysis.dof == 7
    app.do("Undo")
    app.do("Hint")
    app.key(Qt.Key.Key_Space)
    assert len(app.design.moves) == 47
    assert badge(app).text().startswith("opens")


def test_stiffening_follows_the_dragged_motion_as_one_undo_step(start):
    design = new_design(1, 3).with_links([[0, 1, 1, 0], [1, 1, 2, 0]])
    app = start(design)
    app.do("Stiffen around this motion")
    assert app.design == design
    app.do("Pull")
    app.drag(app.centre(1))
    app.drag(app.centre(2), app.centre(2) + np.array([0.3, -0.6]))
    app.do("Stiffen around this motion")
    assert app.design == design.with_links([[0, 2, 1, 3]])
    app.do("Undo")
    assert app.design == design


def test_the_plot_follows_the_design(start):
    app = start(example_design("rotating-squares"))
    app.do("Plot the opening")
    view = app.window.plots.panels[0].view
    highest = {trace.label: trace.points[:, 1].max() for trace in view.chart.traces}
    expected = {"widest hinge / 180°": 1, "width": 2**0.5, "height": 2**0.5, "area": 2, "Poisson’s ratio": -1}
    assert highest == pytest.approx(expected, abs=1e-3)
    app.do("Complete")
    assert not view.chart.traces


def test_the_opening_and_a_pose_are_exported(app, pick, tmp_path):
    pick(tmp_path / "opening.gif")
    app.do("Animated GIF", app.reply("Export…"))
    with Image.open(tmp_path / "opening.gif") as gif:
        assert gif.n_frames == len(app.window.editor.opening_player.opening.poses)
    slide(app, 0.5)
    pick(tmp_path / "pose.obj")
    app.do("Mesh as OBJ")
    rows = [line.split() for line in (tmp_path / "pose.obj").read_text().splitlines()]
    points = np.array([row[1:3] for row in rows if row[0] == "v"], float)
    assert np.ptp(points, axis=0) == pytest.approx((6 * 2**0.5,) * 2, abs=0.02)


def test_the_cut_dialog_warns_of_a_jam_and_still_exports(start, pick, tmp_path):
    app = start(example_design("rigid-rim"))
    pick(tmp_path / "cut.svg")

    def answer(dialog):
        app.wait_until(lambda: dialog.plan)
        assert "will be jammed" in dialog.warning.text()
        app.press("Export…", dialog)

    app.do("Export cut file", answer)
    assert (tmp_path / "cut.svg").exists()
