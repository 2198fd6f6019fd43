"""What a plot is drawn from, and the parts that plots share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from kirigui.gui.studies.plots.chart_data import Axis, Chart, Filter, Plotted, Trace
from kirigui.gui.studies.plots.series_styles import SeriesStyles, line_label
from kirigui.mechanics.measures import Measures
from kirigui.model.arrays import Floats
from kirigui.model.progress import Report
from kirigui.percolation import intervals, statistics
from kirigui.percolation.results import Series

R_C = "<i>r</i><sub>c</sub>"
R_MIN = "<i>r</i><sub>min</sub>"


@dataclass(frozen=True)
class Draft:
    """A chart with only its name, title and palette, and the series that are to fill it."""

    blank: Chart
    shown: list[Plotted]
    styles: SeriesStyles
    chosen: Filter
    report: Report
    opening: Sequence[Measures] = ()  # of the user's design, by pose

    @property
    def about_bars(self) -> str:
        return "Bars: 95% (bootstrap)." if self.chosen.has_intervals else ""

    @property
    def about_r_min(self) -> str:
        found = (statistics.r_min(plotted.series.setting) for plotted in self.shown)
        kinds = dict.fromkeys(kind for _, kind in found)
        return f"r_min is {' or '.join(kinds)}."

    def note(self, *sentences: str) -> str:
        """An empty chart has none."""
        return " ".join(filter(None, sentences)) if self.shown else ""

    def r_c_errors(self, all_series: Iterable[Series]) -> Floats:
        """[series, (low, high)]; NaN where there is no interval."""
        errors = []
        for series in all_series:
            interval = intervals.r_c_interval(series, self.report) if self.chosen.has_intervals else None
            errors.append(interval or (np.nan, np.nan))
        return np.array(errors).reshape(-1, 2)


def series_name(plotted: Plotted) -> str:
    return f"k = {plotted.series.setting.k}, {line_label(plotted)}"


def log_axis_through(label: str, values: Sequence[float]) -> Axis:
    """With a tick at each of the values."""
    ticks = tuple(sorted({int(value) for value in values}))
    return _axis(label, values, is_log=True, ticks=ticks)


def axis_around(label: str, traces: Iterable[Trace], is_log: bool) -> Axis:
    """With room for the traces' heights and their error bars."""
    heights = []
    for trace in traces:
        heights += trace.points[:, 1].tolist()
        if trace.errors is not None:
            heights += trace.errors.ravel().tolist()
    return _axis(label, heights, is_log)


def _axis(label: str, values: Sequence[float], is_log: bool, ticks: tuple[int, ...] = ()) -> Axis:
    usable = [value for value in values if value > 0] or [0.1, 1]
    margin = 1.15 if is_log else 1.02
    return Axis(label, min(usable) / margin, max(usable) * margin, is_log, ticks)
