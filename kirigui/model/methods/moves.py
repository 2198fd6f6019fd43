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
    """Translates between one list in a design file, such as "links", and the indices of moves.

    A move adds a link, or fixes a tile or a hole.
    """

    name: ClassVar[str]
    entry_noun: ClassVar[str | None] = None  # the name of an entry that is four numbers, rather than one
    # The error for a method that lacks this key. It may use {method}, {move_noun} and {able_methods}.
    wrong_method_message: ClassVar[str]

    @abstractmethod
    def encode(self, sheet: Sheet, moves: Ints) -> list[Any]:
        """Return the sorted design-file entries for those move indices that belong in this key's list."""

    @abstractmethod
    def decode(self, sheet: Sheet, entries: list[Any]) -> Ints:
        """Return the move index for each design-file entry, or raise InputError at the first wrong entry."""


class MoveSet(ABC):
    """The moves that a method can make on a sheet: how many, where they lie, and how files write them.

    A move is one step towards rigidity, such as adding a link or fixing a tile, and is known by its index.
    """

    keys: tuple[MoveKey, ...]  # the keys under which a design file lists these moves
    empty_keys: tuple[MoveKey, ...] = ()  # further keys that its files have, always with an empty list
    are_links = False  # The moves pin tiles together, so a design has pieces, welds and slits.
    allow_outlines = True  # Tiles may be left out of the rectangle.

    @abstractmethod
    def unmet_requirement(self, sheet: Sheet) -> str | None:
        """Return the kind of sheet that these moves need, in words, or None if this sheet will do."""

    @abstractmethod
    def count(self, sheet: Sheet) -> int:
        """Return the number of possible moves (links to add, or tiles and holes to fix) on the sheet."""

    @abstractmethod
    def places(self, sheet: Sheet) -> Floats:
        """Return the rough position of each link, tile or hole to choose: [move, xy] in edge lengths."""

    @abstractmethod
    def anchors(self, sheet: Lattice) -> Ints:
        """Return a distinct integer point on the sheet for each possible move, as [move, xy].

        Mirroring, rotating and pasting find where a link, or a fixed tile or hole, goes by mapping its point.
        """

    @abstractmethod
    def tile_places(self, sheet: Lattice) -> Ints:
        """Return the tiles that each move lies on or between, as [move, tile, (row, column)]."""

    @abstractmethod
    def touched(self, sheet: Sheet) -> Ints:
        """Return for each move the tiles that it links, or the tiles and holes beside what it fixes.

        The result is [move, neighbour] of indices, padded with ABSENT (−1).
        """

    @abstractmethod
    def written(self, sheet: Sheet, moves: Ints) -> list[Any]:
        """Return a JSON value for each of these move indices, in order, as `kirigui replay` writes them.

        Tiles, holes and corners are numbered as in a design file.
        """

    def clusters_joined(self, clusters: list[int]) -> list[int]:
        """Return the distinct rigid clusters that a move joins.

        `clusters` has the cluster label of each tile or hole that the move touches.
        """
        return list(dict.fromkeys(clusters))


def integer_array(values: list[Any]) -> Ints:
    """Return the numbers of tiles, holes or corners as an array, or raise InputError if any is no integer."""
    array = np.array(values)
    if array.size and array.dtype.kind not in "iu":
        raise InputError("tiles, holes and corners are given by whole numbers")
    return array.astype(np.int64)


def find_numbers(noun: str, existing: Ints, wanted: Ints) -> Ints:
    """Return the index in `existing` of each `wanted` number.

    If one is missing, raise an InputError that calls it a `noun`, such as "tile" or "hole".
    """
    found = positions_in(existing, wanted)
    if (found == ABSENT).any():
        raise InputError(missing_number_message(noun, existing, wanted[found == ABSENT][0]))
    return found


def missing_number_message(noun: str, existing: Ints, number: int) -> str:
    """Return the error for a `number` that is not among the sorted `existing` numbers of tiles or holes.

    `noun` is "tile" or "hole".
    """
    if not len(existing):
        return f"there is no {noun} {number}; this sheet has no {noun}s"
    if existing[0] < number < existing[-1]:
        return f"there is no {noun} {number}; the outline leaves it out"
    return f"there is no {noun} {number}; they run from {existing[0]} to {existing[-1]}"
