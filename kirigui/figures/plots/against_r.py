"""The plots against r, the share of the moves made."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from kirigui.figures.charts.chart_data import Axis, Chart, PlottedSeries, Style, Trace
from kirigui.figures.charts.palette import Symbol
from kirigui.figures.plots.context import R_MIN, PlotContext
from kirigui.model.arrays import Floats, Ints, evenly_spaced
from kirigui.model.methods.registry import DEFINITIONS
from kirigui.percolation.results import Series
from kirigui.percolation.statistics import intervals, thresholds

R_AXIS = Axis("share of the moves made, <i>r</i>")
HEIGHT_LEVELS = 400  # about the pixels in a plot's height
MAX_SEGMENTS = 120_000  # of single runs, in one chart
MAX_POINTS = 1500  # in one cumulative curve
THIN_WEIGHT = 0.5


def curves_chart(context: PlotContext) -> Chart:
    """Plot how rigid the sheet is against the density of moves r: single runs, and each series' mean.

    The measure is the share of the removable DOF that is left, or the share of cells (tiles and holes, or
    origami quads) that are rigid.
    """
    traces = []
    clouds = []
    for plotted in context.shown:
        series = plotted.series
        mean = context.curve_trace(plotted, np.column_stack([series.sample_r, series.mean]))
        segments = _run_segments(series, MAX_SEGMENTS // len(context.shown))
        pale = context.blank_chart.palette.tint(mean.style.colour, 0.22)
        traces.append(mean)
        clouds.append((segments, pale))
    counts_cells = DEFINITIONS[context.series_filter.method].counts_cells
    label = "<i>N</i>/<i>N</i><sub>max</sub>" if counts_cells else "normalised DOF"
    return replace(
        _chart_against_r(context, label, traces, "Bold: mean. Pale: runs."), run_segments=tuple(clouds)
    )


def rigid_chart(context: PlotContext) -> Chart:
    """Plot P, the share of runs that are rigid, against the density of moves r."""
    return _probability_chart(context, "<i>P</i>, share rigid", ignored=0)


def nearly_rigid_chart(context: PlotContext) -> Chart:
    """Plot P′, the share of runs that are nearly rigid, against the density of moves r.

    A run counts if it is short of rigid by at most the filter's `ignored` cells (tiles or holes) or DOF. For
    linked tiles the chart is empty, with a note that says why.
    """
    ignored = context.series_filter.ignored
    definition = DEFINITIONS[context.series_filter.method]
    nearly = f"all but {ignored} rigid" if definition.counts_cells else f"within {ignored} DOF of rigid"
    label = f"<i>P</i>′, {nearly}"
    if not definition.has_p_prime:
        note = f"P′ is not for {definition.move_noun}s: it counts cells."
        return replace(context.blank_chart, x=R_AXIS, y=Axis(label), note=note)
    return _probability_chart(context, label, ignored)


def jammed_chart(context: PlotContext) -> Chart:
    """Plot the share of runs that are jammed (unable to move without overlap) against the density of moves r.

    Rigid runs count as jammed too, and a thin line shows their share alone.
    """
    traces = []
    for plotted in context.shown:
        series = plotted.series
        assert series.jammed_at is not None
        stuck = _cumulative_trace(context, plotted, series.jammed_at)
        style = replace(stuck.style, symbol=None, weight=THIN_WEIGHT)
        rigid = replace(_cumulative_trace(context, plotted, series.rigid_at), style=style, band=None)
        traces += [
            replace(stuck, label=f"{stuck.label}, jammed"),
            replace(rigid, label=f"{rigid.label}, rigid"),
        ]
    chart = _chart_against_r(context, "share of the runs", traces, "")
    ink = context.blank_chart.palette.ink
    kinds = (
        [("jammed", Style(ink, symbol=Symbol.DOT)), ("rigid", Style(ink, weight=THIN_WEIGHT))]
        if traces
        else []
    )
    note = context.note("A rigid sheet counts as jammed too.")
    # The guides are dropped, since r_min is a bound for rigidity and not for jamming.
    return replace(chart, guides=(), legend=(*context.styles.legend(), *kinds), note=note)


def _probability_chart(context: PlotContext, label: str, ignored: int) -> Chart:
    """Plot the share of runs that are rigid, or nearly so, against the density of moves r.

    A run counts if it is short of rigid by at most `ignored` cells (tiles or holes) or DOF. `label` names the
    y axis.
    """
    traces = [
        _cumulative_trace(context, plotted, plotted.series.near_at[:, ignored]) for plotted in context.shown
    ]
    return _chart_against_r(
        context, label, traces, "Bands: 95% (Wilson)." if context.series_filter.has_bands else ""
    )


def cumulative_points(steps: Ints, move_count: int) -> Floats:
    """Return the empirical distribution function of `steps`, as [point, (r, share of the runs)].

    `steps` gives the step at which an event, such as turning rigid, happened in each run. r is the step over
    `move_count`, the number of possible moves. The curve is thinned to at most `MAX_POINTS` points.
    """
    points = np.column_stack(thresholds.cumulative_curve(steps, move_count))
    return points[evenly_spaced(len(points) - 1, MAX_POINTS)]


def _cumulative_trace(context: PlotContext, plotted: PlottedSeries, steps: Ints) -> Trace:
    """Return the share of runs that are past an event, such as turning rigid, against the density r.

    `steps` gives the step of the event in each run. The curve has a 95% Wilson confidence band if
    `context.series_filter.has_bands` is set.
    """
    points = cumulative_points(steps, plotted.series.setting.move_count)
    band = (
        np.column_stack(intervals.wilson_interval(points[:, 1], len(steps)))
        if context.series_filter.has_bands
        else None
    )
    return replace(context.curve_trace(plotted, points, band), run_steps=steps)


def _chart_against_r(context: PlotContext, label: str, traces: list[Trace], note: str) -> Chart:
    """Assemble a chart of the traces against the density of moves r, with `label` on the y axis.

    A vertical line marks each sheet's r_min, the least r that can be rigid. `note` starts the caption.
    """
    styles = context.styles
    shown = context.shown
    dashes = {thresholds.r_min(plotted.series.setting): styles.line_style(plotted).dash for plotted in shown}
    guides = tuple((r, dash or 0) for (r, _), dash in dashes.items())
    legend = styles.legend()
    if shown:
        legend.append((R_MIN, Style(context.blank_chart.palette.faint)))
    return replace(
        context.blank_chart,
        x=R_AXIS,
        y=Axis(label),
        traces=tuple(traces),
        guides=guides,
        legend=tuple(legend),
        note=context.note(note, context.r_min_note),
    )


@lru_cache(maxsize=64)
def _run_segments(series: Series, most: int) -> Floats:
    """Return up to `most` line segments of the single runs' curves, as [segment, end, xy].

    x is the density of moves r, and y the measure of rigidity, from 0 to 1. Segments that would fall on the
    same pixels are returned once.
    """
    heights = series.normalised(series.curves)
    levels = np.rint(heights * HEIGHT_LEVELS).astype(np.int64)
    segment_count = levels.shape[1] - 1
    # One integer key packs a segment's index along r and the levels of its two ends.
    keys = (np.arange(segment_count) << 40) + (levels[:, :-1] << 20) + levels[:, 1:]
    _, first_seen = np.unique(keys, return_index=True)
    run, sample = np.divmod(np.sort(first_seen)[:most], segment_count)
    ends = np.column_stack([sample, sample + 1])
    return np.stack([series.sample_r[ends], heights[run[:, None], ends]], axis=-1)
