"""Which way a pull takes a sheet. A *lead* is the change of pose over the first steps of a real motion."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from kirigui.mechanics.bodies.equations import Equations
from kirigui.mechanics.bodies.poses import STANDSTILL, Grip
from kirigui.mechanics.bodies.reference_frames import seen_from
from kirigui.mechanics.kinematics.continuation import Travel
from kirigui.mechanics.kinematics.linkage import Linkage, linkage_of
from kirigui.mechanics.kinematics.mobility import moved_dof
from kirigui.mechanics.kinematics.trial_flexes import Wishes
from kirigui.model.arrays import Floats
from kirigui.model.progress import ignore_progress
from kirigui.rigidity.links.engine import RIGID_DOF
from kirigui.rigidity.links.solid_clusters import solid_clusters

LARGEST_TURN = 0.25
REACH = 0.1  # of the contacts that a guess heeds
TRIAL_PULL = 0.3
SECTOR = np.pi / 8  # pulls within it share a lead
AXES = np.array([1, 1j])


def towards(linkage: Linkage, pose: Floats, grip: Grip, target: complex, gaps: Equations) -> Floats:
    """The least first-order motion that follows the hand, cut down to a safe step."""
    point = linkage.held_point(pose, grip)
    bodies = np.full((2, 2), linkage.bodies.of_tile[grip.tile])
    misses = ((point - target) * AXES.conj()).real
    hand = Equations.of_gaps(pose, bodies, np.full(2, point), AXES, misses)
    hand.slopes[:, :3] = 0  # the target does not move with the body
    equations = Equations.joined([linkage.link_errors(pose).valued(0), hand.times(linkage.softness)])
    change = linkage.first_order(equations, gaps.valued(gaps.values.clip(min=0)))
    return change * min(linkage.stride(pose, change, LARGEST_TURN), 1)


def leads(linkage: Linkage, grip: Grip, target: complex) -> Iterator[Floats]:
    """Out of the closed sheet: the one that the pull asks for, and the sheet's widest."""
    pull = target - linkage.held_point(linkage.bodies.closed, grip)
    sector = round(np.angle(pull) / SECTOR)
    if not _has_one_motion(linkage) and (own := _own_lead(linkage, grip, sector)) is not None:
        yield own
    if (widest := widest_lead(linkage)) is not None:
        yield widest


@lru_cache(maxsize=4)
def widest_lead(linkage: Linkage) -> Floats | None:
    held = list(linkage.held)
    if len(set(solid_clusters(linkage.design)[held])) != 1:
        return _lead(linkage, Wishes(linkage).wide())
    # Holding one body only changes the point of view, and would skew the wish.
    free = linkage_of(linkage.design, linkage.collider is not None)
    lead = widest_lead(free)
    if lead is None:
        return None
    moved = seen_from(held[0], linkage.design, free.bodies.tile_pose(free.bodies.closed + lead))
    return (linkage.bodies.body_pose(moved) - linkage.bodies.closed) * linkage.is_free[:, None]


@lru_cache(maxsize=4)
def _has_one_motion(linkage: Linkage) -> bool:
    """Then a search for another would only be slow to fail."""
    lead = widest_lead(linkage)
    if lead is None:
        return False
    pose = linkage.bodies.tile_pose(linkage.bodies.closed + lead)
    return moved_dof(linkage.design, pose) == RIGID_DOF + 1


@lru_cache(maxsize=16)
def _own_lead(linkage: Linkage, grip: Grip, sector: int) -> Floats | None:
    closed = linkage.bodies.closed
    start = linkage.held_point(closed, grip)
    target = start + TRIAL_PULL * np.exp(1j * sector * SECTOR)
    wish = towards(linkage, closed, grip, target, linkage.contacts(closed, REACH))
    can_follow = abs(linkage.held_point(closed + wish, grip) - start) > STANDSTILL
    return _lead(linkage, wish) if can_follow else None


def _lead(linkage: Linkage, wish: Floats) -> Floats | None:
    travel = Travel(linkage, wish, ignore_progress)
    return travel.poses[-1] - travel.poses[0] if travel.start() else None
