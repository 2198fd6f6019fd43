"""The `Design`, the one value that is edited, analysed, drawn and saved."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from kirigui.model.arrays import Bools, Ints, mask_of, unique_in_order
from kirigui.model.designs.uncut import Regions, bodies_of, merge_into_regions, sorted_regions, welds_of
from kirigui.model.display import NotebookDisplay
from kirigui.model.errors import InputError
from kirigui.model.graphs import component_labels
from kirigui.model.methods.cells import FIXED_HOLES, FIXED_TILES
from kirigui.model.methods.definition import MethodDefinition
from kirigui.model.methods.links import LINKS
from kirigui.model.methods.moves import MoveKey, find_numbers, integer_array
from kirigui.model.methods.registry import (
    DEFINITIONS,
    methods_on,
    methods_where,
    one_wave_methods,
    why_method_unavailable,
)
from kirigui.model.options.choices import DEFAULT_METHOD, Grid, Method, Propagation, Shape
from kirigui.model.options.cut_options import CutOptions
from kirigui.model.sheets.grids import make_lattice
from kirigui.model.sheets.lattice import Lattice
from kirigui.model.sheets.sheet import Sheet
from kirigui.model.wording import pluralize

NO_MOVES: Ints = np.frombuffer(b"", np.int32)
VOID_REASON = "counting ribbons is wrong around an inner void, such as an annulus or a tube has"


@dataclass(frozen=True, eq=False)
class Design(NotebookDisplay):
    """A design is a sheet, a method, and the moves made on it. It is immutable: every edit gives a new one.

    The method is a way to make the sheet rigid, and a move is one step of it: adding a link, or fixing a tile
    or a hole. Start from `new_design` or `load_design`, and add moves with `with_links` or `with_fixed`.

    >>> design = new_design(2).with_links([[0, 1, 1, 0], [0, 3, 2, 0]])
    >>> design
    <Design: 2×2, 2 links>

    A design holds moves for every method, so that changing the method loses nothing. Moves keep the order
    in which they were made, but equality ignores it. Uncut regions are held solid by links, called
    welds, that are always among the moves. So code that heeds links heeds uncut regions too.
    """

    sheet: Sheet
    method: Method = DEFAULT_METHOD
    propagation: Propagation = Propagation.FULL
    moves_by_method: Mapping[Method, Ints] = field(default_factory=dict)
    title: str = ""
    uncut: Regions = ()
    cut: CutOptions | None = None  # None until the user has chosen them

    def __post_init__(self) -> None:
        if self.propagation is Propagation.ONE_WAVE:
            raise InputError(
                f"one-wave propagation is for {one_wave_methods()} sweeps; a design uses full or exact"
            )
        check_method(self.sheet, self.method, self.propagation)
        if self.uncut:
            self._add_welds()

    def _add_welds(self) -> None:
        """Put the welds, the links that hold uncut regions solid, first among this new design's links."""
        welds = welds_of(self.sheet, self.uncut)
        by_method = dict(self.moves_by_method)
        for method in methods_where(lambda definition: definition.moves.are_links):
            made = by_method.get(method, NO_MOVES)
            by_method[method] = _read_only(np.concatenate([welds, made[~np.isin(made, welds)]]))
        object.__setattr__(self, "moves_by_method", by_method)

    def __repr__(self) -> str:
        return f"<Design: {self.sheet.label}, {pluralize(len(self.user_moves), self.definition.move_noun)}>"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Design) or len(self.moves) != len(other.moves):
            return False
        return self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    @cached_property
    def _identity(self) -> tuple[object, ...]:
        """The tuple that equality and hashing use: every field, with each method's moves sorted."""
        by_method = (self.moves_by_method.get(method, NO_MOVES) for method in Method)
        moves = (np.sort(made).tobytes() for made in by_method)
        return self.sheet, self.method, self.propagation, self.title, self.uncut, self.cut, *moves

    @property
    def definition(self) -> MethodDefinition:
        """The fixed facts about the design's method of making a sheet rigid: its moves, exports and names."""
        return DEFINITIONS[self.method]

    @property
    def lattice(self) -> Lattice:
        """The sheet as a regular grid of rows and columns. It raises InputError for an imported tiling."""
        return Lattice.of(self.sheet)

    @property
    def has_links(self) -> bool:
        """Whether the design's method works by linking tiles, even if no link has been made yet."""
        return self.definition.moves.are_links

    @property
    def moves(self) -> Ints:
        """The indices of the moves made (links added, or tiles and holes fixed) under the current method.

        They are in the order made, after any links that stand for uncut material.
        """
        return self.moves_by_method.get(self.method, NO_MOVES)

    @property
    def welds(self) -> Ints:
        """The site indices of the links that stand for uncut material, which the user cannot remove.

        It is empty if the design's method has no links.
        """
        return welds_of(self.sheet, self.uncut) if self.uncut and self.has_links else NO_MOVES

    @property
    def user_moves(self) -> Ints:
        """The indices of the moves that the user made (links added, or tiles and holes fixed), in order.

        The links that stand for uncut material are left out.
        """
        return self.moves[len(self.welds) :]

    @property
    def bodies(self) -> Ints:
        """For each tile, the label (from 0) of its solid piece of material. Only uncut tiles share one."""
        return bodies_of(self.sheet, self.uncut)

    @property
    def move_count(self) -> int:
        """The number of possible moves (links to add, or tiles and holes to fix), whether made or not."""
        return self.definition.moves.count(self.sheet)

    @cached_property
    def is_made(self) -> Bools:
        """A mask over all possible moves (links to add, or tiles and holes to fix) of those that are made.

        The links between tiles that are left uncut, as one piece, count as made.
        """
        return mask_of(self.moves, self.move_count)

    @cached_property
    def is_user_move(self) -> Bools:
        """A mask over all possible moves (links to add, or tiles and holes to fix) of those the user made.

        The links that stand for uncut material do not count.
        """
        return mask_of(self.user_moves, self.move_count)

    @property
    def pieces(self) -> Ints:
        """For each tile, the label (from 0) of its connected component in the graph of tiles and links."""
        links = self.moves if self.has_links else NO_MOVES
        return component_labels(self.sheet.tile_count, self.sheet.site_tiles[links])

    @property
    def links(self) -> list[list[int]]:
        """The user's links as sorted [tile, corner, tile, corner] lists; empty if the method has no links."""
        return self.entries(LINKS)

    @property
    def fixed_tiles(self) -> list[int]:
        """The sorted numbers of the tiles that the user has made rigid, or kept flat in origami."""
        return self.entries(FIXED_TILES)

    @property
    def fixed_holes(self) -> list[int]:
        """The sorted numbers of the holes whose angles the user has fixed. Only the angle method has any."""
        return self.entries(FIXED_HOLES)

    def with_links(self, links: Iterable[Sequence[int]]) -> Design:
        """Return this design with more links, each given as [tile, corner, tile, corner].

        Tiles are numbered row by row from 0, and a square's corners clockwise from its top left. It raises
        InputError if the method has no links, or if the two corners of a link do not meet.

        >>> new_design(1, 2).with_links([[0, 1, 1, 0]]).links
        [[0, 1, 1, 0]]
        """
        return self.with_entries(LINKS, links)

    def with_fixed(self, tiles: Iterable[int] = (), holes: Iterable[int] = ()) -> Design:
        """Return this design with more tiles and holes made rigid. Both are numbered row by row from 0.

        It raises InputError if the method cannot fix that kind, or if the sheet lacks one of the numbers.

        >>> design = new_design(3, method="angle").with_fixed(tiles=[4, 1], holes=[0])
        >>> design.fixed_tiles, design.fixed_holes
        ([1, 4], [0])
        """
        return self.with_entries(FIXED_TILES, tiles).with_entries(FIXED_HOLES, holes)

    def entries(self, key: MoveKey) -> list[Any]:
        """Return the list that a design file holds under `key`, such as "links" or "fixed_tiles".

        It is empty if the design's method does not use that key.
        """
        return key.encode(self.sheet, self.user_moves) if key in self.definition.moves.keys else []

    def with_entries(self, key: MoveKey, entries: Iterable[Any]) -> Design:
        """Return this design with `entries` added, given as a design file lists them under `key`.

        The key is one such as "links" or "fixed_tiles". It raises InputError for an invalid entry, or for
        entries under a key that the design's method does not use.
        """
        listed = list(entries)
        if not listed:
            return self
        if key not in self.definition.moves.keys:
            able_methods = " or ".join(methods_where(lambda definition: key in definition.moves.keys))
            words = {"method": self.method, "move_noun": self.definition.move_noun}
            raise InputError(key.wrong_method_message.format(able_methods=able_methods, **words))
        return self.adding(key.decode(self.sheet, listed))

    def with_uncut(self, numbers: Iterable[int], is_uncut: bool = True) -> Design:
        """Return this design with the tiles of these `numbers` left uncut, or cut free if not `is_uncut`.

        Tiles that are left uncut become one solid region, together with any such region that they touch.
        """
        tiles = frozenset(numbers)
        if is_uncut:
            return self.with_regions(merge_into_regions(self.sheet, self.uncut, tiles))
        return self.with_regions(sorted_regions(region - tiles for region in self.uncut))

    def with_regions(self, regions: Iterable[frozenset[int]]) -> Design:
        """Return this design with its uncut regions replaced.

        Each region is a set of tile numbers that stay one solid piece. It raises InputError if a tile does
        not exist or is in two regions.
        """
        uncut = sorted_regions(regions)
        numbers = [number for region in uncut for number in region]
        find_numbers("tile", self.sheet.tile_numbers, integer_array(numbers))
        if len(set(numbers)) < len(numbers):
            raise InputError("a tile is in two regions")
        unwelded = {method: self.with_method(method).user_moves for method in methods_on(self.sheet)}
        return replace(self, uncut=uncut, moves_by_method=unwelded)

    def with_moves(self, moves: Ints) -> Design:
        """Return this design with the moves of its current method replaced by those of these indices.

        A move adds a link, or fixes a tile or a hole. The links that stand for uncut material stay.
        """
        return replace(self, moves_by_method={**self.moves_by_method, self.method: _read_only(moves)})

    def adding(self, moves: Ints) -> Design:
        """Return this design with more moves (links, or fixed tiles and holes), given by index.

        Those that are made already are skipped.
        """
        fresh = unique_in_order(moves[~self.is_made[moves]])
        return self.with_moves(np.concatenate([self.moves, fresh]))

    def removing(self, moves: Ints) -> Design:
        """Return this design without these moves (links, or fixed tiles and holes), given by index.

        The links that stand for uncut material stay.
        """
        is_removed = mask_of(moves, self.move_count)
        return self.with_moves(self.moves[~is_removed[self.moves]])

    def toggling(self, move: int, *others: int) -> Design:
        """Return this design with `move` and `others` all removed if `move` is made, or else all added.

        Each is the index of a link, or of a tile or hole to fix.
        """
        moves = np.array([move, *others])
        return self.removing(moves) if self.is_made[move] else self.adding(moves)

    def with_method(self, method: Method) -> Design:
        """Return this design under another method of making it rigid, keeping the moves of every method.

        On a sheet with an inner gap, exact propagation of rigidity is replaced by the local rule ("full").
        """
        return replace(self, method=method, propagation=usable_propagation(self.sheet, self.propagation))


