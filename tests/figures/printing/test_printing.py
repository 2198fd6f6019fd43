"""Figures for print, and the pictures of a notebook."""

import base64
import csv
import io
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from fontTools.ttLib import TTFont
from PIL import Image

from kirigui import InputError, Stepper, Sweep, analyze, new_design, plot, replay, run_sweep, save_results
from kirigui.figures.charts.chart_data import PlottedSeries, SeriesFilter
from kirigui.figures.plots.registry import PLOTS, all_charts
from kirigui.figures.printing.figure_files import write_figure
from kirigui.figures.printing.rendering import render_chart
from kirigui.model.options.choices import Method
from kirigui.model.options.print_options import PrintOptions


@pytest.fixture(scope="module")
def results():
    return run_sweep(Sweep(sizes=[3, 5, 8], ks=[1, 2, 25], runs=40, clusters=True))


def texts_in(svg):
    root = ElementTree.fromstring(svg)
    found = (
        "".join(part.strip("\n ") or part[:0] for part in each.itertext())
        for each in root.iterfind(".//{*}text")
    )
    return [re.sub(r"\s", "", text) for text in found]


def test_files_have_the_size_asked_for_real_text_their_fonts_and_no_title(results, tmp_path):
    with matplotlib.rc_context({"text.usetex": True, "savefig.bbox": "tight", "pdf.fonttype": 3}):
        for suffix in ("pdf", "svg", "png"):
            plot(results, "mean-jump", size_mm=(120, 80), font_pt=9, path=tmp_path / f"f.{suffix}")
    pdf = (tmp_path / "f.pdf").read_bytes()
    box = re.search(rb"/MediaBox \[ 0 0 ([\d.]+) ([\d.]+) ", pdf).groups()
    assert np.array(box, float) * 25.4 / 72 == pytest.approx([120, 80])
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf
    with Image.open(tmp_path / "f.png") as image:
        assert np.divide(image.size, image.info["dpi"]) * 25.4 == pytest.approx([120, 80], abs=0.1)
    svg = (tmp_path / "f.svg").read_text(encoding="utf-8")
    texts = texts_in(svg)
    assert "size,L" in texts and not any("efficient" in text for text in texts)
    assert set(re.findall(r"font(?:-size)?: (?:\w+ )?([\d.]+)px", svg)) == {"9"}
    for face in (faces := re.findall(r"base64,([\w+/=]+)\)", svg)):
        assert (
            set(map(ord, "".join(texts))) <= TTFont(io.BytesIO(base64.b64decode(face))).getBestCmap().keys()
        )
    assert len(faces) == 2

    rows = list(csv.DictReader((tmp_path / "f.csv").read_text(encoding="utf-8-sig").splitlines()))
    data = [row for row in rows if (row["series"], row["role"]) == ("k = 2", "data")]
    assert [float(row["size, L"]) for row in data] == [3, 5, 8]
    assert [float(row["mean largest jump in S"]) for row in data] == [
        each.clusters.jumps.mean() for each in results.series[1::3]
    ]
    assert all(float(row["low"]) < float(row["mean largest jump in S"]) < float(row["high"]) for row in data)


def assert_text_fits_one_column(chart):
    page = render_chart(chart, PrintOptions())
    (axes,) = page.axes
    boxes = [axes.get_tightbbox(), *(text.get_window_extent() for text in page.texts)]
    assert len(page.texts) == len(chart.legend)
    for place, box in enumerate(boxes):
        assert page.bbox.contains(*box.min) and page.bbox.contains(*box.max), chart.name
        assert not box.count_overlaps(boxes[:place]), chart.name


@pytest.mark.parametrize("kind", ["jammed", "cluster-sizes"])
def test_a_small_sweep_s_chart_keeps_all_its_text_on_one_column(kind):
    results = run_sweep(Sweep(sizes=3, ks=[1, 25], runs=5, clusters=True, jamming=True))
    chart = PLOTS[kind].chart(map(PlottedSeries, results.series), SeriesFilter())
    assert chart.traces
    assert_text_fits_one_column(chart)


@pytest.mark.slow
def test_every_kind_keeps_all_its_text_on_one_column():
    results = run_sweep(Sweep(sizes=[3, 5, 8], ks=[1, 2, 25], runs=40, clusters=True, jamming=True))
    charts = {
        chart.name.split("-", 2)[2]: chart
        for chart in all_charts(list(map(PlottedSeries, results.series)), 4)
    }
    kinds = {re.sub(r"-(\dx\d|k\d+)$", "", name): chart for name, chart in charts.items()}
    folded = run_sweep(Sweep.origami(runs=2, rules="most")).series
    kinds["origami-fit"] = PLOTS["origami-fit"].chart(
        map(PlottedSeries, folded), SeriesFilter(Method.ORIGAMI)
    )
    assert kinds.keys() >= PLOTS.keys() - {"opening", "p-prime", "collapse"}
    for chart in kinds.values():
        assert_text_fits_one_column(chart)


