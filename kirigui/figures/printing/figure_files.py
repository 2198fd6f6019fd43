"""Writing charts as figure files for a paper, each with a CSV file of its data beside it."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from kirigui.figures.charts.chart_data import Chart
from kirigui.figures.charts.markup import as_plain
from kirigui.figures.printing.figure_formats import FIGURES
from kirigui.files import formats
from kirigui.files.disk import AnyPath, make_folder, write_bytes
from kirigui.files.exporters.result_tables import write_csv
from kirigui.files.formats import Kind
from kirigui.model.options.print_options import PrintOptions
from kirigui.model.progress import ProgressCallback, ignore_progress


def data_path(figure_path: Path) -> Path:
    """Return the path of the CSV file that goes with a figure file."""
    return figure_path.with_suffix(".csv")


def write_figure(chart: Chart, path: Path, options: PrintOptions) -> None:
    """Write the chart in the format that the path's suffix names, and its data as CSV beside it."""
    _write_chart_files(chart, [path], options)


def write_figures(
    charts: Sequence[Chart],
    folder: AnyPath,
    options: PrintOptions,
    suffixes: Sequence[str] = (),
    report: ProgressCallback = ignore_progress,
) -> None:
    """Write each chart and its CSV data into the folder, which is created if need be.

    The files take the chart's name. `suffixes`, such as ".pdf", choose the formats; with none, PDF, SVG and
    PNG are all written.
    """
    suffixes = suffixes or [each.suffix for each in FIGURES]
    for suffix in suffixes:  # an unknown suffix must be refused before anything is written
        formats.for_path(Path(f"figure{suffix}"), Kind.FIGURE)
    target = make_folder(folder)
    for number, chart in enumerate(charts):
        report(number / len(charts))
        _write_chart_files(chart, [target / f"{chart.name}{suffix}" for suffix in suffixes], options)


def _write_chart_files(chart: Chart, paths: Sequence[Path], options: PrintOptions) -> None:
    """Render the chart once, and write it to paths that differ only in suffix, with one CSV file."""
    from kirigui.figures.printing.rendering import render_chart  # matplotlib is slow to import

    kinds = [formats.for_path(path, Kind.FIGURE).id for path in paths]
    page = render_chart(chart, options)
    for path, kind in zip(paths, kinds, strict=True):
        write_bytes(path, page.as_bytes(kind, title=chart.title, note=chart.note))
    write_csv(data_path(paths[0]), [_data_rows(chart)])


def _data_rows(chart: Chart) -> Iterator[dict[str, Any]]:
    """Yield a CSV row for every plotted point, including those outside the axes' limits.

    The columns are the series' label, its role (such as data or fit), x, y, and the ends of any confidence
    interval.
    """
    x_name = as_plain(chart.x.label)
    y_name = as_plain(chart.y.label)
    for trace in chart.traces:
        spread = trace.band if trace.band is not None else trace.errors
        bounds = np.full((len(trace.points), 2), np.nan) if spread is None else np.sort(spread, axis=1)
        for (x, y), pair in zip(trace.points.tolist(), bounds.tolist(), strict=True):
            low, high = (None if np.isnan(bound) else bound for bound in pair)
            yield {"series": trace.label, "role": trace.role, x_name: x, y_name: y, "low": low, "high": high}
