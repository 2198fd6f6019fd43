"""How a design of fixed cells looks."""

from abc import abstractmethod
from typing import TypeAlias

import numpy as np

from kirigui.figures.palette import Palette, Symbol
from kirigui.gui.drawing.artist import Artist, Part, Subject, outlines
from kirigui.gui.drawing.scene import (
    MOST_SWATCHES,
    Colouring,
    Drawn,
    Layer,
    LegendEntry,
    Lines,
    Marks,
    Patches,
    Stage,
)
from kirigui.gui.drawing.sheet_geometry import Geometry
from kirigui.model.arrays import ABSENT, Flags, Floats, Ints, evenly_spaced, mask_of
from kirigui.model.choices import Method
from kirigui.model.methods import DEFINITIONS
from kirigui.model.overlays import Overlay
from kirigui.model.sheet import Sheet
from kirigui.model.wording import counted
from kirigui.rigidity.cell_analysis import GAIN_CAP, CellAnalysis
from kirigui.rigidity.cell_engines import rigid_mask
from kirigui.rigidity.cell_rules import CELL_RULES
from kirigui.rigidity.interface import Explanation
from kirigui.rigidity.solvers import tracer_of

MARK_SIZE = 0.3
SEAM_DASH = 0.14

CellSubject: TypeAlias = Subject[CellAnalysis, Geometry]


def _cells(subject: CellSubject) -> Drawn:
    centres = subject.geometry.centres
    palette = subject.palette
    moment = subject.stage.moment
    design = subject.design
    is_fixed = mask_of(design.moves, len(centres))
    is_rigid = _shown_rigid(subject, is_fixed)
    implied_fills, implied_legend = _implied_colours(subject, is_fixed)
    is_tile = np.arange(len(centres)) < design.sheet.tile_count
    floppy_fills = np.where(is_tile, palette.tile, palette.hole)
    fills = np.where(is_fixed, palette.fixed, np.where(is_rigid, implied_fills, floppy_fills))
    if moment and moment.wave:
        fills[moment.cascade.waves == moment.wave] = palette.accent
    is_plain = is_fixed.copy()
    if Overlay.SPARE in subject.overlays:
        is_plain[: design.move_count] &= ~subject.analysis.is_spare
    layers: list[Layer] = [
        Patches(subject.geometry.polygons, centres, fills, palette.faint, size=1.0),
        Marks(centres[is_plain], Symbol.DOT, MARK_SIZE, palette.background, is_detail=True),
        Marks(centres[is_rigid & ~is_fixed], Symbol.DOT, MARK_SIZE / 2.5, palette.fixed, is_detail=True),
    ]
    fixed = LegendEntry("fixed", palette.fixed, Symbol.DOT, palette.background)
    others = LegendEntry("floppy" if subject.latest else "not fixed", (palette.tile, palette.hole))
    return layers, [fixed, *implied_legend, others]


def _shown_rigid(subject: CellSubject, is_fixed: Flags) -> Flags:
    if moment := subject.stage.moment:
        return moment.is_rigid
    if subject.latest is None:
        return is_fixed
    is_rigid: Flags = is_fixed | subject.latest.is_rigid
    return is_rigid


def _implied_colours(subject: CellSubject, is_fixed: Flags) -> tuple[Ints | int, list[LegendEntry]]:
    palette = subject.palette
    analysis = subject.latest

    def entry(text: str, fill: int | tuple[int, ...]) -> LegendEntry:
        return LegendEntry(text, fill, "·", palette.fixed)

    if analysis is None:
        return palette.implied, []
    if subject.look.colouring is Colouring.STATE:
        return palette.implied, [entry("implied", palette.implied)]
    if subject.look.colouring is Colouring.MOVE:
        causing = np.unique(analysis.made_rigid_by[analysis.is_rigid & ~is_fixed])
        fills = palette.tints(np.searchsorted(causing, analysis.made_rigid_by), 0.6)
        swatches = tuple(palette.tints(np.arange(min(len(causing), MOST_SWATCHES)), 0.6).tolist())
        return fills, [entry("implied: a colour for each move", swatches)] if swatches else []
    moment = subject.stage.moment
    cascade = moment.cascade if moment else tracer_of(subject.design).trace(subject.design)
    last = max(cascade.wave_count, 1)
    by_wave = palette.ramp(np.linspace(0, 1, last))
    swatches = tuple(by_wave[evenly_spaced(last - 1, MOST_SWATCHES)].tolist())
    legend = [entry(f"implied in wave 1 to {last}" if last > 1 else "implied in wave 1", swatches)]
    return np.where(cascade.waves > 0, by_wave[(cascade.waves - 1).clip(min=0)], palette.implied), legend


def _arrows(geometry: Geometry, pairs: Ints, colour: int) -> Lines:
    """From cell to cell, stopping short of both centres. On a tube they come the short way round."""
    ends = geometry.centres[pairs]
    if lap := geometry.once_round[0]:
        ends[:, 0, 0] += lap * np.round((ends[:, 1, 0] - ends[:, 0, 0]) / lap)
    along = ends[:, 1] - ends[:, 0]
    lengths = np.linalg.norm(along, axis=1, keepdims=True).clip(min=1e-9)
    inset = 0.2 * along / lengths
    return Lines(ends + np.stack([inset, -inset], axis=1), colour, 0.06, has_arrows=True, is_detail=True)


