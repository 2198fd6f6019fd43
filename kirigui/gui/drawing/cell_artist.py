"""How a design of fixed cells looks."""

from dataclasses import dataclass

import numpy as np

from kirigui.gui.common.palette import Palette
from kirigui.gui.drawing.scene import (
    Colouring,
    Layer,
    LegendEntry,
    Lines,
    Look,
    Marks,
    Patches,
    Scene,
    Symbol,
)
from kirigui.gui.drawing.sheet_geometry import Geometry
from kirigui.model.arrays import ABSENT, Flags, Floats, Ints, mask_of
from kirigui.model.choices import Method, Overlay
from kirigui.model.design import Design
from kirigui.rigidity.analysis import GAIN_CAP, CellAnalysis
from kirigui.rigidity.cascades import Cascade, trace_cascade
from kirigui.rigidity.engines import cell_nodes

MARK_SIZE = 0.3


@dataclass(frozen=True, eq=False)
class Moment:
    """A cascade, stopped at one of its waves."""

    cascade: Cascade
    wave: int


def draw_cells(
    scene: Scene, design: Design, analysis: CellAnalysis | None, look: Look, moment: Moment | None
) -> Scene:
    layout = scene.layout
    palette = look.palette
    is_fixed = mask_of(design.moves, len(layout.centres))
    is_rigid = is_fixed | analysis.is_rigid if analysis else is_fixed
    if moment:
        is_rigid = (moment.cascade.waves != ABSENT) & (moment.cascade.waves <= moment.wave)
    implied, keys = _implied_fills(design, analysis, look, moment)
    floppy = np.where(np.arange(len(is_fixed)) < design.sheet.tile_count, palette.tile, palette.hole)
    fills = np.where(is_fixed, palette.fixed, np.where(is_rigid, implied, floppy))
    if moment and moment.wave:
        fills[moment.cascade.waves == moment.wave] = palette.accent
    overlays = look.overlays if analysis and not moment else frozenset()
    is_plain = is_fixed.copy()
    if analysis and Overlay.SPARE in overlays:
        is_plain[: design.move_count] &= ~analysis.is_spare
    scene = scene.plus(
        [
            Patches(layout.polygons, layout.centres, fills, palette.faint, size=1.0),
            Marks(layout.centres[is_plain], Symbol.DOT, MARK_SIZE, palette.background, is_detail=True),
            Marks(
                layout.centres[is_rigid & ~is_fixed],
                Symbol.DOT,
                MARK_SIZE / 2.5,
                palette.fixed,
                is_detail=True,
            ),
        ],
        [
            LegendEntry("fixed", palette.fixed, Symbol.DOT, palette.background),
            *keys,
            LegendEntry("floppy", palette.tile),
        ],
    )
    if moment:
        return scene.plus(*_wave(layout, moment, palette))
    for overlay, draw in OVERLAYS.items():
        if analysis and overlay in overlays:
            scene = scene.plus(*draw(layout, analysis, palette))
    return scene


def _implied_fills(
    design: Design, analysis: CellAnalysis | None, look: Look, moment: Moment | None
) -> tuple[Ints | int, list[LegendEntry]]:
    palette = look.palette
    if analysis is None or look.colouring is Colouring.STATE:
        return palette.implied, [LegendEntry("implied", palette.implied, "·", palette.fixed)]
    if look.colouring is Colouring.MOVE:
        causing = np.unique(
            analysis.made_rigid_by[analysis.is_rigid & ~mask_of(design.moves, len(analysis.is_rigid))]
        )
        fills = palette.tints(np.searchsorted(causing, analysis.made_rigid_by), 0.6)
        return fills, [
            LegendEntry(
                "implied: a colour for each move", palette.tint(palette.hues[1], 0.6), "·", palette.fixed
            )
        ]
    cascade = moment.cascade if moment else trace_cascade(design)
    ends = palette.ramp(np.array([0, 1])).tolist()
    keys = [
        LegendEntry("wave 1", ends[0], "·", palette.fixed),
        LegendEntry(f"wave {cascade.wave_count}", ends[1], "·", palette.fixed),
    ]
    fills = np.where(
        cascade.waves > 0, palette.ramp((cascade.waves - 1) / max(cascade.wave_count - 1, 1)), palette.implied
    )
    return fills, keys[: 1 + (cascade.wave_count > 1)]


