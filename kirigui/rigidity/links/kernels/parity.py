"""Linear matroid parity on a skew-symmetric matrix, after Lovász and after Cheung, Lau and Leung.

Given pairs of rows (b, c), the task is to choose the most pairs whose rows are independent together. With Y =
Σ weight·(b cᵀ − c bᵀ) for random weights, that number is half the rank of Y. To find the pairs, a largest
invertible principal submatrix of Y is inverted. Then each pair in turn is dropped if that submatrix stays
invertible, with a rank-two update of the inverse. The pairs that are left are the answer.

All arithmetic is modulo the prime, and only the part of a matrix above its diagonal is kept.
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
def fill_equation_pairs(engine: LinkEngine, sites: Ints, column_of: Ints, pairs: Ints) -> int:
    """Write each link's two equations densely into pairs[link, 2, column]; return the number of columns.

    The links are those numbered in `sites`. The engine's free unknowns are given columns in `column_of`,
    which starts as ABSENT, as they appear. If `pairs` is empty, only `column_of` is filled.
    """
    width = 0
    for index in range(len(sites)):
        first, second = elimination.roots_at(engine, sites[index])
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
def _skew_entry(matrix: Ints, row: int, column: int) -> int:
    """Return an entry of a skew-symmetric matrix of which only the upper triangle is stored."""
    if row <= column:
        return signed(matrix[row, column])
    return minus(0, matrix[column, row])


@subroutine
def _set_skew_entry(matrix: Ints, row: int, column: int, value: int) -> None:
    """Set an off-diagonal entry of a skew-symmetric matrix of which only the upper triangle is stored."""
    if row < column:
        matrix[row, column] = value
    else:
        matrix[column, row] = minus(0, value)


@subroutine
def _add_wedge(matrix: Ints, pair: Ints, scale: int) -> None:
    """Add scale·(p qᵀ − q pᵀ) to a skew-symmetric matrix, where pair = (p, q)."""
    for row in range(len(matrix)):
        p = times(scale, pair[0, row])
        q = times(scale, pair[1, row])
        if p | q:
            for column in range(row + 1, len(matrix)):
                change = minus(times(p, pair[1, column]), times(q, pair[0, column]))
                matrix[row, column] = plus(matrix[row, column], change)


@kernel
def add_pairs(matrix: Ints, pairs: Ints, weights: Ints) -> None:
    """Add weight·(b cᵀ − c bᵀ) to the skew-symmetric matrix, for each pair of rows (b, c)."""
    for index in range(len(pairs)):
        _add_wedge(matrix, pairs[index], weights[index])


@subroutine
def _principal_pivot(matrix: Ints, first: int, second: int, scratch: Ints) -> None:
    """Do a principal pivot transform in place on the 2×2 submatrix of two indices, modulo the prime.

    The matrix stays skew-symmetric. `scratch` is working memory of two rows.
    """
    scale = reciprocal(_skew_entry(matrix, first, second))
    for column in range(len(matrix)):
        scratch[0, column] = _skew_entry(matrix, second, column)
        scratch[1, column] = _skew_entry(matrix, first, column)
    _add_wedge(matrix, scratch, scale)
    for column in range(len(matrix)):
        if column != first and column != second:
            from_second = times(scratch[0, column], scale)
            from_first = times(scratch[1, column], scale)
            _set_skew_entry(matrix, first, column, from_second)
            _set_skew_entry(matrix, second, column, minus(0, from_first))
    _set_skew_entry(matrix, first, second, minus(0, scale))


@kernel
def invert_rows(matrix: Ints, start: int, stop: int, is_inverted: Bools, scratch: Ints) -> None:
    """Pivot on rows `start` to `stop` − 1, as part of inverting a skew-symmetric matrix modulo a prime.

    After all rows, `is_inverted` marks a largest invertible principal submatrix, which has been replaced by
    its inverse. `scratch` is working memory of two rows.
    """
    for first in range(start, stop):
        for second in range(first + 1, len(matrix)):
            if matrix[first, second] and not (is_inverted[first] or is_inverted[second]):
                _principal_pivot(matrix, first, second, scratch)
                is_inverted[first] = True
                is_inverted[second] = True


@subroutine
def _multiply(matrix: Ints, vector: Ints, product: Ints) -> None:
    """Write the product of a skew-symmetric matrix and a vector into `product`."""
    for row in range(len(matrix)):
        product[row] = 0
    for column in range(len(matrix)):
        if vector[column]:
            for row in range(len(matrix)):
                term = times(_skew_entry(matrix, row, column), vector[column])
                product[row] = plus(product[row], term)


@kernel
def drop_pairs(inverse: Ints, pairs: Ints, weights: Ints, is_needed: Bools, scratch: Ints) -> None:
    """Take each pair of rows (b, c) out of Y = Σ weight·(b cᵀ − c bᵀ) in turn, if Y stays invertible.

    The pairs that must stay are marked in `is_needed`. `inverse` is the inverse of Y modulo the prime, and is
    updated in place. `scratch` is working memory of two rows.
    """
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
