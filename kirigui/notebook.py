"""Plots for scripts, and the pictures with which designs and results show themselves in a notebook."""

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
from kirigui.percolation.settings import rows_and_cols

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from kirigui.figures.charts.chart_data import Chart

NOTEBOOK = PrintOptions(width=130, font_size=9)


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
    """A matplotlib figure of the first method and rule, unless others are named. `path` saves it too."""
    from kirigui.figures.printing.figure_files import write_figure
    from kirigui.figures.printing.rendering import figure_of

    typed_size = "x".join(map(str, size_mm)) if isinstance(size_mm, tuple | list) else str(size_mm)
    options = PrintOptions.parsed(typed_size, font_pt)
    chart = _chart(results, kind, method, rule, size, k, ColourBy.named(colour_by))
    if path is not None:
        write_figure(chart, Path(path), options)
    return figure_of(chart, options)


def _chart(
    results: Results,
    kind: str,
    method: str | None = None,
    rule: str | None = None,
    size: int | tuple[int, int] | None = None,
    k: int | None = None,
    colour_by: ColourBy = ColourBy.K,
) -> "Chart":
    from kirigui.figures.charts.chart_data import Filter, Plotted
    from kirigui.figures.plots.registry import PLOTS, Against

    kinds = [name for name, each in PLOTS.items() if each.against is not Against.OPENING]
    if kind not in kinds:
        raise InputError(f"there is no plot {kind!r}; {did_you_mean(str(kind), kinds)}")
    wanted_method = None if method is None else Method.named(method)
    wanted_size = None if size is None else rows_and_cols(size)
    settings = [series.setting for series in results.series if len(series)]
    if not settings:
        raise InputError("these results hold no runs yet")
    wishes = {
        "method": wanted_method,
        "rule": getattr(rule, "__name__", rule),
        "sheet.size": wanted_size,
        "k": k,
    }
    for name, wanted in wishes.items():
        values = list(map(attrgetter(name), settings))
        if wanted not in (None, *values):
            offered = ", ".join(dict.fromkeys(map(str, values)))
            raise InputError(f"no runs have the {name.removeprefix('sheet.')} {wanted}; they have {offered}")
        settings = [each for each, value in zip(settings, values, strict=True) if wanted in (None, value)]
    chosen = Filter(settings[0].method, settings[0].rule, wanted_size, k, colour_by=colour_by)
    chart = PLOTS[kind].chart(map(Plotted, results.series), chosen)
    if not chart.traces:
        raise InputError(chart.note)
    return chart


def _results_svg(results: Results) -> str | None:
    """P(r) of the first method and rule, on their largest sheet, under a line that says so."""
    from kirigui.figures.printing.rendering import figure_of

    settings = [series.setting for series in results.series if len(series)]
    if not settings:
        return None
    first = settings[0]
    size = max(each.sheet.size for each in settings if (each.method, each.rule) == (first.method, first.rule))
    chart = _chart(results, "p", size=size if first.sheet.has_rows else None)
    return figure_of(chart.headed, NOTEBOOK).as_bytes("svg").decode()


def _design_svg(design: Design) -> str | None:
    from kirigui.gui.drawing.export.notebook_picture import design_svg

    return design_svg(design)


SVG_RENDERERS[Design] = _design_svg
SVG_RENDERERS[Results] = _results_svg
