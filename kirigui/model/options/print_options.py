"""The size of a printed figure. It imports no NumPy, since `--help` needs it."""

import re
from dataclasses import dataclass
from typing import Self

from kirigui.model.errors import InputError
from kirigui.model.wording import parse_number

COLUMN_WIDTHS = {"one-column": 85.0, "two-column": 175.0}  # mm
DEFAULT_FONT_PT = 8.0
LENGTH_RANGE = (40, 500)  # mm
FONT_RANGE = (4, 24)


@dataclass(frozen=True)
class PrintOptions:
    """A figure's size in millimetres, and its font size in points.

    With no height, the axes get a usual shape and the legend gets the space that it needs.
    """

    width: float = COLUMN_WIDTHS["one-column"]
    height: float | None = None
    font_size: float = DEFAULT_FONT_PT

    def __post_init__(self) -> None:
        for name, value, (lowest, highest), unit in (
            ("width", self.width, LENGTH_RANGE, "mm"),
            ("height", self.height, LENGTH_RANGE, "mm"),
            ("font size", self.font_size, FONT_RANGE, "pt"),
        ):
            if value is not None and not lowest <= value <= highest:
                raise InputError(
                    f"a figure's {name} must be from {lowest} to {highest} {unit}, not {value:g}"
                )

    @classmethod
    def parsed(cls, size: str, font_size: float = DEFAULT_FONT_PT) -> Self:
        """Return the options for a typed figure size and a font size in points, or raise InputError.

        `size` is "one-column", "two-column", or millimetres such as "120" or "120x80".
        """
        text = size.strip().lower()
        if text in COLUMN_WIDTHS:
            return cls(COLUMN_WIDTHS[text], None, font_size)
        if not (match := re.fullmatch(r"([\d.,]+)\s*(?:[x×]\s*([\d.,]+))?\s*(?:mm)?", text)):
            presets = ", ".join(COLUMN_WIDTHS)
            raise InputError(f"a figure's size is {presets}, or mm such as 120 or 120x80, not {size!r}")
        height = parse_number("the height", match[2]) if match[2] else None
        return cls(parse_number("the width", match[1]), height, font_size)
