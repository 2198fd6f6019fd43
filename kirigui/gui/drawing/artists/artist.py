"""What a method must provide to be drawn and edited."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np

from kirigui.figures.charts.palette import Palette
from kirigui.gui.drawing.scene import Drawn, Layer, Patches, Scene, TransientState, ViewOptions
from kirigui.gui.drawing.sheet_geometry import Geometry
from kirigui.mechanics.deployment.result import Deployment
from kirigui.model.arrays import Floats, Ints
from kirigui.model.designs.design import Design
from kirigui.model.options.choices import Method
from kirigui.model.options.overlays import Overlay
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.core.analysis import Analysis
from kirigui.rigidity.core.solver import Explanation

FRAME_GAP = 0.08

OwnAnalysis = TypeVar("OwnAnalysis", bound=Analysis)
OwnGeometry = TypeVar("OwnGeometry", bound=Geometry)


@dataclass(frozen=True, eq=False)
class Subject(Generic[OwnAnalysis, OwnGeometry]):
    """All that a scene is drawn from."""

    design: Design
    latest: OwnAnalysis | None  # the analysis, which may be of earlier moves on this sheet, or missing
    geometry: OwnGeometry
    look: ViewOptions
    stage: TransientState
    overlays: frozenset[Overlay]  # those of the look that can be shown just now
    deployment: Deployment | None  # like the analysis, it may be of earlier moves

    @property
    def analysis(self) -> OwnAnalysis:
        """For overlays, which are drawn only once there is one."""
        assert self.latest
        return self.latest

    @property
    def palette(self) -> Palette:
        return self.look.palette


@dataclass(frozen=True)
class Part(Generic[OwnAnalysis, OwnGeometry]):
    """Some layers of a scene. With an overlay, they are drawn only while that is on."""

    draw: Callable[[Subject[OwnAnalysis, OwnGeometry]], Drawn]
    overlay: Overlay | None = None


class Artist(ABC, Generic[OwnAnalysis, OwnGeometry]):
    """Draws one method's designs, and the marks with which tools point at them."""

    has_opening = False  # whether `ViewOptions.opening` changes the sheet
    has_colourings = False

    @property
    @abstractmethod
    def parts(self) -> Sequence[Part[OwnAnalysis, OwnGeometry]]:
        """From the bottom up. The first starts with the tiles."""

    @property
    @abstractmethod
    def hint_size(self) -> float:
        """Of the ring around a hinted move, in edges."""

    @property
    @abstractmethod
    def candidate_size(self) -> float:
        """Of the dot on a run's candidate, in edges."""

    @abstractmethod
    def geometry(self, sheet: Sheet, method: Method, opening: float, pose: Floats | None) -> OwnGeometry:
        """In a pose of the method's `Motion`, or else at rest."""

    @abstractmethod
    def true_overlays(self, stage: TransientState) -> frozenset[Overlay]:
        """Those that are true of the sheet as it is staged."""

    @abstractmethod
    def pointer_marks(self, geometry: OwnGeometry, moves: Ints, colour: int) -> Layer:
        """Shows which move the pointer is on, and its images under a symmetry."""

    @abstractmethod
    def preview(
        self, geometry: OwnGeometry, analysis: OwnAnalysis, moves: Ints, palette: Palette
    ) -> tuple[list[Layer], str]:
        """What a click on the first move would do, in marks and in words. The others follow it."""

    def marks_near(
        self,
        geometry: OwnGeometry,
        design: Design,
        analysis: OwnAnalysis | None,
        point: Floats,
        look: ViewOptions,
    ) -> list[Layer]:
        """Targets that are shown in full only around the pointer."""
        return []

    def guide_colour(self, palette: Palette) -> int:
        """Of the marks of a symmetry."""
        return palette.ink

    def selection(self, geometry: OwnGeometry, tiles: Ints, colour: int) -> Layer:
        """A frame around a block."""
        corners = geometry.polygons[tiles].reshape(-1, 2)
        left, top = corners.min(axis=0) - FRAME_GAP
        right, bottom = corners.max(axis=0) + FRAME_GAP
        box = np.array([[(left, top), (right, top), (right, bottom), (left, bottom)]])
        return Patches(box, box.mean(axis=1), None, colour, weight=3)

    def explanation(self, geometry: OwnGeometry, found: Explanation, palette: Palette) -> list[Layer]:
        """The marks of Why?, for a method whose solver has a tracer."""
        raise NotImplementedError

    def caption(self, design: Design, stage: TransientState) -> str:
        return ""

    @cached_property
    def overlays(self) -> frozenset[Overlay]:
        return frozenset(part.overlay for part in self.parts if part.overlay)

    def draw(self, scene: Scene, subject: Subject[OwnAnalysis, OwnGeometry]) -> Scene:
        for part in self.parts:
            if part.overlay is None or part.overlay in subject.overlays:
                scene = scene.plus(*part.draw(subject))
        return scene


def outlines(geometry: Geometry, cells: Ints, colour: int, fill: int | None = None) -> Patches:
    return Patches(geometry.polygons[cells], geometry.centres[cells], fill, colour, weight=2.5)
