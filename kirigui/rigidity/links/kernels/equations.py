"""The equation that the link engine is adding: writing it in the free unknowns, and adding it to rows.

Mispredicted branches are much of a run's time, so entries are written first, and kept or not afterwards.
"""

from typing import Any

from kirigui.rigidity.core.kernels.finite_field import Triple, Twist, Wrench, dot, minus, plus_times, times
from kirigui.rigidity.jit.machine_words import unsigned
from kirigui.rigidity.jit.memory import Records, record_dtype
from kirigui.rigidity.jit.subroutines import subroutine
from kirigui.rigidity.links.kernels import rows as storage
from kirigui.rigidity.links.kernels.rows import Rows

NEVER = 2**31  # a pivot cost above any real one

ENTRY = record_dtype(("coefficient", "i8"), ("unknown", "u4"))


@subroutine
def components_of(term: Any) -> Triple:
    """Return the fields (u, v, spin) of a record: two components of velocity, and the angular one."""
    return term.u, term.v, term.spin


@subroutine
def substitute(equation: Records, rows: Rows, first: int, second: int, wrench: Wrench) -> int:
    """Write wrench · (first twist − second twist) into `equation` in the free unknowns; return its length.

    `first` and `second` are the root tiles of two clusters. The entries are (coefficient, unknown), and some
    coefficients may be zero.
    """
    stamp = storage.new_stamp(rows)
    length = 0
    start, stop = storage.row_span(rows.clusters[unsigned(first)])
    for place in range(start, stop):
        term = rows.terms[unsigned(place)]
        entry = equation[unsigned(length)]
        entry.unknown = term.unknown
        entry.coefficient = dot(wrench, components_of(term))
        rows.unknowns[entry.unknown].seen_at = stamp + length
        length += 1
    start, stop = storage.row_span(rows.clusters[unsigned(second)])
    for place in range(start, stop):
        term = rows.terms[unsigned(place)]
        slot = rows.unknowns[term.unknown].seen_at - stamp
        equation[unsigned(length)].unknown = term.unknown
        equation[unsigned(length)].coefficient = 0
        entry = equation[unsigned(length if slot < 0 else slot)]
        entry.coefficient = minus(entry.coefficient, dot(wrench, components_of(term)))
        length += slot < 0
    return length


@subroutine
def choose_pivot(equation: Records, rows: Rows, length: int) -> int:
    """Drop the equation's zero entries, move the pivot to the end, and return its index.

    The pivot is the unknown that occurs in the rows of the fewest tiles, which limits fill-in. Counting rows,
    terms or the exact fill-in instead saves no more than it costs, and a bias towards turns or translations
    only loses.
    """
    best = 0
    lowest_cost = NEVER
    kept = 0
    for slot in range(length):
        entry = equation[unsigned(slot)]
        is_kept = entry.coefficient != 0
        is_spin = entry.unknown % 3 == 2  # a spin loses ties, as it tends to cause more fill-in
        cost = 2 * rows.unknowns[entry.unknown].column_weight + is_spin + NEVER * (not is_kept)
        equation[unsigned(kept)].coefficient = entry.coefficient
        equation[unsigned(kept)].unknown = entry.unknown
        best = kept if cost < lowest_cost else best
        lowest_cost = min(cost, lowest_cost)
        kept += is_kept
    one = equation[unsigned(best)]
    other = equation[unsigned(kept - 1)]
    one.coefficient, other.coefficient = other.coefficient, one.coefficient
    one.unknown, other.unknown = other.unknown, one.unknown
    return kept - 1


@subroutine
def extract_term(rows: Rows, cluster: Any, unknown: Any, stamp: int) -> Triple:
    """Remove an unknown's term from a cluster's sparse row, and return its (u, v, spin), or zeros if absent.
    `cluster` and `unknown` are records of `rows`, and `stamp` is what `scatter_row` returned for this row.
    """
    place = unknown.seen_at - stamp
    if place < 0:
        return 0, 0, 0
    components = components_of(rows.terms[unsigned(cluster.start + place)])
    storage.remove_term(rows, cluster, place, stamp)
    return components


@subroutine
def add_to_row(equation: Records, last: int, rows: Rows, number: int, correction: Twist, stamp: int) -> None:
    """Add the outer product of the twist `correction` and equation[:last] to cluster `number`'s sparse row.

    The entry at `last` is the pivot, which is left out. `stamp` is what `scatter_row` returned for this row.
    Terms that cancel are removed from the row.
    """
    cluster = rows.clusters[unsigned(number)]
    u, v, spin = correction
    for slot in range(last):
        entry = equation[unsigned(slot)]
        factor = entry.coefficient
        unknown = rows.unknowns[entry.unknown]
        place = unknown.seen_at - stamp
        if place < 0:
            term = storage.add_term(rows, number, entry.unknown)
            term.u = times(u, factor)
            term.v = times(v, factor)
            term.spin = times(spin, factor)
            continue
        term = rows.terms[unsigned(cluster.start + place)]
        term.u = plus_times(term.u, u, factor)
        term.v = plus_times(term.v, v, factor)
        if spin:  # a third of all corrections are translations
            term.spin = plus_times(term.spin, spin, factor)
        if not term.u | term.v | term.spin:
            unknown.column_weight -= cluster.size
            storage.remove_term(rows, cluster, place, stamp)
