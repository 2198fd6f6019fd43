"""The public `plot` function, and the SVG pictures that designs and results show in a notebook."""

from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING

from kirigui.files.disk import AnyPath
from kirigui.model.designs.design import Design
from kirigui.model.display import SVG_RENDERERS
from kirigui.model.errors import InputError
from kirigui.model.options.choices import ColourBy, Method
from kirigui.model.options.print_options import DEFAULT_FONT_PT, PrintOptions
from kirigui.model.wording import did_you_mean
from kirigui.percolation.results import Results
from kirigui.percolation.sweeps import rows_and_cols

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from kirigui.figures.charts.chart_data import Chart

NOTEBOOK_PRINT_OPTIONS = PrintOptions(width=130, font_size=9)


def plot(
    results: Results,
    kind: str = "p",
    *,
    method: str | None = None,
    rule: str | None = None,
    size: int | tuple[int, int] | None = None,
    k: int | None = None,
    colour_by: str = "k",
    size_mm: str | float | tuple[float, float] = "one-column",
    font_pt: float = DEFAULT_FONT_PT,
    path: AnyPath | None = None,
) -> "Figure":
    """Return a matplotlib figure of one of a sweep's plots, and save it if a path is given.

    Args:
        results: The results of a sweep.
        kind: The plot, such as "p" (the share of rigid runs against the share of moves made), "curves",
            "excess" or "largest". docs/reference/figures.md lists them all.
        method: The method to show. The default is the first in the results.
        rule: The name of the rule for picking moves, such as "most". The default is the first in the results.
        size: The only size to show, as L or (rows, columns). The default is all sizes.
        k: The only number of candidates per step to show. The default is all of them.
        colour_by: What the colours tell apart: "k", or "L" for the size of the sheet.
        size_mm: The figure's size: "one-column", "two-column", a width, or (width, height).
        font_pt: The size of the text, in points.
        path: A PDF, SVG or PNG file to write. The plotted data go into a CSV file beside it.

    Raises:
        InputError: If an argument is invalid, if no runs match, if the runs did not measure what the plot
            shows, or if the file cannot be written.

    >>> from kirigui import Sweep, run_sweep
    >>> figure = plot(run_sweep(Sweep(sizes=3, ks=[1, 2], runs=5)), "p", size_mm=(127, 76.2))
    >>> figure.get_size_inches().round(2).tolist()
    [5.0, 3.0]
    """
    from kirigui.figures.printing.figure_files import write_figure
    from kirigui.figures.printing.rendering import render_chart

    typed_size = "x".join(map(str, size_mm)) if isinstance(size_mm, tuple | list) else str(size_mm)
    options = PrintOptions.parsed(typed_size, font_pt)
    chart = _filtered_chart(results, kind, method, rule, size, k, ColourBy.named(colour_by))
    if path is not None:
        write_figure(chart, Path(path), options)
    return render_chart(chart, options)


def _filtered_chart(
    results: Results,
    kind: str,
    method: str | None = None,
    rule: str | None = None,
    size: int | tuple[int, int] | None = None,
    k: int | None = None,
    colour_by: ColourBy = ColourBy.K,
) -> "Chart":
    """Return the data of the plot named `kind`, for the runs that match the filters.

    `rule` names how moves are picked, `size` is a side or (rows, columns), and `k` is the number of
    candidates per step. None means the first method or rule, and every size or k. Raises InputError if the
    kind is unknown, if no runs match, or if the chart would be empty.
    """
    from kirigui.figures.charts.chart_data import PlottedSeries, SeriesFilter
    from kirigui.figures.plots.registry import PLOTS, XQuantity

    kinds = [name for name, each in PLOTS.items() if each.against is not XQuantity.OPENING]
    if kind not in kinds:
        raise InputError(f"there is no plot {kind!r}; {did_you_mean(str(kind), kinds)}")
    wanted_method = None if method is None else Method.named(method)
    wanted_size = None if size is None else rows_and_cols(size)
    settings = [series.setting for series in results.series if len(series)]
    if not settings:
        raise InputError("these results hold no runs yet")
    filters = {
        "method": wanted_method,
        "rule": getattr(rule, "__name__", rule),
        "sheet.size": wanted_size,
        "k": k,
    }
    for name, wanted in filters.items():
        values = list(map(attrgetter(name), settings))
        if wanted not in (None, *values):
            offered = ", ".join(dict.fromkeys(map(str, values)))
            raise InputError(f"no runs have the {name.removeprefix('sheet.')} {wanted}; they have {offered}")
        settings = [each for each, value in zip(settings, values, strict=True) if wanted in (None, value)]
    chosen = SeriesFilter(settings[0].method, settings[0].rule, wanted_size, k, colour_by=colour_by)
    chart = PLOTS[kind].chart(map(PlottedSeries, results.series), chosen)
    if not chart.traces:
        raise InputError(chart.note)
    return chart


def _results_svg(results: Results) -> str | None:
    """Return the SVG that shows results in a notebook, or None if they hold no runs.

    It plots the share of rigid runs against the share of moves made, for the first method and rule on their
    largest sheet, under a heading that says so.
    """
    from kirigui.figures.printing.rendering import render_chart

    settings = [series.setting for series in results.series if len(series)]
    if not settings:
        return None
    first = settings[0]
    size = max(each.sheet.size for each in settings if (each.method, each.rule) == (first.method, first.rule))
    chart = _filtered_chart(results, "p", size=size if first.sheet.has_rows else None)
    return render_chart(chart.with_title_in_legend, NOTEBOOK_PRINT_OPTIONS).as_bytes("svg").decode()


def _design_svg(design: Design) -> str | None:
    """Return the SVG that shows a design in a notebook, or None if the design is too large to draw."""
    from kirigui.gui.drawing.export.notebook_picture import design_svg

    return design_svg(design)


# The model cannot import the drawing code, so the renderers are registered from here.
SVG_RENDERERS[Design] = _design_svg
SVG_RENDERERS[Results] = _results_svg
