"""Where a sheet's tiles are once it has moved.

A pose has one row (x, y, angle) for each tile: where its centre is, and how far it has turned.
Points are often complex numbers, which turn by multiplying.
"""

from dataclasses import dataclass, field

import numpy as np

from kirigui.model.arrays import Complexes, Floats, Ints, as_complex, as_pairs
from kirigui.model.designs.design import Design
from kirigui.model.limits import MAX_MOVING_TILES
from kirigui.model.sheets.sheet import Sheet

STANDSTILL = 2e-3  # in edges


def why_too_large(sheet: Sheet) -> str | None:
    if sheet.tile_count > MAX_MOVING_TILES:
        return f"only sheets of up to {MAX_MOVING_TILES:,} tiles can be moved"
    return None


def posed_corners(sheet: Sheet, pose: Floats) -> Floats:
    return carried(sheet, pose, np.arange(sheet.tile_count), as_complex(sheet.corners))


def carried(sheet: Sheet, pose: Floats, tiles: Ints, points: Complexes) -> Floats:
    """[tile, point, xy]: where each of these tiles has taken its points of the closed sheet."""
    arms = points - as_complex(sheet.centres)[tiles, None]
    centres = as_complex(pose)[tiles, None]
    turns = np.exp(1j * pose[tiles, 2:])
    return as_pairs(centres + turns * arms)


@dataclass(frozen=True, eq=False)
class Posed:
    """A linked design, and where its tiles lie."""

    design: Design
    pose: Floats


@dataclass(frozen=True)
class Grip:
    """The point of a tile that the hand holds, which moves and turns with the tile."""

    tile: int
    arm: complex  # from the tile's centre to the point held, in the closed pose

    @classmethod
    def at(cls, pose: Floats, tile: int, point: complex) -> "Grip":
        centre = as_complex(pose[tile])
        turn_back = np.exp(-1j * pose[tile, 2])
        return cls(tile, complex((point - centre) * turn_back))

    def point(self, pose: Floats) -> complex:
        centre = as_complex(pose[self.tile])
        turn = np.exp(1j * pose[self.tile, 2])
        return complex(centre + turn * self.arm)


@dataclass(frozen=True, eq=False)
class Dragged:
    """Where one step of a drag has left the sheet, and whether it got any nearer to the target."""

    pose: Floats
    has_moved: bool
    is_first_order: bool  # the grip could follow to first order, but no further
    stops: Complexes = field(default_factory=lambda: np.zeros(0, complex))  # the contacts that held it back
