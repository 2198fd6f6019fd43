"""What a move acts on: a link site, a cell, or a tile. A move is an index into those."""

from abc import ABC, abstractmethod
from typing import Any

from kirigui.model.arrays import Floats, Ints
from kirigui.model.sheets.cells import VERTEX_OFFSETS
from kirigui.model.sheets.lattice import ANCHOR_STEPS, Lattice
from kirigui.model.sheets.sheet import Sheet


class MoveSet(ABC):
    """The set of moves that a method has on any sheet."""

    are_links = False  # or else they fix cells
    include_holes = False
    allow_outlines = True  # or else they need the whole rectangle
    file_keys: tuple[str, ...] = ("fixed_tiles", "fixed_holes")  # in a design file, and on `Design`

    @abstractmethod
    def unmet_requirement(self, sheet: Sheet) -> str | None:
        """What kind of sheet these moves need, if this is not one."""

    @abstractmethod
    def count(self, sheet: Sheet) -> int:
        """M: how many there are to make."""

    @abstractmethod
    def places(self, sheet: Sheet) -> Floats:
        """Roughly where each lies, in edges."""

    @abstractmethod
    def anchors(self, sheet: Lattice) -> Ints:
        """A whole-numbered point for each, which no other shares. Edits move these about."""

    @abstractmethod
    def tile_places(self, sheet: Lattice) -> Ints:
        """[move, tile, (row, column)]: the tiles that each lies on or between."""

    @abstractmethod
    def touched(self, sheet: Sheet) -> Ints:
        """By move: the tiles that it links or the cells beside it, padded with ABSENT."""

    @abstractmethod
    def written(self, sheet: Sheet, moves: Ints) -> list[Any]:
        """Each as a design file has it."""


class SiteMoves(MoveSet):
    """Each links two tiles at a corner."""

    are_links = True
    file_keys = ("links",)

    def unmet_requirement(self, sheet: Sheet) -> str | None:
        return "a flat sheet, not a tube" if sheet.is_tube else None

    def count(self, sheet: Sheet) -> int:
        return len(sheet.sites)

    def places(self, sheet: Sheet) -> Floats:
        between_tiles: Floats = sheet.centres[sheet.site_tiles].mean(axis=1)
        return between_tiles

    def anchors(self, sheet: Lattice) -> Ints:
        """A quarter of the way along the shared edge."""
        own_ends = sheet.site_ends(sheet.integer_corners)[:, 0]
        by_edge = own_ends.reshape(-1, 2, 2)
        other_ends = by_edge[:, ::-1].reshape(-1, 2)
        return (3 * own_ends + other_ends) * (ANCHOR_STEPS // 4)

    def tile_places(self, sheet: Lattice) -> Ints:
        return sheet.places[sheet.site_tiles]

    def touched(self, sheet: Sheet) -> Ints:
        return sheet.site_tiles

    def written(self, sheet: Sheet, moves: Ints) -> list[Any]:
        return list(sheet.links_at(moves).tolist())


class TileMoves(MoveSet):
    """Each fixes a tile of a sheet of squares."""

    def unmet_requirement(self, sheet: Sheet) -> str | None:
        return None if sheet.has_cells else "a sheet of squares"

    def count(self, sheet: Sheet) -> int:
        return sheet.tile_count

    def places(self, sheet: Sheet) -> Floats:
        return sheet.cells.grid_centres[: self.count(sheet)]

    def anchors(self, sheet: Lattice) -> Ints:
        return sheet.tile_anchors

    def tile_places(self, sheet: Lattice) -> Ints:
        """A tile's centre is whole, and a hole's lies halfway between four."""
        rows_and_columns = self.places(sheet)[:, None, ::-1]
        places: Ints = (rows_and_columns + VERTEX_OFFSETS / 2).astype(int)
        return places

    def touched(self, sheet: Sheet) -> Ints:
        return sheet.cells.neighbours

    def written(self, sheet: Sheet, moves: Ints) -> list[Any]:
        return list(sheet.tile_numbers[moves].tolist())


class CellMoves(TileMoves):
    """Each fixes a tile or a hole. The tiles are numbered first."""

    include_holes = True

    def count(self, sheet: Sheet) -> int:
        return len(sheet.cells)

    def anchors(self, sheet: Lattice) -> Ints:
        from_corner = sheet.cells.grid_centres + 0.5
        return (ANCHOR_STEPS * from_corner).astype(int)

    def written(self, sheet: Sheet, moves: Ints) -> list[Any]:
        """With the key, since a number alone could be either."""
        numbers = [*sheet.tile_numbers.tolist(), *sheet.cells.hole_numbers.tolist()]
        return [{f"fixed_{sheet.cells.noun(move)}s": [numbers[move]]} for move in moves.tolist()]
