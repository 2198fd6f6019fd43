"""Self-stresses, and what else is read off a link engine once its links are in.

A self-stress weighs the equations so that they cancel. Give every equation a random weight, and
walk the tape backwards: each independent equation changes its weight to cancel the load on its own
shift, a motion on which all earlier equations do no work.
"""

from typing import Any

import numpy as np

from kirigui.model.arrays import ABSENT, Ints
from kirigui.rigidity.kernels import links
from kirigui.rigidity.kernels.field import dot, minus, plus, random_bits, times
from kirigui.rigidity.kernels.jit import inner, kernel
from kirigui.rigidity.kernels.links import LinkEngine


@inner
def _apply(site: Any, which: int, weight: int, parents: Ints, loads: Ints) -> None:
    """Add an equation's load to both tiles, and to every cluster that holds them."""
    for tile, signed in ((site.first, weight), (site.second, minus(0, weight))):
        cluster = np.int64(tile)
        below = np.int64(ABSENT)
        while cluster != below:
            for axis in range(3):
                load = times(site.wrenches[which, axis], signed)
                loads[cluster, axis] = plus(loads[cluster, axis], load)
            below = cluster
            cluster = parents[cluster]


@inner
def _unmerge(cluster: int, parents: Ints, loads: Ints) -> None:
    parent = parents[cluster]
    for axis in range(3):
        loads[parent, axis] = minus(loads[parent, axis], loads[cluster, axis])
    parents[cluster] = cluster


@kernel
def trace_stress(
    engine: LinkEngine, sites: Ints, seed: int, parents: Ints, loads: Ints, weights: Ints
) -> None:
    """Fill weights[site, wrench] with a random self-stress. Needs a copy of the parents, and zero loads."""
    for site in sites:
        for which in range(2):
            weights[site, which] = random_bits(seed, 2 * site + which)
            _apply(engine.sites[site], which, weights[site, which], parents, loads)
    tape = engine.tape
    merges = engine.count.merges
    for index in range(engine.count.rank - 1, -1, -1):
        equation = tape.equations[index]
        while merges > equation.merges_before:
            merges -= 1
            _unmerge(tape.merged[merges], parents, loads)
        excess = 0
        shifts_start = tape.equations[index - 1].shifts_end if index else 0
        for entry in range(shifts_start, equation.shifts_end):
            shift = tape.shifts[entry]
            load = links.triple_at(loads, shift.cluster)
            work = dot(load, links.shares_of(shift))
            excess = plus(excess, work)
        weights[equation.site, equation.wrench] = minus(weights[equation.site, equation.wrench], excess)
        _apply(engine.sites[equation.site], equation.wrench, minus(0, excess), parents, loads)


@kernel
def count_stressed(sites: Ints, one: Ints, other: Ints, stressed: Ints) -> None:
    """How many of each link's two equations the rest of the design could stand in for."""
    for site in sites:
        top = one[site, 0], one[site, 1]
        bottom = other[site, 0], other[site, 1]
        stressed[site] = links.rank_of_two(top, bottom)


@kernel
def read_twists(engine: LinkEngine, twists: Ints) -> None:
    """One number for each tile that is equal exactly within clusters."""
    mixer = random_bits(0, 0), random_bits(0, 1), random_bits(0, 2)
    for tile in range(len(twists)):
        cluster = engine.rows.clusters[links.cluster_of(engine, tile)]
        twist = links.triple_at(cluster.motions, 0)
        twists[tile] = dot(mixer, twist)


@kernel
def read_equations(engine: LinkEngine, sites: Ints, column_of: Ints, pairs: Ints) -> int:
    """Write each site's two equations densely into pairs[n, 2, column], and return the columns used.

    Free unknowns get columns as they appear. With no rows in `pairs`, this only counts them.
    """
    width = 0
    for index in range(len(sites)):
        site = engine.sites[sites[index]]
        first, second = links.clusters_at(engine, site)
        for which in range(2):
            wrench = links.triple_at(site.wrenches, which)
            length = links.substitute(engine, first, second, wrench)
            for slot in range(length):
                entry = engine.equation[slot]
                if column_of[entry.unknown] == ABSENT:
                    column_of[entry.unknown] = width
                    width = width + 1
                if len(pairs):
                    pairs[index, which, column_of[entry.unknown]] = entry.coefficient
    return width
