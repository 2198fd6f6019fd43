"""Where a sheet's tiles are once it has moved.

A pose has one row (x, y, angle) for each tile: where its centre is, and how far it has turned.
Points are often complex numbers, which turn by multiplying.
"""

from dataclasses import dataclass

import numpy as np

from kirigui.model.arrays import Floats, as_complex, as_pairs
from kirigui.model.sheet import Sheet


def posed_corners(sheet: Sheet, pose: Floats) -> Floats:
    arms = as_complex(sheet.corners - sheet.centres[:, None])
    return as_pairs(as_complex(pose)[:, None] + np.exp(1j * pose[:, 2:]) * arms)


@dataclass(frozen=True)
class Grip:
    tile: int
    arm: complex  # from the tile's centre to the point held, in the closed pose

    @classmethod
    def at(cls, pose: Floats, tile: int, point: complex) -> "Grip":
        return cls(tile, complex((point - as_complex(pose[tile])) * np.exp(-1j * pose[tile, 2])))

    def point(self, pose: Floats) -> complex:
        return complex(as_complex(pose[self.tile]) + np.exp(1j * pose[self.tile, 2]) * self.arm)


@dataclass(frozen=True, eq=False)
class Dragged:
    pose: Floats
    has_moved: bool
    is_first_order: bool  # the grip could follow to first order, but no further
