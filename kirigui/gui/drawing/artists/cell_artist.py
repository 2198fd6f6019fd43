"""This module draws the designs of the angle and coordinate methods, whose moves fix cells."""

from abc import abstractmethod
from typing import TypeAlias

import numpy as np

from kirigui.figures.charts.palette import Palette, Symbol
from kirigui.gui.drawing.artists import cascade_marks
from kirigui.gui.drawing.artists.artist import Artist, DrawContext, RenderPass, cell_outlines
from kirigui.gui.drawing.scene import (
    Layer,
    LayersAndLegend,
    LegendEntry,
    Lines,
    Marks,
    Patches,
    TransientState,
)
from kirigui.gui.drawing.sheet_geometry import SheetGeometry
from kirigui.model.arrays import Floats, Ints
from kirigui.model.methods.registry import DEFINITIONS
from kirigui.model.options.choices import Method
from kirigui.model.options.overlays import Overlay
from kirigui.model.sheets.sheet import Sheet
from kirigui.model.wording import pluralize
from kirigui.rigidity.cells.analysis import GAIN_CAP, CellAnalysis
from kirigui.rigidity.cells.engines import rigid_mask
from kirigui.rigidity.cells.rules import CELL_RULES
from kirigui.rigidity.core.solver import Explanation

SEAM_DASH = 0.14  # the length of a dash, in tile edges

CellContext: TypeAlias = DrawContext[CellAnalysis, SheetGeometry]


def _draw_cells(context: CellContext) -> LayersAndLegend:
    """Draw every tile and hole, coloured as fixed, implied or floppy."""
    geometry = context.geometry
    palette = context.palette
    is_tile = np.arange(len(geometry.centres)) < context.design.sheet.tile_count
    fills, (dots, legend) = cascade_marks.cell_states(context, np.where(is_tile, palette.tile, palette.hole))
    cells = Patches(geometry.polygons, geometry.centres, fills, palette.faint, size=1.0)
    others = LegendEntry("floppy" if context.latest_analysis else "not fixed", (palette.tile, palette.hole))
    return [cells, *dots], [*legend, others]


def _draw_tube_seam(context: CellContext) -> LayersAndLegend:
    """Draw the line along which a tube is unrolled, dashed, at both sides of the sheet.

    The line runs through the holes that join the two sides. A flat sheet has none.
    """
    geometry = context.geometry
    if not context.design.sheet.is_tube:
        return [], []
    _, cols = context.design.sheet.size
    pitch = geometry.period_vector[0] / cols
    first_column = context.design.sheet.cells.grid_centres[0, 0]
    left = geometry.centres[0, 0] - pitch * (first_column + 0.5)
    top = geometry.polygons[..., 1].min()
    starts = np.arange(top - SEAM_DASH, geometry.polygons[..., 1].max() + SEAM_DASH, 2 * SEAM_DASH)
    dashes = np.stack([np.full((len(starts), 2), left), starts[:, None] + (0, SEAM_DASH)], axis=-1)
    both = np.concatenate([dashes, dashes + geometry.period_vector])
    colour = context.palette.bad
    return [Lines(both, colour, 0.05)], [
        LegendEntry("seam: one line, shown twice", None, Symbol.LINE, colour)
    ]


def _draw_gains(context: CellContext) -> LayersAndLegend:
    """Write on each cell how many cells would turn rigid if it were fixed.

    A move that adds only its own cell gets no number, or the numbers would fill the sheet.
    """
    gains = context.analysis.gains
    good = context.palette.good
    moves = np.flatnonzero(gains > 1)
    texts = [f"{gain - 1}+" if gain == GAIN_CAP else str(gain) for gain in gains[moves].tolist()]
    numbers = Marks(context.geometry.targets[moves], texts, 0.7, good)
    return [numbers], [LegendEntry("cells that a move adds (blank: 1)", None, "4", good)]


def _draw_determined(context: CellContext) -> LayersAndLegend:
    """Ring the cells that geometry determines exactly, but that the local rule does not find rigid."""
    analysis = context.analysis
    if analysis.dof is None:
        return [], [LegendEntry("(no exact rule around a void)")]
    bad = context.palette.bad
    is_missed = analysis.is_determined & ~analysis.is_rigid
    rings = Marks(context.geometry.centres[is_missed], Symbol.RING, 0.62, bad)
    return [rings], [LegendEntry("determined by geometry alone", None, Symbol.RING, bad)]


