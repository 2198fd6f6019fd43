"""Tiles that move as one, treated as one. A pose of bodies is like a pose of tiles, but shorter."""

from dataclasses import replace

import numpy as np

from kirigui.mechanics.bodies.equations import Equations
from kirigui.mechanics.bodies.slits import Slits
from kirigui.model.arrays import Bools, Complexes, Floats, Ints, as_complex, as_pairs
from kirigui.model.designs.design import Design
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.links.constraints import Constraints


class Bodies:
    """A sheet's tiles, grouped by any labels."""

    def __init__(self, sheet: Sheet, labels: Ints) -> None:
        self._sheet = sheet
        _, self._first_tiles, self.of_tile, self.sizes = np.unique(
            labels, return_index=True, return_inverse=True, return_counts=True
        )
        tile_centres = as_complex(sheet.centres)
        self.centres: Complexes = np.zeros(len(self.sizes), complex)
        np.add.at(self.centres, self.of_tile, tile_centres / self.sizes[self.of_tile])
        self.arms: Complexes = tile_centres - self.centres[self.of_tile]  # by tile, in the closed pose
        self.closed: Floats = np.column_stack([as_pairs(self.centres), np.zeros(len(self))])

    def __len__(self) -> int:
        return len(self.sizes)

    def parts(self, tiles: Ints) -> Bools:
        """For pairs of tiles, whether they are in different bodies."""
        are_apart: Bools = self.of_tile[tiles[:, 0]] != self.of_tile[tiles[:, 1]]
        return are_apart

    def links(self, sites: Ints) -> Constraints:
        """Those between different bodies, as equations on the bodies."""
        between = sites[self.parts(self._sheet.site_tiles[sites])]
        links = Constraints.of(self._sheet, between)
        return replace(links, tiles=self.of_tile[links.tiles], arms=links.arms + self.arms[links.tiles])

    def loose_ends(self, slits: Slits, design: Design) -> Bools:
        """[slit, end]: those that are between two bodies, and not linked."""
        return ~np.isin(slits.sites, design.moves) & self.parts(slits.tiles)[:, None]

    def gaps(self, pose: Floats, slits: Slits, is_chosen: Bools) -> Equations:
        """At some ends of the slits, which must be shut in this pose."""
        chosen, _ = np.nonzero(is_chosen)
        bodies = self.of_tile[slits.tiles[chosen]]
        owners = bodies[:, 0]
        turns = np.exp(1j * pose[owners, 2])
        points = as_complex(pose[owners]) + turns * (slits.ends[is_chosen] - self.centres[owners])
        return Equations.of_gaps(pose, bodies, points, turns * slits.normals[chosen], np.zeros(len(chosen)))

    def tile_pose(self, pose: Floats) -> Floats:
        by_tile = pose[self.of_tile]
        by_tile[:, :2] += as_pairs(np.exp(1j * by_tile[:, 2]) * self.arms)
        return by_tile

    def body_pose(self, tile_pose: Floats) -> Floats:
        pose = tile_pose[self._first_tiles]
        pose[:, :2] -= as_pairs(np.exp(1j * pose[:, 2]) * self.arms[self._first_tiles])
        return pose
