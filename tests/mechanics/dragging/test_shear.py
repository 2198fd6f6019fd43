"""Drags under the angle method."""

import numpy as np
import pytest

from kirigui import analyze, new_design
from kirigui.mechanics.dragging.shear import Shear
from kirigui.model.arrays import as_complex
from kirigui.model.designs import patterns
from tests.mechanics.measures import cell_centre, edge_lengths


def test_shearing_keeps_all_edges_and_the_determined_cells():
    design = patterns.with_random_moves(new_design(6, method="angle"), 0.2, seed=2)
    analysis = analyze(design)
    cells = design.sheet.cells
    before = cells.opened(0.7)
    target = cell_centre(cells, before, 35) + 1 - 0.5j
    after = Shear(analysis, 35).drag(before, target).pose
    assert cell_centre(cells, after, 35) == pytest.approx(target, abs=0.01)
    assert np.allclose(edge_lengths(cells, after), 1)

    def diagonals(vertices):
        corners = as_complex(vertices)[cells.vertices]
        return np.abs(corners[:, 0] - corners[:, 2])

    shear = np.abs(diagonals(after) - diagonals(before))
    assert shear[analysis.is_determined].max() < 1e-9
    assert shear.max() > 0.01


@pytest.mark.parametrize("cell", [0, 99, 130])
def test_shearing_a_large_sheet_leaves_a_far_edge_where_it_was(cell):
    design = new_design(10, method="angle")
    cells = design.sheet.cells
    before = cells.opened(0.7)
    start = cell_centre(cells, before, cell)
    after = Shear(analyze(design), cell).drag(before, start + 1 - 0.5j).pose
    assert cell_centre(cells, after, cell) == pytest.approx(start + 1 - 0.5j, abs=0.01)
    assert np.allclose(edge_lengths(cells, after), 1)
    has_stayed = np.abs(as_complex(after - before)) < 1e-12
    distances = np.abs(as_complex(before) - start)
    is_far = distances > distances.max() / 2  # the farthest along edges need not be so across the sheet
    assert np.count_nonzero(has_stayed & is_far) >= 2


def test_a_shear_out_of_reach_gets_as_far_with_a_jerk_as_with_a_gentle_pull():
    design = new_design(3, method="angle")
    cells = design.sheet.cells
    shear = Shear(analyze(design), 8)
    vertices = cells.opened(0.7)
    target = cell_centre(cells, vertices, 8) + 30 + 10j

    def miss_after(vertices, aims):
        for aim in aims:
            vertices = shear.drag(vertices, aim).pose
        return abs(target - cell_centre(cells, vertices, 8))

    start = cell_centre(cells, vertices, 8)
    gently = start + (target - start) * np.linspace(0, 1, 200) ** 2
    assert miss_after(vertices, gently) < abs(target - start) - 0.5
    assert miss_after(vertices, [target] * 3) == pytest.approx(miss_after(vertices, gently), abs=0.01)
