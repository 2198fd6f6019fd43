"""Tests of watching runs step by step."""

import pytest
from PIL import Image
from PySide6.QtCore import Qt

from kirigui import new_design


def test_two_runs_in_step_and_taking_one_over(start):
    app = start(mine := new_design(4, method="angle").with_fixed([5]))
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
    assert "close the run first" in app.why_unavailable("Clear")
    app.key(Qt.Key.Key_Delete)
    assert "close the run first" in app.window.status.text() and app.design == mine
    expected = player.replays[1].design_at(player.step)
    app.press("Edit right")
    assert app.design == expected and app.canvas.isVisible()
    app.do("Undo")
    assert app.design == mine


@pytest.mark.parametrize("side", [2, pytest.param(4, marks=pytest.mark.slow)])
def test_two_runs_are_exported_side_by_side_as_a_gif(start, side, pick, tmp_path):
    app = start(new_design(side, method="angle"))
    app.do("Watch runs", app.reply("Watch", k=1, Beside_it_k=25))
    player = app.window.area.player
    pick(tmp_path / "runs.gif")
    app.do("Animated GIF", app.reply("Export…", Size="720 pixels wide, for a page"))
    with Image.open(tmp_path / "runs.gif") as animation:
        assert animation.width == 2 * 720
        assert animation.n_frames == 3 * max(replay.rigid_at for replay in player.replays) + 1


def test_largest_cascade_is_not_offered_for_links(app):
    app.do("Watch runs", app.reply("Watch"))
    assert app.why_unavailable("Largest cascade") == "Links make no cascade."
    assert not app.window.area.player.largest_button.isVisible()


def test_a_watched_run_is_marked_only_beside_runs_of_its_kind(start):
    def marks():
        app.window.plots.rebuild()
        app.settle()
        return [len(panel.view.data.extras) for panel in app.window.plots.panels]

    app = start(new_design(5))
    for change, expected in (({"sizes": "6"}, [0, 0]), ({"methods": ["angle"]}, [0, 0]), ({}, [2, 1])):
        app.sweep(**change)
        app.settle()
        app.do("Watch runs", app.reply("Watch", k=3))
        assert marks() == expected
    app.do("Watch runs", app.reply("Watch", k=3, Rule="least efficient"))
    assert marks() == [0, 0]
