"""How an origami design looks."""

from functools import lru_cache
from typing import TypeAlias

import numpy as np

from kirigui.figures.charts.palette import Palette, Symbol, blend
from kirigui.gui.drawing.artists import cascade_marks
from kirigui.gui.drawing.artists.artist import Artist, Part, Subject, outlines
from kirigui.gui.drawing.artists.origami_geometry import QuadGeometry
from kirigui.gui.drawing.scene import Drawn, Layer, LegendEntry, Lines, Marks, Patches, TransientState
from kirigui.model.arrays import Floats, Ints
from kirigui.model.designs.design import Design
from kirigui.model.options.choices import Method
from kirigui.model.options.overlays import Overlay
from kirigui.model.sheets.sheet import Sheet
from kirigui.model.wording import pluralize
from kirigui.rigidity.core.solver import Explanation
from kirigui.rigidity.origami.solver import QuadAnalysis, analyze_quads

SHADES = 16  # few, since each fill is painted in one go
DEEPEST_SHADE = 0.42
CREASE_WIDTH = 0.034
FINE_WIDTH = 0.02
DASHES = np.array([(0.06, 0.26), (0.4, 0.6), (0.74, 0.94)])  # along a valley
MOST_DASHED = 10_000  # valleys; beyond that they stay solid, as dashes would slow every repaint
LEAST_SHOWN_RATE = 0.02

QuadSubject: TypeAlias = Subject[QuadAnalysis, QuadGeometry]


def _shaded(fills: Ints, light: Floats) -> Ints:
    return blend(fills, 0, np.round((1 - light) * SHADES) / SHADES * DEEPEST_SHADE)


def _faces(geometry: QuadGeometry, fills: Ints, is_bent: bool) -> Patches:
    if not is_bent:
        return Patches(geometry.polygons, geometry.centres, _shaded(fills, geometry.light), None, size=1.0)
    triangles = geometry.mesh.triangles.reshape(-1, 3)
    halves = geometry.points[triangles]
    shaded = _shaded(np.repeat(fills, 2), geometry.light_on(triangles))
    return Patches(halves, halves.mean(axis=1), shaded, None, size=0.8)


@lru_cache(maxsize=2)
def _creases(geometry: QuadGeometry, palette: Palette) -> list[Layer]:
    mesh = geometry.mesh
    valleys = geometry.points[mesh.valleys]
    dashes = valleys
    if len(valleys) <= MOST_DASHED:
        starts = valleys[:, None, :1]
        dashes = (starts + DASHES[..., None] * (valleys[:, None, 1:] - starts)).reshape(-1, 2, 2)
    return [
        Lines(geometry.points[mesh.border], palette.faint, FINE_WIDTH, is_lasting=True),
        # Under the dashes, so that they show on dark quads too.
        Lines(valleys, palette.paper, CREASE_WIDTH, is_detail=True, is_lasting=True),
        Lines(dashes, palette.ink, FINE_WIDTH, is_detail=True, is_lasting=True),
        Lines(
            geometry.points[mesh.mountains], palette.mountain, CREASE_WIDTH, is_detail=True, is_lasting=True
        ),
    ]


def _sheet(subject: QuadSubject) -> Drawn:
    geometry = subject.geometry
    palette = subject.palette
    fills, (dots, legend) = cascade_marks.states(subject, palette.paper)
    can_bend = ~cascade_marks.shown_rigid(subject)
    diagonals = Lines(
        geometry.points[geometry.mesh.diagonals[can_bend]], palette.faint, FINE_WIDTH, is_detail=True
    )
    faces = _faces(geometry, fills, is_bent=subject.stage.pose is not None)
    return [faces, *_creases(geometry, palette), diagonals, *dots], [
        *legend,
        LegendEntry(
            "bendable" if subject.latest else "not fixed", palette.paper, Symbol.SLASH, palette.faint
        ),
        LegendEntry("mountain", None, Symbol.LINE, palette.mountain),
        LegendEntry("valley", None, Symbol.DASHES, palette.ink),
    ]


