"""Colours, as 0xRRGGBB. The hues follow Okabe and Ito, which colour-blind readers can tell apart."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from kirigui.model.arrays import Floats, Ints


@dataclass(frozen=True)
class Palette:
    background: int
    ink: int
    faint: int
    tile: int
    hole: int
    fixed: int
    implied: int
    accent: int
    good: int
    bad: int
    hues: tuple[int, ...]

    def tint(self, colour: int, strength: float) -> int:
        return _tint(self.background, colour, strength)

    def tints(self, numbers: Ints, strength: float = 0.5) -> Ints:
        return np.asarray(np.array([self.tint(hue, strength) for hue in self.hues])[numbers % len(self.hues)])

    def ramp(self, shares: Floats) -> Ints:
        """From blue through green to yellow, growing lighter all the way, in a few steps."""
        shares = np.round(shares * RAMP_STEPS) / RAMP_STEPS
        return np.where(
            shares < 0.5, blend(0x4A7FC1, 0x3FB59A, 2 * shares), blend(0x3FB59A, 0xF0E442, 2 * shares - 1)
        )


RAMP_STEPS = 24


def blend(first: int, second: int, shares: Floats) -> Ints:
    channels = (
        (first >> shift & 255) * (1 - shares) + (second >> shift & 255) * shares for shift in (16, 8, 0)
    )
    red, green, blue = (np.rint(channel).astype(np.int64).clip(0, 255) for channel in channels)
    colours: Ints = red << 16 | green << 8 | blue
    return colours


@cache
def _tint(background: int, colour: int, strength: float) -> int:
    return int(blend(background, colour, np.array(strength)))


LIGHT = Palette(
    background=0xFFFFFF,
    ink=0x1D2530,
    faint=0x8793A1,
    tile=0xE3E7EC,
    hole=0xFBFCFD,
    fixed=0x0B4F8A,
    implied=0x8CC8EE,
    accent=0xE08A00,
    good=0x007A59,
    bad=0xC94A00,
    hues=(0x0072B2, 0xE69F00, 0x009E73, 0xCC79A7, 0xD55E00, 0x56B4E9, 0x8C7B00, 0x7A5CC0),
)
DARK = Palette(
    background=0x1B1F24,
    ink=0xEEF1F5,
    faint=0x7D8896,
    tile=0x39414B,
    hole=0x22272D,
    fixed=0xA9DBFF,
    implied=0x2F77AD,
    accent=0xFFB52E,
    good=0x35D3A5,
    bad=0xFF8A4D,
    hues=(0x4DA6E8, 0xF0B030, 0x25C79A, 0xE096C0, 0xF5793A, 0xA0D8F8, 0xD8CC40, 0xA78BEE),
)
