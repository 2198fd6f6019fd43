"""This module draws a linked design as the sheet that would be cut: its material, slits and hinges."""

from functools import lru_cache

import numpy as np

from kirigui.figures.charts.palette import Symbol, hash_numbers
from kirigui.gui.drawing.artists.link_geometry import LinkContext, Seams
from kirigui.gui.drawing.scene import MAX_SWATCHES, Layer, LayersAndLegend, LegendEntry, Lines, Marks, Patches
from kirigui.mechanics.bodies.poses import posed_points
from kirigui.model.arrays import ABSENT, Bools, Complexes, Floats, Ints, as_complex, take_rows
from kirigui.model.caching import cached_on_instance
from kirigui.model.designs.uncut import region_labels
from kirigui.model.sheets.sheet import Sheet

# Lengths are in tile edges. Slits and hinges are drawn several times wider than they are cut, to be visible.
SLIT_WIDTH = 0.09
SHUT_WIDTH = 0.04  # for a slit inside a rigid cluster, so that colour is not the only sign of one
SETBACK = 0.31  # from a linked corner to the centre of its slit's round end
HINGE_DOT_SIZE = 0.24
CLUSTER_TINT = 0.55
RECOLOURING_PASSES = 6


def draw_material(context: LinkContext) -> LayersAndLegend:
    """Return layers of the tiles, coloured by rigid cluster, and of the slits between them, with a legend."""
    geometry = context.geometry
    palette = context.palette
    design = context.design
    clusters = context.latest_analysis.rigidity.clusters if context.latest_analysis else design.bodies
    is_joined = np.bincount(clusters)[clusters] > 1
    seam_clusters = clusters.take(geometry.seams.sides)
    hues = _cluster_hues(clusters, is_joined, seam_clusters, len(palette.hues))
    fills = np.where(is_joined, palette.tints(hues, CLUSTER_TINT), palette.material)
    loose = LegendEntry("loose tile" if context.latest_analysis else "tile", palette.material)
    legend = [] if is_joined.all() else [loose]
    if context.latest_analysis:
        used = np.flatnonzero(np.bincount(hues.compress(is_joined)))[:MAX_SWATCHES]
        swatches = palette.tints(used, CLUSTER_TINT).tolist()
        legend += [LegendEntry("rigid cluster", tuple(swatches))] if swatches else []
    if design.uncut:
        fills[region_labels(design.sheet, design.uncut) != ABSENT] = palette.uncut
        legend.append(LegendEntry("uncut", palette.uncut))
    tiles = Patches(geometry.polygons, geometry.centres, fills, None, size=1)
    layers: list[Layer] = [
        tiles,
        *_slit_layers(context, seam_clusters[0] == seam_clusters[1]),
        *_hinge_dots(context, fills),
    ]
    return layers, [*legend, LegendEntry("link", palette.material, Symbol.BRIDGE, palette.background)]


def draw_off_seam_links(context: LinkContext) -> LayersAndLegend:
    """Return a line for each link between tiles that share no edge there, as in imported tilings.

    Bars, which hold two corners a fixed distance apart, are always drawn; other links only while at rest.
    """
    geometry = context.geometry
    palette = context.palette
    if not len(geometry.off_seam_sites):
        return [], []
    is_made = context.design.is_user_move[geometry.off_seam_sites]
    is_bar = is_made & context.design.sheet.is_bar[geometry.off_seam_sites]
    layers: list[Layer] = [Lines(geometry.off_seam_ends[is_bar], palette.hues[0], 0.03)]
    legend = [LegendEntry("bar", None, Symbol.LINE, palette.hues[0])] if is_bar.any() else []
    if (is_made & ~is_bar).any() and context.transient.pose is None:
        layers.append(Lines(geometry.off_seam_ends[is_made & ~is_bar], palette.faint, 0.08, is_rounded=True))
        legend.append(LegendEntry("link across a corner", None, Symbol.LINE, palette.faint))
    return layers, legend


def _cluster_hues(clusters: Ints, is_joined: Bools, seam_clusters: Ints, hue_count: int) -> Ints:
    """Return each tile's hue, below `hue_count`: one per rigid cluster, unlike its neighbours' if possible.

    `clusters` labels each tile by the lowest-numbered tile of its cluster. That decides the hue, so it lasts
    as the cluster grows, unless a neighbour has it. `is_joined` masks the tiles in clusters of two or more,
    and `seam_clusters` is [2, edge]: the labels on both sides of each edge that two tiles share.
    """
    hues = _initial_hues(len(clusters), hue_count).copy()
    one, other = seam_clusters
    borders = np.flatnonzero((one != other) & is_joined.take(one) & is_joined.take(other))
    lower = np.minimum(one.take(borders), other.take(borders))
    higher = np.maximum(one.take(borders), other.take(borders))
    for _ in range(RECOLOURING_PASSES):
        clashing = higher.compress(hues.take(lower) == hues.take(higher))
        if not len(clashing):
            break
        hues[clashing] = (hues[clashing] + 1) % hue_count
    return hues.take(clusters)


