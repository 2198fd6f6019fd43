"""The seven kinds of plot, from series and a filter."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import lru_cache
from html import escape
from itertools import product

import numpy as np

from kirigui.gui.common.palette import LIGHT, Palette
from kirigui.gui.studies.plots.chart_data import Axis, Chart, Plotted, Style, Trace
from kirigui.gui.studies.plots.series_styles import SeriesStyles, line_label, size_label, size_of
from kirigui.model.arrays import Floats
from kirigui.model.choices import Method, Rule
from kirigui.model.progress import Report, unwatched
from kirigui.percolation import intervals, statistics
from kirigui.percolation.results import Series

R_C = "<i>r</i><sub>c</sub>"
R_MIN = "<i>r</i><sub>min</sub>"
R_AXIS = Axis("share of the moves made, <i>r</i>")
CLOUD_LEVELS = 400  # about the pixels of a plot's height
MOST_SEGMENTS = 120_000
MOST_POINTS = 1500


class Kind(Enum):
    CURVES = "Normalised curves"
    P = "P(r): rigid"
    P_PRIME = "P′(r): nearly rigid"
    EXCESS = "r_c − r_min against k"
    REMAINDER = "1 − r_c against k"
    CRITICAL = "r_c against L"
    WIDTH = "Width against L"


AGAINST_R = (Kind.CURVES, Kind.P, Kind.P_PRIME)
AGAINST_K = (Kind.EXCESS, Kind.REMAINDER)


@dataclass(frozen=True)
class Filter:
    """None means all. A plot against k or L ignores the filter on its own axis."""

    method: Method = Method.CONNECTION
    rule: Rule = Rule.MOST
    size: tuple[int, int] | None = None
    k: int | None = None
    ignored: int = statistics.IGNORED_CELLS
    has_bands: bool = True
    has_intervals: bool = True


def build_chart(
    kind: Kind, every: Iterable[Plotted], chosen: Filter, palette: Palette = LIGHT, report: Report = unwatched
) -> Chart:
    of_method = [plotted for plotted in every if plotted.series.setting.method is chosen.method]
    against_size = kind not in AGAINST_R + AGAINST_K
    shown = [
        plotted
        for plotted in of_method
        if len(plotted.series)
        and plotted.series.setting.rule is chosen.rule
        and (against_size or chosen.size in (None, size_of(plotted.series.setting)))
        and (kind in AGAINST_K or chosen.k in (None, plotted.series.setting.k))
    ]
    size = (
        []
        if against_size or not chosen.size
        else [size_label(chosen.size).replace("×", "x").replace(" ", "-")]
    )
    name = "-".join([chosen.method, chosen.rule, kind.name.lower().replace("_", "-"), *size])
    title = f"{chosen.method.capitalize()} method, {chosen.rule} efficient"
    blank = Chart(name, title, R_AXIS, Axis(""), palette)
    build: Callable[..., Chart] = (
        _against_size if against_size else _against_k if kind in AGAINST_K else _against_r
    )
    return build(blank, kind, shown, SeriesStyles(of_method, palette, not against_size), chosen, report)


def every_chart(every: Sequence[Plotted], ignored: int, report: Report = unwatched) -> list[Chart]:
    """Curves against r one size at a time, and the others for all sizes together."""
    settings = [plotted.series.setting for plotted in every]
    charts = []
    for method, rule, kind in product(Method, Rule, Kind):
        sizes = sorted({size_of(setting) for setting in settings if setting.method is method})
        for size in sizes if kind in AGAINST_R else [None]:
            charts.append(
                build_chart(kind, every, Filter(method, rule, size, ignored=ignored), report=report)
            )
    return [chart for chart in charts if chart.traces]


def _name(plotted: Plotted) -> str:
    return f"k = {plotted.series.setting.k}, {line_label(plotted)}"


def _against_r(
    chart: Chart, kind: Kind, shown: list[Plotted], styles: SeriesStyles, chosen: Filter, _: Report
) -> Chart:
    has_links = chosen.method is Method.CONNECTION
    ignored = chosen.ignored if kind is Kind.P_PRIME else 0
    measure = "normalised DOF" if has_links else "<i>N</i>/<i>N</i><sub>max</sub>"
    labels = {
        Kind.CURVES: measure,
        Kind.P: "<i>P</i>, share rigid",
        Kind.P_PRIME: f"<i>P</i>′, all but {ignored} rigid",
    }
    chart = replace(chart, y=Axis(labels[kind]))
    if kind is Kind.P_PRIME and has_links:
        return replace(chart, note="P′ is not for links: it counts cells.")
    traces = []
    clouds = []
    for plotted in shown:
        series = plotted.series
        style = styles.of(plotted)
        band = None
        if kind is Kind.CURVES:
            points = np.column_stack([series.sample_r, series.mean])
            clouds.append(
                (_cloud(series, MOST_SEGMENTS // len(shown)), chart.palette.tint(style.colour, 0.22))
            )
        else:
            points = np.column_stack(statistics.probability(series, ignored))
            points = points[np.unique(np.linspace(0, len(points) - 1, MOST_POINTS).round().astype(int))]
            band = np.column_stack(intervals.band(points[:, 1], len(series))) if chosen.has_bands else None
        traces.append(Trace(points, style, _name(plotted), band, is_curve=True, source=plotted))
    least = {statistics.r_min(plotted.series.setting): styles.of_line(plotted).dash or 0 for plotted in shown}
    legend = [
        *styles.k_legend(shown),
        *styles.line_legend(shown),
        *([(R_MIN, Style(chart.palette.faint))] * bool(shown)),
    ]
    notes = {Kind.CURVES: "Bold: mean. Pale: runs."}.get(kind, "Bands: 95% (Wilson)." * chosen.has_bands)
    note = f"{notes} {_about_r_min(shown)}".strip() if shown else ""
    guides = tuple((r, dash) for (r, _), dash in least.items())
    return replace(
        chart, traces=tuple(traces), clouds=tuple(clouds), guides=guides, legend=tuple(legend), note=note
    )


def _about_r_min(shown: list[Plotted]) -> str:
    kinds = dict.fromkeys(statistics.r_min(plotted.series.setting)[1] for plotted in shown)
    return f"r_min is {' or '.join(kinds)}."


@lru_cache(maxsize=64)
def _cloud(series: Series, most: int) -> Floats:
    """The runs' segments, with those that fall on the same pixels drawn once."""
    curves = series.normalised(series.curves)
    levels = np.rint(curves * CLOUD_LEVELS).astype(np.int64)
    keys = (np.arange(levels.shape[1] - 1) << 40) + (levels[:, :-1] << 20) + levels[:, 1:]
    run, sample = np.divmod(np.sort(np.unique(keys, return_index=True)[1])[:most], keys.shape[1])
    ends = np.column_stack([sample, sample + 1])
    return np.stack([series.sample_r[ends], curves[run[:, None], ends]], axis=-1)


