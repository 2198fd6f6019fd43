"""Finite-size scaling collapses: the curves of several sizes against (r − r_c) L^(1/ν)."""

from dataclasses import replace

import numpy as np

from kirigui.figures.charts.chart_data import Axis, Chart, Trace
from kirigui.figures.charts.series_styles import as_html
from kirigui.figures.plots.against_r import cumulative_points
from kirigui.figures.plots.against_size import size_families
from kirigui.figures.plots.context import R_C, PlotContext, format_estimate, series_name
from kirigui.model.wording import as_sentence
from kirigui.percolation.statistics import scaling
from kirigui.percolation.statistics.scaling import Event, UnsupportedFitError

SCALED_R = f"(<i>r</i> − {R_C}) <i>L</i><sup>1/ν</sup>"
# The quantiles of the runs that the x axis spans; outliers would squeeze the rest.
SHOWN_SHARES = (0.005, 0.995)
POOR_FIT = "* the curves differ by<br>more than their errors"


def rigid_collapse_chart(context: PlotContext) -> Chart:
    """Plot the finite-size scaling collapse of the share of runs that are rigid.

    The x axis is (r − r_c) L^(1/ν), for density of moves r and linear size L, with r_c and ν fitted.
    """
    return _collapse_chart(context, Event.RIGID, "<i>P</i>, share rigid")


def jump_collapse_chart(context: PlotContext) -> Chart:
    """Plot the finite-size scaling collapse of the share of runs that are past their largest jump.

    That jump is the step in which a run's largest rigid cluster grows the most.
    """
    return _collapse_chart(context, Event.JUMP, "share past their largest jump")


def _collapse_chart(context: PlotContext, event: Event, name: str) -> Chart:
    """Plot the share of runs past the event against (r − r_c) L^(1/ν), for density of moves r and size L.

    r_c and ν are fitted for each group of series that differ only in sheet size. A group that cannot be
    fitted is left out, and the chart's note says why. `name` labels the y axis.
    """
    traces = []
    fits = []
    failures = []
    ends = []
    is_poor = False
    for label, family in size_families(context).items():
        try:
            context.check_can_fit()
            found = scaling.fit_collapse([plotted.series for plotted in family], event, context.report)
        except UnsupportedFitError as error:
            failures.append(as_sentence(f"no collapse for {label}: {error}"))
            continue
        for plotted in family:
            setting = plotted.series.setting
            steps = scaling.event_steps(plotted.series, event)
            stretch = scaling.linear_size(setting) ** (1 / found.nu)
            points = (cumulative_points(steps, setting.move_count) - (found.r_c, 0)) * (stretch, 1)
            traces.append(
                Trace(points, context.styles.full_style(plotted), series_name(plotted), is_curve=True)
            )
            ends += list((np.quantile(steps, SHOWN_SHARES) / setting.move_count - found.r_c) * stretch)
        mark = "" if found.agrees else "*"
        fits += [
            (as_html(label), context.styles.line_style(family[0])),
            context.legend_remark(f"{R_C} = {format_estimate(found.r_c, found.r_c_interval, digits=3)}"),
            context.legend_remark(f"ν = {format_estimate(found.nu, found.nu_interval)}{mark}"),
        ]
        is_poor |= not found.agrees
    blank_chart = replace(context.blank_chart, x=Axis(SCALED_R), y=Axis(name))
    if not traces:
        return replace(blank_chart, note=" ".join(failures))
    remarks = [context.legend_remark(POOR_FIT)] if is_poor else []
    return replace(
        blank_chart,
        x=Axis(SCALED_R, float(min(ends)), float(max(ends))),
        traces=tuple(traces),
        legend=(*context.styles.colour_legend(), *fits, *remarks),
        note=context.note(*failures, "Intervals: 95% (bootstrap)."),
    )