@lru_cache(maxsize=2)
def _initial_hues(tile_count: int, hue_count: int) -> Ints:
    """Return a fixed pseudo-random hue index for each tile, before clashes of neighbours are resolved."""
    return (hash_numbers(np.arange(tile_count)) % hue_count).astype(np.uint8)


@cached_on_instance
def _set_back_ends(seams: Seams) -> Complexes:
    """Return where each slit would stop short of a link at either end, as [slit, end] points x + iy.

    They are the ends of the edge that its two tiles share, moved inwards by `SETBACK`.
    """
    return seams.ends + seams.inward_offsets(SETBACK)


def _slit_layers(context: LinkContext, is_shut: Bools) -> list[Layer]:
    """Return the slits as lines in the background colour, which stop short of linked corners.

    `is_shut` has an entry for each edge that two tiles share, and marks those inside a rigid cluster, which
    are drawn thinner. On a moved sheet all are thin, and both sides of each open slit are drawn, as is the
    sheet's boundary.
    """
    design = context.design
    sheet = design.sheet
    seams = context.geometry.seams
    pose = context.transient.pose
    has_link = np.append(design.is_made & ~sheet.is_bar, False)  # The index ABSENT reads the final False.
    is_linked = has_link.take(seams.sites)
    is_cut = ~(is_linked[:, 0] & is_linked[:, 1])
    if design.uncut:
        one, other = design.bodies.take(seams.sides)
        is_cut &= one != other
    ends = np.where(is_linked, _set_back_ends(seams), seams.ends)
    scale = context.geometry.mark_scale

    def cut(lines: Floats, width: float) -> Lines:
        """Return a layer that draws [line, end, xy] segments as cuts, in the background colour."""
        return Lines(lines, context.palette.background, scale * width, is_detail=True, is_rounded=True)

    opens = is_cut & ~is_shut
    if pose is None:
        lines = ends[..., None].view(float)
        return [cut(take_rows(lines, is_cut & is_shut), SHUT_WIDTH), cut(take_rows(lines, opens), SLIT_WIDTH)]
    shut = posed_points(sheet, pose, seams.tiles[is_cut & is_shut, 0], ends[is_cut & is_shut])
    sides = [posed_points(sheet, pose, tiles, ends[opens]) for tiles in seams.tiles[opens].T]
    rim_tiles, rim_ends = _boundary_edges(sheet)
    is_shown = region_labels(sheet, design.uncut)[rim_tiles] == ABSENT
    # The boundary is drawn because one part of it may come to touch another.
    rim = posed_points(sheet, pose, rim_tiles[is_shown], rim_ends[is_shown])
    return [cut(np.concatenate([shut, *sides, rim]), SHUT_WIDTH)]


def _hinge_dots(context: LinkContext, fills: Ints) -> list[Layer]:
    """Return a dot on each hinge that has turned, in its tile's colour from `fills`; or nothing at rest.

    On a moved sheet, linked tiles touch only at a point, and would otherwise look separate.
    """
    if context.transient.pose is None:
        return []
    design = context.design
    links = design.user_moves[~design.sheet.is_bar[design.user_moves]]
    tiles = design.sheet.site_tiles[links]
    turns = np.ptp(context.transient.pose[tiles, 2], axis=1)
    is_hinge = turns > 1e-3
    points = context.geometry.targets[links[is_hinge]]
    colours = fills[tiles[is_hinge, 0]]
    size = HINGE_DOT_SIZE * context.geometry.mark_scale
    return [
        Marks(points[colours == colour], Symbol.DOT, size, colour) for colour in np.unique(colours).tolist()
    ]


@cached_on_instance
def _boundary_edges(sheet: Sheet) -> tuple[Ints, Complexes]:
    """Return the closed sheet's edges that belong to one tile only: their tiles, and [edge, end] points."""
    vertices = sheet.topology.vertices
    joined = np.sort(np.stack([vertices, np.roll(vertices, -1, axis=1)], axis=-1)).reshape(-1, 2)
    _, firsts, counts = np.unique(joined, axis=0, return_index=True, return_counts=True)
    alone = firsts[counts == 1]
    corners = as_complex(sheet.corners)
    ends = np.stack([corners, np.roll(corners, -1, axis=1)], axis=-1).reshape(-1, 2)
    return alone // vertices.shape[1], ends[alone]
