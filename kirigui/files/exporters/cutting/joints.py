"""How each link of a design is made of material.

Tiles with a seam between them get a *hinge*: the slit stops short. Tiles that meet only across a vertex get
a *bypass*: an arc that takes the corners off the tiles between them.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from kirigui.files.exporters.cutting.seams import Seams
from kirigui.model.arrays import ABSENT, Bools, Ints
from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.model.graphs import component_labels


@dataclass(frozen=True)
class Bypass:
    """An arc around a vertex, from the first of some seams to the last."""

    vertex: int
    seam_ends: list[tuple[int, int]]
    start: float  # radians
    sweep: float
    sharpest: float  # the smaller of the two linked corners


@dataclass(frozen=True, eq=False)
class Joints:
    """What happens to every seam."""

    is_cut: Bools  # by seam
    is_hinge: Bools  # [seam, end]
    bypasses: list[Bypass] = field(default_factory=list)
    crossings: set[int] = field(default_factory=set)  # vertices that had to join more tiles than asked


def joints_of(design: Design, seams: Seams) -> Joints:
    sheet = design.sheet
    links = sheet.sites[design.user_moves]
    if sheet.is_bar[design.user_moves].any():
        raise InputError("it has bars, which join corners that lie apart, and a cut sheet has none")
    linked = links[:, ::2]
    at = seams.vertices[links[:, 0], links[:, 1]]

    def keys(vertices: Ints, tiles: Ints) -> Ints:
        lower = tiles.min(axis=-1).astype(np.int64)
        return np.asarray((lower * sheet.tile_count + tiles.max(axis=-1)) * len(seams.points) + vertices)

    link_keys = keys(at, linked)
    seam_keys = keys(seams.ends, seams.tiles[:, None])
    one, other = design.bodies[seams.tiles].T
    joints = Joints(one != other, np.isin(seam_keys, link_keys))
    indirect = at[~np.isin(link_keys, seam_keys)]
    links_at = _grouped(at, indirect)
    for vertex, sides in _grouped(seams.sides[:, 0], indirect).items():
        _Fan(seams, joints, vertex, np.array(sides)).join(linked[links_at[vertex]])
    return joints


def _grouped(vertices: Ints, wanted: Ints) -> dict[int, list[int]]:
    places = defaultdict(list)
    for place in np.flatnonzero(np.isin(vertices, wanted)).tolist():
        places[int(vertices[place])].append(place)
    return places


class _Fan:
    """The tiles around one vertex, in turn. Each starts at a *ray*: a seam, or else the end of a gap."""

    def __init__(self, seams: Seams, joints: Joints, vertex: int, leaving: Ints) -> None:
        angles = np.angle(seams.steps(seams.sides[leaving])[:, 0])
        sides = leaving[np.argsort(angles)]
        self._joints = joints
        self._vertex = vertex
        self._angles = np.sort(angles)
        self._tiles = seams.owners[sides]
        self._seams = seams.seam_of[sides]
        self._ends = np.array([seam != ABSENT and seams.ends[seam, 1] == vertex for seam in self._seams], int)
        self._count = len(sides)

    def join(self, links: Ints) -> None:
        """A group of linked tiles is joined across all but the worst of the stretches between them."""
        place_of = {tile: place for place, tile in enumerate(self._tiles.tolist())}
        pairs = [(place_of[one], place_of[other]) for one, other in links.tolist()]
        pairs += [((ray - 1) % self._count, ray) for ray in range(self._count) if self._is_joined(ray)]
        groups = component_labels(self._count, np.array(pairs))
        is_linked = np.bincount(groups)[groups] > 1
        for group in np.unique(groups[is_linked]):
            members = np.flatnonzero(groups == group).tolist()
            stretches = map(self._rays_between, members, [*members[1:], members[0]])
            apart = [rays for rays in stretches if not all(map(self._is_joined, rays))]
            apart.sort(key=lambda rays: (self._has_gap(rays), is_linked[rays[:-1]].any(), self._sweep(rays)))
            for rays in apart[:-1]:
                self._bridge(rays, crosses_links=bool(is_linked[rays[:-1]].any()))

    def _bridge(self, rays: list[int], crosses_links: bool) -> None:
        if self._has_gap(rays):
            one, other = sorted(self._tiles[[rays[0] - 1, rays[-1]]].tolist())
            raise InputError(
                f"the pattern lies open: tiles {one} and {other} are linked where they touch in a point "
                "only, which leaves no material for a hinge; cut its closed state instead"
            )
        seam_ends = [(int(self._seams[ray]), int(self._ends[ray])) for ray in rays]
        if len(rays) == 1 or crosses_links:
            for seam, end in seam_ends:
                self._joints.is_hinge[seam, end] = self._joints.is_cut[seam]
            if crosses_links:
                self._joints.crossings.add(self._vertex)
            return
        before = self._sweep([rays[0] - 1, rays[0]])
        after = self._sweep([rays[-1], (rays[-1] + 1) % self._count])
        start = float(self._angles[rays[0]])
        self._joints.bypasses.append(
            Bypass(self._vertex, seam_ends, start, self._sweep(rays), min(before, after))
        )

    def _rays_between(self, first: int, second: int) -> list[int]:
        return [(first + 1 + step) % self._count for step in range((second - first) % self._count)]

    def _is_joined(self, ray: int) -> bool:
        seam = self._seams[ray]
        return seam != ABSENT and (
            not self._joints.is_cut[seam] or self._joints.is_hinge[seam, self._ends[ray]]
        )

    def _has_gap(self, rays: list[int]) -> bool:
        return bool((self._seams[rays] == ABSENT).any())

    def _sweep(self, rays: list[int]) -> float:
        return float((self._angles[rays[-1]] - self._angles[rays[0]]) % math.tau)
