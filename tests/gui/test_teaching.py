from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTextBrowser

from kirigui import complete, new_design
from kirigui.files.lessons import built_in_lessons, example_design
from kirigui.gui.common.palette import LIGHT
from kirigui.gui.drawing.scene import Lines
from kirigui.rigidity.advice import hint


def make_best_move(app):
    app.click(hint(app.document.current)[0])


def test_a_cascade_plays_wave_by_wave_and_loses_no_click(app):
    app.open(example_design("one-click"))
    cascade_player = app.window.editor.cascade_player
    make_best_move(app)
    assert app.window.readout.headline.text() == "N 41 / 41"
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
    app.do("Animated GIF")
    with Image.open(tmp_path / "runs.gif") as animation:
        assert animation.n_frames == 3 * max(replay.rigid_at for replay in player.replays) + 1
    assert "close the run first" in app.refusal("Clear")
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
        and app.window.large_readout.isVisible()
        and not app.window.sweep_panel.isVisible()
    )
    app.key(Qt.Key.Key_C)
    assert app.window.large_readout.headline.text() == "DOF 3"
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


def click_minimal_links(app):
    for move in complete(app.design).design.moves:
        app.click(move)


def remove_until_some_link_is_needed(app):
    while app.document.current.is_spare.sum() > 16:
        app.click(np.flatnonzero(app.document.current.is_spare)[0])


def ask_why(app):
    app.do("Why?")
    app.drag(app.centre(np.flatnonzero(~app.design.is_made)[0]))


def watch(app, step, **fields):
    app.do("Watch runs", app.reply("Watch", **fields))
    app.window.area.player.transport.slider.setValue(step)


def play_motion(app):
    app.press("Play")
    app.wait_until(lambda: app.window.editor.opening_player.share)


def slide_open(app):
    slider = app.window.editor.opening_player.transport.slider
    slider.setValue(slider.maximum())


def follow_hint(app):
    app.do("Hint")
    app.key(Qt.Key.Key_Space)


def link_clusters_until_done(app):
    while not app.window.lesson.is_done:
        app.click(np.flatnonzero(app.document.current.gains)[0])


def doing(name):
    return lambda app: app.do(name)


SOLUTIONS = {
    "Counting DOF": [lambda app: app.click(0), lambda app: app.click(1), click_minimal_links],
    "Redundant links": [doing("Spare moves"), remove_until_some_link_is_needed, doing("Prune")],
    "A cascade": [lambda app: app.click(9), make_best_move, doing("Step back"), ask_why],
    "The power of k": [
        lambda app: watch(app, 5),
        lambda app: watch(app, 25, k=1, Beside_it_k=25),
        doing("Run sweep"),
    ],
    "What the local rule misses": [doing("Determined by geometry"), ask_why, doing("Exact propagation")],
    "Jamming": [slide_open, doing("Slits"), follow_hint, link_clusters_until_done],
    "Take the tour": [play_motion, make_best_move, doing("Complete"), make_best_move, doing("Run sweep")],
}


@pytest.mark.parametrize("title", [*built_in_lessons(), "Take the tour"])
def test_every_lesson_waits_and_can_be_played_through(app, title):
    app.do(title)
    panel = app.window.lesson
    assert len(SOLUTIONS[title]) == len(panel.lesson.steps)
    for number, solve in enumerate(SOLUTIONS[title]):
        assert "not met yet" in app.refusal("Next lesson step")
        app.key(Qt.Key.Key_PageDown)
        assert (panel.number, panel.is_done) == (number, False)
        solve(app)
        app.settle()
        app.press(panel.next_button.text(), panel)
        app.settle()
    assert not panel.isVisible()


def test_the_tour_is_offered_once_and_a_lesson_never_replaces_the_user_s_design(app):
    for is_offered in (True, False):
        app.window.notices.dismiss("welcome")
        app.window.lessons.offer_tour()
        assert ("welcome" in app.window.notices.texts) == is_offered
    app.click(0)
    app.do("Counting DOF", app.reply("Cancel"))
    assert not app.window.lesson.isVisible()
    app.do("Counting DOF", app.reply("Discard"))
    app.open(replace(new_design(2), title="mine"))
    assert not app.window.lesson.isVisible()
