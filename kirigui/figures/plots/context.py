"""What a plot is drawn from, and the parts that plots share."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from kirigui.figures.charts.chart_data import Axis, Chart, Filter, Plotted, Style, Trace
from kirigui.figures.charts.series_styles import SeriesStyles, line_label
from kirigui.mechanics.bodies.measures import Measures
from kirigui.model.arrays import Floats
from kirigui.model.progress import ProgressCallback
from kirigui.percolation.results import Series
from kirigui.percolation.statistics import intervals, thresholds
from kirigui.percolation.statistics.intervals import Interval
from kirigui.percolation.statistics.scaling import UnsupportedFitError

R_C = "<i>r</i><sub>c</sub>"
R_MIN = "<i>r</i><sub>min</sub>"


@dataclass(frozen=True)
class PlotContext:
    """A chart with only its name, title and palette, and the series that are to fill it."""

    blank: Chart
    shown: list[Plotted]
    styles: SeriesStyles
    chosen: Filter
    report: ProgressCallback
    opening: Sequence[Measures] = ()  # of the user's design, by pose

    @property
    def about_bars(self) -> str:
        return "Bars: 95% (bootstrap)." if self.chosen.has_intervals else ""

    @property
    def about_r_min(self) -> str:
        found = (thresholds.r_min(plotted.series.setting) for plotted in self.shown)
        kinds = dict.fromkeys(kind for _, kind in found)
        return f"r_min is {' or '.join(kinds)}."

    def note(self, *sentences: str) -> str:
        """An empty chart has none."""
        return " ".join(filter(None, sentences)) if self.shown else ""

    @property
    def _below_minimum(self) -> list[Plotted]:
        return [plotted for plotted in self.shown if thresholds.is_below_minimum(plotted.series)]

    @property
    def about_below_minimum(self) -> str:
        names = "; ".join(map(series_name, self._below_minimum))
        return f"For {names}, r_c is {thresholds.BELOW_MINIMUM}." if names else ""

    @property
    def below_minimum_legend(self) -> list[tuple[str, Style]]:
        """So that a printed figure, which has no note, says it too."""
        if not self._below_minimum:
            return []
        return [self.remark(f"interpolation puts some {R_C}<br>under the minimum")]

    def remark(self, html: str) -> tuple[str, Style]:
        """An entry of the legend with no sample."""
        return html, Style(self.blank.palette.ink, None)

    def check_can_fit(self) -> None:
        if not self.chosen.has_intervals:
            raise UnsupportedFitError("the sweep is still running")

    def curve(self, plotted: Plotted, points: Floats, band: Floats | None = None) -> Trace:
        return Trace(
            points, self.styles.of(plotted), series_name(plotted), band, is_curve=True, source=plotted
        )

    def errors(
        self, all_series: Iterable[Series], interval_of: Callable[[Series, ProgressCallback], Interval | None]
    ) -> Floats:
        """[series, (low, high)]; NaN where there is no interval."""
        errors = []
        for series in all_series:
            interval = interval_of(series, self.report) if self.chosen.has_intervals else None
            errors.append(interval or (np.nan, np.nan))
        return np.array(errors).reshape(-1, 2)

    def r_c_errors(self, all_series: Iterable[Series]) -> Floats:
        return self.errors(all_series, intervals.r_c_interval)


def series_name(plotted: Plotted) -> str:
    return line_label(plotted, with_k=True)


def estimate(value: float, interval: Interval | None, digits: int = 2) -> str:
    """With its interval in brackets, if it has one."""
    middle, *bounds = (f"{number:.{digits}f}".replace("-", "−") for number in (value, *(interval or ())))
    return f"{middle} ({', '.join(bounds)})" if bounds else middle


def log_axis_through(label: str, values: Sequence[float]) -> Axis:
    """With a tick at each of the values."""
    ticks = tuple(sorted({int(value) for value in values}))
    return _axis(label, values, is_log=True, ticks=ticks)


def axis_around(label: str, traces: Iterable[Trace], is_log: bool, along: int = 1) -> Axis:
    """With room for the traces' heights and their error bars, or along 0 for their x."""
    values = []
    for trace in traces:
        values += trace.points[:, along].tolist()
        if along and trace.errors is not None:
            values += trace.errors.ravel().tolist()
    return _axis(label, values, is_log)


def _axis(label: str, values: Sequence[float], is_log: bool, ticks: tuple[int, ...] = ()) -> Axis:
    usable = [value for value in values if value > 0] or [0.1, 1]
    margin = 1.15 if is_log else 1.02
    return Axis(label, min(usable) / margin, max(usable) * margin, is_log, ticks)
