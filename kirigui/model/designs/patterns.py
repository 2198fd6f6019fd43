"""Patterns of moves to start a design from."""

import numpy as np

from kirigui.model.arrays import Ints
from kirigui.model.designs.design import Design
from kirigui.model.options.choices import Method
from kirigui.model.sheets.lattice import Lattice


def with_all_moves(design: Design) -> Design:
    """Return the design with every possible link added, or everything fixed that its method can fix."""
    return design.with_moves(np.arange(design.move_count))


def why_no_alternation(design: Design) -> str | None:
    """Return why the sheet cannot be linked so that neighbouring tiles turn opposite ways, or None.

    Rotating squares and kagome are such patterns.
    """
    return design.sheet.why_no_alternation


def one_site_per_edge(sheet: Lattice) -> Ints:
    """Return for each edge that two tiles share the index of one of its two link sites.

    The ends are chosen in a checkerboard, which gives rotating squares or rectangles, or kagome on triangles.
    """
    first_tiles = sheet.topology.shared_edges[:, 0]
    first_tile_is_even = sheet.places[first_tiles].sum(axis=1) % 2 == 0
    sites: Ints = 2 * np.arange(len(sheet.topology.shared_edges)) + first_tile_is_even
    return sites


def with_alternating_links(design: Design) -> Design:
    """Return the design linked as rotating squares or rectangles, or as kagome on triangles."""
    return design.with_method(Method.CONNECTION).with_moves(one_site_per_edge(design.lattice))


def with_random_moves(design: Design, density: float, seed: int | None = None) -> Design:
    """Return the design with its moves (links, or fixed tiles and holes) replaced by random ones.

    `density`, from 0 to 1, is the share of all possible moves that are made.
    """
    order = np.random.default_rng(seed).permutation(design.move_count)
    return design.with_moves(order[: round(density * design.move_count)])
