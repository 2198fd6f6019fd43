"""A Miura-ori as a whole framework in space: three unknowns for each vertex, and no use of any reduction.

Its coordinates are random whole numbers, and its ranks are taken modulo a prime of its own.
"""

import copy
from itertools import product

import numpy as np

from kirigui import new_design

PRIME = 2**31 - 1


def corners(cols, quad):
    """Return a quad's four vertices, in order around it. Vertices are numbered row by row."""
    first = quad + quad // cols
    return [first, first + 1, first + cols + 2, first + cols + 1]


def bars(rows, cols):
    """Return the framework's bars as pairs of vertices: every edge, and one diagonal of each quad."""
    found = set()
    for quad in range(rows * cols):
        a, b, c, d = corners(cols, quad)
        found |= {(a, b), (b, c), (d, c), (a, d), (a, c)}
    return sorted(found)


def volume_gradient(points):
    """Return the gradient of six times the volume of a quad's tetrahedron by each of its four corners."""
    u, v, w = points[1:] - points[0]
    gradients = [np.cross(v, w), np.cross(w, u), np.cross(u, v)]
    return np.array([-sum(gradients), *gradients])


class Framework:
    """A `Framework` is a Miura-ori of bars in space, with its rigidity matrix kept in echelon form."""

    def __init__(self, rows, cols, fixed=(), seed=0):
        across, zigzag, down, height = np.random.default_rng(seed).integers(1, 100_000, 4).tolist()
        grid = product(range(rows + 1), range(cols + 1))
        self.points = np.array([(j * across, i * down + j % 2 * zigzag, i % 2 * height) for i, j in grid])
        self.cols = cols
        self.quads = range(rows * cols)
        self.pivots = {}
        self._flatnesses = {}
        for one, other in bars(rows, cols):
            along = self.points[one] - self.points[other]
            self._add(self._row([one, other], [along, -along]))
        for quad in fixed:
            self.fix(quad)

    def _row(self, vertices, gradients):
        """Return a dense row modulo the prime, with a gradient at each of the vertices."""
        row = np.zeros(self.points.shape, np.int64)
        row[vertices] = gradients
        return row.ravel() % PRIME

    def _flatness(self, quad):
        """Return the row that keeps a quad flat to first order."""
        if quad not in self._flatnesses:
            vertices = corners(self.cols, quad)
            self._flatnesses[quad] = self._row(vertices, volume_gradient(self.points[vertices]))
        return self._flatnesses[quad]

    def _reduced(self, row):
        """Return what is left of a row after elimination by the pivot rows so far."""
        for column, pivot in self.pivots.items():
            if row[column]:
                row = (row - row[column] * pivot) % PRIME
        return row

    def _add(self, row):
        """Add a row to the pivot rows, if it is independent of them."""
        row = self._reduced(row)
        if row.any():
            column = int(np.flatnonzero(row)[0])
            self.pivots[column] = row * pow(int(row[column]), -1, PRIME) % PRIME

    def fix(self, quad):
        """Make a quad stay flat."""
        self._add(self._flatness(quad))

    def with_fixed(self, quads):
        """Return a copy of the framework in which these quads stay flat too."""
        other = copy.copy(self)
        other.pivots = dict(self.pivots)
        for quad in quads:
            other.fix(quad)
        return other

    @property
    def dof(self):
        """The DOF, not counting the six rigid-body motions."""
        return self.points.size - len(self.pivots) - 6

    def can_bend(self, quad):
        """Return whether some flex of the framework bends the quad."""
        return bool(self._reduced(self._flatness(quad)).any())

    @property
    def flat(self):
        """The set of quads that cannot bend."""
        return {quad for quad in self.quads if not self.can_bend(quad)}


def neighbours_of(rows, cols, quad):
    """Return the set of quads that share an edge with a quad."""
    i, j = divmod(quad, cols)
    places = [(i - 1, j), (i + 1, j), (i, j - 1), (i, j + 1)]
    return {row * cols + col for row, col in places if 0 <= row < rows and 0 <= col < cols}


def waves_of(design, flat=()):
    """Return {quad: wave} for each quad that the local rule flattens. Fixed and `flat` ones are in wave 0."""
    rows, cols = design.sheet.size
    waves = dict.fromkeys([*flat, *design.fixed_tiles], 0)
    fours = [four for quad in range(rows * cols) if len(four := neighbours_of(rows, cols, quad)) == 4]
    wave = 0
    while new := {quad for four in fours if len(left := four - waves.keys()) == 1 for quad in left}:
        wave += 1
        waves |= dict.fromkeys(new, wave)
    return waves


def rim_of(side):
    """Return the square origami design in which just the quads on the rim are fixed."""
    rim = [quad for quad in range(side * side) if len(neighbours_of(side, side, quad)) < 4]
    return new_design(side, method="origami").with_fixed(rim)
