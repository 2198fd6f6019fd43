"""The scene of a design."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from kirigui.gui.drawing.cell_artist import Moment, draw_cells
from kirigui.gui.drawing.link_artist import draw_links
from kirigui.gui.drawing.scene import LegendEntry, Look, Marks, Patches, Rect, Scene, Symbol
from kirigui.gui.drawing.sheet_geometry import Geometry, geometry_of
from kirigui.model.arrays import Floats
from kirigui.model.choices import Method
from kirigui.model.design import Design
from kirigui.model.lattice import Lattice
from kirigui.rigidity.analysis import Analysis, CellAnalysis, LinkAnalysis

MARGIN = 0.3
ROOM_TO_MOVE = 0.18  # of the sheet's size, on each side: rotating squares open to √2


@dataclass(frozen=True, eq=False)
class Stage:
    """What a tool or a playback does to the picture for the time being."""

    pose: Floats | None = None
    pinned: frozenset[int] = frozenset()
    has_room: bool = False
    moment: Moment | None = None


AT_REST = Stage()


def design_scene(design: Design, analysis: Analysis | None, look: Look, stage: Stage = AT_REST) -> Scene:
    """The moves are the design's. The analysis may be of an earlier one, or missing."""
    sheet = design.sheet
    method = design.method
    if analysis and not (analysis.design.method is method and analysis.design.sheet == sheet):
        analysis = None
    layout = geometry_of(sheet, method, look.opening, stage.pose)
    whole = geometry_of(sheet.whole if isinstance(sheet, Lattice) else sheet, method, look.opening)
    scene = Scene(layout, look.palette, _bounds(whole, stage.has_room), (), (), title=design.title)
    if look.shows_omitted and isinstance(sheet, Lattice):
        omitted = np.flatnonzero(~sheet.is_present)
        ghosts = Patches(
            whole.polygons[omitted], whole.centres[omitted], None, look.palette.tint(look.palette.faint, 0.4)
        )
        scene = scene.plus([ghosts], [])
    if method is Method.CONNECTION:
        assert analysis is None or isinstance(analysis, LinkAnalysis)
        scene = draw_links(scene, design, analysis, look, is_posed=stage.pose is not None)
    else:
        assert analysis is None or isinstance(analysis, CellAnalysis)
        scene = draw_cells(scene, design, analysis, look, stage.moment)
    if stage.pinned:
        pins = Marks(layout.centres[sorted(stage.pinned)], Symbol.PIN, 0.55, look.palette.bad, least_pixels=8)
        scene = scene.plus([pins], [LegendEntry("pinned to the table", None, Symbol.PIN, look.palette.bad)])
    return scene


@lru_cache(maxsize=6)
def _bounds(layout: Geometry, has_room: bool) -> Rect:
    low = layout.polygons.min(axis=(0, 1))
    high = layout.polygons.max(axis=(0, 1))
    margin = MARGIN + has_room * ROOM_TO_MOVE * (high - low).max()
    (left, top) = (low - margin).tolist()
    (right, bottom) = (high + margin).tolist()
    return left, top, right, bottom
