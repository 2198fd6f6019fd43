"""Drawing a chart with matplotlib, as a figure for print."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D

from kirigui.figures.charts.chart_data import DASHES, Axis, Chart, Style, Trace, symbol_positions, tick_text
from kirigui.figures.charts.markup import as_mathtext
from kirigui.figures.charts.palette import css_colour
from kirigui.figures.printing.matplotlib_setup import MARKERS, POINTS_PER_MM, PrintFigure, matplotlib_settings
from kirigui.model.errors import InputError
from kirigui.model.options.cut_options import MM_PER_INCH
from kirigui.model.options.print_options import PrintOptions

# These lengths are in ems (multiples of the font size), so that larger text gets heavier lines.
LINE_WIDTH = 0.125
FINE_WIDTH = 0.07
SYMBOL_SIZE = 0.5
SAMPLE_LENGTH = 1.9
SAMPLE_GAP = 0.4
ENTRY_GAP = 1.0
LINE_HEIGHT = 1.35
PAGE_MARGIN = 0.4
MIN_AXES_SIDE = 11

AXES_ASPECT = 0.72  # the axes' height over their width, including their labels
MAX_DEFAULT_AXES_HEIGHT = 95  # in mm, when the options give no height
BAND_ALPHA = 0.18


@dataclass(frozen=True)
class _LegendEntry:
    """A legend entry: its mathtext, the style of the line or symbol before it, and its width in ems."""

    text: str
    style: Style
    width: float  # in ems, including the sample

    @property
    def height(self) -> float:
        """The entry's height in ems."""
        return LINE_HEIGHT * (self.text.count("\n") + 1)


def render_chart(chart: Chart, options: PrintOptions) -> PrintFigure:
    """Draw the chart as a matplotlib figure, with the legend above the axes and no title.

    Raises `InputError` if the size in the options leaves too little room for the axes.
    """
    font_size = options.font_size
    em = font_size / POINTS_PER_MM
    with matplotlib_settings():
        page = PrintFigure(options.width, options.width)
        rows = _legend_rows(page, chart, font_size, row_width_limit=options.width / em - 2 * PAGE_MARGIN)
        legend_height = em * (PAGE_MARGIN + sum(max(entry.height for entry in row) for row in rows))
        height = options.height or legend_height + min(AXES_ASPECT * options.width, MAX_DEFAULT_AXES_HEIGHT)
        if min(height - legend_height, options.width) < MIN_AXES_SIDE * em:
            raise InputError(
                f"{options.width:g} × {height:.0f} mm leaves the axes no room beside {font_size:g} pt text; "
                "make the figure larger, the text smaller, or the series fewer"
            )
        page.set_figheight(height / MM_PER_INCH)
        axes = page.add_subplot()
        _set_axes(axes, chart, font_size)
        _draw_data(axes, chart, font_size)
        pad = PAGE_MARGIN * em / MM_PER_INCH
        layout = ConstrainedLayoutEngine(w_pad=pad, h_pad=pad, rect=(0, 0, 1, 1 - legend_height / height))
        layout.execute(page)
        _draw_legend(page, rows, font_size, em / height)
    return page


def _line_options(style: Style, font_size: float) -> dict[str, Any]:
    """Return the keyword arguments of a matplotlib `Line2D` in this style.

    Line widths and marker sizes scale with `font_size`, in points.
    """
    options: dict[str, Any] = {
        "color": css_colour(style.colour),
        "linewidth": LINE_WIDTH * font_size * style.weight,
    }
    pattern = None if style.dash is None else DASHES[style.dash % len(DASHES)]
    options["linestyle"] = "none" if pattern is None else (0, pattern) if pattern else "solid"
    if style.symbol:
        options |= {"marker": MARKERS[style.symbol], "markeredgewidth": 0}
        options["markersize"] = SYMBOL_SIZE * font_size * style.weight
    return options


def _set_axes(axes: Axes, chart: Chart, font_size: float) -> None:
    """Set the scales, labels, ticks and limits of the axes from the chart."""
    for axis, mpl_axis in ((chart.x, axes.xaxis), (chart.y, axes.yaxis)):
        name = "x" if mpl_axis is axes.xaxis else "y"
        axes.set(**{f"{name}scale": "log" if axis.is_log else "linear"})
        mpl_axis.set_label_text(as_mathtext(axis.label), fontsize=font_size)
        if axis.is_log:
            labelled, unlabelled = axis.log_ticks()
            mpl_axis.set_ticks(labelled, list(map(tick_text, labelled)))
            mpl_axis.set_ticks(unlabelled, [""] * len(unlabelled), minor=True)
        axes.set(**{f"{name}lim": _limits(axis)})
    axes.tick_params(
        which="both", direction="in", top=True, right=True, labelsize=font_size, width=FINE_WIDTH * font_size
    )
    axes.spines[:].set_linewidth(FINE_WIDTH * font_size)


