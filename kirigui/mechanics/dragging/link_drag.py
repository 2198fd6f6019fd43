"""Dragging a linked design: predictor-corrector steps that bring the grab point towards the mouse."""

from collections.abc import Iterator

import numpy as np

from kirigui.mechanics.bodies.equations import NO_EQUATIONS
from kirigui.mechanics.bodies.poses import NEGLIGIBLE_DISTANCE, DragStep, GrabPoint
from kirigui.mechanics.dragging.directions import (
    PREDICTOR_MARGIN,
    TRIAL_PULL,
    even_opening_displacement,
    flex_towards,
    starting_displacements,
)
from kirigui.mechanics.kinematics.continuation import STEP_ANGLE
from kirigui.mechanics.kinematics.linkage import Linkage, linkage_of
from kirigui.model.arrays import Flex, Pose, as_complex
from kirigui.model.designs.design import Design
from kirigui.rigidity.links.solid_clusters import solid_clusters

# In edges: a step must bring the grab point this much nearer to the target.
MIN_GAIN = NEGLIGIBLE_DISTANCE / 10
SHORT_STEP_SHARE = 0.25  # of the first predictor, to try if that one does badly
NEARLY_CLOSED = 2  # a pose counts as nearly closed within one safe step, divided by this, of closed
GOOD_SHARE = 0.7  # a step that achieves less of its predicted gain is compared with the other predictors


def choose_held_tiles(
    design: Design, has_contact: bool, pose: Pose, grab: GrabPoint, target: complex, pinned: frozenset[int]
) -> frozenset[int]:
    """Return the tiles to keep still while the mouse pulls the grabbed point towards the target.

    They are the tiles that the user has `pinned`. If the grabbed tile is linked to others, but not connected
    to a pinned one, a tile of one of the two farthest rigid clusters is held too. Both are tried, because
    neighbouring clusters often turn opposite ways, and so let the point move in different directions. Without
    `has_contact`, tiles pass through each other.
    """
    pieces = design.pieces
    piece = np.flatnonzero(pieces == pieces[grab.tile])
    if len(piece) == 1 or not pinned.isdisjoint(piece.tolist()):
        return pinned
    clusters = solid_clusters(design)
    others = piece[piece != grab.tile]
    distances = np.abs(as_complex(pose[others] - pose[grab.tile]))
    farthest_first = others[np.argsort(-distances)]
    _, first_of_each = np.unique(clusters[farthest_first], return_index=True)
    far_tiles = farthest_first[np.sort(first_of_each)[:2]].tolist()
    start = grab.position(pose)
    trial = start + TRIAL_PULL * np.exp(1j * np.angle(target - start))

    def distance_left_with(held: frozenset[int]) -> float:
        """Return how far from the trial target one step leaves the grab point, with these tiles held."""
        dragged = drag_step(design, has_contact, pose, grab, trial, held)
        distance = abs(trial - grab.position(dragged.pose))
        return float(round(distance, 2))  # so that a near tie goes to the farthest tile

    return min((pinned | {far} for far in far_tiles), key=distance_left_with)


def drag_step(
    design: Design, has_contact: bool, pose: Pose, grab: GrabPoint, target: complex, held: frozenset[int]
) -> DragStep:
    """Take one step of a mouse drag, to bring the grabbed point nearer to the target.

    `pose` is of the tiles, and the `held` tiles stay still. A few predicted poses are corrected so that the
    links hold and, with `has_contact`, no tiles overlap. The one that comes nearest is kept. If none comes
    nearer, the result says what blocked the drag. Repeat the call while the result `has_moved`.
    """
    linkage = linkage_of(design, has_contact, held)
    start = linkage.bodies.to_body_pose(pose)
    distance = abs(target - grab.position(pose))
    best = pose
    gain = MIN_GAIN
    is_real = False
    for guess, is_proved in _predictors(linkage, start, grab, target):
        predicted_gain = distance - abs(target - linkage.grab_position(guess, grab))
        is_real |= is_proved and predicted_gain > NEGLIGIBLE_DISTANCE
        # A starting displacement is a chord of a curved motion, so it may gain more than it predicts.
        found = linkage.project(guess) if is_proved or predicted_gain > gain else None
        if found is not None:
            gained = distance - abs(target - linkage.grab_position(found, grab))
            if gained > gain:
                best = _restore_held_tiles(linkage, found, pose)
                gain = gained
            if gained > max(GOOD_SHARE * predicted_gain, MIN_GAIN):
                break
    if best is not pose:
        return DragStep(best, has_moved=True, is_first_order=False)
    free_flex = flex_towards(linkage, start, grab, target, NO_EQUATIONS)
    could_gain = distance - abs(target - linkage.grab_position(start + free_flex, grab)) > NEGLIGIBLE_DISTANCE
    if is_real or not could_gain:
        return DragStep(pose, has_moved=False, is_first_order=False)
    stops = linkage.blocking_contacts(start, free_flex)
    return DragStep(pose, has_moved=False, is_first_order=not len(stops), stops=stops)


def _restore_held_tiles(linkage: Linkage, found: Pose, before: Pose) -> Pose:
    """Convert the bodies' pose `found` to the tiles', copying the tiles that are held still from `before`.

    Rounding would otherwise let the held tiles creep.
    """
    is_free = linkage.is_free[linkage.bodies.body_of_tile]
    return np.where(is_free[:, None], linkage.bodies.to_tile_pose(found), before)


def _predictors(
    linkage: Linkage, pose: Pose, grab: GrabPoint, target: complex
) -> Iterator[tuple[Pose, bool]]:
    """Yield guesses at a pose of the bodies with the grabbed point nearer to the target, the best first.

    Each comes with whether it lies along a motion that is known to be finite, and not just first-order.
    """
    closed = linkage.bodies.closed_pose
    in_piece = linkage.pieces[:, None] == linkage.pieces[linkage.bodies.body_of_tile[grab.tile]]
    has_hinges = in_piece.sum() > 1
    from_closed = (pose - closed) * in_piece
    if has_hinges and linkage.safe_step_length(closed, from_closed, STEP_ANGLE) > NEARLY_CLOSED:
        # Near the closed pose a mere flex passes for a real motion, and then locks. So use only proved ones.
        reclosed = pose - from_closed * linkage.is_free[:, None]
        for displacement in starting_displacements(linkage, grab, target):
            yield _advance_along(linkage, reclosed, displacement * in_piece, grab, target), True
        return
    flex = flex_towards(linkage, pose, grab, target, linkage.contact_equations(pose, PREDICTOR_MARGIN))
    yield pose + flex, False
    yield pose + SHORT_STEP_SHARE * flex, False
    if has_hinges and (widest := even_opening_displacement(linkage)) is not None:
        # This opens a part that is still closed while others are open.
        yield _advance_along(linkage, pose, widest * in_piece, grab, target), False


def _advance_along(
    linkage: Linkage, pose: Pose, displacement: Flex, grab: GrabPoint, target: complex
) -> Pose:
    """Return the pose plus the multiple of the displacement that brings the grabbed point nearest the target.

    The multiple is at most the linkage's `safe_step_length`, or 1 if that is more. It may be negative only if
    tiles can pass through each other.
    """
    start = linkage.grab_position(pose, grab)
    advance = linkage.grab_position(pose + displacement, grab) - start
    share = ((target - start) * advance.conjugate()).real / max(abs(advance), NEGLIGIBLE_DISTANCE) ** 2
    most = max(linkage.safe_step_length(pose, displacement, STEP_ANGLE), 1)
    return pose + displacement * float(np.clip(share, 0 if linkage.collision_detector else -most, most))
