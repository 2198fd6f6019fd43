"""Starting points for a design."""

import numpy as np

from kirigui.model.arrays import Ints
from kirigui.model.choices import Method
from kirigui.model.design import Design
from kirigui.model.lattice import NO_ROWS_REASON, Lattice


def filled(design: Design) -> Design:
    return design.with_moves(np.arange(design.move_count))


def lack_of_alternation(design: Design) -> str | None:
    if not design.sheet.has_rows:
        return NO_ROWS_REASON
    return (
        None if Lattice.of(design.sheet).can_alternate else "these tiles meet in threes, and cannot alternate"
    )


def one_site_per_edge(sheet: Lattice) -> Ints:
    """Where the tiles can alternate, each corner then has one too."""
    first_tiles = sheet.shared_edges[:, 0]
    first_tile_is_even = sheet.places[first_tiles].sum(axis=1) % 2 == 0
    sites: Ints = 2 * np.arange(len(sheet.shared_edges)) + first_tile_is_even
    return sites


def alternating(design: Design) -> Design:
    """Rotating squares or rectangles, or kagome on triangles."""
    return design.in_method(Method.CONNECTION).with_moves(one_site_per_edge(Lattice.of(design.sheet)))


def scattered(design: Design, density: float, seed: int | None = None) -> Design:
    order = np.random.default_rng(seed).permutation(design.move_count)
    return design.with_moves(order[: round(density * design.move_count)])
