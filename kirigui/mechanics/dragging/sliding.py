"""A drag along a motion that is already known.

A sheet with one motion, held by a far tile, lets the grip go along one line only, which is seldom the
way that the hand goes. Along its opening it spreads evenly, so any pull outwards opens it.
"""

import numpy as np

from kirigui.mechanics.bodies.poses import Dragged, Grip
from kirigui.mechanics.dragging.link_drag import LEAST_GAIN
from kirigui.mechanics.kinematics.linkage import linkage_of
from kirigui.mechanics.kinematics.opening import Opening
from kirigui.model.arrays import Floats
from kirigui.model.designs.design import Design

PARTS = 32  # of the way between two poses
LONGEST_SLIDE = 4 * PARTS
OFF_THE_MOTION = 0.05


def slide(design: Design, opening: Opening, pose: Floats, grip: Grip, target: complex) -> Dragged | None:
    """One step towards the target. None if the pose is not on the motion, or is closed and stays so."""
    poses = opening.poses
    here = _place_of(poses, pose)
    if here is None:
        return None
    last = PARTS * (len(poses) - 1)
    grip_points = [grip.point(each) for each in poses]
    misses = np.abs(np.interp(np.arange(last + 1) / PARTS, np.arange(len(poses)), grip_points) - target)
    there = min((_downhill(misses, here, way) for way in (1, -1)), key=misses.__getitem__)
    if there == here == 0:
        return None
    if there != here:
        linkage = linkage_of(design, has_contact=True)
        found = linkage.project(linkage.bodies.body_pose(_pose_at(poses, there)))
        moved = pose if found is None else linkage.bodies.tile_pose(found)
        if abs(target - grip.point(moved)) < abs(target - grip.point(pose)) - LEAST_GAIN:
            return Dragged(moved, has_moved=True, is_first_order=False)
    stops = opening.stops if here == last else opening.stops[:0]
    return Dragged(pose, has_moved=False, is_first_order=False, stops=stops)


def _downhill(misses: Floats, start: int, way: int) -> int:
    ahead = misses[start::way][: LONGEST_SLIDE + 1]
    is_rising = np.append(np.diff(ahead) >= 0, True)
    return start + way * int(is_rising.argmax())


def _pose_at(poses: Floats, place: int) -> Floats:
    number, part = divmod(place, PARTS)
    following = poses[min(number + 1, len(poses) - 1)]
    pose: Floats = poses[number] + (following - poses[number]) * part / PARTS
    return pose


def _place_of(poses: Floats, pose: Floats) -> int | None:
    """In parts from the closed sheet."""
    steps = np.diff(poses, axis=0).reshape(len(poses) - 1, -1)
    offsets = (pose - poses[:-1]).reshape(steps.shape)
    squared_lengths = (steps**2).sum(axis=1).clip(min=1e-18)
    shares = ((offsets * steps).sum(axis=1) / squared_lengths).clip(0, 1)
    distances = np.abs(offsets - shares[:, None] * steps).max(axis=1)
    nearest = int(distances.argmin())
    return round(PARTS * (nearest + shares[nearest])) if distances[nearest] < OFF_THE_MOTION else None
