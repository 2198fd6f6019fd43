"""The symbols and colours of the canvas and the plots.

A colour is an integer, 0xRRGGBB. The hues are Okabe and Ito's, for colour-blind readers.
"""

from dataclasses import dataclass
from enum import StrEnum
from functools import cache

import numpy as np

from kirigui.model.arrays import Floats, Ints

RAMP = (0x4A7FC1, 0x3FB59A, 0xF0E442)
RAMP_STEPS = 24
HASH_MULTIPLIER = 2654435761  # Knuth's multiplicative hash


class Symbol(StrEnum):
    """The marker shapes used in drawings of the sheet and in plots, so that colour is never the only cue."""

    DOT = "dot"
    RING = "ring"
    CROSS = "cross"
    DIAMOND = "diamond"
    TRIANGLE = "triangle"
    SQUARE = "square"
    FRAME = "frame"
    PIN = "pin"
    LINE = "line"
    HAIRLINE = "hairline"
    WEDGE = "wedge"
    BRIDGE = "bridge"
    SLASH = "slash"
    DASHES = "dashes"


@dataclass(frozen=True)
class Palette:
    """The colours of one theme, as 0xRRGGBB, named by their use in drawings of the sheet and in plots."""

    background: int
    ink: int  # text and main lines
    faint: int  # guides and other secondary marks
    material: int  # a linked sheet
    paper: int  # a folded sheet, in full light
    tile: int
    hole: int
    fixed: int  # what the user has fixed or pinned
    implied: int  # a cell that is rigid as a consequence
    accent: int
    good: int
    bad: int
    hues: tuple[int, ...]  # for categories, such as series and clusters

    @property
    def uncut(self) -> int:
        """The colour, as 0xRRGGBB, of a group of tiles that is left in one solid piece."""
        return self.tint(self.faint, 0.75)

    @property
    def mountain(self) -> int:
        """The colour of a mountain crease: reddish, yet distinct from the marks that warn."""
        return self.hues[3]

    def tint(self, colour: int, strength: float) -> int:
        """Return the colour blended with the background: unchanged at strength 1, and invisible at 0."""
        return _tint(self.background, colour, strength)

    def tints(self, numbers: Ints, strength: float = 0.5) -> Ints:
        """Return a 0xRRGGBB colour for each category number, cycling through the palette's hues.

        Each is blended with the background: unchanged at `strength` 1, and invisible at 0.
        """
        tints = np.array([self.tint(hue, strength) for hue in self.hues])
        return tints.take(numbers % len(tints))

    def ramp(self, shares: Floats) -> Ints:
        """Map values from 0 to 1 to colours, from blue through green to yellow.

        The colours grow lighter all the way, in `RAMP_STEPS` steps.
        """
        shares = np.round(shares * RAMP_STEPS) / RAMP_STEPS
        blue, green, yellow = RAMP
        first_half = blend(blue, green, 2 * shares)
        second_half = blend(green, yellow, 2 * shares - 1)
        return np.where(shares < 0.5, first_half, second_half)


def css_colour(colour: int) -> str:
    """Return the colour as a CSS string, "#rrggbb"."""
    return f"#{colour:06x}"


def hash_numbers(numbers: Ints) -> Ints:
    """Return a hash of each number, so that neighbours seldom match when hues are chosen by it."""
    return numbers * HASH_MULTIPLIER >> 14


def blend(first: Ints | int, second: int, shares: Floats) -> Ints:
    """Return a 0xRRGGBB colour for each share, linear in RGB from `first`, at 0, to `second`, at 1."""
    colours: Ints = np.zeros(shares.shape, np.int64)
    for shift in (16, 8, 0):
        start = first >> shift & 255
        end = second >> shift & 255
        channel = np.rint(start * (1 - shares) + end * shares).clip(0, 255)
        colours |= channel.astype(np.int64) << shift
    return colours


@cache
def _tint(background: int, colour: int, strength: float) -> int:
    """Return the 0xRRGGBB blend that is `background` at strength 0 and `colour` at 1. Results are cached."""
    return int(blend(background, colour, np.array(strength)))


LIGHT = Palette(
    background=0xFFFFFF,
    ink=0x1D2530,
    faint=0x8793A1,
    material=0xC5CDD7,
    paper=0xFFFBF0,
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
    material=0x4E5866,
    paper=0x5C5A55,
    tile=0x39414B,
    hole=0x22272D,
    fixed=0xA9DBFF,
    implied=0x2F77AD,
    accent=0xFFB52E,
    good=0x35D3A5,
    bad=0xFF8A4D,
    hues=(0x4DA6E8, 0xF0B030, 0x25C79A, 0xE096C0, 0xF5793A, 0xA0D8F8, 0xD8CC40, 0xA78BEE),
)
