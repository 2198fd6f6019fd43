"""How far each slit stops short, so that the material left is as wide as was asked. In millimetres."""

import math
from collections.abc import Iterator

import numpy as np

from kirigui.files.exporters.cutting.joints import Bypass, Joints
from kirigui.files.exporters.cutting.seams import Seams
from kirigui.model.arrays import Floats, Ints
from kirigui.model.options.cut_options import CutOptions

ARC_STEP = math.tau / 24  # of bypasses and relief holes
SHORTEST_SLIT = 0.05  # of its seam
SHARPEST = 1e-6  # radians


def setbacks(seams: Seams, joints: Joints, options: CutOptions, widths: Floats) -> Floats:
    """[seam, end], for hinges of these widths by seam. A tip keeps clear of all else at its vertex."""
    slit_count = 2 * int(joints.is_cut.sum())
    edges = np.vstack([seams.ends[joints.is_cut], seams.rim])
    vertices = edges.ravel()
    headings = np.angle(seams.steps(edges)).ravel()
    is_hinge = np.zeros(len(vertices), bool)
    is_hinge[:slit_count] = joints.is_hinge[joints.is_cut].ravel()
    is_pinch = np.bincount(seams.rim[:, 0], minlength=len(seams.points)) > 1
    # The outline runs outside the tiles, and takes nothing off them but where it is cut across a pinch.
    takes_kerf = (np.arange(len(vertices)) < slit_count) | is_pinch[vertices]
    clearances = np.repeat(widths[joints.is_cut], 2) + options.tip_radius

    distances = np.where(is_hinge[:slit_count], clearances, 0)
    for tips, others in _others_at_vertex(vertices, np.flatnonzero(is_hinge)):
        angles = np.abs((headings[tips] - headings[others] + math.pi) % math.tau - math.pi).clip(min=SHARPEST)
        from_cut = (clearances[tips] + takes_kerf[others] * options.kerf / 2) / np.sin(
            angles.clip(max=math.pi / 2)
        )
        from_tip = (clearances[tips] + options.tip_radius) / (2 * np.sin(angles / 2))
        distances[tips] = np.maximum(distances[tips], np.where(is_hinge[others], from_tip, from_cut))
    found = np.zeros(seams.ends.shape)
    found[joints.is_cut] = distances.reshape(-1, 2)
    for bypass in joints.bypasses:
        first, *inner, last = bypass.seam_ends
        radius = bypass_radius(bypass, options, widths)
        found[first] = found[last] = radius
        for seam_end in inner:
            found[seam_end] = radius * math.cos(ARC_STEP / 2)  # so that it is sure to cross the arc's chords
    return found


def bypass_radius(bypass: Bypass, options: CutOptions, widths: Floats) -> float:
    seam, _ = bypass.seam_ends[0]
    narrowing = min(math.cos(ARC_STEP / 2), math.sin(np.clip(bypass.sharpest, SHARPEST, math.pi / 2)))
    return float(widths[seam] + options.kerf) / narrowing


def _others_at_vertex(vertices: Ints, chosen: Ints) -> Iterator[tuple[Ints, Ints]]:
    """In rounds, each of which pairs the chosen places with one more place that has the same vertex."""
    by_vertex = np.argsort(vertices, kind="stable")
    counts = np.bincount(vertices)
    starts = np.cumsum(counts) - counts
    for nth in range(counts.max()):
        chosen = chosen[counts[vertices[chosen]] > nth]
        others = by_vertex[starts[vertices[chosen]] + nth]
        is_another = others != chosen
        yield chosen[is_another], others[is_another]


def leave_slits(seams: Seams, joints: Joints, options: CutOptions, distances: Floats) -> bool:
    """Whether every seam still has a slit, between its hinges and their relief holes."""
    lengths = options.tile * np.abs(seams.steps(seams.ends)[:, 0])
    taken = distances + joints.is_hinge * options.relief / 2
    room = (1 - SHORTEST_SLIT) * lengths
    half_an_edge = room.clip(min=(1 - SHORTEST_SLIT) * options.tile) / 2  # or it would be no hinge
    return bool(((taken.sum(axis=1) <= room + 1e-9) & (taken.max(axis=1) <= half_an_edge + 1e-9)).all())


def widest_hinge(seams: Seams, joints: Joints, options: CutOptions) -> float:
    """In whole hundredths of a millimetre, below the width of the options."""
    fits = 0
    too_wide = math.ceil(100 * min(options.hinge, options.tile * np.abs(seams.steps(seams.ends)).max()))
    while too_wide - fits > 1:
        trial = (fits + too_wide) // 2
        distances = setbacks(seams, joints, options, np.full(len(seams.ends), trial / 100))
        if leave_slits(seams, joints, options, distances):
            fits = trial
        else:
            too_wide = trial
    return fits / 100
