"""How far each slit stops short of a vertex (its *setback*), so that the hinge has the width asked for.

Lengths are in millimetres.
"""

import math
from collections.abc import Iterator

import numpy as np

from kirigui.files.exporters.cutting.joints import Bypass, Joints
from kirigui.files.exporters.cutting.seams import Seams
from kirigui.model.arrays import Floats, Ints
from kirigui.model.options.cut_options import CutOptions

ARC_STEP = math.tau / 24  # radians for each chord of a bypass or a relief hole
MIN_SLIT_FRACTION = 0.05  # of its seam's length
MIN_ANGLE = 1e-6  # radians; avoids dividing by zero


def compute_setbacks(seams: Seams, joints: Joints, options: CutOptions, widths: Floats) -> Floats:
    """Return how far the slit along each seam (shared tile edge) stops short of its ends, as [seam, end] mm.

    At a hinge, the slit's tip keeps `widths[seam]` mm of material between itself and every other cut at the
    vertex, allowing for the kerf and the relief holes of `options`. Where an arc is cut around the vertex to
    join two tiles across it (a bypass), the slit stops at that arc. Elsewhere the distance is 0.
    """
    slit_count = 2 * int(joints.is_cut.sum())
    edges = np.vstack([seams.ends[joints.is_cut], seams.rim])
    vertices = edges.ravel()
    headings = np.angle(seams.edge_vectors(edges)).ravel()
    is_hinge = np.zeros(len(vertices), bool)
    is_hinge[:slit_count] = joints.is_hinge[joints.is_cut].ravel()
    is_pinch = np.bincount(seams.rim[:, 0], minlength=len(seams.points)) > 1
    # The outline runs outside the tiles, and takes nothing off them but where it is cut across a pinch.
    takes_kerf = (np.arange(len(vertices)) < slit_count) | is_pinch[vertices]
    clearances = np.repeat(widths[joints.is_cut], 2) + options.tip_radius

    distances = np.where(is_hinge[:slit_count], clearances, 0)
    for tips, others in _pairs_at_same_vertex(vertices, np.flatnonzero(is_hinge)):
        angles = np.abs((headings[tips] - headings[others] + math.pi) % math.tau - math.pi).clip(
            min=MIN_ANGLE
        )
        from_cut = (clearances[tips] + takes_kerf[others] * options.kerf / 2) / np.sin(
            angles.clip(max=math.pi / 2)
        )
        from_tip = (clearances[tips] + options.tip_radius) / (2 * np.sin(angles / 2))
        distances[tips] = np.maximum(distances[tips], np.where(is_hinge[others], from_tip, from_cut))
    setbacks = np.zeros(seams.ends.shape)
    setbacks[joints.is_cut] = distances.reshape(-1, 2)
    for bypass in joints.bypasses:
        first, *inner, last = bypass.seam_ends
        radius = bypass_radius(bypass, options, widths)
        setbacks[first] = setbacks[last] = radius
        for seam_end in inner:
            setbacks[seam_end] = radius * math.cos(
                ARC_STEP / 2
            )  # so that it is sure to cross the arc's chords
    return setbacks


def bypass_radius(bypass: Bypass, options: CutOptions, widths: Floats) -> float:
    """Return the radius, in mm, of an arc that is cut around a vertex to join two tiles across it (a bypass).

    After `options.kerf` is removed, the neck of material is as wide as a hinge. `widths` has the hinge width
    in mm for each seam (shared tile edge).
    """
    seam, _ = bypass.seam_ends[0]
    narrowing = min(math.cos(ARC_STEP / 2), math.sin(np.clip(bypass.corner_angle, MIN_ANGLE, math.pi / 2)))
    return float(widths[seam] + options.kerf) / narrowing


def _pairs_at_same_vertex(vertices: Ints, chosen: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Yield, in batches, each pair (i, j) with i in `chosen`, j != i and vertices[i] == vertices[j].

    A batch is an array of i and an array of j, and no i occurs twice in it.
    """
    by_vertex = np.argsort(vertices, kind="stable")
    counts = np.bincount(vertices)
    starts = np.cumsum(counts) - counts
    for nth in range(counts.max()):
        chosen = chosen[counts[vertices[chosen]] > nth]
        others = by_vertex[starts[vertices[chosen]] + nth]
        is_another = others != chosen
        yield chosen[is_another], others[is_another]


def hinges_fit(seams: Seams, joints: Joints, options: CutOptions, setbacks: Floats) -> bool:
    """Return whether every seam (shared tile edge) has room for its hinges and their round relief holes.

    `setbacks` [seam, end] is how far each slit stops short of its vertices, in mm. At least 5% of each seam
    must be left to cut, and no hinge may take up more than about half an edge.
    """
    lengths = options.tile * np.abs(seams.edge_vectors(seams.ends)[:, 0])
    taken = setbacks + joints.is_hinge * options.relief / 2
    available = (1 - MIN_SLIT_FRACTION) * lengths
    half_an_edge = available.clip(min=(1 - MIN_SLIT_FRACTION) * options.tile) / 2  # longer is no hinge
    return bool(((taken.sum(axis=1) <= available + 1e-9) & (taken.max(axis=1) <= half_an_edge + 1e-9)).all())


def widest_hinge(seams: Seams, joints: Joints, options: CutOptions) -> float:
    """Return the widest hinge below `options.hinge`, in mm, that fits on every seam (shared tile edge).

    It is found by bisection to 0.01 mm, and is 0 if none fits.
    """
    fits = 0
    too_wide = math.ceil(
        100 * min(options.hinge, options.tile * np.abs(seams.edge_vectors(seams.ends)).max())
    )
    while too_wide - fits > 1:
        trial = (fits + too_wide) // 2
        distances = compute_setbacks(seams, joints, options, np.full(len(seams.ends), trial / 100))
        if hinges_fit(seams, joints, options, distances):
            fits = trial
        else:
            too_wide = trial
    return fits / 100
