"""The folded shape, and the motions that bend it, measured on the vertices in space."""

import numpy as np
import pytest
from hypothesis import example
from hypothesis import strategies as st

from kirigui import analyze, complete, new_design
from kirigui.mechanics.bending import find_bending_mode
from kirigui.model.methods.miura import UNFOLDED, Fold
from tests.origami_oracle import bars, corners, rim_of, volume_gradient
from tests.properties import given_quick_and_slow
from tests.strategies import origami_designs


def stretches(size, bending):
    one, other = np.transpose(bars(*size))
    points = bending.rest.reshape(-1, 3)
    velocities = bending.velocities.reshape(-1, 3)
    return ((points[one] - points[other]) * (velocities[one] - velocities[other])).sum(axis=1)


def bends(size, bending):
    rows, cols = size
    points = bending.rest.reshape(-1, 3)
    velocities = bending.velocities.reshape(-1, 3)
    quads = [corners(cols, quad) for quad in range(rows * cols)]
    return np.array([(volume_gradient(points[quad]) * velocities[quad]).sum() for quad in quads])


@pytest.mark.parametrize("opening", [0, 0.3, 1])
def test_folding_keeps_every_length(opening):
    one, other = np.transpose(bars(3, 4))
    flat, folded = (fold.vertices(3, 4).reshape(-1, 3) for fold in (UNFOLDED, Fold.opened(opening)))
    lengths = [np.linalg.norm(points[one] - points[other], axis=1) for points in (flat, folded)]
    assert np.allclose(*lengths) and np.ptp(flat[:, 2]) == 0 and np.ptp(folded[:, 2]) > 0.1


@given_quick_and_slow(origami_designs(6), st.floats(0, 1), quick=8, slow=40)
@example(rim_of(7), 0.7)
def test_the_motions_stretch_no_bar_and_are_all_that_there_are(design, opening):
    size = design.sheet.size
    analysis = analyze(design)
    found = []
    for number in range(analysis.bending_dof):
        bending = find_bending_mode(design, opening, number)
        assert (bending.number, bending.count) == (number, analysis.bending_dof)
        found.append(bends(size, bending))
        largest = np.abs(found[-1]).max()
        assert largest > 0.01
        assert np.abs(stretches(size, bending)).max() < 1e-9 * largest
        assert np.abs(found[-1][analysis.is_rigid]).max(initial=0) < 1e-9 * largest
        assert np.allclose(np.abs(found[-1]) / largest, np.abs(bending.rates))
    if found:
        assert np.linalg.matrix_rank(found, tol=1e-10) == analysis.bending_dof
    else:
        assert find_bending_mode(design, opening, 0) is None


@pytest.mark.parametrize("opening", [0, 0.7, 1])
@pytest.mark.parametrize("released", [3, 200])
def test_a_large_sheet_s_motion_is_as_true(opening, released):
    """Going row by row in floating point would lose every digit here."""
    rigid = complete(new_design(60, 50, method="origami")).design
    design = rigid.removing(rigid.moves[:released])
    bending = find_bending_mode(design, opening, 1)
    found = np.abs(bends((60, 50), bending))
    assert np.abs(stretches((60, 50), bending)).max() < 1e-8 * found.max()
    assert found[design.moves].max() < 1e-8 * found.max()
