"""The marks on a linked design. They are small until the pointer is near."""

import numpy as np

from kirigui.figures.charts.palette import Palette, Symbol
from kirigui.gui.drawing.artists import cut_sheet, motion_marks
from kirigui.gui.drawing.artists.artist import Artist, Part
from kirigui.gui.drawing.artists.link_geometry import LinkGeometry, LinkSubject
from kirigui.gui.drawing.scene import Drawn, Layer, LegendEntry, Marks, TransientState, ViewOptions
from kirigui.mechanics.bodies.measures import measure
from kirigui.model.arrays import Floats, Ints, take_rows
from kirigui.model.designs.design import Design
from kirigui.model.options.choices import Method
from kirigui.model.options.overlays import Overlay
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.links.facts import link_dof
from kirigui.rigidity.links.solver import LinkAnalysis

OF_A_POSE = frozenset({Overlay.HINGES})
MOST_NUMBERED_TILES = 40_000
QUIET = 0.7  # of a mark's size, away from the pointer
QUIET_PIXELS = 14
NEAR = 1.15  # in edges
LARGEST_BADGE = 0.6
BADGE_PIXELS = (15, 36)  # below that it could not be read, and the status line has to do
BADGE_TEXT = 0.58  # of the badge


def _clusters(subject: LinkSubject) -> Drawn:
    """Number the clusters, largest first, and cross the tiles that are not in the largest piece."""
    centres = subject.geometry.centres
    palette = subject.palette
    clusters = subject.analysis.facts.clusters
    pieces = subject.analysis.pieces
    is_apart = pieces != np.argmax(np.bincount(pieces))
    layers: list[Layer] = [Marks(take_rows(centres, is_apart), Symbol.CROSS, 0.55, palette.bad)]
    if len(clusters) <= MOST_NUMBERED_TILES:
        sizes = np.bincount(clusters)
        lowest_tiles = np.flatnonzero(sizes > 1)
        numbers = np.zeros(len(sizes), int)
        numbers[lowest_tiles[np.argsort(-sizes[lowest_tiles], kind="stable")]] = 1 + np.arange(
            len(lowest_tiles)
        )
        joined = np.flatnonzero(numbers[clusters])
        layers.append(
            Marks(take_rows(centres, joined), numbers[clusters[joined]], 0.45, palette.ink, is_detail=True)
        )
    return layers, [
        LegendEntry("cluster, by size", None, "1", palette.ink),
        LegendEntry("in a separate piece", None, Symbol.CROSS, palette.bad),
    ]


def _gain_styles(palette: Palette) -> dict[int, tuple[Symbol, float, int]]:
    return {
        2: (Symbol.DIAMOND, 1.15, palette.good),
        1: (Symbol.TRIANGLE, 1.1, palette.accent),
        0: (Symbol.CROSS, 0.7, palette.faint),
    }


def _gain_marks(
    geometry: LinkGeometry, sites: Ints, gains: Ints, palette: Palette, scale: float
) -> list[Layer]:
    layers: list[Layer] = []
    gains = gains.take(sites)
    for gain, (symbol, share, colour) in _gain_styles(palette).items():
        size = scale * share * geometry.link_size
        most = scale / QUIET * share * QUIET_PIXELS
        points = take_rows(geometry.targets, sites.compress(gains == gain))
        layers.append(Marks(points, symbol, size, colour, most_pixels=most, is_detail=gain == 0))
    return layers


def _gains(subject: LinkSubject) -> Drawn:
    palette = subject.palette
    free = np.flatnonzero(~subject.design.is_made)
    styles = _gain_styles(palette).items()
    legend = [LegendEntry(f"gains {gain}", None, symbol, colour) for gain, (symbol, _, colour) in styles]
    return _gain_marks(subject.geometry, free, subject.analysis.gains, palette, QUIET), legend


def _free_sites(subject: LinkSubject) -> Drawn:
    if Overlay.GAINS in subject.overlays or subject.stage.room is not None:
        return [], []
    faint = subject.palette.faint
    points = take_rows(subject.geometry.targets, ~subject.design.is_made)
    size = 0.3 * subject.geometry.link_size
    dots = Marks(points, Symbol.DOT, size, faint, most_pixels=5, is_detail=True)
    return [dots], [LegendEntry("free site", None, "·", faint)]


