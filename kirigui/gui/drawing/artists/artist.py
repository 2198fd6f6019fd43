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
from kirigui.model.arrays import Floats, Ints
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
    """A `DrawContext` holds everything that a render pass needs in order to draw one design."""

    design: Design
    latest_analysis: AnalysisT | None  # It may be of earlier moves on this sheet, or missing.
    geometry: GeometryT
    view_options: ViewOptions
    transient: TransientState
    overlays: frozenset[Overlay]  # those that are switched on and can be shown at present
    deployment: Deployment | None  # Like the analysis, it may be of earlier moves.

    @property
    def analysis(self) -> AnalysisT:
        """Return the latest analysis, which must exist. Overlays are drawn only when it does."""
        assert self.latest_analysis
        return self.latest_analysis

    @property
    def palette(self) -> Palette:
        """Return the colours to draw in."""
        return self.view_options.palette


@dataclass(frozen=True)
class RenderPass(Generic[AnalysisT, GeometryT]):
    """A `RenderPass` is a function that builds some layers of a scene, with their legend entries.

    A pass that names an `overlay` is drawn only while that overlay is on.
    """

    draw: Callable[[DrawContext[AnalysisT, GeometryT]], LayersAndLegend]
    overlay: Overlay | None = None


class Artist(ABC, Generic[AnalysisT, GeometryT]):
    """An `Artist` builds the scene layers for one method's designs, and the marks that tools put on them."""

    has_opening = False  # whether `ViewOptions.opening` changes the sheet
    has_colourings = False  # whether `ViewOptions.colouring` applies

    @property
    @abstractmethod
    def passes(self) -> Sequence[RenderPass[AnalysisT, GeometryT]]:
        """Return the render passes, from the bottom up. The first pass's first layer must be the tiles."""

    @property
    @abstractmethod
    def hint_size(self) -> float:
        """Return the diameter of the ring around a move that Hint suggests, in tile edges."""

    @property
    @abstractmethod
    def candidate_size(self) -> float:
        """Return the diameter of the dot on a candidate move of a replayed run, in tile edges."""

    @abstractmethod
    def geometry(self, sheet: Sheet, method: Method, opening: float, pose: Floats | None) -> GeometryT:
        """Return where the sheet's polygons lie in the scene, in a pose or, if `pose` is None, at rest.

        The pose comes from the method's `Motion`, which decides its shape. `opening` runs from 0 to 1.
        """

    @abstractmethod
    def applicable_overlays(self, transient: TransientState) -> frozenset[Overlay]:
        """Return the overlays that are valid in this state: a pose or a playing cascade rules some out."""

    @abstractmethod
    def pointer_marks(self, geometry: GeometryT, moves: Ints, colour: int) -> Layer:
        """Return a layer that highlights `moves`: the move under the pointer, and its symmetric images."""

    @abstractmethod
    def preview(
        self, geometry: GeometryT, analysis: AnalysisT, moves: Ints, palette: Palette
    ) -> tuple[list[Layer], str]:
        """Return marks and a status text that show what a click would do by toggling `moves`.

        The first move is the one under the pointer. The others, its symmetric images, follow it.
        """

    def marks_near(
        self,
        geometry: GeometryT,
        design: Design,
        analysis: AnalysisT | None,
        point: Floats,
        view_options: ViewOptions,
    ) -> list[Layer]:
        """Return the marks for click targets that are shown in full only near the pointer, at `point`."""
        return []

    def guide_colour(self, palette: Palette) -> int:
        """Return the colour of the mirror lines and rotation arrows that show a symmetry."""
        return palette.ink

    def selection(self, geometry: GeometryT, tiles: Ints, colour: int) -> Layer:
        """Return a rectangular outline around the selected block of tiles."""
        corners = geometry.polygons[tiles].reshape(-1, 2)
        left, top = corners.min(axis=0) - SELECTION_MARGIN
        right, bottom = corners.max(axis=0) + SELECTION_MARGIN
        box = np.array([[(left, top), (right, top), (right, bottom), (left, bottom)]])
        return Patches(box, box.mean(axis=1), None, colour, weight=3)

    def explanation(self, geometry: GeometryT, explanation: Explanation, palette: Palette) -> list[Layer]:
        """Return the marks with which the Why? tool shows why a cell is rigid.

        Only a method whose solver has a tracer needs to override this.
        """
        raise NotImplementedError

    def caption(self, design: Design, transient: TransientState) -> str:
        """Return the text to show above the sheet, or "" for none."""
        return ""

    @cached_property
    def overlays(self) -> frozenset[Overlay]:
        """Return all the overlays that this artist can draw."""
        return frozenset(part.overlay for part in self.passes if part.overlay)

    def draw(self, scene: Scene, context: DrawContext[AnalysisT, GeometryT]) -> Scene:
        """Return `scene` with the output of each render pass added, except for overlays that are off."""
        for render_pass in self.passes:
            if render_pass.overlay is None or render_pass.overlay in context.overlays:
                scene = scene.with_layers(*render_pass.draw(context))
        return scene


def cell_outlines(geometry: SheetGeometry, cells: Ints, colour: int, fill: int | None = None) -> Patches:
    """Return a layer that draws a bold outline around each of `cells`, and fills them if `fill` is given."""
    return Patches(geometry.polygons[cells], geometry.centres[cells], fill, colour, weight=2.5)
