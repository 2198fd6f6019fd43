"""A line of text in each cut file, with which reading it back can undo the kerf and find every hinge."""

import re
from dataclasses import dataclass

from kirigui.model.cut_options import CutOptions
from kirigui.model.errors import InputError

NUMBER = r"(\d{1,9}(?:\.\d{1,9})?)"
PATTERN = re.compile(
    f"kirigui, in mm: tile {NUMBER}, hinge {NUMBER}, kerf {NUMBER}, relief {NUMBER}, setback {NUMBER}"
)


@dataclass(frozen=True)
class Label:
    """How one of our own cut files was made."""

    options: CutOptions
    longest_setback: float

    def __str__(self) -> str:
        options = self.options
        lengths = {name: getattr(options, name) for name in ("tile", "hinge", "kerf", "relief")}
        lengths["setback"] = self.longest_setback
        return "kirigui, in mm: " + ", ".join(f"{name} {length:.4f}" for name, length in lengths.items())

    @classmethod
    def found_in(cls, text: str) -> "Label | None":
        if not (match := PATTERN.search(text)):
            return None
        tile, hinge, kerf, relief, setback = map(float, match.groups())
        try:
            return cls(CutOptions(tile, hinge, kerf, relief=relief), setback)
        except InputError:  # it was changed by hand, and the lines can speak for themselves
            return None
