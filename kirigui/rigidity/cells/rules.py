"""How fixing angles differs from fixing coordinates. All else about the two is shared."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from kirigui.model.arrays import ABSENT, Ints
from kirigui.model.options.choices import Method, Propagation
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.core.cascades import found_by, waves_of_items
from kirigui.rigidity.core.kernels import cascade
from kirigui.rigidity.core.kernels.cascade import CascadeEngine


class CellRules(ABC):
    """One method's local rule, which spreads in waves, and its exact rule, which is connectivity."""

    @property
    @abstractmethod
    def local_reason(self) -> str:
        """Ends the sentence "This cell is rigid because …"."""

    @property
    @abstractmethod
    def node_words(self) -> tuple[str, str]:
        """How many nodes a cell has, and what they are called."""

    @property
    @abstractmethod
    def largest_drop(self) -> int:
        """The DOF that a move removes if no two of its nodes were joined."""

    @abstractmethod
    def local_engine(self, sheet: Sheet, one_wave: bool) -> CascadeEngine:
        """With no move made."""

    @abstractmethod
    def read_waves(self, engine: CascadeEngine, moves: Ints, item_waves: Ints) -> tuple[Ints, Ints]:
        """Each cell's wave and its three causes, from the waves of the engine's own items."""

    @abstractmethod
    def nodes(self, sheet: Sheet) -> Ints:
        """By cell: what fixing it joins."""

    @abstractmethod
    def dof(self, groups: int, pieces: int) -> int:
        """From the number of groups of joined nodes."""

    def known_minimum(self, sheet: Sheet, propagation: Propagation) -> int | None:
        """The fewest moves, where they need not be searched for."""
        return None


class AngleRules(CellRules):
    """Of four cells around a vertex, three make the fourth rigid. A fixed cell joins its two ribbons."""

    local_reason = "the three other cells at one of its corners are rigid"
    node_words = ("two", "ribbons")
    largest_drop = 1

    def local_engine(self, sheet: Sheet, one_wave: bool) -> CascadeEngine:
        cells = sheet.cells
        each_cell = np.arange(len(cells), dtype=np.int32).reshape(-1, 1)
        return cascade.new_engine(
            each_cell, _inner_vertices(sheet), cells.vertex_cells, counts_quartets=False, one_wave=one_wave
        )

    def read_waves(self, engine: CascadeEngine, moves: Ints, item_waves: Ints) -> tuple[Ints, Ints]:
        return waves_of_items(engine, item_waves)

    def nodes(self, sheet: Sheet) -> Ints:
        return sheet.cells.ribbons

    def dof(self, groups: int, pieces: int) -> int:
        return groups + 2 * pieces

    def known_minimum(self, sheet: Sheet, propagation: Propagation) -> int | None:
        side = sheet.square_side
        return 4 * side - 3 if side else None


class CoordinateRules(CellRules):
    """Three vertices of rigid cells make a cell rigid. A fixed tile joins its four grid lines."""

    local_reason = "three of its corners belong to rigid cells"
    node_words = ("four", "grid lines")
    largest_drop = 6

    def local_engine(self, sheet: Sheet, one_wave: bool) -> CascadeEngine:
        cells = sheet.cells
        tile_vertices = cells.vertices[: cells.tile_count]
        return cascade.new_engine(
            tile_vertices, cells.vertex_cells, cells.vertices, counts_quartets=True, one_wave=False
        )

    def read_waves(self, engine: CascadeEngine, moves: Ints, item_waves: Ints) -> tuple[Ints, Ints]:
        """A cell follows one wave after its third vertex, and is caused by the cells that gave the three."""
        givers = found_by(engine)
        for corner in range(4):
            vertices = engine.move_items[moves, corner]
            by_a_move = givers[vertices] == ABSENT
            givers[vertices[by_a_move]] = moves[by_a_move]
        by_wave = np.argsort(item_waves[engine.quartet_items], axis=1, kind="stable")
        earliest = np.take_along_axis(engine.quartet_items, by_wave[:, :3], axis=1)
        return item_waves[earliest[:, 2]] + 1, givers[earliest]

    def nodes(self, sheet: Sheet) -> Ints:
        return sheet.cells.lines

    def dof(self, groups: int, pieces: int) -> int:
        return 2 * (groups - pieces)

    def known_minimum(self, sheet: Sheet, propagation: Propagation) -> int | None:
        """That of the first example's sheet is slow to prove without the compiler, so a test proves it."""
        return 10 if sheet.square_side == 6 and propagation is Propagation.FULL else None


CELL_RULES: Mapping[Method, CellRules] = {Method.ANGLE: AngleRules(), Method.COORDINATE: CoordinateRules()}


@lru_cache(maxsize=8)
def _inner_vertices(sheet: Sheet) -> Ints:
    """Each cell's vertices, with ABSENT for those on the rim, which give nothing."""
    cells = sheet.cells
    is_inner = (cells.vertex_cells != ABSENT).all(axis=1)
    return np.where(is_inner[cells.vertices], cells.vertices, ABSENT).astype(np.int32)
