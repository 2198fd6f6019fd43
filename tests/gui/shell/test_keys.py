"""Tests of which widget receives each key."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDockWidget,
    QLabel,
    QLineEdit,
    QScrollBar,
    QWidget,
)

from kirigui import new_design
from kirigui.model.designs import patterns
from tests.gui.driver import LEFT


def focusable(window):
    return [
        widget
        for widget in window.findChildren(QWidget)
        if widget.focusPolicy() != Qt.FocusPolicy.NoFocus
        and widget.isVisible()
        and widget.isEnabled()
        and not widget.focusProxy()
    ]


def show_everything(app):
    app.sweep(methods=["connection", "angle"])
    app.settle()
    app.press("More")
    app.window.docks.table.show()
    app.settle()


def is_about_sweeps(window, widget):
    panels = [*window.findChildren(QDockWidget), window.plots.filter_bar]
    return any(panel.isAncestorOf(widget) for panel in panels if panel is not window.docks.design)


@pytest.mark.parametrize("stride", [12, pytest.param(1, marks=pytest.mark.slow)])
def test_the_keys_of_every_focusable_widget(app, stride):
    window = app.window
    show_everything(app)
    start = patterns.with_all_moves(new_design(2))
    widgets = focusable(window)
    always = [window.plots.table.view, window.sheet_controls.rows, window.sweep_panel.seed]
    assert set(always) < set(widgets)
    for widget in dict.fromkeys([*widgets[::stride], *always]):
        app.open(start)
        app.click(0)
        edited = app.design
        QApplication.clipboard().setText("")
        outcomes = {}
        for key in ("Ctrl+C", "Ctrl+Z", "S", "Delete"):
            widget.setFocus()
            app.keys(key)
            outcomes[key] = app.design
        outcome = (
            "kirigui-design" in QApplication.clipboard().text(),
            outcomes["Ctrl+Z"] == start,
            app.action("Select").isChecked(),
            outcomes["Delete"] is not outcomes["S"],
        )
        name = widget.accessibleName() or widget
        if is_about_sweeps(window, widget):
            assert outcome == (False,) * 4 and app.design is edited, name
        else:
            # In a spin box, Copy and Delete act on the number.
            reaches_canvas = not isinstance(widget, QAbstractSpinBox)
            assert outcome == (reaches_canvas, True, True, reaches_canvas), name
        widget.setFocus()
        app.keys("Esc")
        assert app.canvas.hasFocus(), name
        app.do("Edit")


def test_no_click_on_a_control_takes_the_keys_from_the_canvas(app):
    window = app.window
    show_everything(app)
    kinds = (QAbstractButton, QAbstractSlider, QComboBox)
    controls = [w for w in window.findChildren(QWidget) if isinstance(w, kinds) and w.isVisible()]
    assert len(controls) > 40
    assert not [
        w for w in controls if w.focusPolicy() & Qt.FocusPolicy.ClickFocus and not isinstance(w, QScrollBar)
    ]
    for field in (window.sheet_controls.rows, window.sweep_panel.ks, window.plots.table.view):
        field.setFocus()
        app.click_on(window.editor.opening_player.playback_bar.play_button)
        assert app.canvas.hasFocus()


@pytest.mark.parametrize("is_floating", [False, True])
def test_the_table_keeps_its_keys(app, is_floating):
    app.sweep()
    app.settle()
    design = app.design
    app.do("Table" if is_floating else "Study layout")
    view = app.window.plots.table.view
    app.wait_until(view.hasFocus)
    for key in ("Ctrl+A", "Delete", "Ctrl+X", "Ctrl+C"):
        app.keys(key, to=view)
    assert QApplication.clipboard().text().splitlines()[1].startswith("sweep 1\tLinks\t5×5")
    assert app.design is design and app.window.editor.select_tool.block is None


def test_a_notice_s_text_can_be_copied(app):
    app.sweep(ks="x")
    design = app.design
    label = app.window.notices.findChild(QLabel)
    label.setFocus()
    label.setSelection(0, 9)
    for key in ("Ctrl+C", "Delete"):
        app.keys(key)
    assert QApplication.clipboard().text() == "k must be" and app.design is design


def test_every_number_is_selected_on_entry(app):
    window = app.window
    show_everything(app)
    fields = [w for w in focusable(window) if isinstance(w, QAbstractSpinBox | QLineEdit) and w.text()]
    assert len(fields) >= 7
    for field in fields:
        app.canvas.setFocus()
        field.setFocus(Qt.FocusReason.MouseFocusReason)
        QTest.mouseClick(field.findChild(QLineEdit) or field, LEFT, pos=QPoint(30, 8))
        app.settle()
        QTest.keyClicks(field, "8")
        assert field.text().removeprefix("P′ ignores ") == "8", field.accessibleName()
        app.keys("Esc")


def test_a_dialog_opens_with_its_number_selected(app):
    def type_a_k(dialog):
        dialog.activateWindow()
        app.wait_until(dialog.isActiveWindow)
        QTest.keyClicks(QApplication.focusWidget(), "8")
        app.press("Watch", dialog)

    app.do("Watch runs", type_a_k)
    assert app.window.area.player.replays[0].setting.k == 8


def test_a_number_that_is_typed_counts_without_enter(app):
    runs = app.window.sweep_panel.runs
    runs.setFocus(Qt.FocusReason.TabFocusReason)
    QTest.keyClicks(runs, "7")
    app.keys("Ctrl+R")
    assert app.window.sweeps.latest.results.runs == 7


def test_resizing_loses_no_link_on_the_way_and_is_one_undo_step(app):
    controls = app.window.sheet_controls
    app.open(full := patterns.with_all_moves(new_design(5)))
    controls.rows.setFocus(Qt.FocusReason.TabFocusReason)
    QTest.keyClicks(controls.rows, "12")
    app.keys("Return")
    assert app.canvas.hasFocus()
    assert (app.design.sheet.label, app.design.links) == ("12×5", full.links)
    controls.cols.setFocus()
    for key in ("Down", "Down", "Down", "Up", "Up", "Up"):
        app.keys(key)
    for outline in ("annulus", "rectangle"):
        controls.shape.setCurrentText(outline)
    assert app.design.links == full.links
    app.keys("Ctrl+Z")
    assert app.design == full and not app.action("Undo").isEnabled()
    controls.rows.setFocus(Qt.FocusReason.TabFocusReason)
    QTest.keyClicks(controls.rows, "2")
    app.keys("Esc")
    assert (app.design, controls.rows.text()) == (full, "5")