def new_design(
    rows: int,
    cols: int | None = None,
    *,
    method: str = DEFAULT_METHOD.value,
    propagation: str = "full",
    shape: str = "rectangle",
    grid: str = "square",
) -> Design:
    """Return a design of `rows` × `cols` tiles with no moves made. It is square if `cols` is left out.

    `method` is "connection", "angle", "coordinate" or "origami". `propagation`, which is "full" or "exact",
    says how far rigidity spreads under the angle and coordinate methods. `shape` is the outline:
    "rectangle", "disk", "annulus" or "tube". `grid` names the tiles: "square", "triangle", "rectangle" or
    "hexagon". It raises InputError for an unknown name, or for a method that does not suit the sheet.

    >>> new_design(4, 6, method="angle")
    <Design: 4×6, 0 fixed cells>
    """
    sheet = make_lattice(rows, rows if cols is None else cols, Grid.named(grid), Shape.named(shape))
    return Design(sheet, Method.named(method), Propagation.named(propagation))


def usable_propagation(sheet: Sheet, wanted: Propagation) -> Propagation:
    """Return the `wanted` way of spreading rigidity between tiles and holes, if the sheet allows it.

    `EXACT` is wrong on a tube or around an inner gap, so there it gives way to `FULL`, the local rule.
    """
    return Propagation.FULL if wanted is Propagation.EXACT and sheet.has_void else wanted


