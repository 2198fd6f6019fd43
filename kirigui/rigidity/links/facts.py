"""What the links of a design do: exactly where the sheet's coordinates are exact."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from kirigui.model.arrays import ABSENT, Ints
from kirigui.model.designs.design import Design
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.rigidity.core.driver import with_enough_capacity
from kirigui.rigidity.links.basis import Solution, solve
from kirigui.rigidity.links.engine import linked_engine, sites_of
from kirigui.rigidity.links.kernels import readings

WELD_CHANGE = 2  # so that uncut material never passes for a spare link
FEWEST_TILES_TO_AMEND = 1000  # a smaller sheet is done afresh in a few milliseconds


@dataclass(frozen=True, eq=False)
class LinkFacts:
    """The DOF of a linked design, what each site would change, and the rigid clusters."""

    dof: int
    dof_range: tuple[int, int]  # from no tolerance at all to a loose one
    changes: Ints  # by site: the DOF that adding it would remove, or that removing it would give back
    clusters: Ints  # by tile: the lowest tile of its cluster
    solution: Solution | None = None  # of a large sheet, for the facts after an edit


def link_facts(
    design: Design, report: ProgressCallback = ignore_progress, earlier: LinkFacts | None = None
) -> LinkFacts:
    """The facts of an earlier design change nothing but the time, which is short if it was nearly this."""
    facts = _measured_facts(design, report, earlier.solution if earlier else None)
    facts.changes[design.welds] = WELD_CHANGE
    return facts


def _measured_facts(design: Design, report: ProgressCallback, earlier: Solution | None) -> LinkFacts:
    if not design.sheet.is_exact:
        from kirigui.rigidity.links.numerical_rank import measure_links

        dof, most, changes, clusters = measure_links(design)
        fewest = min(_exact_dof(design, report), dof)
        return LinkFacts(dof, (fewest, most), changes, clusters)
    facts = _exact_facts(design, report, earlier)
    if rounding := design.sheet.possible_rounding:
        from kirigui.rigidity.links.numerical_rank import rounded_dof

        return replace(facts, dof_range=(facts.dof, max(rounded_dof(design, rounding), facts.dof)))
    return facts


def link_dof(design: Design, earlier: LinkFacts | None = None) -> int:
    """The DOF alone, which for rounded coordinates is much quicker."""
    if not design.sheet.is_exact:
        from kirigui.rigidity.links.numerical_rank import rounded_dof

        return rounded_dof(design, design.sheet.tolerance)
    if earlier and earlier.solution and earlier.solution.can_follow(design):
        return 3 * design.sheet.tile_count - earlier.solution.rank_after(design)
    return _exact_dof(design, ignore_progress)


def _exact_dof(design: Design, report: ProgressCallback) -> int:
    engine = with_enough_capacity(partial(linked_engine, design, report=report))
    return 3 * design.sheet.tile_count - int(engine.count.rank)


def _exact_facts(design: Design, report: ProgressCallback, earlier: Solution | None) -> LinkFacts:
    tiles = design.sheet.tile_count
    solution = solve(design, earlier, report)
    twists = solution.twists()
    changes = np.empty(design.move_count, np.int64)
    readings.read_changes(sites_of(design.sheet), design.is_made, twists, solution.stresses, changes)
    clusters = np.empty(tiles, np.int64)
    readings.read_clusters(twists, np.full(2 << tiles.bit_length(), ABSENT, np.int32), clusters)
    dof = 3 * tiles - solution.basis.rank
    return LinkFacts(dof, (dof, dof), changes, clusters, solution if tiles >= FEWEST_TILES_TO_AMEND else None)
