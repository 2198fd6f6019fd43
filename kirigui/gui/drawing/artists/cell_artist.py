"""How a design of fixed cells looks."""

from abc import abstractmethod
from typing import TypeAlias

import numpy as np

from kirigui.figures.charts.palette import Palette, Symbol
from kirigui.gui.drawing.artists import cascade_marks
from kirigui.gui.drawing.artists.artist import Artist, Part, Subject, outlines
from kirigui.gui.drawing.scene import (
    Drawn,
    Layer,
    LegendEntry,
    Lines,
    Marks,
    Patches,
    TransientState,
)
from kirigui.gui.drawing.sheet_geometry import Geometry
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

SEAM_DASH = 0.14

CellSubject: TypeAlias = Subject[CellAnalysis, Geometry]


def _cells(subject: CellSubject) -> Drawn:
    geometry = subject.geometry
    palette = subject.palette
    is_tile = np.arange(len(geometry.centres)) < subject.design.sheet.tile_count
    fills, (dots, legend) = cascade_marks.states(subject, np.where(is_tile, palette.tile, palette.hole))
    cells = Patches(geometry.polygons, geometry.centres, fills, palette.faint, size=1.0)
    others = LegendEntry("floppy" if subject.latest else "not fixed", (palette.tile, palette.hole))
    return [cells, *dots], [*legend, others]


def _seam(subject: CellSubject) -> Drawn:
    """One line of a tube, drawn at both sides. It runs through the holes that join them."""
    geometry = subject.geometry
    if not subject.design.sheet.is_tube:
        return [], []
    _, cols = subject.design.sheet.size
    pitch = geometry.period_vector[0] / cols
    first_column = subject.design.sheet.cells.grid_centres[0, 0]
    left = geometry.centres[0, 0] - pitch * (first_column + 0.5)
    top = geometry.polygons[..., 1].min()
    starts = np.arange(top - SEAM_DASH, geometry.polygons[..., 1].max() + SEAM_DASH, 2 * SEAM_DASH)
    dashes = np.stack([np.full((len(starts), 2), left), starts[:, None] + (0, SEAM_DASH)], axis=-1)
    both = np.concatenate([dashes, dashes + geometry.period_vector])
    colour = subject.palette.bad
    return [Lines(both, colour, 0.05)], [
        LegendEntry("seam: one line, shown twice", None, Symbol.LINE, colour)
    ]


def _gains(subject: CellSubject) -> Drawn:
    """A move that adds only its own cell gets no number, or they would fill the sheet."""
    gains = subject.analysis.gains
    good = subject.palette.good
    moves = np.flatnonzero(gains > 1)
    texts = [f"{gain - 1}+" if gain == GAIN_CAP else str(gain) for gain in gains[moves].tolist()]
    numbers = Marks(subject.geometry.targets[moves], texts, 0.7, good)
    return [numbers], [LegendEntry("cells that a move adds (blank: 1)", None, "4", good)]


def _determined(subject: CellSubject) -> Drawn:
    analysis = subject.analysis
    if analysis.dof is None:
        return [], [LegendEntry("(no exact rule around a void)")]
    bad = subject.palette.bad
    is_missed = analysis.is_determined & ~analysis.is_rigid
    rings = Marks(subject.geometry.centres[is_missed], Symbol.RING, 0.62, bad)
    return [rings], [LegendEntry("determined by geometry alone", None, Symbol.RING, bad)]


class CellArtist(Artist[CellAnalysis, Geometry]):
    """The opened sheet, with its cells coloured as fixed, implied or floppy."""

    has_opening = True
    has_colourings = True
    hint_size = 1.1
    candidate_size = 0.95

    @abstractmethod
    def _node_segments(self, geometry: Geometry) -> Floats:
        """[cell, node, end, xy]: where each ribbon or grid line passes each of the first cells."""

    @property
    def parts(self) -> list[Part[CellAnalysis, Geometry]]:
        return [
            Part(_cells),
            Part(_seam),
            Part(cascade_marks.wave),
            Part(self._ribbons, Overlay.RIBBONS),
            Part(_determined, Overlay.DETERMINED),
            Part(cascade_marks.spare, Overlay.SPARE),
            Part(_gains, Overlay.GAINS),
        ]

    def geometry(self, sheet: Sheet, method: Method, opening: float, pose: Floats | None) -> Geometry:
        cells = sheet.cells
        polygons = cells.polygons(opening) if pose is None else pose[cells.vertices]
        centres = polygons.mean(axis=1)
        move_count = DEFINITIONS[method].moves.count(sheet)
        return Geometry(sheet, method, polygons, centres, centres[:move_count], cells.period_vector(opening))

    def true_overlays(self, stage: TransientState) -> frozenset[Overlay]:
        return frozenset() if stage.moment else self.overlays

    def pointer_marks(self, geometry: Geometry, moves: Ints, colour: int) -> Layer:
        return outlines(geometry, moves, colour)

    def preview(
        self, geometry: Geometry, analysis: CellAnalysis, moves: Ints, palette: Palette
    ) -> tuple[list[Layer], str]:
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

    def explanation(self, geometry: Geometry, found: Explanation, palette: Palette) -> list[Layer]:
        ribbons, _ = self._lines_of(geometry, found.ribbons)
        return cascade_marks.why_marks(geometry, found, palette, Lines(ribbons, palette.accent, 0.12))

    def _lines_of(self, geometry: Geometry, wanted: Ints) -> tuple[Floats, Ints]:
        """The segments of some ribbons or grid lines, and the node of each segment."""
        segments = self._node_segments(geometry)
        nodes = CELL_RULES[geometry.method].nodes(geometry.sheet)[: len(segments)]
        is_wanted = np.isin(nodes, wanted)
        return segments[is_wanted], nodes[is_wanted]

    def _ribbons(self, subject: CellSubject) -> Drawn:
        groups = subject.analysis.groups
        hues = subject.palette.hues
        sizes = np.bincount(groups)
        segments, nodes = self._lines_of(subject.geometry, np.flatnonzero(sizes[groups] > 1))
        largest_first = np.argsort(-sizes, kind="stable")
        slots = np.argsort(largest_first)[groups[nodes]] % len(hues)
        colours = hues[1:] + hues[:1]  # the first hue is too near the colour of rigid cells
        layers: list[Layer] = [
            Lines(segments[slots == slot], colour, 0.08) for slot, colour in enumerate(colours)
        ]
        _, noun = CELL_RULES[subject.design.method].node_words
        return layers, [LegendEntry(f"joined {noun}, by group", None, Symbol.LINE, colours[0])]


class AngleArtist(CellArtist):
    """A ribbon is drawn through the middles of the edges that it crosses."""

    def _node_segments(self, geometry: Geometry) -> Floats:
        corners = geometry.polygons
        return (corners[:, [[0, 3], [0, 1]]] + corners[:, [[1, 2], [3, 2]]]) / 2


class CoordinateArtist(CellArtist):
    """A grid line is drawn along the edges of the tiles."""

    def _node_segments(self, geometry: Geometry) -> Floats:
        corners = geometry.polygons[: geometry.sheet.tile_count]
        return corners[:, [[0, 3], [1, 2], [0, 1], [3, 2]]]
