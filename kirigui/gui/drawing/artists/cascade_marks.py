"""This module draws what the angle, coordinate and origami methods share: cell states and cascades."""

from typing import Any, TypeAlias

import numpy as np

from kirigui.figures.charts.palette import Palette, Symbol
from kirigui.gui.drawing.artists.artist import DrawContext, cell_outlines
from kirigui.gui.drawing.scene import (
    MAX_SWATCHES,
    Colouring,
    Layer,
    LayersAndLegend,
    LegendEntry,
    Lines,
    Marks,
)
from kirigui.gui.drawing.sheet_geometry import SheetGeometry
from kirigui.model.arrays import ABSENT, Bools, Ints, evenly_spaced, mask_of
from kirigui.model.options.overlays import Overlay
from kirigui.rigidity.core.solver import Explanation
from kirigui.rigidity.solvers import tracer_of

MARK_SIZE = 0.3

CascadeContext: TypeAlias = DrawContext[Any, Any]  # Its analysis is a CascadeAnalysis.


def cell_states(context: CascadeContext, floppy_fills: Ints | int) -> tuple[Ints, LayersAndLegend]:
    """Return the fill colour of each cell (tile, hole or quad), and (dot layers, legend entries).

    The dots tell cells that the user fixed from those that other cells force rigid. `floppy_fills` is the
    colour for cells that are not rigid: one for all, or one for each cell.
    """
    centres = context.geometry.centres
    palette = context.palette
    cascade_frame = context.transient.cascade_frame
    design = context.design
    is_fixed = mask_of(design.moves, len(centres))
    is_rigid = shown_rigid_mask(context)
    implied_fills, implied_legend = _implied_colours(context, is_fixed)
    fills = np.where(is_fixed, palette.fixed, np.where(is_rigid, implied_fills, floppy_fills))
    if cascade_frame and cascade_frame.wave:
        fills[cascade_frame.cascade.waves == cascade_frame.wave] = palette.accent
    is_plain = is_fixed.copy()
    if Overlay.SPARE in context.overlays:
        is_plain[: design.move_count] &= ~context.analysis.is_spare
    mark_size = MARK_SIZE * context.geometry.mark_scale
    dots: list[Layer] = [
        Marks(centres[is_plain], Symbol.DOT, mark_size, palette.background, is_detail=True),
        Marks(centres[is_rigid & ~is_fixed], Symbol.DOT, mark_size / 2.5, palette.fixed, is_detail=True),
    ]
    fixed = LegendEntry("fixed", palette.fixed, Symbol.DOT, palette.background)
    return fills, (dots, [fixed, *implied_legend])


def shown_rigid_mask(context: CascadeContext) -> Bools:
    """Return a mask of the cells (tiles, holes or quads) to draw as rigid.

    While the spread of rigidity is played, they are those that it has reached. Otherwise they are the cells
    that the user fixed, and any that the latest analysis found rigid.
    """
    if cascade_frame := context.transient.cascade_frame:
        return cascade_frame.is_rigid
    is_fixed = mask_of(context.design.moves, len(context.geometry.centres))
    return is_fixed | context.latest_analysis.is_rigid if context.latest_analysis else is_fixed


def _implied_colours(context: CascadeContext, is_fixed: Bools) -> tuple[Ints | int, list[LegendEntry]]:
    """Return the fills and legend entries for cells (tiles, holes or quads) that others force rigid.

    The fills are one colour, or one for every cell of the sheet, as the chosen `Colouring` needs. `is_fixed`
    masks the cells that the user fixed.
    """
    palette = context.palette
    analysis = context.latest_analysis

    def entry(text: str, fill: int | tuple[int, ...]) -> LegendEntry:
        """Return a legend entry for implied cells, with their small dot on the swatch."""
        return LegendEntry(text, fill, "·", palette.fixed)

    if analysis is None:
        return palette.implied, []
    if context.view_options.colouring is Colouring.STATE:
        return palette.implied, [entry("implied", palette.implied)]
    if context.view_options.colouring is Colouring.MOVE:
        causing = np.unique(analysis.made_rigid_by[analysis.is_rigid & ~is_fixed])
        fills = palette.tints(np.searchsorted(causing, analysis.made_rigid_by), 0.6)
        swatches = tuple(palette.tints(np.arange(min(len(causing), MAX_SWATCHES)), 0.6).tolist())
        return fills, [entry("implied: a colour for each move", swatches)] if swatches else []
    cascade_frame = context.transient.cascade_frame
    cascade = cascade_frame.cascade if cascade_frame else tracer_of(context.design).trace(context.design)
    last = max(cascade.wave_count, 1)
    by_wave = palette.ramp(np.linspace(0, 1, last))
    swatches = tuple(by_wave[evenly_spaced(last - 1, MAX_SWATCHES)].tolist())
    legend = [entry(f"implied in wave 1 to {last}" if last > 1 else "implied in wave 1", swatches)]
    return np.where(cascade.waves > 0, by_wave[(cascade.waves - 1).clip(min=0)], palette.implied), legend


