"""This module draws how a linked sheet really moves: its slits, hinge angles, contacts and overlaps."""

import numpy as np

from kirigui.figures.charts.palette import Symbol
from kirigui.gui.drawing.artists.link_geometry import LinkContext
from kirigui.gui.drawing.scene import Layer, LayersAndLegend, LegendEntry, Lines, Marks, Patches
from kirigui.mechanics.bodies.measures import hinge_degrees
from kirigui.model.arrays import as_pairs

OPEN_WIDTH = 0.085  # half the width of a wedge, in tile edges
SHUT_WIDTH = 0.008
SLIT_INSET = 0.08  # the fraction of a slit's length that is left off at each end
HINGE_STEP = 15  # degrees between colours
MAX_HINGE_DEGREES = 180
MIN_OVERLAP = 1e-3
FEW_CONTACTS = 8  # Up to this many contacts keep a legible size when zoomed out.


def draw_slits(context: LinkContext) -> LayersAndLegend:
    """Return a wedge on each slit that can open, wide at the ends that can, and a line on the rest.

    The line's style tells whether links or tile contact keep the slit shut. Until the contacts have been
    analysed, there is only the legend.
    """
    palette = context.palette
    legend = [
        LegendEntry("can open", None, Symbol.WEDGE, palette.good),
        LegendEntry("shut by contact", None, Symbol.LINE, palette.bad),
        LegendEntry("shut by links", None, Symbol.HAIRLINE, palette.faint),
    ]
    deployment = context.deployment
    if not (deployment and deployment.contact):
        return [], legend
    slits = deployment.contact.slits
    can_open = deployment.contact.can_open
    ends = slits.ends + SLIT_INSET * (slits.ends[:, ::-1] - slits.ends)
    opens = can_open.any(axis=1)
    one, other = deployment.rigidity.clusters[slits.tiles].T
    sides = np.where(can_open, OPEN_WIDTH, SHUT_WIDTH) * slits.normals[:, None]
    wedges = np.hstack([ends + sides, (ends - sides)[:, ::-1]])[opens]
    layers: list[Layer] = [
        Lines(as_pairs(ends[one == other]), palette.faint, 0.015, is_detail=True),
        Lines(as_pairs(ends[(one != other) & ~opens]), palette.bad, 0.06),
        Patches(as_pairs(wedges), as_pairs(wedges.mean(axis=1)), palette.good, None, 0.5, is_detail=True),
    ]
    return layers, legend


def draw_hinge_angles(context: LinkContext) -> LayersAndLegend:
    """Return a dot on each hinge of a moved sheet, lighter and larger the further the hinge has turned."""
    assert context.transient.pose is not None
    geometry = context.geometry
    palette = context.palette
    degrees = hinge_degrees(context.design, context.transient.pose)
    fractions = (degrees.clip(max=MAX_HINGE_DEGREES) / HINGE_STEP).round() * HINGE_STEP / MAX_HINGE_DEGREES
    points = geometry.targets[context.design.user_moves]
    layers: list[Layer] = []
    for fraction in np.unique(fractions):
        size = (0.55 + 0.75 * fraction) * geometry.link_size
        layers.append(
            Marks(points[fractions == fraction], Symbol.DOT, 1.2 * size, palette.ink, is_detail=True)
        )
        layers.append(Marks(points[fractions == fraction], Symbol.DOT, size, int(palette.ramp(fraction))))
    colours = palette.ramp(np.array([0, 0.5, 1])).tolist()
    texts = ("hinge 0°", "90°", "180°")
    legend = [
        LegendEntry(text, None, Symbol.DOT, colour) for text, colour in zip(texts, colours, strict=True)
    ]
    return layers, legend


def draw_contacts(context: LinkContext) -> LayersAndLegend:
    """Return rings on the points where tiles touch and stop a moving sheet from going further."""
    transient = context.transient
    if transient.bounds is None or context.view_options.lets_overlap:
        return [], []
    bad = context.palette.bad
    # The entry is there even without contacts, since a change in the legend's height would shift the view.
    legend = [LegendEntry("contact", None, Symbol.RING, bad)]
    if transient.stops is None:
        return [], legend
    min_pixels = 20 if len(transient.stops) <= FEW_CONTACTS else 0
    return [Marks(as_pairs(transient.stops), Symbol.RING, 0.45, bad, min_pixels)], legend


def draw_overlaps(context: LinkContext) -> LayersAndLegend:
    """Return a layer that fills the overlaps of a moving sheet's tiles, if the user lets them overlap."""
    if context.transient.bounds is None or not context.view_options.lets_overlap:
        return [], []
    from kirigui.mechanics.contact import collisions

    bad = context.palette.bad
    least = max(MIN_OVERLAP, context.design.sheet.tolerance)
    shared = collisions.overlap_triangles(context.geometry.polygons, least)
    return [Patches(shared, shared.mean(axis=1), bad, None, 0.3)], [LegendEntry("overlap", bad)]
