"""The plots against L, the size of the sheet."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from kirigui.figures.charts.chart_data import Axis, Chart, PlottedSeries, Style, Trace, TraceRole
from kirigui.figures.charts.series_styles import as_html, line_label
from kirigui.figures.plots.context import R_C, PlotContext, axis_around, format_estimate, log_axis_through
from kirigui.model.arrays import Floats
from kirigui.model.wording import as_sentence
from kirigui.percolation.statistics import scaling, thresholds
from kirigui.percolation.statistics.scaling import PowerLaw, Quantity, UnsupportedFitError

POOR_FIT = "* not a power law,<br>to within its errors"


def critical_chart(context: PlotContext) -> Chart:
    """Plot r_c against L, with a line for each k and kind of sheet."""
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
    """Plot the transition's width in r against L, with fitted power laws."""
    has_plateau = any(thresholds.has_plateau(plotted.series.setting) for plotted in context.shown)
    levels = "From 0.1 to 0.9 of P’s rise above its plateau." if has_plateau else "From P = 0.1 to P = 0.9."
    return _power_law_chart(context, Quantity.WIDTH, "width in <i>r</i>", levels)


def jump_chart(context: PlotContext) -> Chart:
    """Plot the mean of each run's largest jump in the largest cluster against L, with fitted power laws."""
    meaning = "In a continuous transition it falls to 0 as L grows."
    return _power_law_chart(context, Quantity.JUMP, "mean largest jump in <i>S</i>", meaning)


def peak_chart(context: PlotContext) -> Chart:
    """Plot the mean peak susceptibility against L, with fitted power laws."""
    return _power_law_chart(context, Quantity.PEAK, "peak susceptibility", "The mean of each run’s own peak.")


def size_families(context: PlotContext) -> dict[str, list[PlottedSeries]]:
    """Group the shown series that differ only in size, by their label, each group in order of size."""
    found: dict[str, list[PlottedSeries]] = defaultdict(list)
    for plotted in sorted(context.shown, key=lambda each: (each.series.setting.k, _side(each))):
        found[line_label(plotted, with_size=False, with_k=True)].append(plotted)
    return found


def _power_law_chart(context: PlotContext, quantity: Quantity, name: str, meaning: str) -> Chart:
    """Plot a quantity against L on log axes, with a power law through each family that supports a fit.

    The other families' points are joined. `name` labels the y axis, and `meaning` goes into the note.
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
    """Fit the quantity as a power of L over the family, or raise `UnsupportedFitError`."""
    context.check_can_fit()
    return scaling.fit_power_law([plotted.series for plotted in family], quantity, context.report)


def _error_bars(context: PlotContext, family: list[PlottedSeries], quantity: Quantity) -> Floats:
    """Return the quantity's bootstrap interval for each series, as [series, (low, high)]."""
    return context.errors(
        (plotted.series for plotted in family),
        lambda series, report: scaling.quantity_interval(series, quantity, report),
    )


def _points(family: list[PlottedSeries], heights: list[float]) -> Floats:
    """Return the points (L, height) of a family's series."""
    return np.column_stack([list(map(_side, family)), heights])


def _chart_against_size(
    context: PlotContext, y: Axis, traces: list[Trace], legend: list[tuple[str, Style]], note: str
) -> Chart:
    """Assemble a chart with L along a log x axis."""
    x = log_axis_through("size, <i>L</i>", list(map(_side, context.shown)))
    return replace(context.blank_chart, x=x, y=y, traces=tuple(traces), legend=tuple(legend), note=note)


def _side(plotted: PlottedSeries) -> float:
    """Return L, the linear size of the series' sheet."""
    return scaling.linear_size(plotted.series.setting)
