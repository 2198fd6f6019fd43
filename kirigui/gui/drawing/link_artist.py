"""How a linked design looks."""

import numpy as np

from kirigui.gui.common.palette import Palette
from kirigui.gui.drawing.scene import Layer, LegendEntry, Lines, Look, Marks, Patches, Scene, Symbol
from kirigui.gui.drawing.sheet_geometry import Geometry
from kirigui.model.arrays import Flags, Ints, as_complex, as_pairs
from kirigui.model.choices import Overlay
from kirigui.model.design import Design
from kirigui.model.lattice import Lattice
from kirigui.rigidity.analysis import LinkAnalysis

LINK_SIZE = 0.24
MOST_NUMBERED_TILES = 40_000


def draw_links(
    scene: Scene, design: Design, analysis: LinkAnalysis | None, look: Look, is_posed: bool
) -> Scene:
    layout = scene.layout
    palette = look.palette
    is_made = design.is_made
    # A tiling can have many sites around one point.
    size = LINK_SIZE * (
        0.45 if not isinstance(design.sheet, Lattice) else 1 if layout.polygons.shape[1] > 3 else 0.8
    )
    overlays = look.overlays if analysis and not is_posed else frozenset()
    scene = scene.plus(*_tiles(layout, analysis, palette, is_posed))
    if analysis and Overlay.CLUSTERS in overlays:
        scene = scene.plus(*_parts(layout, analysis, palette))
    if len(layout.link_ends):
        bars = is_made & design.sheet.is_bar
        keys = [LegendEntry("bar", None, Symbol.LINE, palette.hues[0])] if bars.any() else []
        pins = Lines(layout.link_ends[is_made & ~bars], palette.ink, 0.03)
        scene = scene.plus([Lines(layout.link_ends[bars], palette.hues[0], 0.025), pins], keys)
    if analysis and Overlay.GAINS in overlays:
        scene = scene.plus(*_gains(layout, analysis.gains, ~is_made, size, palette))
    elif not is_posed:
        sites = Marks(layout.targets[~is_made], Symbol.RING, 0.62 * size, palette.faint, is_detail=True)
        scene = scene.plus([sites], [LegendEntry("free site", None, Symbol.RING, palette.faint)])
    is_marked = (
        is_made & analysis.is_spare if analysis and Overlay.SPARE in overlays else np.zeros_like(is_made)
    )
    links = Marks(
        layout.targets[is_made & ~is_marked], Symbol.DOT, size * (0.7 if is_posed else 1), palette.ink
    )
    scene = scene.plus([links], [LegendEntry("link", None, Symbol.DOT, palette.ink)])
    if Overlay.SPARE in overlays:
        spare = Marks(layout.targets[is_marked], Symbol.SQUARE, size, palette.bad)
        scene = scene.plus([spare], [LegendEntry("redundant link", None, Symbol.SQUARE, palette.bad)])
    return scene


def _tiles(
    layout: Geometry, analysis: LinkAnalysis | None, palette: Palette, is_posed: bool
) -> tuple[list[Layer], list[LegendEntry]]:
    keys = [
        LegendEntry("loose tile", palette.tile),
        LegendEntry("rigid cluster", palette.tint(palette.hues[0], 0.5)),
    ]
    if analysis is None:
        return [Patches(layout.polygons, layout.centres, palette.tile, palette.faint)], keys
    clusters = analysis.facts.clusters
    is_joined = np.bincount(clusters)[clusters] > 1
    # By the lowest tile, scrambled: colours stay put as clusters grow, and neighbours seldom match.
    fills = np.where(is_joined, palette.tints(clusters * 2654435761 >> 7), palette.tile)
    layers: list[Layer] = [Patches(layout.polygons, layout.centres, fills, palette.faint)]
    if isinstance(layout.sheet, Lattice) and not is_posed:
        # Bridges between a cluster's tiles show it without relying on colour.
        pairs = layout.sheet.shared_edges[:, ::2]
        pairs = pairs[clusters[pairs[:, 0]] == clusters[pairs[:, 1]]]
        ends = as_complex(layout.centres)[pairs]
        width = 0.3 if layout.polygons.shape[1] > 3 else 0.2
        middles = ends.mean(axis=1)
        along = np.sign(ends[:, 1] - ends[:, 0])
        corners = middles[:, None] + along[:, None] * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j]) * width / 2
        layers.append(
            Patches(as_pairs(corners), as_pairs(middles), fills[pairs[:, 0]], None, width, is_detail=True)
        )
    return layers, keys


def _parts(
    layout: Geometry, analysis: LinkAnalysis, palette: Palette
) -> tuple[list[Layer], list[LegendEntry]]:
    """Number the clusters, largest first, and cross the tiles that are not in the largest piece."""
    clusters = analysis.facts.clusters
    pieces = analysis.pieces
    is_apart = pieces != np.argmax(np.bincount(pieces))
    layers: list[Layer] = [Marks(layout.centres[is_apart], Symbol.CROSS, 0.55, palette.bad)]
    if len(clusters) <= MOST_NUMBERED_TILES:
        sizes = np.bincount(clusters)
        joined = np.flatnonzero(sizes[clusters] > 1)
        numbers = np.argsort(np.argsort(-sizes, kind="stable")) + 1
        texts = list(map(str, numbers[clusters[joined]].tolist()))
        layers.append(Marks(layout.centres[joined], texts, 0.45, palette.ink, is_detail=True))
    return layers, [
        LegendEntry("cluster, by size", None, "1", palette.ink),
        LegendEntry("in a separate piece", None, Symbol.CROSS, palette.bad),
    ]


def _gains(
    layout: Geometry, gains: Ints, is_absent: Flags, size: float, palette: Palette
) -> tuple[list[Layer], list[LegendEntry]]:
    styles = {
        2: (Symbol.DIAMOND, 1.25, palette.good),
        1: (Symbol.TRIANGLE, 1.2, palette.accent),
        0: (Symbol.CROSS, 0.6, palette.faint),
    }
    layers: list[Layer] = [
        Marks(layout.targets[is_absent & (gains == gain)], symbol, scale * size, colour, is_detail=gain == 0)
        for gain, (symbol, scale, colour) in styles.items()
    ]
    return layers, [
        LegendEntry(f"gains {gain}", None, symbol, colour) for gain, (symbol, _, colour) in styles.items()
    ]