def _bent(subject: QuadSubject) -> Drawn:
    if not (bending := subject.stage.bending):
        return [], []
    geometry = subject.geometry
    good = subject.palette.good
    hinges = geometry.mesh.diagonals[np.abs(bending.rates) > LEAST_SHOWN_RATE]
    lines = Lines(geometry.points[hinges], good, 2 * CREASE_WIDTH, is_rounded=True)
    return [lines], [LegendEntry("bends most", None, Symbol.LINE, good)]


def _gains(subject: QuadSubject) -> Drawn:
    good = subject.palette.good
    geometry = subject.geometry
    numbers = Marks(geometry.targets[subject.analysis.gains > 0], "1", 0.65 * geometry.mark_scale, good)
    return [numbers], [LegendEntry("DOF that a move removes (blank: 0)", None, "1", good)]


class QuadArtist(Artist[QuadAnalysis, QuadGeometry]):
    """The partly folded sheet, shaded, with its quads coloured as fixed, implied or bendable."""

    has_opening = True
    has_colourings = True
    hint_size = 0.8
    candidate_size = 0.55
    parts = (
        Part(_sheet),
        Part(_bent),
        Part(cascade_marks.wave),
        Part(cascade_marks.spare, Overlay.SPARE),
        Part(_gains, Overlay.GAINS),
    )

    def geometry(self, sheet: Sheet, method: Method, opening: float, pose: Floats | None) -> QuadGeometry:
        return QuadGeometry(sheet, method, opening, pose)

    def true_overlays(self, stage: TransientState) -> frozenset[Overlay]:
        return frozenset() if stage.moment else self.overlays

    def pointer_marks(self, geometry: QuadGeometry, moves: Ints, colour: int) -> Layer:
        return outlines(geometry, moves, colour)

    def preview(
        self, geometry: QuadGeometry, analysis: QuadAnalysis, moves: Ints, palette: Palette
    ) -> tuple[list[Layer], str]:
        after = _toggled(analysis.design, *moves.tolist())
        is_changed = after.is_rigid != analysis.is_rigid
        count = int(is_changed.sum())
        is_made = analysis.design.is_made[moves[0]]
        what = "this quad" if len(moves) == 1 else f"these {len(moves)} quads"
        change = f"DOF {analysis.dof:,} to {after.dof:,}, and {pluralize(count, 'quad')}"
        effect = f"{change} {'could bend' if is_made else 'would turn flat'}" if count else "no change"
        marks = cascade_marks.change_marks(geometry, is_changed, is_made, palette)
        return [marks], f"{'Release' if is_made else 'Fix'} {what}: {effect}"

    def guide_colour(self, palette: Palette) -> int:
        return palette.accent

    def selection(self, geometry: QuadGeometry, tiles: Ints, colour: int) -> Layer:
        """Along the creases around it."""
        _, cols = geometry.sheet.size
        top, left = divmod(int(tiles[0]), cols)
        bottom, right = divmod(int(tiles[-1]), cols)
        block = geometry.points.reshape(-1, cols + 1, 2)[top : bottom + 2, left : right + 2]
        around = np.vstack([block[0], block[1:, -1], block[-1, -2::-1], block[-2:0:-1, 0]])[None]
        return Patches(around, around.mean(axis=1), None, colour, weight=4)

    def explanation(self, geometry: QuadGeometry, found: Explanation, palette: Palette) -> list[Layer]:
        return cascade_marks.why_marks(geometry, found, palette)

    def caption(self, design: Design, stage: TransientState) -> str:
        if bending := stage.bending:
            return f"Bending motion {bending.number + 1} of {bending.count}: first-order, and exaggerated"
        return ""


@lru_cache(maxsize=1)
def _toggled(design: Design, *moves: int) -> QuadAnalysis:
    """Kept, since a bending sheet asks again at every frame."""
    return analyze_quads(design.toggling(*moves))
