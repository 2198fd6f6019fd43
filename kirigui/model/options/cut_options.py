"""The measurements of a cut, all in millimetres. It imports no NumPy, since `--help` needs it."""

import math
from dataclasses import dataclass

from kirigui.model.errors import InputError

MM_PER_INCH = 25.4
LONGEST_TILE = 10_000
# Width and height, upright. "fit" makes the page as large as the sheet needs.
PAGES = {"a4": (210.0, 297.0), "a3": (297.0, 420.0), "letter": (215.9, 279.4), "fit": None}


@dataclass(frozen=True)
class CutOptions:
    """The measurements for cutting a design out of material, in millimetres, and the page size.

    They are the length of a tile's edge, the widths of the hinges and the kerf, and the diameter of the round
    stress-relief holes at the ends of slits.
    """

    tile: float = 20.0  # the length of an edge
    hinge: float = 1.0  # the width that is left after cutting
    kerf: float = 0.0  # the width that the cutter removes
    page: str = "fit"
    relief: float = 0.0  # the finished diameter of a round hole where a slit ends at a hinge; 0 for none
    preset: str | None = None  # the preset that these values started from

    def __post_init__(self) -> None:
        if not 0 < self.tile <= LONGEST_TILE:
            raise InputError(
                f"the tile size must be above 0 and at most {LONGEST_TILE:,} mm, not {self.tile:g}"
            )
        if not 0 < self.hinge < math.inf:
            raise InputError(f"the hinge width must be above 0 mm, not {self.hinge:g}")
        if not 0 <= self.kerf < self.tile / 4:
            raise InputError(f"the kerf must be from 0 to under a quarter of a tile, {self.tile / 4:g} mm")
        if self.relief and not self.kerf < self.relief < self.tile / 2:
            raise InputError(
                f"a relief hole must be wider than the kerf, {self.kerf:g} mm, "
                f"and narrower than half a tile, {self.tile / 2:g} mm"
            )
        if self.page not in PAGES:
            raise InputError(f"unknown page {self.page!r}; use {', '.join(PAGES)}")

    @property
    def tip_radius(self) -> float:
        """The radius in mm removed around a slit's end: half the kerf, or half the relief hole if wider."""
        return max(self.kerf, self.relief) / 2


# Starting values only: cut the test strip before trusting them with a material.
PRESETS = {
    "laser": CutOptions(tile=20, hinge=0.8, kerf=0.15, preset="laser"),
    "craft": CutOptions(tile=20, hinge=1.5, kerf=0, preset="craft"),
    "paper": CutOptions(tile=25, hinge=2, kerf=0, page="a4", preset="paper"),
}
