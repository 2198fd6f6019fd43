"""This module draws linked designs and their overlays. Marks on sites are small until the pointer is near."""

import numpy as np

from kirigui.figures.charts.palette import Palette, Symbol
from kirigui.gui.drawing.artists import cut_sheet, motion_marks
from kirigui.gui.drawing.artists.artist import Artist, RenderPass
from kirigui.gui.drawing.artists.link_geometry import LinkContext, LinkGeometry
from kirigui.gui.drawing.scene import Layer, LayersAndLegend, LegendEntry, Marks, TransientState, ViewOptions
from kirigui.mechanics.bodies.measures import measure_pose
from kirigui.model.arrays import Floats, Ints, Pose, take_rows
from kirigui.model.designs.design import Design
from kirigui.model.options.choices import Method
from kirigui.model.options.overlays import Overlay
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.links.rigidity import link_dof
from kirigui.rigidity.links.solver import LinkAnalysis

POSE_OVERLAYS = frozenset({Overlay.HINGES})  # These apply only to a sheet that has moved.
MAX_NUMBERED_TILES = 40_000
IDLE_SCALE = 0.7  # scales the marks that are away from the pointer
IDLE_MAX_PIXELS = 14
HOVER_RADIUS = 1.15  # in tile edges
MAX_BADGE_SIZE = 0.6
BADGE_PIXELS = (15, 36)  # least and most; a smaller badge is illegible, and the status line has to do
BADGE_TEXT_SCALE = 0.58  # as a fraction of the badge's size


def _draw_clusters(context: LinkContext) -> LayersAndLegend:
    """Return marks that number the rigid clusters, largest first, and cross out disconnected tiles.

    Those are the tiles outside the largest group that links hold together. Lone tiles get no number, and a
    sheet of more than `MAX_NUMBERED_TILES` gets none at all.
    """
    centres = context.geometry.centres
    palette = context.palette
    clusters = context.analysis.rigidity.clusters
    pieces = context.analysis.pieces
    is_apart = pieces != np.argmax(np.bincount(pieces))
    layers: list[Layer] = [Marks(take_rows(centres, is_apart), Symbol.CROSS, 0.55, palette.bad)]
    if len(clusters) <= MAX_NUMBERED_TILES:
        sizes = np.bincount(clusters)
        lowest_tiles = np.flatnonzero(sizes > 1)
        numbers = np.zeros(len(sizes), int)
        largest_first = lowest_tiles[np.argsort(-sizes[lowest_tiles], kind="stable")]
        numbers[largest_first] = 1 + np.arange(len(lowest_tiles))
        joined = np.flatnonzero(numbers[clusters])
        layers.append(
            Marks(take_rows(centres, joined), numbers[clusters[joined]], 0.45, palette.ink, is_detail=True)
        )
    return layers, [
        LegendEntry("cluster, by size", None, "1", palette.ink),
        LegendEntry("in a separate piece", None, Symbol.CROSS, palette.bad),
    ]


def _gain_styles(palette: Palette) -> dict[int, tuple[Symbol, float, int]]:
    """Return (symbol, relative size, colour) for marking a possible link, by the DOF it removes: 2, 1, 0."""
    return {
        2: (Symbol.DIAMOND, 1.15, palette.good),
        1: (Symbol.TRIANGLE, 1.1, palette.accent),
        0: (Symbol.CROSS, 0.7, palette.faint),
    }


def _gain_marks(
    geometry: LinkGeometry, sites: Ints, gains: Ints, palette: Palette, scale: float
) -> list[Layer]:
    """Return marks on `sites` (places for links) that show how many DOF a link there would remove.

    `gains` holds that number for every site of the sheet, and `scale` multiplies the marks' size.
    """
    layers: list[Layer] = []
    gains = gains.take(sites)
    for gain, (symbol, relative_size, colour) in _gain_styles(palette).items():
        size = scale * relative_size * geometry.link_size
        most = scale / IDLE_SCALE * relative_size * IDLE_MAX_PIXELS
        points = take_rows(geometry.targets, sites.compress(gains == gain))
        layers.append(Marks(points, symbol, size, colour, max_pixels=most, is_detail=gain == 0))
    return layers


