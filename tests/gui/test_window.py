"""The look of the window: layouts, icons, notices, the context menu, the search and the trackpad."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QNativeGestureEvent, QPointingDevice, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolButton

from kirigui import Sweep, load_results, new_design, run_sweep, summarize
from kirigui.figures.charts.palette import DARK, LIGHT, Symbol
from kirigui.files.locations import state_folder
from kirigui.files.native.lessons import example_design
from kirigui.gui.drawing.scene import Marks
from kirigui.gui.studies.open_sweeps import SAMPLE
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
    shutil.copy(Path(__file__).parents[1] / "fixtures" / "settings-v1.ini", state_folder() / "settings.ini")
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


def test_a_plot_s_caption_is_never_clipped(app):
    app.sweep(methods=["angle"])
    label = app.window.plots.panels[1].read_out
    for width in (1800, 1366, 1000):
        app.window.resize(width, 736)
        app.settle()
        assert 0 < label.fontMetrics().horizontalAdvance(label.text()) <= label.width()


def test_the_sample_is_what_the_panel_would_run():
    fresh = run_sweep(Sweep(methods=["links", "angles", "coordinates", "origami"]))
    kept = load_results(SAMPLE)
    assert summarize(kept)["series"] == summarize(fresh)["series"]
    assert all(np.array_equal(a.curves, b.curves) for a, b in zip(kept.series, fresh.series, strict=True))


def test_the_sample_follows_the_mode_and_gives_way(app):
    window = app.window
    view = window.plots.panels[1].view
    window.sweeps.show_sample()
    app.settle()
    assert (view.chart.name, len(view.chart.traces)) == ("connection-most-p", 5)
    app.do("Angles")
    assert view.chart.name == "angle-most-p" and not window.plots.filter_bar.isVisible()
    app.sweep()
    app.settle()
    assert [sweep.name for sweep in window.sweeps.all] == ["sweep 1"]
    assert not window.plots.filter_bar.isVisible()
    app.sweep(methods=["angle", "coordinate"])
    assert window.plots.filter_bar.isVisible()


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


def test_a_right_click_offers_what_applies_and_a_right_drag_pans(app):
    def offered(point):
        QTest.mouseClick(app.canvas, RIGHT, pos=QPointF(*app.canvas.camera.pixels(point)).toPoint())
        menu = QApplication.activePopupWidget()
        return menu, {action.iconText(): action for action in menu.actions()}

    def choose(menu, action):
        QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())
        app.settle()

    app.open(new_design(3, method="coordinate").with_fixed([0]))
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
            QTest.keyClicks(dialog.words, words)
            assert expected in dialog.about.text()
            QTest.keyClick(dialog.words, Qt.Key.Key_Return)

        app.answering(lambda: app.keys("Ctrl+K"), answer)

    search("left-right", "in its images")
    assert app.action("Left–right mirror").isChecked()
    search("redo", "There is nothing to redo.")
    search("zzz", "No command matches.")
    search("FULL", "Every move.")
    assert app.design.is_made.all()


def test_the_arrows_stop_at_the_ends_of_the_search_s_list(app):
    def answer(dialog):
        QTest.keyClicks(dialog.words, "fold rotation")
        for key, name in ((Qt.Key.Key_Up, "Two-fold rotation"), (Qt.Key.Key_Down, "Four-fold rotation")):
            for _ in range(3):
                QTest.keyClick(dialog.words, key)
            assert dialog.command.name == name
        QTest.keyClicks(dialog.words, "zzz")
        QTest.keyClick(dialog.words, Qt.Key.Key_Down)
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
    assert app.canvas.camera.point(400, 200) == pytest.approx(panned.point(400, 200))


def test_slits_are_cuts_links_are_bridges_and_two_links_make_one_piece(app):
    def is_cut_along_the_seam():
        return [app.colour_at((1, y)) == LIGHT.background for y in (0.06, 0.5, 0.94)]

    app.open(new_design(1, 2))
    assert is_cut_along_the_seam() == [True, True, True]
    app.open(app.design.toggling(0))
    assert is_cut_along_the_seam() == [False, True, True]
    app.open(app.design.toggling(1))
    assert len({app.colour_at((x, 0.5)) for x in np.linspace(0.9, 1.1, 41)}) == 1


@pytest.mark.parametrize(
    "design",
    [
        new_design(3),
        new_design(3, grid="hexagon"),
        new_design(2, 4, grid="triangle"),
        example_design("kagome"),
    ],
    ids=lambda design: design.sheet.label,
)
def test_marks_grow_near_the_pointer_and_the_badge_covers_no_site(app, design):
    app.open(design)
    targets = app.canvas.scene.geometry.targets
    (specks,) = (layer for layer in app.canvas.scene.layers if isinstance(layer, Marks))
    for site in np.flatnonzero(app.document.current.gains)[:24]:
        app.hover(targets[site])
        rings = app.canvas.highlights["near"][-1]
        assert rings.size > 2 * specks.size and targets[site].tolist() in rings.points.tolist()
        (badge,) = (mark for mark in app.canvas.highlights["hover"] if mark.symbol == Symbol.DOT)
        assert np.linalg.norm(targets - badge.points, axis=1).min() > (badge.size + rings.size) / 2
