"""Starting points for a design."""

import numpy as np

from kirigui.model.arrays import Ints
from kirigui.model.designs.design import Design
from kirigui.model.options.choices import Method
from kirigui.model.sheets.lattice import NO_ROWS_REASON, Lattice


def with_all_moves(design: Design) -> Design:
    return design.with_moves(np.arange(design.move_count))


def why_no_alternation(design: Design) -> str | None:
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


def with_alternating_links(design: Design) -> Design:
    """Rotating squares or rectangles, or kagome on triangles."""
    return design.with_method(Method.CONNECTION).with_moves(one_site_per_edge(Lattice.of(design.sheet)))


def with_random_moves(design: Design, density: float, seed: int | None = None) -> Design:
    order = np.random.default_rng(seed).permutation(design.move_count)
    return design.with_moves(order[: round(density * design.move_count)])