class CellArtist(Artist[CellAnalysis, SheetGeometry]):
    """A `CellArtist` draws the opened sheet, with its cells coloured as fixed, implied or floppy."""

    has_opening = True
    has_colourings = True
    hint_size = 1.1
    candidate_size = 0.95

    @abstractmethod
    def _node_segments(self, geometry: SheetGeometry) -> Floats:
        """Return the segment along which each ribbon or grid line passes each cell: [cell, node, end, xy].

        Ribbons and grid lines are the nodes of the exact rule's graph. The array may cover the tiles only.
        """

    @property
    def passes(self) -> list[RenderPass[CellAnalysis, SheetGeometry]]:
        """Return the render passes: the cells, a tube's seam, the current wave, and then the overlays."""
        return [
            RenderPass(_draw_cells),
            RenderPass(_draw_tube_seam),
            RenderPass(cascade_marks.draw_wave),
            RenderPass(self._draw_ribbons, Overlay.RIBBONS),
            RenderPass(_draw_determined, Overlay.DETERMINED),
            RenderPass(cascade_marks.draw_spare_moves, Overlay.SPARE),
            RenderPass(_draw_gains, Overlay.GAINS),
        ]

    def geometry(self, sheet: Sheet, method: Method, opening: float, pose: Floats | None) -> SheetGeometry:
        """Return the polygons of the tiles and holes at `opening`, or from `pose`, which is [vertex, xy]."""
        cells = sheet.cells
        polygons = cells.polygons(opening) if pose is None else pose[cells.vertices]
        centres = polygons.mean(axis=1)
        move_count = DEFINITIONS[method].moves.count(sheet)
        return SheetGeometry(
            sheet, method, polygons, centres, centres[:move_count], cells.period_vector(opening)
        )

    def applicable_overlays(self, transient: TransientState) -> frozenset[Overlay]:
        """Return all of this artist's overlays, or none while a cascade is shown part of the way through."""
        return frozenset() if transient.cascade_frame else self.overlays

    def pointer_marks(self, geometry: SheetGeometry, moves: Ints, colour: int) -> Layer:
        """Return outlines around the cell under the pointer and its symmetric images."""
        return cell_outlines(geometry, moves, colour)

    def preview(
        self, geometry: SheetGeometry, analysis: CellAnalysis, moves: Ints, palette: Palette
    ) -> tuple[list[Layer], str]:
        """Return marks on the cells that toggling `moves` would turn rigid or floppy, and a status text."""
        design = analysis.design
        move = int(moves[0])
        is_changed = rigid_mask(design.toggling(*moves)) != analysis.is_rigid
        count = int(is_changed.sum())
        is_made = design.is_made[move]
        verb = "Release" if is_made else "Fix"
        state = "floppy" if is_made else "rigid"
        effect = f"{pluralize(count, 'cell')} would turn {state}" if count else "no change"
        noun = design.sheet.cells.noun(move)
        what = f"this {noun}" if len(moves) == 1 else f"these {len(moves)} {noun}s"
        marks = cascade_marks.change_marks(geometry, is_changed, is_made, palette)
        return [marks], f"{verb} {what}: {effect}"

    def explanation(self, geometry: SheetGeometry, explanation: Explanation, palette: Palette) -> list[Layer]:
        """Return the Why? tool's marks, with the ribbons or grid lines that the exact rule goes through."""
        ribbons, _ = self._segments_of_nodes(geometry, explanation.ribbons)
        return cascade_marks.why_marks(geometry, explanation, palette, Lines(ribbons, palette.accent, 0.12))

    def _segments_of_nodes(self, geometry: SheetGeometry, wanted: Ints) -> tuple[Floats, Ints]:
        """Return the segments of the `wanted` ribbons or grid lines, and the node that each belongs to."""
        segments = self._node_segments(geometry)
        nodes = CELL_RULES[geometry.method].nodes(geometry.sheet)[: len(segments)]
        is_wanted = np.isin(nodes, wanted)
        return segments[is_wanted], nodes[is_wanted]

    def _draw_ribbons(self, context: CellContext) -> LayersAndLegend:
        """Draw the ribbons or grid lines that fixed cells have joined, coloured by connected component."""
        groups = context.analysis.groups
        hues = context.palette.hues
        sizes = np.bincount(groups)
        segments, nodes = self._segments_of_nodes(context.geometry, np.flatnonzero(sizes[groups] > 1))
        largest_first = np.argsort(-sizes, kind="stable")
        slots = np.argsort(largest_first)[groups[nodes]] % len(hues)
        colours = hues[1:] + hues[:1]  # The first hue is too near the colour of rigid cells.
        layers: list[Layer] = [
            Lines(segments[slots == slot], colour, 0.08) for slot, colour in enumerate(colours)
        ]
        _, noun = CELL_RULES[context.design.method].node_words
        return layers, [LegendEntry(f"joined {noun}, by group", None, Symbol.LINE, colours[0])]


class AngleArtist(CellArtist):
    """The `AngleArtist` draws the angle method's designs. Its ribbons cross the middles of cells' edges."""

    def _node_segments(self, geometry: SheetGeometry) -> Floats:
        """Return each cell's two ribbon segments, which join the middles of its opposite edges."""
        corners = geometry.polygons
        return (corners[:, [[0, 3], [0, 1]]] + corners[:, [[1, 2], [3, 2]]]) / 2


class CoordinateArtist(CellArtist):
    """The `CoordinateArtist` draws the coordinate method's designs.

    Its grid lines follow the tiles' edges.
    """

    def _node_segments(self, geometry: SheetGeometry) -> Floats:
        """Return each tile's four edges, which are the segments of its four grid lines."""
        corners = geometry.polygons[: geometry.sheet.tile_count]
        return corners[:, [[0, 3], [1, 2], [0, 1], [3, 2]]]
