"""The equation that the link engine is adding: written in the free unknowns, and added to rows.

Its entries fill the slots from 1, and each of its unknowns knows its slot. Mispredicted branches are
most of a run's time, so NO_SLOT is a real entry, which takes the writes that a branch would skip.
"""

from typing import Any

from kirigui.model.arrays import ABSENT
from kirigui.rigidity.kernels import rows as storage
from kirigui.rigidity.kernels.field import Triple, dot, minus, plus_times
from kirigui.rigidity.kernels.memory import Records, record_type
from kirigui.rigidity.kernels.rows import NO_SLOT, Rows
from kirigui.rigidity.kernels.steps import inner
from kirigui.rigidity.kernels.words import signed, unsigned

NEVER = 2**31

# The place is that of the unknown's term in the row being updated, or ABSENT.
ENTRY = record_type(("coefficient", "i8"), ("unknown", "u4"), ("place", "i4"))


@inner
def shares_of(term: Any) -> Triple:
    return term.u, term.v, term.spin


@inner
def substitute(equation: Records, rows: Rows, first: int, second: int, wrench: Triple) -> int:
    """Write the wrench's equation in the free unknowns into `equation`, from slot 1, and return its end.

    Some coefficients may be zero. `release` must follow.
    """
    end = 1
    start, stop = storage.span(rows.clusters[unsigned(first)])
    for place in range(start, stop):
        term = rows.terms[unsigned(place)]
        entry = equation[unsigned(end)]
        entry.unknown = term.unknown
        entry.coefficient = dot(wrench, shares_of(term))
        rows.unknowns[entry.unknown].slot = end
        end += 1
    start, stop = storage.span(rows.clusters[unsigned(second)])
    for place in range(start, stop):
        term = rows.terms[unsigned(place)]
        slot = signed(rows.unknowns[term.unknown].slot)
        equation[unsigned(end)].unknown = term.unknown
        equation[unsigned(end)].coefficient = 0
        entry = equation[unsigned(end if slot == NO_SLOT else slot)]
        entry.coefficient = minus(entry.coefficient, dot(wrench, shares_of(term)))
        end += slot == NO_SLOT
    return end


@inner
def take_pivot(equation: Records, rows: Rows, end: int) -> int:
    """Drop the zeros, give each unknown its slot, and return the last one: that which moves fewest tiles."""
    unknowns = rows.unknowns
    best = NO_SLOT
    fewest = NEVER
    last = 0
    for slot in range(1, end):
        entry = equation[unsigned(slot)]
        unknown = unknowns[entry.unknown]
        is_kept = entry.coefficient != 0
        equation[unsigned(last + 1)].coefficient = entry.coefficient
        equation[unsigned(last + 1)].unknown = entry.unknown
        equation[unsigned(last + 1)].place = ABSENT
        last += is_kept
        unknown.slot = last * is_kept
        is_spin = entry.unknown % 3 == 2  # it loses a tie, as it tends to fill more shares
        reach = 2 * unknown.reach + is_spin if is_kept else NEVER
        best = last if reach < fewest else best
        fewest = min(reach, fewest)
    equation[NO_SLOT] = equation[best]
    equation[best] = equation[last]
    equation[last] = equation[NO_SLOT]
    unknowns[equation[best].unknown].slot = best
    unknowns[equation[last].unknown].slot = last
    return last


@inner
def _locate(equation: Records, rows: Rows, cluster: Any) -> None:
    """Note where each of the equation's unknowns is in a row."""
    start, stop = storage.span(cluster)
    for place in range(start, stop):
        slot = rows.unknowns[rows.terms[unsigned(place)].unknown].slot
        equation[slot].place = place - start


@inner
def _remove_term(equation: Records, rows: Rows, cluster: Any, place: int) -> None:
    cluster.length -= 1
    last = rows.terms[cluster.start + cluster.length]
    entry = equation[rows.unknowns[last.unknown].slot]
    if entry.place != ABSENT:
        entry.place = place
    rows.terms[unsigned(cluster.start + place)] = last


@inner
def extract_pivot(equation: Records, rows: Rows, cluster: Any, last: int) -> Triple:
    """Remove the pivot's term from a row, and return its shares: zeros if it has none."""
    _locate(equation, rows, cluster)
    pivot = equation[unsigned(last)]
    place = signed(pivot.place)
    pivot.place = ABSENT
    if place == ABSENT:
        for slot in range(1, last):
            equation[unsigned(slot)].place = ABSENT
        return 0, 0, 0
    shares = shares_of(rows.terms[unsigned(cluster.start + place)])
    _remove_term(equation, rows, cluster, place)
    return shares


@inner
def add_to_row(equation: Records, rows: Rows, number: int, shift: Triple, last: int) -> None:
    """row += shift ⊗ equation, without the pivot. It follows `extract_pivot`."""
    cluster = rows.clusters[unsigned(number)]
    u, v, spin = shift
    for slot in range(1, last):
        entry = equation[unsigned(slot)]
        place = signed(entry.place)
        entry.place = ABSENT
        if place == ABSENT:
            place = storage.add_term(rows, number, entry.unknown)
        term = rows.terms[unsigned(cluster.start + place)]
        term.u = plus_times(term.u, u, entry.coefficient)
        term.v = plus_times(term.v, v, entry.coefficient)
        term.spin = plus_times(term.spin, spin, entry.coefficient)
        if not term.u | term.v | term.spin:
            rows.unknowns[entry.unknown].reach -= cluster.size
            _remove_term(equation, rows, cluster, place)


@inner
def release(equation: Records, rows: Rows, end: int) -> None:
    for slot in range(1, end):
        rows.unknowns[equation[unsigned(slot)].unknown].slot = NO_SLOT
