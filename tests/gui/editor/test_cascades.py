"""Tests of playing a cascade wave by wave, and of the Why tool."""

import numpy as np

from kirigui.figures.charts.palette import LIGHT
from kirigui.files.native.lessons import example_design
from kirigui.gui.drawing.scene import Lines
from kirigui.rigidity.completion.advice import hint


def make_best_move(app):
    app.click(hint(app.document.current_analysis)[0])


def test_a_cascade_plays_wave_by_wave_and_loses_no_click(start):
    app = start(example_design("one-click"))
    cascade_player = app.window.editor.cascade_player
    make_best_move(app)
    assert app.document.current_analysis.progress == 41
    assert cascade_player.playback_bar.is_playing
    cascade_player.playback_bar.slider.setValue(1)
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
    assert (
        not cascade_player.playback_bar.is_playing
        and app.window.editor.presenter.transient.cascade_frame is None
    )
    assert app.window.readout.headline.text() == "N 41 / 41"


def test_why(start):
    app = start(example_design("floppy-corner"))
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
    app.drag(app.canvas.scene.geometry.polygons.min(axis=(0, 1)) - 0.05)
    assert tool.explanation is None
