"""The equations of a sheet's sites, in one table that all its engines share.

A link puts one or two *wrenches* w between two tiles, each the equation w · (twist − twist) = 0.
"""

from typing import NamedTuple

import numpy as np

from kirigui.model.arrays import ABSENT, Ints
from kirigui.rigidity.core.kernels.finite_field import PRIME, Triple
from kirigui.rigidity.jit.machine_words import unsigned
from kirigui.rigidity.jit.memory import Records, new_records, record_dtype
from kirigui.rigidity.jit.subroutines import subroutine

# A pin's wrenches are (1, 0, moments[0]) and (0, 1, moments[1]).
# A bar has ABSENT in place of the first moment, and its row of `bars` in place of the second.
SITE = record_dtype(("moments", "i8", (2,)), ("first", "u4"), ("second", "u4"))


class Sites(NamedTuple):
    """`Sites` hold the tiles and wrenches of each site: two wrenches for a pin, and one for a bar.

    Any constraint with a single wrench, such as a sliding contact, is stored as a bar.
    """

    table: Records  # a SITE for each site
    bars: Ints  # [bar, 3]: its wrench


def new_sites(tiles: Ints, points: Ints, bars: Ints, bar_wrenches: Ints) -> Sites:
    """Return the table of sites between these pairs of tiles, at these integer points.

    A pin at (x, y) equates u − ωy and v + ωx. The sites listed in `bars` have `bar_wrenches` instead.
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
    """Return a table of the `kept` sites, followed by a new bar for each of the wrenches.

    `tiles` gives the pair of tiles for every site of the new table, kept or new.
    """
    table = new_records(len(tiles), SITE)
    table[: len(kept)] = sites.table[kept]
    table["moments"][len(kept) :, 0] = ABSENT
    table["moments"][len(kept) :, 1] = len(sites.bars) + np.arange(len(wrenches))
    table["first"], table["second"] = tiles.T
    return Sites(table, np.vstack([sites.bars, wrenches]))


@subroutine
def wrench_of(sites: Sites, number: int, which: int) -> Triple:
    """Return wrench 0 or 1 of site `number`. A bar's second wrench is zero."""
    site = sites.table[unsigned(number)]
    if site.moments[0] != ABSENT:
        return 1 - which, which, site.moments[which]
    if which:
        return 0, 0, 0
    bar = site.moments[1]
    return sites.bars[bar, 0], sites.bars[bar, 1], sites.bars[bar, 2]
