"""Tests of editing a design with the mouse, the keys and the menus."""

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from kirigui import analyze, new_design
from kirigui.figures.charts.palette import LIGHT
from kirigui.files.native.lessons import example_design
from kirigui.model.designs import patterns
from tests.gui.driver import colours_in

Key, SHIFT = Qt.Key, Qt.KeyboardModifier.ShiftModifier


def test_clicking_a_pattern_rigid(app):
    readout = app.window.readout
    app.open(new_design(1, 2))
    app.hover(app.target(0))
    assert "DOF −2" in app.window.status.text()
    app.click(0)
    assert (readout.headline.text(), readout.badge.text()) == ("DOF 4", "floppy")
    assert "DOF +2" in app.window.status.text()
    assert (app.colour_at(app.target(0)), app.colour_at(app.centre(0))) == (LIGHT.ink, LIGHT.material)
    app.click(1)
    assert (readout.headline.text(), readout.badge.text()) == ("DOF 3", "rigid with the fewest possible")
    assert "2 links; the best rigid design has 2" in readout.details.text()
    assert app.colour_at(app.centre(0)) != LIGHT.material
    app.click(0)
    assert app.design.links == [[0, 2, 1, 3]]


def test_cells_preview_and_look_different(app):
    app.window.editor.cascade_player.animate.setChecked(False)
    app.open(new_design(3, method="angle").with_fixed([1, 4]))
    app.hover(app.target(9))
    assert "2 cells would turn rigid" in app.window.status.text()
    app.click(9)
    app.hover((-9, -9))
    assert app.window.readout.headline.text() == "N 4 / 13"
    assert [app.colour_at(app.centre(cell) + np.array([0, 0.22])) for cell in (4, 10, 8)] == [
        LIGHT.fixed,
        LIGHT.implied,
        LIGHT.tile,
    ]
    app.do("Coordinates")
    app.drag(app.centre(9))
    app.click(4)
    assert (app.design.fixed_tiles, app.design.fixed_holes) == ([4], [])


def test_a_drag_is_one_undo_step_and_modes_lose_nothing(start):
    app = start(empty := new_design(4))
    app.drag((1, 0.25), (1, 3.75))
    assert len((painted := app.design).links) == 8
    app.do("Angles")
    app.click(0)
    app.do("Links")
    assert app.design.links == painted.links
    for _ in range(4):
        app.do("Undo")
    assert app.design == empty
    assert not app.window.isWindowModified()
    app.do("Redo")
    assert app.design == painted
    assert app.window.isWindowModified()


def test_every_site_is_within_reach_of_the_keys(start):
    app = start(new_design(3))
    rng, reached = np.random.default_rng(0), set()
    for key in rng.choice([Key.Key_Left, Key.Key_Right, Key.Key_Up, Key.Key_Down], 500):
        QTest.keyClick(app.canvas, Key(key))
        reached.add(app.canvas.scene.geometry.move_at(app.canvas.pointer))
    assert reached == set(range(24))
    app.key(Key.Key_Space)
    assert len(app.design.links) == 1


