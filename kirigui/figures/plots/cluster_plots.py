"""The plots of sweeps that measured their clusters, other than those against L."""

from dataclasses import replace

import numpy as np

from kirigui.figures.charts.chart_data import Axis, Chart, Plotted, Trace
from kirigui.figures.plots.against_r import R_AXIS
from kirigui.figures.plots.context import PlotContext, axis_around, series_name
from kirigui.model.arrays import Floats
from kirigui.percolation.results import KEPT_CURVES, ClusterRuns

LEAST_SUSCEPTIBILITY = 0.5  # it is at least 1 in any run that has a second cluster


def largest(context: PlotContext) -> Chart:
    traces = []
    for plotted in context.shown:
        clusters = _clusters(plotted)
        curve = context.curve(plotted, _means(plotted, clusters.largest))
        traces.append(replace(curve, run_steps=clusters.jump_at))
    y = Axis("largest cluster, <i>S</i>")
    return _chart(context, R_AXIS, y, traces, "The mean over the runs, which smooths their jumps.")


def susceptibility(context: PlotContext) -> Chart:
    traces = []
    for plotted in context.shown:
        points = _means(plotted, _clusters(plotted).susceptibility)
        traces.append(context.curve(plotted, points[points[:, 1] >= LEAST_SUSCEPTIBILITY / 2]))
    traces = [trace for trace in traces if len(trace.points)]
    y = replace(axis_around("susceptibility, χ", traces, is_log=True), low=LEAST_SUSCEPTIBILITY)
    y = replace(y, high=max(y.high, 2))
    return _chart(context, R_AXIS, y, traces, "The mean of Σs²/Σs, over all clusters but the largest.")


def jumps(context: PlotContext) -> Chart:
    traces = []
    for plotted in context.shown:
        clusters = _clusters(plotted)
        points = np.column_stack([clusters.jump_at / clusters.setting.move_count, clusters.jumps])
        style = replace(context.styles.of_points(plotted), weight=0.55)
        name = series_name(plotted)
        traces.append(Trace(points[:KEPT_CURVES], style, name, source=plotted, run_steps=clusters.jump_at))
    y = Axis("largest jump in <i>S</i>")
    x = axis_around(R_AXIS.label, traces, is_log=False, along=0)
    chart = _chart(context, x, y, traces, f"A point for each run, up to {KEPT_CURVES} of a setting.")
    lines = [context.remark(text) for text, _ in context.styles.line_legend()]
    return replace(chart, legend=(*context.styles.colour_legend(), *lines))


def sizes(context: PlotContext) -> Chart:
    traces = []
    for plotted in context.shown:
        clusters = _clusters(plotted)
        counts = clusters.size_counts
        smallest = 2.0 ** np.arange(len(counts))  # of each bin, which holds as many sizes too
        middles = np.sqrt(smallest * (2 * smallest - 1))
        densities = counts / smallest / clusters.setting.member_count
        if counts.any():
            points = np.column_stack([middles, densities])[counts > 0]
            traces.append(Trace(points, context.styles.of(plotted), series_name(plotted)))
    x = axis_around("cluster size, <i>s</i>", traces, is_log=True, along=0)
    y = axis_around("clusters per tile or cell, <i>n</i><sub>s</sub>", traces, is_log=True)
    note = "At each run’s peak susceptibility, without the largest cluster, in bins that double."
    return _chart(context, x, y, traces, note)


def _clusters(plotted: Plotted) -> ClusterRuns:
    assert plotted.series.clusters  # the plot's record filters out the others
    return plotted.series.clusters


def _means(plotted: Plotted, heights: Floats) -> Floats:
    """A small sheet has fewer steps than samples."""
    r, first = np.unique(_clusters(plotted).sample_r, return_index=True)
    return np.column_stack([r, heights[first]])


def _chart(context: PlotContext, x: Axis, y: Axis, traces: list[Trace], note: str) -> Chart:
    legend = tuple(context.styles.legend())
    return replace(context.blank, x=x, y=y, traces=tuple(traces), legend=legend, note=context.note(note))
