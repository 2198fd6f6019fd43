"""The named options of the model, and their defaults. Free of NumPy, so that `--help` stays instant."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Self, TypeVar

from kirigui.model.errors import InputError

Part = TypeVar("Part")


class Choice(StrEnum):
    """Options that users pick by name, in files and on the command line."""

    @classmethod
    def named(cls, name: object) -> Self:
        """The option of that name, in any letter case."""
        try:
            return cls(str(name).strip().lower().replace("_", "-"))
        except ValueError:
            raise InputError(f"unknown {cls.noun()} {name!r}; use {', '.join(cls)}") from None

    @classmethod
    def noun(cls) -> str:
        return cls.__name__.lower()

    @classmethod
    def table(cls, what: str, parts: Mapping[Self, Part]) -> Mapping[Self, Part]:
        """One layer's part for every option. A missing one stops the import, so no other stands in for it."""
        for option in cls:
            if option not in parts:
                raise NotImplementedError(f"the {option} {cls.__name__.lower()} has no {what}")
        return parts


class Method(Choice):
    """A way of making a sheet rigid. This is only its name: `methods.py` says what it is."""

    CONNECTION = "connection"
    ANGLE = "angle"
    COORDINATE = "coordinate"
    ORIGAMI = "origami"

    @classmethod
    def named(cls, name: object) -> Self:
        """The window's names for the modes will do too."""
        modes = {"links": "connection", "angles": "angle", "coordinates": "coordinate"}
        return super().named(modes.get(str(name).strip().lower(), name))


class Propagation(Choice):
    """How far rigidity spreads from cell to cell after a move."""

    FULL = "full"
    ONE_WAVE = "one-wave"
    EXACT = "exact"


class Rule(Choice):
    """Which of its k candidates a step takes. `product` takes the link between the smallest clusters."""

    MOST = "most"
    LEAST = "least"
    PRODUCT = "product"

    @property
    def in_words(self) -> str:
        return "product rule" if self is Rule.PRODUCT else f"{self} efficient"


class ColourBy(Choice):
    """What the colours and symbols of a plot tell."""

    K = "k"
    SIZE = "size"

    @classmethod
    def noun(cls) -> str:
        return "colouring"

    @classmethod
    def named(cls, name: object) -> Self:
        is_side = str(name).strip().lower() == "l"
        return super().named(cls.SIZE if is_side else name)


class Shape(Choice):
    """The name of an outline in `outlines.py`. A tube is a rectangle with two edges joined."""

    RECTANGLE = "rectangle"
    DISK = "disk"
    ANNULUS = "annulus"
    TUBE = "tube"

    @classmethod
    def named(cls, name: object) -> Self:
        is_square = str(name).strip().lower() == "square"
        return super().named(cls.RECTANGLE if is_square else name)


class Grid(Choice):
    """The name of a kind of lattice in `grids.py`, after its tiles."""

    SQUARE = "square"
    TRIANGLE = "triangle"
    RECTANGLE = "rectangle"
    HEXAGON = "hexagon"


class Dialect(Choice):
    """The program whose conventions a tiling's two text files follow."""

    KIRIGAMI_SIM = "kirigami-sim"
    PYKIRIGAMI = "pykirigami"

    @property
    def program(self) -> str:
        """As that program spells its name."""
        return {Dialect.KIRIGAMI_SIM: "kirigami_sim", Dialect.PYKIRIGAMI: "PyKirigami"}[self]

    @property
    def dimensions(self) -> int:
        return 3 if self is Dialect.PYKIRIGAMI else 2

    @property
    def first_number(self) -> int:
        """Of tiles and corners, in the files that it writes today."""
        return 0 if self is Dialect.PYKIRIGAMI else 1


STUDIES = ("paper", "origami")  # the published ones, each a constructor of `Sweep`
DEFAULT_METHOD = Method.CONNECTION  # every flat sheet takes it
DEFAULT_SIZE = 10
DEFAULT_ASPECT = 1.5  # a rectangular tile's width over its height
DEFAULT_KS = (1, 2, 5, 10, 25)  # the paper's
DEFAULT_RUNS = 200
DEFAULT_OPENING = 0.7  # how far a sheet of cells, or a folded one, is drawn open
GIF_WIDTH = 420  # pixels
FRAME_WIDTH = 1000