def _errors(all_series: Iterable[Series], chosen: Filter, report: Report) -> Floats:
    found = (
        intervals.r_c_interval(series, report) if chosen.has_intervals else None for series in all_series
    )
    return np.array([interval or (np.nan, np.nan) for interval in found]).reshape(-1, 2)


def _axis(label: str, values: Sequence[float], is_log: bool, has_ticks: bool = False) -> Axis:
    usable = [value for value in values if value > 0] or [0.1, 1]
    ticks = tuple(sorted(set(map(int, usable)))) if has_ticks and values else ()
    margin = 1.15 if is_log else 1.02
    return Axis(label, min(usable) / margin, max(usable) * margin, is_log, ticks)


def _against_k(
    chart: Chart, kind: Kind, shown: list[Plotted], styles: SeriesStyles, chosen: Filter, report: Report
) -> Chart:
    lines: dict[str, dict[Series, Plotted]] = defaultdict(dict)
    for plotted in sorted(
        shown, key=lambda plotted: (styles.of_line(plotted).dash, plotted.series.setting.k)
    ):
        lines[styles.label(plotted)][plotted.series] = plotted
    traces = []
    points = []
    legend = styles.k_legend(shown)
    left_out = []
    for label, members in lines.items():
        fit = statistics.fit_family(list(members))
        style = styles.of_line(next(iter(members.values())))
        kept = fit.series if kind is Kind.EXCESS else tuple(members)
        offset, sign = (-fit.r_min, 1) if kind is Kind.EXCESS else (1, -1)
        at = np.array(
            [(series.setting.k, offset + sign * statistics.r_c(series)) for series in kept]
        ).reshape(-1, 2)
        errors = offset + sign * _errors(kept, chosen, report)
        for place, series in enumerate(kept):
            points.append(
                Trace(
                    at[[place]], styles.of_k(series.setting.k), _name(members[series]), errors=errors[[place]]
                )
            )
        text = escape(label)
        if kind is Kind.REMAINDER:
            traces.append(Trace(at, style))
        elif fit.slope is not None and fit.intercept is not None:
            ends = fit.ks[[0, -1]].astype(float)
            traces.append(Trace(np.column_stack([ends, np.exp(fit.intercept) * ends**fit.slope]), style))
            interval = intervals.slope_interval(fit, report) if chosen.has_intervals else None
            figures = f"{fit.slope:.2f}" + (f" ({interval[0]:.2f}, {interval[1]:.2f})" if interval else "")
            text += f":<br>slope {figures.replace('-', '−')}"
        left_out += [_name(members[series]) for series in fit.left_out if kind is Kind.EXCESS]
        legend.append((text, style))
    note = "Bars: 95% (bootstrap)." * bool(shown and chosen.has_intervals)
    if kind is Kind.EXCESS and shown:
        note = f"{note} {_about_r_min(shown)}"
        if left_out:
            note = f"Left out, as r_c ≤ r_min: {'; '.join(left_out)}. {note}"
        if chosen.rule is Rule.MOST:
            paper = f"{statistics.PAPER_SLOPES[chosen.method]:.2f}".replace("-", "−")
            legend.append((f"the paper’s slope: {paper}", Style(chart.palette.ink, None)))
    x = _axis("candidates, <i>k</i>", [plotted.series.setting.k for plotted in shown], True, has_ticks=True)
    y = _axis(f"{R_C} − {R_MIN}" if kind is Kind.EXCESS else f"1 − {R_C}", _heights(points), True)
    return replace(chart, x=x, y=y, traces=(*traces, *points), legend=tuple(legend), note=note.strip())


