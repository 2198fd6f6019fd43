"""What the real sheet does, drawn on a linked design: its slits, hinges, contacts and overlaps."""

import numpy as np

from kirigui.figures.charts.palette import Symbol
from kirigui.gui.drawing.artists.link_geometry import LinkSubject
from kirigui.gui.drawing.scene import Drawn, Layer, LegendEntry, Lines, Marks, Patches
from kirigui.mechanics.bodies.measures import hinge_degrees
from kirigui.model.arrays import as_pairs

OPEN_WIDTH = 0.085  # half a wedge, in edges
SHUT_WIDTH = 0.008
SLIT_INSET = 0.08  # of its length, at each end
HINGE_STEP = 15  # degrees between colours
FULL_HINGE = 180
LEAST_OVERLAP = 1e-3
FEW_STOPS = 8


def slits(subject: LinkSubject) -> Drawn:
    """A wedge for each slit that can open, wide at the ends that can, and a line for each of the others."""
    palette = subject.palette
    legend = [
        LegendEntry("can open", None, Symbol.WEDGE, palette.good),
        LegendEntry("shut by contact", None, Symbol.LINE, palette.bad),
        LegendEntry("shut by links", None, Symbol.HAIRLINE, palette.faint),
    ]
    deployment = subject.deployment
    if not (deployment and deployment.contact):
        return [], legend
    found = deployment.contact.slits
    can_open = deployment.contact.can_open
    ends = found.ends + SLIT_INSET * (found.ends[:, ::-1] - found.ends)
    opens = can_open.any(axis=1)
    one, other = deployment.facts.clusters[found.tiles].T
    sides = np.where(can_open, OPEN_WIDTH, SHUT_WIDTH) * found.normals[:, None]
    wedges = np.hstack([ends + sides, (ends - sides)[:, ::-1]])[opens]
    layers: list[Layer] = [
        Lines(as_pairs(ends[one == other]), palette.faint, 0.015, is_detail=True),
        Lines(as_pairs(ends[(one != other) & ~opens]), palette.bad, 0.06),
        Patches(as_pairs(wedges), as_pairs(wedges.mean(axis=1)), palette.good, None, 0.5, is_detail=True),
    ]
    return layers, legend


def hinges(subject: LinkSubject) -> Drawn:
    """The further a hinge has turned, the lighter and the larger its dot."""
    assert subject.stage.pose is not None
    geometry = subject.geometry
    palette = subject.palette
    degrees = hinge_degrees(subject.design, subject.stage.pose)
    shares = (degrees.clip(max=FULL_HINGE) / HINGE_STEP).round() * HINGE_STEP / FULL_HINGE
    points = geometry.targets[subject.design.user_moves]
    layers: list[Layer] = []
    for share in np.unique(shares):
        size = (0.55 + 0.75 * share) * geometry.link_size
        layers.append(Marks(points[shares == share], Symbol.DOT, 1.2 * size, palette.ink, is_detail=True))
        layers.append(Marks(points[shares == share], Symbol.DOT, size, int(palette.ramp(share))))
    colours = palette.ramp(np.array([0, 0.5, 1])).tolist()
    texts = ("hinge 0°", "90°", "180°")
    legend = [
        LegendEntry(text, None, Symbol.DOT, colour) for text, colour in zip(texts, colours, strict=True)
    ]
    return layers, legend


def stops(subject: LinkSubject) -> Drawn:
    stage = subject.stage
    if stage.room is None or subject.look.lets_overlap:
        return [], []
    bad = subject.palette.bad
    legend = [LegendEntry("contact", None, Symbol.RING, bad)]  # always, so that the view holds still
    if stage.stops is None:
        return [], legend
    least_pixels = 20 if len(stage.stops) <= FEW_STOPS else 0
    return [Marks(as_pairs(stage.stops), Symbol.RING, 0.45, bad, least_pixels)], legend


def overlaps(subject: LinkSubject) -> Drawn:
    if subject.stage.room is None or not subject.look.lets_overlap:
        return [], []
    from kirigui.mechanics.contact import collisions

    bad = subject.palette.bad
    least = max(LEAST_OVERLAP, subject.design.sheet.tolerance)
    shared = collisions.overlaps(subject.geometry.polygons, least)
    return [Patches(shared, shared.mean(axis=1), bad, None, 0.3)], [LegendEntry("overlap", bad)]
