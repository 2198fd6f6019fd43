"""The search for openings: real motions, each as poses from the closed sheet to the end of its travel."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, pairwise

import numpy as np

from kirigui.mechanics.bodies.measures import PoseMeasures, measure_pose
from kirigui.mechanics.bodies.poses import posed_corners
from kirigui.mechanics.bodies.reference_frames import dominant_cluster_tile
from kirigui.mechanics.bodies.slits import OPEN_WIDTH, slits_of
from kirigui.mechanics.kinematics.continuation import Continuation
from kirigui.mechanics.kinematics.linkage import Linkage, linkage_of
from kirigui.mechanics.kinematics.trial_flexes import TrialFlexes
from kirigui.model.arrays import Bools, Complexes, Flex, Floats, Pose, Poses
from kirigui.model.designs.design import Design
from kirigui.model.progress import ProgressCallback, ignore_progress

SEARCH_BUDGET = 2400  # the number of bodies times the number of trial flexes, in one search
TRIAL_COUNT_RANGE = (6, 40)  # the fewest and the most trial flexes, whatever the budget
MIN_POSES = 24
SAME_MOTION_COSINE = 0.98  # two motions whose starts have at least this cosine count as one
PARTWAY_SHARE = 0.37  # of the travel: away from its ends and its middle, where links tend to line up


@dataclass(frozen=True, eq=False)
class Opening:
    """One finite motion of a sheet, as poses of its tiles from the closed sheet to where the motion ends.

    It also holds each pose's measurements, and the contact points that stop the motion.
    """

    poses: Poses  # of the tiles
    measures: tuple[PoseMeasures, ...]  # by pose
    stops: Complexes  # the points of contact that end the travel, if any do
    extent: Floats  # the bounding box of all the poses: [(min, max), xy]
    opened_slits: int  # how many slits are open halfway along
    starts_overlapping: bool  # whether some tiles overlap in the closed sheet, and so ignore each other

    @property
    def partway_pose(self) -> Pose:
        """The tiles' pose about a third of the way along the motion: a generic one in which to count DOF."""
        pose: Pose = self.poses[max(round(PARTWAY_SHARE * (len(self.poses) - 1)), 1)]
        return pose


