"""A plot as plain values. Its texts are HTML."""

from dataclasses import dataclass

import numpy as np

from kirigui.gui.common.palette import Palette
from kirigui.gui.drawing.scene import Symbol
from kirigui.model.arrays import Floats
from kirigui.model.choices import DEFAULT_METHOD, Method, Rule
from kirigui.percolation.results import Series
from kirigui.percolation.statistics import IGNORED_CELLS


@dataclass(frozen=True)
class Style:
    """How a trace is drawn. Dashes are numbered, with 0 for solid."""

    colour: int
    dash: int | None = 0  # None draws no line
    symbol: Symbol | None = None


@dataclass(frozen=True, eq=False)
class Plotted:
    """A series, and the sweep that it is from."""

    series: Series
    seed: int = 0
    sweep: str = ""  # named only when several are shown


@dataclass(frozen=True)
class Filter:
    """Which series to plot. None means all. A plot against k or L ignores the filter on that axis."""

    method: Method = DEFAULT_METHOD
    rule: Rule = Rule.MOST
    size: tuple[int, int] | None = None
    k: int | None = None
    ignored: int = IGNORED_CELLS
    has_bands: bool = True
    has_intervals: bool = True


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


@dataclass(frozen=True)
class Axis:
    """Its label, range and scale."""

    label: str
    low: float = 0
    high: float = 1
    is_log: bool = False
    ticks: tuple[int, ...] = ()

    def place(self, values: Floats | float) -> Floats:
        """In the plot's own coordinates. pyqtgraph's log mode misplaces points and error bars."""
        return np.log10(np.clip(values, 1e-9, None)) if self.is_log else np.asarray(values, float)

    @property
    def ends(self) -> tuple[float, float]:
        """Their places."""
        low, high = self.place(np.array([self.low, self.high])).tolist()
        return low, high

    def value(self, place: float) -> float:
        return 10 ** min(place, 300) if self.is_log else place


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
