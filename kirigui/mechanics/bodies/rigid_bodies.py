"""Groups of tiles that move as one rigid body. A pose of bodies has one row for each body."""

from dataclasses import replace

import numpy as np

from kirigui.mechanics.bodies.equations import Equations
from kirigui.mechanics.bodies.slits import Slits
from kirigui.model.arrays import Bools, Complexes, Ints, Pose, as_complex, as_pairs
from kirigui.model.designs.design import Design
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.links.constraints import LinkConstraints


class RigidBodies:
    """A partition of a sheet's tiles into rigid bodies, in which tiles with equal `labels` share a body.

    `body_of_tile` gives each tile's body. `sizes` counts each body's tiles, and `centres` is the mean of
    their centres. `arms` runs from a body's centre to each of its tiles' centres, in the closed pose.
    """

    def __init__(self, sheet: Sheet, labels: Ints) -> None:
        self._sheet = sheet
        _, self._first_tiles, self.body_of_tile, self.sizes = np.unique(
            labels, return_index=True, return_inverse=True, return_counts=True
        )
        tile_centres = as_complex(sheet.centres)
        self.centres: Complexes = np.zeros(len(self.sizes), complex)
        np.add.at(self.centres, self.body_of_tile, tile_centres / self.sizes[self.body_of_tile])
        self.arms: Complexes = tile_centres - self.centres[self.body_of_tile]
        self.closed_pose: Pose = np.column_stack([as_pairs(self.centres), np.zeros(len(self))])

    def __len__(self) -> int:
        return len(self.sizes)

    def in_different_bodies(self, tiles: Ints) -> Bools:
        """Return, for each pair of tiles in [pair, 2], whether the two are in different bodies."""
        are_apart: Bools = self.body_of_tile[tiles[:, 0]] != self.body_of_tile[tiles[:, 1]]
        return are_apart

    def link_constraints(self, sites: Ints) -> LinkConstraints:
        """Return the constraints on the bodies from links at these sites (indices of possible links).

        Links inside one body are left out.
        """
        between = sites[self.in_different_bodies(self._sheet.site_tiles[sites])]
        links = LinkConstraints.at_sites(self._sheet, between)
        return replace(links, tiles=self.body_of_tile[links.tiles], arms=links.arms + self.arms[links.tiles])

    def unlinked_ends(self, slits: Slits, design: Design) -> Bools:
        """Return a mask, as [slit, end], of the slit ends that lie between two bodies and have no link."""
        return ~np.isin(slits.sites, design.moves) & self.in_different_bodies(slits.tiles)[:, None]

    def slit_gaps(self, pose: Pose, slits: Slits, is_chosen: Bools) -> Equations:
        """Return the linearised width, now zero, of each slit end in the [slit, end] mask `is_chosen`.

        `pose` has a row for each body, and the chosen ends must be closed in it.
        """
        chosen, _ = np.nonzero(is_chosen)
        bodies = self.body_of_tile[slits.tiles[chosen]]
        owners = bodies[:, 0]
        turns = np.exp(1j * pose[owners, 2])
        points = as_complex(pose[owners]) + turns * (slits.ends[is_chosen] - self.centres[owners])
        return Equations.from_gaps(pose, bodies, points, turns * slits.normals[chosen], np.zeros(len(chosen)))

    def to_tile_pose(self, pose: Pose) -> Pose:
        """Convert a pose of the bodies to a pose of the tiles."""
        by_tile = pose[self.body_of_tile]
        by_tile[:, :2] += as_pairs(np.exp(1j * by_tile[:, 2]) * self.arms)
        return by_tile

    def to_body_pose(self, tile_pose: Pose) -> Pose:
        """Convert a pose of the tiles to a pose of the bodies, going by each body's first tile."""
        pose = tile_pose[self._first_tiles]
        pose[:, :2] -= as_pairs(np.exp(1j * pose[:, 2]) * self.arms[self._first_tiles])
        return pose
