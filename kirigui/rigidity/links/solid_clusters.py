"""The parts of a linked design that stay rigid in any pose, and not just while the sheet is closed."""

from functools import lru_cache

import numpy as np

from kirigui.model.arrays import Ints
from kirigui.model.designs.design import Design
from kirigui.rigidity.links.rigidity import link_rigidity


@lru_cache(maxsize=2)
def solid_clusters(design: Design) -> Ints:
    """Return the lowest-numbered tile of each tile's solid cluster: tiles that their own links hold rigid.

    A rigid cluster of the closed sheet need not be solid, since it may owe its rigidity to links outside it
    that happen to line up.
    """
    site_tiles = design.sheet.site_tiles
    while True:
        clusters = link_rigidity(design).clusters
        one, other = clusters[site_tiles[design.moves]].T
        if np.array_equal(one, other):
            return clusters
        design = design.with_moves(design.moves[one == other])


def with_inner_links_only(design: Design) -> Design:
    """Return the design with only the links that lie within a set of tiles that its own links hold rigid."""
    one, other = solid_clusters(design)[design.sheet.site_tiles[design.moves]].T
    return design.with_moves(design.moves[one == other])
