"""Tests of running sweeps from the window, and of their plots, table and exports."""

import csv
import re
import socket
from unittest import mock

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from scipy.io import loadmat

from kirigui import Sweep, load_results, new_design, run_sweep, save_results, summarize
from kirigui.figures.charts.palette import LIGHT
from kirigui.figures.plots.registry import PLOTS, RUNS
from kirigui.gui.studies.open_sweeps import SAMPLE
from kirigui.percolation.results import Results
from tests.gui.driver import LEFT, colours_in


def results(app):
    app.settle()
    return app.window.sweeps.latest.results


def saving(app, **fields):
    """An answer to the dialog for figures, which must first show its preview."""

    def answer(dialog):
        app.fill_in(dialog, **fields)
        app.settle()
        assert not dialog.preview.pixmap().isNull()
        app.press("Save…", dialog)

    return answer


def zoom_in(app, panel):
    viewport = panel.view.viewport()
    at = QPointF(panel.view.plot.vb.sceneBoundingRect().center())
    still = (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(
        viewport, QWheelEvent(at, viewport.mapToGlobal(at), QPoint(), QPoint(0, 360), *still)
    )
    assert panel.view.zoom


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_a_sweep_fills_the_plots_and_equals_the_library_s(start):
    app = start()  # the first example is marked on the plots
    left, right = app.window.plots.panels
    assert LIGHT.hues[2] not in colours_in(right.view)
    app.sweep(sizes="5, 6x4")
    assert summarize(results(app)) == summarize(run_sweep(Sweep(sizes=[5, (6, 4)], ks=[1, 5], runs=20)))
    for panel in (left, right):
        assert {LIGHT.hues[0], LIGHT.hues[2]} <= colours_in(panel.view)
        assert not panel.view.legend.sceneBoundingRect().intersects(panel.view.plot.vb.sceneBoundingRect())
    assert left.view.data.extras[0].points.tolist() == [[57 / 120, 4 / 105]]
    trace = right.view.chart.traces[0]
    right.view.scene().sigMouseMoved.emit(QPointF(*right.view.to_pixels(trace.points[-3])))
    assert right.read_out.text().startswith(f"r = {trace.points[-3, 0]:.3g}")


def test_editing_goes_on_during_a_sweep_and_cancel_keeps_the_runs(app):
    app.sweep(runs=100_000, sizes="20")
    app.wait_until(lambda: "left" in app.window.sweep_panel.progress.text())
    app.wait_until(lambda: app.window.plots.panels[0].view.chart.traces)
    QTest.mouseClick(app.canvas, LEFT, pos=QPointF(*app.canvas.camera.to_pixels(app.target(0))).toPoint())
    app.wait_until(lambda: app.document.current_analysis)
    assert app.window.sweeps.is_running and app.window.isWindowModified()
    app.press("Cancel")
    assert 0 < results(app).finished_runs < 200_000
    assert "kept" in app.window.sweep_panel.progress.text()


def test_cancel_does_not_wait_for_a_frozen_scheduler(app, monkeypatch):
    monkeypatch.setattr("kirigui.percolation.execution.dask_client.CONNECT_SECONDS", 9999)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        silent.settimeout(120)
        app.window.sweep_panel.scheduler.setText(f"127.0.0.1:{silent.getsockname()[1]}")
        app.sweep()
        with silent.accept()[0]:
            app.press("Cancel")
            app.wait_until(lambda: not app.window.sweeps.is_running)
    assert not app.error


def test_a_bad_field_is_explained(app):
    app.sweep(ks="1, two")
    assert app.error == "k must be a whole number, not 'two'."
    assert not app.window.sweeps.all


def test_reproduce_the_paper_starts_the_whole_study(app):
    app.do("Reproduce the paper")
    assert [series.plan.runs for series in app.window.sweeps.latest.results.series] == 120 * [200]


def run_the_paper_s_study(app):
    app.do("Reproduce the paper")
    assert results(app).finished_runs == 120 * 200


def show_part_of_the_paper_s_study(app):
    part = Sweep.paper(methods=["connection", "angle"], rules="most", runs=20)
    app.window.sweeps.add(run_sweep(part), overlay=False)
    app.settle()


@pytest.mark.parametrize(
    "show_study",
    [show_part_of_the_paper_s_study, pytest.param(run_the_paper_s_study, marks=pytest.mark.slow)],
)
def test_the_paper_s_study_is_filtered_and_has_points_on_log_axes(start, show_study):
    app = start()  # one of the plots shows how the first example opens
    show_study(app)
    bar, panel = app.window.plots.filter_bar, app.window.plots.panels[1]
    assert len(panel.view.chart.traces) == 5
    bar.method.setCurrentText("Angles")
    bar.sheet_size.setCurrentText("5×5")
    panel.chooser.setCurrentText(PLOTS["excess"].text)
    app.settle()
    chart, image = panel.view.chart, panel.view.grab().toImage()
    assert "Left out" in chart.note and "k = 25" in chart.note
    assert not any("paper" in text for text, _ in chart.legend)
    box = panel.view.plot.vb
    for trace in chart.traces[1:]:
        at = box.mapViewToScene(QPointF(*np.log10(trace.points[0])))
        assert image.pixel(int(at.x()), int(at.y())) & 0xFFFFFF == trace.style.colour
        assert trace.errors[0, 0] <= trace.points[0, 1] <= trace.errors[0, 1]
    bar.sheet_size.setCurrentText("20×20")
    app.settle()
    assert "the paper’s slope<br>at 20×20: −0.61" in dict(panel.view.chart.legend)
    for plot in 2 * [plot for plot in PLOTS.values() if plot.needs is RUNS and plot.id != "collapse"]:
        panel.chooser.setCurrentText(plot.text)
        app.settle()
        assert LIGHT.hues[3 if plot.id == "opening" else 1] in colours_in(panel.view)
        assert [panel.view.plot.getAxis(side).autoSIPrefixScale for side in ("left", "bottom")] == [1, 1]


def test_compare_add_runs_and_start_from_the_design(app, monkeypatch):
    monkeypatch.setattr("kirigui.gui.studies.open_sweeps.WORTH_SAVING_SECONDS", 1e9)  # it may have to compile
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
    for name, file in (("CSV of the runs", "r.csv"), ("MATLAB file", "r.mat")):
        pick(tmp_path / file)
        app.do(name)
        assert (tmp_path / file).exists()
    pick(tmp_path / "one.png")
    app.answering(lambda: app.press("Save…", app.window.plots.panels[1].header), saving(app))
    with Image.open(tmp_path / "one.png") as figure:
        assert (0x00, 0x9E, 0x73) in {colour for _, colour in figure.convert("RGB").getcolors(10**6)}


@pytest.mark.parametrize(
    ("kinds", "figure_count"), [(["p", "p-prime"], 2), pytest.param(list(PLOTS), 7, marks=pytest.mark.slow)]
)
def test_all_figures_are_saved_in_three_formats_with_their_data(app, kinds, figure_count, pick, tmp_path):
    app.sweep(methods=["coordinate"])
    app.settle()
    pick(tmp_path / "figures")
    with mock.patch.dict(PLOTS, {kind: PLOTS[kind] for kind in kinds}, clear=True):
        app.do("All figures", saving(app))
    assert len(list((tmp_path / "figures").iterdir())) == figure_count * 4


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
    at = QPointF(*panel.view.to_pixels(np.array(point))).toPoint()
    QTest.mouseMove(panel.view.viewport(), at + QPoint(1, 0))
    QTest.mouseClick(panel.view.viewport(), LEFT, pos=at)
    (replay,) = app.window.area.player.replays
    assert (replay.number, replay.rigid_at) == (run, series.rigid_at[run])


@pytest.mark.parametrize(
    ("sizes", "runs"), [([3, 4, 5], 20), pytest.param([3, 5, 8], 40, marks=pytest.mark.slow)]
)
def test_clusters_and_jamming_turn_the_plots_to_them_and_fill_every_kind(app, sizes, runs):
    left, right = app.window.plots.panels
    app.press("clusters")
    app.press("jamming")
    app.press("product")
    app.sweep(sizes=", ".join(map(str, sizes)), ks="2", runs=runs)
    wanted = Sweep(sizes=sizes, ks=2, rules=["most", "product"], runs=runs, clusters=True, jamming=True)
    assert summarize(results(app)) == summarize(run_sweep(wanted))
    assert (left.plot.id, right.plot.id) == ("largest", "jammed")
    app.window.plots.filter_bar.rule.setCurrentText("product rule")
    for plot in PLOTS.values():
        if plot.id == "jump-collapse" and runs < 40:  # the short sweep is too small for this fit
            continue
        left.chooser.setCurrentText(plot.text)
        app.settle()
        if plot.id == "origami-fit":
            assert "needs a sweep of square origami" in left.view.chart.note
        elif plot.id not in ("opening", "p-prime", "collapse"):
            assert left.view.chart.title == "Links, product rule"
            assert left.view.chart.traces[-1].style.colour in colours_in(left.view), plot.id
    left.chooser.setCurrentText(PLOTS["jumps"].text)
    app.settle()
    points = left.view.chart.traces[0].points
    run = int(np.argmax(points[:, 1]))
    QTest.mouseClick(left.view.viewport(), LEFT, pos=QPointF(*left.view.to_pixels(points[run])).toPoint())
    assert app.window.area.player.replays[0].number == run
    app.do("Step forward")
    app.do("Step forward")
    assert "takes a product of" in app.window.area.player.views[0].scene.caption


def test_a_zoom_outlasts_more_runs_but_not_another_plot_or_filter(app):
    app.sweep(methods=["angle"], sizes="5, 6")
    app.settle()
    panel = app.window.plots.panels[1]
    bar = app.window.plots.filter_bar
    for change in (
        lambda: panel.chooser.setCurrentText(PLOTS["p-prime"].text),
        lambda: bar.sheet_size.setCurrentText("5×5"),
        lambda: app.sweep(methods=["coordinate"]),
    ):
        zoom_in(app, panel)
        change()
        app.settle()
        assert panel.view.plot.vb.viewRange()[0] == pytest.approx([-0.025, 1.025])
    panel.chooser.setCurrentText(PLOTS["remainder"].text)
    app.settle()
    zoom_in(app, panel)
    before = panel.view.plot.vb.viewRange()
    app.do("Add runs", app.reply("Run"))
    app.settle()
    assert panel.view.plot.vb.viewRange() == before


def test_the_panel_tells_of_opened_results_and_keeps_what_is_typed(app, pick, tmp_path):
    panel = app.window.sweep_panel
    sweep = Sweep.paper(
        methods=["angle", "coordinate"], sizes=[4, (3, 6)], ks=[3], runs=7, seed=5, clusters=True
    )
    save_results(run_sweep(sweep), pick(tmp_path / "old.kirisweep"))
    app.sweep()
    app.settle()
    app.do("Open")
    assert (panel.sizes.text(), panel.progress.text()) == ("4, 3x6", "56 runs done")
    opened = summarize(results(app))
    app.press("Run")
    assert summarize(results(app)) == opened
    panel.ks.setText("8, 9")
    app.do("Add runs", app.reply("Run", Runs_in_all=10))
    app.settle()
    app.do("Add sizes or k", app.reply("Run", More_sizes="5", More_k="1"))
    assert (len(results(app).series), results(app).finished_runs) == (24, 240)
    assert (panel.sizes.text(), panel.ks.text(), panel.runs.value()) == ("4, 3x6, 5", "8, 9", 10)
    app.do("Forget sweep")
    assert panel.progress.text() == "56 runs done"


def test_exports_hold_every_sweep_on_screen_and_merging_pools_them(app, pick, tmp_path):
    panel = app.window.sweep_panel
    save_results(run_sweep(Sweep(sizes=5, ks=[1, 5], runs=20)), pick(tmp_path / "=1+1.kirisweep"))
    app.do("Open")
    assert "two sweeps" in app.why_unavailable("Merge shown sweeps")
    panel.overlay.setChecked(True)
    panel.seed.setText("1")
    app.sweep(runs=10)
    app.settle()
    pick(tmp_path / "both.csv")
    app.do("CSV of the runs")
    assert [row["sweep"] for row in rows_of(tmp_path / "both.csv")] == 40 * ["'=1+1"] + 20 * ["sweep 2"]
    pick(tmp_path / "both.mat")
    app.do("MATLAB file")
    assert len(loadmat(tmp_path / "both.mat", simplify_cells=True)["series"]) == 4
    pick(tmp_path / "first.kirisweep")
    app.do("Save results", app.reply("Save…", Sweep="=1+1"))
    assert load_results(tmp_path / "first.kirisweep").finished_runs == 40
    app.do("Merge shown sweeps")
    assert list(map(len, results(app).series)) == [30, 30]
    app.window.sweeps.set_shown(app.window.sweeps.all[0], True)
    app.do("Merge shown sweeps")
    assert "count twice" in app.error


def test_a_figure_has_the_size_colours_and_zoom_that_were_chosen(app, pick, tmp_path):
    app.sweep(sizes="5, 6")
    app.settle()
    panel = app.window.plots.panels[1]
    zoom_in(app, panel)

    def save(*answers):
        app.answering(lambda: app.press("Save…", panel.header), *answers)
        return (tmp_path / "p.svg").read_text(encoding="utf-8")

    pick(tmp_path / "p.svg")
    (tmp_path / "p.csv").write_text("mine")
    fields = {"Size": "two column, 175 mm", "Height": 60, "Text": 7, "Colours": "colour by L"}
    svg = save(saving(app, **fields), app.reply("Replace"))
    size = re.search(r'width="([\d.]+)pt" height="([\d.]+)pt"', svg).groups()
    assert np.array(size, float) * 25.4 / 72 == pytest.approx([175, 60])
    assert ">0.45<" in svg and ">0.9<" not in svg and ">1.0<" not in svg and "7px" in svg
    assert f"#{LIGHT.hues[1]:06x}" in svg and f"#{LIGHT.hues[2]:06x}" not in svg
    assert len({row["series"] for row in rows_of(tmp_path / "p.csv")}) == 4
    QTest.mouseClick(panel.view.viewport(), Qt.MouseButton.RightButton)
    again = save(saving(app))
    assert ">1.0<" in again and f'width="{size[0]}pt"' in again


def test_adding_sizes_leaves_the_filter_as_it_was(app):
    app.sweep(sizes="3, 4", ks="1", runs=2)
    app.settle()
    app.do("Add sizes or k", app.reply("Run", More_sizes="5"))
    app.settle()
    assert len(app.window.plots.panels[1].view.chart.traces) == 3


def test_a_plot_whose_runs_are_to_come_does_not_ask_for_a_sweep(app):
    app.window.sweeps.add(Results.planned(Sweep(clusters=True)), overlay=False)
    app.settle()
    assert {panel.view.chart.note for panel in app.window.plots.panels} == {
        "The runs for this plot are not made yet."
    }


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
