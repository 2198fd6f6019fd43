"""The first-order rigidity of a linked design: its DOF, the effect of each site, and its rigid clusters.

It is exact where the sheet's coordinates are exact, and holds up to a tolerance where they are rounded.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from kirigui.model.arrays import ABSENT, Ints
from kirigui.model.designs.design import Design
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.rigidity.core.driver import with_enough_capacity
from kirigui.rigidity.links.basis import SampledBasis, sample_basis
from kirigui.rigidity.links.engine import engine_with_links, sites_of
from kirigui.rigidity.links.kernels import queries

WELD_CHANGE = 2  # the DOF change of a weld, so that uncut material never passes for a spare link
FEWEST_TILES_TO_UPDATE = 1000  # a smaller sheet is solved afresh in a few milliseconds


@dataclass(frozen=True, eq=False)
class LinkRigidity:
    """A `LinkRigidity` holds a linked design's DOF and its rigid clusters.

    It also holds, for each possible link, the DOF that adding it would remove, or removing it give back.
    """

    dof: int
    dof_range: tuple[int, int]  # the DOF with no tolerance at all, and with a loose one
    dof_changes: Ints  # by site: the DOF that adding its link would remove, or removing it would give back
    clusters: Ints  # by tile: the lowest tile of its cluster
    sampled_basis: SampledBasis | None = None  # kept for a large sheet, to be updated after an edit


def link_rigidity(
    design: Design, report: ProgressCallback = ignore_progress, earlier: LinkRigidity | None = None
) -> LinkRigidity:
    """Return a linked design's DOF, its rigid clusters, and the change of DOF from toggling each link.

    `earlier` never changes the result, but saves time if its design was nearly the same.
    """
    rigidity = _compute_rigidity(design, report, earlier.sampled_basis if earlier else None)
    rigidity.dof_changes[design.welds] = WELD_CHANGE
    return rigidity


def _compute_rigidity(design: Design, report: ProgressCallback, earlier: SampledBasis | None) -> LinkRigidity:
    """Return the design's rigidity: exact, or numerical if its coordinates are rounded.

    The links that stand for uncut material count as plain links. A similar design's basis, `earlier`, saves
    time.
    """
    if not design.sheet.is_exact:
        from kirigui.rigidity.links.numerical_rank import numerical_rigidity

        dof, most, changes, clusters = numerical_rigidity(design)
        fewest = min(_exact_dof(design, report), dof)
        return LinkRigidity(dof, (fewest, most), changes, clusters)
    rigidity = _exact_rigidity(design, report, earlier)
    if rounding := design.sheet.possible_rounding:
        from kirigui.rigidity.links.numerical_rank import numerical_dof

        return replace(rigidity, dof_range=(rigidity.dof, max(numerical_dof(design, rounding), rigidity.dof)))
    return rigidity


def link_dof(design: Design, earlier: LinkRigidity | None = None) -> int:
    """Return only the DOF of a linked design, which for rounded coordinates is much quicker than the rest.

    `earlier` never changes the result, but saves time if its design was nearly the same.
    """
    if not design.sheet.is_exact:
        from kirigui.rigidity.links.numerical_rank import numerical_dof

        return numerical_dof(design, design.sheet.tolerance)
    if earlier and earlier.sampled_basis and earlier.sampled_basis.can_update_to(design):
        return 3 * design.sheet.tile_count - earlier.sampled_basis.rank_after(design)
    return _exact_dof(design, ignore_progress)


def _exact_dof(design: Design, report: ProgressCallback) -> int:
    """Return the DOF by elimination modulo the prime, taking the sheet's coordinates as exact."""
    engine = with_enough_capacity(partial(engine_with_links, design, report=report))
    return 3 * design.sheet.tile_count - int(engine.count.rank)


def _exact_rigidity(design: Design, report: ProgressCallback, earlier: SampledBasis | None) -> LinkRigidity:
    """Return the design's exact rigidity, as read from two random flexes and two random self-stresses.

    The basis of an `earlier`, similar design is updated if that is quicker than starting afresh.
    """
    tiles = design.sheet.tile_count
    sampled_basis = sample_basis(design, earlier, report)
    twists = sampled_basis.absolute_twists()
    changes = np.empty(design.move_count, np.int64)
    queries.read_dof_changes(sites_of(design.sheet), design.is_made, twists, sampled_basis.stresses, changes)
    clusters = np.empty(tiles, np.int64)
    queries.read_clusters(twists, np.full(2 << tiles.bit_length(), ABSENT, np.int32), clusters)
    dof = 3 * tiles - sampled_basis.basis.rank
    return LinkRigidity(
        dof, (dof, dof), changes, clusters, sampled_basis if tiles >= FEWEST_TILES_TO_UPDATE else None
    )
