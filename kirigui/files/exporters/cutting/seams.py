"""A closed sheet as a graph: the seams between its tiles, and its rim. Lengths are in edges."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from kirigui.files.plane_geometry import cross, split_at_points
from kirigui.mechanics.contact.collisions import overlaps
from kirigui.model.arrays import ABSENT, Complexes, Ints, as_complex, positions_in
from kirigui.model.errors import InputError
from kirigui.model.sheets.sheet import Sheet

TOO_THIN = "some of its tiles are thinner than its coordinates can tell, so it cannot be cut"


@dataclass(frozen=True, eq=False)
class Seams:
    """A *side* runs from vertex to vertex with its tile on the left, as numbers turn. A T-junction splits it.

    A *seam* is a side together with its twin, which runs back along it. The other sides are the rim.
    """

    points: Complexes  # by vertex
    vertices: Ints  # [tile, corner]
    sides: Ints  # [side, end]
    owners: Ints  # by side: its tile
    seam_of: Ints  # by side, or ABSENT
    ends: Ints  # [seam, end]
    tiles: Ints  # [seam, side]

    @property
    def rim(self) -> Ints:
        rim: Ints = self.sides[self.seam_of == ABSENT]
        return rim

    def steps(self, edges: Ints) -> Complexes:
        """[edge, end]: from each end to the other."""
        steps: Complexes = self.points[edges[:, ::-1]] - self.points[edges]
        return steps


@lru_cache(maxsize=2)
def seams_of(sheet: Sheet) -> Seams:
    if not sheet.is_edge_to_edge:
        _check_lies_flat(sheet)
    vertices = sheet.vertices
    corners = as_complex(sheet.corners)
    points = np.zeros(vertices.max() + 1, complex)
    points[vertices] = corners
    sides = np.stack([vertices, np.roll(vertices, -1, axis=1)], axis=-1)
    is_backwards = cross(corners, np.roll(corners, -1, axis=1)).sum(axis=1) < 0
    sides[is_backwards] = sides[is_backwards, :, ::-1]
    has_length = points[sides[..., 0]] != points[sides[..., 1]]
    owners, _ = np.nonzero(has_length)
    sides = sides[has_length]
    twins = _twins(sides)
    if not sheet.is_edge_to_edge:
        is_lone = twins == ABSENT
        pieces, wholes = split_at_points(
            points, sides[is_lone], sheet.snap_distance, stops=np.unique(sides[is_lone])
        )
        sides = np.vstack([sides[~is_lone], pieces])
        owners = np.concatenate([owners[~is_lone], owners[is_lone][wholes]])
        twins = _twins(sides)
    firsts = np.flatnonzero(twins > np.arange(len(sides)))
    pairs = np.column_stack([firsts, twins[firsts]])
    seam_of = np.full(len(sides), ABSENT)
    seam_of[pairs] = np.arange(len(pairs))[:, None]
    starts, ends = np.sort(sides[seam_of == ABSENT], axis=0).T
    if (starts != ends).any():  # so the rim would not close
        raise InputError(TOO_THIN)
    return Seams(points, vertices, sides, owners, seam_of, sides[firsts], owners[pairs])


def _twins(sides: Ints) -> Ints:
    starts, ends = sides.astype(np.int64).T
    return positions_in((starts << 32) + ends, (ends << 32) + starts)


def _check_lies_flat(sheet: Sheet) -> None:
    is_simple = shapely.is_valid(shapely.polygons(sheet.corners))
    if not is_simple.all():
        raise InputError(
            f"tile {int(is_simple.argmin())} crosses itself or has no area, so it cannot be cut out"
        )
    if len(overlaps(sheet.corners, sheet.snap_distance)):
        raise InputError("some of its tiles lie on top of each other, so it cannot be cut from one sheet")
