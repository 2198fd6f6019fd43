"""Designs written out as imported tilings."""

from dataclasses import replace

import numpy as np

from kirigui import Design
from kirigui.files.importers.precision import tiling_from_polygons

TURN = np.array([[0.8, 0.61], [-0.61, 0.8]])
ODD_TURN = np.array([[np.cos(1), np.sin(1)], [-np.sin(1), np.cos(1)]])  # so that any number of digits rounds


def tiling_of(corners):
    """Return the tiling with these corners, and the tolerance that an import would give it."""
    polygons = tuple(tuple(map(tuple, tile)) for tile in corners.tolist())
    tiling = tiling_from_polygons(polygons)
    return replace(tiling, tolerance=tiling.precision.suggested_tolerance or 1e-4)


def rounded_copy(design, decimals, turn=TURN):
    """Return the design turned, enlarged, and written with few digits."""
    turned = design.sheet.corners @ turn * 3.3
    links = design.sheet.sites[design.moves].tolist()
    return Design(tiling_of(turned.round(decimals))).with_links(links)


def box(x, y, width=1, height=1):
    return (x, y), (x + width, y), (x + width, y + height), (x, y + height)


def with_bars():
    """A 3×3 sheet with half of its sites made, among them bars between corners that lie apart."""
    squares = tuple(box(x, y) for y in range(3) for x in range(3))
    bars = tuple((tile, tile % 4, tile + 1 + tile % 3, 3 - tile % 4) for tile in range(6))
    design = Design(tiling_from_polygons(squares, bars))
    assert design.sheet.is_bar.sum() > 3
    return design.with_moves(np.arange(0, design.move_count, 2))
