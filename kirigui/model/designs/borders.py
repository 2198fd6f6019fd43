"""Adds a solid frame, or tabs to pull by, to a design. Both are further tiles that are left uncut."""

from collections.abc import Callable
from dataclasses import replace
from enum import StrEnum
from typing import TypeAlias

import numpy as np

from kirigui.model.arrays import Bools, Floats, Ints
from kirigui.model.designs.design import Design
from kirigui.model.designs.edits import on_sheet
from kirigui.model.designs.patterns import one_site_per_edge
from kirigui.model.designs.uncut import bodies_of
from kirigui.model.sheets.lattice import Lattice
from kirigui.model.sheets.sheet import Sheet
from kirigui.model.sheets.tiling import Polygon, Tiling
from kirigui.model.sheets.topology import Link

# A design with more tiles, the new tiles' numbers, and one site on each shared edge.
Enlarged: TypeAlias = tuple[Design, frozenset[int], Ints]
# Makes a tiling from polygons and bars. The importers do that, as its precision has to be inferred.
TilingFactory: TypeAlias = Callable[[tuple[Polygon, ...], tuple[Link, ...]], Tiling]

TAB_DEPTH = 0.3  # in edges: a tab lies against the corners that come this close to its side


class Border(StrEnum):
    """Where material is added around a sheet. Its value is its name in the window."""

    FRAME = "a frame all round"
    SIDE_TABS = "tabs left and right"
    END_TABS = "tabs above and below"


def bordered(
    design: Design, border: Border, width: int, is_held_all_along: bool, make_tiling: TilingFactory
) -> Design:
    """Return the design with a frame or with tabs, `width` tiles wide.

    Each new part is held by a link on every edge that it shares with the sheet, or else by just one link.
    """
    if design.sheet.has_rows:
        grown, added, sites = _enlarge_lattice(design, border, width)
    else:
        grown, added, sites = _enlarge_tiling(design, border, width, make_tiling)
    return grown.with_uncut(added).adding(_holding_links(grown.sheet, added, sites, is_held_all_along))


def _enlarge_lattice(design: Design, border: Border, width: int) -> Enlarged:
    """Add the border to a lattice, as further rows and columns."""
    old = design.lattice
    bottom, right = _margins(old, border, width)
    top, left = _aligned_offset(old, bottom, right)
    whole = old.with_size(top + old.rows + bottom, left + old.cols + right)
    was_present = np.pad(old.is_present, [(top, bottom), (left, right)])
    is_added = _border_tiles(was_present, border)
    omit = np.flatnonzero(~(was_present | is_added))
    sheet = replace(whole, omit=frozenset(omit.tolist()))
    shift = old.anchor_shift(top, left)
    grown = on_sheet(design, sheet, lambda anchors: anchors + shift)
    return grown, frozenset(np.flatnonzero(is_added).tolist()), one_site_per_edge(sheet)


def _margins(sheet: Lattice, border: Border, width: int) -> tuple[int, int]:
    """Return the rows and the columns that the border takes on one side of the sheet."""
    tile_width = np.ptp(sheet.integer_corners[0, :, 0])
    columns_per_tile = int(tile_width) // sheet.pitch[0]
    top = 0 if border is Border.SIDE_TABS else width
    left = 0 if border is Border.END_TABS else width * columns_per_tile
    return top, left


def _aligned_offset(sheet: Lattice, top: int, left: int) -> tuple[int, int]:
    """Return this row and column, or the next at which the old sheet fits the grid's pattern."""
    choices = [(top, left), (top, left + (left > 0)), (top + 1, left)]
    return next(choice for choice in choices if sheet.align_block(*choice) == choice)


def _border_tiles(is_present: Bools, border: Border) -> Bools:
    """Return the tiles of the border, given the sheet's tiles as a padded [row, column] mask."""
    if border is Border.FRAME:
        from scipy.ndimage import binary_fill_holes

        return np.asarray(~binary_fill_holes(is_present))
    if border is Border.END_TABS:
        return _border_tiles(is_present.T, Border.SIDE_TABS).T
    return _left_tab(is_present) | _left_tab(is_present[:, ::-1])[:, ::-1]


