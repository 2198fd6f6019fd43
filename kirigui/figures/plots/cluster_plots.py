"""The plots of sweeps that measured their clusters, other than those against L."""

from dataclasses import replace

import numpy as np

from kirigui.figures.charts.chart_data import Axis, Chart, PlottedSeries, Trace
from kirigui.figures.plots.against_r import R_AXIS
from kirigui.figures.plots.context import PlotContext, axis_around, series_name
from kirigui.model.arrays import Floats
from kirigui.percolation.results import MAX_KEPT_CURVES, ClusterMeasures

MIN_SUSCEPTIBILITY = 0.5  # the axis's low end; χ is at least 1 in any run that has a second cluster


def largest_cluster_chart(context: PlotContext) -> Chart:
    """Plot S, the largest rigid cluster's mean share of the sheet, against the density of moves r."""
    traces = []
    for plotted in context.shown:
        clusters = _clusters(plotted)
        curve = context.curve_trace(plotted, _points_against_r(plotted, clusters.largest))
        traces.append(replace(curve, run_steps=clusters.jump_at))
    y = Axis("largest cluster, <i>S</i>")
    return _cluster_chart(context, R_AXIS, y, traces, "The mean over the runs, which smooths their jumps.")


def susceptibility_chart(context: PlotContext) -> Chart:
    """Plot the mean susceptibility χ against the density of moves r, on a log y axis.

    χ is Σs²/Σs over the sizes s of all rigid clusters but the largest.
    """
    traces = []
    for plotted in context.shown:
        points = _points_against_r(plotted, _clusters(plotted).susceptibility)
        traces.append(context.curve_trace(plotted, points[points[:, 1] >= MIN_SUSCEPTIBILITY / 2]))
    traces = [trace for trace in traces if len(trace.points)]
    y = replace(axis_around("susceptibility, χ", traces, is_log=True), low=MIN_SUSCEPTIBILITY)
    y = replace(y, high=max(y.high, 2))
    return _cluster_chart(
        context, R_AXIS, y, traces, "The mean of Σs²/Σs, over all clusters but the largest."
    )


def jumps_chart(context: PlotContext) -> Chart:
    """Plot a point for each run, at the step in which its largest rigid cluster grew the most.

    x is the density of moves r, and y the growth as a share of the sheet. At most `MAX_KEPT_CURVES` runs of a
    series are shown.
    """
    traces = []
    for plotted in context.shown:
        clusters = _clusters(plotted)
        points = np.column_stack([clusters.jump_at / clusters.setting.move_count, clusters.jumps])
        style = replace(context.styles.point_style(plotted), weight=0.55)
        name = series_name(plotted)
        traces.append(
            Trace(points[:MAX_KEPT_CURVES], style, name, source=plotted, run_steps=clusters.jump_at)
        )
    y = Axis("largest jump in <i>S</i>")
    x = axis_around(R_AXIS.label, traces, is_log=False, along=0)
    chart = _cluster_chart(
        context, x, y, traces, f"A point for each run, up to {MAX_KEPT_CURVES} of a setting."
    )
    lines = [context.legend_remark(text) for text, _ in context.styles.line_legend()]
    return replace(chart, legend=(*context.styles.colour_legend(), *lines))


def size_distribution_chart(context: PlotContext) -> Chart:
    """Plot the size distribution of the rigid clusters other than the largest, on log axes.

    Each run is sampled where its susceptibility, Σs²/Σs over those sizes s, peaks.
    """
    traces = []
    for plotted in context.shown:
        clusters = _clusters(plotted)
        counts = clusters.size_counts
        smallest = 2.0 ** np.arange(len(counts))  # each bin's smallest size, and also its width
        middles = np.sqrt(smallest * (2 * smallest - 1))
        densities = counts / smallest / clusters.setting.member_count
        if counts.any():
            points = np.column_stack([middles, densities])[counts > 0]
            traces.append(Trace(points, context.styles.full_style(plotted), series_name(plotted)))
    x = axis_around("cluster size, <i>s</i>", traces, is_log=True, along=0)
    y = axis_around("clusters per tile or cell, <i>n</i><sub>s</sub>", traces, is_log=True)
    note = "At each run’s peak susceptibility, without the largest cluster, in bins that double."
    return _cluster_chart(context, x, y, traces, note)


def _clusters(plotted: PlottedSeries) -> ClusterMeasures:
    """Return the rigid cluster statistics of a series of runs, which must have measured them."""
    assert plotted.series.clusters  # the plot's `Requirement` has filtered out the others
    return plotted.series.clusters


def _points_against_r(plotted: PlottedSeries, heights: Floats) -> Floats:
    """Pair `heights`, one for each step at which clusters were measured, with the density of moves r there.

    The result is [point, (r, height)]. An r repeats when a small sheet has fewer steps than samples, and only
    its first point is kept.
    """
    r, first = np.unique(_clusters(plotted).sample_r, return_index=True)
    return np.column_stack([r, heights[first]])


def _cluster_chart(context: PlotContext, x: Axis, y: Axis, traces: list[Trace], note: str) -> Chart:
    """Assemble a chart from these axes and traces, with the caption `note` and a legend of the series."""
    legend = tuple(context.styles.legend())
    return replace(
        context.blank_chart, x=x, y=y, traces=tuple(traces), legend=legend, note=context.note(note)
    )
