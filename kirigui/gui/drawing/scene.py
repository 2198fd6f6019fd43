"""What there is to draw, as plain values. Lengths are in tile edges, and y runs downwards."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import TypeAlias

from kirigui.gui.common.palette import LIGHT, Palette
from kirigui.gui.drawing.sheet_geometry import Geometry
from kirigui.model.arrays import Floats, Ints
from kirigui.model.choices import Overlay

Rect: TypeAlias = tuple[float, float, float, float]  # left, top, right, bottom


class Symbol(StrEnum):
    DOT = "dot"
    RING = "ring"
    CROSS = "cross"
    DIAMOND = "diamond"
    TRIANGLE = "triangle"
    SQUARE = "square"
    PIN = "pin"
    LINE = "line"


class Colouring(StrEnum):
    STATE = "state"
    WAVE = "wave"
    MOVE = "move"


@dataclass(frozen=True)
class Look:
    palette: Palette = LIGHT
    overlays: frozenset[Overlay] = frozenset()
    colouring: Colouring = Colouring.STATE
    opening: float = 0.7
    shows_omitted: bool = False


@dataclass(frozen=True, eq=False)
class Patches:
    polygons: Floats
    centres: Floats
    fills: Ints | int | None
    outline: int | None
    size: float = 0.9  # of the squares that stand in for them from afar
    weight: float = 1  # of the outline, in pixels
    is_detail: bool = False  # so small that squares will do much sooner


@dataclass(frozen=True, eq=False)
class Marks:
    points: Floats
    symbol: Symbol | str | Sequence[str]  # other texts are written out; a list has one for each point
    size: float
    colour: int
    least_pixels: float = 0  # it never shrinks below this
    most_pixels: float = math.inf
    is_detail: bool = False  # left out from afar


@dataclass(frozen=True, eq=False)
class Lines:
    ends: Floats  # [line, end, xy]
    colour: int
    width: float
    has_arrows: bool = False
    is_detail: bool = False


Layer: TypeAlias = Patches | Marks | Lines


@dataclass(frozen=True)
class LegendEntry:
    """An entry of the legend: a swatch, a symbol, or both."""

    text: str
    fill: int | None = None
    symbol: Symbol | str | None = None
    colour: int = 0


@dataclass(frozen=True, eq=False)
class Scene:
    layout: Geometry
    palette: Palette
    bounds: Rect
    layers: tuple[Layer, ...]
    legend: tuple[LegendEntry, ...]
    caption: str = ""
    title: str = ""

    def plus(self, layers: list[Layer], keys: list[LegendEntry]) -> "Scene":
        return replace(self, layers=(*self.layers, *layers), legend=(*self.legend, *keys))
