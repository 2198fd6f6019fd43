"""The plots of r_c against k, the number of candidates."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from html import escape

import numpy as np

from kirigui.figures.charts.chart_data import Chart, Plotted, Role, Style, Trace
from kirigui.figures.charts.series_styles import line_label
from kirigui.figures.plots.context import (
    R_C,
    R_MIN,
    PlotContext,
    axis_around,
    estimate,
    log_axis_through,
    series_name,
)
from kirigui.model.options.choices import Rule
from kirigui.percolation.results import Series
from kirigui.percolation.statistics import intervals, thresholds


def excess(context: PlotContext) -> Chart:
    """With a power law fitted to each line, for the one rule to which the paper fits one."""
    is_fitted = context.chosen.rule is Rule.MOST
    lines = []
    points = []
    legend = []
    left_out = []
    for label, members in _families(context).items():
        fit = thresholds.fit_family(list(members))
        style = _line_style(context, next(iter(members.values())))
        own_points = _points(context, [members[series] for series in fit.series], offset=-fit.r_min, sign=1)
        points += own_points
        left_out += [series_name(members[series]) for series in fit.left_out]
        text = escape(label)
        if is_fitted and fit.slope is not None and fit.intercept is not None:
            ends = fit.ks[[0, -1]].astype(float)
            heights = np.exp(fit.intercept) * ends**fit.slope
            lines.append(Trace(np.column_stack([ends, heights]), style, label, role=Role.FIT))
            interval = intervals.slope_interval(fit, context.report) if context.chosen.has_intervals else None
            text += f":<br>slope {estimate(fit.slope, interval)}"
        elif own_points:
            lines.append(_joined(own_points, style, label))
        legend.append((text, style))
    for slope in {thresholds.paper_slope(plotted.series.setting) for plotted in context.shown}:
        if slope is not None:
            side = thresholds.PAPER_SIDE
            legend.append(context.remark(f"the paper’s slope<br>at {side}×{side}: {estimate(slope, None)}"))
    about_left_out = f"Left out, as r_c ≤ r_min: {'; '.join(left_out)}." if left_out else ""
    note = context.note(about_left_out, context.about_below_minimum, context.about_bars, context.about_r_min)
    return _chart(context, f"{R_C} − {R_MIN}", lines, points, legend, note)


def remainder(context: PlotContext) -> Chart:
    lines = []
    points = []
    legend = []
    for label, members in _families(context).items():
        family = list(members.values())
        style = _line_style(context, family[0])
        own_points = _points(context, family, offset=1, sign=-1)
        lines.append(_joined(own_points, style, label))
        points += own_points
        legend.append((escape(label), style))
    note = context.note(context.about_below_minimum, context.about_bars)
    return _chart(context, f"1 − {R_C}", lines, points, legend + context.below_minimum_legend, note)


def _families(context: PlotContext) -> dict[str, dict[Series, Plotted]]:
    """By the label of their line, the largest sheet first, and each in order of k."""

    def order(plotted: Plotted) -> tuple[int, int]:
        setting = plotted.series.setting
        return -setting.sheet.full_sheet.tile_count, setting.k

    families: dict[str, dict[Series, Plotted]] = defaultdict(dict)
    for plotted in sorted(context.shown, key=order):
        families[line_label(plotted)][plotted.series] = plotted
    return families


def _line_style(context: PlotContext, plotted: Plotted) -> Style:
    """Where colour tells k, a line passes through all the colours, and has none."""
    styles = context.styles
    return styles.of_line(plotted) if styles.is_by_k else replace(styles.of(plotted), symbol=None)


def _joined(points: list[Trace], style: Style, label: str) -> Trace:
    return Trace(np.concatenate([point.points for point in points]), style, label, role=Role.JOIN)


def _points(context: PlotContext, family: Sequence[Plotted], offset: float, sign: int) -> list[Trace]:
    """At offset + sign × r_c. Each point is a trace, since each k has its own colour."""
    points = []
    for plotted in family:
        series = plotted.series
        k = series.setting.k
        at = np.array([(k, offset + sign * thresholds.r_c(series))])
        errors = offset + sign * context.r_c_errors([series])
        points.append(Trace(at, context.styles.of_points(plotted), series_name(plotted), errors=errors))
    return points


def _chart(
    context: PlotContext,
    label: str,
    lines: list[Trace],
    points: list[Trace],
    legend: list[tuple[str, Style]],
    note: str,
) -> Chart:
    return replace(
        context.blank,
        x=log_axis_through("candidates, <i>k</i>", [plotted.series.setting.k for plotted in context.shown]),
        y=axis_around(label, points, is_log=True),
        traces=(*lines, *points),
        legend=(*context.styles.colour_legend(), *legend),
        note=note,
    )
