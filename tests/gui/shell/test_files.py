"""Tests of opening, saving and recovering work, and of surviving errors."""

import logging
from dataclasses import replace

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from kirigui import load_design, new_design, save_design
from kirigui.files.native.lessons import example_design
from kirigui.gui.editor import presenter
from tests.gui.driver import colours_in
from tests.gui.shell import programs


def test_save_open_and_recent(app, pick, tmp_path):
    app.click(0)
    edited = app.design
    pick(tmp_path / "mön dessin")
    app.do("Save")
    assert load_design(tmp_path / "mön dessin.kiri") == edited
    assert not app.window.isWindowModified()
    app.do("New", app.reply("Create"))
    app.window.files.recent.aboutToShow.emit()
    app.answering(app.window.files.recent.actions()[0].trigger)
    assert app.design == edited


def test_work_is_not_discarded_unasked(app, pick, tmp_path):
    app.click(0)
    edited = app.design
    app.do("New", app.reply("Create"), app.reply("Cancel"))
    app.answering(app.window.close, app.reply("Cancel"))
    pick(tmp_path / "no" / "folder.kiri")
    app.answering(app.window.close, app.reply("Save"))
    assert "there is no folder" in app.error
    assert app.design == edited and app.window.isVisible()
    app.do("Examples", app.reply("Open"), app.reply("Discard"))
    assert app.design == example_design("rotating-blocks")


def test_a_broken_file_leaves_the_design_alone(app, pick, tmp_path):
    app.click(0)
    edited = app.design
    pick(tmp_path / "broken.kiri").write_text('{"format": "kirigui-design", ')
    app.do("Open")
    assert "broken.kiri: line 1" in app.error
    assert app.design is edited and app.document.undo_stack.canUndo()


def test_a_title_is_never_markup(app, pick, tmp_path):
    save_design(replace(new_design(2), title="<b>[*]x"), pick(tmp_path / "<h1>.kiri"))
    app.do("Open")
    assert (
        app.window.status.textFormat() == app.window.readout.details.textFormat() == Qt.TextFormat.PlainText
    )
    app.do("Title", app.reply("Set", Title="<i>&"))
    pick(tmp_path / "p.svg")
    app.do("Export picture")
    assert "<title>&lt;i&gt;&amp;</title>" in (tmp_path / "p.svg").read_text()


def test_export_a_tiling_and_drop_it_back(start, pick, tmp_path):
    app = start(example_design("kagome"))
    pick(tmp_path)
    app.do("Tiling for kirigami_sim")
    dropped = QMimeData()
    dropped.setUrls(
        [QUrl.fromLocalFile(str(tmp_path / name)) for name in ("constraints.txt", "vertices.txt")]
    )
    app.window.dropEvent(
        QDropEvent(
            QPointF(),
            Qt.DropAction.CopyAction,
            dropped,
            Qt.MouseButton.NoButton,
            Qt.KeyboardModifier.NoModifier,
        )
    )
    app.wait_until(lambda: app.design.sheet.label == "28 tiles")
    app.settle()
    assert app.document.current_analysis.dof == 14
    assert app.window.isWindowModified()
    app.click(app.design.moves[0])
    assert app.document.current_analysis.dof == 16
    assert app.action("Complete").isEnabled()
    app.do("Tolerance", app.reply("Set", Tolerance="0,001"))
    assert app.design.sheet.tolerance == 0.001
    assert "coordinates are rounded" in app.why_unavailable("Complete")


def test_an_ambiguous_tiling_asks(app, pick, tmp_path):
    pick(tmp_path / "a_vertices.txt").write_text("0 0 0 2 1 3 4 3 7 2 -3 -1")
    (tmp_path / "a_constraints.txt").touch()
    app.do("Import tiling", app.reply("PyKirigami"))
    assert len(app.design.sheet.polygons[0]) == 4


def test_the_cut_dialog_previews_refuses_and_remembers(start, pick, tmp_path):
    app = start(new_design(2).with_links([[0, 1, 1, 0]]))

    def first(dialog):
        assert dialog.preset.currentText() == "Laser cutter"
        dialog.fields["hinge"].setValue(15)
        app.wait_until(lambda: "the limit is" in dialog.warning.text())
        assert dialog.plan is None and 0xFF0000 not in colours_in(dialog.preview)
        dialog.preset.setCurrentText("Craft cutter")
        dialog.units.setCurrentText("inches")
        dialog.fields["tile"].setValue(1)
        app.wait_until(lambda: dialog.plan)
        assert dialog.summary.text().startswith("Finished size 2.00 × 2.00 in")
        assert "2 tiles will fall out" in dialog.warning.text()
        app.press("Export…", dialog)

    def second(dialog):
        assert (dialog.fields["tile"].text(), dialog.format.value) == ("1.0000 in", ".dxf")

    pick(tmp_path / "cut")
    app.do("Export cut file", first)
    assert "50.8" in (tmp_path / "cut.dxf").read_text()
    app.do("Export cut file", second)
    app.do("Angles")
    pick(tmp_path / "instead.png")
    app.do("Export cut file", app.reply("Export its picture"))
    assert (tmp_path / "instead.png").exists()


def test_an_exception_in_a_worker_is_shown_and_logged(app, monkeypatch, caplog):
    monkeypatch.setattr(presenter, "design_scene", lambda *_: 1 / 0)
    before = app.design
    with caplog.at_level(logging.ERROR, "kirigui"):
        app.click(0)
    assert "ZeroDivisionError" in app.error and "ZeroDivisionError" in caplog.text
    assert app.design == before.toggling(0)


@pytest.mark.parametrize(
    "damage", [b"\x00\xff\xfe[General\n=", b'[General]\ntheme=5\nlayout="\\"zz\\""\nrecent=[1]\ncut={}\n']
)
def test_damaged_settings_do_not_stop_the_start(start, state, damage):
    state.mkdir()
    (state / "settings.ini").write_bytes(damage)
    app = start()
    app.window.files.recent.aboutToShow.emit()
    assert app.document.current_analysis and app.window.sweep_panel.isVisible()


def test_work_comes_back_after_a_kill_and_only_then(start, state):
    with programs.launch(programs.edit_and_wait) as victim:
        living = start()
        living.click(1)
        living.wait_until(lambda: len(list(state.glob("recovery/*/design.kiri"))) == 2)
        assert living.window.recovery.claim_orphan() is None
        victim.kill()
    survivor = start()
    survivor.window.recovery_offer.offer_next()
    survivor.settle()
    survivor.press("Recover")
    assert survivor.design == example_design("rotating-blocks").toggling(0)
    assert survivor.window.isWindowModified()
    assert "recovery" not in survivor.window.notices.texts
    assert len(list(state.glob("recovery/*/design.kiri"))) == 2


@pytest.mark.slow
def test_a_slot_s_exception_is_survived_and_closing_mid_sweep_is_clean(state):
    output = programs.run(programs.raise_in_a_slot_and_close_during_a_sweep)
    assert "ZeroDivisionError" in output and "ZeroDivisionError" in (state / "kirigui.log").read_text()
    assert not list(state.glob("recovery/*"))
