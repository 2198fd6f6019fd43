"""This module draws a design as an SVG for a notebook. It uses matplotlib, and imports no Qt."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from kirigui.figures.charts.palette import Symbol, css_colour
from kirigui.figures.printing.matplotlib_setup import MARKERS, POINTS_PER_MM, PrintFigure, matplotlib_settings
from kirigui.gui.drawing.design_scene import design_scene
from kirigui.gui.drawing.scene import Layer, Lines, Marks, Patches, ViewOptions
from kirigui.model.designs.design import Design
from kirigui.rigidity.solvers import analyze

MAX_TILES = 10_000  # The picture of a larger sheet would take megabytes.
MAX_SIDE_MM = 90  # for the whole picture
MAX_EDGE_MM = 15  # for one tile edge
CAPTION_PT = 9
CAPTION_HEIGHT_MM = 6
CAPTION_WIDTH_MM = 75
POINTS_PER_PIXEL = 0.75


def design_svg(design: Design) -> str | None:
    """Return SVG text that shows a design and says if it is rigid, or None for over `MAX_TILES` tiles."""
    if design.sheet.tile_count > MAX_TILES:
        return None
    analysis = analyze(design)
    scene = design_scene(design, analysis, ViewOptions())
    left, top, right, bottom = scene.bounds
    mm_per_edge = min(MAX_SIDE_MM / max(right - left, bottom - top), MAX_EDGE_MM)
    width = max((right - left) * mm_per_edge, CAPTION_WIDTH_MM)
    height = (bottom - top) * mm_per_edge + CAPTION_HEIGHT_MM
    with matplotlib_settings():
        page = PrintFigure(width, height)
        axes = page.add_axes((0, 0, 1, 1))
        axes.set_axis_off()
        for order, layer in enumerate(scene.layers):
            _draw_layer(axes, layer, order, mm_per_edge * POINTS_PER_MM)
        axes.set(xlim=(left, left + width / mm_per_edge), ylim=(top + height / mm_per_edge, top))
        caption = f"{analysis.headline}: {analysis.verdict_in_words}"
        page.text(0.02, CAPTION_HEIGHT_MM / height / 2, caption, fontsize=CAPTION_PT, va="center")
        return page.as_bytes("svg").decode()


def _draw_layer(axes: Axes, layer: Layer, order: int, points_per_edge: float) -> None:
    """Add a layer of polygons, lines or marks to matplotlib axes, at the z-order `order`.

    `points_per_edge` is the printed length of one tile edge, in typographic points.
    """
    if isinstance(layer, Patches):
        fills = () if layer.fills is None else np.broadcast_to(layer.fills, len(layer.centres)).tolist()
        outline = "face" if layer.outline is None else css_colour(layer.outline)  # "face" hides the joins.
        colours = list(map(css_colour, fills)) or "none"
        patches = PolyCollection(list(layer.polygons), facecolors=colours, edgecolors=outline, zorder=order)
        patches.set_linewidth(layer.weight * min(points_per_edge / 40, POINTS_PER_PIXEL))
        axes.add_collection(patches)
    elif isinstance(layer, Lines):
        lines = LineCollection(list(layer.ends), colors=css_colour(layer.colour), zorder=order)
        lines.set_linewidth(layer.width * points_per_edge)
        lines.set_capstyle("round" if layer.is_rounded else "butt")
        axes.add_collection(lines)
    else:
        _draw_marks(axes, layer, order, points_per_edge)


def _draw_marks(axes: Axes, marks: Marks, order: int, points_per_edge: float) -> None:
    """Add a layer of symbols to matplotlib axes as a scatter plot, at the z-order `order`.

    `points_per_edge` is the printed length of one tile edge, in typographic points. Marks that are text are
    not supported: only the optional overlays have them, and this picture has none.
    """
    assert isinstance(marks.symbol, Symbol)
    size = min(marks.size * points_per_edge, marks.max_pixels * POINTS_PER_PIXEL)
    x, y = marks.points.T
    marker = MARKERS.get(marks.symbol, "o")
    axes.scatter(x, y, size**2, css_colour(marks.colour), marker=marker, linewidths=0, zorder=order)
