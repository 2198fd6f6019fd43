import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from kirigui import Sweep, load_results, new_design, run_sweep, summarize
from kirigui.gui.common.palette import LIGHT
from kirigui.gui.studies.plots.plot_kinds import PLOTS
from tests.gui.driver import LEFT, colours_in


def results(app):
    app.settle()
    return app.window.sweeps.latest.results


def test_a_sweep_fills_the_plots_and_equals_the_library_s(app):
    left, right = app.window.plots.panels
    assert LIGHT.hues[2] not in colours_in(right.view)
    app.sweep(sizes="5, 6x4")
    assert summarize(results(app)) == summarize(run_sweep(Sweep(sizes=[5, (6, 4)], ks=[1, 5], runs=20)))
    for panel in (left, right):
        assert {LIGHT.hues[0], LIGHT.hues[2]} <= colours_in(panel.view)
        assert not panel.view.legend.sceneBoundingRect().intersects(panel.view.plot.vb.sceneBoundingRect())
    assert left.view.data.extras[0].points.tolist() == [[57 / 120, 4 / 105]]
    trace = right.view.chart.traces[0]
    right.view.scene().sigMouseMoved.emit(QPointF(*right.view.pixels(trace.points[-3])))
    assert right.read_out.text().startswith(f"r = {trace.points[-3, 0]:.3g}")


def test_editing_goes_on_during_a_sweep_and_cancel_keeps_the_runs(app):
    app.sweep(runs=100_000, sizes="20")
    app.wait_until(lambda: "left" in app.window.sweep_panel.progress.text())
    app.wait_until(lambda: app.window.plots.panels[0].view.chart.traces)
    QTest.mouseClick(app.canvas, LEFT, pos=QPointF(*app.canvas.camera.pixels(app.target(0))).toPoint())
    app.wait_until(lambda: app.document.current)
    assert app.window.sweeps.is_running and app.window.isWindowModified()
    app.press("Cancel")
    assert 0 < results(app).finished_runs < 200_000
    assert "kept" in app.window.sweep_panel.progress.text()


def test_a_bad_field_is_explained(app):
    app.sweep(ks="1, two")
    assert app.error == "k must be a whole number, not 'two'."
    assert not app.window.sweeps.all


def test_reproduce_the_paper_filters_and_points_on_log_axes(app):
    app.do("Reproduce the paper")
    assert results(app).finished_runs == 120 * 200
    bar, panel = app.window.plots.filter_bar, app.window.plots.panels[1]
    assert len(panel.view.chart.traces) == 5
    bar.method.setCurrentText("Angles")
    bar.sheet_size.setCurrentText("5×5")
    panel.chooser.setCurrentText(PLOTS["excess"].text)
    app.settle()
    chart, image = panel.view.chart, panel.view.grab().toImage()
    assert "Left out" in chart.note and "k = 25" in chart.note
    assert any("the paper’s slope: −0.61" in text for text, _ in chart.legend)
    box = panel.view.plot.vb
    for trace in chart.traces[1:]:
        at = box.mapViewToScene(QPointF(*np.log10(trace.points[0])))
        assert image.pixel(int(at.x()), int(at.y())) & 0xFFFFFF == trace.style.colour
        assert trace.errors[0, 0] <= trace.points[0, 1] <= trace.errors[0, 1]
    for plot in 2 * list(PLOTS.values()):
        panel.chooser.setCurrentText(plot.text)
        app.settle()
        assert LIGHT.hues[3 if plot.id == "opening" else 1] in colours_in(panel.view)
        assert [panel.view.plot.getAxis(side).autoSIPrefixScale for side in ("left", "bottom")] == [1, 1]


def test_compare_add_runs_and_start_from_the_design(app):
    panel = app.window.sweep_panel
    app.open(new_design(5, method="angle").with_fixed([0, 24]))
    app.sweep(methods=["angle"], ks="5")
    first = results(app)
    assert not panel.overlay.isVisible()
    app.press("More")
    app.press("Overlay on earlier sweeps")
    app.press("Start from my design")
    panel.propagation.setCurrentText("exact")
    app.press("More")
    assert panel.more.text() == "More (3 changed)"
    app.press("Run")
    assert results(app).series[0].setting.start == (0, 24)
    labels = [trace.label for trace in app.window.plots.panels[1].view.chart.traces]
    assert labels == ["k = 5, 5×5 (sweep 1)", "k = 5, 5×5, exact, from 2 moves (sweep 2)"]
    app.do("Forget sweep")
    app.do("Add runs", app.reply("Run", Runs_in_all=50))
    assert len(results(app).series[0]) == 50
    assert np.array_equal(results(app).series[0].rigid_at[:20], first.series[0].rigid_at)


def test_the_table_sorts_by_value_and_copies_for_a_spreadsheet(app):
    app.sweep(ks="2, 25, 5")
    app.settle()
    app.do("Table")
    table = app.window.plots.table
    table.view.sortByColumn(4, Qt.SortOrder.DescendingOrder)
    app.press("Copy", table.header)
    header, *rows = (line.split("\t") for line in QApplication.clipboard().text().splitlines())
    assert [row[header.index("k")] for row in rows] == ["25", "5", "2"]
    r_c, low, high = (float(rows[0][header.index(name)]) for name in ("r_c", "95% from", "95% to"))
    assert low <= r_c <= high


def test_results_save_reopen_and_export(app, pick, tmp_path):
    app.sweep(methods=["coordinate"])
    expected = summarize(results(app))
    pick(tmp_path / "r.kirisweep")
    app.do("Save results")
    assert summarize(load_results(tmp_path / "r.kirisweep")) == expected
    app.do("Open")
    assert (len(app.window.sweeps.all), summarize(results(app))) == (2, expected)
    for name, file in (("CSV of the runs", "r.csv"), ("MATLAB file", "r.mat"), ("All figures", "figures")):
        pick(tmp_path / file)
        app.do(name)
        assert (tmp_path / file).exists()
    assert len(list((tmp_path / "figures").iterdir())) == 7 * 3
    pick(tmp_path / "one.png")
    app.press("Save…", app.window.plots.panels[1].header)
    with Image.open(tmp_path / "one.png") as figure:
        assert (0x00, 0x9E, 0x73) in {colour for _, colour in figure.getcolors(10**6)}


@pytest.mark.parametrize("which", [0, 1])
def test_clicking_a_curve_replays_that_run(app, which):
    app.sweep(methods=["angle"], sizes="6", ks="2", runs=4)
    (series,), panel = results(app).series, app.window.plots.panels[which]
    if which == 0:
        run, sample = np.unravel_index(
            np.argmax(np.abs(series.curves - series.curves.mean(axis=0))), series.curves.shape
        )
        point = series.sample_r[sample], series.normalised(series.curves[run, sample])
    else:
        run = np.argmin(series.rigid_at)
        point = series.rigid_at[run] / 61, np.mean(series.rigid_at <= series.rigid_at[run])
    at = QPointF(*panel.view.pixels(np.array(point))).toPoint()
    QTest.mouseMove(panel.view.viewport(), at + QPoint(1, 0))
    QTest.mouseClick(panel.view.viewport(), LEFT, pos=at)
    (replay,) = app.window.area.player.replays
    assert (replay.number, replay.rigid_at) == (run, series.rigid_at[run])
