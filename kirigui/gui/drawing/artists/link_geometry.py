"""This module computes where a linked sheet's tiles, slits and sites lie in the scene."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from kirigui.gui.drawing.artists.artist import DrawContext
from kirigui.gui.drawing.sheet_geometry import PointIndex, SheetGeometry
from kirigui.mechanics.bodies.poses import posed_corners
from kirigui.model.arrays import ABSENT, Complexes, Floats, Ints, Pose, as_complex, as_pairs, mask_of
from kirigui.model.caching import cached_on_instance
from kirigui.model.options.choices import Method
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.links.solver import LinkAnalysis

LINK_SIZE = 0.22  # of a mark on a site; like the lengths below, it is in tile edges
SITE_INSET = 0.2  # along the seam, so that the sites around one corner can be clicked separately
OFF_SEAM_INSET = 0.35  # towards the tile's centre, for a site that is on no seam
CLICK_RADIUS = 0.45  # the hit radius for a click
# The hit radius for a drag is smaller, so that the drag misses the sites of the slits that it crosses.
DRAG_RADIUS = 0.16


@dataclass(frozen=True, eq=False)
class Seams:
    """`Seams` lists the seams: segments along which two tiles of the closed sheet touch, and slits are cut.

    Each has its two `tiles`, its two `ends` as x + iy, and the link site at each end, or `ABSENT`.
    """

    tiles: Ints  # [seam, side]
    ends: Complexes  # [seam, end]
    sites: Ints  # [seam, end]: the site at each end, or ABSENT

    def inward_offsets(self, distance: float) -> Complexes:
        """Return [seam, end] vectors x + iy of length `distance`, from each end towards the other.

        A seam is a segment along which two tiles touch. On one that is shorter than a tile edge, the vector
        is shorter in proportion.
        """
        along = self.ends[:, ::-1] - self.ends
        steps: Complexes = distance * along / np.abs(along).clip(min=1)
        return steps

    @cached_property
    def sides(self) -> Ints:
        """Return the two tiles that touch along each segment, as [2, segment], contiguous for speed."""
        return np.ascontiguousarray(self.tiles.T, np.intp)


@cached_on_instance
def seams_of(sheet: Sheet) -> Seams:
    """Return the segments along which the sheet's tiles touch when it is closed."""
    if sheet.is_edge_to_edge:
        ends = as_complex(sheet.site_ends(sheet.corners)[:, 0]).reshape(-1, 2)
        return Seams(sheet.topology.shared_edges[:, ::2], ends, np.arange(len(sheet.sites)).reshape(-1, 2))
    from kirigui.mechanics.bodies.slits import slits_of  # This is slower, and imports shapely.

    slits = slits_of(sheet)
    return Seams(slits.tiles, slits.ends, slits.sites)


class LinkGeometry(SheetGeometry):
    """A `LinkGeometry` gives where a linked sheet's tiles and sites (places for links) are drawn.

    Tiles are at true size. A site's click target lies a little way along the edge that its tiles share when
    the sheet is closed, and on their corner when it has moved.
    """

    def __init__(self, sheet: Sheet, method: Method, pose: Pose | None) -> None:
        corners = sheet.corners if pose is None else posed_corners(sheet, pose)
        centres = sheet.centres if pose is None else pose[:, :2]
        self.seams = seams_of(sheet)
        # Where tiles do not meet edge to edge, many sites can lie around one point, so marks are smaller.
        self.mark_scale = 1 if sheet.is_edge_to_edge else 0.6
        self.link_size = LINK_SIZE * self.mark_scale
        has_site = self.seams.sites != ABSENT
        self.off_seam_sites = np.flatnonzero(~mask_of(self.seams.sites[has_site], len(sheet.sites)))
        arms = corners - centres[:, None]
        lengths = np.linalg.norm(arms, axis=2, keepdims=True).clip(min=1)
        site_corners = sheet.sites[self.off_seam_sites]
        inset = corners - OFF_SEAM_INSET * arms / lengths if pose is None else corners
        self.off_seam_ends = inset[site_corners[:, ::2], site_corners[:, 1::2]]
        targets = sheet.site_ends(corners).mean(axis=1)
        if pose is None:
            on_seams = as_pairs(self.seams.ends + self.seams.inward_offsets(SITE_INSET))
            targets[self.seams.sites[has_site]] = on_seams[has_site]
            # These targets lie off the middle of their lines, because the lines cross there.
            targets[self.off_seam_sites] = 0.8 * self.off_seam_ends[:, 0] + 0.2 * self.off_seam_ends[:, 1]
        super().__init__(sheet, method, corners, centres, targets)
        self._site_index = PointIndex(targets)

    def sites_near(self, point: Floats, radius: float) -> Ints:
        """Return indices of the sites (places for links) within `radius` of `point`, nearest first.

        The point (x, y) and the radius are in tile edges.
        """
        return self._site_index.near(point, radius)

    def move_at(self, point: Floats, is_passing: bool = False) -> int | None:
        """Return the index of the nearest site (place for a link) that a click at `point` hits, or None.

        The point is (x, y) in tile edges. The hit radius is smaller in mid-drag (`is_passing`).
        """
        near = self.sites_near(point, DRAG_RADIUS if is_passing else CLICK_RADIUS)
        return int(near[0]) if len(near) else None


LinkContext: TypeAlias = DrawContext[LinkAnalysis, LinkGeometry]