def _draw_gains(context: LinkContext) -> LayersAndLegend:
    """Return a symbol on each place that could take a link, for the DOF that a link there would remove."""
    palette = context.palette
    free = np.flatnonzero(~context.design.is_made)
    styles = _gain_styles(palette).items()
    legend = [LegendEntry(f"gains {gain}", None, symbol, colour) for gain, (symbol, _, colour) in styles]
    return _gain_marks(context.geometry, free, context.analysis.gains, palette, IDLE_SCALE), legend


def _draw_free_sites(context: LinkContext) -> LayersAndLegend:
    """Return a faint dot on each place that could take a link but has none.

    There are no dots while the sheet is being moved, or while those places show the DOF a link would remove.
    """
    if Overlay.GAINS in context.overlays or context.transient.bounds is not None:
        return [], []
    faint = context.palette.faint
    points = take_rows(context.geometry.targets, ~context.design.is_made)
    size = 0.3 * context.geometry.link_size
    dots = Marks(points, Symbol.DOT, size, faint, max_pixels=5, is_detail=True)
    return [dots], [LegendEntry("free site", None, "·", faint)]


def _draw_spare_links(context: LinkContext) -> LayersAndLegend:
    """Return marks on the redundant links, with another symbol for those needed once the sheet opens."""
    geometry = context.geometry
    palette = context.palette
    is_spare = context.design.is_made & context.analysis.is_spare
    deployment = context.deployment
    is_needed = np.zeros_like(is_spare)
    if deployment and deployment.is_needed_open is not None:
        is_needed = is_spare & deployment.is_needed_open
    size = IDLE_SCALE * geometry.link_size
    layers: list[Layer] = [
        Marks(
            take_rows(geometry.targets, is_spare & ~is_needed),
            Symbol.SQUARE,
            size,
            palette.bad,
            max_pixels=IDLE_MAX_PIXELS,
        ),
        Marks(
            take_rows(geometry.targets, is_needed),
            Symbol.FRAME,
            1.3 * size,
            palette.fixed,
            max_pixels=1.3 * IDLE_MAX_PIXELS,
        ),
    ]
    legend = [LegendEntry("spare link", None, Symbol.SQUARE, palette.bad)]
    if is_needed.any():
        legend.append(LegendEntry("spare only while closed", None, Symbol.FRAME, palette.fixed))
    return layers, legend


def _dof_badge(geometry: LinkGeometry, site: int, text: str, palette: Palette) -> list[Layer]:
    """Return a round badge beside a site (a place for a link), with `text`, a click's change in DOF.

    It lies on the upper or left of the site's two tiles, out of the pointer's way, and is sized to cover no
    site.
    """
    centres = geometry.centres[geometry.sheet.site_tiles[site]]
    centre = centres[np.argmin(centres @ (0.5, 1))]
    near = geometry.targets[geometry.sites_near(centre, MAX_BADGE_SIZE + geometry.link_size)]
    clearance = np.linalg.norm(near - centre, axis=1).min(initial=np.inf) - 0.6 * geometry.link_size
    size = min(2 * clearance, MAX_BADGE_SIZE)
    least, most = BADGE_PIXELS
    return [
        Marks(
            centre[None],
            symbol,
            share * size,
            colour,
            max_pixels=share * most,
            hide_below_pixels=share * least,
        )
        for symbol, share, colour in ((Symbol.DOT, 1, palette.accent), (text, BADGE_TEXT_SCALE, 0x000000))
    ]


