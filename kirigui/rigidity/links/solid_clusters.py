"""The parts of a linked design that stay rigid in any pose."""

from functools import lru_cache

import numpy as np

from kirigui.model.arrays import Ints
from kirigui.model.designs.design import Design
from kirigui.rigidity.links.facts import link_facts


@lru_cache(maxsize=2)
def solid_clusters(design: Design) -> Ints:
    """By tile: the lowest of the tiles that their own links hold together with it.

    A cluster of the closed sheet may owe its rigidity to links outside it that happen to line up.
    """
    site_tiles = design.sheet.site_tiles
    while True:
        clusters = link_facts(design).clusters
        one, other = clusters[site_tiles[design.moves]].T
        if np.array_equal(one, other):
            return clusters
        design = design.with_moves(design.moves[one == other])


def inner_links(design: Design) -> Design:
    """The design with only the links inside its solid clusters."""
    one, other = solid_clusters(design)[design.sheet.site_tiles[design.moves]].T
    return design.with_moves(design.moves[one == other])
