"""The search for real motions, and each one found as poses from closed to the end of its travel."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, pairwise

import numpy as np

from kirigui.mechanics.bodies.measures import Measures, measure
from kirigui.mechanics.bodies.poses import posed_corners
from kirigui.mechanics.bodies.reference_frames import main_tile
from kirigui.mechanics.bodies.slits import OPENED, slits_of
from kirigui.mechanics.kinematics.continuation import Travel
from kirigui.mechanics.kinematics.linkage import Linkage, linkage_of
from kirigui.mechanics.kinematics.trial_flexes import Wishes
from kirigui.model.arrays import Bools, Complexes, Floats
from kirigui.model.designs.design import Design
from kirigui.model.progress import ProgressCallback, ignore_progress

EFFORT = 2400  # bodies times wishes, in one search
WISHES_RANGE = (6, 40)
FEWEST_POSES = 24
ALIKE = 0.98  # the cosine between two starts of one motion
PARTWAY = 0.37  # of the travel: away from its ends and its middle, where links tend to line up


@dataclass(frozen=True, eq=False)
class Opening:
    """One motion."""

    poses: Floats  # [pose, tile, (x, y, angle)]
    measures: tuple[Measures, ...]  # by pose
    stops: Complexes  # the contacts that end the travel, if any do
    extent: Floats  # [(least, most), xy] over all the poses
    opened_slits: int
    starts_overlapping: bool

    @property
    def partway(self) -> Floats:
        pose: Floats = self.poses[max(round(PARTWAY * (len(self.poses) - 1)), 1)]
        return pose


def find_opening(
    design: Design,
    can_open: Bools | None,
    pinned: frozenset[int] = frozenset(),
    known: Sequence[Opening] = (),
    report: ProgressCallback = ignore_progress,
) -> Opening | None:
    """The motion that opens the most slits, of those tried; or else one unlike the known ones.

    `can_open` is that of the design's `Contact`. With None, tiles pass through each other.
    """
    main = main_tile(design)  # holding it also keeps the solver's band narrow
    linkage = linkage_of(design, can_open is not None, pinned or frozenset(() if main is None else [main]))
    wishes = Wishes(linkage, can_open)
    rng = np.random.default_rng(len(known))
    tries = int(np.clip(EFFORT / len(linkage.bodies), *WISHES_RANGE))

    def real(tried: Iterator[Floats]) -> Iterator[Travel]:
        travels = (Travel(linkage, wish, report) for wish in tried)
        return (travel for travel in travels if travel.start() and _is_new(travel, known))

    best = None
    if not known:
        openable = len(slits_of(design.sheet)) if can_open is None else int(can_open.any(axis=1).sum())
        broad = (wishes.broad(rng) for _ in range(tries // 3 - 1))
        best = _most_open(real(chain([wishes.wide()], broad)), openable)
    best = best or next(real(islice(wishes.narrow(rng), tries)), None)
    if best is None:
        return None
    best.finish()
    return _opening_of(best, report)


def _most_open(travels: Iterator[Travel], openable: int) -> Travel | None:
    best = None
    most = -1
    for travel in travels:
        opened = _opened_slits(travel.linkage.design, travel.linkage.bodies.tile_pose(travel.poses[-1]))
        if opened > most:
            best = travel
            most = opened
        if most >= openable:
            break
    return best


def _opened_slits(design: Design, pose: Floats) -> int:
    widths = slits_of(design.sheet).widths(design.sheet, pose)
    return int(np.count_nonzero((widths > OPENED).any(axis=1)))


def _is_new(travel: Travel, known: Sequence[Opening]) -> bool:
    linkage = travel.linkage
    closed = linkage.bodies.closed
    start = travel.poses[1] - closed
    early = (pose for opening in known for pose in opening.poses[1 : len(opening.poses) // 3 + 2])
    return all(linkage.cosine(start, linkage.bodies.body_pose(pose) - closed) < ALIKE for pose in early)


def _opening_of(travel: Travel, report: ProgressCallback) -> Opening:
    linkage = travel.linkage
    design = linkage.design
    poses = _filled_in(linkage, travel.poses, report)
    tile_poses = [linkage.bodies.tile_pose(pose) for pose in poses]
    tile_poses[0] = design.sheet.closed_pose  # to the last digit, which the way through bodies may lose
    measures = [measure(design, pose) for pose in tile_poses]
    if widest := _widest_pose(linkage, poses, [each.area_ratio for each in measures], report):
        place, pose = widest
        tile_poses[place] = linkage.bodies.tile_pose(pose)
        measures[place] = measure(design, tile_poses[place])
    corners = (posed_corners(design.sheet, pose) for pose in tile_poses)
    extremes = np.array([(each.min(axis=(0, 1)), each.max(axis=(0, 1))) for each in corners])
    extent = np.array([extremes[:, 0].min(axis=0), extremes[:, 1].max(axis=0)])
    opened = _opened_slits(design, tile_poses[len(tile_poses) // 2])
    overlapped = bool(linkage.collider and linkage.collider.starts_overlapping)
    return Opening(np.array(tile_poses), tuple(measures), travel.stops, extent, opened, overlapped)


def _filled_in(linkage: Linkage, poses: list[Floats], report: ProgressCallback) -> list[Floats]:
    """A short travel has too few steps to play smoothly."""
    parts = math.ceil(FEWEST_POSES / (len(poses) - 1))
    filled = poses[:1]
    for before, after in pairwise(poses):
        guesses = (before + (after - before) * part / parts for part in range(1, parts))
        between = (linkage.project(guess, report) for guess in guesses)
        filled += [pose for pose in between if pose is not None]
        filled.append(after)
    return filled


def _widest_pose(
    linkage: Linkage, poses: list[Floats], areas: list[float], report: ProgressCallback
) -> tuple[int, Floats] | None:
    """The pose at the very top of the area's curve, and the place of the one that it should replace."""
    top = int(np.argmax(areas))
    if not 0 < top < len(poses) - 1:
        return None
    before, here, after = areas[top - 1 : top + 2]
    shift = (after - before) / (2 * (2 * here - before - after))
    neighbour = poses[top + 1] if shift > 0 else poses[top - 1]
    pose = linkage.project(poses[top] + abs(shift) * (neighbour - poses[top]), report)
    is_wider = pose is not None and measure(linkage.design, linkage.bodies.tile_pose(pose)).area_ratio > here
    return (top, pose) if pose is not None and is_wider else None
