"""Tests of how slits, links and the marks at their sites are drawn."""

import numpy as np
import pytest

from kirigui import new_design
from kirigui.figures.charts.palette import LIGHT, Symbol
from kirigui.files.native.lessons import example_design
from kirigui.gui.drawing.scene import Marks


def test_slits_are_cuts_links_are_bridges_and_two_links_make_one_piece(start):
    def is_cut_along_the_seam():
        return [app.colour_at((1, y)) == LIGHT.background for y in (0.06, 0.5, 0.94)]

    app = start(new_design(1, 2))
    assert is_cut_along_the_seam() == [True, True, True]
    app.open(app.design.toggling(0))
    assert is_cut_along_the_seam() == [False, True, True]
    app.open(app.design.toggling(1))
    assert len({app.colour_at((x, 0.5)) for x in np.linspace(0.9, 1.1, 41)}) == 1


@pytest.mark.parametrize(
    "design",
    [
        new_design(3),
        new_design(3, grid="hexagon"),
        new_design(2, 4, grid="triangle"),
        example_design("kagome"),
    ],
    ids=lambda design: design.sheet.label,
)
def test_marks_grow_near_the_pointer_and_the_badge_covers_no_site(start, design):
    app = start(design)
    targets = app.canvas.scene.geometry.targets
    (specks,) = (layer for layer in app.canvas.scene.layers if isinstance(layer, Marks))
    for site in np.flatnonzero(app.document.current_analysis.gains)[:24]:
        app.hover(targets[site])
        rings = app.canvas.highlights["near"][-1]
        assert rings.size > 2 * specks.size and targets[site].tolist() in rings.points.tolist()
        (badge,) = (mark for mark in app.canvas.highlights["hover"] if mark.symbol == Symbol.DOT)
        assert np.linalg.norm(targets - badge.points, axis=1).min() > (badge.size + rings.size) / 2
