"""Where a linked sheet's tiles, slits and sites lie on the canvas."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TypeAlias

import numpy as np

from kirigui.gui.drawing.artists.artist import Subject
from kirigui.gui.drawing.sheet_geometry import Finder, Geometry
from kirigui.mechanics.bodies.poses import posed_corners
from kirigui.model.arrays import ABSENT, Complexes, Floats, Ints, as_complex, as_pairs, mask_of
from kirigui.model.options.choices import Method
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.links.solver import LinkAnalysis

LINK_SIZE = 0.22
SITE_INSET = 0.2  # along its slit, so that the sites around one corner are targets of their own
STRAP_INSET = 0.35  # of the way to the tile's centre, for a site that is on no slit
SITE_REACH = 0.45
PASSING_REACH = 0.16  # so that a stroke along one slit leaves the sites of those that it crosses


@dataclass(frozen=True, eq=False)
class Seams:
    """The stretches along which two tiles of the closed sheet lie together."""

    tiles: Ints  # [seam, side]
    ends: Complexes  # [seam, end]
    sites: Ints  # [seam, end], or ABSENT

    def inwards(self, distance: float) -> Complexes:
        """[seam, end]: a step that far from each end, or that share of a seam shorter than an edge."""
        along = self.ends[:, ::-1] - self.ends
        steps: Complexes = distance * along / np.abs(along).clip(min=1)
        return steps

    @cached_property
    def sides(self) -> Ints:
        """[side, seam]: `tiles` as an index that is quick to use."""
        return np.ascontiguousarray(self.tiles.T, np.intp)


@lru_cache(maxsize=4)
def seams_of(sheet: Sheet) -> Seams:
    if sheet.is_edge_to_edge:
        ends = as_complex(sheet.site_ends(sheet.corners)[:, 0]).reshape(-1, 2)
        return Seams(sheet.shared_edges[:, ::2], ends, np.arange(len(sheet.sites)).reshape(-1, 2))
    from kirigui.mechanics.bodies.slits import slits_of  # it is slower, and brings in shapely

    slits = slits_of(sheet)
    return Seams(slits.tiles, slits.ends, slits.sites)


class LinkGeometry(Geometry):
    """The tiles are at their true size. At rest a site lies on its seam, and in a pose at its corner."""

    def __init__(self, sheet: Sheet, method: Method, pose: Floats | None) -> None:
        corners = sheet.corners if pose is None else posed_corners(sheet, pose)
        centres = sheet.centres if pose is None else pose[:, :2]
        self.seams = seams_of(sheet)
        self.mark_scale = 1 if sheet.is_edge_to_edge else 0.6  # many sites can lie around one point there
        self.link_size = LINK_SIZE * self.mark_scale
        has_site = self.seams.sites != ABSENT
        self.straps = np.flatnonzero(~mask_of(self.seams.sites[has_site], len(sheet.sites)))  # on no seam
        arms = corners - centres[:, None]
        lengths = np.linalg.norm(arms, axis=2, keepdims=True).clip(min=1)
        strap_sites = sheet.sites[self.straps]
        inset = corners - STRAP_INSET * arms / lengths if pose is None else corners
        self.strap_ends = inset[strap_sites[:, ::2], strap_sites[:, 1::2]]
        targets = sheet.site_ends(corners).mean(axis=1)
        if pose is None:
            on_seams = as_pairs(self.seams.ends + self.seams.inwards(SITE_INSET))
            targets[self.seams.sites[has_site]] = on_seams[has_site]
            # Off the middle, where straps cross.
            targets[self.straps] = 0.8 * self.strap_ends[:, 0] + 0.2 * self.strap_ends[:, 1]
        super().__init__(sheet, method, corners, centres, targets)
        self._site_finder = Finder(targets)

    def sites_near(self, point: Floats, reach: float) -> Ints:
        """The nearest first."""
        return self._site_finder.near(point, reach)

    def move_at(self, point: Floats, is_passing: bool = False) -> int | None:
        near = self.sites_near(point, PASSING_REACH if is_passing else SITE_REACH)
        return int(near[0]) if len(near) else None


LinkSubject: TypeAlias = Subject[LinkAnalysis, LinkGeometry]
