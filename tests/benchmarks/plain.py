"""The paper's method as its text describes it: every candidate is scored from scratch."""

import numpy as np
from scipy import linalg

from tests import oracle


class PlainLinks:
    def __init__(self, sheet):
        self._sheet = sheet
        self._tiles = oracle.tiles_of({"kind": "square", "rows": sheet.rows, "cols": sheet.cols})

    def progress(self, moves):
        """The rank, by SciPy's singular values."""
        matrix = np.zeros((2 * len(moves), 3 * len(self._tiles)))
        for row, entries in zip(
            matrix, oracle.link_rows(self._tiles, self._sheet.links_at(moves).tolist()), strict=True
        ):
            row[list(entries)] = list(entries.values())
        return int((linalg.svdvals(matrix) > 1e-9).sum())


class PlainCells:
    def __init__(self, sheet, method):
        self._cells, self._method = oracle.cells_of({"rows": sheet.rows, "cols": sheet.cols}), method
        self._rigid = {}

    def rigid_after(self, moves):
        if (key := tuple(moves)) not in self._rigid:
            self._rigid[key] = set(oracle.waves(self._cells, self._method, key))
        return self._rigid[key]

    def progress(self, moves):
        """N, by rescanning the whole sheet until nothing changes, from what was rigid before the last move."""
        return len(
            oracle.waves(self._cells, self._method, self.rigid_after(moves[:-1].tolist()) | {int(moves[-1])})
        )


def pyrigi_dof(design):
    """The same DOF from a framework with a braced square for each tile; None without PyRigi."""
    try:
        from pyrigi import Framework, Graph
    except ImportError:
        return None
    joints = list(range(4 * design.sheet.tile_count))

    def joint(corner):
        return corner if joints[corner] == corner else joint(joints[corner])

    for one, corner, other, other_corner in design.links:
        joints[joint(4 * one + corner)] = joint(4 * other + other_corner)
    bars = ((0, 1), (1, 2), (2, 3), (3, 0), (0, 2))
    graph = Graph(
        [
            (joint(4 * tile + a), joint(4 * tile + b))
            for tile in range(design.sheet.tile_count)
            for a, b in bars
        ]
    )
    points = design.sheet.whole_corners.reshape(-1, 2).tolist()
    return (
        2 * len(graph) - Framework(graph, {vertex: points[vertex] for vertex in graph}).rigidity_matrix_rank()
    )
