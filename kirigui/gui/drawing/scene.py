"""What there is to draw, as plain values. Lengths are in tile edges, and y runs downwards."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import TypeAlias

import numpy as np

from kirigui.figures.charts.palette import LIGHT, Palette, Symbol
from kirigui.gui.drawing.sheet_geometry import Geometry
from kirigui.mechanics.bending import Bending
from kirigui.model.arrays import ABSENT, Bools, Complexes, Floats, Ints
from kirigui.model.options.choices import DEFAULT_OPENING
from kirigui.model.options.overlays import Overlay
from kirigui.rigidity.core.analysis import Analysis
from kirigui.rigidity.core.solver import Cascade

Rect: TypeAlias = tuple[float, float, float, float]  # left, top, right, bottom

MOST_SWATCHES = 8  # in one entry of a legend


class Colouring(StrEnum):
    """What the colour of an implied cell tells."""

    STATE = "state"
    WAVE = "wave"
    MOVE = "move"


@dataclass(frozen=True)
class ViewOptions:
    """The user's choices of how any design is drawn."""

    palette: Palette = LIGHT
    overlays: frozenset[Overlay] = frozenset()
    colouring: Colouring = Colouring.STATE
    opening: float = DEFAULT_OPENING
    shows_omitted: bool = False
    lets_overlap: bool = False  # whether moving tiles pass through each other
    hides_answer: bool = False  # so that a class can guess what is rigid


@dataclass(frozen=True, eq=False)
class Moment:
    """A cascade, stopped at one of its waves."""

    cascade: Cascade
    wave: int

    @property
    def is_rigid(self) -> Bools:
        waves = self.cascade.waves
        return np.asarray((waves != ABSENT) & (waves <= self.wave))

    def headline(self, analysis: Analysis) -> str:
        """The design's, as it stands at this wave."""
        return replace(analysis, progress=int(self.is_rigid.sum())).headline

    def __str__(self) -> str:
        return f"wave {self.wave} of {self.cascade.wave_count}"


@dataclass(frozen=True, eq=False)
class TransientState:
    """What a tool or a playing cascade does to the scene for the time being."""

    pose: Floats | None = None
    pinned: frozenset[int] = frozenset()
    room: Rect | None = None  # the scene's bounds, for a sheet that grows as it moves
    stops: Complexes | None = None  # the contacts that keep it from going further
    moment: Moment | None = None
    bending: Bending | None = None  # the motion that the pose is from


AT_REST = TransientState()


@dataclass(frozen=True, eq=False)
class Patches:
    """Filled or outlined polygons, such as the tiles."""

    polygons: Floats
    centres: Floats
    fills: Ints | int | None
    outline: int | None
    size: float = 0.9  # of the squares that stand in for them from afar
    weight: float = 1  # of the outline, in pixels
    is_detail: bool = False  # so small that squares will do much sooner


@dataclass(frozen=True, eq=False)
class Marks:
    """A symbol or a short text at each of many points."""

    points: Floats
    symbol: Symbol | str | Sequence[str] | Ints  # other texts are written out; several are one for each point
    size: float
    colour: int
    least_pixels: float = 0  # it never shrinks below this
    most_pixels: float = math.inf
    is_detail: bool = False  # left out from afar
    needs_pixels: float = 0  # it is left out rather than shrink below this


@dataclass(frozen=True, eq=False)
class Lines:
    """Straight segments of one colour and width."""

    ends: Floats  # [line, end, xy]
    colour: int
    width: float
    has_arrows: bool = False
    is_detail: bool = False
    is_rounded: bool = False  # at its ends
    is_lasting: bool = False  # it lies straight above the tiles, and changes only when their polygons do


Layer: TypeAlias = Patches | Marks | Lines


@dataclass(frozen=True)
class LegendEntry:
    """An entry of the legend: a swatch, a symbol, or both."""

    text: str
    fill: int | tuple[int, ...] | None = None  # several lie side by side
    symbol: Symbol | str | None = None
    colour: int = 0

    @property
    def fills(self) -> tuple[int, ...]:
        return (self.fill,) if isinstance(self.fill, int) else self.fill or ()


Drawn: TypeAlias = tuple[list[Layer], list[LegendEntry]]


@dataclass(frozen=True, eq=False)
class Scene:
    """All that is to be painted, from the bottom layer up, with its legend and caption."""

    geometry: Geometry | None  # None for a preview, which nothing points into
    palette: Palette
    bounds: Rect
    layers: tuple[Layer, ...]
    legend: tuple[LegendEntry, ...]
    caption: str = ""
    title: str = ""

    def plus(self, layers: Sequence[Layer], legend: Sequence[LegendEntry] = ()) -> "Scene":
        return replace(self, layers=(*self.layers, *layers), legend=(*self.legend, *legend))
