"""This module computes the bounds of a scene, and expands them to keep a moving sheet in view."""

import numpy as np

from kirigui.gui.drawing.scene import Rect
from kirigui.model.arrays import Floats

MARGIN = 0.3  # in tile edges
DRAG_MARGIN = 0.18  # a fraction of the sheet's size, on each side; rotating squares open to √2
EDGE_FRACTION = 0.1  # A pointer within this fraction of the view's size is near its edge.
MAX_GROWTH = 1.1  # the largest factor for one expansion


def bounds_around(*point_sets: Floats) -> Rect:
    """Return the bounding box of some [..., xy] arrays of points, with `MARGIN` on every side."""
    points = np.vstack([each.reshape(-1, 2) for each in point_sets])
    return _as_rect(np.array([points.min(axis=0) - MARGIN, points.max(axis=0) + MARGIN]))


def bounds_for_dragging(corners: Floats, *extents: Floats) -> Rect:
    """Return bounds with a wide margin around a closed sheet's `corners`, before the sheet is dragged.

    The bounds also contain `extents`, which are the points that its known motions reach.
    """
    low = corners.min(axis=(0, 1))
    high = corners.max(axis=(0, 1))
    margin = DRAG_MARGIN * (high - low).max()
    return bounds_around(low - margin, high + margin, *extents)


def bounds_contain(view: Rect, points: Floats) -> bool:
    """Return whether all the points lie inside the rectangle `view`."""
    low, high = np.reshape(view, (2, 2))
    return bool(((points >= low) & (points <= high)).all())


def expand_about_pointer(pointer: Floats, view: Rect, points: Floats) -> Rect | None:
    """Return `view` scaled up about the pointer to take in more of `points`, or None if there is no need.

    The pointer stays over the same scene point, so that the zoom does not feed back into a drag. The view
    grows by at most `MAX_GROWTH`. A side that the pointer is near would need too much growth, and is ignored.
    """
    current = np.reshape(view, (2, 2)) - pointer
    needed = np.reshape(bounds_around(points), (2, 2)) - pointer
    can_grow = current * [[-1], [1]] > EDGE_FRACTION * (current[1] - current[0])
    growth = (needed[can_grow] / current[can_grow]).max(initial=1)
    return _as_rect(pointer + current * min(growth, MAX_GROWTH)) if growth > 1 + 1e-6 else None


def _as_rect(corners: Floats) -> Rect:
    """Convert the array [[left, top], [right, bottom]] to a `Rect`."""
    (left, top), (right, bottom) = corners.tolist()
    return left, top, right, bottom
