"""How a linked design looks."""

import numpy as np

from kirigui.gui.common.palette import Palette, scrambled
from kirigui.gui.drawing import motion_marks
from kirigui.gui.drawing.artist import Artist, Part
from kirigui.gui.drawing.link_geometry import LinkGeometry, LinkSubject
from kirigui.gui.drawing.scene import Drawn, Layer, LegendEntry, Lines, Marks, Patches, Stage, Symbol
from kirigui.mechanics.measures import measure
from kirigui.model.arrays import ABSENT, Floats, Ints, as_complex, as_pairs
from kirigui.model.choices import Method
from kirigui.model.design import Design
from kirigui.model.overlays import Overlay
from kirigui.model.sheet import Sheet
from kirigui.model.uncut import region_labels
from kirigui.rigidity.link_solver import LinkAnalysis

OF_A_POSE = frozenset({Overlay.HINGES})
MOST_NUMBERED_TILES = 40_000
SQUARE_CORNERS = np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])


def _tiles(subject: LinkSubject) -> Drawn:
    geometry = subject.geometry
    palette = subject.palette
    legend = [
        LegendEntry("loose tile", palette.tile),
        LegendEntry("rigid cluster", palette.tint(palette.hues[0], 0.5)),
    ]
    if subject.latest is None:
        return [Patches(geometry.polygons, geometry.centres, palette.tile, palette.faint)], legend
    clusters = subject.latest.facts.clusters
    is_joined = np.bincount(clusters)[clusters] > 1
    # By the lowest tile, so that colours stay put as clusters grow.
    fills = np.where(is_joined, palette.tints(scrambled(clusters)), palette.tile)
    layers: list[Layer] = [Patches(geometry.polygons, geometry.centres, fills, palette.faint)]
    if subject.stage.pose is None:
        layers.append(_bridges(geometry, clusters, fills))
    return layers, legend


def _bridges(geometry: LinkGeometry, clusters: Ints, fills: Ints) -> Patches:
    """Between a cluster's tiles, to show it without relying on colour."""
    neighbours = geometry.sheet.shared_edges[:, ::2]
    pairs = neighbours[clusters[neighbours[:, 0]] == clusters[neighbours[:, 1]]]
    ends = as_complex(geometry.centres)[pairs]
    width = 0.2 if geometry.has_triangles else 0.3
    middles = ends.mean(axis=1)
    along = np.sign(ends[:, 1] - ends[:, 0])
    corners = middles[:, None] + along[:, None] * SQUARE_CORNERS * width / 2
    return Patches(as_pairs(corners), as_pairs(middles), fills[pairs[:, 0]], None, width, is_detail=True)


def _uncut(subject: LinkSubject) -> Drawn:
    """At their true size and with no outline, so that a region is one piece."""
    design = subject.design
    if not design.uncut:
        return [], []
    geometry = subject.geometry
    colour = subject.palette.uncut
    tiles = np.flatnonzero(region_labels(design.sheet, design.uncut) != ABSENT)
    solid = Patches(geometry.full_polygons[tiles], geometry.centres[tiles], colour, None, size=1)
    one, other = design.bodies[design.sheet.site_tiles].T
    is_between_regions = np.isin(design.sheet.site_tiles, tiles).all(axis=1) & (one != other)
    layers: list[Layer] = [solid]
    if is_between_regions.any():  # which would look like one
        layers.append(Lines(_borders(geometry, design.bodies, tiles), subject.palette.background, 0.05))
    return layers, [LegendEntry("uncut", colour)]


def _borders(geometry: LinkGeometry, bodies: Ints, tiles: Ints) -> Floats:
    """[line, end, xy]: the edges of these tiles that no other tile of the same body has."""
    vertices = geometry.sheet.vertices[tiles]
    ends = np.sort(np.stack([vertices, np.roll(vertices, -1, axis=1)], axis=-1), axis=-1).reshape(-1, 2)
    owners = np.repeat(bodies[tiles], vertices.shape[1])
    _, firsts, counts = np.unique(
        np.column_stack([owners, ends]), axis=0, return_index=True, return_counts=True
    )
    corners = geometry.full_polygons[tiles]
    lines: Floats = np.stack([corners, np.roll(corners, -1, axis=1)], axis=2).reshape(-1, 2, 2)
    return np.asarray(lines[firsts[counts == 1]])


def _clusters(subject: LinkSubject) -> Drawn:
    """Number the clusters, largest first, and cross the tiles that are not in the largest piece."""
    centres = subject.geometry.centres
    palette = subject.palette
    clusters = subject.analysis.facts.clusters
    pieces = subject.analysis.pieces
    is_apart = pieces != np.argmax(np.bincount(pieces))
    layers: list[Layer] = [Marks(centres[is_apart], Symbol.CROSS, 0.55, palette.bad)]
    if len(clusters) <= MOST_NUMBERED_TILES:
        sizes = np.bincount(clusters)
        joined = np.flatnonzero(sizes[clusters] > 1)
        largest_first = np.argsort(-sizes, kind="stable")
        numbers = np.argsort(largest_first) + 1
        texts = list(map(str, numbers[clusters[joined]].tolist()))
        layers.append(Marks(centres[joined], texts, 0.45, palette.ink, is_detail=True))
    return layers, [
        LegendEntry("cluster, by size", None, "1", palette.ink),
        LegendEntry("in a separate piece", None, Symbol.CROSS, palette.bad),
    ]


