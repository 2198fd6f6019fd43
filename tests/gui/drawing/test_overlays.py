"""Tests of the overlays and their legends."""

import numpy as np
import pytest

from kirigui import new_design
from kirigui.figures.charts.palette import LIGHT
from kirigui.files.native.lessons import example_design
from tests.gui.driver import colours_in


@pytest.mark.parametrize(
    ("example", "overlay", "colour"),
    [
        ("three-links-short", "Gains", LIGHT.good),
        ("rotating-squares", "Spare moves", LIGHT.bad),
        ("one-click", "Gains", LIGHT.good),
        ("only-exact", "Determined by geometry", LIGHT.bad),
        ("two-diagonals", "Ribbons", LIGHT.hues[1]),
        ("two-diagonals", "Colour by wave", 0xF0E442),
        ("minimal-angles", "Colour by move", LIGHT.tint(LIGHT.hues[2], 0.6)),
    ],
)
def test_overlays_are_off_until_asked_for_and_have_a_legend(start, example, overlay, colour):
    app = start(example_design(example))
    legend = app.canvas.scene.legend
    assert colour not in colours_in(app.canvas)
    app.do(overlay)
    assert colour in colours_in(app.canvas)
    assert app.canvas.scene.legend != legend


def test_clusters_pieces_and_releasable_cells_are_marked(start):
    def marked(symbol):
        layers = [
            each for each in app.canvas.scene.layers if np.array_equal(getattr(each, "symbol", ""), symbol)
        ]
        return [point for layer in layers for point in layer.points.tolist()]

    app = start(new_design(1, 3).with_links([[0, 1, 1, 0], [0, 2, 1, 3]]))
    app.do("Clusters and pieces")
    assert (marked([1, 1]), marked("cross")) == ([[0.5, 0.5], [1.5, 0.5]], [[2.5, 0.5]])
    app.open(new_design(3, method="angle").with_fixed([0, 1, 4], [0, 1]))
    app.do("Spare moves")
    assert marked("cross") == [app.centre(cell).tolist() for cell in (1, 4, 9, 10)]
