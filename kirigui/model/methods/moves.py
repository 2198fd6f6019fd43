"""The interface of a method's moves, and of the keys under which a design file lists them.

A move links two tiles at a site, or fixes a cell. It is an index into the sheet's sites or cells.
"""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np

from kirigui.model.arrays import ABSENT, Floats, Ints, positions_in
from kirigui.model.errors import InputError
from kirigui.model.sheets.lattice import Lattice
from kirigui.model.sheets.sheet import Sheet


class MoveKey(ABC):
    """One key of a design file that lists moves, such as "links". It translates between the two forms."""

    name: ClassVar[str]
    entry_noun: ClassVar[str | None] = None  # the name of an entry that is four numbers, rather than one
    # The error for a method that lacks this key. It may use {method}, {move_noun} and {able_methods}.
    wrong_method_message: ClassVar[str]

    @abstractmethod
    def encode(self, sheet: Sheet, moves: Ints) -> list[Any]:
        """Return the file's entries for those of the moves that this key lists, in ascending order."""

    @abstractmethod
    def decode(self, sheet: Sheet, entries: list[Any]) -> Ints:
        """Return the moves that a file's entries stand for, or raise InputError at the first wrong entry."""


class MoveSet(ABC):
    """The moves that a method has on any sheet: how many, where they lie, and how files write them."""

    keys: tuple[MoveKey, ...]  # the keys under which a design file lists these moves
    empty_keys: tuple[MoveKey, ...] = ()  # further keys that its files have, always with an empty list
    are_links = False  # The moves pin tiles together, so a design has pieces, welds and slits.
    allow_outlines = True  # Tiles may be left out of the rectangle.

    @abstractmethod
    def unmet_requirement(self, sheet: Sheet) -> str | None:
        """Return the kind of sheet that these moves need, in words, or None if this sheet will do."""

    @abstractmethod
    def count(self, sheet: Sheet) -> int:
        """Return M, the number of moves that can be made on the sheet."""

    @abstractmethod
    def places(self, sheet: Sheet) -> Floats:
        """Return roughly where each move lies, as [move, xy] in edge lengths."""

    @abstractmethod
    def anchors(self, sheet: Lattice) -> Ints:
        """Return an integer point for each move, which no other shares. Edits map moves by these points."""

    @abstractmethod
    def tile_places(self, sheet: Lattice) -> Ints:
        """Return the tiles that each move lies on or between, as [move, tile, (row, column)]."""

    @abstractmethod
    def touched(self, sheet: Sheet) -> Ints:
        """Return for each move the tiles that it links, or the cells beside it, padded with ABSENT."""

    @abstractmethod
    def written(self, sheet: Sheet, moves: Ints) -> list[Any]:
        """Return each move as `kirigui replay` writes it, with the numbers of a design file."""

    def clusters_joined(self, clusters: list[int]) -> list[int]:
        """Return the clusters that a move joins, given the cluster of each tile or cell that it touches."""
        return list(dict.fromkeys(clusters))


def integer_array(values: list[Any]) -> Ints:
    """Return the numbers of tiles, holes or corners as an array, or raise InputError if any is no integer."""
    array = np.array(values)
    if array.size and array.dtype.kind not in "iu":
        raise InputError("tiles, holes and corners are given by whole numbers")
    return array.astype(np.int64)


def find_numbers(noun: str, existing: Ints, wanted: Ints) -> Ints:
    """Return the index of each wanted number among the existing ones, or raise InputError if one is not."""
    found = positions_in(existing, wanted)
    if (found == ABSENT).any():
        raise InputError(missing_number_message(noun, existing, wanted[found == ABSENT][0]))
    return found


def missing_number_message(noun: str, existing: Ints, number: int) -> str:
    """Return the error for a tile's or a hole's number that the sheet does not have."""
    if not len(existing):
        return f"there is no {noun} {number}; this sheet has no {noun}s"
    if existing[0] < number < existing[-1]:
        return f"there is no {noun} {number}; the outline leaves it out"
    return f"there is no {noun} {number}; they run from {existing[0]} to {existing[-1]}"