def _link_lines(subject: LinkSubject) -> Drawn:
    ends = subject.geometry.link_ends
    if not len(ends):
        return [], []
    bar_colour = subject.palette.hues[0]
    is_made = subject.design.is_own_move
    is_bar = is_made & subject.design.sheet.is_bar
    bars = Lines(ends[is_bar], bar_colour, 0.025)
    pins = Lines(ends[is_made & ~is_bar], subject.palette.ink, 0.03)
    legend = [LegendEntry("bar", None, Symbol.LINE, bar_colour)] if is_bar.any() else []
    return [bars, pins], legend


def _gains(subject: LinkSubject) -> Drawn:
    geometry = subject.geometry
    palette = subject.palette
    styles = {
        2: (Symbol.DIAMOND, 1.25, palette.good),
        1: (Symbol.TRIANGLE, 1.2, palette.accent),
        0: (Symbol.CROSS, 0.6, palette.faint),
    }
    layers: list[Layer] = []
    legend = []
    for gain, (symbol, scale, colour) in styles.items():
        points = geometry.targets[~subject.design.is_made & (subject.analysis.gains == gain)]
        layers.append(Marks(points, symbol, scale * geometry.link_size, colour, is_detail=gain == 0))
        legend.append(LegendEntry(f"gains {gain}", None, symbol, colour))
    return layers, legend


def _free_sites(subject: LinkSubject) -> Drawn:
    if Overlay.GAINS in subject.overlays or subject.stage.pose is not None:
        return [], []
    faint = subject.palette.faint
    points = subject.geometry.targets[~subject.design.is_made]
    rings = Marks(points, Symbol.RING, 0.62 * subject.geometry.link_size, faint, is_detail=True)
    return [rings], [LegendEntry("free site", None, Symbol.RING, faint)]


def _links(subject: LinkSubject) -> Drawn:
    if Overlay.HINGES in subject.overlays:
        return [], []
    ink = subject.palette.ink
    is_plain = subject.design.is_own_move
    if Overlay.SPARE in subject.overlays:
        is_plain = is_plain & ~subject.analysis.is_spare
    scale = 1 if subject.stage.pose is None else 0.7
    dots = Marks(subject.geometry.targets[is_plain], Symbol.DOT, scale * subject.geometry.link_size, ink)
    return [dots], [LegendEntry("link", None, Symbol.DOT, ink)]


def _spare(subject: LinkSubject) -> Drawn:
    geometry = subject.geometry
    palette = subject.palette
    is_spare = subject.design.is_made & subject.analysis.is_spare
    deployment = subject.deployment
    is_needed = np.zeros_like(is_spare)
    if deployment and deployment.is_needed_open is not None:
        is_needed = is_spare & deployment.is_needed_open
    layers: list[Layer] = [
        Marks(geometry.targets[is_spare & ~is_needed], Symbol.SQUARE, geometry.link_size, palette.bad),
        Marks(geometry.targets[is_needed], Symbol.FRAME, 1.1 * geometry.link_size, palette.fixed),
    ]
    legend = [LegendEntry("redundant link", None, Symbol.SQUARE, palette.bad)]
    if is_needed.any():
        legend.append(LegendEntry("redundant only while closed", None, Symbol.FRAME, palette.fixed))
    return layers, legend


class LinkArtist(Artist[LinkAnalysis, LinkGeometry]):
    """Tiles coloured by cluster, with a dot for each link and a ring for each free site."""

    parts = (
        Part(_tiles),
        Part(_uncut),
        Part(motion_marks.overlaps),
        Part(motion_marks.slits, Overlay.SLITS),
        Part(_clusters, Overlay.CLUSTERS),
        Part(_link_lines),
        Part(_gains, Overlay.GAINS),
        Part(_free_sites),
        Part(_links),
        Part(_spare, Overlay.SPARE),
        Part(motion_marks.hinges, Overlay.HINGES),
        Part(motion_marks.stops),
    )
    hint_size = 0.7
    candidate_size = 0.5

    def geometry(self, sheet: Sheet, method: Method, opening: float, pose: Floats | None) -> LinkGeometry:
        return LinkGeometry(sheet, method, pose)

    def true_overlays(self, stage: Stage) -> frozenset[Overlay]:
        return self.overlays - OF_A_POSE if stage.pose is None else OF_A_POSE

    def caption(self, design: Design, stage: Stage) -> str:
        if stage.room is None:
            return ""
        return str(measure(design, design.sheet.closed_pose if stage.pose is None else stage.pose))

    def pointer_mark(self, geometry: LinkGeometry, move: int, colour: int) -> Layer:
        return Marks(geometry.targets[[move]], Symbol.RING, 0.5, colour, least_pixels=12)

    def preview(
        self, geometry: LinkGeometry, analysis: LinkAnalysis, move: int, palette: Palette
    ) -> tuple[list[Layer], str]:
        is_made = analysis.design.is_made[move]
        if is_made and not analysis.design.is_own_move[move]:
            return [], "Uncut material; the Uncut tool cuts it free"
        verb = "Remove" if is_made else "Add"
        change = int(analysis.facts.changes[move])
        if not change:
            return [], f"{verb} this link: no change in DOF"
        tag = f"+{change}" if is_made else f"−{change}"
        is_at_top = geometry.targets[move, 1] < 0.6
        at = geometry.targets[[move]] + (0, 0.48 if is_at_top else -0.48)
        badge = Marks(at, Symbol.DOT, 0.46, palette.accent, least_pixels=22, most_pixels=34)
        number = Marks(at, tag, 0.26, 0x000000, least_pixels=13, most_pixels=19)
        return [badge, number], f"{verb} this link: DOF {tag}"
