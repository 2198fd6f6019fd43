"""A plot as plain values. Its texts are HTML."""

from dataclasses import dataclass

import numpy as np

from kirigui.gui.common.palette import Palette
from kirigui.gui.drawing.scene import Symbol
from kirigui.model.arrays import Floats
from kirigui.percolation.results import Series


@dataclass(frozen=True)
class Style:
    colour: int
    dash: int | None = 0  # None draws no line
    symbol: Symbol | None = None


@dataclass(frozen=True, eq=False)
class Plotted:
    """A series, and the sweep that it is from."""

    series: Series
    seed: int = 0
    sweep: str = ""  # named only when several are shown


@dataclass(frozen=True, eq=False)
class Trace:
    points: Floats
    style: Style
    label: str = ""  # plain text, for the read-out
    band: Floats | None = None  # [point, (low, high)]
    errors: Floats | None = None  # the same; NaN where there is none
    is_curve: bool = False  # so it takes only a few symbols
    source: Plotted | None = None


@dataclass(frozen=True)
class Axis:
    label: str
    low: float = 0
    high: float = 1
    is_log: bool = False
    ticks: tuple[int, ...] = ()

    def place(self, values: Floats | float) -> Floats:
        """In the plot's own coordinates. pyqtgraph's log mode misplaces points and error bars."""
        return np.log10(np.clip(values, 1e-9, None)) if self.is_log else np.asarray(values, float)

    def value(self, place: float) -> float:
        return 10 ** min(place, 300) if self.is_log else place


@dataclass(frozen=True, eq=False)
class Chart:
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
