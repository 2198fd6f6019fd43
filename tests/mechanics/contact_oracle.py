"""Contact computed slowly and plainly from the tiles' corners: dense, tile by tile, and in the primal."""

import itertools

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import linprog

from tests import oracle


def _rate(count, one, other, point, direction):
    """Return the row for the second tile's velocity relative to the first, at a point and in a direction."""
    row = np.zeros((count, 3))
    row[other] = *direction, point[0] * direction[1] - point[1] * direction[0]
    row[one] = -row[other]
    return row.ravel()


def _edges(polygon):
    """Yield the start, unit direction, length and outward normal of each edge of a convex polygon."""
    for start, stop in zip(polygon, np.roll(polygon, -1, axis=0), strict=True):
        if length := np.linalg.norm(stop - start):
            along = (stop - start) / length
            normal = np.array([along[1], -along[0]])
            yield start, along, length, normal * np.sign(normal @ (start - polygon.mean(axis=0)))


def _gap_rates(polygons):
    for one, other in itertools.combinations(range(len(polygons)), 2):
        if np.linalg.norm(polygons[one].mean(axis=0) - polygons[other].mean(axis=0)) > 4:
            continue
        for mine, theirs in itertools.product(_edges(polygons[one]), _edges(polygons[other])):
            start, along, length, normal = mine
            ends = np.array([theirs[0], theirs[0] + theirs[1] * theirs[2]]) - start
            low, high = np.sort(ends @ along).clip(0, length)
            if np.abs(ends @ normal).max() < 1e-9 and high - low > 1e-9:
                for at in (low, high):
                    yield _rate(len(polygons), one, other, start + at * along, normal)


def contact_dof(design):
    polygons = design.sheet.corners
    count = len(polygons)
    rows = [np.zeros(3 * count)]
    for one, corner, other, _ in design.sheet.sites[design.moves]:
        rows += [_rate(count, one, other, polygons[one, corner], axis) for axis in np.eye(2)]
    motions = null_space(np.array(rows))
    rates = np.array([np.zeros(3 * count), *_gap_rates(polygons)]) @ motions
    rates[np.abs(rates) < 1e-10] = 0
    ends, dof = rates.shape
    best = linprog(
        np.r_[np.zeros(dof), -np.ones(ends)],
        np.hstack([-rates, np.eye(ends)]),
        np.zeros(ends),
        bounds=[(None, None)] * dof + [(0, 1)] * ends,
    )
    shut = rates[best.x[dof:] < 0.5]
    return dof - np.linalg.matrix_rank(shut, tol=1e-7)


def opened_squares_dof(side, links):
    """Return the exact DOF of rotating squares turned by ±atan(3/4), which puts the corners at integers."""
    tiles = {}
    for row, col in itertools.product(range(side), repeat=2):
        turn = complex(4, 3 if (row + col) % 2 else -3)
        corners = [14 * complex(col, row) + turn * arm for arm in (-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j)]
        tiles[row * side + col] = [(int(corner.real), int(corner.imag)) for corner in corners]
    assert all(tiles[one][corner] == tiles[other][far] for one, corner, other, far in links)
    return 3 * side**2 - oracle.rank(oracle.link_rows(tiles, links))
