"""This module builds the scene of a design, with the artist of the design's method."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from kirigui.figures.charts.palette import Symbol
from kirigui.gui.drawing.artists.artist import Artist, DrawContext
from kirigui.gui.drawing.artists.cell_artist import AngleArtist, CoordinateArtist
from kirigui.gui.drawing.artists.link_artist import LinkArtist
from kirigui.gui.drawing.artists.origami_artist import QuadArtist
from kirigui.gui.drawing.bounds import bounds_around
from kirigui.gui.drawing.scene import (
    AT_REST,
    LegendEntry,
    Marks,
    Patches,
    Rect,
    Scene,
    TransientState,
    ViewOptions,
)
from kirigui.gui.drawing.sheet_geometry import SheetGeometry
from kirigui.mechanics.deployment.result import Deployment
from kirigui.model.arrays import AnyPose
from kirigui.model.caching import cached_on_instance
from kirigui.model.designs.design import Design
from kirigui.model.options.choices import Method
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.core.analysis import Analysis

ARTISTS: Mapping[Method, Artist[Any, Any]] = Method.table(
    "artist",
    {
        Method.CONNECTION: LinkArtist(),
        Method.ANGLE: AngleArtist(),
        Method.COORDINATE: CoordinateArtist(),
        Method.ORIGAMI: QuadArtist(),
    },
)


def geometry_of(sheet: Sheet, method: Method, opening: float, pose: AnyPose | None = None) -> SheetGeometry:
    """Return where a sheet's polygons and click targets are drawn for a method (links, origami, ...).

    `opening`, from 0 to 1, is how far a sheet at rest is opened or unfolded; linked sheets ignore it. A
    `pose` gives the positions of a moved sheet, in the layout that the method's `Artist.geometry` takes.
    """
    artist = ARTISTS[method]
    if pose is None:
        return _rest_geometry(sheet, method, opening if artist.has_opening else 0)
    posed: SheetGeometry = artist.geometry(sheet, method, opening, pose)
    return posed


@lru_cache(maxsize=6)
def _rest_geometry(sheet: Sheet, method: Method, opening: float) -> SheetGeometry:
    """Return where the polygons of an unmoved sheet are drawn, opened by `opening` (0 to 1).

    It is cached, as every edit needs it again.
    """
    geometry: SheetGeometry = ARTISTS[method].geometry(sheet, method, opening, None)
    return geometry


def design_scene(
    design: Design,
    analysis: Analysis | None,
    view_options: ViewOptions,
    transient: TransientState = AT_REST,
    deployment: Deployment | None = None,
) -> Scene:
    """Return the drawing of a design as plain data: layers of shapes, a legend and a caption.

    `analysis` tells what is rigid, `deployment` how the cut sheet opens, and `transient` holds temporary
    state such as a dragged pose. The links or fixed polygons that are drawn are always the design's. The
    analysis and the deployment may be missing or predate the last edits, so that an edit can be shown before
    it is analysed; they are ignored if they are of another sheet or method. Overlays (optional marks) are
    drawn only with an analysis. No Qt is needed, so a background thread can call this.

    >>> from kirigui import new_design
    >>> scene = design_scene(new_design(2), None, ViewOptions())
    >>> len(scene.layers[0].polygons)  # The bottom layer holds the tiles.
    4
    """
    sheet = design.sheet
    palette = view_options.palette
    artist = ARTISTS[design.method]
    geometry = geometry_of(sheet, design.method, view_options.opening, transient.pose)
    if view_options.hides_answer:
        analysis = None
        transient = replace(transient, cascade_frame=None)
    if analysis and not geometry.matches(analysis.design):
        analysis = None
    if deployment and not geometry.matches(deployment.design):
        deployment = None
    full_geometry = geometry_of(sheet.full_sheet, design.method, view_options.opening)
    bounds = transient.bounds or _geometry_bounds(full_geometry)
    scene = Scene(geometry, palette, bounds, (), (), artist.caption(design, transient), design.title)
    if view_options.shows_omitted:
        outline = palette.tint(palette.faint, 0.4)
        omitted = sheet.omitted
        outlines = Patches(full_geometry.polygons[omitted], full_geometry.centres[omitted], None, outline)
        scene = scene.with_layers([outlines])
    overlays = view_options.overlays & artist.applicable_overlays(transient) if analysis else frozenset()
    context = DrawContext(design, analysis, geometry, view_options, transient, overlays, deployment)
    scene = artist.draw(scene, context)
    if transient.pinned:
        pins = Marks(
            geometry.centres[sorted(transient.pinned)], Symbol.PIN, 0.55, palette.fixed, min_pixels=8
        )
        scene = scene.with_layers(
            [pins], [LegendEntry("pinned to the table", None, Symbol.PIN, palette.fixed)]
        )
    return scene


@cached_on_instance
def _geometry_bounds(geometry: SheetGeometry) -> Rect:
    """Return (left, top, right, bottom) around the whole drawn sheet, in tile edges, with a margin."""
    return bounds_around(geometry.extent)
