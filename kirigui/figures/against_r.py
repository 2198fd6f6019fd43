"""The plots against r, the share of the moves made."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from kirigui.figures.chart_data import Axis, Chart, Plotted, Style, Trace
from kirigui.figures.drafts import R_MIN, Draft
from kirigui.figures.palette import Symbol
from kirigui.model.arrays import Floats, Ints, evenly_spaced
from kirigui.model.methods import DEFINITIONS
from kirigui.percolation import intervals, statistics
from kirigui.percolation.results import Series

R_AXIS = Axis("share of the moves made, <i>r</i>")
CLOUD_LEVELS = 400  # about the pixels of a plot's height
MOST_SEGMENTS = 120_000
MOST_POINTS = 1500
THIN = 0.5


def curves(draft: Draft) -> Chart:
    traces = []
    clouds = []
    for plotted in draft.shown:
        series = plotted.series
        mean = draft.curve(plotted, np.column_stack([series.sample_r, series.mean]))
        segments = _cloud(series, MOST_SEGMENTS // len(draft.shown))
        pale = draft.blank.palette.tint(mean.style.colour, 0.22)
        traces.append(mean)
        clouds.append((segments, pale))
    counts_cells = DEFINITIONS[draft.chosen.method].counts_cells
    label = "<i>N</i>/<i>N</i><sub>max</sub>" if counts_cells else "normalised DOF"
    return replace(_chart(draft, label, traces, "Bold: mean. Pale: runs."), clouds=tuple(clouds))


def rigid(draft: Draft) -> Chart:
    return _probability(draft, "<i>P</i>, share rigid", ignored=0)


def nearly_rigid(draft: Draft) -> Chart:
    ignored = draft.chosen.ignored
    definition = DEFINITIONS[draft.chosen.method]
    nearly = f"all but {ignored} rigid" if definition.counts_cells else f"within {ignored} DOF of rigid"
    label = f"<i>P</i>′, {nearly}"
    if not definition.has_p_prime:
        note = f"P′ is not for {definition.move_noun}s: it counts cells."
        return replace(draft.blank, x=R_AXIS, y=Axis(label), note=note)
    return _probability(draft, label, ignored)


def jammed(draft: Draft) -> Chart:
    traces = []
    for plotted in draft.shown:
        series = plotted.series
        assert series.jammed_at is not None
        stuck = _share(draft, plotted, series.jammed_at)
        style = replace(stuck.style, symbol=None, weight=THIN)
        rigid = replace(_share(draft, plotted, series.rigid_at), style=style, band=None)
        traces += [
            replace(stuck, label=f"{stuck.label}, jammed"),
            replace(rigid, label=f"{rigid.label}, rigid"),
        ]
    chart = _chart(draft, "share of the runs", traces, "")
    ink = draft.blank.palette.ink
    kinds = [("jammed", Style(ink, symbol=Symbol.DOT)), ("rigid", Style(ink, weight=THIN))] if traces else []
    note = draft.note("A rigid sheet counts as jammed too.")
    # r_min bounds rigidity alone.
    return replace(chart, guides=(), legend=(*draft.styles.legend(), *kinds), note=note)


def _probability(draft: Draft, label: str, ignored: int) -> Chart:
    traces = [_share(draft, plotted, plotted.series.near_at[:, ignored]) for plotted in draft.shown]
    return _chart(draft, label, traces, "Bands: 95% (Wilson)." if draft.chosen.has_bands else "")


def share_points(steps: Ints, move_count: int) -> Floats:
    points = np.column_stack(statistics.share_curve(steps, move_count))
    return points[evenly_spaced(len(points) - 1, MOST_POINTS)]


def _share(draft: Draft, plotted: Plotted, steps: Ints) -> Trace:
    points = share_points(steps, plotted.series.setting.move_count)
    band = np.column_stack(intervals.band(points[:, 1], len(steps))) if draft.chosen.has_bands else None
    return replace(draft.curve(plotted, points, band), run_steps=steps)


def _chart(draft: Draft, label: str, traces: list[Trace], note: str) -> Chart:
    """With a guide at each r_min."""
    styles = draft.styles
    shown = draft.shown
    dashes = {statistics.r_min(plotted.series.setting): styles.of_line(plotted).dash for plotted in shown}
    guides = tuple((r, dash or 0) for (r, _), dash in dashes.items())
    legend = styles.legend()
    if shown:
        legend.append((R_MIN, Style(draft.blank.palette.faint)))
    return replace(
        draft.blank,
        x=R_AXIS,
        y=Axis(label),
        traces=tuple(traces),
        guides=guides,
        legend=tuple(legend),
        note=draft.note(note, draft.about_r_min),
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