def _seam(subject: CellSubject) -> Drawn:
    """One line of a tube, drawn at both sides. It runs through the holes that join them."""
    geometry = subject.geometry
    if not subject.design.sheet.is_tube:
        return [], []
    _, cols = subject.design.sheet.size
    pitch = geometry.once_round[0] / cols
    first_column = subject.design.sheet.cells.grid_centres[0, 0]
    left = geometry.centres[0, 0] - pitch * (first_column + 0.5)
    top = geometry.polygons[..., 1].min()
    starts = np.arange(top - SEAM_DASH, geometry.polygons[..., 1].max() + SEAM_DASH, 2 * SEAM_DASH)
    dashes = np.stack([np.full((len(starts), 2), left), starts[:, None] + (0, SEAM_DASH)], axis=-1)
    both = np.concatenate([dashes, dashes + geometry.once_round])
    colour = subject.palette.bad
    return [Lines(both, colour, 0.05)], [
        LegendEntry("seam: one line, shown twice", None, Symbol.LINE, colour)
    ]


def _wave(subject: CellSubject) -> Drawn:
    if not (moment := subject.stage.moment):
        return [], []
    cascade = moment.cascade
    forced = np.flatnonzero((cascade.waves == moment.wave) & (cascade.causes[:, 0] != ABSENT))
    arrows = _arrows(subject.geometry, cascade.arrows_to(forced), subject.palette.ink)
    return [arrows], [LegendEntry("this wave", subject.palette.accent)]


def _gains(subject: CellSubject) -> Drawn:
    """A move that adds only its own cell gets no number, or they would fill the sheet."""
    gains = subject.analysis.gains
    good = subject.palette.good
    moves = np.flatnonzero(gains > 1)
    texts = [f"{gain - 1}+" if gain == GAIN_CAP else str(gain) for gain in gains[moves].tolist()]
    numbers = Marks(subject.geometry.targets[moves], texts, 0.7, good)
    return [numbers], [LegendEntry("cells that a move adds (blank: 1)", None, "4", good)]


def _spare(subject: CellSubject) -> Drawn:
    palette = subject.palette
    points = subject.geometry.targets[subject.analysis.is_spare]
    crosses = Marks(points, Symbol.CROSS, 0.5, palette.background)
    return [crosses], [
        LegendEntry("spare: could be released", palette.fixed, Symbol.CROSS, palette.background)
    ]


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
            Part(_wave),
            Part(self._ribbons, Overlay.RIBBONS),
            Part(_determined, Overlay.DETERMINED),
            Part(_spare, Overlay.SPARE),
            Part(_gains, Overlay.GAINS),
        ]

    def geometry(self, sheet: Sheet, method: Method, opening: float, pose: Floats | None) -> Geometry:
        cells = sheet.cells
        polygons = cells.polygons(opening) if pose is None else pose[cells.vertices]
        centres = polygons.mean(axis=1)
        move_count = DEFINITIONS[method].moves.count(sheet)
        return Geometry(sheet, method, polygons, centres, centres[:move_count], cells.once_round(opening))

    def true_overlays(self, stage: Stage) -> frozenset[Overlay]:
        return frozenset() if stage.moment else self.overlays

    def pointer_marks(self, geometry: Geometry, moves: Ints, colour: int) -> Layer:
        return outlines(geometry, moves, colour)

    def preview(
        self, geometry: Geometry, analysis: CellAnalysis, moves: Ints, palette: Palette
    ) -> tuple[list[Layer], str]:
        design = analysis.design
        move = int(moves[0])
        is_changed = rigid_mask(design.toggling(*moves)) != analysis.is_rigid
        points = geometry.centres[is_changed]
        is_made = design.is_made[move]
        if is_made:
            marks = Marks(points, Symbol.CROSS, 0.55, palette.bad)
        else:
            marks = Marks(points, Symbol.DIAMOND, 0.55, palette.accent)
        verb = "Release" if is_made else "Fix"
        state = "floppy" if is_made else "rigid"
        effect = f"{counted(len(points), 'cell')} would turn {state}" if len(points) else "no change"
        noun = design.sheet.cells.noun(move)
        what = f"this {noun}" if len(moves) == 1 else f"these {len(moves)} {noun}s"
        return [marks], f"{verb} {what}: {effect}"

    def explanation(self, geometry: Geometry, found: Explanation, palette: Palette) -> list[Layer]:
        ribbons, _ = self._lines_of(geometry, found.ribbons)
        return [
            outlines(geometry, found.implied, palette.accent, palette.tint(palette.accent, 0.35)),
            outlines(geometry, found.fixed, palette.accent),
            Lines(ribbons, palette.accent, 0.12),
            _arrows(geometry, found.arrows, palette.ink),
            Marks(geometry.centres[[found.cell]], Symbol.PIN, 0.7, palette.ink, least_pixels=12),
        ]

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
