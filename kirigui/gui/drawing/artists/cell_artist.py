"""This module draws the designs of the angle and coordinate methods, whose moves fix cells."""

from abc import abstractmethod
from typing import TypeAlias

import numpy as np

from kirigui.figures.charts.palette import Palette, Symbol
from kirigui.gui.drawing.artists import cascade_marks
from kirigui.gui.drawing.artists.artist import CascadeArtist, DrawContext, RenderPass
from kirigui.gui.drawing.scene import Layer, LayersAndLegend, LegendEntry, Lines, Marks, Patches
from kirigui.gui.drawing.sheet_geometry import SheetGeometry
from kirigui.model.arrays import AnyPose, Floats, Ints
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
    """Return layers of all tiles and holes, coloured as fixed by the user, forced rigid, or floppy."""
    geometry = context.geometry
    palette = context.palette
    is_tile = np.arange(len(geometry.centres)) < context.design.sheet.tile_count
    fills, (dots, legend) = cascade_marks.cell_states(context, np.where(is_tile, palette.tile, palette.hole))
    cells = Patches(geometry.polygons, geometry.centres, fills, palette.faint, size=1.0)
    others = LegendEntry("floppy" if context.latest_analysis else "not fixed", (palette.tile, palette.hole))
    return [cells, *dots], [*legend, others]


