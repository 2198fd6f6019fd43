"""This module defines a scene, which is everything to be drawn, as plain values that need no Qt.

Lengths are in tile edges, y runs downwards, and colours are 0xRRGGBB integers.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import TypeAlias

import numpy as np

from kirigui.figures.charts.palette import LIGHT, Palette, Symbol
from kirigui.gui.drawing.sheet_geometry import SheetGeometry
from kirigui.mechanics.bending import BendingMode
from kirigui.model.arrays import ABSENT, AnyPose, Bools, Complexes, Floats, Ints
from kirigui.model.options.choices import DEFAULT_OPENING
from kirigui.model.options.overlays import Overlay
from kirigui.rigidity.core.analysis import Analysis
from kirigui.rigidity.core.solver import Cascade

Rect: TypeAlias = tuple[float, float, float, float]  # left, top, right, bottom

MAX_SWATCHES = 8  # in one entry of a legend


class Colouring(StrEnum):
    """A `Colouring` says how to colour the cells (tiles, holes or quads) that other cells force rigid.

    They are all alike, or coloured by the round of spreading that reached them, or by the move that did.
    """

    STATE = "state"
    WAVE = "wave"
    MOVE = "move"


@dataclass(frozen=True)
class ViewOptions:
    """`ViewOptions` holds the user's choices of how to draw any design, such as its colours and overlays."""

    palette: Palette = LIGHT
    overlays: frozenset[Overlay] = frozenset()
    colouring: Colouring = Colouring.STATE
    # A sheet of cells or of origami is drawn opened this far, from 0 to 1.
    opening: float = DEFAULT_OPENING
    # If this is set, the tiles that the sheet's outline leaves out are drawn faintly.
    shows_omitted: bool = False
    lets_overlap: bool = False  # whether moving tiles pass through each other
    hides_answer: bool = False  # whether rigidity is hidden, so that a class can guess it


@dataclass(frozen=True, eq=False)
class CascadeFrame:
    """A `CascadeFrame` is a snapshot of rigidity spreading over the cells (tiles, holes or quads).

    `cascade` records the wave (round of spreading) in which each cell turns rigid, and `wave` is the last one
    that is shown. Wave 0 holds the cells that are rigid at the start.
    """

    cascade: Cascade
    wave: int

    @property
    def is_rigid(self) -> Bools:
        """Return a mask of the cells (tiles, holes or quads) that are rigid by this round of spreading."""
        waves = self.cascade.waves
        return np.asarray((waves != ABSENT) & (waves <= self.wave))

    def headline(self, analysis: Analysis) -> str:
        """Return the analysis's main figure, such as "N 12 / 41" (rigid cells out of all), at this frame.

        A count covers only the cells (tiles or holes) that rigidity has spread to so far.
        """
        return replace(analysis, progress=int(self.is_rigid.sum())).headline

    def __str__(self) -> str:
        return f"wave {self.wave} of {self.cascade.wave_count}"


@dataclass(frozen=True, eq=False)
class TransientState:
    """A `TransientState` is what a tool or an animation changes in a design's drawing for the time being.

    It holds the moved sheet's pose, pinned tiles, contact points and view bounds, and how far rigidity has
    spread in a playback. It is no part of the design, so it is neither saved nor undone.
    """

    pose: AnyPose | None = None  # in the form that the method's artist takes; None for a sheet at rest
    pinned: frozenset[int] = frozenset()  # the tiles that are pinned to the table
    bounds: Rect | None = None  # replaces the scene's bounds while the sheet is being moved
    stops: Complexes | None = None  # the contact points that keep the sheet from moving further
    cascade_frame: CascadeFrame | None = None  # the wave that is shown while a cascade plays
    bending: BendingMode | None = None  # the origami motion that `pose` comes from


AT_REST = TransientState()


@dataclass(frozen=True, eq=False)
class Patches:
    """`Patches` is a layer of a drawing: filled or outlined polygons, such as the tiles.

    `polygons` is [polygon, corner, xy], in tile edges, and colours are 0xRRGGBB.
    """

    polygons: Floats  # [polygon, corner, xy]
    centres: Floats  # [polygon, xy]
    fills: Ints | int | None  # a colour for each polygon, one for all, or None for no fill
    outline: int | None  # the outline's colour, or None for no outline
    size: float = 0.9  # the side of the squares that replace the polygons when zoomed far out
    weight: float = 1  # the outline's width, in pixels
    is_detail: bool = False  # whether they are so small that squares replace them much sooner


@dataclass(frozen=True, eq=False)
class Marks:
    """`Marks` is a layer of a drawing: a symbol or a short text at each of `points`, [mark, xy].

    The marks share one 0xRRGGBB colour and one size. Positions and the size are in tile edges.
    """

    points: Floats  # [mark, xy]
    # A string that is no `Symbol` is drawn as text. A sequence gives one text or number for each point.
    symbol: Symbol | str | Sequence[str] | Ints
    size: float
    colour: int
    min_pixels: float = 0  # A mark never shrinks below this size.
    max_pixels: float = math.inf  # A mark never grows beyond this size.
    is_detail: bool = False  # whether the marks are left out when zoomed far out
    hide_below_pixels: float = 0  # The marks are left out rather than drawn smaller than this.


@dataclass(frozen=True, eq=False)
class Lines:
    """`Lines` is a layer of a drawing: straight segments that share one 0xRRGGBB colour and one width.

    `ends` is [line, end, xy]. It and the width are in tile edges.
    """

    ends: Floats  # [line, end, xy]
    colour: int
    width: float
    has_arrows: bool = False
    is_detail: bool = False  # whether the lines are left out when they are too thin to see
    is_rounded: bool = False  # whether the ends have round caps
    # A static layer lies directly above the tiles and changes only when their polygons do, so it is cached.
    is_static: bool = False


Layer: TypeAlias = Patches | Marks | Lines


@dataclass(frozen=True)
class LegendEntry:
    """A `LegendEntry` is one item of a drawing's legend: a text with a colour swatch, a symbol, or both."""

    text: str
    fill: int | tuple[int, ...] | None = None  # the swatch's colour, or several side by side
    symbol: Symbol | str | None = None
    colour: int = 0  # the symbol's colour

    @property
    def fills(self) -> tuple[int, ...]:
        """Return the swatch's colours as a tuple, which is empty if there is no swatch."""
        return (self.fill,) if isinstance(self.fill, int) else self.fill or ()


LayersAndLegend: TypeAlias = tuple[list[Layer], list[LegendEntry]]


@dataclass(frozen=True, eq=False)
class Scene:
    """A `Scene` is a drawing as plain data that needs no Qt: layers, a legend and a caption.

    The layers hold polygons, marks or lines, from the bottom up. Coordinates are in tile edges, with y
    downwards, and `bounds` is the (left, top, right, bottom) that a view should show.
    """

    geometry: SheetGeometry | None  # for hit tests; None for a preview, which cannot be clicked
    palette: Palette
    bounds: Rect
    layers: tuple[Layer, ...]
    legend: tuple[LegendEntry, ...]
    caption: str = ""
    title: str = ""

    def with_layers(self, layers: Sequence[Layer], legend: Sequence[LegendEntry] = ()) -> "Scene":
        """Return a copy of the scene with more layers on top, and more entries at the end of its legend."""
        return replace(self, layers=(*self.layers, *layers), legend=(*self.legend, *legend))
