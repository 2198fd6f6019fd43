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
    """`CellRules` say how fixing some cells (tiles and holes) makes others rigid, under one method.

    The *local rule* spreads rigidity from neighbour to neighbour. The *exact rule* finds all that geometry
    determines, as connectivity in a graph whose nodes are ribbons (strips of cells) or grid lines.
    """

    @property
    @abstractmethod
    def local_rule_text(self) -> str:
        """How neighbours make a tile or hole rigid, in words that end "This cell is rigid because …"."""

    @property
    @abstractmethod
    def node_words(self) -> tuple[str, str]:
        """How many strips or lines meet a tile or hole, and their name, such as ("two", "ribbons")."""

    @property
    @abstractmethod
    def max_dof_drop(self) -> int:
        """The most DOF that fixing one tile or hole can remove."""

    @abstractmethod
    def local_engine(self, sheet: Sheet, one_wave: bool) -> CascadeEngine:
        """Return an engine that spreads rigidity between neighbouring tiles and holes, with no move made.

        With `one_wave`, rigidity spreads for one round after each move, if the method allows that.
        """

    @abstractmethod
    def read_waves(self, engine: CascadeEngine, moves: Ints, item_waves: Ints) -> tuple[Ints, Ints]:
        """Return the wave (round) in which each tile or hole turned rigid, and the three that forced it.

        The engine has made `moves`, and `item_waves` gives the wave of each item (cell or vertex) in it.
        """

    @abstractmethod
    def nodes(self, sheet: Sheet) -> Ints:
        """Return the graph nodes that fixing each cell (tile or hole) connects, as [cell, 2 or 4].

        They are its two ribbons (strips of cells that share edges), or the four grid lines around it.
        """

    @abstractmethod
    def dof(self, groups: int, pieces: int) -> int:
        """Return the DOF of a sheet in `pieces` separate parts.

        `groups` is the number of connected components in which the fixed tiles and holes leave the ribbons
        (strips of tiles and holes) or grid lines.
        """

    def known_minimum(self, sheet: Sheet, propagation: Propagation) -> int | None:
        """Return the fewest moves that make the sheet rigid, or None, as by default, if that takes a search.
        `propagation` is the rule that decides which tiles and holes count as rigid.
        """
        return None


class AngleRules(CellRules):
    """`AngleRules` are the rules of the method that fixes the angles of cells (tiles and holes).

    By the local rule, three rigid cells around a vertex make the fourth rigid. Under exact propagation, a
    fixed cell braces together the two ribbons (strips of cells that share edges) that cross in it.
    """

    local_rule_text = "the three other cells at one of its corners are rigid"
    node_words = ("two", "ribbons")
    max_dof_drop = 1

    def local_engine(self, sheet: Sheet, one_wave: bool) -> CascadeEngine:
        """Return an engine in which three rigid tiles and holes at an inner vertex make the fourth rigid.

        No move is made yet. With `one_wave`, the rule is applied for only one round after each move.
        """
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
        """Return the wave (round) in which each tile or hole turned rigid, and the three that forced it.

        For angles, `item_waves` is by tile or hole already, and `moves` is unused.
        """
        return item_waves_and_causes(engine, item_waves)

    def nodes(self, sheet: Sheet) -> Ints:
        """Return the two ribbons (strips of edge-sharing cells) through each cell (tile or hole).

        The shape is [cell, 2].
        """
        return sheet.cells.ribbons

    def dof(self, groups: int, pieces: int) -> int:
        """Return the DOF: a rotation for each of the `groups`, and two translations for each of the `pieces`.
        A group is a set of ribbons (strips of tiles and holes) that are braced together, and a piece is a
        connected part of the sheet.
        """
        return groups + 2 * pieces

    def known_minimum(self, sheet: Sheet, propagation: Propagation) -> int | None:
        """Return 4L − 3, the fewest tiles and holes to fix on an L × L sheet, or None for any other sheet.

        That is the size of a spanning tree of its ribbons (strips of tiles and holes). `propagation` is
        unused.
        """
        side = sheet.square_side
        return 4 * side - 3 if side else None


class CoordinateRules(CellRules):
    """`CoordinateRules` are the rules of the method that pins the corners of tiles.

    By the local rule, a cell (tile or hole) is rigid once three of its vertices belong to rigid cells. Under
    exact propagation, a fixed tile connects the four grid lines around it, and a cell is rigid once its own
    four are connected.
    """

    local_rule_text = "three of its corners belong to rigid cells"
    node_words = ("four", "grid lines")
    max_dof_drop = 6

    def local_engine(self, sheet: Sheet, one_wave: bool) -> CascadeEngine:
        """Return an engine in which three pinned vertices of a tile or hole pin the fourth.

        No move is made yet. `one_wave` is ignored, since rigidity always spreads to the end under this
        method.
        """
        cells = sheet.cells
        tile_vertices = cells.vertices[: cells.tile_count]
        return cascade.new_engine(
            tile_vertices, cells.vertex_cells, cells.vertices, cells_are_hyperedges=True, one_wave=False
        )

    def read_waves(self, engine: CascadeEngine, moves: Ints, item_waves: Ints) -> tuple[Ints, Ints]:
        """Return the wave (round) in which each tile or hole turned rigid, and the three that forced it.

        `item_waves` gives the wave of each vertex after the `moves`. A tile or hole comes one wave after its
        third vertex, and its causes are the tiles and holes that gave those three.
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
        """Return the numbers of the four grid lines that bound each tile or hole, as [n, 4]."""
        return sheet.cells.lines

    def dof(self, groups: int, pieces: int) -> int:
        """Return the DOF, 2·(groups − pieces).

        `groups` counts the sets of grid lines that fixed tiles connect, and `pieces` the separate parts of
        the sheet.
        """
        return 2 * (groups - pieces)

    def known_minimum(self, sheet: Sheet, propagation: Propagation) -> int | None:
        """Return 10, the fewest tiles to fix, for a 6×6 sheet with `Propagation.FULL`, or else None.

        The first example uses that sheet, whose minimum is slow to prove without the compiler. A test proves
        it instead.
        """
        return 10 if sheet.square_side == 6 and propagation is Propagation.FULL else None


CELL_RULES: Mapping[Method, CellRules] = {Method.ANGLE: AngleRules(), Method.COORDINATE: CoordinateRules()}


@cached_on_instance
def _inner_vertices(sheet: Sheet) -> Ints:
    """Return the four vertices of each tile or hole, as [n, 4], with ABSENT for those on the sheet's rim."""
    cells = sheet.cells
    is_inner = (cells.vertex_cells != ABSENT).all(axis=1)
    return np.where(is_inner[cells.vertices], cells.vertices, ABSENT).astype(np.int32)
