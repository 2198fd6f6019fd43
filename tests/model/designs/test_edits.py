"""Edits of whole designs, and the geometry of the sheets that they act on."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given

from kirigui import Design, InputError, analyze, new_design
from kirigui.model.designs import edits, patterns
from kirigui.model.designs.edits import Block
from kirigui.model.options.choices import Method, Shape
from kirigui.model.sheets.grids import SquareSheet
from tests import oracle
from tests.strategies import cell_designs, link_designs, sheets


@given(sheets(5))
def test_sites_are_both_ends_of_every_shared_edge(sheet):
    design = patterns.with_all_moves(Design(sheet))
    assert design.links == oracle.all_sites(oracle.tiles_of(oracle.record_of(design)["lattice"]))


@given(link_designs(5, kinds=(SquareSheet,)) | cell_designs(5))
def test_mirrors_and_turns_keep_the_rigidity_and_come_back(design):
    for change, period in (
        (partial(edits.mirrored, axis=0), 2),
        (partial(edits.mirrored, axis=1), 2),
        (edits.rotated, 4),
    ):
        changed = change(design)
        assert analyze(changed).summary() == analyze(design).summary()
        for _ in range(period - 1):
            changed = change(changed)
        assert changed == design


def test_a_mirror_and_a_turn_go_the_right_way():
    design = new_design(2, 3, method="angle").with_fixed(tiles=[0], holes=[0])
    assert (edits.mirrored(design, 0).fixed_tiles, edits.mirrored(design, 0).fixed_holes) == ([2], [1])
    assert edits.mirrored(design, 1).fixed_tiles == [3]
    assert edits.rotated(design).fixed_tiles == [1]


def test_triangles_mirror_only_where_they_map_onto_triangles():
    design = patterns.with_random_moves(new_design(2, 5, grid="triangle"), 0.5, seed=1)
    assert analyze(edits.mirrored(design, 0)).summary() == analyze(design).summary()
    with pytest.raises(InputError, match="odd number of columns"):
        edits.mirrored(new_design(2, 4, grid="triangle"), 0)


def test_resizing_keeps_what_fits_in_every_method():
    design = (
        new_design(3)
        .with_links([[0, 1, 1, 0], [7, 1, 8, 0]])
        .with_method(Method.ANGLE)
        .with_fixed([4, 8], [0, 3])
    )
    smaller = edits.resized(design, 2, 4)
    assert (smaller.fixed_tiles, smaller.fixed_holes) == ([5], [0])
    assert smaller.with_method(Method.CONNECTION).links == [[0, 1, 1, 0]]


def test_pasting_replaces_the_block_and_nothing_else():
    piece = edits.cropped(new_design(4).with_links([[5, 1, 6, 0], [0, 1, 1, 0]]), Block(1, 1, 2, 2))
    assert piece.links == [[0, 1, 1, 0]]
    pasted = edits.pasted(patterns.with_all_moves(new_design(4)), piece, 2, 2)
    assert len(pasted.links) == 48 - 8 + 1
    assert [10, 1, 11, 0] in pasted.links


def test_an_edit_within_a_block_leaves_the_rest():
    design = new_design(3, method="coordinate").with_fixed([0, 8])
    assert edits.apply_to_block(design, Block(0, 0, 1, 2), edits.inverted).fixed_tiles == [1, 8]


@pytest.mark.parametrize(("shape", "has_void"), [(Shape.DISK, False), (Shape.ANNULUS, True)])
def test_named_outlines_are_symmetric(shape, has_void):
    sheet = new_design(12, shape=shape).sheet
    assert not sheet.is_present[0, 0]
    assert np.array_equal(sheet.is_present, np.rot90(sheet.is_present))
    assert sheet.cells.has_void is has_void


@pytest.mark.parametrize("opening", [0, 0.4, 1])
def test_the_opened_sheet_has_square_tiles_in_reading_order(opening):
    cells = SquareSheet(3, 4).cells
    tiles = cells.opened(opening)[cells.vertices[:12]] @ [1, 1j]
    assert np.allclose(np.abs(tiles - np.roll(tiles, 1, axis=1)), 1)
    assert np.allclose(np.abs(tiles[:, 0] - tiles[:, 2]), 2**0.5)
    centres = tiles.mean(axis=1)
    assert np.allclose(np.angle([centres[1] - centres[0], centres[4] - centres[0]]), [0, np.pi / 2])
