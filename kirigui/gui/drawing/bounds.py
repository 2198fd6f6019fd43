"""The bounds of a scene, and how they grow to keep a moving sheet in view."""

import numpy as np

from kirigui.gui.drawing.scene import Rect
from kirigui.model.arrays import Floats

MARGIN = 0.3
ROOM_TO_MOVE = 0.18  # of the sheet's size, on each side: rotating squares open to √2
NEAR_THE_RIM = 0.1  # of the view
FASTEST_GROWTH = 1.1


def around(*point_sets: Floats) -> Rect:
    points = np.vstack([each.reshape(-1, 2) for each in point_sets])
    return _rect(np.array([points.min(axis=0) - MARGIN, points.max(axis=0) + MARGIN]))


def room_to_move(corners: Floats, *extents: Floats) -> Rect:
    """For a closed sheet that is about to be dragged, and for the motions that it is known to have."""
    low = corners.min(axis=(0, 1))
    high = corners.max(axis=(0, 1))
    spare = ROOM_TO_MOVE * (high - low).max()
    return around(low - spare, high + spare, *extents)


def holds(view: Rect, points: Floats) -> bool:
    low, high = np.reshape(view, (2, 2))
    return bool(((points >= low) & (points <= high)).all())


def grown_about(pointer: Floats, view: Rect, points: Floats) -> Rect | None:
    """A wider view with the pointer on the same spot, so that a drag does not chase itself.

    None if there is no need. A side that the pointer is near would take too much, and is left.
    """
    has = np.reshape(view, (2, 2)) - pointer
    needs = np.reshape(around(points), (2, 2)) - pointer
    can_grow = has * [[-1], [1]] > NEAR_THE_RIM * (has[1] - has[0])
    growth = (needs[can_grow] / has[can_grow]).max(initial=1)
    return _rect(pointer + has * min(growth, FASTEST_GROWTH)) if growth > 1 + 1e-6 else None


def _rect(corners: Floats) -> Rect:
    (left, top), (right, bottom) = corners.tolist()
    return left, top, right, bottom
