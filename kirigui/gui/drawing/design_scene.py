"""The scene of a design, by its method's artist."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from kirigui.figures.charts.palette import Symbol
from kirigui.gui.drawing.artists.artist import Artist, Subject
from kirigui.gui.drawing.artists.cell_artist import AngleArtist, CoordinateArtist
from kirigui.gui.drawing.artists.link_artist import LinkArtist
from kirigui.gui.drawing.artists.origami_artist import QuadArtist
from kirigui.gui.drawing.bounds import around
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
from kirigui.gui.drawing.sheet_geometry import Geometry
from kirigui.mechanics.deployment.result import Deployment
from kirigui.model.arrays import Floats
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


def geometry_of(sheet: Sheet, method: Method, opening: float, pose: Floats | None = None) -> Geometry:
    artist = ARTISTS[method]
    if pose is None:
        return _resting(sheet, method, opening if artist.has_opening else 0)
    posed: Geometry = artist.geometry(sheet, method, opening, pose)
    return posed


@lru_cache(maxsize=6)
def _resting(sheet: Sheet, method: Method, opening: float) -> Geometry:
    geometry: Geometry = ARTISTS[method].geometry(sheet, method, opening, None)
    return geometry


def design_scene(
    design: Design,
    analysis: Analysis | None,
    look: ViewOptions,
    stage: TransientState = AT_REST,
    deployment: Deployment | None = None,
) -> Scene:
    """The moves are the design's. The analysis and the deployment may be of earlier ones, or missing."""
    sheet = design.sheet
    palette = look.palette
    artist = ARTISTS[design.method]
    geometry = geometry_of(sheet, design.method, look.opening, stage.pose)
    if look.hides_answer:
        analysis = None
        stage = replace(stage, moment=None)
    if analysis and not geometry.shows(analysis.design):
        analysis = None
    if deployment and not geometry.shows(deployment.design):
        deployment = None
    whole = geometry_of(sheet.full_sheet, design.method, look.opening)
    bounds = stage.room or _bounds(whole)
    scene = Scene(geometry, palette, bounds, (), (), artist.caption(design, stage), design.title)
    if look.shows_omitted:
        outline = palette.tint(palette.faint, 0.4)
        scene = scene.plus(
            [Patches(whole.polygons[sheet.omitted], whole.centres[sheet.omitted], None, outline)]
        )
    overlays = look.overlays & artist.true_overlays(stage) if analysis else frozenset()
    scene = artist.draw(scene, Subject(design, analysis, geometry, look, stage, overlays, deployment))
    if stage.pinned:
        pins = Marks(geometry.centres[sorted(stage.pinned)], Symbol.PIN, 0.55, palette.fixed, least_pixels=8)
        scene = scene.plus([pins], [LegendEntry("pinned to the table", None, Symbol.PIN, palette.fixed)])
    return scene


@lru_cache(maxsize=6)
def _bounds(geometry: Geometry) -> Rect:
    return around(geometry.extent)
