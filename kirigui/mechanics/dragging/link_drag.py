"""A linked design that follows the hand."""

from collections.abc import Iterator

import numpy as np

from kirigui.mechanics.bodies.equations import NO_EQUATIONS
from kirigui.mechanics.bodies.poses import STANDSTILL, Dragged, Grip
from kirigui.mechanics.dragging.pulls import REACH, TRIAL_PULL, leads, towards, widest_lead
from kirigui.mechanics.kinematics.continuation import STEP_TURN
from kirigui.mechanics.kinematics.linkage import Linkage, linkage_of
from kirigui.model.arrays import Floats, as_complex
from kirigui.model.designs.design import Design
from kirigui.rigidity.links.solid_clusters import solid_clusters

LEAST_GAIN = STANDSTILL / 10
SHORTER = 0.25
NEARLY_CLOSED = 2  # less than a step over this from the closed pose
GOOD_SHARE = 0.7  # of a guess's promise; a step that keeps less is compared with the other guesses


def holders(
    design: Design, has_contact: bool, pose: Floats, grip: Grip, target: complex, pinned: frozenset[int]
) -> frozenset[int]:
    """The tiles that stay put during a drag that sets out towards the target.

    If nothing in the grip's piece is pinned, one of the two farthest clusters is held. Neighbours
    often turn opposite ways, and so let the grip go in different directions.
    """
    pieces = design.pieces
    piece = np.flatnonzero(pieces == pieces[grip.tile])
    if len(piece) == 1 or not pinned.isdisjoint(piece.tolist()):
        return pinned
    clusters = solid_clusters(design)
    others = piece[piece != grip.tile]
    distances = np.abs(as_complex(pose[others] - pose[grip.tile]))
    farthest_first = others[np.argsort(-distances)]
    _, first_of_each = np.unique(clusters[farthest_first], return_index=True)
    far_tiles = farthest_first[np.sort(first_of_each)[:2]].tolist()
    start = grip.point(pose)
    trial = start + TRIAL_PULL * np.exp(1j * np.angle(target - start))

    def miss_with(held: frozenset[int]) -> float:
        dragged = drag(design, has_contact, pose, grip, trial, held)
        miss = abs(trial - grip.point(dragged.pose))
        return float(round(miss, 2))  # so that a near tie goes to the farthest tile

    return min((pinned | {far} for far in far_tiles), key=miss_with)


def drag(
    design: Design, has_contact: bool, pose: Floats, grip: Grip, target: complex, held: frozenset[int]
) -> Dragged:
    """One step that brings the grip nearer to the target. Repeat it while it moves."""
    linkage = linkage_of(design, has_contact, held)
    start = linkage.bodies.body_pose(pose)
    miss = abs(target - grip.point(pose))
    best = pose
    gain = LEAST_GAIN
    is_real = False
    for guess, is_proved in _guesses(linkage, start, grip, target):
        promised = miss - abs(target - linkage.held_point(guess, grip))
        is_real |= is_proved and promised > STANDSTILL
        # A lead cuts across the bend of its motion, and so may promise less than it gives.
        found = linkage.project(guess) if is_proved or promised > gain else None
        if found is not None:
            gained = miss - abs(target - linkage.held_point(found, grip))
            if gained > gain:
                best = _with_held_still(linkage, found, pose)
                gain = gained
            if gained > max(GOOD_SHARE * promised, LEAST_GAIN):
                break
    if best is not pose:
        return Dragged(best, has_moved=True, is_first_order=False)
    unhindered = towards(linkage, start, grip, target, NO_EQUATIONS)
    could_gain = miss - abs(target - linkage.held_point(start + unhindered, grip)) > STANDSTILL
    if is_real or not could_gain:
        return Dragged(pose, has_moved=False, is_first_order=False)
    stops = linkage.stops(start, unhindered)
    return Dragged(pose, has_moved=False, is_first_order=not len(stops), stops=stops)


def _with_held_still(linkage: Linkage, found: Floats, before: Floats) -> Floats:
    """The tiles' pose, without the rounding that would let held ones creep."""
    is_free = linkage.is_free[linkage.bodies.of_tile]
    return np.where(is_free[:, None], linkage.bodies.tile_pose(found), before)


def _guesses(linkage: Linkage, pose: Floats, grip: Grip, target: complex) -> Iterator[tuple[Floats, bool]]:
    """Poses that may be nearer to the target, the likeliest first, and whether each is on a real motion."""
    closed = linkage.bodies.closed
    in_piece = linkage.pieces[:, None] == linkage.pieces[linkage.bodies.of_tile[grip.tile]]
    has_hinges = in_piece.sum() > 1
    away = (pose - closed) * in_piece
    if has_hinges and linkage.stride(closed, away, STEP_TURN) > NEARLY_CLOSED:
        # Here first-order motions pass for real ones, and then lock. So keep to those proved real.
        for lead in leads(linkage, grip, target):
            yield _along(linkage, pose - away * linkage.is_free[:, None], lead * in_piece, grip, target), True
        return
    least = towards(linkage, pose, grip, target, linkage.contacts(pose, REACH))
    yield pose + least, False
    yield pose + SHORTER * least, False
    if has_hinges and (widest := widest_lead(linkage)) is not None:
        # For a part that is still closed while others are open.
        yield _along(linkage, pose, widest * in_piece, grip, target), False


def _along(linkage: Linkage, pose: Floats, lead: Floats, grip: Grip, target: complex) -> Floats:
    """The pose after as much of the lead as brings the grip nearest. Without contact it may go backwards."""
    start = linkage.held_point(pose, grip)
    advance = linkage.held_point(pose + lead, grip) - start
    share = ((target - start) * advance.conjugate()).real / max(abs(advance), STANDSTILL) ** 2
    most = max(linkage.stride(pose, lead, STEP_TURN), 1)
    return pose + lead * float(np.clip(share, 0 if linkage.collider else -most, most))
