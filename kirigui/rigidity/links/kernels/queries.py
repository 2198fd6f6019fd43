"""Reads the effect of each site and the rigid clusters from random flexes and self-stresses; finds pieces."""

from kirigui.model.arrays import ABSENT, Bools, Ints
from kirigui.rigidity.core.kernels.finite_field import dot
from kirigui.rigidity.jit.entry_points import light_kernel
from kirigui.rigidity.jit.machine_words import unsigned
from kirigui.rigidity.jit.subroutines import subroutine
from kirigui.rigidity.links.kernels.elimination import rank_2x2
from kirigui.rigidity.links.kernels.elimination_log import SampleVectors, relative_twist, vector_at
from kirigui.rigidity.links.kernels.equations import components_of
from kirigui.rigidity.links.kernels.sites import Sites, wrench_of


@subroutine
def _site_residuals(sites: Sites, number: int, twists: SampleVectors, sample: int) -> tuple[int, int]:
    """Return the residuals of the two equations of possible link `number`, in flex `sample` of `twists`."""
    site = sites.table[number]
    relative = relative_twist(twists, site.first, site.second, sample)
    return dot(wrench_of(sites, number, 0), relative), dot(wrench_of(sites, number, 1), relative)


@light_kernel
def read_dof_changes(
    sites: Sites, is_made: Bools, twists: SampleVectors, weights: Ints, changes: Ints
) -> None:
    """Write into `changes` the DOF that adding each absent link would remove, or removing a link give back.

    An absent link removes the rank of its residuals in the two random flexes `twists`. A present link gives
    back 2 less the rank of its `weights` in two random self-stresses, [equation, 2], since a stressed
    equation is implied by others. A bar's empty second equation always has a weight, so it never counts.
    """
    for number in range(len(changes)):
        if is_made[number]:
            first = weights[2 * number, 0], weights[2 * number, 1]
            second = weights[2 * number + 1, 0], weights[2 * number + 1, 1]
            changes[number] = 2 - rank_2x2(first, second)
        else:
            changes[number] = rank_2x2(
                _site_residuals(sites, number, twists, 0), _site_residuals(sites, number, twists, 1)
            )


@light_kernel
def read_clusters(twists: SampleVectors, table: Ints, lowest: Ints) -> None:
    """Write into `lowest` the lowest-numbered tile of each tile's rigid cluster.

    Tiles are in one cluster if their twists agree in the first random flex. `table` is an open-addressing
    hash table. It must start filled with ABSENT, and its length must be a power of 2.
    """
    for tile in range(len(lowest)):
        twist = components_of(vector_at(twists, tile, 0))
        bucket = twist[0] + twist[1] + twist[2]
        while True:
            bucket = (bucket + 1) & (len(table) - 1)
            if table[unsigned(bucket)] == ABSENT:
                table[unsigned(bucket)] = tile
            lowest[tile] = table[unsigned(bucket)]
            if components_of(vector_at(twists, lowest[tile], 0)) == twist:
                break


@subroutine
def _find_root(lower: Ints, tile: int) -> int:
    """Return the lowest tile of a tile's set in the union-find `lower`, halving the path on the way."""
    while lower[unsigned(tile)] != tile:
        lower[unsigned(tile)] = lower[unsigned(lower[unsigned(tile)])]
        tile = lower[unsigned(tile)]
    return tile


@light_kernel
def read_pieces(sites: Sites, is_made: Bools, labels: Ints) -> None:
    """Turn `labels`, which starts as 0, 1, 2…, into the number of each tile's connected component.

    The result equals `Design.pieces`, which takes ten times as long.
    """
    for number in range(len(is_made)):
        if is_made[number]:
            one = _find_root(labels, sites.table[number].first)
            other = _find_root(labels, sites.table[number].second)
            labels[unsigned(max(one, other))] = min(one, other)
    count = 0
    for tile in range(len(labels)):
        is_lowest = labels[tile] == tile
        labels[tile] = count if is_lowest else labels[unsigned(labels[tile])]
        count += is_lowest
