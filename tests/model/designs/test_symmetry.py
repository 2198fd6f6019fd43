"""Symmetries and motifs, against the coordinates of the moves."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from kirigui import InputError, new_design
from kirigui.model.designs import motifs, patterns
from kirigui.model.designs.edits import Block
from kirigui.model.designs.motifs import Motif
from kirigui.model.designs.scope import Scope
from kirigui.model.designs.symmetry import Symmetry
from tests.properties import given_quick_and_slow
from tests.strategies import designs, seeds

MAPS = {
    Symmetry.LEFT_RIGHT: [lambda z: -z.conjugate()],
    Symmetry.TOP_BOTTOM: [lambda z: z.conjugate()],
    Symmetry.BOTH_MIRRORS: [lambda z: -z.conjugate(), lambda z: z.conjugate(), lambda z: -z],
    Symmetry.TWO_FOLD: [lambda z: -z],
    Symmetry.FOUR_FOLD: [lambda z: 1j * z, lambda z: -z, lambda z: -1j * z],
}


def places(design):
    """A point for each move, from the middle of the whole sheet. A link's is near its end of the slit."""
    sheet = design.sheet
    points = design.definition.moves.places(sheet) @ [1, 1j]
    if not design.has_links:
        return points - complex(sheet.cols - 1, sheet.rows - 1) / 2
    corners = sheet.site_ends(sheet.corners)[:, 0] @ [1, 1j]
    return (points + corners) / 2 - sheet.full_sheet.centres.mean(axis=0) @ [1, 1j]


def moves_at(points, wanted):
    return {int(move) for point in wanted for move in np.flatnonzero(np.abs(points - point) < 1e-6)}


@given_quick_and_slow(designs(5), st.sampled_from(list(MAPS)), quick=50, slow=300)
def test_a_move_s_images_lie_where_the_symmetry_takes_it(design, symmetry):
    assume(not symmetry.why_unavailable(design.sheet))
    points = places(design)
    for move, point in enumerate(points):
        expected = moves_at(points, [point, *(image(point) for image in MAPS[symmetry])])
        assert set(Scope(symmetry=symmetry).with_images(design, np.array([move])).tolist()) == expected


@pytest.mark.parametrize("grid", ["square", "rectangle", "triangle", "hexagon"])
def test_a_symmetry_is_offered_just_where_the_sheet_has_it(grid):
    for rows, cols in np.ndindex(4, 4):
        design = new_design(rows + 2, cols + 2, grid=grid)
        points = places(design)
        for symmetry, images in MAPS.items():
            has_it = all(len(moves_at(points, map(image, points))) == len(points) for image in images)
            assert has_it or symmetry.why_unavailable(design.sheet), (design.sheet.label, symmetry)
            assert grid != "square" or has_it == (symmetry.why_unavailable(design.sheet) is None)


@given_quick_and_slow(designs(6), seeds, quick=25, slow=150)
def test_a_repeated_motif_is_the_block_and_its_seams_moved_by_whole_periods(design, seed):
    sheet = design.sheet
    assume(not sheet.omit and min(sheet.size) > 2)
    rng = np.random.default_rng(seed)
    top, left = sheet.align_block(int(rng.integers(sheet.rows - 1)), int(rng.integers(sheet.cols - 1)))
    block = Block(top, left, 2, 2)
    by_place = sheet.centres.reshape(*sheet.size, 2) @ [1, 1j]
    down, across = by_place[2, 0] - by_place[0, 0], by_place[0, 2] - by_place[0, 0]
    points = places(design)
    taken = points[design.is_made & block.touches_moves(design)]
    copies = [taken + i * down + j * across for i in range(-3, 4) for j in range(-3, 4)]
    filled = motifs.repeated(design, Motif.of(design, block), top, left, Block.all_of(sheet))
    assert set(filled.moves.tolist()) == moves_at(points, np.concatenate(copies))


@given(designs(5), seeds)
def test_cutting_a_block_and_pasting_it_back_loses_nothing(design, seed):
    sheet = design.sheet
    block = Block.around(sheet, np.random.default_rng(seed).integers(sheet.tile_count, size=2))
    motif = Motif.of(design, block)
    assert motifs.pasted(motifs.cut_out(design, block), motif, block.top, block.left) == design


def test_a_motif_whose_copies_would_not_fit_together_is_refused():
    design = patterns.with_all_moves(new_design(4, 6, grid="triangle"))
    with pytest.raises(InputError, match="even number of columns"):
        motifs.repeated(design, Motif.of(design, Block(0, 0, 2, 3)), 0, 0, Block.all_of(design.sheet))


def test_a_repeated_motif_brings_its_uncut_tiles():
    design = new_design(4).with_uncut([0, 1])
    filled = motifs.repeated(design, Motif.of(design, Block(0, 0, 2, 4)), 0, 0, Block.all_of(design.sheet))
    assert filled == new_design(4).with_uncut([0, 1, 8, 9])
