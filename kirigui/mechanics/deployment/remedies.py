"""Advice that heeds the real sheet: a pruning that keeps its motion, and a way out of a jam."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from kirigui.mechanics.bodies.poses import why_too_large
from kirigui.mechanics.deployment.result import Deployment, check_jamming, deploy, search
from kirigui.mechanics.dragging.motions import why_no_deployment
from kirigui.model.arrays import Floats, Ints
from kirigui.model.designs.design import Design
from kirigui.model.designs.scope import EVERYWHERE, Scope
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.rigidity.completion import advice
from kirigui.rigidity.links.facts import link_facts

MOST_COMPARED = 10
OUTER_TILES = 8


def prune(
    design: Design,
    known: Deployment | None = None,
    report: ProgressCallback = ignore_progress,
    scope: Scope = EVERYWHERE,
) -> Design:
    """Take back spare moves, but no link that the sheet needs once it has opened."""
    from kirigui.mechanics.deployment.removable_links import prune_moving

    if why_no_deployment(design):
        return advice.prune(design, report, scope)
    if why_too_large(design.sheet):
        return prune_moving(design, None, report, scope)
    deployment = known or deploy(design, report)
    if deployment.is_stuck:
        return advice.prune(design, report, scope)
    return prune_moving(design, deployment.freedom.pose if deployment.freedom else None, report, scope)


def freeing_links(jammed: Deployment, report: ProgressCallback = ignore_progress) -> Ints:
    """One link whose removal lets the sheet open, if there is one, and else a few that do so together.

    Of the first few found it is the one that opens the most slits, and drops no piece if it can.
    """
    design = jammed.design
    links = design.user_moves
    needed = links[jammed.facts.changes[links] > 0]  # a redundant link frees nothing
    places = design.definition.moves.places(design.sheet)
    outermost_first = needed[np.argsort(-_remoteness(design, places[needed]), kind="stable")]

    def merit(freed: Deployment) -> tuple[bool, int]:
        stays_whole = np.array_equal(freed.design.pieces, design.pieces)
        return stays_whole, freed.opening.opened_slits if freed.opening else 0

    found = islice(_freeing_alone(design, outermost_first, report), MOST_COMPARED)
    best = max(found, key=merit, default=None)
    return np.setdiff1d(design.moves, best.design.moves) if best else _freeing_together(design, report)


def _freeing_alone(design: Design, links: Ints, report: ProgressCallback) -> Iterator[Deployment]:
    """The design without each link that frees it. A group that frees nothing clears all its links."""
    checked = _checked(design.removing(links), report)
    if checked.is_stuck:
        return
    if len(links) > 1:
        for half in np.array_split(links, 2):
            yield from _freeing_alone(design, half, report)
    elif (freed := search(checked, report)).opens:
        yield freed


def _freeing_together(design: Design, report: ProgressCallback) -> Ints:
    """The fewest found among the links of one outer tile."""
    sheet = design.sheet
    outer = np.argsort(-_remoteness(design, sheet.centres), kind="stable")[:OUTER_TILES]
    found = []
    for tile in outer:
        links = design.user_moves[(sheet.site_tiles[design.user_moves] == tile).any(axis=1)]
        if _opens(design.removing(links), report):
            for link in links:
                fewer = links[links != link]
                links = fewer if _opens(design.removing(fewer), report) else links
            found.append(links)
    return min(found, key=len, default=np.zeros(0, int))


def _checked(design: Design, report: ProgressCallback) -> Deployment:
    report(0)
    return check_jamming(design, link_facts(design), report)


def _opens(design: Design, report: ProgressCallback) -> bool:
    return search(_checked(design, report), report).opens


def _remoteness(design: Design, points: Floats) -> Floats:
    distances: Floats = np.linalg.norm(points - design.sheet.centres.mean(axis=0), axis=1)
    return distances