def arrows(centres: Floats, pairs: Ints, colour: int) -> Lines:
    """From cell to cell, stopping short of both centres."""
    ends = centres[pairs]
    along = ends[:, 1] - ends[:, 0]
    inset = 0.2 * along / np.linalg.norm(along, axis=1, keepdims=True).clip(min=1e-9)
    return Lines(ends + np.stack([inset, -inset], axis=1), colour, 0.06, has_arrows=True, is_detail=True)


def _wave(layout: Geometry, moment: Moment, palette: Palette) -> tuple[list[Layer], list[LegendEntry]]:
    cascade = moment.cascade
    forced = np.flatnonzero((cascade.waves == moment.wave) & (cascade.causes[:, 0] != ABSENT))
    pairs = np.column_stack([cascade.causes[forced].ravel(), np.repeat(forced, 3)])
    return [arrows(layout.centres, pairs, palette.ink)], [LegendEntry("this wave", palette.accent)]


def _gains(
    layout: Geometry, analysis: CellAnalysis, palette: Palette
) -> tuple[list[Layer], list[LegendEntry]]:
    """A move that adds only its own cell gets no number, or they would fill the sheet."""
    moves = np.flatnonzero(analysis.gains > 1)
    texts = [f"{gain - 1}+" if gain == GAIN_CAP else str(gain) for gain in analysis.gains[moves].tolist()]
    marks = Marks(layout.targets[moves], texts, 0.7, palette.good)
    return [marks], [LegendEntry("cells that a move adds (blank: 1)", None, "4", palette.good)]


def _spare(
    layout: Geometry, analysis: CellAnalysis, palette: Palette
) -> tuple[list[Layer], list[LegendEntry]]:
    marks = Marks(layout.targets[analysis.is_spare], Symbol.CROSS, 0.5, palette.background)
    return [marks], [LegendEntry("could be released", palette.fixed, Symbol.CROSS, palette.background)]


def _determined(
    layout: Geometry, analysis: CellAnalysis, palette: Palette
) -> tuple[list[Layer], list[LegendEntry]]:
    if analysis.dof is None:
        return [], [LegendEntry("(no exact rule around a void)")]
    is_missed: Flags = analysis.is_determined & ~analysis.is_rigid
    marks = Marks(layout.centres[is_missed], Symbol.RING, 0.62, palette.bad)
    return [marks], [LegendEntry("determined by geometry alone", None, Symbol.RING, palette.bad)]


def ribbon_lines(layout: Geometry, design: Design, wanted: Ints) -> tuple[Floats, Ints]:
    """The pieces of some ribbons' middle lines, or of some grid lines, and the node of each piece."""
    nodes = cell_nodes(design.sheet, design.method)
    corners = layout.polygons
    if design.method is Method.ANGLE:
        ends = (corners[:, [[0, 3], [0, 1]]] + corners[:, [[1, 2], [3, 2]]]) / 2
    else:
        count = design.sheet.tile_count
        nodes = nodes[:count]
        ends = corners[:count][:, [[0, 3], [1, 2], [0, 1], [3, 2]]]
    is_wanted = np.isin(nodes, wanted)
    return ends[is_wanted], nodes[is_wanted]


def _ribbons(
    layout: Geometry, analysis: CellAnalysis, palette: Palette
) -> tuple[list[Layer], list[LegendEntry]]:
    sizes = np.bincount(analysis.groups)
    ends, nodes = ribbon_lines(layout, analysis.design, np.flatnonzero(sizes[analysis.groups] > 1))
    hues = np.argsort(np.argsort(-sizes, kind="stable"))[analysis.groups[nodes]] % len(palette.hues)
    # The first hue is too near the colour of rigid cells, so it comes last.
    colours = palette.hues[1:] + palette.hues[:1]
    layers: list[Layer] = [Lines(ends[hues == hue], colour, 0.08) for hue, colour in enumerate(colours)]
    noun = "ribbons" if analysis.design.method is Method.ANGLE else "grid lines"
    return layers, [LegendEntry(f"joined {noun}, by group", None, Symbol.LINE, colours[0])]


OVERLAYS = {
    Overlay.RIBBONS: _ribbons,
    Overlay.DETERMINED: _determined,
    Overlay.SPARE: _spare,
    Overlay.GAINS: _gains,
}
