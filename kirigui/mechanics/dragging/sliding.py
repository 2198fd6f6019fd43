"""Dragging a sheet along a motion that is already known.

If a sheet has one motion and is held by a far tile, the grab point can move along only one curve, which is
seldom where the mouse goes. Along its `Opening` the sheet expands evenly, so any outward pull opens it.
"""

import numpy as np

from kirigui.mechanics.bodies.poses import DragStep, GrabPoint
from kirigui.mechanics.dragging.link_drag import MIN_GAIN
from kirigui.mechanics.kinematics.linkage import linkage_of
from kirigui.mechanics.kinematics.opening import Opening
from kirigui.model.arrays import Floats, Pose, Poses
from kirigui.model.designs.design import Design

SUBSTEPS = 32  # between two consecutive poses of an opening
MAX_SUBSTEPS = 4 * SUBSTEPS  # in one step of a drag
MAX_PATH_DISTANCE = 0.05  # a pose that differs by more in any coordinate is not on the opening


def drag_along_opening(
    design: Design, opening: Opening, pose: Pose, grab: GrabPoint, target: complex
) -> DragStep | None:
    """Take one step along `opening`, a known finite motion, to bring the grabbed point nearer to the target.

    Return None if the tiles' pose is not on that motion, or if the sheet is closed and the pull does not open
    it.
    """
    poses = opening.poses
    here = _locate_on_path(poses, pose)
    if here is None:
        return None
    last = SUBSTEPS * (len(poses) - 1)
    grab_positions = [grab.position(each) for each in poses]
    distances = np.abs(
        np.interp(np.arange(last + 1) / SUBSTEPS, np.arange(len(poses)), grab_positions) - target
    )
    there = min((_descend(distances, here, direction) for direction in (1, -1)), key=distances.__getitem__)
    if there == here == 0:
        return None
    if there != here:
        linkage = linkage_of(design, has_contact=True)
        found = linkage.project(linkage.bodies.to_body_pose(_pose_at(poses, there)))
        moved = pose if found is None else linkage.bodies.to_tile_pose(found)
        if abs(target - grab.position(moved)) < abs(target - grab.position(pose)) - MIN_GAIN:
            return DragStep(moved, has_moved=True, is_first_order=False)
    stops = opening.stops if here == last else opening.stops[:0]
    return DragStep(pose, has_moved=False, is_first_order=False, stops=stops)


def _descend(distances: Floats, start: int, direction: int) -> int:
    """Return the index reached from `start` by going in `direction` (±1) while the distances fall.

    It moves by at most `MAX_SUBSTEPS` indices.
    """
    ahead = distances[start::direction][: MAX_SUBSTEPS + 1]
    is_rising = np.append(np.diff(ahead) >= 0, True)
    return start + direction * int(is_rising.argmax())


def _pose_at(poses: Poses, substep: int) -> Pose:
    """Return the pose at the fractional index `substep / SUBSTEPS` of `poses`, by linear interpolation."""
    number, part = divmod(substep, SUBSTEPS)
    following = poses[min(number + 1, len(poses) - 1)]
    pose: Pose = poses[number] + (following - poses[number]) * part / SUBSTEPS
    return pose


def _locate_on_path(poses: Poses, pose: Pose) -> int | None:
    """Return the pose's fractional index on the polyline through `poses`, times `SUBSTEPS` and rounded.

    Return None if it is `MAX_PATH_DISTANCE` or more from the polyline in some coordinate.
    """
    steps = np.diff(poses, axis=0).reshape(len(poses) - 1, -1)
    offsets = (pose - poses[:-1]).reshape(steps.shape)
    squared_lengths = (steps**2).sum(axis=1).clip(min=1e-18)
    shares = ((offsets * steps).sum(axis=1) / squared_lengths).clip(0, 1)
    distances = np.abs(offsets - shares[:, None] * steps).max(axis=1)
    nearest = int(distances.argmin())
    return round(SUBSTEPS * (nearest + shares[nearest])) if distances[nearest] < MAX_PATH_DISTANCE else None