def test_a_sweep_s_name_stays_text(results, tmp_path):
    name = r"$\frac{a$ <i>&_"
    chart = PLOTS["p"].chart([PlottedSeries(results.series[0], name)], SeriesFilter())
    write_figure(chart, tmp_path / "f.svg", PrintOptions())
    assert "3×3($\N{SET MINUS}frac{a$<i>&_)" in texts_in((tmp_path / "f.svg").read_text(encoding="utf-8"))


def test_report_keeps_its_flags_and_file_names(cli, tmp_path):
    save_results(
        run_sweep(Sweep(methods="angle", sizes=[(3, 4)], ks=[1, 2], rules="least", runs=5)), tmp_path / "r"
    )
    assert (
        cli("report", tmp_path / "r", "--fi", tmp_path / "a", "--fo", "SVG", "--c", tmp_path / "r.csv")[0]
        == 0
    )
    plots = ["curves-3x4", "p-3x4", "p-prime-3x4", "excess", "remainder", "critical", "width"]
    expected = {f"angle-least-{name}.{suffix}" for name in plots for suffix in ("svg", "csv")}
    assert {path.name for path in (tmp_path / "a").iterdir()} == expected
    flags = ["--format", "pdf", "--colour-by", "L", "--size-mm", "two-column"]
    assert cli("report", tmp_path / "r", "--figures", tmp_path / "b", *flags)[0] == 0
    assert (tmp_path / "b" / "angle-least-p-k2.pdf").exists()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"kind": "jmups"}, 'did you mean "jumps"'),
        ({"k": 7}, "no runs have the k 7; they have 1, 2, 25"),
        ({"method": "angle"}, "no runs have the method angle"),
        ({"size_mm": "wide"}, "one-column, two-column"),
        ({"size_mm": 5}, "from 40 to 500 mm"),
        ({"size_mm": (40, 40), "font_pt": 20}, "no room"),
        ({"colour_by": "r"}, "unknown colouring"),
        ({"path": "figure.bmp"}, "should end in"),
    ],
)
def test_a_figure_that_cannot_be_made_is_explained(results, changes, message):
    with pytest.raises(InputError, match=message):
        plot(results, **changes)


def test_results_draw_themselves_in_a_notebook(results):
    assert "<svg" in results._repr_svg_()
    assert "<svg" in plot(results)._repr_svg_()


def test_a_notebook_names_other_objects_in_one_short_line(results):
    design = new_design(3)
    assert "DOF 27" in repr(analyze(design))
    assert repr(Stepper(design)) == "<Stepper: 3×3, 0 links>"
    assert repr(results.series[0]) == "<Series: connection, 3×3, most, k = 1, 40 runs>"
    run = replay(results)
    assert repr(run) == f"<Run 0 of connection, 3×3, most, k = 1: rigid at step {run.rigid_at}>"


@pytest.mark.slow
def test_a_notebook_draws_designs_and_results_with_no_qt():
    program = """
import sys, kirigui
design = kirigui.new_design(30, shape="annulus")
results = kirigui.run_sweep(kirigui.Sweep(sizes=4, runs=5))
assert "matplotlib" not in sys.modules
done = kirigui.complete(kirigui.new_design(4, method="angle", shape="tube"))
for shown in (design, done.design, results, kirigui.plot(results)):
    assert "<svg" in shown._repr_svg_()
assert not any(name.startswith(("PySide6", "pyqtgraph", "matplotlib.pyplot")) for name in sys.modules)
others = kirigui.analyze(design), kirigui.Stepper(design), kirigui.replay(results), results.series[0], done
print(max(len(repr(each)) for each in (design, results, *others)))
"""
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=Path(__file__).parents[3], capture_output=True, text=True
    )
    assert done.stderr == ""
    assert int(done.stdout) < 130


def test_a_design_s_picture_shows_its_cells_and_its_count():
    svg = new_design(3, method="angle").with_fixed([1, 4], [0])._repr_svg_()
    assert texts_in(svg) == ["N4/13:floppy"]
    assert len(re.findall(r"<path [^>]*fill: #0b4f8a; stroke", svg)) == 3
    assert new_design(101)._repr_svg_() is None
