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
        """Return the lookup table `parts` unchanged, after checking that it has an entry for every option.

        Otherwise raise NotImplementedError, whose message calls the missing entry `what`.
        """
        for option in cls:
            if option not in parts:
                raise NotImplementedError(f"the {option} {cls.__name__.lower()} has no {what}")
        return parts


class Method(Choice):
    """A way to make a sheet rigid, by name.

    The methods link tiles (connection), fix the angles of tiles and holes (angle), fix the corners of tiles
    (coordinate), or keep the quads of a Miura-ori flat (origami).
    """

    CONNECTION = "connection"
    ANGLE = "angle"
    COORDINATE = "coordinate"
    ORIGAMI = "origami"

    @classmethod
    def named(cls, name: object) -> Self:
        """Return the method of that name, or raise InputError.

        The names in the window ("links", "angles" and "coordinates") are accepted too.
        """
        modes = {"links": "connection", "angles": "angle", "coordinates": "coordinate"}
        return super().named(modes.get(str(name).strip().lower(), name))


class Propagation(Choice):
    """How far rigidity is followed after a cell (a tile or a hole) is fixed.

    A local rule makes a cell rigid once enough cells around it are. `full` repeats that rule until nothing
    changes, and `one-wave` applies it once everywhere. `exact` finds every cell that geometry forces to be
    rigid, even where the rule cannot show it.
    """

    FULL = "full"
    ONE_WAVE = "one-wave"
    EXACT = "exact"


class Rule(Choice):
    """How each step of a run picks one of its k randomly drawn candidate moves.

    `most` takes the move that adds the most rigidity, and `least` the one that adds the least. `product`
    takes the link whose two rigid clusters have the smallest product of sizes.
    """

    MOST = "most"
    LEAST = "least"
    PRODUCT = "product"

    @property
    def in_words(self) -> str:
        """The name of this way of picking moves in legends and tables, such as "most efficient"."""
        return "product rule" if self is Rule.PRODUCT else f"{self} efficient"


class ColourBy(Choice):
    """What a plot's colours and symbols stand for: k (the candidate moves per step), or the sheet's size."""

    K = "k"
    SIZE = "size"

    @classmethod
    def noun(cls) -> str:
        """Return "colouring", which is what error messages call this option."""
        return "colouring"

    @classmethod
    def named(cls, name: object) -> Self:
        """Return the option of that name, or raise InputError. "L", a sheet's side, also means `size`."""
        is_side = str(name).strip().lower() == "l"
        return super().named(cls.SIZE if is_side else name)


class Shape(Choice):
    """The overall outline of a sheet, by name. A tube is a rectangle with its left and right edges joined."""

    RECTANGLE = "rectangle"
    DISK = "disk"
    ANNULUS = "annulus"
    TUBE = "tube"

    @classmethod
    def named(cls, name: object) -> Self:
        """Return the outline of that name, or raise InputError. "square" also means `rectangle`."""
        is_square = str(name).strip().lower() == "square"
        return super().named(cls.RECTANGLE if is_square else name)


class Grid(Choice):
    """The shape of the equal tiles of a regular sheet, by name: square, triangle, rectangle or hexagon."""

    SQUARE = "square"
    TRIANGLE = "triangle"
    RECTANGLE = "rectangle"
    HEXAGON = "hexagon"


class Dialect(Choice):
    """The other program, kirigami_sim or PyKirigami, whose text format a tiling's files follow.

    Both use one file of corner coordinates and one of links, but they differ in the number of coordinates,
    and in counting from 0 or 1.
    """

    KIRIGAMI_SIM = "kirigami-sim"
    PYKIRIGAMI = "pykirigami"

    @property
    def program(self) -> str:
        """The name of the program that uses this file format: "kirigami_sim" or "PyKirigami"."""
        return {Dialect.KIRIGAMI_SIM: "kirigami_sim", Dialect.PYKIRIGAMI: "PyKirigami"}[self]

    @property
    def dimensions(self) -> int:
        """The coordinates per corner in this file format: 3 for PyKirigami, and 2 for kirigami_sim."""
        return 3 if self is Dialect.PYKIRIGAMI else 2

    @property
    def first_number(self) -> int:
        """The number of the first tile or corner in this file format: 0 (PyKirigami) or 1 (kirigami_sim)."""
        return 0 if self is Dialect.PYKIRIGAMI else 1


class Preset(Choice):
    """The name of a published set of sweeps that `kirigui sweep --preset` runs again.

    `paper` is that of Choi, Liu and Mahadevan (2023) on kirigami, and `origami` is that of Li and Choi
    (2025).
    """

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
