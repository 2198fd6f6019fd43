"""Tests of the command records: their menu entries, buttons and keys, and why they are unavailable."""

import numpy as np
import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QFileDialog, QTextBrowser, QToolButton

from kirigui import InputError, new_design
from kirigui.files import formats
from kirigui.files.exporters.tilings import export_tiling
from kirigui.files.native.lessons import example_design
from kirigui.gui.common.commands import Command, Place, requires
from kirigui.gui.shell.commands.command_search import CommandSearch
from kirigui.gui.shell.toolbars import make_context_menu, make_tool_strip
from kirigui.model.designs.edits import with_tiles
from kirigui.model.options.choices import Dialect


def add(app, command):
    menu = app.window.commands.fill(app.window.menuBar().addMenu("More"), [command])
    app.window.commands.refresh()
    return menu


def test_one_record_gives_a_menu_entry_a_button_a_key_and_a_line_of_help(app):
    ran = []
    has_moves = requires(lambda: len(app.design.moves), "there are no moves")
    command = Command(
        "test.note",
        "&Note…",
        "Take a note",
        lambda: ran.append(app.design),
        keys="Shift+N",
        icon="hint",
        needs=[has_moves],
        place=Place.TOOLS | Place.CONTEXT,
    )
    (action,) = add(app, command).actions()
    assert action is app.window.commands.action("test.note")
    assert not action.icon().pixmap(16).isNull()
    strip = make_tool_strip(app.window.commands, [])
    assert action in [button.defaultAction() for button in strip.findChildren(QToolButton)]
    assert action in make_context_menu(app.window, app.window.commands, Place.CONTEXT, []).actions()
    search = CommandSearch(app.window, app.window.commands)
    search.search_field.setText("take note")
    assert search.command.id == "test.note"
    app.key(Qt.Key.Key_N, Qt.KeyboardModifier.ShiftModifier)
    assert ran == [app.design]

    app.do("Empty")
    assert action.toolTip() == "Take a note (Shift+N)\nThere are no moves."
    app.key(Qt.Key.Key_N, Qt.KeyboardModifier.ShiftModifier)
    assert len(ran) == 1
    assert app.window.status.text() == "There are no moves."
    app.do("Undo")
    assert action.isEnabled() and action.toolTip() == "Take a note (Shift+N)"

    app.do("Shortcuts")
    assert "Shift+N\nNote" in app.window.findChild(QTextBrowser).toPlainText()


def test_a_key_that_comes_before_an_edit_is_painted_cannot_run_what_that_rules_out(app):
    ran = []
    has_moves = requires(lambda: len(app.design.moves), "there are no moves")
    (action,) = add(app, Command("test.note", "Note", "", lambda: ran.append(1), needs=[has_moves])).actions()
    assert action.isEnabled()
    app.document.edit("emptying", app.design.removing(app.design.moves))
    action.trigger()
    assert not ran and not action.isEnabled()


def test_an_id_cannot_be_taken_twice(app):
    with pytest.raises(ValueError, match=r"file\.save"):
        add(app, Command("file.save", "Another", "", print))


def test_a_refused_command_leaves_its_tick_alone(app):
    def refuse():
        raise InputError("not now")

    add(app, Command("test.refuse", "Refuse", "", refuse, is_checked=lambda: False))
    app.do("Refuse")
    assert app.error == "Not now."
    assert not app.action("Refuse").isChecked()


def test_undo_names_the_edit_in_its_menu_and_not_on_its_button(app):
    assert app.why_unavailable("Undo") == "There is nothing to undo."
    app.do("Full")
    undo = app.action("Undo")
    assert (undo.text(), undo.iconText()) == ("&Undo start from full", "Undo")
    app.press("Undo")
    assert app.action("Redo").text() == "&Redo start from full"
    assert not undo.isEnabled()


def in_two_pieces():
    return with_tiles(new_design(1, 3), np.array([1]), present=False)


@pytest.mark.parametrize(
    ("make", "reasons"),
    [
        (
            lambda: new_design(3),
            {
                "Why?": "no cascade",
                "Check a large sheet": "without asking",
                "Ribbons": "Links mode",
                "Colour by wave": "Links mode",
                "Exact propagation": "no propagation",
                "Tolerance": "imported tiling",
                "Largest cascade": "Watch runs",
                "Save results": "No sweep is shown",
                "Cancel sweep": "No sweep is running",
                "Previous lesson step": "No lesson",
            },
        ),
        (
            lambda: new_design(3, method="coordinate"),
            {"Pull": "cannot be pulled", "Matrix or graph": "of links", "Clusters and pieces": "Coordinates"},
        ),
        (
            lambda: example_design("rigid-rim"),
            {"Animated GIF": "jammed", "Play or pause": "jammed", "Stiffen around this motion": "jammed"},
        ),
        (lambda: new_design(3, method="angle"), {"Next motion": "no links", "Slits": "Angles mode"}),
        (in_two_pieces, {"Complete": "never be rigid", "Minimal": "never be rigid"}),
    ],
)
def test_what_cannot_run_says_why(start, make, reasons):
    app = start(make())
    for name, reason in reasons.items():
        assert reason in app.why_unavailable(name)


def test_on_a_tiling_only_the_edits_that_need_rows_are_disabled(app, pick, tmp_path):
    export_tiling(new_design(2), pick(tmp_path), Dialect.KIRIGAMI_SIM)
    app.do("Import tiling")
    for name in ("Select", "Outline", "Paste", "Select all", "Rotate", "Rotating squares"):
        assert "no rows and columns" in app.why_unavailable(name)
    assert not app.window.sheet_controls.isEnabled()
    app.do("Tolerance", app.reply("Cancel"))
    app.do("Invert")
    assert len(app.design.links) == app.design.move_count > 0


def test_the_design_s_commands_come_back_when_a_run_is_closed(app):
    def enabled():
        return {action for action in app.window.actions() if action.isEnabled()}

    before = enabled()
    app.do("Watch runs", app.reply("Watch"))
    assert "close the run first" in app.why_unavailable("Angles")
    assert app.action("Animated GIF").isEnabled() and not app.window.sheet_controls.isEnabled()
    app.key(Qt.Key.Key_Escape)
    assert enabled() == before and app.window.sheet_controls.isEnabled()


def test_changing_the_mode_with_a_tile_in_hand(app):
    app.do("Pull")
    app.mouse(QEvent.Type.MouseButtonPress, app.centre(0), Qt.MouseButton.LeftButton)
    app.do("Coordinates")
    assert app.action("Edit").isChecked()
    assert app.error is None and not app.window.editor.presenter.transient.pinned


def test_a_new_format_is_listed_by_its_dialog(app, monkeypatch, tmp_path):
    def write(design, path):
        path.write_text(str(len(design.links)))

    def answer(_parent, _title, _start, filters):
        return str(tmp_path / "links"), filters.split(";;")[-1]

    monkeypatch.setattr(formats, "_formats", dict(formats._formats))
    monkeypatch.setattr(QFileDialog, "getSaveFileName", answer)
    formats.register(formats.Format(formats.Kind.ANALYSIS, "count", "Count", (".count",), write))
    app.do("Matrix or graph")
    assert (tmp_path / "links.count").read_text() == str(len(app.design.links))
