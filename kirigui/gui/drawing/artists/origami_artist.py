"""This module draws origami designs, as a partly folded and shaded Miura-ori."""

from functools import lru_cache
from typing import TypeAlias

import numpy as np

from kirigui.figures.charts.palette import Palette, Symbol, blend
from kirigui.gui.drawing.artists import cascade_marks
from kirigui.gui.drawing.artists.artist import CascadeArtist, DrawContext, RenderPass
from kirigui.gui.drawing.artists.origami_geometry import QuadGeometry
from kirigui.gui.drawing.scene import (
    Layer,
    LayersAndLegend,
    LegendEntry,
    Lines,
    Marks,
    Patches,
    TransientState,
)
from kirigui.model.arrays import AnyPose, Floats, Ints
from kirigui.model.caching import cached_on_instance
from kirigui.model.designs.design import Design
from kirigui.model.options.choices import Method
from kirigui.model.options.overlays import Overlay
from kirigui.model.sheets.sheet import Sheet
from kirigui.model.wording import pluralize
from kirigui.rigidity.core.solver import Explanation
from kirigui.rigidity.origami.solver import OrigamiAnalysis, analyze_origami

SHADES = 16  # There are few, since each distinct fill is painted in one call.
MAX_SHADE = 0.42
CREASE_WIDTH = 0.034
FINE_WIDTH = 0.02
DASHES = np.array([(0.06, 0.26), (0.4, 0.6), (0.74, 0.94)])  # as fractions of a valley crease
MAX_DASHED_VALLEYS = 10_000  # More valleys than this stay solid, as dashes would slow every repaint.
MIN_SHOWN_RATE = 0.02

QuadContext: TypeAlias = DrawContext[OrigamiAnalysis, QuadGeometry]


def _shade_fills(fills: Ints, light: Floats) -> Ints:
    """Return 0xRRGGBB `fills` darkened by the `light` on each, from 0 (darkest) to 1 (unchanged)."""
    return blend(fills, 0, np.round((1 - light) * SHADES) / SHADES * MAX_SHADE)


def _face_patches(geometry: QuadGeometry, fills: Ints, is_bent: bool) -> Patches:
    """Return an origami sheet's shaded faces: its quads, or two triangles for each if `is_bent`.

    `fills` holds each quad's 0xRRGGBB colour before shading.
    """
    if not is_bent:
        return Patches(
            geometry.polygons, geometry.centres, _shade_fills(fills, geometry.light), None, size=1.0
        )
    triangles = geometry.mesh.triangles.reshape(-1, 3)
    halves = geometry.points[triangles]
    shaded = _shade_fills(np.repeat(fills, 2), geometry.light_on(triangles))
    return Patches(halves, halves.mean(axis=1), shaded, None, size=0.8)


@cached_on_instance
def _crease_layers(geometry: QuadGeometry, palette: Palette) -> list[Layer]:
    """Return the lines of the sheet's border, its dashed valley creases and its solid mountain creases."""
    mesh = geometry.mesh
    valleys = geometry.points[mesh.valleys]
    dashes = valleys
    if len(valleys) <= MAX_DASHED_VALLEYS:
        starts = valleys[:, None, :1]
        dashes = (starts + DASHES[..., None] * (valleys[:, None, 1:] - starts)).reshape(-1, 2, 2)
    return [
        Lines(geometry.points[mesh.border], palette.faint, FINE_WIDTH, is_static=True),
        # A pale line lies under the dashes, so that they show on dark quads too.
        Lines(valleys, palette.paper, CREASE_WIDTH, is_detail=True, is_static=True),
        Lines(dashes, palette.ink, FINE_WIDTH, is_detail=True, is_static=True),
        Lines(
            geometry.points[mesh.mountains], palette.mountain, CREASE_WIDTH, is_detail=True, is_static=True
        ),
    ]


def _draw_sheet(context: QuadContext) -> LayersAndLegend:
    """Return layers of an origami sheet's quads, its creases, and a diagonal on each quad that can bend.

    A quad is coloured as fixed flat by the user, forced flat by others, or bendable.
    """
    geometry = context.geometry
    palette = context.palette
    fills, (dots, legend) = cascade_marks.cell_states(context, palette.paper)
    can_bend = ~cascade_marks.shown_rigid_mask(context)
    diagonals = Lines(
        geometry.points[geometry.mesh.diagonals[can_bend]], palette.faint, FINE_WIDTH, is_detail=True
    )
    faces = _face_patches(geometry, fills, is_bent=context.transient.pose is not None)
    return [faces, *_crease_layers(geometry, palette), diagonals, *dots], [
        *legend,
        LegendEntry(
            "bendable" if context.latest_analysis else "not fixed", palette.paper, Symbol.SLASH, palette.faint
        ),
        LegendEntry("mountain", None, Symbol.LINE, palette.mountain),
        LegendEntry("valley", None, Symbol.DASHES, palette.ink),
    ]