def check_method(sheet: Sheet, method: Method, propagation: Propagation) -> None:
    """Raise InputError unless the sheet allows this method, and this way of spreading rigidity."""
    if reason := why_method_unavailable(sheet, method):
        raise InputError(reason)
    if DEFINITIONS[method].propagations and usable_propagation(sheet, propagation) is not propagation:
        raise InputError(exact_unavailable_message(sheet))


def check_run(sheet: Sheet, method: Method, propagation: Propagation) -> None:
    """Raise InputError unless a run on the sheet can use this method and this way of spreading rigidity.

    Unlike a design, a run of the angle method may use `ONE_WAVE`, which spreads it just one step per move.
    """
    check_method(sheet, method, propagation)
    if propagation is Propagation.ONE_WAVE and propagation not in DEFINITIONS[method].propagations:
        raise InputError(f"one-wave propagation is for the {one_wave_methods()} method only")


def exact_unavailable_message(sheet: Sheet) -> str:
    """Return the error for asking for the exact rigidity test on a tube or a sheet with an inner gap."""
    return f"exact propagation is not available on {sheet.label}: {VOID_REASON}"


def _read_only(moves: Ints) -> Ints:
    """Return a read-only int32 copy of an array of move indices."""
    return np.frombuffer(np.asarray(moves, np.int32).tobytes(), np.int32)
