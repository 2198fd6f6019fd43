"""Poses of a sheet's tiles, and the values that a drag passes around.

A pose has one row (x, y, angle) for each tile: where its centre is, and how far it has turned. Points are
often complex numbers, so that a rotation is a multiplication.
"""

from dataclasses import dataclass, field

import numpy as np

from kirigui.model.arrays import AnyPose, Complexes, Floats, Ints, Pose, as_complex, as_pairs
from kirigui.model.designs.design import Design
from kirigui.model.limits import MAX_MOVING_TILES
from kirigui.model.sheets.sheet import Sheet

NEGLIGIBLE_DISTANCE = 2e-3  # in edges: a drag that gains less than this has not moved


def why_too_large(sheet: Sheet) -> str | None:
    """Return a phrase for the user if the sheet has too many tiles for its motion to be computed, or None."""
    if sheet.tile_count > MAX_MOVING_TILES:
        return f"only sheets of up to {MAX_MOVING_TILES:,} tiles can be moved"
    return None


def posed_corners(sheet: Sheet, pose: Pose) -> Floats:
    """Return the tiles' corners in the pose, as [tile, corner, xy]."""
    return posed_points(sheet, pose, np.arange(sheet.tile_count), as_complex(sheet.corners))


def posed_points(sheet: Sheet, pose: Pose, tiles: Ints, points: Complexes) -> Floats:
    """Return where points fixed to these tiles lie in the pose, as [tile, point, xy].

    `points` is [tile, point], and gives their positions in the closed sheet.
    """
    arms = points - as_complex(sheet.centres)[tiles, None]
    centres = as_complex(pose)[tiles, None]
    turns = np.exp(1j * pose[tiles, 2:])
    return as_pairs(centres + turns * arms)


@dataclass(frozen=True, eq=False)
class PosedDesign:
    """A design of linked tiles together with a pose, which gives each tile's (x, y, angle)."""

    design: Design
    pose: Pose


@dataclass(frozen=True)
class GrabPoint:
    """The point of a tile that the mouse has grabbed. It moves and turns with the tile."""

    tile: int
    arm: complex  # from the tile's centre to the point held, in the closed pose

    @classmethod
    def from_position(cls, pose: Pose, tile: int, point: complex) -> "GrabPoint":
        """Return the grab point of the tile that lies at `point` in this pose."""
        centre = as_complex(pose[tile])
        turn_back = np.exp(-1j * pose[tile, 2])
        return cls(tile, complex((point - centre) * turn_back))

    def position(self, pose: Pose) -> complex:
        """Return where the grab point lies in a pose of the tiles."""
        centre = as_complex(pose[self.tile])
        turn = np.exp(1j * pose[self.tile, 2])
        return complex(centre + turn * self.arm)


@dataclass(frozen=True, eq=False)
class DragStep:
    """The result of one step of a mouse drag: the new pose, and whether it came nearer to the mouse.

    If it did not, `stops` holds any contact points that blocked it, and `is_first_order` says whether only an
    infinitesimal motion leads that way.
    """

    pose: AnyPose  # a `Pose` of the tiles, or under the angle method each vertex's (x, y)
    has_moved: bool  # whether the step came any nearer to the target
    is_first_order: bool  # whether a flex leads towards the target, but no finite motion was found
    # The points of contact that blocked the step.
    stops: Complexes = field(default_factory=lambda: np.zeros(0, complex))
