"""The input of every plot function, and the helpers for axes, notes and legends that they share."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from kirigui.figures.charts.chart_data import Axis, Chart, PlottedSeries, SeriesFilter, Style, Trace
from kirigui.figures.charts.series_styles import SeriesStyles, series_label
from kirigui.mechanics.bodies.measures import PoseMeasures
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
    """The input of a plot function: the series of runs to show, their styles, and an empty chart to fill.

    It also has the user's plot options, a progress callback, and the measurements of the user's design as it
    opens.
    """

    blank_chart: Chart  # has only its name, title and palette
    shown: list[PlottedSeries]  # the series that pass the filter and have runs
    styles: SeriesStyles
    series_filter: SeriesFilter
    report: ProgressCallback
    opening: Sequence[PoseMeasures] = ()  # the measures of the user's design, for each pose of its opening

    @property
    def error_bar_note(self) -> str:
        """The sentence that explains the error bars, or "" if there are none."""
        return "Bars: 95% (bootstrap)." if self.series_filter.has_intervals else ""

    @property
    def r_min_note(self) -> str:
        """The caption's sentence on where r_min, the least density of moves that can be rigid, comes from.

        It may be the published value or a computed bound, for example.
        """
        found = (thresholds.r_min(plotted.series.setting) for plotted in self.shown)
        kinds = dict.fromkeys(kind for _, kind in found)
        return f"r_min is {' or '.join(kinds)}."

    def note(self, *sentences: str) -> str:
        """Join the sentences that are not empty into a chart's caption.

        Return "" if the chart shows no runs.
        """
        return " ".join(filter(None, sentences)) if self.shown else ""

    @property
    def _series_below_minimum(self) -> list[PlottedSeries]:
        """The shown series of runs whose rigidity threshold is below the fewest moves that can be rigid.

        Interpolation between steps can put it there.
        """
        return [plotted for plotted in self.shown if thresholds.is_below_minimum(plotted.series)]

    @property
    def below_minimum_note(self) -> str:
        """The caption's sentence that names the series whose rigidity threshold r_c is impossibly low, or "".

        Interpolation between steps can put r_c below the fewest moves that can be rigid.
        """
        names = "; ".join(map(series_name, self._series_below_minimum))
        return f"For {names}, r_c is {thresholds.BELOW_MINIMUM_NOTE}." if names else ""

    @property
    def below_minimum_legend(self) -> list[tuple[str, Style]]:
        """A legend entry that warns of a rigidity threshold below the fewest moves that can be rigid.

        The list is empty if there is no such threshold. It repeats the caption, which a printed figure does
        not show.
        """
        if not self._series_below_minimum:
            return []
        return [self.legend_remark(f"interpolation puts some {R_C}<br>under the minimum")]

    def legend_remark(self, html: str) -> tuple[str, Style]:
        """Return a legend entry that is only text, with no line or symbol."""
        return html, Style(self.blank_chart.palette.ink, None)

    def check_can_fit(self) -> None:
        """Raise `UnsupportedFitError` if bootstrap intervals and fits are off, as while a sweep runs."""
        if not self.series_filter.has_intervals:
            raise UnsupportedFitError("the sweep is still running")

    def curve_trace(self, plotted: PlottedSeries, points: Floats, band: Floats | None = None) -> Trace:
        """Return the points, [point, xy], as a curve with the series' own style and label.

        `band` is its confidence band, as [point, (low, high)].
        """
        return Trace(
            points, self.styles.full_style(plotted), series_name(plotted), band, is_curve=True, source=plotted
        )

    def errors(
        self, all_series: Iterable[Series], interval_of: Callable[[Series, ProgressCallback], Interval | None]
    ) -> Floats:
        """Return the interval that `interval_of` gives each series of runs, as [series, (low, high)].

        A row is NaN if there is no interval, or intervals are turned off.
        """
        errors = []
        for series in all_series:
            interval = interval_of(series, self.report) if self.series_filter.has_intervals else None
            errors.append(interval or (np.nan, np.nan))
        return np.array(errors).reshape(-1, 2)

    def r_c_errors(self, all_series: Iterable[Series]) -> Floats:
        """Return the 95% bootstrap interval of each series' rigidity threshold r_c, as [series, (low, high)].

        A row is NaN if there is no interval, or intervals are turned off.
        """
        return self.errors(all_series, intervals.r_c_interval)


def series_name(plotted: PlottedSeries) -> str:
    """Return a series' full plain-text label, such as "k = 2, 20×20"."""
    return series_label(plotted, with_k=True)


def format_estimate(value: float, interval: Interval | None, digits: int = 2) -> str:
    """Format a value, followed by its interval in brackets if it has one: "0.50 (0.48, 0.52)"."""
    middle, *bounds = (f"{number:.{digits}f}".replace("-", "−") for number in (value, *(interval or ())))
    return f"{middle} ({', '.join(bounds)})" if bounds else middle


def log_axis_through(label: str, values: Sequence[float]) -> Axis:
    """Return a log axis that spans the values, with a tick at the whole part of each."""
    ticks = tuple(sorted({int(value) for value in values}))
    return _axis(label, values, is_log=True, ticks=ticks)


def axis_around(label: str, traces: Iterable[Trace], is_log: bool, along: int = 1) -> Axis:
    """Return an axis that spans the traces' y values and error bars, or with `along=0` their x values.

    Values that are not positive are ignored, even on a linear axis.
    """
    values = []
    for trace in traces:
        values += trace.points[:, along].tolist()
        if along and trace.errors is not None:
            values += trace.errors.ravel().tolist()
    return _axis(label, values, is_log)


def _axis(label: str, values: Sequence[float], is_log: bool, ticks: tuple[int, ...] = ()) -> Axis:
    """Return an axis that spans the positive values, or 0.1 to 1 if there are none, with a small margin.

    `ticks` are the values that a log axis labels, if they fit.
    """
    usable = [value for value in values if value > 0] or [0.1, 1]
    margin = 1.15 if is_log else 1.02
    return Axis(label, min(usable) / margin, max(usable) * margin, is_log, ticks)
