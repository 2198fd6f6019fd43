"""Finite motions under the angle method.

A ribbon is a strip of cells, and all the edges across it are parallel. Fixed cells tie ribbons into groups.
Rotating each group's edges by any angle is therefore a motion, and the vertices follow by summing edges along
a spanning tree.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from kirigui.mechanics.bodies.poses import NEGLIGIBLE_DISTANCE, DragStep
from kirigui.model.arrays import Complexes, Floats, Ints, as_complex, as_pairs
from kirigui.model.designs.design import VOID_REASON
from kirigui.model.errors import InputError
from kirigui.rigidity.cells.analysis import CellAnalysis

ITERATIONS = 12
DAMPING = 0.3
MAX_STEP_ANGLE = 0.2
# A tile's edges by their corners: two across its first ribbon, then two across its second.
EDGE_CORNERS = ((0, 1), (3, 2), (0, 3), (1, 2))


class Shear:
    """A solver that shears a design with fixed angles as one cell (tile or hole) is dragged.

    An edge far from that cell is held still. Raises `InputError` if tiles are missing inside the sheet, so
    that its DOF is not known.
    """

    def __init__(self, analysis: CellAnalysis, cell: int) -> None:
        if analysis.dof is None:
            raise InputError(f"this sheet cannot be sheared: {VOID_REASON}")
        cells = analysis.design.sheet.cells
        count = len(cells.vertex_cells)
        graph = _edge_graph(analysis)
        self._grabbed_vertices: Ints = cells.vertices[cell]
        nearest_first = breadth_first_order(graph, self._grabbed_vertices[0], return_predecessors=False)
        root = nearest_first[-1]
        reached, parents = breadth_first_order(graph, root)
        children = reached[1:]
        self._parents: Ints = np.where(parents < 0, np.arange(count), parents)
        self._groups: Ints = np.zeros(count, int)  # the group of the edge to each vertex's parent
        self._groups[children] = graph[children, parents[children]] - 1
        self._held_group = self._groups[children[0]]
        self._group_count = len(analysis.groups)
        self._doubling_count = len(reached).bit_length()

    def drag(self, vertices: Floats, target: complex) -> DragStep:
        """Return the vertices, [vertex, xy], sheared so that the dragged tile or hole nears the target.

        They come in a `DragStep`, and are unchanged if the centre of that tile or hole would come no nearer.
        """
        points = as_complex(vertices)
        pull = target - points[self._grabbed_vertices].mean()
        edges = points - points[self._parents]
        # Sum each group's edges along the path from the root to the cell's centre.
        group_vectors = np.zeros(self._group_count, complex)
        for vertex in self._grabbed_vertices:
            while vertex != self._parents[vertex]:
                group_vectors[self._groups[vertex]] += edges[vertex] / 4
                vertex = self._parents[vertex]
        group_vectors[self._held_group] = 0
        angles = _solve_group_angles(group_vectors, group_vectors.sum() + pull)
        turned = edges * np.exp(1j * angles)[self._groups]
        shifts = turned - edges
        ancestors = self._parents
        for _ in range(self._doubling_count):  # sums the shifts up the tree, by pointer doubling
            shifts = shifts + shifts[ancestors]
            ancestors = ancestors[ancestors]
        residual = pull - shifts[self._grabbed_vertices].mean()
        has_moved = bool(abs(residual) < abs(pull) - NEGLIGIBLE_DISTANCE)
        if has_moved:
            points = points + shifts
        return DragStep(as_pairs(points), has_moved, is_first_order=False)


def _edge_graph(analysis: CellAnalysis) -> sparse.csr_array:
    """Return the symmetric adjacency matrix of the sheet's vertices, joined by the tiles' edges.

    An edge's entry is 1 plus the label of its group: the edges that must all rotate by the same angle.
    """
    cells = analysis.design.sheet.cells
    count = len(cells.vertex_cells)
    corners = cells.vertices[: cells.tile_count]
    ribbons = cells.ribbons[: cells.tile_count]
    edges = corners[:, EDGE_CORNERS].reshape(-1, 2)
    groups = np.repeat(analysis.groups[ribbons], 2)
    one_way = sparse.csr_array((groups + 1, edges.T), shape=(count, count))
    return one_way + one_way.T


def _solve_group_angles(group_vectors: Complexes, target: complex) -> Floats:
    """Return the angle by which to rotate each vector so that their sum comes nearest to the target.

    This is inverse kinematics of a planar arm, by damped least squares.
    """
    turns = np.zeros(len(group_vectors))
    for _ in range(ITERATIONS):
        arms = group_vectors * np.exp(1j * turns)
        matrix = as_pairs(1j * arms).T
        residual = as_pairs(np.array(target - arms.sum()))
        damping = DAMPING + np.linalg.norm(residual) * np.abs(arms).max()  # steadies a pull out of reach
        gram = matrix @ matrix.T + damping * np.eye(2)
        step = matrix.T @ np.linalg.solve(gram, residual)
        turns += step * MAX_STEP_ANGLE / max(np.abs(step).max(), MAX_STEP_ANGLE)
    return turns
