"""The plots against r, the share of the moves made."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from kirigui.figures.charts.chart_data import Axis, Chart, Plotted, Style, Trace
from kirigui.figures.charts.palette import Symbol
from kirigui.figures.plots.context import R_MIN, PlotContext
from kirigui.model.arrays import Floats, Ints, evenly_spaced
from kirigui.model.methods.registry import DEFINITIONS
from kirigui.percolation.results import Series
from kirigui.percolation.statistics import intervals, thresholds

R_AXIS = Axis("share of the moves made, <i>r</i>")
CLOUD_LEVELS = 400  # about the pixels of a plot's height
MOST_SEGMENTS = 120_000
MOST_POINTS = 1500
THIN = 0.5


def curves(context: PlotContext) -> Chart:
    traces = []
    clouds = []
    for plotted in context.shown:
        series = plotted.series
        mean = context.curve(plotted, np.column_stack([series.sample_r, series.mean]))
        segments = _cloud(series, MOST_SEGMENTS // len(context.shown))
        pale = context.blank.palette.tint(mean.style.colour, 0.22)
        traces.append(mean)
        clouds.append((segments, pale))
    counts_cells = DEFINITIONS[context.chosen.method].counts_cells
    label = "<i>N</i>/<i>N</i><sub>max</sub>" if counts_cells else "normalised DOF"
    return replace(_chart(context, label, traces, "Bold: mean. Pale: runs."), clouds=tuple(clouds))


def rigid(context: PlotContext) -> Chart:
    return _probability(context, "<i>P</i>, share rigid", ignored=0)


def nearly_rigid(context: PlotContext) -> Chart:
    ignored = context.chosen.ignored
    definition = DEFINITIONS[context.chosen.method]
    nearly = f"all but {ignored} rigid" if definition.counts_cells else f"within {ignored} DOF of rigid"
    label = f"<i>P</i>′, {nearly}"
    if not definition.has_p_prime:
        note = f"P′ is not for {definition.move_noun}s: it counts cells."
        return replace(context.blank, x=R_AXIS, y=Axis(label), note=note)
    return _probability(context, label, ignored)


def jammed(context: PlotContext) -> Chart:
    traces = []
    for plotted in context.shown:
        series = plotted.series
        assert series.jammed_at is not None
        stuck = _share(context, plotted, series.jammed_at)
        style = replace(stuck.style, symbol=None, weight=THIN)
        rigid = replace(_share(context, plotted, series.rigid_at), style=style, band=None)
        traces += [
            replace(stuck, label=f"{stuck.label}, jammed"),
            replace(rigid, label=f"{rigid.label}, rigid"),
        ]
    chart = _chart(context, "share of the runs", traces, "")
    ink = context.blank.palette.ink
    kinds = [("jammed", Style(ink, symbol=Symbol.DOT)), ("rigid", Style(ink, weight=THIN))] if traces else []
    note = context.note("A rigid sheet counts as jammed too.")
    # r_min bounds rigidity alone.
    return replace(chart, guides=(), legend=(*context.styles.legend(), *kinds), note=note)


def _probability(context: PlotContext, label: str, ignored: int) -> Chart:
    traces = [_share(context, plotted, plotted.series.near_at[:, ignored]) for plotted in context.shown]
    return _chart(context, label, traces, "Bands: 95% (Wilson)." if context.chosen.has_bands else "")


def share_points(steps: Ints, move_count: int) -> Floats:
    points = np.column_stack(thresholds.share_curve(steps, move_count))
    return points[evenly_spaced(len(points) - 1, MOST_POINTS)]


def _share(context: PlotContext, plotted: Plotted, steps: Ints) -> Trace:
    points = share_points(steps, plotted.series.setting.move_count)
    band = np.column_stack(intervals.band(points[:, 1], len(steps))) if context.chosen.has_bands else None
    return replace(context.curve(plotted, points, band), run_steps=steps)


def _chart(context: PlotContext, label: str, traces: list[Trace], note: str) -> Chart:
    """With a guide at each r_min."""
    styles = context.styles
    shown = context.shown
    dashes = {thresholds.r_min(plotted.series.setting): styles.of_line(plotted).dash for plotted in shown}
    guides = tuple((r, dash or 0) for (r, _), dash in dashes.items())
    legend = styles.legend()
    if shown:
        legend.append((R_MIN, Style(context.blank.palette.faint)))
    return replace(
        context.blank,
        x=R_AXIS,
        y=Axis(label),
        traces=tuple(traces),
        guides=guides,
        legend=tuple(legend),
        note=context.note(note, context.about_r_min),
    )


@lru_cache(maxsize=64)
def _cloud(series: Series, most: int) -> Floats:
    """The runs' segments, with those that fall on the same pixels drawn once."""
    heights = series.normalised(series.curves)
    levels = np.rint(heights * CLOUD_LEVELS).astype(np.int64)
    segment_count = levels.shape[1] - 1
    # One number for a segment's place along r and the levels of its two ends.
    keys = (np.arange(segment_count) << 40) + (levels[:, :-1] << 20) + levels[:, 1:]
    _, first_seen = np.unique(keys, return_index=True)
    run, sample = np.divmod(np.sort(first_seen)[:most], segment_count)
    ends = np.column_stack([sample, sample + 1])
    return np.stack([series.sample_r[ends], heights[run[:, None], ends]], axis=-1)
