"""The plots against L, the size of the sheet."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from kirigui.figures.charts.chart_data import Axis, Chart, PlottedSeries, Style, Trace, TraceRole
from kirigui.figures.charts.series_styles import as_html, series_label
from kirigui.figures.plots.context import R_C, PlotContext, axis_around, format_estimate, log_axis_through
from kirigui.model.arrays import Floats
from kirigui.model.wording import as_sentence
from kirigui.percolation.statistics import scaling, thresholds
from kirigui.percolation.statistics.scaling import PowerLaw, Quantity, UnsupportedFitError

POOR_FIT = "* not a power law,<br>to within its errors"


def critical_chart(context: PlotContext) -> Chart:
    """Plot r_c, the density of moves at the rigidity threshold, against the sheet's linear size L.

    There is a line for each kind of sheet and each k, the number of candidate moves per step.
    """
    traces = []
    for label, family in size_families(context).items():
        points = _points(family, [thresholds.r_c(plotted.series) for plotted in family])
        errors = context.r_c_errors(plotted.series for plotted in family)
        traces.append(Trace(points, context.styles.full_style(family[0]), label, errors=errors))
    y = axis_around(R_C, traces, is_log=False)
    legend = [*context.styles.legend(), *context.below_minimum_legend]
    return _chart_against_size(
        context, y, traces, legend, context.note(context.below_minimum_note, context.error_bar_note)
    )


def width_chart(context: PlotContext) -> Chart:
    """Plot the width of the rigidity transition against the sheet's linear size L, with fitted power laws.

    The width is the range of the density of moves r over which the share of rigid runs makes 10% to 90% of
    its rise.
    """
    has_plateau = any(thresholds.has_plateau(plotted.series.setting) for plotted in context.shown)
    levels = "From 0.1 to 0.9 of P’s rise above its plateau." if has_plateau else "From P = 0.1 to P = 0.9."
    return _power_law_chart(context, Quantity.WIDTH, "width in <i>r</i>", levels)


def jump_chart(context: PlotContext) -> Chart:
    """Plot the mean jump against the sheet's linear size L, with fitted power laws.

    A run's jump is the most that the largest rigid cluster grows in one step, as a share of the sheet.
    """
    meaning = "In a continuous transition it falls to 0 as L grows."
    return _power_law_chart(context, Quantity.JUMP, "mean largest jump in <i>S</i>", meaning)


def peak_chart(context: PlotContext) -> Chart:
    """Plot the mean of the runs' peak susceptibilities against the linear size L, with fitted power laws.

    The susceptibility is Σs²/Σs over the sizes s of all rigid clusters but the largest.
    """
    return _power_law_chart(context, Quantity.PEAK, "peak susceptibility", "The mean of each run’s own peak.")


def size_families(context: PlotContext) -> dict[str, list[PlottedSeries]]:
    """Group the shown series of runs that differ only in sheet size.

    The keys are plain-text legend labels, and each group is in order of size.
    """
    found: dict[str, list[PlottedSeries]] = defaultdict(list)
    for plotted in sorted(context.shown, key=lambda each: (each.series.setting.k, _side(each))):
        found[series_label(plotted, with_size=False, with_k=True)].append(plotted)
    return found


def _power_law_chart(context: PlotContext, quantity: Quantity, name: str, meaning: str) -> Chart:
    """Plot a quantity against the sheet's linear size L on log axes, with fitted power laws.

    Each group of series that differ only in size gets a fit, or has its points joined if it cannot support
    one. `name` labels the y axis, and `meaning` is a sentence for the caption.
    """
    traces = []
    legend = []
    failures = []
    laws = []
    for label, family in size_families(context).items():
        style = context.styles.full_style(family[0])
        points = _points(family, [scaling.quantity_value(plotted.series, quantity) for plotted in family])
        data = Trace(points, style, label, errors=_error_bars(context, family, quantity))
        text = as_html(label)
        try:
            law = _fit_power_law(context, family, quantity)
        except UnsupportedFitError as error:
            failures.append(f"no fit: {error}")
            traces.append(data)
        else:
            laws.append(law)
            ends = points[[0, -1], 0]
            line = np.column_stack([ends, law.prefactor * ends**law.exponent])
            traces.append(Trace(line, replace(style, symbol=None), label, role=TraceRole.FIT))
            traces.append(replace(data, style=replace(style, dash=None)))
            text += f":<br>slope {format_estimate(law.exponent, law.interval)}{'' if law.agrees else '*'}"
        legend.append((text, style))
    if not all(law.agrees for law in laws):
        legend.append(context.legend_remark(POOR_FIT))
    failure_notes = map(as_sentence, dict.fromkeys(failures))
    note = context.note(*failure_notes, meaning, context.error_bar_note)
    return _chart_against_size(context, axis_around(name, traces, is_log=True), traces, legend, note)


def _fit_power_law(context: PlotContext, family: list[PlottedSeries], quantity: Quantity) -> PowerLaw:
    """Fit the quantity as a power of the linear size L, over series of runs that differ only in sheet size.

    Raises `UnsupportedFitError` if the data cannot support a fit, or the sweep is still running.
    """
    context.check_can_fit()
    return scaling.fit_power_law([plotted.series for plotted in family], quantity, context.report)


def _error_bars(context: PlotContext, family: list[PlottedSeries], quantity: Quantity) -> Floats:
    """Return the quantity's 95% bootstrap interval for each series of runs, as [series, (low, high)].

    A row is NaN if there is no interval, or intervals are turned off.
    """
    return context.errors(
        (plotted.series for plotted in family),
        lambda series, report: scaling.quantity_interval(series, quantity, report),
    )


def _points(family: list[PlottedSeries], heights: list[float]) -> Floats:
    """Return a point for each series of runs, as [series, (its sheet's linear size, its height)]."""
    return np.column_stack([list(map(_side, family)), heights])


def _chart_against_size(
    context: PlotContext, y: Axis, traces: list[Trace], legend: list[tuple[str, Style]], note: str
) -> Chart:
    """Assemble a chart with the sheet's linear size L along a log x axis, and `note` as its caption."""
    x = log_axis_through("size, <i>L</i>", list(map(_side, context.shown)))
    return replace(context.blank_chart, x=x, y=y, traces=tuple(traces), legend=tuple(legend), note=note)


def _side(plotted: PlottedSeries) -> float:
    """Return L = √(rows × columns), the linear size of the sheet on which the series was run."""
    return scaling.linear_size(plotted.series.setting)
