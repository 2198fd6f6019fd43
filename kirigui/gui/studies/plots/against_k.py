"""The plots of r_c against k, the number of candidates."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from html import escape

import numpy as np

from kirigui.gui.studies.plots.chart_data import Chart, Plotted, Style, Trace
from kirigui.gui.studies.plots.drafts import R_C, R_MIN, Draft, axis_around, log_axis_through, series_name
from kirigui.model.choices import Rule
from kirigui.model.methods import DEFINITIONS
from kirigui.percolation import intervals, statistics
from kirigui.percolation.results import Series


def excess(draft: Draft) -> Chart:
    """With a power law fitted to each line."""
    lines = []
    points = []
    legend = []
    left_out = []
    for label, members in _families(draft).items():
        fit = statistics.fit_family(list(members))
        style = draft.styles.of_line(next(iter(members.values())))
        fitted = [members[series] for series in fit.series]
        points += _points(draft, fitted, offset=-fit.r_min, sign=1)
        left_out += [series_name(members[series]) for series in fit.left_out]
        text = escape(label)
        if fit.slope is not None and fit.intercept is not None:
            ends = fit.ks[[0, -1]].astype(float)
            heights = np.exp(fit.intercept) * ends**fit.slope
            lines.append(Trace(np.column_stack([ends, heights]), style))
            interval = intervals.slope_interval(fit, draft.report) if draft.chosen.has_intervals else None
            text += f":<br>slope {_signed(fit.slope)}"
            if interval:
                text += f" ({', '.join(map(_signed, interval))})"
        legend.append((text, style))
    published = DEFINITIONS[draft.chosen.method].published
    if published and draft.shown and draft.chosen.rule is Rule.MOST:
        text_only = Style(draft.blank.palette.ink, None)
        legend.append((f"the paper’s slope: {_signed(published.slope)}", text_only))
    about_left_out = f"Left out, as r_c ≤ r_min: {'; '.join(left_out)}." if left_out else ""
    note = draft.note(about_left_out, draft.about_bars, draft.about_r_min)
    return _chart(draft, f"{R_C} − {R_MIN}", lines, points, legend, note)


def remainder(draft: Draft) -> Chart:
    lines = []
    points = []
    legend = []
    for label, members in _families(draft).items():
        family = list(members.values())
        style = draft.styles.of_line(family[0])
        own_points = _points(draft, family, offset=1, sign=-1)
        lines.append(Trace(np.concatenate([point.points for point in own_points]), style))
        points += own_points
        legend.append((escape(label), style))
    return _chart(draft, f"1 − {R_C}", lines, points, legend, draft.note(draft.about_bars))


def _families(draft: Draft) -> dict[str, dict[Series, Plotted]]:
    """By the label of their line, each in order of k."""

    def order(plotted: Plotted) -> tuple[int | None, int]:
        return draft.styles.of_line(plotted).dash, plotted.series.setting.k

    families: dict[str, dict[Series, Plotted]] = defaultdict(dict)
    for plotted in sorted(draft.shown, key=order):
        families[draft.styles.label(plotted)][plotted.series] = plotted
    return families


def _points(draft: Draft, family: Sequence[Plotted], offset: float, sign: int) -> list[Trace]:
    """At offset + sign × r_c. Each point is a trace, since each k has its own colour."""
    points = []
    for plotted in family:
        series = plotted.series
        k = series.setting.k
        at = np.array([(k, offset + sign * statistics.r_c(series))])
        errors = offset + sign * draft.r_c_errors([series])
        points.append(Trace(at, draft.styles.of_k(k), series_name(plotted), errors=errors))
    return points


def _signed(number: float) -> str:
    return f"{number:.2f}".replace("-", "−")


def _chart(
    draft: Draft,
    label: str,
    lines: list[Trace],
    points: list[Trace],
    legend: list[tuple[str, Style]],
    note: str,
) -> Chart:
    return replace(
        draft.blank,
        x=log_axis_through("candidates, <i>k</i>", [plotted.series.setting.k for plotted in draft.shown]),
        y=axis_around(label, points, is_log=True),
        traces=(*lines, *points),
        legend=(*draft.styles.k_legend(draft.shown), *legend),
        note=note,
    )
