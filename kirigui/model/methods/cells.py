"""The angle and coordinate methods, in which a move fixes a cell of the opened sheet: a tile or a hole."""

from typing import Any

import numpy as np

from kirigui.model.arrays import Floats, Ints
from kirigui.model.methods.definition import PAPER_STUDY, MethodDefinition, PaperFit
from kirigui.model.methods.moves import MoveKey, MoveSet, find_numbers, integer_array
from kirigui.model.options.choices import Propagation
from kirigui.model.sheets.cells import VERTEX_OFFSETS
from kirigui.model.sheets.lattice import ANCHOR_STEPS, Lattice
from kirigui.model.sheets.sheet import Sheet


class FixedTilesKey(MoveKey):
    """Reads and writes a design file's "fixed_tiles" list: the numbers of the tiles that are made rigid."""

    name = "fixed_tiles"
    wrong_method_message = "the {method} method has {move_noun}s, not fixed tiles"

    def encode(self, sheet: Sheet, moves: Ints) -> list[Any]:
        """Return the sorted tile numbers for those of the move indices that fix a tile rather than a hole."""
        tiles = np.sort(moves[moves < sheet.tile_count])
        return list(sheet.tile_numbers[tiles].tolist())

    def decode(self, sheet: Sheet, entries: list[Any]) -> Ints:
        """Return the move index for each tile number in `entries`, or raise InputError for a wrong one."""
        return find_numbers("tile", sheet.tile_numbers, integer_array(entries))


class FixedHolesKey(MoveKey):
    """Reads and writes a design file's "fixed_holes" list: the numbers of the holes that are made rigid."""

    name = "fixed_holes"
    wrong_method_message = "only the {able_methods} method fixes holes, and this design's method is {method}"

    def encode(self, sheet: Sheet, moves: Ints) -> list[Any]:
        """Return the sorted hole numbers for those of the move indices that fix a hole rather than a tile."""
        holes = np.sort(moves[moves >= sheet.tile_count]) - sheet.tile_count
        return list(sheet.cells.hole_numbers[holes].tolist())

    def decode(self, sheet: Sheet, entries: list[Any]) -> Ints:
        """Return the move index for each hole number in `entries`, or raise InputError for a wrong one."""
        return find_numbers("hole", sheet.cells.hole_numbers, integer_array(entries)) + sheet.tile_count


FIXED_TILES = FixedTilesKey()
FIXED_HOLES = FixedHolesKey()


class TileMoves(MoveSet):
    """The possible moves of the coordinate method: move i fixes the corners of square tile i."""

    keys: tuple[MoveKey, ...] = (FIXED_TILES,)
    empty_keys: tuple[MoveKey, ...] = (FIXED_HOLES,)

    def unmet_requirement(self, sheet: Sheet) -> str | None:
        """Return None if the sheet's tiles are squares, or else "a sheet of squares" for an error message."""
        return None if sheet.has_cells else "a sheet of squares"

    def count(self, sheet: Sheet) -> int:
        """Return the number of possible moves, which is one for each tile."""
        return sheet.tile_count

    def places(self, sheet: Sheet) -> Floats:
        """Return the centre of the tile or hole that each move fixes, as [move, xy] in edge lengths.

        It is measured on the closed sheet, from the centre of the top left tile.
        """
        return sheet.cells.grid_centres[: self.count(sheet)]

    def anchors(self, sheet: Lattice) -> Ints:
        """Return the integer point that identifies each move, as [move, xy]: its tile's scaled centroid."""
        return sheet.tile_anchors

    def tile_places(self, sheet: Lattice) -> Ints:
        """Return the tiles at what each move fixes, as [move, 4, (row, column)].

        A tile is listed four times, and a hole gives the four tiles around it.
        """
        # A tile's centre is an integer point, and a hole's lies halfway between four.
        rows_and_columns = self.places(sheet)[:, None, ::-1]
        places: Ints = (rows_and_columns + VERTEX_OFFSETS / 2).astype(int)
        return places

    def touched(self, sheet: Sheet) -> Ints:
        """Return the neighbours of each cell (tile or hole) as [cell, 4], with ABSENT (−1) for none."""
        return sheet.cells.neighbours

    def written(self, sheet: Sheet, moves: Ints) -> list[Any]:
        """Return the number that a design file gives to the tile that each of these moves fixes."""
        return list(sheet.tile_numbers[moves].tolist())


class CellMoves(TileMoves):
    """The possible moves of the angle method: each fixes the angles of a tile or a hole.

    The tiles are numbered first.
    """

    keys = (FIXED_TILES, FIXED_HOLES)
    empty_keys = ()

    def count(self, sheet: Sheet) -> int:
        """Return the number of possible moves, which is one for each tile and each hole."""
        return len(sheet.cells)

    def anchors(self, sheet: Lattice) -> Ints:
        """Return the integer point that identifies each move, as [move, xy].

        It is the scaled centre of the tile or hole that the move fixes.
        """
        from_corner = sheet.cells.grid_centres + 0.5
        return (ANCHOR_STEPS * from_corner).astype(int)

    def written(self, sheet: Sheet, moves: Ints) -> list[Any]:
        """Return each of these move indices as {"fixed_tiles": [number]} or {"fixed_holes": [number]}."""
        numbers = [*sheet.tile_numbers.tolist(), *sheet.cells.hole_numbers.tolist()]
        return [{f"fixed_{sheet.cells.noun(move)}s": [numbers[move]]} for move in moves.tolist()]


ANGLE = MethodDefinition(
    moves=CellMoves(),
    counts_cells=True,
    has_p_prime=True,
    propagations=(Propagation.FULL, Propagation.ONE_WAVE, Propagation.EXACT),
    studies=(PAPER_STUDY,),
    published=PaperFit(slope=-0.61, propagation=Propagation.ONE_WAVE),
    move_noun="fixed cell",
    mode="Angles",
    tip="Fix the angles of tiles and holes",
    prompt="Click a tile or a hole to fix its angles.",
)

COORDINATE = MethodDefinition(
    moves=TileMoves(),
    counts_cells=True,
    has_p_prime=True,
    propagations=(Propagation.FULL, Propagation.EXACT),
    studies=(PAPER_STUDY,),
    published=PaperFit(slope=-0.74, replacement=True, fewest_moves=lambda side: 2 * side - side % 2),
    move_noun="fixed tile",
    mode="Coordinates",
    tip="Fix the corners of tiles",
    prompt="Click a tile to fix its corners.",
)
