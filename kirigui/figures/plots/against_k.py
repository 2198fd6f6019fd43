"""The plots of r_c against k, the number of candidates."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from html import escape

import numpy as np

from kirigui.figures.charts.chart_data import Chart, PlottedSeries, Style, Trace, TraceRole
from kirigui.figures.charts.series_styles import series_label
from kirigui.figures.plots.context import (
    R_C,
    R_MIN,
    PlotContext,
    axis_around,
    format_estimate,
    log_axis_through,
    series_name,
)
from kirigui.model.options.choices import Rule
from kirigui.percolation.results import Series
from kirigui.percolation.statistics import intervals, thresholds


def excess_chart(context: PlotContext) -> Chart:
    """Plot r_c − r_min against k, the number of candidate moves per step, on log axes.

    r_c is the density of moves at the rigidity threshold, and r_min the least that can be rigid. Each sheet
    has a line, which is a fitted power law if runs take the most efficient candidate, and otherwise joins the
    points. Points with r_c ≤ r_min are left out.
    """
    is_fitted = context.series_filter.rule is Rule.MOST
    lines = []
    points = []
    legend = []
    left_out = []
    for label, members in _group_by_line(context).items():
        fit = thresholds.fit_slope(list(members))
        style = _line_style(context, next(iter(members.values())))
        family_points = _point_traces(
            context, [members[series] for series in fit.series], offset=-fit.r_min, sign=1
        )
        points += family_points
        left_out += [series_name(members[series]) for series in fit.left_out]
        text = escape(label)
        if is_fitted and fit.slope is not None and fit.intercept is not None:
            ends = fit.ks[[0, -1]].astype(float)
            heights = np.exp(fit.intercept) * ends**fit.slope
            lines.append(Trace(np.column_stack([ends, heights]), style, label, role=TraceRole.FIT))
            interval = (
                intervals.slope_interval(fit, context.report) if context.series_filter.has_intervals else None
            )
            text += f":<br>slope {format_estimate(fit.slope, interval)}"
        elif family_points:
            lines.append(_line_through(family_points, style, label))
        legend.append((text, style))
    for slope in {thresholds.paper_slope(plotted.series.setting) for plotted in context.shown}:
        if slope is not None:
            side = thresholds.PAPER_SIDE
            legend.append(
                context.legend_remark(
                    f"the paper’s slope<br>at {side}×{side}: {format_estimate(slope, None)}"
                )
            )
    left_out_note = f"Left out, as r_c ≤ r_min: {'; '.join(left_out)}." if left_out else ""
    note = context.note(left_out_note, context.below_minimum_note, context.error_bar_note, context.r_min_note)
    return _chart_against_k(context, f"{R_C} − {R_MIN}", lines, points, legend, note)


def remainder_chart(context: PlotContext) -> Chart:
    """Plot 1 − r_c against k on log axes, with a line through the points of each sheet.

    r_c is the density of moves at the rigidity threshold, and k the number of candidate moves per step.
    """
    lines = []
    points = []
    legend = []
    for label, members in _group_by_line(context).items():
        family = list(members.values())
        style = _line_style(context, family[0])
        family_points = _point_traces(context, family, offset=1, sign=-1)
        lines.append(_line_through(family_points, style, label))
        points += family_points
        legend.append((escape(label), style))
    note = context.note(context.below_minimum_note, context.error_bar_note)
    return _chart_against_k(context, f"1 − {R_C}", lines, points, legend + context.below_minimum_legend, note)


def _group_by_line(context: PlotContext) -> dict[str, dict[Series, PlottedSeries]]:
    """Group the shown series of runs that differ only in k, the number of candidate moves per step.

    The keys are legend labels, the largest sheet first. Each group maps its series to their plotted forms, in
    order of k.
    """

    def size_then_k(plotted: PlottedSeries) -> tuple[int, int]:
        setting = plotted.series.setting
        return -setting.sheet.full_sheet.tile_count, setting.k

    families: dict[str, dict[Series, PlottedSeries]] = defaultdict(dict)
    for plotted in sorted(context.shown, key=size_then_k):
        families[series_label(plotted)][plotted.series] = plotted
    return families


def _line_style(context: PlotContext, plotted: PlottedSeries) -> Style:
    """Return the style, with no symbol, of the line through this series and the same at other k.

    If colour shows k (candidate moves per step), the line spans all k and so takes the text colour.
    """
    styles = context.styles
    return styles.line_style(plotted) if styles.is_by_k else replace(styles.full_style(plotted), symbol=None)


def _line_through(points: list[Trace], style: Style, label: str) -> Trace:
    """Return a trace that joins these single-point traces in order."""
    return Trace(np.concatenate([point.points for point in points]), style, label, role=TraceRole.JOIN)


def _point_traces(
    context: PlotContext, family: Sequence[PlottedSeries], offset: float, sign: int
) -> list[Trace]:
    """Return a point at (k, offset + sign × r_c), with its error bar, for each series of runs in `family`.

    k is the number of candidate moves per step, and r_c the density of moves at the rigidity threshold. Each
    point is a trace of its own, since each k has its own colour.
    """
    points = []
    for plotted in family:
        series = plotted.series
        k = series.setting.k
        at = np.array([(k, offset + sign * thresholds.r_c(series))])
        errors = offset + sign * context.r_c_errors([series])
        points.append(Trace(at, context.styles.point_style(plotted), series_name(plotted), errors=errors))
    return points


def _chart_against_k(
    context: PlotContext,
    label: str,
    lines: list[Trace],
    points: list[Trace],
    legend: list[tuple[str, Style]],
    note: str,
) -> Chart:
    """Assemble a log-log chart against k, the number of candidate moves per step.

    `label` names the y axis, which spans `points`. `legend` follows the entries for the colours, and `note`
    is the caption.
    """
    return replace(
        context.blank_chart,
        x=log_axis_through("candidates, <i>k</i>", [plotted.series.setting.k for plotted in context.shown]),
        y=axis_around(label, points, is_log=True),
        traces=(*lines, *points),
        legend=(*context.styles.colour_legend(), *legend),
        note=note,
    )
