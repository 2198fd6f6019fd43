"""Each lesson is done by a learner who knows only its text, and what is on the screen."""

import json
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from kirigui import Sweep, new_design, run_sweep, summarize
from kirigui.figures.charts.palette import LIGHT, Symbol
from kirigui.figures.plots.registry import PLOTS
from kirigui.files.native.lessons import built_in_lessons
from kirigui.gui.drawing.scene import Marks


def marked(app, symbol, colour):
    layers = [*app.canvas.scene.layers, *(layer for each in app.canvas.highlights.values() for layer in each)]
    found = [m.points for m in layers if isinstance(m, Marks) and (m.symbol, m.colour) == (symbol, colour)]
    return np.vstack([np.zeros((0, 2)), *found])


def anywhere(app, rng):
    return rng.permutation(app.canvas.scene.geometry.targets)


def click_where_told(app, rng, *promises):
    """Points here and there until the status line makes one of the promises, the first if it can."""
    for promise in promises:
        for point in anywhere(app, rng):
            app.hover(point)
            if promise in app.window.status.text():
                app.drag(point)
                return True
    return False


def pressing(*keys):
    def act(app, _):
        for key in keys:
            app.keys(key)

    return act


def told(*promises):
    return lambda app, rng: click_where_told(app, rng, *promises)


def link_by_best_gains(app, rng):
    while click_where_told(app, rng, "Add this link: DOF −2", "Add this link: DOF −1"):
        pass


def link_four_that_take_two(app, rng):
    targets = app.canvas.scene.geometry.targets
    is_at_the_middle = np.linalg.norm(targets - 1, axis=1) < 0.5
    while len(app.design.moves) < 4:
        if not click_where_told(app, rng, "Add this link: DOF −2"):
            app.drag(rng.choice(targets[is_at_the_middle & app.design.is_made]))
    link_by_best_gains(app, rng)


def click_squares(app, rng):
    while len(squares := marked(app, Symbol.SQUARE, LIGHT.bad)) > 10:
        app.drag(rng.choice(squares))


def fix_a_hole_between(app, rng):
    app.drag(app.centre(rng.choice([9, 10])))


def ask_why(*colours):
    def act(app, rng):
        app.keys("W")
        app.window.editor.cascade_player.finish()
        app.settle()
        cells = app.canvas.scene.layers[0]
        app.drag(rng.choice(cells.centres[np.isin(cells.fills, colours)]))

    return act


def watch_until(step, **fields):
    def act(app, _):
        app.answering(lambda: app.keys("Ctrl+W"), app.reply("Watch", **fields))
        app.window.area.player.playback_bar.slider.setValue(step)

    return act


def play_motion(app, _):
    app.press("Play")
    app.wait_until(lambda: app.window.editor.opening_player.share)


def slide_open(app, _):
    slider = app.window.editor.opening_player.playback_bar.slider
    slider.setValue(slider.maximum())


def link_until_jammed(app, rng):
    readout = app.window.readout
    while "jammed" not in readout.deployment_verdict.badge.text():
        click_where_told(app, rng, "Add this link: DOF −")
        while readout.badge.text() != "floppy" and app.action("Undo").isEnabled():
            app.keys("Ctrl+Z")


def flatten_all(app, rng):
    app.window.editor.cascade_player.animate.setChecked(False)
    while click_where_told(app, rng, "would turn flat"):
        pass


def click_the_ring(app, _):
    app.keys("H")
    app.drag(*marked(app, Symbol.RING, LIGHT.bad))


# The words of each step that are acted on, and the act.
LEARNER = {
    "Counting DOF": [
        ("Click near one end of the slit", lambda app, rng: app.drag((1, rng.choice([0.1, 0.9])))),
        ("link both ends", link_by_best_gains),
        ("click a link at the middle", link_four_that_take_two),
    ],
    "Spare links": [("Press R", pressing("R")), ("at most 10", click_squares), ("Prune (X)", pressing("X"))],
    "A cascade": [
        ("one of the two holes", fix_a_hole_between),
        ("makes all 41 rigid", told("25 cells would turn rigid")),
        ("Play (P)", pressing("P")),
        ("with a small dot", ask_why(LIGHT.implied)),
    ],
    "The power of k": [
        ("until step 5", watch_until(5)),
        ("step 25", watch_until(25, k=1, Beside_it_k=25)),
        ("Run (Ctrl+R)", pressing("Ctrl+R")),
    ],
    "What the local rule misses": [
        ("Press D", pressing("D")),
        ("Press B", pressing("B")),
        ("one with no dot", ask_why(LIGHT.tile, LIGHT.hole)),
        ("(Shift+X)", pressing("Shift+X")),
    ],
    "Jamming": [
        ("all the way to open", slide_open),
        ("Press J", pressing("J")),
        ("Hint (H), and then Space", pressing("H", "Space")),
        ("says jammed", link_until_jammed),
    ],
    "Folding and bending": [
        ("press Bend", lambda app, _: app.press("Bend")),
        ("Fix a third", told("2 quads would turn flat")),
        ("Fix only quads that can still bend", flatten_all),
        ("Prune (X)", lambda app, rng: (app.keys("X"), flatten_all(app, rng))),
    ],
    "Take the tour": [
        ("Press Play", play_motion),
        ("one that has a badge", told("Add this link: DOF −")),
        ("Complete (C)", pressing("G", "C")),
        ("click the ringed cell", click_the_ring),
        ("press Run", lambda app, _: app.press("Run")),
    ],
}


