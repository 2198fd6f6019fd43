import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kirigui import InputError, analyze, complete, new_design
from kirigui.files.native.designs import parse_design, serialize_design
from kirigui.model.designs import edits, patterns
from kirigui.model.designs.symmetry import Symmetry
from kirigui.model.options.choices import Shape
from tests import oracle


@st.composite
def tubes(draw):
    method = draw(st.sampled_from(["angle", "coordinate"]))
    design = new_design(
        draw(st.integers(2, 5)), draw(st.sampled_from([2, 4, 6])), method=method, shape="tube"
    )
    omitted = draw(st.sets(st.integers(0, design.sheet.tile_count - 1), max_size=2))
    design = edits.with_tiles(design, np.array(list(omitted), int), present=False)
    return patterns.with_random_moves(design, draw(st.floats(0, 0.6)), draw(st.integers(0, 999)))


@given(tubes())
def test_rigidity_spreads_across_the_seam_as_anywhere_else(design):
    analysis = analyze(design)
    expected = oracle.rigid_set(oracle.cells_in(design), design.method, "full", design.moves.tolist())
    assert set(np.flatnonzero(analysis.is_rigid)) == expected
    assert analysis.dof is None


@given(tubes())
def test_a_tube_survives_its_file_and_its_symmetries(design):
    text = serialize_design(design)
    assert (parse_design(text), json.loads(text)["version"]) == (design, 3)
    for edit in (edits.rotated, lambda each: edits.mirrored(each, 0), lambda each: edits.mirrored(each, 1)):
        assert analyze(edit(design)).progress == analyze(design).progress
        assert edit(edit(design)) == design


@settings(max_examples=15)
@given(tubes())
def test_complete_keeps_to_its_bound(design):
    cells = oracle.cells_in(design)
    done = complete(design)
    assert len(oracle.waves(cells, design.method, done.design.moves.tolist())) == len(cells)
    if design.move_count <= 12:

        def is_rigid(added):
            return len(oracle.waves(cells, design.method, design.moves.tolist() + added)) == len(cells)

        fewest = oracle.fewest_to_add(np.flatnonzero(~design.is_made).tolist(), is_rigid)
        assert done.lower_bound <= fewest <= done.added


def test_rolling_up_and_unrolling_keep_the_cells_that_fit():
    flat = new_design(3, 4, method="angle").with_fixed([5], [3])
    tube = edits.resized(flat, 3, 4, Shape.TUBE)
    assert (tube.sheet.label, tube.move_count, tube.fixed_holes) == ("3×4 tube", 12 + 8, [4])
    assert edits.resized(tube.with_fixed(holes=[7]), 3, 4, Shape.RECTANGLE) == flat
    assert edits.resized(tube, 4, 6).sheet.label == "4×6 tube"
    assert edits.cropped(tube, edits.Block(0, 0, 3, 3)).sheet.label == "3×3"
    assert Symmetry.FOUR_FOLD.why_unavailable(tube.sheet)
    with pytest.raises(InputError, match="even number of columns"):
        edits.resized(tube, 3, 5)
    with pytest.raises(InputError, match="not a tube"):
        new_design(4, shape="tube")
