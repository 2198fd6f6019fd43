"""The links that can be removed without changing a sheet's motion, or added without stopping it."""

from collections.abc import Iterable

import numpy as np
from scipy import sparse

from kirigui.mechanics.kinematics.linkage import CONTACT_TOLERANCE, TOUCHING_FACTOR
from kirigui.mechanics.kinematics.mobility import rank_tolerance
from kirigui.model.arrays import Bools, Ints, Pose, as_complex, mask_of
from kirigui.model.designs.design import Design
from kirigui.model.designs.scope import Scope
from kirigui.model.progress import ProgressCallback, progress_between
from kirigui.rigidity.completion import advice
from kirigui.rigidity.links.constraints import LinkConstraints
from kirigui.rigidity.links.numerical_rank import dof_freed_by_removal, nullity
from kirigui.rigidity.links.rigidity import LinkRigidity, link_dof, link_rigidity
from kirigui.rigidity.links.solid_clusters import with_inner_links_only

MIN_SINGULAR_VALUE = 1e-4  # a sheet pruned to a smaller singular value keeps its DOF only in name


def needed_once_open(design: Design, rigidity: LinkRigidity, pose: Pose | None) -> Bools:
    """Return a mask, over all possible links, of those that are redundant when closed but needed in `pose`.

    `rigidity` is the closed sheet's analysis. If `pose` is None, such a link counts as needed unless it is
    redundant within a set of tiles that its own links hold rigid.
    """
    is_spare: Bools = design.is_made & (rigidity.dof_changes == 0)
    if not is_spare.any():
        return is_spare
    if pose is None:
        inner = with_inner_links_only(design)
        is_spare_open = inner.is_made & (link_rigidity(inner).dof_changes == 0)
    else:
        is_unneeded = dof_freed_by_removal(_rigidity_matrix(design, pose), rank_tolerance(design)) == 0
        is_spare_open = mask_of(design.moves[is_unneeded], design.move_count)
    is_needed: Bools = is_spare & ~is_spare_open
    return is_needed


def prune_keeping_motion(design: Design, pose: Pose | None, report: ProgressCallback, scope: Scope) -> Design:
    """Return the design without redundant links, keeping its DOF both when closed and in the opened `pose`.

    `scope` limits the removals to a region and keeps them symmetric. If `pose` is None, a link is removed
    only if it is redundant within a set of tiles that its own links hold rigid.
    """
    inner = with_inner_links_only(design)
    kept_inside = advice.prune(inner, progress_between(report, 0, 0.5), scope)
    design = design.removing(np.setdiff1d(inner.moves, kept_inside.moves))
    if pose is None:
        return design

    def dofs(trial: Design) -> tuple[int, ...]:
        """Return the DOF when closed, the DOF in the pose, and the latter counting near-flexes too."""
        matrix = _rigidity_matrix(trial, pose)
        tolerance = rank_tolerance(design)
        return (
            link_dof(trial),
            nullity(matrix, tolerance),
            nullity(matrix, max(MIN_SINGULAR_VALUE, tolerance)),
        )

    wanted = dofs(design)
    # The order is random, since removing a row of neighbours weakens the sheet more with each link.
    spare = np.random.default_rng(0).permutation(_spare_closed_and_open(design, pose))
    spare = spare[scope.allowed(design)[spare]]
    at_first = len(spare)
    batch = 1
    while len(spare):
        report(1 - len(spare) / at_first / 2)
        trial = design.removing(scope.with_images(design, spare[-batch:]))
        if dofs(trial) == wanted:
            design = trial
            spare = spare[np.isin(spare, _spare_closed_and_open(design, pose))]
            batch *= 2
        elif batch > 1:
            batch //= 2
        else:
            spare = spare[:-1]
    return design


def compatible_links(design: Design, poses: Iterable[Pose]) -> Ints:
    """Return the indices of the links that could be added and would hold in every one of the tiles' poses."""
    tolerance = max(TOUCHING_FACTOR * CONTACT_TOLERANCE, 2 * design.sheet.tolerance)
    allowed = np.flatnonzero(~design.is_made)
    for pose in poses:
        errors = LinkConstraints.at_sites(design.sheet, allowed).residuals(pose)
        allowed = allowed[np.abs(as_complex(errors.reshape(-1, 2))) < tolerance]
    return allowed


def _spare_closed_and_open(design: Design, pose: Pose) -> Ints:
    """Return the site indices of the links that are each redundant both when closed and in the pose."""
    rigidity = link_rigidity(design)
    is_spare = (rigidity.dof_changes == 0) & ~needed_once_open(design, rigidity, pose)
    spare: Ints = design.moves[is_spare[design.moves]]
    return spare


def _rigidity_matrix(design: Design, pose: Pose) -> sparse.csr_array:
    """Return the Jacobian of the design's links in the tiles' pose: two rows a link, three columns a tile."""
    return LinkConstraints.at_sites(design.sheet, design.moves).jacobian(pose)
