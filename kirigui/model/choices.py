"""The named options of the model. Free of NumPy, so that `--help` stays instant."""

from enum import StrEnum
from typing import Self

from kirigui.model.errors import InputError


class Choice(StrEnum):
    @classmethod
    def named(cls, name: object) -> Self:
        """The option of that name, in any letter case."""
        try:
            return cls(str(name).strip().lower().replace("_", "-"))
        except ValueError:
            raise InputError(f"unknown {cls.__name__.lower()} {name!r}; use {', '.join(cls)}") from None


class Method(Choice):
    CONNECTION = "connection"
    ANGLE = "angle"
    COORDINATE = "coordinate"

    @classmethod
    def named(cls, name: object) -> Self:
        """The window's names for the modes will do too."""
        modes = {"links": "connection", "angles": "angle", "coordinates": "coordinate"}
        return super().named(modes.get(str(name).strip().lower(), name))

    @property
    def move_noun(self) -> str:
        return {"connection": "link", "angle": "fixed cell", "coordinate": "fixed tile"}[self]


class Propagation(Choice):
    FULL = "full"
    ONE_WAVE = "one-wave"
    EXACT = "exact"


class Rule(Choice):
    MOST = "most"
    LEAST = "least"


class Shape(Choice):
    RECTANGLE = "rectangle"
    DISK = "disk"
    ANNULUS = "annulus"

    @classmethod
    def named(cls, name: object) -> Self:
        return super().named("rectangle" if str(name).strip().lower() == "square" else name)


class Grid(Choice):
    SQUARE = "square"
    TRIANGLE = "triangle"


class Dialect(Choice):
    KIRIGAMI_SIM = "kirigami-sim"
    PYKIRIGAMI = "pykirigami"


class Overlay(Choice):
    GAINS = "gains"
    SPARE = "spare"
    CLUSTERS = "clusters"
    DETERMINED = "determined"
    RIBBONS = "ribbons"
