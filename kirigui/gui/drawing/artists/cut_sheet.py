"""A linked design as the sheet that would be cut: its material, its slits, and the bridges between."""

from functools import lru_cache

import numpy as np

from kirigui.figures.charts.palette import Symbol, scrambled
from kirigui.gui.drawing.artists.link_geometry import LinkSubject, Seams
from kirigui.gui.drawing.scene import MOST_SWATCHES, Drawn, Layer, LegendEntry, Lines, Marks, Patches
from kirigui.mechanics.bodies.poses import carried
from kirigui.model.arrays import ABSENT, Bools, Complexes, Floats, Ints, as_complex, take_rows
from kirigui.model.designs.uncut import region_labels
from kirigui.model.sheets.sheet import Sheet

# Slits and bridges are drawn several times wider than they are cut, so that they show.
SLIT_WIDTH = 0.09
SHUT_WIDTH = 0.04  # inside a cluster, which is then told by more than its colour
SETBACK = 0.31  # from a linked corner to the centre of its slit's round end
NECK_SIZE = 0.24
CLUSTER_STRENGTH = 0.55
RECOLOURINGS = 6


def material(subject: LinkSubject) -> Drawn:
    geometry = subject.geometry
    palette = subject.palette
    design = subject.design
    clusters = subject.latest.facts.clusters if subject.latest else design.bodies
    is_joined = np.bincount(clusters)[clusters] > 1
    beside = clusters.take(geometry.seams.sides)
    hues = _hues(clusters, is_joined, beside, len(palette.hues))
    fills = np.where(is_joined, palette.tints(hues, CLUSTER_STRENGTH), palette.material)
    loose = LegendEntry("loose tile" if subject.latest else "tile", palette.material)
    legend = [] if is_joined.all() else [loose]
    if subject.latest:
        used = np.flatnonzero(np.bincount(hues.compress(is_joined)))[:MOST_SWATCHES]
        swatches = palette.tints(used, CLUSTER_STRENGTH).tolist()
        legend += [LegendEntry("rigid cluster", tuple(swatches))] if swatches else []
    if design.uncut:
        fills[region_labels(design.sheet, design.uncut) != ABSENT] = palette.uncut
        legend.append(LegendEntry("uncut", palette.uncut))
    tiles = Patches(geometry.polygons, geometry.centres, fills, None, size=1)
    layers: list[Layer] = [tiles, *_cuts(subject, beside[0] == beside[1]), *_necks(subject, fills)]
    return layers, [*legend, LegendEntry("link", palette.material, Symbol.BRIDGE, palette.background)]


def straps(subject: LinkSubject) -> Drawn:
    """Links between tiles that share no seam there, as imported tilings have."""
    geometry = subject.geometry
    palette = subject.palette
    if not len(geometry.straps):
        return [], []
    is_made = subject.design.is_user_move[geometry.straps]
    is_bar = is_made & subject.design.sheet.is_bar[geometry.straps]
    layers: list[Layer] = [Lines(geometry.strap_ends[is_bar], palette.hues[0], 0.03)]
    legend = [LegendEntry("bar", None, Symbol.LINE, palette.hues[0])] if is_bar.any() else []
    if (is_made & ~is_bar).any() and subject.stage.pose is None:
        layers.append(Lines(geometry.strap_ends[is_made & ~is_bar], palette.faint, 0.08, is_rounded=True))
        legend.append(LegendEntry("link across a corner", None, Symbol.LINE, palette.faint))
    return layers, legend


def _hues(clusters: Ints, is_joined: Bools, beside: Ints, count: int) -> Ints:
    """By tile. A hue goes by the cluster's lowest tile, so it lasts as that grows, if no neighbour has it."""
    hues = _first_hues(len(clusters), count).copy()
    one, other = beside
    borders = np.flatnonzero((one != other) & is_joined.take(one) & is_joined.take(other))
    lower = np.minimum(one.take(borders), other.take(borders))
    higher = np.maximum(one.take(borders), other.take(borders))
    for _ in range(RECOLOURINGS):
        clashing = higher.compress(hues.take(lower) == hues.take(higher))
        if not len(clashing):
            break
        hues[clashing] = (hues[clashing] + 1) % count
    return hues.take(clusters)


@lru_cache(maxsize=2)
def _first_hues(tile_count: int, count: int) -> Ints:
    return (scrambled(np.arange(tile_count)) % count).astype(np.uint8)


@lru_cache(maxsize=2)
def _set_back(seams: Seams) -> Complexes:
    return seams.ends + seams.inwards(SETBACK)


def _cuts(subject: LinkSubject, is_shut: Bools) -> list[Layer]:
    design = subject.design
    sheet = design.sheet
    seams = subject.geometry.seams
    pose = subject.stage.pose
    is_pinned = np.append(design.is_made & ~sheet.is_bar, False).take(seams.sites)  # ABSENT reads the last
    is_cut = ~(is_pinned[:, 0] & is_pinned[:, 1])
    if design.uncut:
        one, other = design.bodies.take(seams.sides)
        is_cut &= one != other
    ends = np.where(is_pinned, _set_back(seams), seams.ends)
    scale = subject.geometry.mark_scale

    def cut(lines: Floats, width: float) -> Lines:
        return Lines(lines, subject.palette.background, scale * width, is_detail=True, is_rounded=True)

    opens = is_cut & ~is_shut
    if pose is None:
        lines = ends[..., None].view(float)
        return [cut(take_rows(lines, is_cut & is_shut), SHUT_WIDTH), cut(take_rows(lines, opens), SLIT_WIDTH)]
    shut = carried(sheet, pose, seams.tiles[is_cut & is_shut, 0], ends[is_cut & is_shut])
    sides = [carried(sheet, pose, tiles, ends[opens]) for tiles in seams.tiles[opens].T]
    rim_tiles, rim_ends = _rim(sheet)
    is_shown = region_labels(sheet, design.uncut)[rim_tiles] == ABSENT
    rim = carried(sheet, pose, rim_tiles[is_shown], rim_ends[is_shown])  # it may come to touch another
    return [cut(np.concatenate([shut, *sides, rim]), SHUT_WIDTH)]


def _necks(subject: LinkSubject, fills: Ints) -> list[Layer]:
    """In a pose, linked tiles touch in a mere point."""
    if subject.stage.pose is None:
        return []
    design = subject.design
    links = design.user_moves[~design.sheet.is_bar[design.user_moves]]
    tiles = design.sheet.site_tiles[links]
    turns = np.ptp(subject.stage.pose[tiles, 2], axis=1)
    is_hinge = turns > 1e-3
    points = subject.geometry.targets[links[is_hinge]]
    colours = fills[tiles[is_hinge, 0]]
    size = NECK_SIZE * subject.geometry.mark_scale
    return [
        Marks(points[colours == colour], Symbol.DOT, size, colour) for colour in np.unique(colours).tolist()
    ]


@lru_cache(maxsize=2)
def _rim(sheet: Sheet) -> tuple[Ints, Complexes]:
    """The edges that belong to one tile alone: that tile, and their ends."""
    vertices = sheet.vertices
    joined = np.sort(np.stack([vertices, np.roll(vertices, -1, axis=1)], axis=-1)).reshape(-1, 2)
    _, firsts, counts = np.unique(joined, axis=0, return_index=True, return_counts=True)
    alone = firsts[counts == 1]
    corners = as_complex(sheet.corners)
    ends = np.stack([corners, np.roll(corners, -1, axis=1)], axis=-1).reshape(-1, 2)
    return alone // vertices.shape[1], ends[alone]
