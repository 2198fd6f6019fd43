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
    """Return the design with a solid frame, or solid tabs to pull by, added `width` tiles wide.

    With `is_held_all_along`, each new part is linked on every edge that it shares with the sheet, and
    otherwise just once. `make_tiling` builds a sheet from polygons and bars (links of fixed length), and is
    needed only for an imported tiling.
    """
    if design.sheet.has_rows:
        grown, added, sites = _enlarge_lattice(design, border, width)
    else:
        grown, added, sites = _enlarge_tiling(design, border, width, make_tiling)
    return grown.with_uncut(added).adding(_holding_links(grown.sheet, added, sites, is_held_all_along))


def _enlarge_lattice(design: Design, border: Border, width: int) -> Enlarged:
    """Add the tiles of a frame or of tabs, `width` tiles wide, to a regular sheet as more rows and columns.

    Return the new design, the numbers of the new tiles, and one link site on each shared edge.
    """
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
    """Return the (rows, columns) that a frame or tabs `width` tiles wide take on one side of the sheet."""
    tile_width = np.ptp(sheet.integer_corners[0, :, 0])
    columns_per_tile = int(tile_width) // sheet.pitch[0]
    top = 0 if border is Border.SIDE_TABS else width
    left = 0 if border is Border.END_TABS else width * columns_per_tile
    return top, left


def _aligned_offset(sheet: Lattice, top: int, left: int) -> tuple[int, int]:
    """Return the (row, column) at which to put `sheet` in a larger grid so that their patterns agree.

    It is (top, left) if that fits, and otherwise one column or one row further on.
    """
    choices = [(top, left), (top, left + (left > 0)), (top + 1, left)]
    return next(choice for choice in choices if sheet.align_block(*choice) == choice)


def _border_tiles(is_present: Bools, border: Border) -> Bools:
    """Return a [row, column] mask of the tiles of a frame or of tabs.

    `is_present` marks the sheet's own tiles in the same grid, which already has room for the border.
    """
    if border is Border.FRAME:
        from scipy.ndimage import binary_fill_holes

        return np.asarray(~binary_fill_holes(is_present))
    if border is Border.END_TABS:
        return _border_tiles(is_present.T, Border.SIDE_TABS).T
    return _left_tab(is_present) | _left_tab(is_present[:, ::-1])[:, ::-1]


def _left_tab(is_present: Bools) -> Bools:
    """Return a [row, column] mask of a tab on the left of the tiles that the mask `is_present` marks.

    The tab fills the rows that reach furthest left, or within one column of that, out to column 0.
    """
    cols = is_present.shape[1]
    firsts = np.where(is_present.any(axis=1), is_present.argmax(axis=1), 2 * cols)
    is_far_out = firsts <= firsts.min() + 1
    tab: Bools = is_far_out[:, None] & (np.arange(cols) < firsts[:, None])
    return tab


def _enlarge_tiling(design: Design, border: Border, width: int, make_tiling: TilingFactory) -> Enlarged:
    """Add a frame or tabs, `width` edge lengths wide, to an imported tiling, as triangles that fit its rim.

    `make_tiling` builds the new sheet from polygons and bars (links of fixed length). Return the new design,
    which has only its old links; the numbers of the new tiles; and one site for every pair of tiles, old or
    new, that share an edge.
    """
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
    """Return a box (left, bottom, right, top) around a frame, or around each of two tabs, `width` wide.

    `rim` is the sheet's boundary as [point, xy], and `edge` is a tile's edge length in the same units. A
    tab's box reaches into the sheet, so that the tab follows the rim once the sheet is subtracted from it.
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
    """Return those of the link `sites` that are to attach the `added` tiles (a frame or tabs) to the rest.

    With `all_along` that is every site between an added and an old tile. Otherwise it is the middle one for
    each connected part of the added tiles.
    """
    is_added = np.isin(sheet.tile_numbers, list(added))
    tiles = sheet.site_tiles[sites]
    is_seam = is_added[tiles].sum(axis=1) == 1
    seam: Ints = sites[is_seam]
    if all_along:
        return seam
    parts = bodies_of(sheet, (added,))[tiles[is_seam][is_added[tiles[is_seam]]]]
    along_each = (seam[parts == part] for part in np.unique(parts))
    return np.array([links[len(links) // 2] for links in along_each], int)