class LinkArtist(Artist[LinkAnalysis, LinkGeometry]):
    """The `LinkArtist` draws a linked design as a cut sheet, coloured by rigid cluster."""

    passes = (
        RenderPass(cut_sheet.draw_material),
        RenderPass(cut_sheet.draw_off_seam_links),
        RenderPass(motion_marks.draw_overlaps),
        RenderPass(_draw_free_sites),
        RenderPass(motion_marks.draw_slits, Overlay.SLITS),
        RenderPass(_draw_clusters, Overlay.CLUSTERS),
        RenderPass(_draw_gains, Overlay.GAINS),
        RenderPass(_draw_spare_links, Overlay.SPARE),
        RenderPass(motion_marks.draw_hinge_angles, Overlay.HINGES),
        RenderPass(motion_marks.draw_contacts),
    )
    hint_size = 0.7
    candidate_size = 0.5

    def geometry(self, sheet: Sheet, method: Method, opening: float, pose: Pose | None) -> LinkGeometry:
        """Return the positions of the tiles and of the places for links, closed or in `pose`.

        `pose` is [tile, (x, y, angle)], and `opening` is ignored.
        """
        return LinkGeometry(sheet, method, pose)

    def applicable_overlays(self, transient: TransientState) -> frozenset[Overlay]:
        """Return the overlays (optional marks) that can be drawn now.

        While the sheet is moved, only the hinge angles can. On the closed sheet, all the others can.
        """
        return self.overlays - POSE_OVERLAYS if transient.pose is None else POSE_OVERLAYS

    def caption(self, design: Design, transient: TransientState) -> str:
        """Return the sheet's measurements, such as its hinge angle, while it is being moved, or else ""."""
        if transient.bounds is None:
            return ""
        return str(
            measure_pose(design, design.sheet.closed_pose if transient.pose is None else transient.pose)
        )

    def pointer_marks(self, geometry: LinkGeometry, moves: Ints, colour: int) -> Layer:
        """Return rings on the link sites with indices `moves`: the hovered one and its symmetric images."""
        return Marks(geometry.targets[moves], Symbol.RING, 1.5 * geometry.link_size, colour, min_pixels=9)

    def marks_near(
        self,
        geometry: LinkGeometry,
        design: Design,
        analysis: LinkAnalysis | None,
        point: Floats,
        view_options: ViewOptions,
    ) -> list[Layer]:
        """Return the hover marks near the pointer: dots on the user's links, and rings where one could go.

        Near means within `HOVER_RADIUS` of `point`, which is (x, y) in tile edges. The Gains overlay shows
        gains in place of the rings, and the Spare overlay leaves out the dots of spare links.
        """
        palette = view_options.palette
        size = geometry.link_size
        near = geometry.sites_near(point, HOVER_RADIUS)
        free = near[~design.is_made[near]]
        links = near[design.is_user_move[near]]
        if analysis and Overlay.SPARE in view_options.overlays:
            links = links[~analysis.is_spare[links]]
        dots = Marks(geometry.targets[links], Symbol.DOT, 0.65 * size, palette.ink, max_pixels=14)
        if analysis and Overlay.GAINS in view_options.overlays:
            return [dots, *_gain_marks(geometry, free, analysis.gains, palette, 1.1)]
        rings = [
            Marks(geometry.targets[free], symbol, 0.8 * size, colour, max_pixels=17)
            for symbol, colour in ((Symbol.DOT, palette.background), (Symbol.RING, palette.faint))
        ]
        return [dots, *rings]

    def preview(
        self, geometry: LinkGeometry, analysis: LinkAnalysis, moves: Ints, palette: Palette
    ) -> tuple[list[Layer], str]:
        """Return a badge and a status text with the change in DOF from adding or removing links `moves`.

        These are site indices, the first under the pointer. There is no badge if the DOF would stay the same.
        """
        design = analysis.design
        site = int(moves[0])
        is_made = design.is_made[site]
        if is_made and not design.is_user_move[site]:
            return [], "Uncut material; the Uncut tool cuts it free"
        verb = "Remove" if is_made else "Add"
        if len(moves) == 1:
            what = "this link"
            change = int(analysis.rigidity.dof_changes[site])
        else:
            what = f"these {len(moves)} links"
            change = abs(link_dof(design.toggling(*moves), analysis.rigidity) - analysis.rigidity.dof)
        if not change:
            return [], f"{verb} {what}: no change in DOF"
        tag = f"+{change}" if is_made else f"−{change}"
        return _dof_badge(geometry, site, tag, palette), f"{verb} {what}: DOF {tag}"
