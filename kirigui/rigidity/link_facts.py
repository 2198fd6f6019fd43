"""What the links of a design do: exactly where the sheet's coordinates are exact."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from kirigui.model.arrays import Ints
from kirigui.model.design import Design
from kirigui.model.progress import Report, unwatched
from kirigui.rigidity import engines
from kirigui.rigidity.kernels import stresses
from kirigui.rigidity.kernels.links import LinkEngine
from kirigui.rigidity.link_engines import linked_engine

WELD_CHANGE = 2  # so that uncut material never passes for a spare link


@dataclass(frozen=True, eq=False)
class LinkFacts:
    """The DOF of a linked design, what each site would change, and the rigid clusters."""

    dof: int
    dof_range: tuple[int, int]  # from no tolerance at all to a loose one
    changes: Ints  # by site: the DOF that adding it would remove, or that removing it would give back
    clusters: Ints  # by tile: the lowest tile of its cluster


def link_facts(design: Design, report: Report = unwatched) -> LinkFacts:
    facts = _measured_facts(design, report)
    facts.changes[design.welds] = WELD_CHANGE
    return facts


def _measured_facts(design: Design, report: Report) -> LinkFacts:
    if not design.sheet.is_exact:
        from kirigui.rigidity.numeric_rank import measure_links

        dof, most, changes, clusters = measure_links(design)
        fewest = min(_exact_dof(design, report), dof)
        return LinkFacts(dof, (fewest, most), changes, clusters)
    facts = engines.with_enough_room(lambda roominess: _exact_facts(design, roominess, report))
    if rounding := design.sheet.possible_rounding:
        from kirigui.rigidity.numeric_rank import rounded_dof

        return replace(facts, dof_range=(facts.dof, max(rounded_dof(design, rounding), facts.dof)))
    return facts


def link_dof(design: Design) -> int:
    """The DOF alone, which for rounded coordinates is much quicker."""
    if not design.sheet.is_exact:
        from kirigui.rigidity.numeric_rank import rounded_dof

        return rounded_dof(design, design.sheet.tolerance)
    return _exact_dof(design, unwatched)


def _exact_dof(design: Design, report: Report) -> int:
    engine = engines.with_enough_room(partial(linked_engine, design, report=report))
    return 3 * design.sheet.tile_count - int(engine.count.rank)


def _exact_facts(design: Design, roominess: int, report: Report) -> LinkFacts:
    sheet = design.sheet
    links = np.array(design.moves)
    engine = linked_engine(design, roominess, taped=True, report=report)
    dof = 3 * sheet.tile_count - int(engine.count.rank)
    twists = np.empty(sheet.tile_count, np.int64)
    stresses.read_twists(engine, twists)
    _, lowest, clusters = np.unique(twists, return_index=True, return_inverse=True)
    changes = engines.gains_of(engine, np.arange(design.move_count))
    stressed = _stressed(engine, links)
    changes[links] = 2 - stressed[links]
    return LinkFacts(dof, (dof, dof), changes, lowest[clusters])


def _stressed(engine: LinkEngine, links: Ints) -> Ints:
    """By site: how many of its equations carry self-stress. A bar's empty second one always does."""
    weights = np.zeros((2, len(engine.sites), 2), np.int64)
    for seed, stress in enumerate(weights):
        parents = engine.rows.clusters["parent"].astype(np.int64)
        loads = np.zeros((len(parents), 3), np.int64)
        stresses.trace_stress(engine, links, seed, parents, loads, stress)
    stressed = np.zeros(len(engine.sites), np.int64)
    one, other = weights
    stresses.count_stressed(links, one, other, stressed)
    return stressed
