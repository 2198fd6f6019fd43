"""Finite motions under the angle method.

All the edges across a ribbon are parallel, and fixed cells tie ribbons into groups. So any turn of
each group is a motion, and the vertices follow by adding up edges.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from kirigui.mechanics.bodies.poses import STANDSTILL, Dragged
from kirigui.model.arrays import Complexes, Floats, Ints, as_complex, as_pairs
from kirigui.model.designs.design import VOID_REASON
from kirigui.model.errors import InputError
from kirigui.rigidity.cells.analysis import CellAnalysis

STEPS = 12
DAMPING = 0.3
LARGEST_TURN = 0.2
# A tile's edges by their corners: two across its first ribbon, then two across its second.
EDGE_CORNERS = ((0, 1), (3, 2), (0, 3), (1, 2))


class Shear:
    """A sheet held at one cell, and at the vertex farthest from it."""

    def __init__(self, analysis: CellAnalysis, cell: int) -> None:
        if analysis.dof is None:
            raise InputError(f"this sheet cannot be sheared: {VOID_REASON}")
        cells = analysis.design.sheet.cells
        count = len(cells.vertex_cells)
        graph = _edge_graph(analysis)
        self._gripped: Ints = cells.vertices[cell]
        nearest_first = breadth_first_order(graph, self._gripped[0], return_predecessors=False)
        root = nearest_first[-1]
        reached, parents = breadth_first_order(graph, root)
        children = reached[1:]
        self._parents: Ints = np.where(parents < 0, np.arange(count), parents)
        self._groups: Ints = np.zeros(count, int)  # of the edge to each vertex's parent
        self._groups[children] = graph[children, parents[children]] - 1
        self._held = self._groups[children[0]]
        self._group_count = len(analysis.groups)
        self._depth = len(reached).bit_length()

    def drag(self, vertices: Floats, target: complex) -> Dragged:
        """The vertices once the cell's centre has gone towards the target."""
        points = as_complex(vertices)
        pull = target - points[self._gripped].mean()
        edges = points - points[self._parents]
        reach = np.zeros(self._group_count, complex)  # what each group adds to the way to the grip
        for vertex in self._gripped:
            while vertex != self._parents[vertex]:
                reach[self._groups[vertex]] += edges[vertex] / 4
                vertex = self._parents[vertex]
        reach[self._held] = 0
        angles = _turns(reach, reach.sum() + pull)
        turned = edges * np.exp(1j * angles)[self._groups]
        shifts = turned - edges
        ancestors = self._parents
        for _ in range(self._depth):  # sums along the tree, doubling the stretch each time
            shifts = shifts + shifts[ancestors]
            ancestors = ancestors[ancestors]
        miss = pull - shifts[self._gripped].mean()
        has_moved = bool(abs(miss) < abs(pull) - STANDSTILL)
        if has_moved:
            points = points + shifts
        return Dragged(as_pairs(points), has_moved, is_first_order=False)


def _edge_graph(analysis: CellAnalysis) -> sparse.csr_array:
    """For the two vertices of each edge, its group plus 1, since a zero would be no edge."""
    cells = analysis.design.sheet.cells
    count = len(cells.vertex_cells)
    corners = cells.vertices[: cells.tile_count]
    ribbons = cells.ribbons[: cells.tile_count]
    edges = corners[:, EDGE_CORNERS].reshape(-1, 2)
    groups = np.repeat(analysis.groups[ribbons], 2)
    one_way = sparse.csr_array((groups + 1, edges.T), shape=(count, count))
    return one_way + one_way.T


def _turns(reach: Complexes, target: complex) -> Floats:
    turns = np.zeros(len(reach))
    for _ in range(STEPS):
        arms = reach * np.exp(1j * turns)
        matrix = as_pairs(1j * arms).T
        miss = as_pairs(np.array(target - arms.sum()))
        damping = DAMPING + np.linalg.norm(miss) * np.abs(arms).max()  # steadies a pull out of reach
        gram = matrix @ matrix.T + damping * np.eye(2)
        step = matrix.T @ np.linalg.solve(gram, miss)
        turns += step * LARGEST_TURN / max(np.abs(step).max(), LARGEST_TURN)
    return turns
