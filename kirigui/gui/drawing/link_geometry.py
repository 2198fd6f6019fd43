"""Where a linked sheet's tiles and sites lie on the canvas."""

from typing import TypeAlias

import numpy as np

from kirigui.gui.drawing.artist import Subject
from kirigui.gui.drawing.sheet_geometry import Finder, Geometry
from kirigui.mechanics.poses import posed_corners
from kirigui.model.arrays import Floats
from kirigui.model.choices import Method
from kirigui.model.sheet import Sheet
from kirigui.rigidity.link_solver import LinkAnalysis

LINK_SIZE = 0.24
TILE_SHRINK = 0.82  # drawn apart, so that each site is a target of its own
SITE_INSET = 0.5  # of the way from the corner to the tile's centre
SITE_REACH = 0.3
PASSING_REACH = 0.2  # so that a stroke along one slit leaves the sites of those that it crosses


class LinkGeometry(Geometry):
    """At rest the tiles are drawn apart, with the sites between them; in a pose, at their true size."""

    def __init__(self, sheet: Sheet, method: Method, pose: Floats | None) -> None:
        corners = sheet.corners if pose is None else posed_corners(sheet, pose)
        centres = sheet.centres if pose is None else pose[:, :2]
        sizes = _sizes(sheet)
        shrink = 1 - (1 - TILE_SHRINK) / sizes if pose is None else 1
        inset = SITE_INSET if pose is None else 0
        arms = corners - centres[:, None]
        self.full_polygons = corners
        self.has_triangles = corners.shape[1] == 3
        self.link_ends: Floats = np.zeros((0, 2, 2))  # by site, where links are drawn as lines
        if sheet.is_edge_to_edge:
            self.link_size = LINK_SIZE * (0.8 if self.has_triangles else 1)
            targets = sheet.site_ends(corners - inset * arms).mean(axis=1)
        else:
            # Many sites can lie around one point, so they are small, and off the middle of their lines.
            self.link_size = LINK_SIZE * 0.45
            self.link_ends = sheet.site_ends(corners - 0.7 * inset * arms / sizes)
            targets = 0.62 * self.link_ends[:, 0] + 0.38 * self.link_ends[:, 1]
        super().__init__(sheet, method, centres[:, None] + shrink * arms, centres, targets)
        self._site_finder = Finder(targets)

    def move_at(self, point: Floats, is_passing: bool = False) -> int | None:
        near = self._site_finder.near(point, PASSING_REACH if is_passing else SITE_REACH)
        return int(near[0]) if len(near) else None


def _sizes(sheet: Sheet) -> Floats:
    """To divide [tile, corner, xy] by. Tiles larger than an edge shrink less, so that all gaps are alike."""
    if sheet.is_edge_to_edge:
        return np.asarray(np.ptp(sheet.corners[0], axis=0).clip(min=1))
    return np.asarray(np.ptp(sheet.corners, axis=1).mean(axis=1).clip(min=1)[:, None, None])


LinkSubject: TypeAlias = Subject[LinkAnalysis, LinkGeometry]