def _spare(subject: LinkSubject) -> Drawn:
    geometry = subject.geometry
    palette = subject.palette
    is_spare = subject.design.is_made & subject.analysis.is_spare
    deployment = subject.deployment
    is_needed = np.zeros_like(is_spare)
    if deployment and deployment.is_needed_open is not None:
        is_needed = is_spare & deployment.is_needed_open
    size = QUIET * geometry.link_size
    layers: list[Layer] = [
        Marks(
            take_rows(geometry.targets, is_spare & ~is_needed),
            Symbol.SQUARE,
            size,
            palette.bad,
            most_pixels=QUIET_PIXELS,
        ),
        Marks(
            take_rows(geometry.targets, is_needed),
            Symbol.FRAME,
            1.3 * size,
            palette.fixed,
            most_pixels=1.3 * QUIET_PIXELS,
        ),
    ]
    legend = [LegendEntry("spare link", None, Symbol.SQUARE, palette.bad)]
    if is_needed.any():
        legend.append(LegendEntry("spare only while closed", None, Symbol.FRAME, palette.fixed))
    return layers, legend


def _badge(geometry: LinkGeometry, site: int, text: str, palette: Palette) -> list[Layer]:
    """On the upper of the site's tiles, out of the pointer's way, and no larger than clears every site."""
    centres = geometry.centres[geometry.sheet.site_tiles[site]]
    centre = centres[np.argmin(centres @ (0.5, 1))]
    near = geometry.targets[geometry.sites_near(centre, LARGEST_BADGE + geometry.link_size)]
    clearance = np.linalg.norm(near - centre, axis=1).min(initial=np.inf) - 0.6 * geometry.link_size
    size = min(2 * clearance, LARGEST_BADGE)
    least, most = BADGE_PIXELS
    return [
        Marks(
            centre[None], symbol, share * size, colour, most_pixels=share * most, needs_pixels=share * least
        )
        for symbol, share, colour in ((Symbol.DOT, 1, palette.accent), (text, BADGE_TEXT, 0x000000))
    ]


class LinkArtist(Artist[LinkAnalysis, LinkGeometry]):
    """The cut sheet, coloured by cluster, with a speck on each free site."""

    parts = (
        Part(cut_sheet.material),
        Part(cut_sheet.straps),
        Part(motion_marks.overlaps),
        Part(_free_sites),
        Part(motion_marks.slits, Overlay.SLITS),
        Part(_clusters, Overlay.CLUSTERS),
        Part(_gains, Overlay.GAINS),
        Part(_spare, Overlay.SPARE),
        Part(motion_marks.hinges, Overlay.HINGES),
        Part(motion_marks.stops),
    )
    hint_size = 0.7
    candidate_size = 0.5

    def geometry(self, sheet: Sheet, method: Method, opening: float, pose: Floats | None) -> LinkGeometry:
        return LinkGeometry(sheet, method, pose)

    def true_overlays(self, stage: TransientState) -> frozenset[Overlay]:
        return self.overlays - OF_A_POSE if stage.pose is None else OF_A_POSE

    def caption(self, design: Design, stage: TransientState) -> str:
        if stage.room is None:
            return ""
        return str(measure(design, design.sheet.closed_pose if stage.pose is None else stage.pose))

    def pointer_marks(self, geometry: LinkGeometry, moves: Ints, colour: int) -> Layer:
        return Marks(geometry.targets[moves], Symbol.RING, 1.5 * geometry.link_size, colour, least_pixels=9)

    def marks_near(
        self,
        geometry: LinkGeometry,
        design: Design,
        analysis: LinkAnalysis | None,
        point: Floats,
        look: ViewOptions,
    ) -> list[Layer]:
        palette = look.palette
        size = geometry.link_size
        near = geometry.sites_near(point, NEAR)
        free = near[~design.is_made[near]]
        links = near[design.is_user_move[near]]
        if analysis and Overlay.SPARE in look.overlays:
            links = links[~analysis.is_spare[links]]
        dots = Marks(geometry.targets[links], Symbol.DOT, 0.65 * size, palette.ink, most_pixels=14)
        if analysis and Overlay.GAINS in look.overlays:
            return [dots, *_gain_marks(geometry, free, analysis.gains, palette, 1.1)]
        rings = [
            Marks(geometry.targets[free], symbol, 0.8 * size, colour, most_pixels=17)
            for symbol, colour in ((Symbol.DOT, palette.background), (Symbol.RING, palette.faint))
        ]
        return [dots, *rings]

    def preview(
        self, geometry: LinkGeometry, analysis: LinkAnalysis, moves: Ints, palette: Palette
    ) -> tuple[list[Layer], str]:
        design = analysis.design
        site = int(moves[0])
        is_made = design.is_made[site]
        if is_made and not design.is_user_move[site]:
            return [], "Uncut material; the Uncut tool cuts it free"
        verb = "Remove" if is_made else "Add"
        if len(moves) == 1:
            what = "this link"
            change = int(analysis.facts.changes[site])
        else:
            what = f"these {len(moves)} links"
            change = abs(link_dof(design.toggling(*moves), analysis.facts) - analysis.facts.dof)
        if not change:
            return [], f"{verb} {what}: no change in DOF"
        tag = f"+{change}" if is_made else f"−{change}"
        return _badge(geometry, site, tag, palette), f"{verb} {what}: DOF {tag}"