def _heights(traces: list[Trace]) -> list[float]:
    heights = [trace.points[:, 1] for trace in traces]
    heights += [trace.errors.ravel() for trace in traces if trace.errors is not None]
    return [height for part in heights for height in part.tolist()]


def _against_size(
    chart: Chart, kind: Kind, shown: list[Plotted], styles: SeriesStyles, chosen: Filter, report: Report
) -> Chart:
    lines: dict[tuple[str, int], list[Plotted]] = defaultdict(list)
    for plotted in sorted(shown, key=_side):
        lines[styles.label(plotted), plotted.series.setting.k].append(plotted)
    traces = []
    for (label, k), members in lines.items():
        measure = statistics.r_c if kind is Kind.CRITICAL else statistics.width
        points = np.array([(_side(plotted), measure(plotted.series)) for plotted in members])
        errors = (
            _errors((plotted.series for plotted in members), chosen, report)
            if kind is Kind.CRITICAL
            else None
        )
        traces.append(Trace(points, styles.of(members[0]), f"k = {k}, {label}", errors=errors))
    x = _axis("size, <i>L</i>", [_side(plotted) for plotted in shown], True, has_ticks=True)
    y = _axis(R_C if kind is Kind.CRITICAL else "width in <i>r</i>", _heights(traces), kind is Kind.WIDTH)
    note = (
        "From P = 0.1 to P = 0.9." if kind is Kind.WIDTH else "Bars: 95% (bootstrap)." * chosen.has_intervals
    )
    legend = (*styles.k_legend(shown), *styles.line_legend(shown))
    return replace(chart, x=x, y=y, traces=tuple(traces), legend=legend, note=note * bool(shown))


def _side(plotted: Plotted) -> float:
    """L, or its like for a sheet that is not square."""
    rows, cols = size_of(plotted.series.setting)
    return float((rows * max(cols, 1)) ** 0.5)
