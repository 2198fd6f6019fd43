"""This module computes the bounds of a scene, and expands them to keep a moving sheet in view."""

import numpy as np

from kirigui.gui.drawing.scene import Rect
from kirigui.model.arrays import Floats

MARGIN = 0.3  # in tile edges
DRAG_MARGIN = 0.18  # a fraction of the sheet's size, on each side; rotating squares open to √2
EDGE_FRACTION = 0.1  # A pointer within this fraction of the view's size is near its edge.
MAX_GROWTH = 1.1  # the largest factor for one expansion


def bounds_around(*point_sets: Floats) -> Rect:
    """Return (left, top, right, bottom) around [..., xy] arrays of points, with `MARGIN` on every side."""
    points = np.vstack([each.reshape(-1, 2) for each in point_sets])
    return _as_rect(np.array([points.min(axis=0) - MARGIN, points.max(axis=0) + MARGIN]))


def bounds_for_dragging(corners: Floats, *extents: Floats) -> Rect:
    """Return (left, top, right, bottom) for a view that leaves a closed sheet room to be dragged open.

    It has a wide margin around the tiles' `corners`, [tile, corner, xy], and also contains `extents`, which
    are [..., xy] arrays of the points that the sheet's known motions reach.
    """
    low = corners.min(axis=(0, 1))
    high = corners.max(axis=(0, 1))
    margin = DRAG_MARGIN * (high - low).max()
    return bounds_around(low - margin, high + margin, *extents)


def bounds_contain(view: Rect, points: Floats) -> bool:
    """Return whether all the [..., xy] points lie in `view`, which is (left, top, right, bottom)."""
    low, high = np.reshape(view, (2, 2))
    return bool(((points >= low) & (points <= high)).all())


def expand_about_pointer(pointer: Floats, view: Rect, points: Floats) -> Rect | None:
    """Return `view` scaled up about `pointer` to take in more of `points`, or None if there is no need.

    `view` is (left, top, right, bottom), in the same coordinates as the mouse position `pointer` and the
    [..., xy] points. The pointer stays over the same point, so that the zoom does not feed back into a drag.
    The view grows by at most `MAX_GROWTH`. A side that the pointer is near would need too much growth, and is
    ignored.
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
