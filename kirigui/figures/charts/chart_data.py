"""A chart as plain values, independent of any plotting library. Its texts are HTML unless noted."""

from dataclasses import dataclass, replace
from enum import StrEnum
from html import escape

import numpy as np

from kirigui.figures.charts.palette import Palette, Symbol
from kirigui.model.arrays import Floats, Ints
from kirigui.model.options.choices import DEFAULT_METHOD, ColourBy, Method, Rule
from kirigui.percolation.custom_rules import AnyRule
from kirigui.percolation.results import Series
from kirigui.percolation.statistics.thresholds import IGNORED_CELLS

# Dash patterns, as alternate lengths of line and gap in line widths. The first is solid.
DASHES: tuple[tuple[float, ...], ...] = (
    (),
    (4, 2),
    (1, 1.6),
    (6, 2, 1, 2),
    (9, 3),
    (2.5, 4),
    (6, 1.6, 1, 1.6, 1, 1.6),
)
SYMBOLS_PER_CURVE = 4
MAX_TICKS = 9
NARROW_RANGE = 4  # a log axis whose high/low is below this has room to label every digit
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
PADDING = 0.025  # the share of an axis's range that is added at each end


class TraceRole(StrEnum):
    """Whether a plotted line or set of points is data, a fit, or a line that joins data points.

    The values appear in a figure's CSV file.
    """

    DATA = "data"
    FIT = "fit"
    JOIN = "line through the data"


@dataclass(frozen=True)
class Style:
    """The colour, dash pattern, symbol and weight (a size factor) of a plotted line or set of points."""

    colour: int  # 0xRRGGBB
    dash: int | None = 0  # an index into DASHES, which wraps around; None draws no line
    symbol: Symbol | None = None
    weight: float = 1  # a factor on the line's width and the symbols' size


@dataclass(frozen=True, eq=False)
class PlottedSeries:
    """A series (the runs made with one set of parameters) to be plotted, with the name of its sweep."""

    series: Series
    sweep: str = ""  # empty unless several sweeps are shown


@dataclass(frozen=True)
class SeriesFilter:
    """The user's choice of which series of runs to plot, and with which bands, intervals and colours.

    Series are chosen by method (kind of constraint), rule for picking moves, sheet size, and k (candidate
    moves per step). A `size` or `k` of None means all. A plot against k or size ignores the filter on that
    quantity.
    """

    method: Method = DEFAULT_METHOD
    rule: AnyRule = Rule.MOST
    size: tuple[int, int] | None = None
    k: int | None = None
    ignored: int = IGNORED_CELLS  # how far short of rigid a run may be and still count towards P′
    has_bands: bool = True  # whether curves of P get confidence bands
    has_intervals: bool = True  # whether to compute bootstrap intervals and fits; False while a sweep runs
    colour_by: ColourBy = ColourBy.K


@dataclass(frozen=True, eq=False)
class Trace:
    """One line or set of points in a chart, perhaps with a confidence band or error bars."""

    points: Floats  # [point, xy]
    style: Style
    label: str = ""  # plain text, for the read-out
    band: Floats | None = None  # [point, (low, high)]
    errors: Floats | None = None  # error bars, as [point, (low, high)]; NaN where there is none
    is_curve: bool = False  # a curve gets only a few symbols, and not one at each point
    source: PlottedSeries | None = None  # the series that a click on the trace looks for a run in
    role: TraceRole = TraceRole.DATA
    # By run: the step of the event that is plotted, so that a click can find the run.
    run_steps: Ints | None = None


