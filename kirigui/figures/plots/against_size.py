"""The plots against L, the size of the sheet."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from kirigui.figures.charts.chart_data import Axis, Chart, Plotted, Role, Style, Trace
from kirigui.figures.charts.series_styles import as_html, line_label
from kirigui.figures.plots.context import R_C, PlotContext, axis_around, estimate, log_axis_through
from kirigui.model.arrays import Floats
from kirigui.model.wording import as_sentence
from kirigui.percolation.statistics import scaling, thresholds
from kirigui.percolation.statistics.scaling import PowerLaw, Quantity, UnsupportedFitError

POOR_FIT = "* not a power law,<br>to within its errors"


def critical(context: PlotContext) -> Chart:
    traces = []
    for label, family in families(context).items():
        points = _points(family, [thresholds.r_c(plotted.series) for plotted in family])
        errors = context.r_c_errors(plotted.series for plotted in family)
        traces.append(Trace(points, context.styles.of(family[0]), label, errors=errors))
    y = axis_around(R_C, traces, is_log=False)
    legend = [*context.styles.legend(), *context.below_minimum_legend]
    return _chart(context, y, traces, legend, context.note(context.about_below_minimum, context.about_bars))


def width(context: PlotContext) -> Chart:
    has_plateau = any(thresholds.has_plateau(plotted.series.setting) for plotted in context.shown)
    levels = "From 0.1 to 0.9 of P’s rise above its plateau." if has_plateau else "From P = 0.1 to P = 0.9."
    return _fitted(context, Quantity.WIDTH, "width in <i>r</i>", levels)


def jump(context: PlotContext) -> Chart:
    meaning = "In a continuous transition it falls to 0 as L grows."
    return _fitted(context, Quantity.JUMP, "mean largest jump in <i>S</i>", meaning)


def peak(context: PlotContext) -> Chart:
    return _fitted(context, Quantity.PEAK, "peak susceptibility", "The mean of each run’s own peak.")


def families(context: PlotContext) -> dict[str, list[Plotted]]:
    """One for each k and each kind of sheet, by its label, and each in order of size."""
    found: dict[str, list[Plotted]] = defaultdict(list)
    for plotted in sorted(context.shown, key=lambda each: (each.series.setting.k, _side(each))):
        found[line_label(plotted, with_size=False, with_k=True)].append(plotted)
    return found


def _fitted(context: PlotContext, quantity: Quantity, name: str, meaning: str) -> Chart:
    """With a power law through each family that can support one. The others' points are joined."""
    traces = []
    legend = []
    refusals = []
    laws = []
    for label, family in families(context).items():
        style = context.styles.of(family[0])
        points = _points(family, [scaling.value_of(plotted.series, quantity) for plotted in family])
        data = Trace(points, style, label, errors=_errors(context, family, quantity))
        text = as_html(label)
        try:
            law = _law(context, family, quantity)
        except UnsupportedFitError as error:
            refusals.append(f"no fit: {error}")
            traces.append(data)
        else:
            laws.append(law)
            ends = points[[0, -1], 0]
            line = np.column_stack([ends, law.prefactor * ends**law.exponent])
            traces.append(Trace(line, replace(style, symbol=None), label, role=Role.FIT))
            traces.append(replace(data, style=replace(style, dash=None)))
            text += f":<br>slope {estimate(law.exponent, law.interval)}{'' if law.agrees else '*'}"
        legend.append((text, style))
    if not all(law.agrees for law in laws):
        legend.append(context.remark(POOR_FIT))
    about_refusals = map(as_sentence, dict.fromkeys(refusals))
    note = context.note(*about_refusals, meaning, context.about_bars)
    return _chart(context, axis_around(name, traces, is_log=True), traces, legend, note)


def _law(context: PlotContext, family: list[Plotted], quantity: Quantity) -> PowerLaw:
    context.check_can_fit()
    return scaling.power_law([plotted.series for plotted in family], quantity, context.report)


def _errors(context: PlotContext, family: list[Plotted], quantity: Quantity) -> Floats:
    return context.errors(
        (plotted.series for plotted in family),
        lambda series, report: scaling.interval_of(series, quantity, report),
    )


def _points(family: list[Plotted], heights: list[float]) -> Floats:
    return np.column_stack([list(map(_side, family)), heights])


def _chart(
    context: PlotContext, y: Axis, traces: list[Trace], legend: list[tuple[str, Style]], note: str
) -> Chart:
    x = log_axis_through("size, <i>L</i>", list(map(_side, context.shown)))
    return replace(context.blank, x=x, y=y, traces=tuple(traces), legend=tuple(legend), note=note)


def _side(plotted: Plotted) -> float:
    return scaling.side_of(plotted.series.setting)
