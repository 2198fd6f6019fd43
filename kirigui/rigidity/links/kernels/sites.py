"""The equations of a sheet's sites, in one table that all its engines share.

A link puts one or two *wrenches* w between two tiles, each the equation w · (twist − twist) = 0.
"""

from typing import NamedTuple

import numpy as np

from kirigui.model.arrays import ABSENT, Ints
from kirigui.rigidity.core.kernels.finite_field import PRIME, Wrench
from kirigui.rigidity.jit.machine_words import unsigned
from kirigui.rigidity.jit.memory import Records, new_records, record_dtype
from kirigui.rigidity.jit.subroutines import subroutine

# A pin's wrenches are (1, 0, moments[0]) and (0, 1, moments[1]).
# A bar has ABSENT in place of the first moment, and its row of `bars` in place of the second.
SITE = record_dtype(("moments", "i8", (2,)), ("first", "u4"), ("second", "u4"))


class Sites(NamedTuple):
    """`Sites` hold the two tiles and the equations of each site (a place where a link can be made).

    Each equation is wrench · (twist − twist) = 0, modulo a prime. A pin has two wrenches, and a bar one. Any
    constraint with a single wrench, such as a sliding contact, is stored as a bar.
    """

    table: Records  # a SITE for each site
    bars: Ints  # [bar, 3]: its wrench


def new_sites(tiles: Ints, points: Ints, bars: Ints, bar_wrenches: Ints) -> Sites:
    """Return the equations of possible links between the pairs `tiles`, at the integer `points`, both [n, 2].

    A pin at (x, y) equates u − ωy and v + ωx. The links whose indices are in `bars` have a single equation
    instead, whose wrench is their row of `bar_wrenches`.
    """
    table = new_records(len(tiles), SITE)
    table["first"] = tiles[:, 0]
    table["second"] = tiles[:, 1]
    table["moments"][:, 0] = -points[:, 1].astype(np.int64) % PRIME
    table["moments"][:, 1] = points[:, 0]
    table["moments"][bars, 0] = ABSENT
    table["moments"][bars, 1] = np.arange(len(bars))
    return Sites(table, np.ascontiguousarray(bar_wrenches, np.int64))


def with_bars(sites: Sites, kept: Ints, tiles: Ints, wrenches: Ints) -> Sites:
    """Return a table of the links numbered in `kept`, then a one-equation constraint for each of `wrenches`.

    `tiles` gives the pair of tiles for every entry of the new table, kept or new.
    """
    table = new_records(len(tiles), SITE)
    table[: len(kept)] = sites.table[kept]
    table["moments"][len(kept) :, 0] = ABSENT
    table["moments"][len(kept) :, 1] = len(sites.bars) + np.arange(len(wrenches))
    table["first"], table["second"] = tiles.T
    return Sites(table, np.vstack([sites.bars, wrenches]))


@subroutine
def wrench_of(sites: Sites, number: int, which: int) -> Wrench:
    """Return the wrench (fx, fy, moment) of equation 0 or 1 of possible link `number`, modulo the prime.

    A link that is a bar has only one equation, so its second wrench is zero.
    """
    site = sites.table[unsigned(number)]
    if site.moments[0] != ABSENT:
        return 1 - which, which, site.moments[which]
    if which:
        return 0, 0, 0
    bar = site.moments[1]
    return sites.bars[bar, 0], sites.bars[bar, 1], sites.bars[bar, 2]
