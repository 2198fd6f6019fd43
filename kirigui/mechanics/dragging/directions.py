"""The directions in which a drag can move a linked sheet.

A *starting displacement* is the change of pose over the first steps of a real motion out of the closed pose.
Unlike a flex, it is known to continue into a finite motion.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from kirigui.mechanics.bodies.equations import Equations
from kirigui.mechanics.bodies.poses import NEGLIGIBLE_DISTANCE, GrabPoint
from kirigui.mechanics.bodies.reference_frames import relative_to_tile
from kirigui.mechanics.kinematics.continuation import Continuation
from kirigui.mechanics.kinematics.linkage import Linkage, linkage_of
from kirigui.mechanics.kinematics.mobility import dof_in_pose
from kirigui.mechanics.kinematics.trial_flexes import TrialFlexes
from kirigui.model.arrays import Flex, Pose
from kirigui.model.caching import cached_on_instance
from kirigui.model.progress import ignore_progress
from kirigui.rigidity.links.engine import RIGID_DOF
from kirigui.rigidity.links.solid_clusters import solid_clusters

MAX_STEP_ANGLE = 0.25  # in radians
PREDICTOR_MARGIN = 0.1  # in edges: a predictor takes account of gaps up to this wide
TRIAL_PULL = 0.3  # in edges: the length of a pull that only tests a direction
SECTOR = np.pi / 8  # pulls whose directions round to the same multiple of this share a cached displacement
AXES = np.array([1, 1j])


def flex_towards(linkage: Linkage, pose: Pose, grab: GrabPoint, target: complex, gaps: Equations) -> Flex:
    """Return the smallest flex of the bodies that takes the grabbed point towards the target.

    To first order, it keeps the links and closes none of the contact `gaps` beyond zero. It is shortened so
    that nothing turns by more than `MAX_STEP_ANGLE` and no tile jumps through another.
    """
    point = linkage.grab_position(pose, grab)
    bodies = np.full((2, 2), linkage.bodies.body_of_tile[grab.tile])
    offsets = ((point - target) * AXES.conj()).real
    pointer = Equations.from_gaps(pose, bodies, np.full(2, point), AXES, offsets)
    pointer.gradients[:, :3] = 0  # the target does not move with the body
    links = linkage.link_equations(pose).with_values(0)
    equations = Equations.concatenate([links, pointer.scaled(linkage.soft_weight)])
    change = linkage.solve_flex(equations, gaps.with_values(gaps.values.clip(min=0)))
    return change * min(linkage.safe_step_length(pose, change, MAX_STEP_ANGLE), 1)


def starting_displacements(linkage: Linkage, grab: GrabPoint, target: complex) -> Iterator[Flex]:
    """Yield up to two changes of the bodies' closed pose, each the first steps of a finite motion.

    One follows the pull of the grabbed point towards the target, and the next opens all slits evenly. Either
    is left out if it is not found, and the first also if the sheet has only one motion.
    """
    pull = target - linkage.grab_position(linkage.bodies.closed_pose, grab)
    sector = round(np.angle(pull) / SECTOR)
    if not _has_one_motion(linkage) and (pulled := _displacement_for_pull(linkage, grab, sector)) is not None:
        yield pulled
    if (widest := even_opening_displacement(linkage)) is not None:
        yield widest


@cached_on_instance
def even_opening_displacement(linkage: Linkage) -> Flex | None:
    """Return the change of the bodies' closed pose over the first steps of opening all slits evenly.

    Return None if that flex does not continue into a finite motion.
    """
    held = list(linkage.held)
    if len(set(solid_clusters(linkage.design)[held])) != 1:
        return _start_motion(linkage, TrialFlexes(linkage).open_evenly())
    # Holding one body only changes the reference frame, and would skew the trial flex.
    free = linkage_of(linkage.design, linkage.collision_detector is not None)
    displacement = even_opening_displacement(free)
    if displacement is None:
        return None
    free_pose = free.bodies.to_tile_pose(free.bodies.closed_pose + displacement)
    moved = relative_to_tile(held[0], linkage.design, free_pose)
    return (linkage.bodies.to_body_pose(moved) - linkage.bodies.closed_pose) * linkage.is_free[:, None]


@cached_on_instance
def _has_one_motion(linkage: Linkage) -> bool:
    """Return whether the sheet opens evenly and then has just one internal DOF.

    If so, a search for another motion would fail slowly.
    """
    displacement = even_opening_displacement(linkage)
    if displacement is None:
        return False
    pose = linkage.bodies.to_tile_pose(linkage.bodies.closed_pose + displacement)
    return dof_in_pose(linkage.design, pose) == RIGID_DOF + 1


@lru_cache(maxsize=16)
def _displacement_for_pull(linkage: Linkage, grab: GrabPoint, sector: int) -> Flex | None:
    """Return the change of the bodies' closed pose as they start a finite motion that follows a pull.

    The grabbed point is pulled in the direction `sector * SECTOR` radians. Return None if no motion is found.
    """
    closed = linkage.bodies.closed_pose
    start = linkage.grab_position(closed, grab)
    target = start + TRIAL_PULL * np.exp(1j * sector * SECTOR)
    flex = flex_towards(linkage, closed, grab, target, linkage.contact_equations(closed, PREDICTOR_MARGIN))
    can_follow = abs(linkage.grab_position(closed + flex, grab) - start) > NEGLIGIBLE_DISTANCE
    return _start_motion(linkage, flex) if can_follow else None


def _start_motion(linkage: Linkage, flex: Flex) -> Flex | None:
    """Return the change of the bodies' closed pose over the first continuation steps along the flex.

    Return None if those steps do not prove a finite motion.
    """
    continuation = Continuation(linkage, flex, ignore_progress)
    return continuation.poses[-1] - continuation.poses[0] if continuation.start() else None
