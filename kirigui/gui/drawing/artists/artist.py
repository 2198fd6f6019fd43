"""This module defines `Artist`, the interface through which a method's designs are drawn and pointed at."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np

from kirigui.figures.charts.palette import Palette
from kirigui.gui.drawing.scene import Layer, LayersAndLegend, Patches, Scene, TransientState, ViewOptions
from kirigui.gui.drawing.sheet_geometry import SheetGeometry
from kirigui.mechanics.deployment.result import Deployment
from kirigui.model.arrays import AnyPose, Floats, Ints
from kirigui.model.designs.design import Design
from kirigui.model.options.choices import Method
from kirigui.model.options.overlays import Overlay
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.core.analysis import Analysis
from kirigui.rigidity.core.solver import Explanation

SELECTION_MARGIN = 0.08  # in tile edges

AnalysisT = TypeVar("AnalysisT", bound=Analysis)
GeometryT = TypeVar("GeometryT", bound=SheetGeometry)


@dataclass(frozen=True, eq=False)
class DrawContext(Generic[AnalysisT, GeometryT]):
    """A `DrawContext` holds the inputs of the functions that each draw some layers of one design.

    They are the design, its latest rigidity and motion analyses (which may be missing or out of date), its
    polygons' positions, the view options, and any temporary state such as a dragged pose.
    """

    design: Design
    latest_analysis: AnalysisT | None  # It may be of earlier moves on this sheet, or missing.
    geometry: GeometryT
    view_options: ViewOptions
    transient: TransientState
    overlays: frozenset[Overlay]  # those that are switched on and can be shown at present
    deployment: Deployment | None  # Like the analysis, it may be of earlier moves.

    @property
    def analysis(self) -> AnalysisT:
        """Return the latest rigidity analysis, which must exist, and may predate the last edits.

        Overlays (optional layers of marks) can rely on it, as they are drawn only when there is one.
        """
        assert self.latest_analysis
        return self.latest_analysis

    @property
    def palette(self) -> Palette:
        """Return the colours to draw in."""
        return self.view_options.palette


@dataclass(frozen=True)
class RenderPass(Generic[AnalysisT, GeometryT]):
    """A `RenderPass` wraps a function that builds some layers of a design's drawing, and their legend.

    If it names an `overlay` (an optional set of marks), it is drawn only while the user has that on.
    """

    draw: Callable[[DrawContext[AnalysisT, GeometryT]], LayersAndLegend]
    overlay: Overlay | None = None


class Artist(ABC, Generic[AnalysisT, GeometryT]):
    """An `Artist` builds the layers that draw a design, and the marks that the editor's tools put on it.

    There is one for each method of making a sheet rigid: links, angles, coordinates and origami.
    """

    has_opening = False  # whether `ViewOptions.opening` changes the sheet
    has_colourings = False  # whether `ViewOptions.colouring` applies

    @property
    @abstractmethod
    def passes(self) -> Sequence[RenderPass[AnalysisT, GeometryT]]:
        """Return the functions that build the drawing's layers, from the bottom up.

        The first function's first layer must be the tiles.
        """

    @property
    @abstractmethod
    def hint_size(self) -> float:
        """Return the diameter, in tile edges, of the ring with which the Hint command suggests an edit."""

    @property
    @abstractmethod
    def candidate_size(self) -> float:
        """Return the diameter of the dot on a candidate move of a replayed run, in tile edges."""

    @abstractmethod
    def geometry(self, sheet: Sheet, method: Method, opening: float, pose: AnyPose | None) -> GeometryT:
        """Return where the sheet's polygons and click targets are drawn, in `pose` or, if None, at rest.

        A pose holds the positions of a moved sheet, in a layout that each subclass states. `opening`, from 0
        to 1, is how far a sheet at rest is opened or unfolded.
        """

    @abstractmethod
    def applicable_overlays(self, transient: TransientState) -> frozenset[Overlay]:
        """Return the overlays (optional sets of marks) that can be drawn in the temporary state given.

        Some do not apply while the sheet is moved, or while the spread of rigidity is played.
        """

    @abstractmethod
    def pointer_marks(self, geometry: GeometryT, moves: Ints, colour: int) -> Layer:
        """Return a layer that highlights the sites or polygons whose indices are `moves`.

        They are the one under the pointer, and its images under the symmetry that edits follow.
        """

    @abstractmethod
    def preview(
        self, geometry: GeometryT, analysis: AnalysisT, moves: Ints, palette: Palette
    ) -> tuple[list[Layer], str]:
        """Return marks and a status text that show what a click would do by making or undoing `moves`.

        These index sites or polygons. The first is under the pointer, and the others, its images under the
        symmetry that edits follow, are switched the same way.
        """

    def marks_near(
        self,
        geometry: GeometryT,
        design: Design,
        analysis: AnalysisT | None,
        point: Floats,
        view_options: ViewOptions,
    ) -> list[Layer]:
        """Return the marks on click targets that are shown in full only near the pointer; by default none.

        `point` is the pointer's (x, y), in tile edges.
        """
        return []

    def guide_colour(self, palette: Palette) -> int:
        """Return the colour of the mirror lines and rotation arrows that show a symmetry."""
        return palette.ink

    def selection(self, geometry: GeometryT, tiles: Ints, colour: int) -> Layer:
        """Return a rectangular outline around the bounding box of the selected `tiles`, given by index."""
        corners = geometry.polygons[tiles].reshape(-1, 2)
        left, top = corners.min(axis=0) - SELECTION_MARGIN
        right, bottom = corners.max(axis=0) + SELECTION_MARGIN
        box = np.array([[(left, top), (right, top), (right, bottom), (left, bottom)]])
        return Patches(box, box.mean(axis=1), None, colour, weight=3)

    def explanation(self, geometry: GeometryT, explanation: Explanation, palette: Palette) -> list[Layer]:
        """Return the marks with which the Why? tool shows why a cell (tile, hole or quad) is rigid.

        This raises `NotImplementedError`. Only an artist whose solver traces how rigidity spreads from cell
        to cell needs to override it.
        """
        raise NotImplementedError

    def caption(self, design: Design, transient: TransientState) -> str:
        """Return the text to show above the sheet, or "" for none."""
        return ""

    @cached_property
    def overlays(self) -> frozenset[Overlay]:
        """Return all the overlays (optional sets of marks, such as spare links) that this artist draws."""
        return frozenset(part.overlay for part in self.passes if part.overlay)

    def draw(self, scene: Scene, context: DrawContext[AnalysisT, GeometryT]) -> Scene:
        """Return a copy of `scene` with the design's layers and legend entries added.

        Overlays (optional sets of marks) are left out unless `context` has them on.
        """
        for render_pass in self.passes:
            if render_pass.overlay is None or render_pass.overlay in context.overlays:
                scene = scene.with_layers(*render_pass.draw(context))
        return scene


class CascadeArtist(Artist[AnalysisT, GeometryT]):
    """The base class of the artists whose moves fix a polygon (tile, hole or quad), and so start cascades."""

    def applicable_overlays(self, transient: TransientState) -> frozenset[Overlay]:
        """Return all this artist's overlays (optional marks), or none while rigidity is shown spreading."""
        return frozenset() if transient.cascade_frame else self.overlays

    def pointer_marks(self, geometry: GeometryT, moves: Ints, colour: int) -> Layer:
        """Return outlines around the polygons `moves`: the hovered one and its symmetric images."""
        return cell_outlines(geometry, moves, colour)


def cell_outlines(geometry: SheetGeometry, cells: Ints, colour: int, fill: int | None = None) -> Patches:
    """Return a layer of bold outlines around the tiles, holes or quads whose indices are `cells`.

    They are also filled with the colour `fill`, if it is given.
    """
    return Patches(geometry.polygons[cells], geometry.centres[cells], fill, colour, weight=2.5)
