"""Self-stresses, and what else is read off a link engine once its links are in.

A self-stress weighs the equations so that they cancel. Give the implied equations random weights,
and walk the tape backwards: each independent equation takes the weight that cancels the load on its
own shift, a motion on which all earlier equations do no work.
"""

from kirigui.model.arrays import ABSENT, Ints
from kirigui.rigidity.kernels import links
from kirigui.rigidity.kernels.field import minus, plus, random_bits, times
from kirigui.rigidity.kernels.jit import inner, kernel
from kirigui.rigidity.kernels.links import COEFFICIENT, UNKNOWN, LinkEngine


@inner
def _apply(engine: LinkEngine, loads: Ints, site: int, which: int, weight: int) -> None:
    """Add an equation's load to both tiles, and to every cluster that holds them."""
    wrench = links.wrench_at(engine, site, which)
    for end in range(2):
        signed = minus(0, weight) if end else weight
        load = times(wrench[0], signed), times(wrench[1], signed), times(wrench[2], signed)
        cluster, below = int(engine.site_tiles[site, end]), ABSENT
        while cluster != below:
            for axis in range(3):
                loads[cluster, axis] = plus(loads[cluster, axis], load[axis])
            cluster, below = int(engine.parent[cluster]), cluster


@inner
def _unmerge(engine: LinkEngine, loads: Ints, cluster: int) -> None:
    for axis in range(3):
        loads[engine.parent[cluster], axis] = minus(loads[engine.parent[cluster], axis], loads[cluster, axis])
    engine.parent[cluster] = cluster


@kernel
def trace_stress(engine: LinkEngine, sites: Ints, seed: int, loads: Ints, weights: Ints) -> None:
    """Fill weights[site, wrench] with a random self-stress. Undoes `parent`, and needs zero `loads`."""
    for site in sites:
        for which in range(2):
            weights[site, which] = random_bits(seed, 2 * site + which)
            _apply(engine, loads, site, which, weights[site, which])
    equations, shifts, merges = engine.tape.equations, engine.tape.shifts, engine.count.merges
    for index in range(engine.count.rank - 1, -1, -1):
        site, which = equations[index, 0], equations[index, 1]
        while merges > equations[index, 3]:
            merges -= 1
            _unmerge(engine, loads, engine.tape.merged[merges])
        excess = 0
        for entry in range(equations[index - 1, 2] if index else 0, equations[index, 2]):
            cluster = shifts[entry, 0]
            load = loads[cluster, 0], loads[cluster, 1], loads[cluster, 2]
            excess = plus(excess, links.work(load, links.shares_of(shifts, entry)))
        weights[site, which] = minus(weights[site, which], excess)
        _apply(engine, loads, site, which, minus(0, excess))


@kernel
def count_stressed(sites: Ints, one: Ints, other: Ints, stressed: Ints) -> None:
    """How many of each link's two equations the rest of the design could stand in for."""
    for site in sites:
        stressed[site] = links.rank_of_two(one[site, 0], one[site, 1], other[site, 0], other[site, 1])


@kernel
def read_twists(engine: LinkEngine, twists: Ints) -> None:
    """One number for each tile that is equal exactly within clusters."""
    for tile in range(len(twists)):
        twist = engine.motions[links.cluster_of(engine, tile), 0]
        mixer = random_bits(0, 0), random_bits(0, 1), random_bits(0, 2)
        twists[tile] = links.work(mixer, (twist[0], twist[1], twist[2]))


@kernel
def read_equations(engine: LinkEngine, sites: Ints, column_of: Ints, pairs: Ints) -> int:
    """Write each site's two equations densely into pairs[n, 2, column], and return the columns used.

    Free unknowns get columns as they appear. With no rows in `pairs`, this only counts them.
    """
    width = 0
    for index, site in enumerate(sites):
        first, second = links.clusters_at(engine, site)
        for which in range(2):
            for place in range(links.substitute(engine, first, second, links.wrench_at(engine, site, which))):
                unknown = engine.equation[place, UNKNOWN]
                if column_of[unknown] == ABSENT:
                    column_of[unknown], width = width, width + 1
                if len(pairs):
                    pairs[index, which, column_of[unknown]] = engine.equation[place, COEFFICIENT]
    return width
