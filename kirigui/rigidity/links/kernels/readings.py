"""What two random motions and two random self-stresses tell of every site and tile."""

from kirigui.model.arrays import ABSENT, Bools, Ints
from kirigui.rigidity.core.kernels.finite_field import dot
from kirigui.rigidity.jit.entry_points import light_kernel
from kirigui.rigidity.jit.machine_words import unsigned
from kirigui.rigidity.jit.subroutines import subroutine
from kirigui.rigidity.links.kernels.elimination import rank_of_two
from kirigui.rigidity.links.kernels.elimination_log import Lanes, relative_twist, vector_at
from kirigui.rigidity.links.kernels.equations import shares_of
from kirigui.rigidity.links.kernels.sites import Sites, wrench_of


@subroutine
def _errors(sites: Sites, number: int, twists: Lanes, lane: int) -> tuple[int, int]:
    """By how much one motion breaks each of a site's equations."""
    site = sites.table[number]
    relative = relative_twist(twists, site.first, site.second, lane)
    return dot(wrench_of(sites, number, 0), relative), dot(wrench_of(sites, number, 1), relative)


@light_kernel
def read_changes(sites: Sites, is_made: Bools, twists: Lanes, weights: Ints, changes: Ints) -> None:
    """A link gives back the equations that no others stand in for. A bar's empty one always has a weight."""
    for number in range(len(changes)):
        if is_made[number]:
            first = weights[2 * number, 0], weights[2 * number, 1]
            second = weights[2 * number + 1, 0], weights[2 * number + 1, 1]
            changes[number] = 2 - rank_of_two(first, second)
        else:
            changes[number] = rank_of_two(
                _errors(sites, number, twists, 0), _errors(sites, number, twists, 1)
            )


@light_kernel
def read_clusters(twists: Lanes, table: Ints, lowest: Ints) -> None:
    """By tile: the lowest with its twist. The hash table starts ABSENT, and its length is a power of 2."""
    for tile in range(len(lowest)):
        twist = shares_of(vector_at(twists, tile, 0))
        bucket = twist[0] + twist[1] + twist[2]
        while True:
            bucket = (bucket + 1) & (len(table) - 1)
            if table[unsigned(bucket)] == ABSENT:
                table[unsigned(bucket)] = tile
            lowest[tile] = table[unsigned(bucket)]
            if shares_of(vector_at(twists, lowest[tile], 0)) == twist:
                break


@subroutine
def _lowest_of(lower: Ints, tile: int) -> int:
    while lower[unsigned(tile)] != tile:
        lower[unsigned(tile)] = lower[unsigned(lower[unsigned(tile)])]
        tile = lower[unsigned(tile)]
    return tile


@light_kernel
def read_pieces(sites: Sites, is_made: Bools, labels: Ints) -> None:
    """Turn the tiles' numbers into `Design.pieces`, which itself takes ten times as long."""
    for number in range(len(is_made)):
        if is_made[number]:
            one = _lowest_of(labels, sites.table[number].first)
            other = _lowest_of(labels, sites.table[number].second)
            labels[unsigned(max(one, other))] = min(one, other)
    count = 0
    for tile in range(len(labels)):
        is_lowest = labels[tile] == tile
        labels[tile] = count if is_lowest else labels[unsigned(labels[tile])]
        count += is_lowest
