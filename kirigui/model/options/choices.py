"""The options that users choose by name, and their defaults. It imports no NumPy, so `--help` is instant."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Self, TypeVar

from kirigui.model.errors import InputError

Part = TypeVar("Part")


class Choice(StrEnum):
    """The base class of options that users pick by name, in files and on the command line."""

    @classmethod
    def named(cls, name: object) -> Self:
        """Return the option of that name, in any letter case, or raise InputError."""
        try:
            return cls(str(name).strip().lower().replace("_", "-"))
        except ValueError:
            raise InputError(f"unknown {cls.noun()} {name!r}; use {', '.join(cls)}") from None

    @classmethod
    def noun(cls) -> str:
        """Return what this kind of option is called in error messages."""
        return cls.__name__.lower()

    @classmethod
    def table(cls, what: str, parts: Mapping[Self, Part]) -> Mapping[Self, Part]:
        """Return a mapping from the options to their parts, after checking that every option has one.

        A missing part stops the import, with an error that calls the part `what`.
        """
        for option in cls:
            if option not in parts:
                raise NotImplementedError(f"the {option} {cls.__name__.lower()} has no {what}")
        return parts


class Method(Choice):
    """The name of a way to make a sheet rigid. `model/methods` has each one's definition."""

    CONNECTION = "connection"
    ANGLE = "angle"
    COORDINATE = "coordinate"
    ORIGAMI = "origami"

    @classmethod
    def named(cls, name: object) -> Self:
        """Return the method of that name. The window's names for the modes are accepted too."""
        modes = {"links": "connection", "angles": "angle", "coordinates": "coordinate"}
        return super().named(modes.get(str(name).strip().lower(), name))


class Propagation(Choice):
    """How far rigidity spreads after a move: by the local rule to the end, by one wave, or exactly."""

    FULL = "full"
    ONE_WAVE = "one-wave"
    EXACT = "exact"


class Rule(Choice):
    """Which of its k candidates a step of a run takes.

    `most` and `least` go by the gain. `product` takes the link with the smallest product of cluster sizes.
    """

    MOST = "most"
    LEAST = "least"
    PRODUCT = "product"

    @property
    def in_words(self) -> str:
        """The rule as legends and tables name it."""
        return "product rule" if self is Rule.PRODUCT else f"{self} efficient"


class ColourBy(Choice):
    """The quantity that a plot's colours and symbols stand for: k, or the sheet's size."""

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
    """The name of an outline in `model/sheets/outlines.py`. A tube is a rectangle with two edges joined."""

    RECTANGLE = "rectangle"
    DISK = "disk"
    ANNULUS = "annulus"
    TUBE = "tube"

    @classmethod
    def named(cls, name: object) -> Self:
        is_square = str(name).strip().lower() == "square"
        return super().named(cls.RECTANGLE if is_square else name)


class Grid(Choice):
    """The name of a kind of lattice in `model/sheets/grids.py`, after the shape of its tiles."""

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
        """The program's name, as it spells that itself."""
        return {Dialect.KIRIGAMI_SIM: "kirigami_sim", Dialect.PYKIRIGAMI: "PyKirigami"}[self]

    @property
    def dimensions(self) -> int:
        """The number of coordinates that the program writes for each corner."""
        return 3 if self is Dialect.PYKIRIGAMI else 2

    @property
    def first_number(self) -> int:
        """The number from which the program counts tiles and corners."""
        return 0 if self is Dialect.PYKIRIGAMI else 1


class Preset(Choice):
    """The name of a published study that can be run again. The methods' definitions say what it covers."""

    PAPER = "paper"
    ORIGAMI = "origami"


DEFAULT_METHOD = Method.CONNECTION  # Every flat sheet allows it.
DEFAULT_SIZE = 10
DEFAULT_ASPECT = 1.5  # a rectangular tile's width over its height
DEFAULT_KS = (1, 2, 5, 10, 25)  # the paper's
DEFAULT_RUNS = 200
DEFAULT_OPENING = 0.7  # how far a sheet of cells, or a folded one, is drawn open
GIF_WIDTH = 420  # in pixels, like the next
FRAME_WIDTH = 1000