def _limits(axis: Axis) -> tuple[float, float]:
    """Return the axis's low and high limits, with its margins added, as data values."""
    low, high = axis.padded_limits
    return axis.value(low), axis.value(high)


def _draw_data(axes: Axes, chart: Chart, font_size: float) -> None:
    """Draw the chart's pale curves of single runs, its vertical guides, and its lines and points.

    Line widths scale with `font_size`, in points.
    """
    for segments, colour in chart.run_segments:
        # One line with gaps is far quicker to write than a line for each segment.
        gaps = np.full((len(segments), 1, 2), np.nan)
        x, y = np.hstack([segments, gaps]).reshape(-1, 2).T
        axes.plot(x, y, color=css_colour(colour), linewidth=FINE_WIDTH * font_size / 2, zorder=0.5)
    for x, dash in chart.guides:
        axes.axvline(x, zorder=0.7, **_line_options(Style(chart.palette.faint, dash, weight=0.6), font_size))
    for number, trace in enumerate(chart.traces):
        _draw_trace(axes, chart, trace, number, font_size)


def _draw_trace(axes: Axes, chart: Chart, trace: Trace, number: int, font_size: float) -> None:
    """Draw one line or set of points, with its confidence band and error bars.

    `number` is its index in the chart, which staggers the symbols from one curve to the next. Sizes scale
    with `font_size`, in points.
    """
    x, y = trace.points.T
    options = _line_options(trace.style, font_size)
    colour = options["color"]
    if trace.band is not None:
        axes.fill_between(x, *trace.band.T, color=colour, alpha=BAND_ALPHA, linewidth=0)
    if trace.errors is not None:
        lows, highs = np.sort(trace.errors, axis=1).T
        axes.vlines(x, lows, highs, colour, linewidth=FINE_WIDTH * font_size)
        ends: dict[str, Any] = {
            "marker": "_",
            "markersize": SYMBOL_SIZE * font_size,
            "markeredgewidth": FINE_WIDTH * font_size,
        }
        axes.plot(np.repeat(x, 2), trace.errors.ravel(), color=colour, linestyle="none", **ends)
    if trace.is_curve and trace.style.symbol:
        (line,) = axes.plot(x, y, **options)
        line.set_marker("none")
        places = symbol_positions(chart.to_plot_coordinates(trace.points), number)
        x, y = chart.x.values(places[:, 0]), chart.y.values(places[:, 1])
        options["linestyle"] = "none"
    axes.plot(x, y, **options)


def _legend_rows(
    page: PrintFigure, chart: Chart, font_size: float, row_width_limit: float
) -> list[list[_LegendEntry]]:
    """Wrap the legend's entries, like words, into rows at most `row_width_limit` ems wide.

    An entry that is too wide for a row is broken into lines.
    """

    def measure_entry(html: str, style: Style, line_break: str) -> _LegendEntry:
        text = page.text(0, 0, as_mathtext(html, line_break), fontsize=font_size)
        width = text.get_window_extent().width * 72 / page.dpi / font_size
        text.remove()
        return _LegendEntry(text.get_text(), style, width + _sample_length(style) + SAMPLE_GAP)

    rows: list[list[_LegendEntry]] = []
    used = row_width_limit
    for html, style in chart.legend:
        entry = measure_entry(html, style, " ")
        if entry.width > row_width_limit:
            entry = measure_entry(html, style, "\n")
        if entry.width > row_width_limit:
            entry = measure_entry(html.replace(", ", ",<br>"), style, "\n")
        if used + ENTRY_GAP + entry.width > row_width_limit:
            rows.append([])
            used = -ENTRY_GAP
        rows[-1].append(entry)
        used += ENTRY_GAP + entry.width
    return rows


def _sample_length(style: Style) -> float:
    """Return the width, in ems, of the line or symbol that shows this style in the legend."""
    if style.dash is not None:
        return SAMPLE_LENGTH
    return SYMBOL_SIZE if style.symbol else 0


def _draw_legend(page: PrintFigure, rows: list[list[_LegendEntry]], font_size: float, em_down: float) -> None:
    """Draw the legend's rows, centred at the top of the page.

    `em_down` is the font size as a share of the page's height.
    """
    em_across = font_size / 72 / page.get_figwidth()
    top = 1 - PAGE_MARGIN * em_down
    for row in rows:
        row_width = sum(entry.width + ENTRY_GAP for entry in row) - ENTRY_GAP
        left = (1 - row_width * em_across) / 2
        row_height = max(entry.height for entry in row) * em_down
        middle = top - row_height / 2
        for entry in row:
            sample = _sample_length(entry.style) * em_across
            ends = [left, left + sample / 2, left + sample]
            options = _line_options(entry.style, font_size)
            page.add_artist(Line2D(ends, [middle] * 3, markevery=[1], **options))
            page.text(
                left + sample + SAMPLE_GAP * em_across, middle, entry.text, fontsize=font_size, va="center"
            )
            left += (entry.width + ENTRY_GAP) * em_across
        top -= row_height