def _draw_tube_seam(context: CellContext) -> LayersAndLegend:
    """Return dashed lines at both sides of a tube, where it is cut open to be drawn flat.

    A tube is a sheet whose left and right edges are joined, and the line runs through the holes that join
    them. Other sheets get no layers.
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
    """Return a number on each cell (tile or hole): how many cells would turn rigid if it were fixed.

    A cell that adds only itself gets none, or the numbers would fill the sheet. A count that reaches
    `GAIN_CAP` is shown as a lower bound, with a plus sign.
    """
    gains = context.analysis.gains
    good = context.palette.good
    moves = np.flatnonzero(gains > 1)
    texts = [f"{gain - 1}+" if gain == GAIN_CAP else str(gain) for gain in gains[moves].tolist()]
    numbers = Marks(context.geometry.targets[moves], texts, 0.7, good)
    return [numbers], [LegendEntry("cells that a move adds (blank: 1)", None, "4", good)]


def _draw_determined(context: CellContext) -> LayersAndLegend:
    """Return rings on the tiles and holes that are truly rigid, but that the analysis shows as floppy.

    It misses them when it spreads rigidity only from neighbour to neighbour. On a sheet that has no exact
    test, as around an inner gap, there is only a note in the legend.
    """
    analysis = context.analysis
    if analysis.dof is None:
        return [], [LegendEntry("(no exact rule around a void)")]
    bad = context.palette.bad
    is_missed = analysis.is_determined & ~analysis.is_rigid
    rings = Marks(context.geometry.centres[is_missed], Symbol.RING, 0.62, bad)
    return [rings], [LegendEntry("determined by geometry alone", None, Symbol.RING, bad)]


class CellArtist(CascadeArtist[CellAnalysis, SheetGeometry]):
    """The base class of the artists that draw opened rotating squares whose tiles and holes can shear.

    Each tile and hole is coloured as fixed by the user, forced rigid by others, or floppy.
    """

    has_opening = True
    has_colourings = True
    hint_size = 1.1
    candidate_size = 0.95

    @abstractmethod
    def _node_segments(self, geometry: SheetGeometry) -> Floats:
        """Return the segment that each node draws on each cell (tile or hole), as [cell, node, end, xy].

        A node, in the graph that decides rigidity exactly, is a ribbon (a strip of cells joined edge to edge)
        or a grid line (a line of the closed sheet's tile edges). The array may cover the tiles only.
        """

    @property
    def passes(self) -> list[RenderPass[CellAnalysis, SheetGeometry]]:
        """Return the functions that build the drawing's layers, from the bottom up.

        They draw the tiles and holes, the line where a tube is cut open, the arrows of spreading rigidity,
        and then the optional overlays.
        """
        return [
            RenderPass(_draw_cells),
            RenderPass(_draw_tube_seam),
            RenderPass(cascade_marks.draw_wave),
            RenderPass(self._draw_ribbons, Overlay.RIBBONS),
            RenderPass(_draw_determined, Overlay.DETERMINED),
            RenderPass(cascade_marks.draw_spare_moves, Overlay.SPARE),
            RenderPass(_draw_gains, Overlay.GAINS),
        ]

    def geometry(self, sheet: Sheet, method: Method, opening: float, pose: AnyPose | None) -> SheetGeometry:
        """Return the polygons of the tiles and holes, opened by `opening` from 0 (closed) to 1.

        If `pose` is given, the polygons take their corners from it instead. It is [vertex, xy].
        """
        cells = sheet.cells
        polygons = cells.polygons(opening) if pose is None else pose[cells.vertices]
        centres = polygons.mean(axis=1)
        move_count = DEFINITIONS[method].moves.count(sheet)
        return SheetGeometry(
            sheet, method, polygons, centres, centres[:move_count], cells.period_vector(opening)
        )

    def preview(
        self, geometry: SheetGeometry, analysis: CellAnalysis, moves: Ints, palette: Palette
    ) -> tuple[list[Layer], str]:
        """Return marks and a status text for a click that would fix or release the tiles or holes `moves`.

        The marks lie on every tile or hole that would turn rigid or floppy. `moves[0]` is under the pointer.
        """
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
        """Return layers that show why a tile or hole is rigid: it, the ones that force it, and arrows.

        Any ribbons (strips of tiles and holes) or grid lines that the argument goes through are drawn too.
        """
        ribbons, _ = self._segments_of_nodes(geometry, explanation.ribbons)
        return cascade_marks.why_marks(geometry, explanation, palette, Lines(ribbons, palette.accent, 0.12))

    def _segments_of_nodes(self, geometry: SheetGeometry, wanted: Ints) -> tuple[Floats, Ints]:
        """Return the [segment, end, xy] segments that draw the nodes `wanted`, and each segment's node.

        A node, in the graph that decides rigidity exactly, is a ribbon (a strip of tiles and holes) or a grid
        line of the closed sheet.
        """
        segments = self._node_segments(geometry)
        nodes = CELL_RULES[geometry.method].nodes(geometry.sheet)[: len(segments)]
        is_wanted = np.isin(nodes, wanted)
        return segments[is_wanted], nodes[is_wanted]

    def _draw_ribbons(self, context: CellContext) -> LayersAndLegend:
        """Return lines along the ribbons (strips of tiles and holes) or grid lines that are joined.

        Fixing a tile or hole joins those that pass it, and the lines are coloured by connected component.
        """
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
    """The `AngleArtist` draws designs that are made rigid by fixing the angles of tiles and holes.

    It draws a ribbon (a strip of tiles and holes joined edge to edge) through the middles of the shared
    edges.
    """

    def _node_segments(self, geometry: SheetGeometry) -> Floats:
        """Return the two segments that join the middles of opposite edges of each tile and hole.

        The array is [polygon, 2, end, xy]. They draw the two ribbons (strips of polygons) that cross there.
        """
        corners = geometry.polygons
        return (corners[:, [[0, 3], [0, 1]]] + corners[:, [[1, 2], [3, 2]]]) / 2


class CoordinateArtist(CellArtist):
    """The `CoordinateArtist` draws designs that are made rigid by fixing the coordinates of tiles.

    It draws each grid line of the closed sheet along the tile edges that lay on it.
    """

    def _node_segments(self, geometry: SheetGeometry) -> Floats:
        """Return each tile's four edges as [tile, 4, end, xy], in two pairs of opposite sides.

        A node of the exact rule's graph is a grid line, and is drawn as the edges that lie along it.
        """
        corners = geometry.polygons[: geometry.sheet.tile_count]
        return corners[:, [[0, 3], [1, 2], [0, 1], [3, 2]]]
