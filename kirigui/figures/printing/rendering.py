"""A chart as a figure for print."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D

from kirigui.figures.charts.chart_data import DASHES, Axis, Chart, Style, Trace, symbol_places, tick_text
from kirigui.figures.charts.markup import as_mathtext
from kirigui.figures.charts.palette import css
from kirigui.figures.printing.matplotlib_setup import MARKERS, POINTS_PER_MM, Page, own_settings
from kirigui.model.errors import InputError
from kirigui.model.options.cut_options import MM_PER_INCH
from kirigui.model.options.print_options import PrintOptions

# In font sizes, so that larger text gets heavier lines.
LINE_WIDTH = 0.125
FINE_WIDTH = 0.07
SYMBOL_SIZE = 0.5
SAMPLE_LENGTH = 1.9
SAMPLE_GAP = 0.4
ENTRY_GAP = 1.0
LINE_HEIGHT = 1.35
EDGE = 0.4
LEAST_AXES_SIDE = 11

AXES_SHAPE = 0.72  # height over width, with their labels
TALLEST_USUAL_AXES = 95  # mm
BAND_ALPHA = 0.18


@dataclass(frozen=True)
class _Entry:
    text: str
    style: Style
    width: float  # in font sizes, with its sample

    @property
    def height(self) -> float:
        return LINE_HEIGHT * (self.text.count("\n") + 1)


def figure_of(chart: Chart, options: PrintOptions) -> Page:
    """With the legend above the axes, and no title."""
    size = options.font_size
    em = size / POINTS_PER_MM
    with own_settings():
        page = Page(options.width, options.width)
        rows = _legend_rows(page, chart, size, room=options.width / em - 2 * EDGE)
        legend_height = em * (EDGE + sum(max(entry.height for entry in row) for row in rows))
        height = options.height or legend_height + min(AXES_SHAPE * options.width, TALLEST_USUAL_AXES)
        if min(height - legend_height, options.width) < LEAST_AXES_SIDE * em:
            raise InputError(
                f"{options.width:g} × {height:.0f} mm leaves the axes no room beside {size:g} pt text; "
                "make the figure larger, the text smaller, or the series fewer"
            )
        page.set_figheight(height / MM_PER_INCH)
        axes = page.add_subplot()
        _set_axes(axes, chart, size)
        _draw_data(axes, chart, size)
        pad = EDGE * em / MM_PER_INCH
        layout = ConstrainedLayoutEngine(w_pad=pad, h_pad=pad, rect=(0, 0, 1, 1 - legend_height / height))
        layout.execute(page)
        _draw_legend(page, rows, size, em / height)
    return page


def _line_options(style: Style, size: float) -> dict[str, Any]:
    options: dict[str, Any] = {"color": css(style.colour), "linewidth": LINE_WIDTH * size * style.weight}
    pattern = None if style.dash is None else DASHES[style.dash % len(DASHES)]
    options["linestyle"] = "none" if pattern is None else (0, pattern) if pattern else "solid"
    if style.symbol:
        options |= {"marker": MARKERS[style.symbol], "markeredgewidth": 0}
        options["markersize"] = SYMBOL_SIZE * size * style.weight
    return options


def _set_axes(axes: Axes, chart: Chart, size: float) -> None:
    for axis, own in ((chart.x, axes.xaxis), (chart.y, axes.yaxis)):
        name = "x" if own is axes.xaxis else "y"
        axes.set(**{f"{name}scale": "log" if axis.is_log else "linear"})
        own.set_label_text(as_mathtext(axis.label), fontsize=size)
        if axis.is_log:
            labelled, unlabelled = axis.log_ticks()
            own.set_ticks(labelled, list(map(tick_text, labelled)))
            own.set_ticks(unlabelled, [""] * len(unlabelled), minor=True)
        axes.set(**{f"{name}lim": _limits(axis)})
    axes.tick_params(
        which="both", direction="in", top=True, right=True, labelsize=size, width=FINE_WIDTH * size
    )
    axes.spines[:].set_linewidth(FINE_WIDTH * size)


def _limits(axis: Axis) -> tuple[float, float]:
    low, high = axis.padded_ends
    return axis.value(low), axis.value(high)


def _draw_data(axes: Axes, chart: Chart, size: float) -> None:
    for segments, colour in chart.clouds:
        # One line with gaps is far quicker to write than a line for each segment.
        gaps = np.full((len(segments), 1, 2), np.nan)
        x, y = np.hstack([segments, gaps]).reshape(-1, 2).T
        axes.plot(x, y, color=css(colour), linewidth=FINE_WIDTH * size / 2, zorder=0.5)
    for x, dash in chart.guides:
        axes.axvline(x, zorder=0.7, **_line_options(Style(chart.palette.faint, dash, weight=0.6), size))
    for number, trace in enumerate(chart.traces):
        _draw_trace(axes, chart, trace, number, size)


def _draw_trace(axes: Axes, chart: Chart, trace: Trace, number: int, size: float) -> None:
    x, y = trace.points.T
    options = _line_options(trace.style, size)
    colour = options["color"]
    if trace.band is not None:
        axes.fill_between(x, *trace.band.T, color=colour, alpha=BAND_ALPHA, linewidth=0)
    if trace.errors is not None:
        lows, highs = np.sort(trace.errors, axis=1).T
        axes.vlines(x, lows, highs, colour, linewidth=FINE_WIDTH * size)
        ends: dict[str, Any] = {
            "marker": "_",
            "markersize": SYMBOL_SIZE * size,
            "markeredgewidth": FINE_WIDTH * size,
        }
        axes.plot(np.repeat(x, 2), trace.errors.ravel(), color=colour, linestyle="none", **ends)
    if trace.is_curve and trace.style.symbol:
        (line,) = axes.plot(x, y, **options)
        line.set_marker("none")
        places = symbol_places(chart.place(trace.points), number)
        x, y = chart.x.values(places[:, 0]), chart.y.values(places[:, 1])
        options["linestyle"] = "none"
    axes.plot(x, y, **options)


def _legend_rows(page: Page, chart: Chart, size: float, room: float) -> list[list[_Entry]]:
    """Entries run on like words, and one that is too wide for a row is broken."""

    def entry_of(html: str, style: Style, line_break: str) -> _Entry:
        text = page.text(0, 0, as_mathtext(html, line_break), fontsize=size)
        width = text.get_window_extent().width * 72 / page.dpi / size
        text.remove()
        return _Entry(text.get_text(), style, width + _sample_length(style) + SAMPLE_GAP)

    rows: list[list[_Entry]] = []
    used = room
    for html, style in chart.legend:
        entry = entry_of(html, style, " ")
        if entry.width > room:
            entry = entry_of(html, style, "\n")
        if entry.width > room:
            entry = entry_of(html.replace(", ", ",<br>"), style, "\n")
        if used + ENTRY_GAP + entry.width > room:
            rows.append([])
            used = -ENTRY_GAP
        rows[-1].append(entry)
        used += ENTRY_GAP + entry.width
    return rows


def _sample_length(style: Style) -> float:
    if style.dash is not None:
        return SAMPLE_LENGTH
    return SYMBOL_SIZE if style.symbol else 0


def _draw_legend(page: Page, rows: list[list[_Entry]], size: float, em_down: float) -> None:
    """`em_down` is the font's size as a share of the page's height."""
    em_across = size / 72 / page.get_figwidth()
    top = 1 - EDGE * em_down
    for row in rows:
        row_width = sum(entry.width + ENTRY_GAP for entry in row) - ENTRY_GAP
        left = (1 - row_width * em_across) / 2
        row_height = max(entry.height for entry in row) * em_down
        middle = top - row_height / 2
        for entry in row:
            sample = _sample_length(entry.style) * em_across
            ends = [left, left + sample / 2, left + sample]
            options = _line_options(entry.style, size)
            page.add_artist(Line2D(ends, [middle] * 3, markevery=[1], **options))
            page.text(left + sample + SAMPLE_GAP * em_across, middle, entry.text, fontsize=size, va="center")
            left += (entry.width + ENTRY_GAP) * em_across
        top -= row_height
