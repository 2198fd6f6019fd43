"""How fixing angles differs from fixing coordinates. The two methods share all other code."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

import numpy as np

from kirigui.model.arrays import ABSENT, Ints
from kirigui.model.caching import cached_on_instance
from kirigui.model.options.choices import Method, Propagation
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.core.kernels import cascade
from kirigui.rigidity.core.kernels.cascade import CascadeEngine
from kirigui.rigidity.core.wave_tracer import implying_hyperedges, item_waves_and_causes


class CellRules(ABC):
    """`CellRules` define a cell method's local rule (a cascade) and its exact rule (graph connectivity)."""

    @property
    @abstractmethod
    def local_rule_text(self) -> str:
        """The local rule in words, which end the sentence "This cell is rigid because …"."""

    @property
    @abstractmethod
    def node_words(self) -> tuple[str, str]:
        """The number and the name of a cell's nodes as words for the user, such as ("two", "ribbons")."""

    @property
    @abstractmethod
    def max_dof_drop(self) -> int:
        """The most DOF that one move can remove, as it does when no two of its cell's nodes are connected."""

    @abstractmethod
    def local_engine(self, sheet: Sheet, one_wave: bool) -> CascadeEngine:
        """Return an engine of the method's local rule for the sheet, with no move made."""

    @abstractmethod
    def read_waves(self, engine: CascadeEngine, moves: Ints, item_waves: Ints) -> tuple[Ints, Ints]:
        """Return each cell's wave and its three causes, given the waves of the engine's items."""

    @abstractmethod
    def nodes(self, sheet: Sheet) -> Ints:
        """Return the ribbons or grid lines that fixing each cell connects, as [cell, 2 or 4]."""

    @abstractmethod
    def dof(self, groups: int, pieces: int) -> int:
        """Return the DOF, given the number of connected components of nodes and of pieces of the sheet."""

    def known_minimum(self, sheet: Sheet, propagation: Propagation) -> int | None:
        """Return the fewest moves that make the sheet rigid, or None if that takes a search."""
        return None


class AngleRules(CellRules):
    """`AngleRules` are the rules of the method that fixes the angles of tiles and holes.

    Locally, three rigid cells around a vertex make the fourth rigid. Exactly, a fixed cell connects its two
    ribbons.
    """

    local_rule_text = "the three other cells at one of its corners are rigid"
    node_words = ("two", "ribbons")
    max_dof_drop = 1

    def local_engine(self, sheet: Sheet, one_wave: bool) -> CascadeEngine:
        """Return a cascade engine whose items are cells, and whose hyperedges are the inner vertices."""
        cells = sheet.cells
        each_cell = np.arange(len(cells), dtype=np.int32).reshape(-1, 1)
        return cascade.new_engine(
            each_cell,
            _inner_vertices(sheet),
            cells.vertex_cells,
            cells_are_hyperedges=False,
            one_wave=one_wave,
        )

    def read_waves(self, engine: CascadeEngine, moves: Ints, item_waves: Ints) -> tuple[Ints, Ints]:
        """Return each cell's wave and its three causes, which for angles are those of the engine's items."""
        return item_waves_and_causes(engine, item_waves)

    def nodes(self, sheet: Sheet) -> Ints:
        """Return the two ribbons that cross in each cell."""
        return sheet.cells.ribbons

    def dof(self, groups: int, pieces: int) -> int:
        """Return the DOF: a rotation for each group of ribbons, and two translations for each piece."""
        return groups + 2 * pieces

    def known_minimum(self, sheet: Sheet, propagation: Propagation) -> int | None:
        """Return 4L − 3, the size of a spanning tree of the ribbons, for an L × L sheet, or else None."""
        side = sheet.square_side
        return 4 * side - 3 if side else None


class CoordinateRules(CellRules):
    """`CoordinateRules` are the rules of the method that pins the corners of tiles.

    Locally, a cell is rigid once three of its vertices belong to rigid cells. Exactly, a fixed tile connects
    its four grid lines.
    """

    local_rule_text = "three of its corners belong to rigid cells"
    node_words = ("four", "grid lines")
    max_dof_drop = 6

    def local_engine(self, sheet: Sheet, one_wave: bool) -> CascadeEngine:
        """Return a cascade engine whose items are vertices, and whose hyperedges are cells."""
        cells = sheet.cells
        tile_vertices = cells.vertices[: cells.tile_count]
        return cascade.new_engine(
            tile_vertices, cells.vertex_cells, cells.vertices, cells_are_hyperedges=True, one_wave=False
        )

    def read_waves(self, engine: CascadeEngine, moves: Ints, item_waves: Ints) -> tuple[Ints, Ints]:
        """Return each cell's wave and its three causes, given the waves of the vertices.

        A cell comes one wave after its third vertex, and its causes are the cells that gave those three.
        """
        causing_cells = implying_hyperedges(engine)
        for corner in range(4):
            vertices = engine.move_items[moves, corner]
            by_a_move = causing_cells[vertices] == ABSENT
            causing_cells[vertices[by_a_move]] = moves[by_a_move]
        by_wave = np.argsort(item_waves[engine.hyperedge_items], axis=1, kind="stable")
        earliest = np.take_along_axis(engine.hyperedge_items, by_wave[:, :3], axis=1)
        return item_waves[earliest[:, 2]] + 1, causing_cells[earliest]

    def nodes(self, sheet: Sheet) -> Ints:
        """Return the four grid lines that bound each cell."""
        return sheet.cells.lines

    def dof(self, groups: int, pieces: int) -> int:
        """Return the DOF: two for each group of grid lines beyond the first in each piece."""
        return 2 * (groups - pieces)

    def known_minimum(self, sheet: Sheet, propagation: Propagation) -> int | None:
        """Return 10 for a 6×6 sheet under full propagation, or else None.

        The first example uses that sheet, whose minimum is slow to prove without the compiler. A test proves
        it instead.
        """
        return 10 if sheet.square_side == 6 and propagation is Propagation.FULL else None


CELL_RULES: Mapping[Method, CellRules] = {Method.ANGLE: AngleRules(), Method.COORDINATE: CoordinateRules()}


@cached_on_instance
def _inner_vertices(sheet: Sheet) -> Ints:
    """Return each cell's four vertices, with ABSENT for those on the rim, where the angle rule is silent."""
    cells = sheet.cells
    is_inner = (cells.vertex_cells != ABSENT).all(axis=1)
    return np.where(is_inner[cells.vertices], cells.vertices, ABSENT).astype(np.int32)
