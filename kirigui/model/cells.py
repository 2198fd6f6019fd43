"""The tiles and holes of an opened square sheet, as index tables.

Turned by 45°, the cells are part of a plain grid: tile (i, j) is at (u, v) = (i + j, i − j), and
hole (i, j) at (i + j + 1, i − j). Cells are numbered tiles first, then holes, each row by row.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kirigui.model.arrays import ABSENT, Flags, Floats, Ints, as_pairs
from kirigui.model.graphs import component_labels, label_count

# A cell's vertices in the (u, v) grid. The last is opposite the second.
VERTEX_OFFSETS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], np.int32)


@dataclass(frozen=True, eq=False)
class Cells:
    """The tiles and holes of an opened sheet, with the vertices at which they meet."""

    tile_count: int
    hole_numbers: Ints  # each hole's number in files
    uv: Ints
    vertices: Ints  # [cell, 4]
    vertex_cells: Ints  # [vertex, 4], by the vertex's place in each cell; ABSENT on the rim

    def __len__(self) -> int:
        return len(self.uv)

    def noun(self, cell: int) -> str:
        return "tile" if cell < self.tile_count else "hole"

    @cached_property
    def piece_count(self) -> int:
        tile_edges = self.vertices[: self.tile_count, [0, 1, 1, 2, 2, 3]].reshape(-1, 2)
        return label_count(component_labels(len(self.vertex_cells), tile_edges))

    @cached_property
    def has_void(self) -> bool:
        """Whether cells ring an empty space, by Euler's formula. Each edge belongs to one tile."""
        euler = len(self.vertex_cells) - 4 * self.tile_count + len(self)
        return euler != self.piece_count

    @cached_property
    def ribbons(self) -> Ints:
        """[cell, 2]: the two unbroken strips of cells that cross there."""
        u, v = self.uv.T
        along_v = _runs(u, v)
        along_u = _runs(v, u) + label_count(along_v)
        return np.column_stack([along_v, along_u]).astype(np.int32)

    @cached_property
    def lines(self) -> Ints:
        """[cell, 4]: the unbroken grid lines that bound it, two of constant u and two of constant v."""
        corners = self.vertices[: self.tile_count]
        vertex_count = len(self.vertex_cells)
        constant_u = component_labels(vertex_count, corners[:, [0, 3, 1, 2]].reshape(-1, 2))
        constant_v = component_labels(vertex_count, corners[:, [0, 1, 3, 2]].reshape(-1, 2))
        constant_v += label_count(constant_u)
        opposite = self.vertices[:, [0, 2]]
        return np.hstack([constant_u[opposite], constant_v[opposite]]).astype(np.int32)

    @cached_property
    def grid_centres(self) -> Floats:
        """Each cell's centre in the closed sheet, measured from the first tile's centre."""
        u, v = self.uv.T
        return np.asarray(np.column_stack([u - v, u + v]) / 2)

    def opened(self, opening: float) -> Floats:
        """[vertex, xy] with the tiles turned alternately: 0 is closed, 1 has square holes."""
        turn = (1 - opening) * np.pi / 4
        uv = np.empty((len(self.vertex_cells), 2), int)
        uv[self.vertices] = self.uv[:, None] + VERTEX_OFFSETS
        points = np.zeros(len(uv), complex)
        for steps, heading in zip(uv.T, (np.pi / 4, 3 * np.pi / 4), strict=True):
            even = np.exp(1j * (heading + turn))
            odd = np.exp(1j * (heading - turn))
            pairs, left_over = np.divmod(steps, 2)
            points += pairs * (even + odd) + left_over * even
        # v = i − j grows towards the lower left, as does the second heading.
        return as_pairs(points)


def build_cells(is_present: Flags) -> Cells:
    has_hole = is_present[:-1, :-1] & is_present[:-1, 1:] & is_present[1:, :-1] & is_present[1:, 1:]
    tiles = np.argwhere(is_present)
    holes = np.argwhere(has_hole)
    row, col = np.vstack([tiles, holes]).T.astype(np.int32)
    uv = np.column_stack([row + col, row - col])
    uv[len(tiles) :, 0] += 1

    grid_points = uv[:, None] + VERTEX_OFFSETS
    # Numbered row by row of the sheet, so that neighbours lie close in memory.
    keys = (grid_points.sum(axis=2, dtype=np.int64) << 32) + grid_points[:, :, 0]
    distinct, vertices = np.unique(keys, return_inverse=True)
    vertices = vertices.reshape(-1, 4).astype(np.int32)
    vertex_cells = np.full((len(distinct), 4), ABSENT, np.int32)
    vertex_cells[vertices, np.arange(4)] = np.arange(len(uv))[:, None]
    return Cells(len(tiles), np.flatnonzero(has_hole), uv, vertices, vertex_cells)


def _runs(fixed: Ints, running: Ints) -> Ints:
    """Number the unbroken runs of cells that share one coordinate."""
    order = np.lexsort((running, fixed))
    breaks = (np.diff(fixed[order]) != 0) | (np.diff(running[order]) != 1)
    runs = np.zeros(len(order), int)
    runs[order[1:]] = np.cumsum(breaks)
    return runs
