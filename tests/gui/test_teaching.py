import re

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QLabel, QTextBrowser

from kirigui import new_design
from kirigui.figures.charts.palette import LIGHT
from kirigui.files.native.lessons import example_design
from kirigui.gui.drawing.scene import Lines
from kirigui.rigidity.completion.advice import hint


def make_best_move(app):
    app.click(hint(app.document.current)[0])


def test_a_cascade_plays_wave_by_wave_and_loses_no_click(app):
    app.open(example_design("one-click"))
    cascade_player = app.window.editor.cascade_player
    make_best_move(app)
    assert app.document.current.progress == 41
    assert cascade_player.transport.is_playing
    cascade_player.transport.slider.setValue(1)
    app.do("Step forward")
    waves = cascade_player.cascade.waves
    assert (
        app.canvas.scene.layers[0].fills.tolist()
        == np.select(
            [app.design.is_made, waves == 1, waves == 2, np.arange(41) < 25],
            [LIGHT.fixed, LIGHT.implied, LIGHT.accent, LIGHT.tile],
            LIGHT.hole,
        ).tolist()
    )
    assert app.window.readout.headline.text() == f"N {(waves <= 2).sum()} / 41"
    assert app.window.readout.badge.text() == f"wave 2 of {waves.max()}"
    (arrows,) = (layer for layer in app.canvas.scene.layers if isinstance(layer, Lines))
    assert len(arrows.ends) == 3 * (waves == 2).sum()
    app.do("Play or pause")
    app.click(late := int(np.argmax(waves)))
    assert app.design.is_made[late]
    app.do("Undo")
    app.do("Undo")
    app.press("Animate")
    make_best_move(app)
    assert not cascade_player.transport.is_playing and app.window.editor.presenter.stage.moment is None
    assert app.window.readout.headline.text() == "N 41 / 41"


def test_why(app):
    app.open(example_design("floppy-corner"))
    app.do("Why?")
    tool = app.window.editor.why_tool
    for cell, words in (
        (0, "is floppy"),
        (app.design.moves[0], "it is fixed"),
        (24, "fixed"),
        (17, "three other cells"),
    ):
        app.drag(app.centre(cell))
        assert words in tool.sentence.text()
    assert (
        app.colour_at(app.canvas.scene.geometry.polygons[tool.explanation.fixed[0]][:2].mean(axis=0))
        != LIGHT.faint
    )


def test_two_runs_in_step_and_taking_one_over(app, pick, tmp_path):
    app.open(mine := new_design(4, method="angle").with_fixed([5]))
    app.sweep(methods=["angle"], sizes="4")
    app.settle()
    app.do("Watch runs", app.reply("Watch", k=1, Beside_it_k=25))
    player = app.window.area.player
    app.do("Step forward")
    assert [
        "1 candidate" in player.views[0].scene.caption,
        "25 candidates" in player.views[1].scene.caption,
    ] == [True] * 2
    app.do("Largest cascade")
    assert player.step == min(replay.largest_step for replay in player.replays)
    app.wait_until(
        lambda: (
            (extras := app.window.plots.panels[0].view.data.extras)
            and extras[0].points[0, 0] == player.step / 25
        )
    )
    pick(tmp_path / "runs.gif")
    app.do("Animated GIF", app.reply("Export…", Size="720 pixels wide, for a page"))
    with Image.open(tmp_path / "runs.gif") as animation:
        assert animation.width == 2 * 720
        assert animation.n_frames == 3 * max(replay.rigid_at for replay in player.replays) + 1
    assert "close the run first" in app.why_unavailable("Clear")
    app.key(Qt.Key.Key_Delete)
    assert "close the run first" in app.window.status.text() and app.design == mine
    expected = player.replays[1].design_at(player.step)
    app.press("Edit right")
    assert app.design == expected and app.canvas.isVisible()
    app.do("Undo")
    assert app.design == mine


def test_presentation_by_keys_alone(app):
    app.key(Qt.Key.Key_F5)
    assert (
        app.window.isFullScreen()
        and app.window.workspace.readout.isVisible()
        and not app.window.sweep_panel.isVisible()
    )
    app.key(Qt.Key.Key_C)
    assert app.window.workspace.readout.headline.text() == "DOF 3"
    app.key(Qt.Key.Key_R, Qt.KeyboardModifier.ControlModifier)
    assert app.window.plots.panels[1].isVisible()
    app.key(Qt.Key.Key_V)
    assert not app.window.plots.panels[1].isVisible()
    app.key(Qt.Key.Key_Escape)
    assert app.window.sweep_panel.isVisible() and not app.window.isFullScreen()


def test_help_lists_the_keys_and_the_terms(app):
    app.do("Shortcuts")
    app.do("Terms")
    keys, terms = (page.toPlainText() for page in app.window.findChildren(QTextBrowser))
    assert "Ctrl+R" in keys and "Degrees of freedom" in terms


def test_largest_cascade_is_not_offered_for_links(app):
    app.do("Watch runs", app.reply("Watch"))
    assert app.why_unavailable("Largest cascade") == "Links make no cascade."
    assert not app.window.area.player.largest_button.isVisible()


def test_a_presentation_enlarges_all_that_is_read(app):
    window = app.window
    app.do("Counting DOF")
    plot = window.plots.panels[0].view.plot

    def heights():
        labels = (window.lesson.text, window.lesson.goals, window.status, app.canvas)
        fonts = [*(label.font() for label in labels), plot.getAxis("left").style["tickFont"]]
        return np.array([font.pointSizeF() for font in fonts])

    usual = heights()
    app.key(Qt.Key.Key_F5)
    assert (heights() > 1.4 * usual).all()
    app.key(Qt.Key.Key_F5)
    assert heights() == pytest.approx(usual)


@pytest.mark.parametrize(("example", "secret"), [("three-links-short", "DOF 9"), ("floppy-corner", "N 40")])
def test_the_answer_can_be_hidden_until_the_class_has_guessed(app, example, secret):
    def shown():
        app.hover(app.target(0))
        labels = [*app.window.findChildren(QLabel), *app.window.findChildren(QAbstractButton)]
        return " ".join(label.text() for label in labels if label.isVisible())

    app.open(example_design(example))
    app.do("Gains")
    assert secret in shown()
    app.key(Qt.Key.Key_Q)
    assert not re.search(r"DOF [\d+−]|N \d|jammed|would turn|no change", shown())
    assert {*app.canvas.scene.layers[0].fills.tolist()} <= {
        LIGHT.material,
        LIGHT.tile,
        LIGHT.hole,
        LIGHT.fixed,
    }
    assert not any("gain" in entry.text or "adds" in entry.text for entry in app.canvas.scene.legend)
    app.do("Watch runs", app.reply("Watch"))
    assert app.window.area.player.views[0].scene.caption.endswith(" ?")
    app.key(Qt.Key.Key_Escape)
    app.key(Qt.Key.Key_Q)
    assert secret in shown()
