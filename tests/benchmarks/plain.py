"""The paper's method as its text describes it: every candidate is scored from scratch."""

from itertools import pairwise

import networkx
import numpy as np
from scipy import linalg

from tests import oracle


class PlainLinks:
    """Scores a set of links by building its whole rigidity matrix."""

    def __init__(self, sheet):
        self._sheet = sheet
        self._tiles = oracle.tiles_of({"kind": "square", "rows": sheet.rows, "cols": sheet.cols})

    def progress(self, moves):
        """Return the rank of the links' rigidity matrix, from SciPy's singular values."""
        matrix = np.zeros((2 * len(moves), 3 * len(self._tiles)))
        for row, entries in zip(
            matrix, oracle.link_rows(self._tiles, self._sheet.topology.links_at(moves).tolist()), strict=True
        ):
            row[list(entries)] = list(entries.values())
        return int((linalg.svdvals(matrix) > 1e-9).sum())


class PlainCells:
    """Scores a cell by rescanning the whole sheet for each wave, or with a new graph for `exact`."""

    def __init__(self, sheet, method, propagation):
        self._cells = oracle.cells_of({"rows": sheet.rows, "cols": sheet.cols})
        self._method, self._propagation = method, propagation
        self._made, self._rigid = [], set()

    def _after(self, move):
        if self._propagation == "one-wave":
            return oracle.one_wave(self._cells, self._method, self._rigid | {move})
        if self._propagation == "full":
            return set(oracle.waves(self._cells, self._method, self._rigid | {move}))
        graph = networkx.Graph(edge for cell in [*self._made, move] for edge in pairwise(self._nodes(cell)))
        group = {node: n for n, nodes in enumerate(networkx.connected_components(graph)) for node in nodes}
        groups = ({group.get(node, node) for node in self._nodes(cell)} for cell in range(len(self._cells)))
        return {cell for cell, found in enumerate(groups) if len(found) == 1}

    def _nodes(self, cell):
        u, v = self._cells[cell][0]
        return [("u", u), ("v", v)] + [("u", u + 1), ("v", v + 1)] * (self._method == "coordinate")

    def advance_to(self, moves):
        for move in moves[len(self._made) :].tolist():
            self._rigid = self._after(move)
            self._made.append(move)

    def progress(self, moves):
        return len(self._after(int(moves[-1])))


def pyrigi_dof(design):
    """Return the design's DOF from a PyRigi framework of braced squares, or None without PyRigi."""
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
    points = design.sheet.integer_corners.reshape(-1, 2).tolist()
    return (
        2 * len(graph) - Framework(graph, {vertex: points[vertex] for vertex in graph}).rigidity_matrix_rank()
    )
