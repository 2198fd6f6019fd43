"""Advice that takes contact into account: pruning that keeps a sheet's motion, and ways to unjam a sheet."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from kirigui.mechanics.bodies.poses import why_too_large
from kirigui.mechanics.deployment.result import Deployment, check_jamming, deploy, search_for_opening
from kirigui.mechanics.dragging.motions import why_no_deployment
from kirigui.model.arrays import Floats, Ints
from kirigui.model.designs.design import Design
from kirigui.model.designs.scope import EVERYWHERE, Scope
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.rigidity.completion import advice
from kirigui.rigidity.links.rigidity import link_rigidity

MAX_CANDIDATES = 10  # how many single links that unjam the sheet are compared
OUTER_TILE_COUNT = 8  # how many of the outermost tiles are tried, if no single link will do


def prune(
    design: Design,
    known: Deployment | None = None,
    report: ProgressCallback = ignore_progress,
    scope: Scope = EVERYWHERE,
) -> Design:
    """Return the design without its redundant constraints, but with every link that it needs once open.

    `scope` limits the removals to a region and keeps them symmetric. `known` is the result of `deploy` for
    the design, if the caller already has it.
    """
    from kirigui.mechanics.deployment.removable_links import prune_keeping_motion

    if why_no_deployment(design):
        return advice.prune(design, report, scope)
    if why_too_large(design.sheet):
        return prune_keeping_motion(design, None, report, scope)
    deployment = known or deploy(design, report)
    if deployment.is_stuck:
        return advice.prune(design, report, scope)
    return prune_keeping_motion(
        design, deployment.mobility.pose if deployment.mobility else None, report, scope
    )


def find_unjamming_links(jammed: Deployment, report: ProgressCallback = ignore_progress) -> Ints:
    """Return the links to remove so that a jammed sheet (one whose tiles block each other) opens.

    They are site indices: one if one will do, or else a few, or none if nothing is found. Among the first few
    single links found, it prefers one that detaches no piece, and then the one that opens the most slits.
    """
    design = jammed.design
    links = design.user_moves
    needed = links[jammed.rigidity.dof_changes[links] > 0]  # a redundant link frees nothing
    places = design.definition.moves.places(design.sheet)
    outermost_first = needed[np.argsort(-_distances_from_centre(design, places[needed]), kind="stable")]

    def merit(freed: Deployment) -> tuple[bool, int]:
        """Return the sort key: whether no piece came off, and then how many slits open."""
        stays_whole = np.array_equal(freed.design.pieces, design.pieces)
        return stays_whole, freed.opening.opened_slits if freed.opening else 0

    found = islice(_unjam_by_one_link(design, outermost_first, report), MAX_CANDIDATES)
    best = max(found, key=merit, default=None)
    return np.setdiff1d(design.moves, best.design.moves) if best else _unjam_by_several_links(design, report)


def _unjam_by_one_link(design: Design, links: Ints, report: ProgressCallback) -> Iterator[Deployment]:
    """For each of the links whose removal alone lets the sheet open, yield the `deploy` result without it.

    It bisects the links: if the sheet cannot move without a whole group, no single link of the group can free
    it.
    """
    checked = _check_design(design.removing(links), report)
    if checked.is_stuck:
        return
    if len(links) > 1:
        for half in np.array_split(links, 2):
            yield from _unjam_by_one_link(design, half, report)
    elif (freed := search_for_opening(checked, report)).opens:
        yield freed


def _unjam_by_several_links(design: Design, report: ProgressCallback) -> Ints:
    """Return the smallest set found, among the links of one outer tile, whose removal lets the sheet open.

    The links are site indices, and there are none if no such set is found.
    """
    sheet = design.sheet
    outer = np.argsort(-_distances_from_centre(design, sheet.centres), kind="stable")[:OUTER_TILE_COUNT]
    found = []
    for tile in outer:
        links = design.user_moves[(sheet.site_tiles[design.user_moves] == tile).any(axis=1)]
        if _opens(design.removing(links), report):
            for link in links:
                fewer = links[links != link]
                links = fewer if _opens(design.removing(fewer), report) else links
            found.append(links)
    return min(found, key=len, default=np.zeros(0, int))


def _check_design(design: Design, report: ProgressCallback) -> Deployment:
    """Return whether the design is rigid, jammed by contact or neither, without searching for a motion.

    `report` is called first, so that it can cancel.
    """
    report(0)
    return check_jamming(design, link_rigidity(design), report)


def _opens(design: Design, report: ProgressCallback) -> bool:
    """Return whether a search finds a finite motion of the closed design in which no tiles overlap."""
    return search_for_opening(_check_design(design, report), report).opens


def _distances_from_centre(design: Design, points: Floats) -> Floats:
    """Return the distance of each point, given as [point, xy], from the middle of the closed sheet."""
    distances: Floats = np.linalg.norm(points - design.sheet.centres.mean(axis=0), axis=1)
    return distances
