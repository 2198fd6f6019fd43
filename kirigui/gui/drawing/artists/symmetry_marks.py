"""This module draws the symmetry that edits follow, as mirror lines or rotation arrows."""

from dataclasses import replace

import numpy as np

from kirigui.gui.drawing.scene import Layer, Lines
from kirigui.gui.drawing.sheet_geometry import SheetGeometry
from kirigui.model.arrays import Floats, as_pairs
from kirigui.model.designs.symmetry import Symmetry

WIDTH = 0.035
DASH = 0.16
RADIUS = 0.45
ARC_FRACTION = 0.75  # the fraction of the way to the next arrow that an arrow covers
ARC_PIECES = 8


def symmetry_marks(symmetry: Symmetry, geometry: SheetGeometry, colour: int) -> list[Layer]:
    """Return a dashed line along each mirror of a symmetry, or arrows around the centre of its rotation."""
    centres = geometry.to_grid_axes(geometry.centres[: geometry.sheet.tile_count])
    centre = centres.mean(axis=0)
    if symmetry.mirror_axes:
        half_size = np.ptp(centres, axis=0) / 2 + 1
        marks = [_mirror_line(centre, half_size, axis, colour) for axis in symmetry.mirror_axes]
    else:
        marks = _rotation_arrows(centre, 4 if symmetry is Symmetry.FOUR_FOLD else 2, colour)
    return [replace(lines, ends=lines.ends @ geometry.axes) for lines in marks]


def _mirror_line(centre: Floats, half_size: Floats, axis: int, colour: int) -> Lines:
    """Return the dashed line through `centre` for the mirror that flips `axis` (0 for x, 1 for y).

    `half_size` is the (x, y) distance that such a line reaches on each side of the centre.
    """
    along = 1 - axis
    starts = np.arange(-half_size[along], half_size[along], 2 * DASH)
    ends = np.tile(centre, (len(starts), 2, 1))
    ends[:, :, along] += starts[:, None] + (0, DASH)
    return Lines(ends, colour, WIDTH / 2)


def _rotation_arrows(centre: Floats, count: int, colour: int) -> list[Lines]:
    """Return `count` curved arrows, evenly spaced on a circle around `centre`."""
    turns = (np.arange(count)[:, None] + np.linspace(0, ARC_FRACTION, ARC_PIECES + 1)) / count
    points = centre + RADIUS * as_pairs(np.exp(2j * np.pi * turns))
    pieces = np.stack([points[:, :-1], points[:, 1:]], axis=2)
    return [
        Lines(pieces[:, :-1].reshape(-1, 2, 2), colour, WIDTH),
        Lines(pieces[:, -1], colour, WIDTH, has_arrows=True),
    ]
