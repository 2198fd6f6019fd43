"""The curves of several sizes, against r rescaled so that they should fall together."""

from dataclasses import replace

import numpy as np

from kirigui.figures.charts.chart_data import Axis, Chart, Trace
from kirigui.figures.charts.series_styles import as_html
from kirigui.figures.plots.against_r import share_points
from kirigui.figures.plots.against_size import families
from kirigui.figures.plots.context import R_C, PlotContext, estimate, series_name
from kirigui.model.wording import as_sentence
from kirigui.percolation.statistics import scaling
from kirigui.percolation.statistics.scaling import Event, UnsupportedFitError

SCALED_R = f"(<i>r</i> − {R_C}) <i>L</i><sup>1/ν</sup>"
SHOWN_SHARES = (0.005, 0.995)  # of the runs; the last few would leave no room for the rest
POOR_FIT = "* the curves differ by<br>more than their errors"


def rigid(context: PlotContext) -> Chart:
    return _collapse(context, Event.RIGID, "<i>P</i>, share rigid")


def jumped(context: PlotContext) -> Chart:
    return _collapse(context, Event.JUMP, "share past their largest jump")


def _collapse(context: PlotContext, event: Event, name: str) -> Chart:
    traces = []
    fits = []
    refusals = []
    ends = []
    is_poor = False
    for label, family in families(context).items():
        try:
            context.check_can_fit()
            found = scaling.collapse([plotted.series for plotted in family], event, context.report)
        except UnsupportedFitError as error:
            refusals.append(as_sentence(f"no collapse for {label}: {error}"))
            continue
        for plotted in family:
            setting = plotted.series.setting
            steps = scaling.steps_of(plotted.series, event)
            stretch = scaling.side_of(setting) ** (1 / found.nu)
            points = (share_points(steps, setting.move_count) - (found.r_c, 0)) * (stretch, 1)
            traces.append(Trace(points, context.styles.of(plotted), series_name(plotted), is_curve=True))
            ends += list((np.quantile(steps, SHOWN_SHARES) / setting.move_count - found.r_c) * stretch)
        mark = "" if found.agrees else "*"
        fits += [
            (as_html(label), context.styles.of_line(family[0])),
            context.remark(f"{R_C} = {estimate(found.r_c, found.r_c_interval, digits=3)}"),
            context.remark(f"ν = {estimate(found.nu, found.nu_interval)}{mark}"),
        ]
        is_poor |= not found.agrees
    blank = replace(context.blank, x=Axis(SCALED_R), y=Axis(name))
    if not traces:
        return replace(blank, note=" ".join(refusals))
    remarks = [context.remark(POOR_FIT)] if is_poor else []
    return replace(
        blank,
        x=Axis(SCALED_R, float(min(ends)), float(max(ends))),
        traces=tuple(traces),
        legend=(*context.styles.colour_legend(), *fits, *remarks),
        note=context.note(*refusals, "Intervals: 95% (bootstrap)."),
    )
