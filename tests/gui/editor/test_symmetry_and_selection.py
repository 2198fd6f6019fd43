"""Tests of symmetry, motifs, and Complete and Prune within a selection."""

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from kirigui import analyze, load_design, new_design
from kirigui.files.native.designs import serialize_design
from kirigui.model.designs import edits, patterns
from kirigui.model.designs.edits import Block


def select(app, first, last):
    app.do("Select")
    app.drag(app.centre(first), app.centre(last))


def test_a_symmetric_minimal_design_goes_to_a_cut_file(start, pick, tmp_path):
    app = start(new_design(8))
    app.do("Left–right mirror")
    assert app.window.workspace.symmetry_button.isChecked() and app.canvas.highlights["symmetry"]
    app.hover(app.target(0))
    assert app.window.status.text() == "Add these 2 links: DOF −4"
    app.click(0)
    assert app.design.links == [[0, 1, 1, 0], [6, 1, 7, 0]]
    app.do("Complete")
    assert app.design == edits.mirrored(app.design, axis=0)
    assert (len(app.design.links), app.window.readout.badge.text()) == (95, "rigid with the fewest possible")
    pick(tmp_path / "cut.svg")

    def export(dialog):
        app.wait_until(lambda: dialog.plan)
        app.press("Export…", dialog)

    app.do("Export cut file", export)
    assert "<svg" in (tmp_path / "cut.svg").read_text()
    pick(tmp_path / "mine.kiri")
    app.do("Save")
    assert load_design(tmp_path / "mine.kiri") == app.design


@pytest.mark.parametrize("mode", ["Links", "Angles", pytest.param("Coordinates", marks=pytest.mark.slow)])
def test_every_kind_of_edit_keeps_a_four_fold_rotation(start, mode):
    def check():
        assert app.design == edits.rotated(app.design) and app.design not in seen
        seen.append(app.design)

    app = start(new_design(6))
    app.do(mode)
    app.click(1)
    seen = []
    app.do("Four-fold rotation")
    app.do("Make the design symmetric")
    check()
    app.drag(app.target(7), app.target(9))
    check()
    select(app, 0, 7)
    app.do("Invert")
    check()
    app.do("Copy")
    select(app, 2, 2)
    app.do("Paste")
    check()
    app.do("Outline")
    app.drag(app.centre(0))
    check()
    app.do("Random", app.reply("Scatter"))
    check()
    app.do("Full")
    app.do("Prune")
    check()
    app.do("Minimal")
    assert app.design == edits.rotated(app.design) and app.document.current_analysis.rigid


def test_a_symmetry_lapses_while_the_sheet_lacks_it(app):
    controls = app.window.sheet_controls
    app.do("Four-fold rotation")
    controls.rows.setValue(8)
    assert app.action("No symmetry").isChecked() and "as many rows" in app.why_unavailable(
        "Four-fold rotation"
    )
    controls.cols.setValue(8)
    assert app.action("Four-fold rotation").isChecked()
    app.open(new_design(4))
    assert app.action("No symmetry").isChecked() and not app.canvas.highlights["symmetry"]


def test_a_motif_repeats_with_its_seams(start):
    rotating = patterns.with_alternating_links(new_design(6))
    app = start(
        rotating.with_moves(np.flatnonzero(rotating.is_made & Block(0, 0, 2, 2).touches_moves(rotating)))
    )
    motif = app.design
    assert "select the motif" in app.why_unavailable("Repeat over the sheet").lower()
    select(app, 0, 7)
    app.keys("Ctrl+D")
    assert app.design == rotating
    app.do("Undo")
    app.do("Copy")
    select(app, 0, 21)
    app.do("Fill with the copy")
    is_near = Block(0, 0, 4, 4).touches_moves(motif)
    assert np.array_equal(app.design.is_made, rotating.is_made & is_near)


def test_a_motif_that_is_repeated_under_a_mirror_keeps_its_slits(start):
    app = start(new_design(4).with_links([[0, 1, 1, 0]]))
    app.do("Top–bottom mirror")
    select(app, 0, 5)
    app.do("Repeat over the sheet")
    assert app.design.links == [[0, 1, 1, 0], [2, 1, 3, 0], [12, 2, 13, 3], [14, 2, 15, 3]]


def test_paste_brings_the_seams_and_the_selection_along(start):
    app = start(new_design(4).with_links([[0, 1, 1, 0], [1, 1, 2, 0]]))
    select(app, 0, 1)
    app.do("Cut")
    assert app.design.links == []
    app.hover(app.centre(9))
    app.do("Paste")
    assert app.design.links == [[9, 1, 10, 0], [10, 1, 11, 0]]
    assert app.window.editor.select_tool.block == Block(2, 1, 1, 2)
    app.do("Rotate")
    assert app.window.editor.select_tool.block == Block(2, 1, 2, 1)
    QApplication.clipboard().setText(serialize_design(patterns.with_all_moves(new_design(1, 2))))
    select(app, 0, 0)
    app.do("Paste")
    assert app.window.status.text().startswith("1×2 tiles selected")
    assert app.design.links[:2] == [[0, 1, 1, 0], [0, 2, 1, 3]]


def test_complete_and_prune_stay_within_the_selection(start):
    app = start(new_design(5))
    select(app, 6, 18)
    assert app.action("Complete").text() == "&Complete the selection"
    app.do("Complete")
    block = Block(1, 1, 3, 3)
    assert len(app.design.links) == 12 and analyze(edits.cropped(app.design, block)).rigid
    app.do("Full")
    app.do("Prune")
    assert app.design.is_made[~block.contains_moves(app.design)].all()
    assert (
        app.document.current_analysis.rigid
        and not app.document.current_analysis.is_spare[block.contains_moves(app.design)].any()
    )


def test_complete_down_to_a_dof(start):
    app = start(new_design(4))
    app.do("Complete to a DOF", app.reply("Complete", DOF=7))
    assert app.window.readout.headline.text() == "DOF 7"
    assert app.window.readout.outcome_label.text() == "Added 21 links. No fewer would bring it to DOF 7."
    app.do("Complete to a DOF", app.reply("Complete", DOF=2))
    assert app.error == "Every link on this sheet would still leave DOF 3."
