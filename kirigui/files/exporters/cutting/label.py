"""A line of text in each cut file, with which reading it back can undo the kerf and find every hinge."""

import re
from dataclasses import dataclass

from kirigui.model.errors import InputError
from kirigui.model.options.cut_options import CutOptions

WORDING = "kirigui, in mm: tile {}, hinge {}, kerf {}, relief {}, setback {}, precision {}"
PATTERN = re.compile(WORDING.replace("{}", r"(\d{1,9}\.\d{4})"))


@dataclass(frozen=True)
class Label:
    """How one of our own cut files was made."""

    options: CutOptions
    longest_setback: float
    precision: float  # of the design's own corners, which may be coarser than the file's digits

    def __str__(self) -> str:
        options = self.options
        lengths = (
            options.tile,
            options.hinge,
            options.kerf,
            options.relief,
            self.longest_setback,
            self.precision,
        )
        return WORDING.format(*(f"{length:.4f}" for length in lengths))

    @classmethod
    def found_in(cls, text: str) -> "Label | None":
        if not (match := PATTERN.search(text)):
            return None
        tile, hinge, kerf, relief, setback, precision = map(float, match.groups())
        try:
            return cls(CutOptions(tile, hinge, kerf, relief=relief), setback, precision)
        except InputError:  # it was changed by hand, and the lines can speak for themselves
            return None
