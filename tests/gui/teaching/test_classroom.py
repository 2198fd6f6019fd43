"""Tests of presenting to a class, hiding the answer, and the help pages."""

import re

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QLabel, QTextBrowser

from kirigui.figures.charts.palette import LIGHT
from kirigui.files.native.lessons import example_design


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
def test_the_answer_can_be_hidden_until_the_class_has_guessed(start, example, secret):
    def shown():
        app.hover(app.target(0))
        labels = [*app.window.findChildren(QLabel), *app.window.findChildren(QAbstractButton)]
        return " ".join(label.text() for label in labels if label.isVisible())

    app = start(example_design(example))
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
