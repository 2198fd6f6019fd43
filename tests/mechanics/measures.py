"""Distances in a moved sheet, taken from its corners and not from the solver's own errors."""

import numpy as np
import shapely

from kirigui.mechanics.bodies.poses import posed_corners
from kirigui.mechanics.kinematics.opening import find_opening
from kirigui.model.arrays import as_complex


def link_lengths(design, pose):
    corners = posed_corners(design.sheet, pose)
    ends = design.sheet.site_ends(corners)[design.moves]
    return np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1)


def pin_gap(design, poses):
    """Return the widest gap at any link, in any of the poses."""
    return max(link_lengths(design, pose).max(initial=0) for pose in poses)


def deepest_overlap(design, poses):
    """Return the largest area that two tiles share, in any of the poses."""
    largest = 0
    for pose in poses:
        tiles = shapely.make_valid(shapely.polygons(posed_corners(design.sheet, pose)))
        one, other = shapely.STRtree(tiles).query(tiles)
        # On a grid, since edges that all but coincide can mislead the exact overlay.
        shared = shapely.intersection(tiles[one[one < other]], tiles[other[one < other]], grid_size=1e-9)
        largest = shapely.area(shared).max(initial=largest)
    return largest


def ideal_poses(design, pinned=()):
    """Return the poses of a motion in which tiles may overlap, or only the closed pose if there is none."""
    opening = find_opening(design, None, frozenset(pinned))
    return opening.poses if opening else [design.sheet.closed_pose]


def corner_travel(design, poses):
    """Return the farthest that any corner gets from where it began."""
    corners = np.array([as_complex(posed_corners(design.sheet, pose)) for pose in poses])
    return np.abs(corners - corners[0]).max()


def cell_centre(cells, vertices, cell):
    corners = as_complex(vertices)[cells.vertices[cell]]
    return complex(corners.mean())


def edge_lengths(cells, vertices):
    corners = as_complex(vertices)[cells.vertices]
    return np.abs(corners - np.roll(corners, 1, axis=1))
