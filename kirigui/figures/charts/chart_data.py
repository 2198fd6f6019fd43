"""A plot as plain values. Its texts are HTML."""

from dataclasses import dataclass, replace
from enum import StrEnum
from html import escape

import numpy as np

from kirigui.figures.charts.palette import Palette, Symbol
from kirigui.model.arrays import Floats, Ints
from kirigui.model.options.choices import DEFAULT_METHOD, ColourBy, Method, Rule
from kirigui.percolation.results import Series
from kirigui.percolation.rules import AnyRule
from kirigui.percolation.statistics.thresholds import IGNORED_CELLS

# Lengths on and off, in line widths.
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
MOST_TICKS = 9
NARROW_RANGE = 4  # of a log axis, below which every digit has room for a label
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
PADDING = 0.025  # of an axis, at each end


class Role(StrEnum):
    """What a trace is, as a figure's CSV names it."""

    DATA = "data"
    FIT = "fit"
    JOIN = "line through the data"


@dataclass(frozen=True)
class Style:
    """How a trace is drawn. Dashes are numbered, with 0 for solid."""

    colour: int
    dash: int | None = 0  # None draws no line
    symbol: Symbol | None = None
    weight: float = 1  # of its line and symbols


@dataclass(frozen=True, eq=False)
class Plotted:
    """A series, and the sweep that it is from."""

    series: Series
    sweep: str = ""  # named only when several are shown


@dataclass(frozen=True)
class Filter:
    """Which series to plot. None means all. A plot against k or L ignores the filter on that axis."""

    method: Method = DEFAULT_METHOD
    rule: AnyRule = Rule.MOST
    size: tuple[int, int] | None = None
    k: int | None = None
    ignored: int = IGNORED_CELLS
    has_bands: bool = True
    has_intervals: bool = True
    colour_by: ColourBy = ColourBy.K


@dataclass(frozen=True, eq=False)
class Trace:
    """A line or some points, perhaps with a band or error bars."""

    points: Floats
    style: Style
    label: str = ""  # plain text, for the read-out
    band: Floats | None = None  # [point, (low, high)]
    errors: Floats | None = None  # the same; NaN where there is none
    is_curve: bool = False  # so it takes only a few symbols
    source: Plotted | None = None
    role: Role = Role.DATA
    run_steps: Ints | None = None  # by run: the step at which it counts here, so that a click finds it


@dataclass(frozen=True)
class Axis:
    """Its label, range and scale."""

    label: str
    low: float = 0
    high: float = 1
    is_log: bool = False
    ticks: tuple[int, ...] = ()
    padding: float = PADDING

    def place(self, values: Floats | float) -> Floats:
        """In the plot's own coordinates. pyqtgraph's log mode misplaces points and error bars."""
        return np.log10(np.clip(values, 1e-15, None)) if self.is_log else np.asarray(values, float)

    @property
    def ends(self) -> tuple[float, float]:
        """Their places."""
        low, high = self.place(np.array([self.low, self.high])).tolist()
        return low, high

    def value(self, place: float) -> float:
        return 10 ** min(place, 300) if self.is_log else place

    def values(self, places: Floats) -> Floats:
        return 10**places if self.is_log else places

    @property
    def padded_ends(self) -> tuple[float, float]:
        low, high = self.ends
        room = self.padding * (high - low)
        return low - room, high + room

    def zoomed(self, low_place: float, high_place: float) -> "Axis":
        return replace(self, low=self.value(low_place), high=self.value(high_place), padding=0)

    def log_ticks(self) -> tuple[Floats, Floats]:
        """Those to label, as plain numbers at 1, 2 and 5 where there is room, and the lesser ones."""
        powers = np.arange(np.floor(np.log10(self.low)) - 1, np.ceil(np.log10(self.high)) + 1)
        decades = 10.0**powers
        every_digit = np.outer(decades, np.arange(1, 10)).ravel()
        is_narrow = self.high < NARROW_RANGE * self.low
        round_values = every_digit if is_narrow else np.outer(decades, (1, 2, 5)).ravel()

        def count(values: Floats) -> int:
            return int(((values >= self.low) & (values <= self.high)).sum())

        if 0 < count(np.array(self.ticks)) <= MOST_TICKS:
            return np.array(self.ticks), np.zeros(0)
        if count(round_values) < 2:
            inner = np.geomspace(self.low, self.high, 5)[1:-1]
            return np.unique([float(f"{value:.3g}") for value in inner]), every_digit
        return round_values if count(round_values) <= MOST_TICKS else decades, every_digit


@dataclass(frozen=True, eq=False)
class Chart:
    """All that one plot shows, for the window and for files alike."""

    name: str  # for its file
    title: str
    x: Axis
    y: Axis
    palette: Palette
    traces: tuple[Trace, ...] = ()
    clouds: tuple[tuple[Floats, int], ...] = ()  # the runs' segments, and their colour
    guides: tuple[tuple[float, int], ...] = ()  # an x to mark, and its dash
    legend: tuple[tuple[str, Style], ...] = ()
    note: str = ""  # plain text

    def place(self, points: Floats) -> Floats:
        return np.stack([self.x.place(points[..., 0]), self.y.place(points[..., 1])], axis=-1)

    @property
    def headed(self) -> "Chart":
        """With its title as the first entry of the legend, for where no caption says what it shows."""
        heading = escape(self.title), Style(self.palette.ink, None)
        return replace(self, legend=(heading, *self.legend)) if self.traces else self


def tick_text(value: float) -> str:
    """Plain, but for very small and very large numbers."""
    digits, _, power = f"{value:.2e}".partition("e")
    if -4 < int(power) < 5:
        return f"{value:g}"
    factor = "" if float(digits) == 1 else f"{float(digits):g}×"
    return f"{factor}10{str(int(power)).translate(SUPERSCRIPTS)}"


def symbol_places(places: Floats, number: int) -> Floats:
    """A few points, evenly up the curve, staggered from one curve to the next."""
    rises = np.abs(np.diff(places[:, 1]))
    climbed = np.concatenate([[0], np.cumsum(rises)])
    stagger = number * 0.38 % 0.5
    wanted = climbed[-1] * (np.arange(SYMBOLS_PER_CURVE) + 0.25 + stagger) / SYMBOLS_PER_CURVE
    return np.column_stack([np.interp(wanted, climbed, axis) for axis in places.T])
