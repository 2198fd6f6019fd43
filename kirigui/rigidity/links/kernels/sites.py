"""The equations of a sheet's sites, in one table that all its engines share.

A link puts one or two *wrenches* w between two tiles, each the equation w · (twist − twist) = 0.
"""

from typing import NamedTuple

import numpy as np

from kirigui.model.arrays import ABSENT, Ints
from kirigui.rigidity.core.kernels.finite_field import PRIME, Triple
from kirigui.rigidity.jit.machine_words import unsigned
from kirigui.rigidity.jit.memory import Records, record_type, records
from kirigui.rigidity.jit.subroutines import subroutine

# A pin's wrenches are (1, 0, moments[0]) and (0, 1, moments[1]).
# A bar has ABSENT in place of the first moment, and its row of `bars` in place of the second.
SITE = record_type(("moments", "i8", (2,)), ("first", "u4"), ("second", "u4"))


class Sites(NamedTuple):
    """Pins, and bars: anything that has one wrench alone."""

    table: Records
    bars: Ints  # [bar, 3]


def new_sites(tiles: Ints, points: Ints, bars: Ints, bar_wrenches: Ints) -> Sites:
    """A pin at (x, y) equates u − ωy and v + ωx. The sites listed in `bars` have those wrenches instead."""
    table = records(len(tiles), SITE)
    table["first"] = tiles[:, 0]
    table["second"] = tiles[:, 1]
    table["moments"][:, 0] = -points[:, 1].astype(np.int64) % PRIME
    table["moments"][:, 1] = points[:, 0]
    table["moments"][bars, 0] = ABSENT
    table["moments"][bars, 1] = np.arange(len(bars))
    return Sites(table, np.ascontiguousarray(bar_wrenches, np.int64))


def with_bars(sites: Sites, kept: Ints, tiles: Ints, wrenches: Ints) -> Sites:
    """Some of the sites, and then further bars. `tiles` is for them all."""
    table = records(len(tiles), SITE)
    table[: len(kept)] = sites.table[kept]
    table["moments"][len(kept) :, 0] = ABSENT
    table["moments"][len(kept) :, 1] = len(sites.bars) + np.arange(len(wrenches))
    table["first"], table["second"] = tiles.T
    return Sites(table, np.vstack([sites.bars, wrenches]))


@subroutine
def wrench_of(sites: Sites, number: int, which: int) -> Triple:
    """A bar's second wrench is zero."""
    site = sites.table[unsigned(number)]
    if site.moments[0] != ABSENT:
        return 1 - which, which, site.moments[which]
    if which:
        return 0, 0, 0
    bar = site.moments[1]
    return sites.bars[bar, 0], sites.bars[bar, 1], sites.bars[bar, 2]
