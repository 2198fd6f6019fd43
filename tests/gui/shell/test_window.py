"""Tests of layouts, themes, icons, notices, the context menu, the command search and the trackpad."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QNativeGestureEvent, QPointingDevice, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLabel,
    QLineEdit,
    QSlider,
    QToolButton,
)

from kirigui import new_design
from kirigui.figures.charts.palette import DARK, LIGHT
from kirigui.files.locations import state_folder
from tests.gui.driver import NONE, colours_in

RIGHT = Qt.MouseButton.RightButton
NO_KEYS = Qt.KeyboardModifier.NoModifier


def share_of_window(app, *widgets):
    areas = [widget.width() * widget.height() for widget in widgets if widget.isVisible()]
    return sum(areas) / (app.window.width() * app.window.height())


def test_three_layouts_one_key_each(app):
    window = app.window
    size = window.size()
    plots = [panel.view for panel in window.plots.panels]
    usual = share_of_window(app, app.canvas), share_of_window(app, *plots)
    for _ in range(2):
        app.keys("F3")
        assert share_of_window(app, app.canvas) > 1.4 * usual[0] and not share_of_window(app, *plots)
        app.keys("F4")
        assert share_of_window(app, *plots) > 2 * usual[1] and not app.canvas.isVisible()
        assert window.plots.table.isVisible() and "press F2" in app.why_unavailable("Clear")
        app.keys("F2")
        assert (share_of_window(app, app.canvas), share_of_window(app, *plots)) == pytest.approx(
            usual, abs=0.01
        )
        assert window.size() == size and app.canvas.hasFocus() and "F2" not in window.status.text()


def test_each_layout_is_remembered_and_the_canvas_comes_back_when_it_is_needed(start):
    app = start()
    app.keys("V")
    app.keys("F4")
    app.window.layouts.save()
    app = start()
    assert app.action("Study layout").isChecked() and not app.canvas.isVisible()
    app.do("Watch runs", app.reply("Watch"))
    assert app.window.area.player.isVisible() and not app.window.docks.shows_plots
    app.do("Reset layout")
    assert app.window.docks.shows_plots
    app.keys("F4")
    app.open(new_design(2))
    assert app.canvas.isVisible()


def test_the_settings_of_the_first_release_are_kept(start):
    state_folder().mkdir(parents=True, exist_ok=True)
    shutil.copy(Path(__file__).parents[2] / "fixtures" / "settings-v1.ini", state_folder() / "settings.ini")
    app = start()
    window = app.window
    assert app.action("Dark").isChecked() and app.action("Default layout").isChecked()
    assert window.dockWidgetArea(window.docks.sweep) == Qt.DockWidgetArea.LeftDockWidgetArea
    assert [dock.isVisible() for dock in window.docks.plots] == [True, False]
    assert window.sheet_controls.isVisible()  # its bar could be hidden then, and cannot now


def test_nothing_pushes_the_window_beyond_a_small_screen(app):
    size = app.window.size()
    app.do("The power of k")
    app.sweep(methods=["angle", "coordinate"])
    app.do("Watch runs", app.reply("Watch", Beside_it_k=25))
    assert app.window.area.width() >= app.window.area.minimumSizeHint().width()
    for key in ("Esc", "1", "M", "F4", "F3", "F2"):
        app.keys(key)
        assert app.window.size() == size, key
    app.keys("F5")
    app.action("Presentation").trigger()
    app.window.layout().activate()  # while the text may still be large
    assert app.window.minimumSize().width() < 960


def test_icons_and_tick_boxes_are_clear_in_both_themes(app):
    def contrast(colours, ground):
        return max(abs(QColor(colour).lightness() - ground.lightness()) for colour in colours)

    window = app.window
    buttons = [button for button in window.findChildren(QToolButton) if not button.icon().isNull()]
    ours = [button for button in buttons if not button.objectName()]
    assert len(ours) > 30 and all(button.toolTip() for button in ours)
    for theme, palette in (("Dark", DARK), ("Light", LIGHT)):
        app.do(theme)
        for button in ours:
            image = button.icon().pixmap(60).toImage()
            assert 0xFF000000 | palette.ink in np.frombuffer(image.constBits(), np.uint32), button.text()
        box = window.sweep_panel.rules["least"]
        box.setText("")
        assert contrast(colours_in(box), box.palette().window().color()) > 60


def test_notices_go_when_they_no_longer_apply(app):
    notices = app.window.notices
    for is_offered in (True, False):
        app.window.lessons.offer_tour()
        assert notices.isVisible() == is_offered
        app.press("Play")
        app.wait_until(lambda: not notices.isVisible())
        app.keys("Esc")
    size = app.canvas.size()
    app.do("Examples", app.reply("Open"))
    app.sweep(ks="x")
    assert notices.texts.keys() == {"note", "error"} and app.canvas.size() == size
    app.click(0)
    assert not notices.isVisible()


def test_a_right_click_offers_what_applies_and_a_right_drag_pans(start):
    def offered(point):
        QTest.mouseClick(app.canvas, RIGHT, pos=QPointF(*app.canvas.camera.to_pixels(point)).toPoint())
        menu = QApplication.activePopupWidget()
        return menu, {action.iconText(): action for action in menu.actions()}

    def choose(menu, action):
        QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())
        app.settle()

    app = start(new_design(3, method="coordinate").with_fixed([0]))
    menu, entries = offered(app.centre(0))
    assert {"Complete", "Symmetry", "Overlays"} < entries.keys() and "Clear" not in entries
    menu.close()
    app.do("Select")
    app.drag(app.centre(0))
    menu, entries = offered(app.centre(0))
    choose(menu, entries["Copy"])
    menu, entries = offered(app.centre(5))
    choose(menu, entries["Paste"])
    assert app.design.fixed_tiles == [0, 5]
    QTest.mousePress(app.canvas, RIGHT, pos=QPoint(50, 50))
    QTest.mouseMove(app.canvas, QPoint(90, 50))
    QTest.mouseRelease(app.canvas, RIGHT, pos=QPoint(90, 50))
    assert not (QApplication.activePopupWidget() or app.canvas.is_fitted)


def test_the_search_runs_a_command_or_says_why_not(app):
    def search(words, expected):
        def answer(dialog):
            QTest.keyClicks(dialog.search_field, words)
            assert expected in dialog.description_label.text()
            QTest.keyClick(dialog.search_field, Qt.Key.Key_Return)

        app.answering(lambda: app.keys("Ctrl+K"), answer)

    search("left-right", "in its images")
    assert app.action("Left–right mirror").isChecked()
    search("redo", "There is nothing to redo.")
    search("zzz", "No command matches.")
    search("FULL", "Every move.")
    assert app.design.is_made.all()


def test_the_arrows_stop_at_the_ends_of_the_search_s_list(app):
    def answer(dialog):
        QTest.keyClicks(dialog.search_field, "fold rotation")
        for key, name in ((Qt.Key.Key_Up, "Two-fold rotation"), (Qt.Key.Key_Down, "Four-fold rotation")):
            for _ in range(3):
                QTest.keyClick(dialog.search_field, key)
            assert dialog.command.name == name
        QTest.keyClicks(dialog.search_field, "zzz")
        QTest.keyClick(dialog.search_field, Qt.Key.Key_Down)
        assert dialog.command is None

    app.do("Find a command", answer)


def test_two_fingers_pan_and_a_pinch_zooms(app):
    fitted, at = app.canvas.camera, QPointF(400, 200)
    swipe = QWheelEvent(
        at, at, QPoint(30, -20), QPoint(60, -40), NONE, NO_KEYS, Qt.ScrollPhase.ScrollUpdate, False
    )
    QApplication.sendEvent(app.canvas, swipe)
    panned = app.canvas.camera
    assert (panned.scale, panned.x - fitted.x, panned.y - fitted.y) == pytest.approx((fitted.scale, 30, -20))
    device = QPointingDevice.primaryPointingDevice()
    pinch = QNativeGestureEvent(Qt.NativeGestureType.ZoomNativeGesture, device, 2, at, at, at, 0.5, QPointF())
    QApplication.sendEvent(app.canvas, pinch)
    assert app.canvas.camera.scale == pytest.approx(1.5 * fitted.scale)
    assert app.canvas.camera.to_scene(400, 200) == pytest.approx(panned.to_scene(400, 200))


def test_the_dark_theme_and_the_layout_are_remembered(start):
    first = start()
    first.do("Dark")
    first.window.docks.sweep.close()
    first.window.close()
    second = start()
    assert DARK.background in colours_in(second.canvas) & colours_in(second.window.plots.panels[0].view)
    assert not second.window.sweep_panel.isVisible()
    second.do("Reset layout")
    assert second.window.sweep_panel.isVisible()


def test_it_fits_a_small_screen_and_every_control_is_described(app):
    assert app.window.minimumSizeHint().width() <= 1366
    assert app.window.minimumSizeHint().height() <= 700
    for kind in (QAbstractButton, QAbstractSpinBox, QComboBox, QSlider, QLineEdit):
        for control in app.window.findChildren(kind):
            is_qt_s_own = control.objectName().startswith("qt_") or type(control) is QAbstractButton
            if not is_qt_s_own:
                assert control.toolTip() and (control.accessibleName() or control.text())
    keys = [key.toString() for action in app.window.actions() for key in action.shortcuts()]
    assert len(keys) == len(set(keys))


def test_changing_the_theme_reaches_every_label(app):
    app.window.notices.post("note", "Hello")
    app.do("Dark")
    labels = [label for label in app.window.findChildren(QLabel) if label.isEnabled() and label.isVisible()]
    assert {label.palette().windowText().color().rgb() & 0xFFFFFF for label in labels} == {DARK.ink}
