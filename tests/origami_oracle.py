"""A Miura-ori as a whole framework in space: three unknowns for each vertex, and no use of any reduction.

Its coordinates are random whole numbers, and its ranks are taken modulo a prime of its own.
"""

import copy
from itertools import product

import numpy as np

from kirigui import new_design

PRIME = 2**31 - 1


def corners(cols, quad):
    """Its vertices, in order around it, numbered row by row."""
    first = quad + quad // cols
    return [first, first + 1, first + cols + 2, first + cols + 1]


def bars(rows, cols):
    """Every edge, and one diagonal of each quad."""
    found = set()
    for quad in range(rows * cols):
        a, b, c, d = corners(cols, quad)
        found |= {(a, b), (b, c), (d, c), (a, d), (a, c)}
    return sorted(found)


def volume_slopes(points):
    """How the volume of a quad's tetrahedron changes with each of its four corners."""
    u, v, w = points[1:] - points[0]
    slopes = [np.cross(v, w), np.cross(w, u), np.cross(u, v)]
    return np.array([-sum(slopes), *slopes])


class Framework:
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

    def _row(self, vertices, slopes):
        row = np.zeros(self.points.shape, np.int64)
        row[vertices] = slopes
        return row.ravel() % PRIME

    def _flatness(self, quad):
        if quad not in self._flatnesses:
            vertices = corners(self.cols, quad)
            self._flatnesses[quad] = self._row(vertices, volume_slopes(self.points[vertices]))
        return self._flatnesses[quad]

    def _reduced(self, row):
        for column, pivot in self.pivots.items():
            if row[column]:
                row = (row - row[column] * pivot) % PRIME
        return row

    def _add(self, row):
        row = self._reduced(row)
        if row.any():
            column = int(np.flatnonzero(row)[0])
            self.pivots[column] = row * pow(int(row[column]), -1, PRIME) % PRIME

    def fix(self, quad):
        self._add(self._flatness(quad))

    def with_fixed(self, quads):
        other = copy.copy(self)
        other.pivots = dict(self.pivots)
        for quad in quads:
            other.fix(quad)
        return other

    @property
    def dof(self):
        return self.points.size - len(self.pivots) - 6

    def can_bend(self, quad):
        return bool(self._reduced(self._flatness(quad)).any())

    @property
    def flat(self):
        return {quad for quad in self.quads if not self.can_bend(quad)}


def beside(rows, cols, quad):
    i, j = divmod(quad, cols)
    places = [(i - 1, j), (i + 1, j), (i, j - 1), (i, j + 1)]
    return {row * cols + col for row, col in places if 0 <= row < rows and 0 <= col < cols}


def waves_of(design, flat=()):
    """By quad that the local rule flattens: its wave."""
    rows, cols = design.sheet.size
    waves = dict.fromkeys([*flat, *design.fixed_tiles], 0)
    fours = [four for quad in range(rows * cols) if len(four := beside(rows, cols, quad)) == 4]
    wave = 0
    while new := {quad for four in fours if len(left := four - waves.keys()) == 1 for quad in left}:
        wave += 1
        waves |= dict.fromkeys(new, wave)
    return waves


def rim_of(side):
    rim = [quad for quad in range(side * side) if len(beside(side, side, quad)) < 4]
    return new_design(side, method="origami").with_fixed(rim)
