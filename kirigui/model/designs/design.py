"""A design: a sheet, and the moves made on it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from kirigui.model.arrays import ABSENT, Bools, Ints, mask_of, positions_in, unique_in_order
from kirigui.model.designs.uncut import Regions, bodies_of, merge_into_regions, sorted_regions, welds_of
from kirigui.model.display import NotebookDisplay
from kirigui.model.errors import InputError
from kirigui.model.graphs import component_labels
from kirigui.model.methods.registry import (
    DEFINITIONS,
    MethodDefinition,
    methods_on,
    methods_where,
    one_wave_methods,
    why_method_unavailable,
)
from kirigui.model.options.choices import DEFAULT_METHOD, Grid, Method, Propagation, Shape
from kirigui.model.options.cut_options import CutOptions
from kirigui.model.sheets.grids import make_lattice
from kirigui.model.sheets.sheet import Sheet
from kirigui.model.wording import pluralize

NO_MOVES: Ints = np.frombuffer(b"", np.int32)
VOID_REASON = "counting ribbons is wrong around an inner void, such as an annulus or a tube has"


@dataclass(frozen=True, eq=False)
class Design(NotebookDisplay):
    """A sheet, a method, and the moves made. Immutable: every edit gives a new one.

    It holds moves for every method, so that changing the method loses nothing.
    Moves keep the order in which they were made, but equality ignores it.
    The welds of uncut regions are always among its moves, so whatever heeds links heeds them too.
    """

    sheet: Sheet
    method: Method = DEFAULT_METHOD
    propagation: Propagation = Propagation.FULL
    moves_by_method: Mapping[Method, Ints] = field(default_factory=dict)
    title: str = ""
    uncut: Regions = ()
    cut: CutOptions | None = None  # once someone has chosen them

    def __post_init__(self) -> None:
        if self.propagation is Propagation.ONE_WAVE:
            raise InputError(
                f"one-wave propagation is for {one_wave_methods()} sweeps; a design uses full or exact"
            )
        check_method(self.sheet, self.method, self.propagation)
        if self.uncut:
            self._make_welds()

    def _make_welds(self) -> None:
        welds = welds_of(self.sheet, self.uncut)
        by_method = dict(self.moves_by_method)
        for method in methods_where(lambda method: method.moves.are_links):
            made = by_method.get(method, NO_MOVES)
            by_method[method] = _frozen(np.concatenate([welds, made[~np.isin(made, welds)]]))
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
        by_method = (self.moves_by_method.get(method, NO_MOVES) for method in Method)
        moves = (np.sort(made).tobytes() for made in by_method)
        return self.sheet, self.method, self.propagation, self.title, self.uncut, self.cut, *moves

    @property
    def definition(self) -> MethodDefinition:
        return DEFINITIONS[self.method]

    @property
    def has_links(self) -> bool:
        """Whether its moves are links, as cut files, tilings and the rigidity matrix need."""
        return self.definition.moves.are_links

    @property
    def moves(self) -> Ints:
        return self.moves_by_method.get(self.method, NO_MOVES)

    @property
    def welds(self) -> Ints:
        """The moves that stand for uncut material, and cannot be taken back."""
        return welds_of(self.sheet, self.uncut) if self.uncut and self.has_links else NO_MOVES

    @property
    def user_moves(self) -> Ints:
        """The others, which are all that users see, count and save."""
        return self.moves[len(self.welds) :]

    @property
    def bodies(self) -> Ints:
        """By tile: the tiles of one uncut region have one label."""
        return bodies_of(self.sheet, self.uncut)

    @property
    def move_count(self) -> int:
        """M: how many moves there are to make."""
        return self.definition.moves.count(self.sheet)

    @cached_property
    def is_made(self) -> Bools:
        return mask_of(self.moves, self.move_count)

    @cached_property
    def is_user_move(self) -> Bools:
        return mask_of(self.user_moves, self.move_count)

    @property
    def pieces(self) -> Ints:
        """By tile: which of the parts that its links hold together it is in."""
        links = self.moves if self.has_links else NO_MOVES
        return component_labels(self.sheet.tile_count, self.sheet.site_tiles[links])

    @property
    def links(self) -> list[list[int]]:
        """Each as [tile, corner, tile, corner]. Empty unless the method is connection."""
        sites = np.sort(self.user_moves) if self.has_links else NO_MOVES
        return sorted(self.sheet.links_at(sites).tolist())

    @property
    def fixed_tiles(self) -> list[int]:
        cells = self._fixed_cells
        tiles = cells[cells < self.sheet.tile_count]
        return list(self.sheet.tile_numbers[tiles].tolist())

    @property
    def fixed_holes(self) -> list[int]:
        holes = self._fixed_cells - self.sheet.tile_count
        return self.sheet.cells.hole_numbers[holes[holes >= 0]].tolist() if len(holes) else []

    @property
    def _fixed_cells(self) -> Ints:
        return NO_MOVES if self.has_links else np.sort(self.moves)

    def with_links(self, links: Iterable[Sequence[int]]) -> Design:
        """This design with more links, each [tile, corner, tile, corner]."""
        rows = [list(link) for link in links]
        if rows and not self.has_links:
            raise InputError(f"the {self.method} method has no links")
        if wrong := [link for link in rows if len(link) != 4]:
            raise InputError(f"link {wrong[0]}: expected [tile, corner, tile, corner]")
        sites = self.sheet.find_sites(_whole_array(rows).reshape(-1, 4))
        if (sites == ABSENT).any():
            link = rows[int(np.argmax(sites == ABSENT))]
            raise InputError(f"link {link}: {_link_fault(self.sheet, link)}")
        return self.adding(sites)

    def with_fixed(self, tiles: Iterable[int] = (), holes: Iterable[int] = ()) -> Design:
        """This design with more tiles and holes fixed."""
        tile_numbers = _whole_array(list(tiles))
        hole_numbers = _whole_array(list(holes))
        if len(tile_numbers) and self.has_links:
            raise InputError(f"the {self.method} method has links, not fixed tiles")
        if len(hole_numbers) and not self.definition.moves.include_holes:
            able = " or ".join(methods_where(lambda method: method.moves.include_holes))
            raise InputError(f"only the {able} method fixes holes, and this design's method is {self.method}")
        cells = _find("tile", self.sheet.tile_numbers, tile_numbers)
        if len(hole_numbers):
            holes_at = _find("hole", self.sheet.cells.hole_numbers, hole_numbers)
            cells = np.concatenate([cells, holes_at + self.sheet.tile_count])
        return self.adding(cells)

    def with_uncut(self, numbers: Iterable[int], is_uncut: bool = True) -> Design:
        """These tiles left uncut, as one with any region that they touch; or else cut free again."""
        tiles = frozenset(numbers)
        if is_uncut:
            return self.with_regions(merge_into_regions(self.sheet, self.uncut, tiles))
        return self.with_regions(sorted_regions(region - tiles for region in self.uncut))

    def with_regions(self, regions: Iterable[frozenset[int]]) -> Design:
        """In place of its uncut regions. The welds of the old ones leave no links behind."""
        uncut = sorted_regions(regions)
        numbers = [number for region in uncut for number in region]
        _find("tile", self.sheet.tile_numbers, _whole_array(numbers))
        if len(set(numbers)) < len(numbers):
            raise InputError("a tile is in two regions")
        unwelded = {method: self.with_method(method).user_moves for method in methods_on(self.sheet)}
        return replace(self, uncut=uncut, moves_by_method=unwelded)

    def with_moves(self, moves: Ints) -> Design:
        return replace(self, moves_by_method={**self.moves_by_method, self.method: _frozen(moves)})

    def adding(self, moves: Ints) -> Design:
        fresh = unique_in_order(moves[~self.is_made[moves]])
        return self.with_moves(np.concatenate([self.moves, fresh]))

    def removing(self, moves: Ints) -> Design:
        is_removed = mask_of(moves, self.move_count)
        return self.with_moves(self.moves[~is_removed[self.moves]])

    def toggling(self, move: int, *others: int) -> Design:
        """The others follow the first."""
        moves = np.array([move, *others])
        return self.removing(moves) if self.is_made[move] else self.adding(moves)

    def with_method(self, method: Method) -> Design:
        """The same design under another method; `exact` gives way where it would be wrong."""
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
    """A sheet with no moves made."""
    sheet = make_lattice(rows, rows if cols is None else cols, Grid.named(grid), Shape.named(shape))
    return Design(sheet, Method.named(method), Propagation.named(propagation))


def usable_propagation(sheet: Sheet, wanted: Propagation) -> Propagation:
    return Propagation.FULL if wanted is Propagation.EXACT and sheet.has_void else wanted


def check_method(sheet: Sheet, method: Method, propagation: Propagation) -> None:
    if reason := why_method_unavailable(sheet, method):
        raise InputError(reason)
    if DEFINITIONS[method].propagations and usable_propagation(sheet, propagation) is not propagation:
        raise InputError(exact_unavailable_message(sheet))


def check_run(sheet: Sheet, method: Method, propagation: Propagation) -> None:
    """A run may also spread by one wave, which a design cannot."""
    check_method(sheet, method, propagation)
    if propagation is Propagation.ONE_WAVE and propagation not in DEFINITIONS[method].propagations:
        raise InputError(f"one-wave propagation is for the {one_wave_methods()} method only")


def exact_unavailable_message(sheet: Sheet) -> str:
    return f"exact propagation is not available on {sheet.label}: {VOID_REASON}"


def why_no_links(design: Design) -> str | None:
    """Why an export of links cannot be made, if it cannot."""
    if design.has_links:
        return None
    return f"that export is of links, and a design in the {design.method} method has none"


def why_no_slits(design: Design) -> str | None:
    """Why the design has nothing to cut, or to leave uncut, if it has not."""
    if design.definition.is_folded:
        return "origami is folded and not cut, so it has a crease pattern instead"
    return (
        None if design.has_links else f"a design in the {design.method} method has no cut pattern of its own"
    )


def check_is_linked(design: Design) -> None:
    if reason := why_no_links(design):
        raise InputError(reason)


def _frozen(moves: Ints) -> Ints:
    return np.frombuffer(np.asarray(moves, np.int32).tobytes(), np.int32)


def _whole_array(values: list[int] | list[list[int]]) -> Ints:
    array = np.array(values)
    if array.size and array.dtype.kind not in "iu":
        raise InputError("tiles, holes and corners are given by whole numbers")
    return array.astype(np.int64)


def _find(noun: str, existing: Ints, wanted: Ints) -> Ints:
    found = positions_in(existing, wanted)
    if (found == ABSENT).any():
        raise InputError(_missing(noun, existing, wanted[found == ABSENT][0]))
    return found


def _missing(noun: str, existing: Ints, number: int) -> str:
    if not len(existing):
        return f"there is no {noun} {number}; this sheet has no {noun}s"
    if existing[0] < number < existing[-1]:
        return f"there is no {noun} {number}; the outline leaves it out"
    return f"there is no {noun} {number}; they run from {existing[0]} to {existing[-1]}"


def _link_fault(sheet: Sheet, link: list[int]) -> str:
    for number, corner in (link[:2], link[2:]):
        tile = positions_in(sheet.tile_numbers, np.array([number]))[0]
        if tile == ABSENT:
            return _missing("tile", sheet.tile_numbers, number)
        if not 0 <= corner < sheet.corner_counts[tile]:
            return f"tile {number} has no corner {corner}; they run from 0 to {sheet.corner_counts[tile] - 1}"
    if link[0] == link[2]:
        return f"it joins tile {link[0]} to itself"
    tiles = positions_in(sheet.tile_numbers, np.array(link[::2]))
    ends = sheet.corners[tiles, link[1::2]]
    if np.allclose(ends[0], ends[1]):
        return f"tiles {link[0]} and {link[2]} touch there, but share no edge"
    return f"corner {link[1]} of tile {link[0]} and corner {link[3]} of tile {link[2]} do not meet"