def find_opening(
    design: Design,
    can_open: Bools | None,
    pinned: frozenset[int] = frozenset(),
    known: Sequence[Opening] = (),
    report: ProgressCallback = ignore_progress,
) -> Opening | None:
    """Search for a finite motion out of the closed pose. Return it, or None if none is found.

    `can_open` is the mask from the design's `ContactAnalysis`; with None, tiles pass through each other. The
    `pinned` tiles stay still. A motion that starts like one of the `known` openings is skipped.

    The search starts a `Continuation` along each of several trial flexes. With no known openings, it first
    tries flexes that open every slit end that can open, and keeps the motion that opens the most slits.
    Failing that, it takes the first finite one from flexes that open one slit end or are random. The search
    is seeded, so it is repeatable. It is not exhaustive, so None proves nothing.

    >>> from kirigui import new_design
    >>> from kirigui.mechanics.contact.jamming import find_contact
    >>> design = new_design(1, 2).with_links([[0, 1, 1, 0]])
    >>> opening = find_opening(design, find_contact(design, np.arange(2), 4).can_open)
    >>> opening.opened_slits, round(opening.measures[-1].hinge_degrees)
    (1, 180)
    """
    main = dominant_cluster_tile(design)  # holding it also keeps the solver's band narrow
    linkage = linkage_of(design, can_open is not None, pinned or frozenset(() if main is None else [main]))
    flexes = TrialFlexes(linkage, can_open)
    rng = np.random.default_rng(len(known))
    tries = int(np.clip(SEARCH_BUDGET / len(linkage.bodies), *TRIAL_COUNT_RANGE))

    def start_new_motions(trials: Iterator[Flex]) -> Iterator[Continuation]:
        """Yield a started continuation for each flex that leads to a finite motion not yet known."""
        for flex in trials:
            continuation = Continuation(linkage, flex, report)
            if continuation.start() and _is_new_motion(continuation, known):
                yield continuation

    best = None
    if not known:
        openable = len(slits_of(design.sheet)) if can_open is None else int(can_open.any(axis=1).sum())
        uneven = (flexes.open_unevenly(rng) for _ in range(tries // 3 - 1))
        best = _pick_most_open(start_new_motions(chain([flexes.open_evenly()], uneven)), openable)
    best = best or next(start_new_motions(islice(flexes.single_slit_flexes(rng), tries)), None)
    if best is None:
        return None
    best.finish()
    return _build_opening(best, report)


def _pick_most_open(continuations: Iterator[Continuation], openable: int) -> Continuation | None:
    """Return the started motion whose latest pose has the most open slits, or None if there are no motions.

    The search stops early at one with `openable` open slits, the most that are possible.
    """
    best = None
    most = -1
    for continuation in continuations:
        linkage = continuation.linkage
        opened = _count_open_slits(linkage.design, linkage.bodies.to_tile_pose(continuation.poses[-1]))
        if opened > most:
            best = continuation
            most = opened
        if most >= openable:
            break
    return best


def _count_open_slits(design: Design, pose: Pose) -> int:
    """Return how many slits are open at either end, in a pose of the tiles."""
    widths = slits_of(design.sheet).widths(design.sheet, pose)
    return int(np.count_nonzero((widths > OPEN_WIDTH).any(axis=1)))


def _is_new_motion(continuation: Continuation, known: Sequence[Opening]) -> bool:
    """Return whether the first step differs in direction from the start of every `known` motion."""
    linkage = continuation.linkage
    closed = linkage.bodies.closed_pose
    start = continuation.poses[1] - closed
    early = (pose for opening in known for pose in opening.poses[1 : len(opening.poses) // 3 + 2])
    known_starts = (linkage.bodies.to_body_pose(pose) - closed for pose in early)
    return all(linkage.cosine(start, other) < SAME_MOTION_COSINE for other in known_starts)


def _build_opening(continuation: Continuation, report: ProgressCallback) -> Opening:
    """Return a finished continuation as an `Opening`: poses of the tiles, with their sizes and hinge angles.

    Poses are added for smooth playback, and the one of largest area is moved nearer to the true peak.
    """
    linkage = continuation.linkage
    design = linkage.design
    poses = _interpolate_poses(linkage, continuation.poses, report)
    tile_poses = [linkage.bodies.to_tile_pose(pose) for pose in poses]
    tile_poses[0] = design.sheet.closed_pose  # converting from bodies may lose the last digits
    measures = [measure_pose(design, pose) for pose in tile_poses]
    if peak := _find_area_peak(linkage, poses, [each.area_ratio for each in measures], report):
        place, pose = peak
        tile_poses[place] = linkage.bodies.to_tile_pose(pose)
        measures[place] = measure_pose(design, tile_poses[place])
    corners = (posed_corners(design.sheet, pose) for pose in tile_poses)
    extremes = np.array([(each.min(axis=(0, 1)), each.max(axis=(0, 1))) for each in corners])
    extent = np.array([extremes[:, 0].min(axis=0), extremes[:, 1].max(axis=0)])
    opened = _count_open_slits(design, tile_poses[len(tile_poses) // 2])
    overlapped = bool(linkage.collision_detector and linkage.collision_detector.starts_overlapping)
    return Opening(np.array(tile_poses), tuple(measures), continuation.stops, extent, opened, overlapped)


def _interpolate_poses(linkage: Linkage, poses: list[Pose], report: ProgressCallback) -> list[Pose]:
    """Return the bodies' poses with more between them, about `MIN_POSES` or more in all, for smooth playback.

    Each new pose is interpolated linearly and then corrected so that the links hold and no tiles overlap. It
    is dropped if that fails.
    """
    parts = math.ceil(MIN_POSES / (len(poses) - 1))
    filled = poses[:1]
    for before, after in pairwise(poses):
        guesses = (before + (after - before) * part / parts for part in range(1, parts))
        between = (linkage.project(guess, report) for guess in guesses)
        filled += [pose for pose in between if pose is not None]
        filled.append(after)
    return filled


def _find_area_peak(
    linkage: Linkage, poses: list[Pose], areas: list[float], report: ProgressCallback
) -> tuple[int, Pose] | None:
    """Locate the peak of the sheet's area between the bodies' sampled poses, by parabolic interpolation.

    `areas` gives each pose's bounding box area over that of the closed sheet. Return the index of the pose to
    replace and the pose at the peak, or None if no larger area is found.
    """
    top = int(np.argmax(areas))
    if not 0 < top < len(poses) - 1:
        return None
    before, here, after = areas[top - 1 : top + 2]
    shift = (after - before) / (2 * (2 * here - before - after))
    neighbour = poses[top + 1] if shift > 0 else poses[top - 1]
    pose = linkage.project(poses[top] + abs(shift) * (neighbour - poses[top]), report)
    if pose is None:
        return None
    area = measure_pose(linkage.design, linkage.bodies.to_tile_pose(pose)).area_ratio
    return (top, pose) if area > here else None