def _draw_bending_diagonals(context: QuadContext) -> LayersAndLegend:
    """Return bold lines on the diagonals about which quads bend noticeably in the motion being played."""
    if not (bending := context.transient.bending):
        return [], []
    geometry = context.geometry
    good = context.palette.good
    hinges = geometry.mesh.diagonals[np.abs(bending.rates) > MIN_SHOWN_RATE]
    lines = Lines(geometry.points[hinges], good, 2 * CREASE_WIDTH, is_rounded=True)
    return [lines], [LegendEntry("bends most", None, Symbol.LINE, good)]


def _draw_gains(context: QuadContext) -> LayersAndLegend:
    """Return a "1" on each quad (origami face) that would remove a DOF if it were fixed flat."""
    good = context.palette.good
    geometry = context.geometry
    numbers = Marks(geometry.targets[context.analysis.gains > 0], "1", 0.65 * geometry.mark_scale, good)
    return [numbers], [LegendEntry("DOF that a move removes (blank: 0)", None, "1", good)]


class QuadArtist(CascadeArtist[OrigamiAnalysis, QuadGeometry]):
    """The `QuadArtist` draws a partly folded Miura-ori sheet in an axonometric view.

    Each quad (face) is coloured as fixed flat by the user, forced flat by others, or bendable.
    """

    has_opening = True
    has_colourings = True
    hint_size = 0.8
    candidate_size = 0.55
    passes = (
        RenderPass(_draw_sheet),
        RenderPass(_draw_bending_diagonals),
        RenderPass(cascade_marks.draw_wave),
        RenderPass(cascade_marks.draw_spare_moves, Overlay.SPARE),
        RenderPass(_draw_gains, Overlay.GAINS),
    )

    def geometry(self, sheet: Sheet, method: Method, opening: float, pose: AnyPose | None) -> QuadGeometry:
        """Return the Miura-ori's quads projected onto the drawing, in an axonometric view.

        `opening` runs from 0 (most folded) to 1 (flattest). If `pose` is given, it holds the vertices of the
        bent sheet as [row, column, xyz], and `opening` only sets the view.
        """
        return QuadGeometry(sheet, method, opening, pose)

    def preview(
        self, geometry: QuadGeometry, analysis: OrigamiAnalysis, moves: Ints, palette: Palette
    ) -> tuple[list[Layer], str]:
        """Return marks and a status text for a click that would fix flat, or release, the quads `moves`.

        The marks lie on every quad that would turn rigid or bendable. `moves[0]` is under the pointer.
        """
        after = _analyze_toggled(analysis.design, *moves.tolist())
        is_changed = after.is_rigid != analysis.is_rigid
        count = int(is_changed.sum())
        is_made = analysis.design.is_made[moves[0]]
        what = "this quad" if len(moves) == 1 else f"these {len(moves)} quads"
        change = f"DOF {analysis.dof:,} to {after.dof:,}, and {pluralize(count, 'quad')}"
        effect = f"{change} {'could bend' if is_made else 'would turn flat'}" if count else "no change"
        marks = cascade_marks.change_marks(geometry, is_changed, is_made, palette)
        return [marks], f"{'Release' if is_made else 'Fix'} {what}: {effect}"

    def guide_colour(self, palette: Palette) -> int:
        """Return the accent colour, so that the marks of a symmetry are not mistaken for creases."""
        return palette.accent

    def selection(self, geometry: QuadGeometry, tiles: Ints, colour: int) -> Layer:
        """Return an outline that follows the creases around a selected rectangle of origami quads.

        `tiles` holds their indices in row-major order.
        """
        _, cols = geometry.sheet.size
        top, left = divmod(int(tiles[0]), cols)
        bottom, right = divmod(int(tiles[-1]), cols)
        block = geometry.points.reshape(-1, cols + 1, 2)[top : bottom + 2, left : right + 2]
        boundary = np.vstack([block[0], block[1:, -1], block[-1, -2::-1], block[-2:0:-1, 0]])[None]
        return Patches(boundary, boundary.mean(axis=1), None, colour, weight=4)

    def explanation(self, geometry: QuadGeometry, explanation: Explanation, palette: Palette) -> list[Layer]:
        """Return layers that show why a quad cannot bend: it, the quads that force it flat, and arrows."""
        return cascade_marks.why_marks(geometry, explanation, palette)

    def caption(self, design: Design, transient: TransientState) -> str:
        """Return a caption that says which bending motion is playing, or "" if none is."""
        if bending := transient.bending:
            return f"Bending motion {bending.number + 1} of {bending.count}: first-order, and exaggerated"
        return ""


@lru_cache(maxsize=1)
def _analyze_toggled(design: Design, *moves: int) -> OrigamiAnalysis:
    """Return the rigidity analysis of an origami design once the quads `moves` are fixed or released.

    The result is cached, since the preview on a bending sheet asks for it at every frame.
    """
    return analyze_origami(design.toggling(*moves))