def _cell_arrows(geometry: SheetGeometry, pairs: Ints, colour: int) -> Lines:
    """Return an arrow for each (from, to) row of polygon indices in `pairs`, short of both centres.

    On a tube (a sheet whose left and right edges are joined), an arrow takes the short way round.
    """
    ends = geometry.centres[pairs]
    if period := geometry.period_vector[0]:
        ends[:, 0, 0] += period * np.round((ends[:, 1, 0] - ends[:, 0, 0]) / period)
    along = ends[:, 1] - ends[:, 0]
    lengths = np.linalg.norm(along, axis=1, keepdims=True).clip(min=1e-9)
    inset = 0.2 * geometry.mark_scale * along / lengths
    return Lines(
        ends + np.stack([inset, -inset], axis=1),
        colour,
        0.06 * geometry.mark_scale,
        has_arrows=True,
        is_detail=True,
    )


def draw_wave(context: CascadeContext) -> LayersAndLegend:
    """Return arrows to the cells (tiles, holes or quads) that turn rigid in the round now being played.

    They start at the cells that force them. There are none unless the spread of rigidity is playing.
    """
    if not (cascade_frame := context.transient.cascade_frame):
        return [], []
    cascade = cascade_frame.cascade
    forced = np.flatnonzero((cascade.waves == cascade_frame.wave) & (cascade.causes[:, 0] != ABSENT))
    arrows = _cell_arrows(context.geometry, cascade.arrows_to(forced), context.palette.ink)
    return [arrows], [LegendEntry("this wave", context.palette.accent)]


def draw_spare_moves(context: CascadeContext) -> LayersAndLegend:
    """Return a cross on each fixed tile, hole or quad that could be released with no loss of rigidity."""
    palette = context.palette
    points = context.geometry.targets[context.analysis.is_spare]
    crosses = Marks(points, Symbol.CROSS, 0.5 * context.geometry.mark_scale, palette.background)
    return [crosses], [
        LegendEntry("spare: could be released", palette.fixed, Symbol.CROSS, palette.background)
    ]


def change_marks(geometry: SheetGeometry, is_changed: Bools, is_made: bool, palette: Palette) -> Marks:
    """Return marks on the tiles, holes or quads in the mask `is_changed`, whose rigidity a click changes.

    They are crosses if the click would release a fixed one (`is_made`), and diamonds if it would fix one.
    """
    symbol, colour = (Symbol.CROSS, palette.bad) if is_made else (Symbol.DIAMOND, palette.accent)
    return Marks(geometry.centres[is_changed], symbol, 0.55 * geometry.mark_scale, colour)


def why_marks(
    geometry: SheetGeometry, explanation: Explanation, palette: Palette, *path: Layer
) -> list[Layer]:
    """Return layers that show why a cell (tile, hole or quad) is rigid, for the Why? tool.

    They mark that cell, the cells that make it rigid, and arrows between them. `path` holds any further
    layers, which go above the cells and below the arrows.
    """
    return [
        cell_outlines(geometry, explanation.implied, palette.accent, palette.tint(palette.accent, 0.35)),
        cell_outlines(geometry, explanation.fixed, palette.accent),
        *path,
        _cell_arrows(geometry, explanation.arrows, palette.ink),
        Marks(
            geometry.centres[[explanation.cell]],
            Symbol.PIN,
            0.7 * geometry.mark_scale,
            palette.ink,
            min_pixels=12,
        ),
    ]
