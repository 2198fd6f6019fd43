"""A drawing as its readers give it: lines in millimetres, y upwards, sorted into layers."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kirigui.files.exporters.cutting.label import Label
from kirigui.model.arrays import Complexes, as_pairs
from kirigui.model.errors import InputError
from kirigui.model.limits import MAX_DRAWING_POINTS
from kirigui.model.wording import did_you_mean, printable

CURVE_ERROR = 0.004  # mm: how far the lines that stand for a curve may stray from it
FARTHEST = 1e9  # mm
MOST_DECIMALS = 8
NOT_CUT = ("engrav", "etch", "score", "fold", "text", "label", "dim", "annot", "defpoints", "guide", "note")


@dataclass(frozen=True)
class Layer:
    """Lines that a cutter would treat alike."""

    name: str
    colour: str  # #rrggbb
    is_filled: bool = False  # shapes with no stroke
    is_hidden: bool = False

    def __str__(self) -> str:
        words = [printable(self.name), self.colour, "filled" * self.is_filled, "hidden" * self.is_hidden]
        return " ".join(filter(None, words))


@dataclass(frozen=True, eq=False)
class Stroke:
    """One line; if it is closed, it repeats its first point."""

    points: Complexes
    layer: Layer


@dataclass(frozen=True, eq=False)
class Drawing:
    """All that was drawn, and what the file says of itself."""

    name: str
    strokes: tuple[Stroke, ...]
    precision: float  # mm: the worth of the last digit
    label: Label | None = None  # if it is one of our own cut files
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not self.strokes:
            raise InputError("it holds no lines; text and embedded images are not read")
        if not all(np.abs(as_pairs(stroke.points)).max() < FARTHEST for stroke in self.strokes):
            raise InputError("it has a coordinate that is not a number, or is far too large")

    @cached_property
    def layers(self) -> Counter[Layer]:
        """With the number of lines in each."""
        return Counter(stroke.layer for stroke in self.strokes)

    def usual_layers(self) -> frozenset[Layer]:
        """Those that are likely to be cut: shown, not named for something else, and no mere decoration."""
        counts = self.layers
        layers = list(counts)
        layers = [layer for layer in layers if not layer.is_hidden] or layers
        stroked = sum(counts[layer] for layer in layers if not layer.is_filled)
        layers = [layer for layer in layers if not layer.is_filled or counts[layer] > stroked]
        return frozenset([layer for layer in layers if not _is_named_for_marks(layer)] or layers)

    def layers_named(self, names: Iterable[str]) -> frozenset[Layer]:
        """Each by its name, its colour, or both."""
        found: set[Layer] = set()
        for name in names:
            wanted = name.strip().lower()
            matches = [layer for layer in self.layers if wanted in _names_of(layer)]
            if not matches:
                raise InputError(
                    f"there is no layer or colour {name!r}; {did_you_mean(name, map(str, self.layers))}"
                )
            found.update(matches)
        return frozenset(found)


def _is_named_for_marks(layer: Layer) -> bool:
    words = "".join(letter if letter.isalpha() else " " for letter in layer.name.lower()).split()
    return any(word.startswith(NOT_CUT) for word in words) and "cut" not in words


def _names_of(layer: Layer) -> set[str]:
    return {str(layer).lower(), layer.name.lower(), layer.colour, layer.colour.removeprefix("#")}


def check_point_count(count: int) -> None:
    if count > MAX_DRAWING_POINTS:
        raise InputError(f"its lines have over {MAX_DRAWING_POINTS:,} points, which is the limit")


def last_digit_of(points: Complexes) -> float:
    """Its worth, for points as the file has them. Sums of relative steps may be slightly off."""
    values = as_pairs(points)
    for decimals in range(MOST_DECIMALS):
        scaled = values * 10.0**decimals
        if (np.abs(scaled - scaled.round()) < 1e-4).all():
            return 10.0**-decimals
    return 10.0**-MOST_DECIMALS