def test_shortcuts_and_painting_by_keys(start):
    app = start(new_design(4))
    app.key(Key.Key_3)
    app.click(0)
    app.key(Key.Key_Space)
    for _ in range(3):
        QTest.keyPress(app.canvas, Key.Key_Right, SHIFT)
    app.key(Key.Key_Shift)
    assert app.design.fixed_tiles == [0, 1, 2, 3]
    app.key(Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert app.design.fixed_tiles == []


def test_zoom_keeps_the_point_under_the_wheel_and_fit_returns(app):
    fitted, at = app.canvas.camera, QPointF(400, 200)
    wheel = QWheelEvent(
        at,
        at,
        QPoint(),
        QPoint(0, 360),
        Qt.MouseButton.NoButton,
        Qt.KeyboardModifier.NoModifier,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    QApplication.sendEvent(app.canvas, wheel)
    assert app.canvas.camera.scale > 1.9 * fitted.scale
    assert app.canvas.camera.to_scene(400, 200) == pytest.approx(fitted.to_scene(400, 200))
    app.do("Fit")
    assert app.canvas.camera == fitted


def test_a_large_sheet_is_drawn_and_takes_clicks(start):
    app = start(patterns.with_random_moves(new_design(120), 0.45, seed=0))
    assert set(app.canvas.scene.layers[0].fills.tolist()) <= colours_in(app.canvas)
    before = app.design
    app.click(30_000)
    assert app.design == before.toggling(30_000)
    assert app.document.current_analysis.dof == analyze(app.design).dof


def test_resize_outline_and_brush(app):
    controls = app.window.sheet_controls
    app.open(new_design(3).with_links([[0, 1, 1, 0], [7, 1, 8, 0]]))
    controls.rows.stepDown()
    app.settle()
    assert (app.design.sheet.label, app.design.links) == ("2×3", [[0, 1, 1, 0]])
    app.do("Outline")
    app.drag((1.5, 0.5), (1.5, 1.5))
    assert app.design.sheet.omit == {1, 4}
    assert "can never be rigid" in app.window.readout.details.text()
    app.drag((1.5, 0.5))
    assert app.design.sheet.omit == {4}
    app.open(new_design(9, method="angle"))
    controls.shape.setCurrentText("annulus")
    app.settle()
    assert "inner void" in app.window.readout.details.text()
    assert "inner void" in app.why_unavailable("Exact propagation")
    assert not app.action("Exact propagation").isChecked()


def test_block_editing(start):
    app = start(new_design(4, method="coordinate").with_fixed([0, 15]))
    app.do("Select")
    app.drag(app.centre(0), app.centre(5))
    for name, tiles in {
        "Mirror left to right": [1, 15],
        "Mirror top to bottom": [5, 15],
        "Rotate": [4, 15],
        "Invert": [0, 1, 5, 15],
        "Cut": [15],
    }.items():
        app.do(name)
        assert app.design.fixed_tiles == tiles
    app.drag(app.centre(2))
    app.do("Paste")
    assert app.design.fixed_tiles == [2, 3, 7, 15]
    app.do("Select all")
    app.do("Clear")
    assert app.design.fixed_tiles == []


def test_starting_points(app):
    app.do("New", app.reply("Create", Rows=5, Columns=5))
    for name, answers, links in (
        ("Full", [], 80),
        ("Rotating squares", [], 40),
        ("Random", [app.reply("Scatter", Density=25)], 20),
        ("Minimal", [], 36),
        ("Empty", [], 0),
    ):
        app.do(name, *answers)
        assert len(app.design.links) == links
    app.do("New", app.reply("Create", Tiles="triangles"))
    assert app.action("Rotating squares").text() == "Kagome"
    assert "needs" in app.why_unavailable("Angles")


def test_hint_complete_and_prune(app):
    app.do("Hint")
    app.key(Key.Key_Space)
    assert app.document.current_analysis.dof == 6
    hinted = app.design
    app.do("Complete")
    assert app.document.current_analysis.rigid
    assert app.window.readout.outcome_label.text() == "Added 3 links. No fewer would finish this design."
    app.do("Undo")
    assert app.design == hinted
    app.do("Full")
    assert app.window.readout.badge.text() == "rigid"
    app.do("Prune")
    assert app.window.readout.badge.text() == "rigid, nothing removable"


def test_cancelling_complete_leaves_the_design(start):
    app = start(empty := new_design(200))
    timer = QTimer(interval=20)
    timer.timeout.connect(
        lambda: (dialog := QApplication.activeModalWidget()) and app.press("Cancel", dialog)
    )
    timer.start()
    app.do("Complete")
    timer.stop()
    assert (app.design, app.error) == (empty, None)


def test_moving_rotating_squares(start):
    app = start(example_design("rotating-squares"))
    app.do("Pull")
    tool, corner = app.window.editor.pull_tool, app.centre(24)
    app.drag(*(corner + 0.15 * step for step in range(8)))
    assert np.linalg.norm(app.centre(24) - corner) > 0.7
    assert "DOF 4 in this pose, 11 closed" in tool.message.text()
    app.press("Return to closed")
    app.settle()
    assert app.centre(24) == pytest.approx(corner)
    app.drag(app.centre(12))
    app.press("Play")
    app.wait_until(lambda: np.linalg.norm(app.centre(24) - corner) > 0.2)
    assert app.centre(12) == pytest.approx((2.5, 2.5))
    assert not app.window.isWindowModified()


def test_shearing_and_the_opening_slider(start):
    app = start(example_design("floppy-corner"))
    before = app.canvas.scene.geometry.polygons
    app.do("Pull")
    app.drag(app.centre(0), app.centre(0) + np.array([0.3, 0]), app.centre(0) + np.array([0, 0.3]))
    moved = np.abs(app.canvas.scene.geometry.polygons - before).max(axis=(1, 2)) > 1e-6
    assert np.flatnonzero(moved).tolist() == [0]
    app.window.editor.opening.setValue(0)
    app.settle()
    assert np.ptp(app.canvas.scene.geometry.polygons[..., 0]) == pytest.approx(5)


def test_a_long_readout_is_not_clipped(start):
    app = start(new_design(9, method="angle", shape="annulus"))
    details = app.window.readout.details
    app.settle()
    assert details.height() >= details.heightForWidth(details.width()) > 3 * details.fontMetrics().height()


def test_a_tube_is_edited_across_its_seam(start):
    app = start(linked := new_design(4).with_links([[0, 1, 1, 0]]))
    app.window.sheet_controls.shape.setCurrentText("tube")
    app.settle()
    assert (app.design.sheet.label, app.design.method) == ("4×4 tube", "angle")
    assert "takes no links" in app.window.status.text()
    assert "not a tube" in app.why_unavailable("Links")
    assert any("seam" in entry.text for entry in app.canvas.scene.legend)
    first_seam_hole = 16 + 3
    for move in (4, 7, first_seam_hole):
        app.click(move)
    assert app.design.fixed_holes == [3]
    assert np.flatnonzero(app.document.analysis.is_rigid).tolist() == [
        4,
        7,
        first_seam_hole,
        first_seam_hole + 4,
    ]
    app.window.sheet_controls.cols.stepUp()
    app.settle()
    assert app.design.sheet.label == "4×6 tube"
    for _ in range(5):
        app.do("Undo")
    assert app.design == linked


@pytest.mark.slow
def test_clicks_and_undos_on_a_large_sheet_draw_on_the_last_analysis(start):
    app = start(patterns.with_random_moves(new_design(40), 0.42, seed=0))
    tape = app.document.current_analysis.rigidity.sampled_basis.basis.log
    for step, move in enumerate(np.random.default_rng(0).integers(app.design.move_count, size=9)):
        before = app.design
        app.click(move) if step % 3 < 2 else app.do("Undo")
        assert app.design != before
        assert app.document.current_analysis.summary() == analyze(app.design).summary()
        assert app.window.readout.headline.text() == analyze(app.design).headline
    assert app.document.current_analysis.rigidity.sampled_basis.basis.log is tape


def test_the_preview_ends_when_the_pointer_leaves_the_canvas(start):
    app = start(new_design(3))
    untouched = app.canvas.grab().toImage()
    app.hover(app.target(0))
    assert app.canvas.grab().toImage() != untouched
    QApplication.sendEvent(app.canvas, QEvent(QEvent.Type.Leave))
    app.settle()
    assert app.canvas.grab().toImage() == untouched


def test_the_outline_is_edited_by_keyboard_and_its_omitted_tiles_show_only_meanwhile(start):
    app = start(new_design(3))
    app.do("Outline")
    app.hover(app.centre(1))
    app.key(Qt.Key.Key_Space)
    assert app.design.sheet.tile_numbers.tolist() == [0, 2, 3, 4, 5, 6, 7, 8]
    assert app.window.editor.presenter.view_options.shows_omitted
    app.do("Edit")
    assert not app.window.editor.presenter.view_options.shows_omitted


def test_the_view_follows_the_keyboard_cursor(start):
    app = start(new_design(8))
    for _ in range(6):
        app.do("Zoom in")
    _, _, right, _ = np.ravel(app.canvas.visible_bounds)
    assert right < app.canvas.scene.geometry.polygons[..., 0].max()
    for _ in range(20):
        app.key(Qt.Key.Key_Right)
    assert np.ravel(app.canvas.visible_bounds)[2] > right
