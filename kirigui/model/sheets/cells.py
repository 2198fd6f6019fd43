"""The tiles and holes of an opened square sheet, as index tables.

Turned by 45°, the cells are part of a plain grid: tile (i, j) is at (u, v) = (i + j, i − j), and
hole (i, j) at (i + j + 1, i − j). Cells are numbered tiles first, then holes, each row by row.
A tube has one more column of holes, whose right-hand vertices are those of its first tiles.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kirigui.model.arrays import ABSENT, Bools, Floats, Ints, as_pairs
from kirigui.model.graphs import component_labels, label_count

# A cell's vertices in the (u, v) grid. The last is opposite the second.
VERTEX_OFFSETS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], np.int32)


@dataclass(frozen=True, eq=False)
class Cells:
    """The cells (tiles and holes) of an opened sheet of squares, with the vertices at which they meet."""

    tile_count: int
    hole_numbers: Ints  # each hole's number in files
    uv: Ints  # [cell, 2]: its position in the turned grid
    vertices: Ints  # [cell, 4]
    vertex_cells: Ints  # [vertex, 4], by the vertex's place in each cell; ABSENT on the rim
    period: int = 0  # the columns around a tube

    def __len__(self) -> int:
        return len(self.uv)

    def noun(self, cell: int) -> str:
        """Return "tile" or "hole" for an index into the tiles and then the holes."""
        return "tile" if cell < self.tile_count else "hole"

    @cached_property
    def piece_count(self) -> int:
        """The number of connected pieces that the tiles form through their shared vertices."""
        tile_edges = self.vertices[: self.tile_count, [0, 1, 1, 2, 2, 3]].reshape(-1, 2)
        return label_count(component_labels(len(self.vertex_cells), tile_edges))

    @cached_property
    def has_void(self) -> bool:
        """Whether the tiles and holes surround an empty space, as in an annulus, by Euler's formula.

        Each edge belongs to exactly one tile, so there are four edges per tile.
        """
        euler = len(self.vertex_cells) - 4 * self.tile_count + len(self)
        return euler != self.piece_count

    @cached_property
    def neighbours(self) -> Ints:
        """The four cells (tiles or holes) across each cell's edges: [cell, 4], or ABSENT (−1).

        They lie towards the lower left, lower right, upper right and upper left: +v, +u, −v and −u.
        """
        own_vertices = self.vertices[:, [3, 1, 0, 0]]
        return np.ascontiguousarray(self.vertex_cells[own_vertices, [0, 0, 3, 1]])

    @cached_property
    def ribbons(self) -> Ints:
        """The labels of the two ribbons that cross at each cell (tile or hole), as [cell, 2].

        A ribbon is an unbroken diagonal strip of cells, each of which shares an edge with the next.
        """
        along_v = _label_strips(self.neighbours[:, 0])
        along_u = _label_strips(self.neighbours[:, 1]) + label_count(along_v)
        return np.column_stack([along_v, along_u]).astype(np.int32)

    @cached_property
    def lines(self) -> Ints:
        """The labels of the four unbroken grid lines that bound each cell (tile or hole), as [cell, 4].

        The cells form a square grid turned by 45°, with coordinates (u, v). The two lines of constant u come
        first.
        """
        corners = self.vertices[: self.tile_count]
        vertex_count = len(self.vertex_cells)
        constant_u = component_labels(vertex_count, corners[:, [0, 3, 1, 2]].reshape(-1, 2))
        constant_v = component_labels(vertex_count, corners[:, [0, 1, 3, 2]].reshape(-1, 2))
        constant_v += label_count(constant_u)
        opposite = self.vertices[:, [0, 2]]
        return np.hstack([constant_u[opposite], constant_v[opposite]]).astype(np.int32)

    @cached_property
    def grid_centres(self) -> Floats:
        """The centre of each cell (tile or hole) in the closed sheet, as [cell, xy] in edge lengths.

        The origin is the centre of the tile at row 0 and column 0.
        """
        u, v = self.uv.T
        return np.asarray(np.column_stack([u - v, u + v]) / 2)

    def opened(self, opening: float) -> Floats:
        """Return the positions [vertex, xy], in edge lengths, of a sheet that is opened as rotating squares.

        At an `opening` of 0 the sheet is closed, and at 1 its holes are square. It is wrong for a tube.
        """
        uv = np.empty((len(self.vertex_cells), 2), int)
        uv[self.vertices] = self.uv[:, None] + VERTEX_OFFSETS
        return _opened_positions(uv, opening)

    def polygons(self, opening: float) -> Floats:
        """Return the corners of each cell (tile or hole) as [cell, 4, xy], opened as rotating squares.

        `opening` runs from 0 (closed) to 1 (square holes). A tube is unrolled.
        """
        if self.period:
            return _opened_positions(self.uv[:, None] + VERTEX_OFFSETS, opening)
        return self.opened(opening)[self.vertices]

    def period_vector(self, opening: float) -> Floats:
        """Return the translation (x, y) that goes once round an unrolled tube, or zero for a flat sheet.

        `opening` runs from 0 (closed) to 1 (square holes).
        """
        return _opened_positions(np.array([self.period, -self.period]), opening)


def _opened_positions(uv: Ints, opening: float) -> Floats:
    """Return the positions [..., xy] of vertices of rotating squares, in edge lengths.

    `uv` has their integer coordinates [..., 2] in the diagonal grid that the tiles and holes form. `opening`
    runs from 0 (closed) to 1 (square holes).
    """
    turn = (1 - opening) * np.pi / 4
    points = np.zeros(uv.shape[:-1], complex)
    # v = i − j grows towards the lower left, as does the second heading.
    for axis, heading in enumerate((np.pi / 4, 3 * np.pi / 4)):
        even = np.exp(1j * (heading + turn))
        odd = np.exp(1j * (heading - turn))
        pairs, left_over = np.divmod(uv[..., axis], 2)
        points += pairs * (even + odd) + left_over * even
    return as_pairs(points)


def build_cells(is_present: Bools, is_tube: bool = False) -> Cells:
    """Return the index tables of the square tiles that a [row, column] mask marks, and of their holes.

    A hole lies between any 2 × 2 tiles. With `is_tube`, the last column adjoins the first.
    """
    period = is_present.shape[1] if is_tube else 0
    around = np.hstack([is_present, is_present[:, :1]]) if is_tube else is_present
    has_hole = around[:-1, :-1] & around[:-1, 1:] & around[1:, :-1] & around[1:, 1:]
    tiles = np.argwhere(is_present)
    holes = np.argwhere(has_hole)
    row, col = np.vstack([tiles, holes]).T.astype(np.int32)
    uv = np.column_stack([row + col, row - col])
    uv[len(tiles) :, 0] += 1

    u, v = np.moveaxis(uv[:, None] + VERTEX_OFFSETS, 2, 0)
    across = (u - v) % (2 * period) if is_tube else u - v
    # Numbered row by row of the sheet, so that neighbours lie close in memory.
    keys = ((u + v).astype(np.int64) << 32) + across
    distinct, vertices = np.unique(keys, return_inverse=True)
    vertices = vertices.reshape(-1, 4).astype(np.int32)
    vertex_cells = np.full((len(distinct), 4), ABSENT, np.int32)
    vertex_cells[vertices, np.arange(4)] = np.arange(len(uv))[:, None]
    return Cells(len(tiles), np.flatnonzero(has_hole), uv, vertices, vertex_cells, period)


def _label_strips(following: Ints) -> Ints:
    """Return a label from 0 for each item's chain, given each item's successor, or ABSENT (−1) at an end."""
    ends = np.where(following == ABSENT, np.arange(len(following)), following)
    while not np.array_equal(further := ends[ends], ends):
        ends = further
    strips: Ints = np.cumsum(following == ABSENT)[ends] - 1
    return strips