@dataclass(frozen=True)
class Axis:
    """The label, range and scale of one axis of a chart.

    *Plot coordinates* are log10 of the data values on a log axis, and the data values on a linear one.
    """

    label: str
    low: float = 0
    high: float = 1
    is_log: bool = False
    ticks: tuple[int, ...] = ()  # the values that a log axis labels, if they fit
    padding: float = PADDING

    def to_plot_coordinates(self, values: Floats | float) -> Floats:
        """Convert data values to plot coordinates: log10 of at least 1e-15 on a log axis, or else unchanged.

        The chart takes logarithms itself, since pyqtgraph's log mode misplaces points and error bars.
        """
        return np.log10(np.clip(values, 1e-15, None)) if self.is_log else np.asarray(values, float)

    @property
    def limits(self) -> tuple[float, float]:
        """The axis's low and high limits, as their log10 on a log axis."""
        low, high = self.to_plot_coordinates(np.array([self.low, self.high])).tolist()
        return low, high

    def value(self, place: float) -> float:
        """Convert a position along the axis to a data value: 10**place on a log axis, or else unchanged."""
        return 10 ** min(place, 300) if self.is_log else place

    def values(self, places: Floats) -> Floats:
        """Convert positions along the axis to data values: 10**places on a log axis, or else unchanged."""
        return 10**places if self.is_log else places

    @property
    def padded_limits(self) -> tuple[float, float]:
        """The axis's low and high limits with a margin added at each end, as their log10 on a log axis."""
        low, high = self.limits
        margin = self.padding * (high - low)
        return low - margin, high + margin

    def zoomed(self, low_place: float, high_place: float) -> "Axis":
        """Return the axis with these limits, which are log10 values on a log axis, and no margin."""
        return replace(self, low=self.value(low_place), high=self.value(high_place), padding=0)

    def log_ticks(self) -> tuple[Floats, Floats]:
        """Return the labelled ticks and the minor ticks of a log axis, as data values.

        The labelled ones are `ticks` if those fit, or else round numbers: 1, 2 and 5 in each decade where
        there is room.
        """
        powers = np.arange(np.floor(np.log10(self.low)) - 1, np.ceil(np.log10(self.high)) + 1)
        decades = 10.0**powers
        every_digit = np.outer(decades, np.arange(1, 10)).ravel()
        is_narrow = self.high < NARROW_RANGE * self.low
        round_values = every_digit if is_narrow else np.outer(decades, (1, 2, 5)).ravel()

        def count_in_range(values: Floats) -> int:
            return int(((values >= self.low) & (values <= self.high)).sum())

        if 0 < count_in_range(np.array(self.ticks)) <= MAX_TICKS:
            return np.array(self.ticks), np.zeros(0)
        if count_in_range(round_values) < 2:
            inner = np.geomspace(self.low, self.high, 5)[1:-1]
            return np.unique([float(f"{value:.3g}") for value in inner]), every_digit
        return round_values if count_in_range(round_values) <= MAX_TICKS else decades, every_digit


@dataclass(frozen=True, eq=False)
class Chart:
    """Everything that one plot shows, as plain values: its axes, lines, points, legend, note and colours.

    The window and the figure files are both drawn from a `Chart`.
    """

    name: str  # the stem of its file's name
    title: str
    x: Axis
    y: Axis
    palette: Palette
    traces: tuple[Trace, ...] = ()
    run_segments: tuple[tuple[Floats, int], ...] = ()  # single runs' curves: ([segment, end, xy], colour)
    guides: tuple[tuple[float, int], ...] = ()  # vertical lines: (x, index into DASHES)
    legend: tuple[tuple[str, Style], ...] = ()  # (text, style of its sample)
    note: str = ""  # plain text for the caption, or the reason why the chart is empty

    def to_plot_coordinates(self, points: Floats) -> Floats:
        """Return data points, given as [..., xy], with log10 taken of each coordinate on a log axis."""
        return np.stack(
            [self.x.to_plot_coordinates(points[..., 0]), self.y.to_plot_coordinates(points[..., 1])], axis=-1
        )

    @property
    def with_title_in_legend(self) -> "Chart":
        """A copy of the chart whose legend starts with its title, for use where there is no caption.

        A chart with no data is returned as it is.
        """
        heading = escape(self.title), Style(self.palette.ink, None)
        return replace(self, legend=(heading, *self.legend)) if self.traces else self


def tick_text(value: float) -> str:
    """Return a tick's label: a plain number, or a power of ten if the value is very small or very large."""
    digits, _, power = f"{value:.2e}".partition("e")
    if -4 < int(power) < 5:
        return f"{value:g}"
    factor = "" if float(digits) == 1 else f"{float(digits):g}×"
    return f"{factor}10{str(int(power)).translate(SUPERSCRIPTS)}"


def symbol_positions(places: Floats, number: int) -> Floats:
    """Return the few points of a curve at which to draw its symbols, evenly spaced in vertical distance.

    `places` is the curve and the result is on it, both as [point, xy], with log10 taken on log axes. `number`
    is the curve's index in its chart, which staggers the symbols from one curve to the next.
    """
    rises = np.abs(np.diff(places[:, 1]))
    climbed = np.concatenate([[0], np.cumsum(rises)])
    stagger = number * 0.38 % 0.5
    wanted = climbed[-1] * (np.arange(SYMBOLS_PER_CURVE) + 0.25 + stagger) / SYMBOLS_PER_CURVE
    return np.column_stack([np.interp(wanted, climbed, axis) for axis in places.T])
