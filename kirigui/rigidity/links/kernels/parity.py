"""Linear matroid parity on a skew-symmetric matrix, after Lovász and after Cheung, Lau and Leung.

With Y = Σ weight·(b cᵀ − c bᵀ) over pairs of rows (b, c), half the rank of Y is the largest number
of pairs that are independent together. Only the part of a matrix above its diagonal is kept.
"""

from kirigui.model.arrays import ABSENT, Bools, Ints
from kirigui.rigidity.core.kernels.finite_field import minus, plus, reciprocal, times
from kirigui.rigidity.jit.entry_points import kernel
from kirigui.rigidity.jit.machine_words import signed
from kirigui.rigidity.jit.subroutines import subroutine
from kirigui.rigidity.links.kernels import elimination, equations
from kirigui.rigidity.links.kernels.elimination import LinkEngine
from kirigui.rigidity.links.kernels.sites import wrench_of


@kernel
def read_pairs(engine: LinkEngine, sites: Ints, column_of: Ints, pairs: Ints) -> int:
    """Write each site's two equations densely into pairs[n, 2, column], and return the columns used.

    Free unknowns get columns as they appear. With no rows in `pairs`, this only counts them.
    """
    width = 0
    for index in range(len(sites)):
        first, second = elimination.clusters_at(engine, sites[index])
        for which in range(2):
            wrench = wrench_of(engine.sites, sites[index], which)
            length = equations.substitute(engine.equation, engine.rows, first, second, wrench)
            for slot in range(length):
                entry = engine.equation[slot]
                if not entry.coefficient:
                    continue
                if column_of[entry.unknown] == ABSENT:
                    column_of[entry.unknown] = width
                    width = width + 1
                if len(pairs):
                    pairs[index, which, column_of[entry.unknown]] = entry.coefficient
    return width


@subroutine
def _entry(matrix: Ints, row: int, column: int) -> int:
    if row <= column:
        return signed(matrix[row, column])
    return minus(0, matrix[column, row])


@subroutine
def _set_entry(matrix: Ints, row: int, column: int, value: int) -> None:
    if row < column:
        matrix[row, column] = value
    else:
        matrix[column, row] = minus(0, value)


@subroutine
def _add_wedge(matrix: Ints, pair: Ints, scale: int) -> None:
    """matrix += scale·(p qᵀ − q pᵀ), where pair = (p, q)."""
    for row in range(len(matrix)):
        p = times(scale, pair[0, row])
        q = times(scale, pair[1, row])
        if p | q:
            for column in range(row + 1, len(matrix)):
                change = minus(times(p, pair[1, column]), times(q, pair[0, column]))
                matrix[row, column] = plus(matrix[row, column], change)


@kernel
def add_pairs(matrix: Ints, pairs: Ints, weights: Ints) -> None:
    for index in range(len(pairs)):
        _add_wedge(matrix, pairs[index], weights[index])


@subroutine
def _exchange(matrix: Ints, first: int, second: int, scratch: Ints) -> None:
    """One principal pivot, on two indices at once. It keeps the matrix skew."""
    scale = reciprocal(_entry(matrix, first, second))
    for column in range(len(matrix)):
        scratch[0, column] = _entry(matrix, second, column)
        scratch[1, column] = _entry(matrix, first, column)
    _add_wedge(matrix, scratch, scale)
    for column in range(len(matrix)):
        if column != first and column != second:
            from_second = times(scratch[0, column], scale)
            from_first = times(scratch[1, column], scale)
            _set_entry(matrix, first, column, from_second)
            _set_entry(matrix, second, column, minus(0, from_first))
    _set_entry(matrix, first, second, minus(0, scale))


@kernel
def invert(matrix: Ints, start: int, stop: int, is_inverted: Bools, scratch: Ints) -> None:
    """Over all rows, this leaves the inverse of a largest invertible principal submatrix in its place."""
    for first in range(start, stop):
        for second in range(first + 1, len(matrix)):
            if matrix[first, second] and not (is_inverted[first] or is_inverted[second]):
                _exchange(matrix, first, second, scratch)
                is_inverted[first] = True
                is_inverted[second] = True


@subroutine
def _multiply(matrix: Ints, vector: Ints, product: Ints) -> None:
    for row in range(len(matrix)):
        product[row] = 0
    for column in range(len(matrix)):
        if vector[column]:
            for row in range(len(matrix)):
                term = times(_entry(matrix, row, column), vector[column])
                product[row] = plus(product[row], term)


@kernel
def drop_pairs(inverse: Ints, pairs: Ints, weights: Ints, is_needed: Bools, scratch: Ints) -> None:
    """Take out of Y each pair without which it stays invertible."""
    for index in range(len(pairs)):
        for which in range(2):
            _multiply(inverse, pairs[index, which], scratch[which])
        coupling = 0
        for column in range(len(inverse)):
            coupling = plus(coupling, times(pairs[index, 0, column], scratch[1, column]))
        pfaffian_ratio = plus(1, times(weights[index], coupling))
        is_needed[index] = pfaffian_ratio == 0
        if pfaffian_ratio:
            scale = times(weights[index], reciprocal(pfaffian_ratio))
            _add_wedge(inverse, scratch, minus(0, scale))
