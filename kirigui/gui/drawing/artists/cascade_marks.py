"""What all methods that fix cells draw alike: their states, cascades, spare moves and Why?."""

from typing import Any, TypeAlias

import numpy as np

from kirigui.figures.charts.palette import Palette, Symbol
from kirigui.gui.drawing.artists.artist import Subject, outlines
from kirigui.gui.drawing.scene import MOST_SWATCHES, Colouring, Drawn, Layer, LegendEntry, Lines, Marks
from kirigui.gui.drawing.sheet_geometry import Geometry
from kirigui.model.arrays import ABSENT, Bools, Ints, evenly_spaced, mask_of
from kirigui.model.options.overlays import Overlay
from kirigui.rigidity.core.solver import Explanation
from kirigui.rigidity.solvers import tracer_of

MARK_SIZE = 0.3

CascadeSubject: TypeAlias = Subject[Any, Any]  # with a CascadeAnalysis


def states(subject: CascadeSubject, floppy_fills: Ints | int) -> tuple[Ints, Drawn]:
    """Each cell's fill, and the dots and the legend that tell the fixed from the implied."""
    centres = subject.geometry.centres
    palette = subject.palette
    moment = subject.stage.moment
    design = subject.design
    is_fixed = mask_of(design.moves, len(centres))
    is_rigid = shown_rigid(subject)
    implied_fills, implied_legend = _implied_colours(subject, is_fixed)
    fills = np.where(is_fixed, palette.fixed, np.where(is_rigid, implied_fills, floppy_fills))
    if moment and moment.wave:
        fills[moment.cascade.waves == moment.wave] = palette.accent
    is_plain = is_fixed.copy()
    if Overlay.SPARE in subject.overlays:
        is_plain[: design.move_count] &= ~subject.analysis.is_spare
    mark_size = MARK_SIZE * subject.geometry.mark_scale
    dots: list[Layer] = [
        Marks(centres[is_plain], Symbol.DOT, mark_size, palette.background, is_detail=True),
        Marks(centres[is_rigid & ~is_fixed], Symbol.DOT, mark_size / 2.5, palette.fixed, is_detail=True),
    ]
    fixed = LegendEntry("fixed", palette.fixed, Symbol.DOT, palette.background)
    return fills, (dots, [fixed, *implied_legend])


def shown_rigid(subject: CascadeSubject) -> Bools:
    if moment := subject.stage.moment:
        return moment.is_rigid
    is_fixed = mask_of(subject.design.moves, len(subject.geometry.centres))
    return is_fixed | subject.latest.is_rigid if subject.latest else is_fixed


def _implied_colours(subject: CascadeSubject, is_fixed: Bools) -> tuple[Ints | int, list[LegendEntry]]:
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
    if lap := geometry.period_vector[0]:
        ends[:, 0, 0] += lap * np.round((ends[:, 1, 0] - ends[:, 0, 0]) / lap)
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


def wave(subject: CascadeSubject) -> Drawn:
    if not (moment := subject.stage.moment):
        return [], []
    cascade = moment.cascade
    forced = np.flatnonzero((cascade.waves == moment.wave) & (cascade.causes[:, 0] != ABSENT))
    arrows = _arrows(subject.geometry, cascade.arrows_to(forced), subject.palette.ink)
    return [arrows], [LegendEntry("this wave", subject.palette.accent)]


def spare(subject: CascadeSubject) -> Drawn:
    palette = subject.palette
    points = subject.geometry.targets[subject.analysis.is_spare]
    crosses = Marks(points, Symbol.CROSS, 0.5 * subject.geometry.mark_scale, palette.background)
    return [crosses], [
        LegendEntry("spare: could be released", palette.fixed, Symbol.CROSS, palette.background)
    ]


def change_marks(geometry: Geometry, is_changed: Bools, is_made: bool, palette: Palette) -> Marks:
    """On the cells that a click would change."""
    symbol, colour = (Symbol.CROSS, palette.bad) if is_made else (Symbol.DIAMOND, palette.accent)
    return Marks(geometry.centres[is_changed], symbol, 0.55 * geometry.mark_scale, colour)


def why_marks(geometry: Geometry, found: Explanation, palette: Palette, *path: Layer) -> list[Layer]:
    return [
        outlines(geometry, found.implied, palette.accent, palette.tint(palette.accent, 0.35)),
        outlines(geometry, found.fixed, palette.accent),
        *path,
        _arrows(geometry, found.arrows, palette.ink),
        Marks(
            geometry.centres[[found.cell]],
            Symbol.PIN,
            0.7 * geometry.mark_scale,
            palette.ink,
            least_pixels=12,
        ),
    ]