@pytest.mark.parametrize("seed", [pytest.param(0, marks=pytest.mark.slow), 3])
@pytest.mark.parametrize("title", [*built_in_lessons(), "Take the tour"])
def test_doing_what_the_text_says_passes_each_step(start, title, seed):
    app = start(new_design(1))
    rng = np.random.default_rng(seed)
    app.do(title)
    panel = app.window.lesson
    for words, act in LEARNER[title]:
        assert words in panel.text.text()
        assert panel.next_button.text() == "Skip" and "○" in panel.goals.text()
        act(app, rng)
        app.settle()
        assert panel.goals.text() == "✓ Done", words
        app.press("Finish" if app.window.guide.is_last else "Next", panel)
        app.settle()
    assert not panel.isVisible() and not app.window.isWindowModified()


def test_the_power_of_k_claims_no_more_than_every_seed_gives():
    for seed in range(3):
        blind, choosy = run_sweep(Sweep(methods="angle", sizes=6, ks=[1, 25], runs=2000, seed=seed)).series
        assert min(blind.rigid_at.min(), choosy.rigid_at.min()) == 21
        assert np.mean(choosy.rigid_at <= 25) > 0.9 and np.mean(blind.rigid_at > 35) > 0.9
        results = run_sweep(Sweep(methods="angle", sizes=15, ks=[1, 25], seed=seed))
        blind, choosy = summarize(results)["series"]
        assert choosy["r_c"] < blind["r_c"] / 2 and choosy["width"] < blind["width"] / 2


def test_a_lesson_s_sweep_is_the_one_that_the_plots_show(app):
    plots = app.window.plots
    app.window.sweep_panel.overlay.setChecked(True)
    app.sweep(methods=["coordinate"])
    app.settle()
    plots.filter_bar.k.setCurrentText("k = 5")
    plots.panels[1].chooser.setCurrentText(PLOTS["width"].text)
    app.do("The power of k")
    watch_until(3)(app, None)
    app.keys("PgDown")
    app.keys("PgDown")
    assert not app.window.area.is_watching
    app.press("Run")
    app.settle()
    chart = plots.panels[1].view.chart
    assert (chart.name, len(chart.traces)) == ("angle-most-p", 5)


def test_goals_show_their_progress_and_steps_can_be_skipped_and_taken_again(app):
    panel = app.window.lesson
    app.do("Counting DOF")
    assert panel.goals.text() == "○ DOF: 4 (now 6)" and not panel.back_button.isEnabled()
    app.press("Skip")
    app.click(0)
    assert panel.goals.text() == "○ DOF: 3 (now 4)"
    app.press("Skip")
    app.click(0)
    assert panel.goals.text() == "○ The sheet is rigid\n○ Moves made: 5 (now 1)"
    app.press("Back", panel)
    app.settle()
    assert (panel.count.text(), app.design) == ("Step 2 of 3", new_design(1, 2))


def test_the_badge_agrees_with_the_lesson_on_the_local_rule(app):
    app.do("What the local rule misses")
    app.keys("D")
    assert f"“{app.window.readout.badge.text()}”" in app.window.lesson.text.text()


def test_only_the_user_s_own_work_is_asked_about(app, pick, tmp_path):
    app.click(0)
    app.do("Counting DOF", app.reply("Cancel"))
    assert not app.window.lesson.isVisible()
    app.do("Counting DOF", app.reply("Discard"))
    app.click(0)
    app.do("Spare links")
    app.click(0)
    app.press("Leave")
    assert not app.window.isWindowModified()
    app.click(1)
    app.do("Counting DOF", app.reply("Discard"))
    pick(tmp_path / "kept.kiri")
    app.do("Save")
    app.click(0)
    app.do("Next lesson step")
    app.do("Next lesson step", app.reply("Cancel"))
    assert (app.window.guide.number, len(app.design.moves)) == (1, 1)
    app.open(replace(new_design(2), title="mine"))
    assert not app.window.lesson.isVisible()


def test_a_lesson_s_words_are_never_markup(app, pick, tmp_path):
    words = "<h1>a &amp; b</h1> <img src='x.png'> **c**"
    lesson = {"format": "kirigui-lesson", "version": 1, "title": words, "steps": [{"text": words}]}
    pick(tmp_path / "l.json").write_text(json.dumps(lesson))
    app.do("Open a lesson")
    labels = [label for label in app.window.findChildren(QLabel) if words in label.text()]
    assert [label.textFormat() for label in labels] == [Qt.TextFormat.PlainText] * 2
