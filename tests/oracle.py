"""An independent reference: the model computed slowly and plainly from a design's JSON.

It uses none of the package's mathematics, so the kernels can be tested against it.
"""

import itertools
import json
import math
from collections import defaultdict
from fractions import Fraction

from kirigui.files.native.designs import serialize_design


def record_of(design):
    """Return the design as its file would hold it."""
    return json.loads(serialize_design(design))


def tiles_in(design):
    """Return a design's tiles as `tiles_of` gives them."""
    return tiles_of(record_of(design)["lattice"])


def cells_in(design):
    """Return a design's cells as `cells_of` gives them."""
    return cells_of(record_of(design)["lattice"])


def rank(rows):
    """Return the rank over the rationals of sparse rows, each given as {column: integer}."""
    return len(_echelon(rows))


def _echelon(rows):
    """Return the rows in echelon form, keyed by leading column.

    Rows are scaled to stay integers, as fractions would take ten times as long.
    """
    pivots = {}
    for given in rows:
        row = {column: value for column, value in given.items() if value}
        while row and (lead := min(row)) in pivots:
            pivot = pivots[lead]
            factor = row[lead]
            row = {column: value * pivot[lead] for column, value in row.items()}
            for column, value in pivot.items():
                row[column] = row.get(column, 0) - factor * value
            common = math.gcd(*row.values())
            row = {column: value // common for column, value in row.items() if value}
        if row:
            pivots[lead] = row
    return pivots


def tiles_of(lattice):
    """Return {tile: corners} for a lattice, under an affine map that makes the corners integers.

    Corners run clockwise from the top, or the top left.
    """
    tiles = {}
    for i, j in itertools.product(range(lattice["rows"]), range(lattice["cols"])):
        if lattice["kind"] == "hexagon":
            x, y = 2 * j + 1 + i % 2, 3 * i + 2
            corners = [(x, y - 2), (x + 1, y - 1), (x + 1, y + 1), (x, y + 2), (x - 1, y + 1), (x - 1, y - 1)]
        elif lattice["kind"] in ("square", "rectangle"):
            corners = [(j, i), (j + 1, i), (j + 1, i + 1), (j, i + 1)]
        elif (i + j) % 2 == 0:
            corners = [(j + 1, i), (j + 2, i + 1), (j, i + 1)]
        else:
            corners = [(j, i), (j + 2, i), (j + 1, i + 1)]
        tile = i * lattice["cols"] + j
        if tile not in lattice.get("omit", []):
            tiles[tile] = corners
    return tiles


def all_sites(tiles):
    """Return every possible link as [tile, corner, tile, corner], sorted."""
    sites = []
    for one, other in itertools.combinations(tiles, 2):
        shared = set(tiles[one]) & set(tiles[other])
        if len(shared) == 2:
            sites += [[one, tiles[one].index(at), other, tiles[other].index(at)] for at in shared]
    return sorted(sites)


def link_rows(tiles, links):
    """Yield the two sparse rows of the rigidity matrix for each link."""
    for one, corner, other, _ in links:
        x, y = tiles[one][corner]
        yield {3 * one: 1, 3 * one + 2: -y, 3 * other: -1, 3 * other + 2: y}
        yield {3 * one + 1: 1, 3 * one + 2: x, 3 * other + 1: -1, 3 * other + 2: -x}


def link_dof(tiles, links):
    """Return the DOF of linked tiles, which is 3·tiles − rank."""
    return 3 * len(tiles) - rank(link_rows(tiles, links))


def move_as_one(tiles, links, one, other):
    """Return whether two tiles have the same twist in every flex."""
    rows = list(link_rows(tiles, links))
    weld = [{3 * one + axis: 1, 3 * other + axis: -1} for axis in range(3)]
    return rank(rows + weld) == rank(rows)


def fewest_to_add(options, is_rigid):
    """Return the size of the smallest subset of the options that `is_rigid` accepts, by brute force."""
    return next(
        count
        for count in range(len(options) + 1)
        if any(is_rigid(list(chosen)) for chosen in itertools.combinations(options, count))
    )


def cells_of(lattice):
    """Return each cell's four vertices, in order around it: the tiles first, then the holes."""
    rows = lattice["rows"]
    cols = lattice["cols"]
    omit = lattice.get("omit", [])
    tiles = [(i, j) for i in range(rows) for j in range(cols) if i * cols + j not in omit]
    around = cols if lattice.get("tube") else cols + 1  # a flat sheet never comes round

    def vertex(u, v):
        laps = (u - v + 1) // (2 * around)
        return u - laps * around, v + laps * around

    holes = [
        (i, j)
        for i, j in tiles
        if {(i + 1, j), (i, (j + 1) % around), (i + 1, (j + 1) % around)} <= set(tiles)
    ]
    places = [(i + j, i - j) for i, j in tiles] + [(i + j + 1, i - j) for i, j in holes]
    return [[vertex(u, v), vertex(u + 1, v), vertex(u + 1, v + 1), vertex(u, v + 1)] for u, v in places]


def groups(members, are_joined):
    """Return the connected components of the members under the relation `are_joined`, as sets."""
    found = []
    for member in members:
        touching = [group for group in found if any(are_joined(member, other) for other in group)]
        found = [group for group in found if group not in touching] + [{member}.union(*touching)]
    return found


def cell_clusters(cells, rigid):
    """Return the sets of rigid cells that are connected through shared edges."""

    def edges(cell):
        return {(frozenset((cells[cell][side], cells[cell][side - 1])), side % 2) for side in range(4)}

    return groups(rigid, lambda one, other: edges(one) & edges(other))


def link_clusters(tiles, links):
    """Return the sets of tiles whose twists agree in a whole basis of the flexes."""
    pivots = _echelon(link_rows(tiles, links))
    columns = [3 * tile + axis for tile in tiles for axis in range(3)]
    in_free_unknowns = {}
    for column in reversed(columns):
        combination = defaultdict(Fraction)
        if column not in pivots:
            combination[column] = Fraction(1)
        for other, factor in pivots.get(column, {}).items():
            for free, value in in_free_unknowns[other].items() if other != column else ():
                combination[free] -= Fraction(factor, pivots[column][column]) * value
        in_free_unknowns[column] = {free: value for free, value in combination.items() if value}
    by_twist = defaultdict(set)
    for tile in tiles:
        by_twist[tuple(frozenset(in_free_unknowns[3 * tile + axis].items()) for axis in range(3))].add(tile)
    return list(by_twist.values())


def one_wave(cells, method, rigid):
    """Return the set of rigid cells after the method's local rule is applied once everywhere."""
    if method == "coordinate":
        known = {vertex for cell in rigid for vertex in cells[cell]}
        return rigid | {cell for cell, corners in enumerate(cells) if len(known.intersection(corners)) >= 3}
    around = defaultdict(set)
    for cell, corners in enumerate(cells):
        for vertex in corners:
            around[vertex].add(cell)
    return rigid.union(*(four for four in around.values() if len(four) == 4 and len(four & rigid) == 3))


def waves(cells, method, fixed):
    """Return {cell: wave} for each cell that the local rule makes rigid. Fixed cells are in wave 0."""
    found = dict.fromkeys(fixed, 0)
    while new := one_wave(cells, method, set(found)) - found.keys():
        found |= dict.fromkeys(new, max(found.values()) + 1)
    return found


class Framework:
    """A `Framework` is the opened sheet as joints and constraints, which `exact` and the DOF describe.

    For angles each edge is a bar. For coordinates each cell stays a parallelogram.
    """

    def __init__(self, cells, method):
        self.cells = cells
        self.method = method
        vertices = sorted({vertex for cell in cells for vertex in cell})
        self.columns = {vertex: 2 * number for number, vertex in enumerate(vertices)}
        if method == "angle":
            self.edges = [self._bar(cell[side], cell[side - 1]) for cell in cells for side in range(4)]
        else:
            self.edges = [
                {self.columns[vertex] + axis: (-1) ** side for side, vertex in enumerate(cell)}
                for cell in cells
                for axis in range(2)
            ]

    def _bar(self, one, other):
        """Return the sparse row of a bar between two vertices."""
        x, y = one
        other_x, other_y = other
        dx = x - other_x
        dy = y - other_y
        a = self.columns[one]
        b = self.columns[other]
        return {a: dx, a + 1: dy, b: -dx, b + 1: -dy}

    def _fixing(self, cell):
        """Return the rows that fix a cell: a diagonal bar for angles, or pins on its corners otherwise."""
        if self.method == "angle":
            return [self._bar(self.cells[cell][0], self.cells[cell][2])]
        return [{self.columns[vertex] + axis: 1} for vertex in self.cells[cell] for axis in range(2)]

    def dof(self, fixed):
        """Return the framework's DOF with these cells fixed."""
        fixings = [row for cell in fixed for row in self._fixing(cell)]
        return 2 * len(self.columns) - rank(self.edges + fixings)

    def determined(self, fixed):
        """Return the cells whose fixing would remove no DOF once these cells are fixed."""
        dof = self.dof(fixed)
        return {cell for cell in range(len(self.cells)) if self.dof([*fixed, cell]) == dof}


def rigid_set(cells, method, propagation, fixed):
    """Return the set of cells that the fixed cells make rigid under a propagation."""
    if propagation == "exact":
        return Framework(cells, method).determined(fixed)
    return set(waves(cells, method, fixed))
