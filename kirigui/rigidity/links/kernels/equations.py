"""The equation that the link engine is adding: written in the free unknowns, and added to rows.

Mispredicted branches are much of a run's time, so entries are written first, and kept or not afterwards.
"""

from typing import Any

from kirigui.rigidity.core.kernels.finite_field import Triple, dot, minus, plus_times, times
from kirigui.rigidity.jit.machine_words import unsigned
from kirigui.rigidity.jit.memory import Records, record_type
from kirigui.rigidity.jit.subroutines import subroutine
from kirigui.rigidity.links.kernels import rows as storage
from kirigui.rigidity.links.kernels.rows import Rows

NEVER = 2**31

ENTRY = record_type(("coefficient", "i8"), ("unknown", "u4"))


@subroutine
def shares_of(term: Any) -> Triple:
    return term.u, term.v, term.spin


@subroutine
def substitute(equation: Records, rows: Rows, first: int, second: int, wrench: Triple) -> int:
    """Write the wrench's equation in the free unknowns, and return its length. Some entries may be zero."""
    origin = storage.new_origin(rows)
    length = 0
    start, stop = storage.span(rows.clusters[unsigned(first)])
    for place in range(start, stop):
        term = rows.terms[unsigned(place)]
        entry = equation[unsigned(length)]
        entry.unknown = term.unknown
        entry.coefficient = dot(wrench, shares_of(term))
        rows.unknowns[entry.unknown].seen_at = origin + length
        length += 1
    start, stop = storage.span(rows.clusters[unsigned(second)])
    for place in range(start, stop):
        term = rows.terms[unsigned(place)]
        slot = rows.unknowns[term.unknown].seen_at - origin
        equation[unsigned(length)].unknown = term.unknown
        equation[unsigned(length)].coefficient = 0
        entry = equation[unsigned(length if slot < 0 else slot)]
        entry.coefficient = minus(entry.coefficient, dot(wrench, shares_of(term)))
        length += slot < 0
    return length


@subroutine
def take_pivot(equation: Records, rows: Rows, length: int) -> int:
    """Drop the zeros, and put last the unknown that moves the fewest tiles. Returns its place."""
    best = 0
    fewest = NEVER
    kept = 0
    for slot in range(length):
        entry = equation[unsigned(slot)]
        is_kept = entry.coefficient != 0
        is_spin = entry.unknown % 3 == 2  # it loses a tie, as it tends to fill more shares
        reach = 2 * rows.unknowns[entry.unknown].reach + is_spin + NEVER * (not is_kept)
        equation[unsigned(kept)].coefficient = entry.coefficient
        equation[unsigned(kept)].unknown = entry.unknown
        best = kept if reach < fewest else best
        fewest = min(reach, fewest)
        kept += is_kept
    one = equation[unsigned(best)]
    other = equation[unsigned(kept - 1)]
    one.coefficient, other.coefficient = other.coefficient, one.coefficient
    one.unknown, other.unknown = other.unknown, one.unknown
    return kept - 1


@subroutine
def extract_term(rows: Rows, cluster: Any, unknown: Any, origin: int) -> Triple:
    """Remove an unknown's term from a located row, and return its shares: zeros if it has none."""
    place = unknown.seen_at - origin
    if place < 0:
        return 0, 0, 0
    shares = shares_of(rows.terms[unsigned(cluster.start + place)])
    storage.remove_term(rows, cluster, place, origin)
    return shares


@subroutine
def add_to_row(equation: Records, last: int, rows: Rows, number: int, shift: Triple, origin: int) -> None:
    """row += shift ⊗ equation, for a located row, and without the pivot."""
    cluster = rows.clusters[unsigned(number)]
    u, v, spin = shift
    for slot in range(last):
        entry = equation[unsigned(slot)]
        factor = entry.coefficient
        unknown = rows.unknowns[entry.unknown]
        place = unknown.seen_at - origin
        if place < 0:
            term = storage.add_term(rows, number, entry.unknown)
            term.u = times(u, factor)
            term.v = times(v, factor)
            term.spin = times(spin, factor)
            continue
        term = rows.terms[unsigned(cluster.start + place)]
        term.u = plus_times(term.u, u, factor)
        term.v = plus_times(term.v, v, factor)
        if spin:  # a third of all shifts are translations
            term.spin = plus_times(term.spin, spin, factor)
        if not term.u | term.v | term.spin:
            unknown.reach -= cluster.size
            storage.remove_term(rows, cluster, place, origin)
