"""The scene of a design, by its method's artist."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from kirigui.gui.drawing.artist import Artist, Subject
from kirigui.gui.drawing.cell_artist import AngleArtist, CoordinateArtist
from kirigui.gui.drawing.link_artist import LinkArtist
from kirigui.gui.drawing.scene import AT_REST, LegendEntry, Look, Marks, Patches, Rect, Scene, Stage, Symbol
from kirigui.gui.drawing.sheet_geometry import Geometry
from kirigui.model.arrays import Floats
from kirigui.model.choices import Method
from kirigui.model.design import Design
from kirigui.model.sheet import Sheet
from kirigui.rigidity.analysis import Analysis

MARGIN = 0.3
ROOM_TO_MOVE = 0.18  # of the sheet's size, on each side: rotating squares open to √2

ARTISTS: Mapping[Method, Artist[Any, Any]] = Method.table(
    "artist",
    {Method.CONNECTION: LinkArtist(), Method.ANGLE: AngleArtist(), Method.COORDINATE: CoordinateArtist()},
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


def design_scene(design: Design, analysis: Analysis | None, look: Look, stage: Stage = AT_REST) -> Scene:
    """The moves are the design's. The analysis may be of an earlier one, or missing."""
    sheet = design.sheet
    palette = look.palette
    artist = ARTISTS[design.method]
    geometry = geometry_of(sheet, design.method, look.opening, stage.pose)
    if analysis and not geometry.shows(analysis.design):
        analysis = None
    whole = geometry_of(sheet.whole, design.method, look.opening)
    scene = Scene(geometry, palette, _bounds(whole, stage.has_room), (), (), title=design.title)
    if look.shows_omitted:
        outline = palette.tint(palette.faint, 0.4)
        scene = scene.plus(
            [Patches(whole.polygons[sheet.omitted], whole.centres[sheet.omitted], None, outline)]
        )
    overlays = look.overlays if analysis and not artist.hides_overlays(stage) else frozenset()
    scene = artist.draw(scene, Subject(design, analysis, geometry, look, stage, overlays))
    if stage.pinned:
        pins = Marks(geometry.centres[sorted(stage.pinned)], Symbol.PIN, 0.55, palette.bad, least_pixels=8)
        scene = scene.plus([pins], [LegendEntry("pinned to the table", None, Symbol.PIN, palette.bad)])
    return scene


@lru_cache(maxsize=6)
def _bounds(geometry: Geometry, has_room: bool) -> Rect:
    low = geometry.polygons.min(axis=(0, 1))
    high = geometry.polygons.max(axis=(0, 1))
    room = ROOM_TO_MOVE * (high - low).max() if has_room else 0
    margin = MARGIN + room
    left, top = (low - margin).tolist()
    right, bottom = (high + margin).tolist()
    return left, top, right, bottom