def _left_tab(is_present: Bools) -> Bools:
    """Return the tiles of a tab that lies beside the rows which reach furthest left, or nearly so."""
    cols = is_present.shape[1]
    firsts = np.where(is_present.any(axis=1), is_present.argmax(axis=1), 2 * cols)
    is_far_out = firsts <= firsts.min() + 1
    tab: Bools = is_far_out[:, None] & (np.arange(cols) < firsts[:, None])
    return tab


def _enlarge_tiling(design: Design, border: Border, width: int, make_tiling: TilingFactory) -> Enlarged:
    """Add the border to a tiling, as triangles with a corner at each corner of the rim."""
    import shapely

    old = Tiling.of(design.sheet)
    vertices = old.topology.vertices
    points = np.zeros((vertices.max() + 1, 2))
    points[vertices] = old.points
    tiles = shapely.make_valid(shapely.polygons(points[vertices]), method="structure")
    rims = shapely.get_exterior_ring(shapely.get_parts(shapely.union_all(tiles)))
    filled = shapely.union_all(shapely.polygons(rims))
    digits = old.precision.decimals  # More would pass for a precision that the pattern does not have.
    triangles = []
    for box in _border_boxes(shapely.get_coordinates(rims), border, width * old.edge, old.edge):
        corners = shapely.get_coordinates(shapely.segmentize(shapely.box(*box), old.edge)).round(digits)
        part = max(shapely.get_parts(shapely.Polygon(corners).difference(filled)), key=shapely.area)
        split = shapely.get_parts(shapely.constrained_delaunay_triangles(part))
        is_sliver = shapely.area(split) < old.snap_distance * old.edge * shapely.length(split) / 2
        triangles += (
            shapely.get_coordinates(split[~is_sliver]).round(digits).reshape(-1, 4, 2)[:, :3].tolist()
        )
    new_polygons = (tuple(map(tuple, triangle)) for triangle in triangles)
    sheet = make_tiling((*old.polygons, *new_polygons), old.topology.bars)
    sheet = replace(sheet, tolerance=old.tolerance or sheet.precision.suggested_tolerance)
    cut = design.cut and replace(design.cut, tile=design.cut.tile * sheet.edge / old.edge)
    grown = Design(sheet, design.method, title=design.title, uncut=design.uncut, cut=cut).with_links(
        design.links
    )
    _, firsts, counts = np.unique(
        sheet.site_tiles[~sheet.is_bar], axis=0, return_index=True, return_counts=True
    )
    return grown, frozenset(range(old.tile_count, sheet.tile_count)), firsts[counts > 1]


def _border_boxes(rim: Floats, border: Border, width: float, edge: float) -> list[Floats]:
    """Return a box (left, bottom, right, top) around the frame, or around each tab.

    A tab's box reaches into the pattern, so that the tab follows the rim once the pattern is taken out of it.
    """
    if border is Border.FRAME:
        return [np.concatenate([rim.min(axis=0) - width, rim.max(axis=0) + width])]
    axis = 0 if border is Border.SIDE_TABS else 1
    boxes = []
    for outwards in np.outer([-1, 1], np.eye(2)[axis]):
        depths = (rim @ outwards).max() - rim @ outwards
        third_least = np.sort(depths)[2]  # so that a pointed side gives some edges too
        beside = rim[depths <= max(TAB_DEPTH * edge, third_least)]
        both = np.vstack([beside - depths.max() / 2 * outwards, beside + width * outwards])
        boxes.append(np.concatenate([both.min(axis=0), both.max(axis=0)]))
    return boxes


def _holding_links(sheet: Sheet, added: frozenset[int], sites: Ints, all_along: bool) -> Ints:
    """Return the sites at which to link the added tiles: all along the seam, or mid-way on each part."""
    is_added = np.isin(sheet.tile_numbers, list(added))
    tiles = sheet.site_tiles[sites]
    is_seam = is_added[tiles].sum(axis=1) == 1
    seam: Ints = sites[is_seam]
    if all_along:
        return seam
    parts = bodies_of(sheet, (added,))[tiles[is_seam][is_added[tiles[is_seam]]]]
    along_each = (seam[parts == part] for part in np.unique(parts))
    return np.array([links[len(links) // 2] for links in along_each], int)
