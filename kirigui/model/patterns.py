"""Starting points for a design."""

import numpy as np

from kirigui.model.choices import Method
from kirigui.model.design import Design
from kirigui.model.lattice import Lattice


def filled(design: Design) -> Design:
    return design.with_moves(np.arange(design.move_count))


def alternating(design: Design) -> Design:
    """One link on each shared edge and each corner: rotating squares, or kagome on triangles."""
    sheet = Lattice.of(design.sheet)
    first_tiles = sheet.shared_edges[:, 0]
    first_tile_is_even = sheet.places[first_tiles].sum(axis=1) % 2 == 0
    sites = 2 * np.arange(len(sheet.shared_edges)) + first_tile_is_even
    return design.in_method(Method.CONNECTION).with_moves(sites)


def scattered(design: Design, density: float, seed: int | None = None) -> Design:
    order = np.random.default_rng(seed).permutation(design.move_count)
    return design.with_moves(order[: round(density * design.move_count)])
